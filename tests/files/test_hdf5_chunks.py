"""A packed HDF5 chunk is held to its stated size before HDF5 unpacks it."""

import io
import tracemalloc
import zlib

import h5py
import numpy as np
import pytest
from channel_forms import hdf5

import covertkit as ck
from covertkit.files.channels.loading import read_channel

SCENARIO = ck.Scenario(alice_array=(8, 8))
ROW = np.resize([1 + 2j, 3, 3, 3, -1j], 64)


def packed(steps, values, chunk=None):
    """Write a dataset whose filters come in this order. `chunk` takes the place of its one chunk."""

    def fill(root):
        settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        settings.set_chunk(values.shape)
        for step in steps.split():
            settings.set_filter(h5py.h5z.FILTER_LZF, h5py.h5z.FLAG_OPTIONAL) if step == "lzf" else getattr(
                settings, f"set_{step}"
            )()
        dataset = root.create_dataset("h", data=values, dcpl=settings)
        if chunk:
            dataset.id.write_direct_chunk((0,), chunk)

    return hdf5(fill)


@pytest.mark.parametrize("entries", [2**19, 63])  # In the place of 64.
@pytest.mark.parametrize(
    "steps",
    ["deflate", "lzf", "shuffle deflate fletcher32", "fletcher32 shuffle lzf", "deflate shuffle", "deflate deflate"],
)
def test_a_chunk_that_runs_on_or_stops_short_is_refused_unpacked(steps, entries):
    assert read_channel(packed(steps, ROW), "h.h5", SCENARIO).channel.tolist() == ROW.tolist()
    with h5py.File(io.BytesIO(packed(steps, np.zeros(entries, complex)))) as file:
        data = packed(steps, ROW, file["h"].id.read_direct_chunk((0,))[1])
    tracemalloc.start()
    try:
        with pytest.raises(ck.InputError, match="not unpack to its stated 1,024 bytes"):
            read_channel(data, "h.h5", SCENARIO)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


def test_chunks_are_held_to_the_limit_together():
    def fill(root):
        dataset = root.create_dataset("h", (1, 64), complex, maxshape=(None, 64), chunks=(2**25, 1), compression="gzip")
        for column in range(64):
            dataset.id.write_direct_chunk((0, column), zlib.compress(b""))

    with pytest.raises(ck.InputError, match="together far over the size limit"):
        read_channel(hdf5(fill), "h.h5", SCENARIO)
