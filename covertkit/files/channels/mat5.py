"""MATLAB's -v6 and -v7 files, after MathWorks' "MAT-File Format", level 5.

SciPy writes these files for us, but does not read them here, because a damaged file must give an `InputError` and
sizes must be known before anything is allocated. With SciPy 1.17.1:

- `loadmat` ends the process with a segmentation fault, which nothing can catch, when the byte that gives the type of
  an array's entries is wrong. To see it, save {"H": np.arange(4.0) + 1j} with `savemat` and set byte 176 to 0.
- `loadmat` allocates what a header claims before it reads the contents. A 360-byte file whose struct holds a cell
  array that claims to be 10,000 × 10,000 takes 800 MB.
- `whosmat` cannot check the sizes first. It shows that struct only as 1 × 1, and it raises `TypeError` on a workspace
  that holds a MATLAB `string`, although `loadmat` reads such a workspace.

tests/files/test_channel_forms.py gives all three kinds of file to this reader.
"""

import itertools
import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ... import limits
from ...errors import InputError
from ...units import Array
from .stored import Listing, StoredArray, from_columns, from_parts, not_numbers, require_entries

_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_TEXT_TYPES = {1: "latin-1", 2: "latin-1", 4: "utf-16", 16: "utf-8", 17: "utf-16", 18: "utf-32"}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _TEXT, _SPARSE, _OPAQUE, _NUMBER_CLASSES = 1, 2, 4, 5, 17, range(6, 16)
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200
_FILE_HEADER_BYTES, _MATRIX_HEADER_BYTES = 128, 4096


def is_mat5(data: bytes) -> bool:
    """Return whether the contents have this format's version and byte-order mark."""
    return data[124:128] in (b"\0\1IM", b"\1\0MI")


def _damaged(cause: str) -> InputError:
    return InputError(
        f"this is not a readable .mat file: {cause}. It may be damaged or cut short. Save it again with '-v7'."
    )


def _element(data: memoryview, start: int, order: str) -> tuple[int, memoryview, int]:
    """Return the type and the contents of the element at `start`, and where the next one starts."""
    if start + 8 > len(data):
        raise _damaged("a variable ends too soon")
    kind, size = struct.unpack_from(order + "II", data, start)
    if kind >> 16:  # Up to four bytes are packed into the tag itself.
        return kind & 0xFFFF, data[start + 4 : start + 4 + min(kind >> 16, 4)], start + 8
    end = start + 8 + size
    return kind, data[start + 8 : end], end if kind == _COMPRESSED else end + -size % 8


