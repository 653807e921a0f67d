"""List the arrays in a file, in whichever format its first bytes show, so that none is loaded unseen."""

import io
from collections.abc import Callable
from functools import partial

import numpy as np

from ... import limits
from ...errors import InputError
from ...units import Array
from ..disk import decode, require_size
from .mat5 import is_mat5, list_mat5
from .numpy_arrays import list_npy, list_npz
from .octave import is_octave, list_octave
from .stored import Listing, StoredArray, from_entries, reading
from .text_arrays import list_table

__all__ = ["StoredArray", "is_matlab", "list_arrays", "reading"]

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_NOT_READ = {
    b"Octave-1-": "Octave's binary format is not read. Save it again with save('channel.mat', 'H', '-v7').",
    b"MATLAB 7.3": "this MATLAB 7.3 file is damaged or cut short. Save it again, perhaps with '-v7'.",
    b"MATLAB 5": "this is not a readable .mat file: its header is damaged or cut short.",
    b"\x1f\x8b": "this file is compressed with gzip. Unpack it first.",
    b"\xd0\xcf\x11\xe0": "this is a spreadsheet's own format. Save the sheet as CSV.",
    b"version https://git-lfs": "this is a Git LFS pointer, not the file itself. Run git lfs pull.",
    **{
        bytes([0x80, protocol]): "this is a pickle, which is never loaded. Save the array with numpy.save."
        for protocol in range(2, 6)
    },
}


def _is_mat4(data: bytes) -> bool:
    """Return whether the contents start as a -v4 variable does: a small type, two sides, and a flag of 0 or 1."""
    return len(data) > 20 and any(
        int.from_bytes(data[:4], order) < 2000 and int.from_bytes(data[12:16], order) < 2 for order in ("little", "big")
    )


def _list_mat4(data: bytes) -> Listing:
    from scipy.io import loadmat  # Slow to import, and seldom needed.

    for name, value in loadmat(io.BytesIO(data)).items():  # Nothing in this format is compressed or nested.
        is_dense, kind = isinstance(value, np.ndarray), value.dtype.kind
        load: Callable[[], Array] = (
            partial(np.copy, value)  # This keeps the order in memory, on which a sum's last digit depends.
            if is_dense
            else partial(from_entries, value.shape, value.row, value.col, value.data)
        )
        remark = "text" if kind == "U" else "" if is_dense else "sparse"
        yield name, StoredArray(value.shape, kind in "iufc", load, kind == "c", is_dense, True, remark)


def is_matlab(data: bytes) -> bool:
    """Return whether the contents are not one of NumPy's two formats."""
    return not data.startswith((b"\x93NUMPY", b"PK"))


def _listing(data: bytes) -> Listing:
    if not is_matlab(data):
        return list_npz(data) if data.startswith(b"PK") else list_npy(data)
    if _HDF5_MARK in (data[:8], data[512:520]):
        from .hdf5 import list_hdf5  # h5py is slow to import, and seldom needed.

        return list_hdf5(data)
    if _is_mat4(data):
        return _list_mat4(data)
    if is_mat5(data):
        return list_mat5(data)
    if refusal := next((text for mark, text in _NOT_READ.items() if data.startswith(mark)), None):
        raise InputError(refusal)
    if not data:
        raise InputError("this is not a readable channel file: it is empty.")
    if b"\0\0\0\0" in data[:4096]:
        raise InputError("this is not a readable channel file: it is not NumPy, MATLAB, HDF5 or text.")
    require_size(len(data), limits.TEXT_CHANNEL_BYTES)
    text = decode(data)
    return list_octave(text) if is_octave(text) else list_table(text)


def list_arrays(data: bytes) -> dict[str, StoredArray]:
    """Return a file's arrays by name. What is inside a struct or a cell is named as in MATLAB: chan.H, or H{2}."""
    arrays = {}
    for count, (name, array) in enumerate(_listing(data)):
        if count == limits.VARIABLES:
            raise InputError(f"it holds more than {limits.VARIABLES:,} variables, which is the limit.")
        arrays["".join(letter if letter.isprintable() else "?" for letter in name)] = array
    return arrays
