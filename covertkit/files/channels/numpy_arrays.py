"""The arrays in .npy and .npz files. Nothing is unpickled."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np

from ...errors import InputError
from ...units import Array
from .stored import (
    Listing,
    StoredArray,
    as_numbers,
    from_columns,
    from_entries,
    holds_numbers,
    not_numbers,
    require_entries,
)

_HEADER_BYTES = 2**14


def _npy_array(opener: Callable[[], IO[bytes]]) -> StoredArray:
    with opener() as file:
        start = io.BytesIO(file.read(_HEADER_BYTES))  # A header may claim any length.
    first_version = np.lib.format.read_magic(start) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(start)
    if not holds_numbers(dtype):
        return not_numbers({"O": "pickled", "U": "text", "S": "text"}.get(dtype.kind, f"of type {dtype.name}"))

    def load() -> Array:
        with opener() as file:
            return as_numbers(np.lib.format.read_array(file, allow_pickle=False))

    return StoredArray(shape, True, load, is_complex=dtype.kind in "cV", is_plain=dtype.kind != "V")


def list_npy(data: bytes) -> Listing:
    """List the one array of a .npy file."""
    yield "array", _npy_array(partial(io.BytesIO, data))


def _sparse_matrix(archive: zipfile.ZipFile, arrays: dict[str, StoredArray]) -> StoredArray:
    """Describe what `scipy.sparse.save_npz` wrote."""

    def part(name: str) -> Any:
        require_entries(name, arrays[name].shape)
        return arrays[name].load()

    with archive.open("format.npy") as file:
        layout = file.read(_HEADER_BYTES).replace(b"\0", b"")[-3:]
    if layout not in (b"csr", b"csc", b"coo") or arrays["shape"].shape != (2,):
        raise InputError("this kind of sparse array is not read. Save matrix.tocsr() or matrix.toarray().")
    shape = tuple(map(int, part("shape")))

    def load() -> Array:
        if layout == b"coo":
            rows, columns = part("coords") if "coords" in arrays else (part("row"), part("col"))
            return from_entries(shape, rows, columns, part("data"))
        stored = part("indices"), part("indptr"), part("data")
        return from_columns(shape, *stored) if layout == b"csc" else from_columns(shape[::-1], *stored).T

    return StoredArray(shape, True, load, arrays["data"].is_complex, is_plain=False, remark="sparse")


def list_npz(data: bytes) -> Listing:
    """List the arrays of a .npz file."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    if any(member.filename.endswith(("workbook.xml", "content.xml")) for member in members):
        raise InputError("this is a spreadsheet's own format. Save the sheet as CSV.")
    if any(member.filename.endswith(".pkl") for member in members):
        raise InputError("this holds a pickle, which is never loaded. Save the array with numpy.save.")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("this archive is not compressed as numpy.savez does it. Unpack it first.")
    arrays = {}
    for member in members:
        with archive.open(member) as file:
            is_array = file.read(6) == b"\x93NUMPY"
        array = _npy_array(partial(archive.open, member)) if is_array else not_numbers("not a .npy file")
        arrays[member.filename.removesuffix(".npy")] = array
    if {"format", "shape", "data"} <= arrays.keys() and arrays.keys() & {"indptr", "row", "coords", "offsets"}:
        arrays = {"array": _sparse_matrix(archive, arrays)}
    yield from arrays.items()