class _Matrix:
    """A value of any class. Making one reads its header alone."""

    def __init__(self, data: memoryview, order: str) -> None:
        self.data, self.order = data, order
        self.name, self.flags, self.kind, self.start = "", 0, _NUMBER_CLASSES[0], 0
        self.shape: tuple[int, ...] = (0, 0)
        if not len(data):  # An empty field or cell.
            return
        flags, start = self._numbers(0)
        self.flags, self.kind = int(flags[0]), int(flags[0]) & 0xFF
        if self.kind != _OPAQUE:  # A string, a table or another object, which has no shape here.
            sides, start = self._numbers(start)
            if not 0 < len(sides) <= 32 or sides.min() < 0:
                raise _damaged("a variable has an impossible shape")
            self.shape = tuple(map(int, sides))
        _, name, self.start = _element(data, start, order)
        self.name = bytes(name[:256]).decode("latin-1")

    @property
    def is_numeric(self) -> bool:
        return self.kind in (_SPARSE, *_NUMBER_CLASSES) and not self.flags & _LOGICAL_FLAG

    @property
    def most_bytes(self) -> int:
        """The most room that a sound value with this header can take."""
        if not self.is_numeric:
            return limits.DATA_FILE_BYTES
        return _MATRIX_HEADER_BYTES + (limits.DATA_FILE_BYTES if self.kind == _SPARSE else 16 * math.prod(self.shape))

    def _numbers(self, start: int) -> tuple[Array, int]:
        kind, contents, end = _element(self.data, start, self.order)
        if kind not in _NUMBER_TYPES:
            raise _damaged("a variable has an unknown type")
        dtype = np.dtype(self.order + _NUMBER_TYPES[kind])
        return np.frombuffer(contents, dtype, len(contents) // dtype.itemsize), end

    def _entries(self, start: int) -> Array:
        real, start = self._numbers(start)
        if not self.flags & _COMPLEX_FLAG:
            return real
        if (imaginary := self._numbers(start)[0]).size != real.size:
            raise _damaged("a real and an imaginary part differ in length")
        return from_parts(real, imaginary)

    def array(self) -> Array:
        """Load numbers, dense or sparse."""
        require_entries(self.name or "a field", self.shape)
        if 0 in self.shape:
            return np.empty(self.shape)
        if self.kind == _SPARSE:
            rows, start = self._numbers(self.start)
            starts, start = self._numbers(start)
            return from_columns(self.shape, rows, starts, self._entries(start))
        entries = self._entries(self.start)
        if entries.size != math.prod(self.shape):
            raise _damaged(f"an array of shape {self.shape} has {entries.size:,} entries")
        return (entries if entries.flags.writeable else entries.copy()).reshape(self.shape, order="F")

    def text(self) -> str:
        """Load a row of characters."""
        kind, contents, _ = _element(self.data, self.start, self.order)
        encoding = _TEXT_TYPES.get(kind, "utf-8")
        ending = ("-le" if self.order == "<" else "-be") if encoding in ("utf-16", "utf-32") else ""
        return bytes(contents).decode(encoding + ending, errors="replace")

    def children(self) -> Iterator[tuple[int, str, "_Matrix"]]:
        """Yield the index, the field's name (empty in a cell array) and the value of each thing inside."""
        fields, start = [""], self.start
        if self.kind == _STRUCT:
            widths, start = self._numbers(start)
            _, names, start = _element(self.data, start, self.order)
            width = max(int(widths[0]), 1)
            starts = range(0, len(names), width)[: limits.NESTED_VARIABLES]
            fields = [bytes(names[at : at + width]).partition(b"\0")[0].decode("latin-1") for at in starts]
        for position in range(math.prod(self.shape) * len(fields)):
            kind, contents, start = _element(self.data, start, self.order)
            if kind != _MATRIX:
                raise _damaged("a struct or a cell holds something that is no value")
            yield position // len(fields), fields[position % len(fields)], _Matrix(contents, self.order)


class _Variable:
    """A top-level value, which may be compressed. Only its header is inflated until `open` is called."""

    def __init__(self, kind: int, contents: memoryview, order: str) -> None:
        self.kind, self.contents, self.order = kind, contents, order
        self.header, self.size_bytes = self._read(_MATRIX_HEADER_BYTES)

    def _read(self, most_bytes: int) -> tuple[_Matrix, int]:
        if self.kind == _MATRIX:
            return _Matrix(self.contents, self.order), len(self.contents)
        inflated = memoryview(zlib.decompressobj().decompress(self.contents, most_bytes))
        kind, contents, end = _element(inflated, 0, self.order)
        if kind != _MATRIX:
            raise _damaged("it holds something that is no variable")
        if len(inflated) > end:
            raise _damaged("a variable unpacks to more than its stated size")
        return _Matrix(contents, self.order), end

    def open(self) -> _Matrix:
        if self.size_bytes > self.header.most_bytes:
            raise InputError(
                f"{self.header.name} unpacks to {self.size_bytes:,} bytes; the limit is {self.header.most_bytes:,}."
            )
        return self._read(self.size_bytes + 8)[0]  # Asking for more than there is makes zlib test its checksum.


def _variables(data: bytes) -> Iterator[_Variable]:
    if not is_mat5(data):
        raise InputError("this is not a MATLAB -v7 file. Save it with save(..., '-v7').")
    order, start = "<" if data[126:128] == b"IM" else ">", _FILE_HEADER_BYTES
    while start < len(data):
        kind, contents, end = _element(memoryview(data), start, order)
        if kind not in (_MATRIX, _COMPRESSED):
            raise _damaged("it holds something that is no variable")
        if (variable := _Variable(kind, contents, order)).header.name:  # The nameless one holds objects' insides.
            yield variable
        start = min(end, start + 8 + len(contents))


def _describe(matrix: _Matrix) -> StoredArray:
    if not matrix.is_numeric:
        kinds = {_CELL: "a cell array", _STRUCT: "a struct", _TEXT: "text"}
        return not_numbers(kinds.get(matrix.kind, "logical" if matrix.flags & _LOGICAL_FLAG else "an object"))
    is_sparse, is_complex = matrix.kind == _SPARSE, bool(matrix.flags & _COMPLEX_FLAG)
    return StoredArray(matrix.shape, True, matrix.array, is_complex, not is_sparse, True, "sparse" * is_sparse)


def _inside(name: str, matrix: _Matrix, depth: int) -> Listing:
    if matrix.kind not in (_CELL, _STRUCT) or depth > limits.NESTING_DEPTH:
        return
    for index, field, child in matrix.children():
        place = f"{name}({index + 1})" if math.prod(matrix.shape) > 1 else name
        path = f"{place}.{field}" if matrix.kind == _STRUCT else f"{name}{{{index + 1}}}"
        yield path, _describe(child)._replace(is_plain=False)
        yield from _inside(path, child, depth + 1)


def _load(variable: _Variable) -> Array:
    return variable.open().array()


def variable_names(data: bytes) -> set[str]:
    """Return the names of the top-level variables."""
    return {variable.header.name for variable in _variables(data)}


def list_mat5(data: bytes) -> Listing:
    """List every variable, and what is inside structs and cells, under the names that MATLAB would use."""
    room_bytes = limits.DATA_FILE_BYTES
    for variable in _variables(data):
        name = variable.header.name
        yield name, _describe(variable.header)._replace(load=partial(_load, variable))
        if variable.header.kind not in (_CELL, _STRUCT):
            continue
        if variable.size_bytes > room_bytes:
            yield name, not_numbers("too large to open")
            continue
        room_bytes -= variable.size_bytes
        try:
            yield from itertools.islice(_inside(name, variable.open(), 1), limits.NESTED_VARIABLES)
        except (ValueError, IndexError, zlib.error):  # The channel may be in another variable.
            yield name, not_numbers("damaged")


def _value(matrix: _Matrix, depth: int) -> Any:
    if depth > limits.NESTING_DEPTH:
        raise InputError(f"the file nests more than {limits.NESTING_DEPTH} levels deep, which is the limit.")
    if matrix.kind in _NUMBER_CLASSES:
        array = matrix.array()
        return array.item() if array.size == 1 else array.squeeze() if array.size else np.empty(0)
    if matrix.kind == _TEXT:
        return matrix.text()
    if matrix.kind == _CELL:
        return [_value(child, depth + 1) for _, _, child in matrix.children()]
    if matrix.kind != _STRUCT:
        return None
    records: dict[int, dict[str, Any]] = {}
    for index, field, child in matrix.children():
        records.setdefault(index, {})[field] = _value(child, depth + 1)
    return records[0] if len(records) == 1 else list(records.values())


def read_mat5(data: bytes) -> dict[str, Any]:
    """Load a whole file. Structs become dicts, cell arrays become lists, and arrays lose their axes of length 1."""
    variables = list(_variables(data))
    if sum(variable.size_bytes for variable in variables) > limits.DATA_FILE_BYTES:
        raise InputError(f"it unpacks to more than {limits.DATA_FILE_BYTES:,} bytes, which is the limit.")
    return {variable.header.name: _value(variable.open(), 1) for variable in variables}
