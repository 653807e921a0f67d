"""The sizes past which covertkit refuses work, before it allocates anything."""

ARRAY_SIDE = 256
ARRAY_ELEMENTS = 128 * 128
DENSE_ELEMENTS = 2048  # With errors in the wardens' places, each limit is a full matrix over Alice's elements.
WARDENS = 2048
BATCH_ENTRIES = 2**26  # Complex numbers in one array of channels: 1 GiB.
BATCH_DESIGNS = 2**24  # Only a warning. With fewer than four elements, the rest of a design outweighs its beam.
SWEEP_DRAWS = 10**8
SWEEP_POINTS = 10**4
FIGURE_DRAWS = 10**4
SIMULATION_DRAWS = 10**9
SDP_SIZE = 256
EIGENVALUE_TEST_ELEMENTS = 256
SCENARIO_FILE_BYTES = 2**20
DATA_FILE_BYTES = 2**30
CATALOGUE_FILE_BYTES = 2**28  # Room for a whole public catalogue: 80,000 entries of 3 kB each.
TEXT_CHANNEL_BYTES = 2**26
VARIABLES = 10**5  # Names in one channel file.
NESTED_VARIABLES = 1000  # Fields and cells that are searched in each variable.
UPLOAD_BYTES = 2**26
NESTING_DEPTH = 8
