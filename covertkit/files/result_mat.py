"""Results as MATLAB files: `scenario` is a struct, and `designs` a cell array of structs."""

import io
import math

import numpy as np

from .. import limits
from ..errors import InputError
from .arrays import list_arrays
from .record import Record


def encode(record: Record) -> bytes:
    """Write a record. A missing seed is the empty matrix."""
    from scipy.io import savemat  # Slow to import, and seldom needed.

    file = io.BytesIO()
    seed = np.empty(0) if record["seed"] is None else record["seed"]
    savemat(file, record | {"seed": seed, "designs": np.array(record["designs"], dtype=object)})
    return file.getvalue()


def read(data: bytes) -> Record:
    """Invert `encode`."""
    from scipy.io import loadmat

    if sum(math.prod(array.shape) for array in list_arrays(data).values()) > limits.BATCH_ENTRIES:
        raise InputError(f"it holds more than {limits.BATCH_ENTRIES:,} entries, which is the limit.")
    record = loadmat(io.BytesIO(data), simplify_cells=True)
    if isinstance(record.get("designs"), dict):
        record["designs"] = [record["designs"]]
    if np.size(record.get("seed")) == 0:
        record["seed"] = None
    return record
