"""An array as every reader describes it: known by its header, and loaded only when it is chosen."""

import math
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from ... import limits
from ...errors import InputError
from ...units import Array

Shape = tuple[int, ...]
_PART_FIELDS = (("real", "imag"), ("re", "im"), ("r", "i"))
_ONE_READER = threading.RLock()  # The warnings' filters belong to the whole process.


class StoredArray(NamedTuple):
    """An array in a file, and how to load it.

    - `is_plain`: it is a dense variable of its own, not a field, a cell, a sparse matrix or a pair of parts.
    - `from_matlab`: MATLAB or Octave wrote it, where the habit is to put draws last.
    - `remark`: what a report should add, such as "sparse". For an entry without numbers, what it is instead.
    - `is_headed`: a header names the columns, so their number alone never makes them a real and an imaginary part.
    - `otherwise`: the array to read if this one does not fit, such as a table without a column that counts its rows.
    - `doubt`: what to warn of if it is chosen.
    """

    shape: Shape
    is_numeric: bool
    load: Callable[[], Any]
    is_complex: bool = False
    is_plain: bool = True
    from_matlab: bool = False
    remark: str = ""
    is_headed: bool = False
    otherwise: "StoredArray | None" = None
    doubt: str = ""


Listing = Iterator[tuple[str, StoredArray]]


def not_numbers(what: str) -> StoredArray:
    """Describe an entry that is never loaded, such as "text" or "a link"."""
    return StoredArray((), False, lambda: None, remark=what)


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Report whatever a binary reader raises on a damaged file as one input error."""
    try:
        with _ONE_READER, np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"(scipy|numpy|h5py)\b")
            yield
    except InputError:
        raise
    except Exception as error:  # The readers raise a dozen unrelated types.
        cause = " ".join(str(error)[:80].split())
        raise InputError(f"this is not a readable {kind} ({type(error).__name__}: {cause}).") from None


def require_entries(name: str, shape: Shape) -> None:
    """Refuse an array that is too large to load."""
    if math.prod(shape) > limits.BATCH_ENTRIES:
        raise InputError(f"{name} has shape {shape}; the limit is {limits.BATCH_ENTRIES:,} entries.")


def from_parts(real: Array, imaginary: Array) -> Array:
    """Join two real arrays exactly, which arithmetic would not do for a negative zero."""
    joined = np.empty(np.shape(real), complex)
    joined.real, joined.imag = real, imaginary
    return joined


def part_fields(dtype: np.dtype) -> tuple[str, str] | None:
    """Return the real and imaginary fields of a record type, if it stands for a complex number as in HDF5."""
    fields = {name.lower(): name for name in dtype.names or ()}
    for real, imaginary in _PART_FIELDS:
        if fields.keys() == {real, imaginary} and all(dtype[name].kind in "iuf" for name in fields.values()):
            return fields[real], fields[imaginary]
    return None


def holds_numbers(dtype: np.dtype) -> bool:
    """Return whether `as_numbers` can read this type."""
    return dtype.kind in "iufc" or part_fields(dtype) is not None


def as_numbers(array: Array) -> Array:
    """Turn records of two parts into complex numbers, and leave numbers as they are."""
    fields = part_fields(array.dtype)
    return from_parts(array[fields[0]], array[fields[1]]) if fields else array


def from_entries(shape: Shape, rows: Array, columns: Array, entries: Array) -> Array:
    """Fill in a sparse matrix. NumPy checks the indices, which SciPy's own conversion takes on trust."""
    if not len(rows) == len(columns) == len(entries) or min(rows.min(initial=0), columns.min(initial=0)) < 0:
        raise InputError("the sparse matrix is damaged: its indices do not match its entries.")
    dense = np.zeros(shape, np.result_type(entries, float))
    np.add.at(dense, (rows.astype(np.intp), columns.astype(np.intp)), entries)
    return dense


def from_columns(shape: Shape, rows: Array, starts: Array, entries: Array) -> Array:
    """Fill in a sparse matrix whose column j holds the entries from starts[j] to starts[j + 1]."""
    starts = starts.astype(np.int64)
    if len(starts) != shape[1] + 1 or starts[0] or starts.min() < 0 or starts.max() > len(entries):
        raise InputError("the sparse matrix is damaged: its columns do not match its entries.")
    if (counts := np.diff(starts)).min(initial=0) < 0:
        raise InputError("the sparse matrix is damaged: its columns are out of order.")
    return from_entries(shape, rows[: starts[-1]], np.repeat(np.arange(shape[1]), counts), entries[: starts[-1]])
