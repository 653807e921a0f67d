"""The arrays in HDF5 files, which include MATLAB's -v7.3 and Octave's -hdf5. Nothing outside the file is read."""

import io
import itertools
import math
import re
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np

from ... import limits
from ...units import Array
from .hdf5_chunks import FILTERS, filters_of, require_bounded_chunks
from .octave import field_name, holds_octave_numbers, other_octave_value
from .stored import Listing, StoredArray, as_numbers, from_columns, holds_numbers, not_numbers, require_entries

_MATLAB_NUMBERS = ("double", "single", "int", "uint")


def _attribute(node: Any, name: str) -> Any:
    """Return a short attribute of fixed size, or None."""
    if name not in node.attrs:
        return None
    attribute = node.attrs.get_id(name)
    is_short = attribute.dtype.kind in "iuS" and attribute.dtype.itemsize <= 256 and attribute.shape in ((), (1,))
    return np.ravel(node.attrs[name])[0] if is_short else None


def _child(group: Any, name: str) -> Any:
    """Return a member that is stored in the group itself, or None for a link."""
    is_member = isinstance(group, h5py.Group) and isinstance(group.get(name, getlink=True), h5py.HardLink)
    return group[name] if is_member else None


def _obstacle(dataset: Any) -> str:
    """Say why a dataset may not be read, if there is a reason."""
    if not isinstance(dataset, h5py.Dataset):
        return "a link, which is never followed"
    if dataset.is_virtual or dataset.external:
        return "stored in another file, which is never opened"
    if any(code not in FILTERS for code, *_ in filters_of(dataset)):
        return "packed by a filter other than gzip or LZF"
    if dataset.chunks and math.prod(dataset.chunks) * dataset.dtype.itemsize > limits.DATA_FILE_BYTES:
        return "stored in chunks that are over the size limit"
    return "empty" if dataset.shape is None else ""


def _read(dataset: Any) -> Array:
    require_entries(dataset.name, dataset.shape)
    require_bounded_chunks(dataset)
    return np.asarray(dataset[()])


def _describe(dataset: Any, from_matlab: bool) -> StoredArray:
    if obstacle := _obstacle(dataset):
        return not_numbers(obstacle)
    if not holds_numbers(dataset.dtype) or dataset.dtype.itemsize > 32:
        return not_numbers("not numbers")

    def load() -> Array:
        array = as_numbers(_read(dataset))
        return array.T if from_matlab else array  # MATLAB stores its axes in reverse.

    shape = dataset.shape[::-1] if from_matlab else dataset.shape
    return StoredArray(shape, True, load, dataset.dtype.kind in "cV", from_matlab=from_matlab)


def _scalar(group: Any, name: str) -> Any:
    """Return a member that is one whole number or one short text, or None."""
    dataset = _child(group, name)
    if _obstacle(dataset) or dataset.shape != () or dataset.dtype.kind not in "iuS" or dataset.dtype.itemsize > 256:
        return None
    return dataset[()]


def _sparse_matrix(group: Any, height: int, members: tuple[str, str, str]) -> StoredArray:
    """Describe a sparse matrix, given the members that hold its rows, its columns' starts and its entries."""
    parts = [_describe(_child(group, name), False) for name in members]
    if not all(part.is_numeric for part in parts):
        return not_numbers("a sparse matrix with no entries of its own")
    shape = (height, math.prod(parts[1].shape) - 1)

    def load() -> Array:
        return from_columns(shape, *(part.load().ravel() for part in parts))

    return StoredArray(shape, True, load, parts[2].is_complex, False, True, "sparse")


def _octave_cells(cell_array: Any) -> dict[int, Any]:
    """Return a cell array's values by their number, from 1. Octave stores them as _0, _1 and so on."""
    names = itertools.islice(cell_array, limits.NESTED_VARIABLES) if isinstance(cell_array, h5py.Group) else ()
    return {int(name[1:]) + 1: _child(cell_array, name) for name in names if re.fullmatch(r"_\d{1,9}", name)}


def _octave_contents(name: str, kind: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield what a cell array or a struct holds, under the names that Octave would use."""
    if kind == "cell":
        yield from ((f"{name}{{{number}}}", cell) for number, cell in _octave_cells(value).items())
    elif kind == "scalar struct":
        yield from ((f"{name}.{field}", _child(value, field)) for field in value)
    elif kind == "struct":
        for field in value:
            cells = _octave_cells(_child(_child(value, field), "value"))
            yield from ((field_name(name, field, number, len(cells)), cell) for number, cell in cells.items())


def _walk_octave(name: str, node: Any, depth: int) -> Listing:
    """List a value of Octave's, which is a group of two members: its `type` and its `value`."""
    kind, value = _scalar(node, "type"), _child(node, "value")
    if not isinstance(kind, bytes) or value is None:
        yield name, not_numbers("damaged")
    elif not holds_octave_numbers(kind := kind.decode("latin-1")):
        yield name, other_octave_value(kind)
        if isinstance(value, h5py.Group) and depth < limits.NESTING_DEPTH:
            for path, child in _octave_contents(name, kind, value):
                yield from _walk_octave(path, child, depth + 1)
    elif _attribute(node, "OCTAVE_EMPTY_MATRIX"):  # Its value is then its shape.
        yield name, not_numbers("empty")
    elif "sparse" in kind:
        yield name, _sparse_matrix(value, int(_scalar(value, "nr") or 0), ("ridx", "cidx", "data"))
    else:
        yield name, _describe(value, True)._replace(is_plain=depth == 1)


def _walk(name: str, node: Any, from_matlab: bool, depth: int) -> Listing:
    matlab_class = (_attribute(node, "MATLAB_class") or b"").decode("latin-1") if node is not None else ""
    from_matlab = from_matlab or bool(matlab_class)
    if depth > limits.NESTING_DEPTH:
        yield name, not_numbers("nested too deeply")
    elif matlab_class and not matlab_class.startswith((*_MATLAB_NUMBERS, "struct", "cell")):
        yield name, not_numbers({"char": "text", "logical": "logical"}.get(matlab_class, "an object"))
    elif matlab_class and _attribute(node, "MATLAB_empty"):
        yield name, not_numbers("empty")
    elif isinstance(node, h5py.Group):
        if height := _attribute(node, "MATLAB_sparse"):
            yield name, _sparse_matrix(node, int(height), ("ir", "jc", "data"))
        elif _attribute(node, "OCTAVE_NEW_FORMAT"):
            yield from _walk_octave(name, node, depth)
        else:
            yield name, not_numbers("a struct" if from_matlab else "a group")
            for field in node:
                yield from _walk(f"{name}.{field}", _child(node, field), from_matlab, depth + 1)
    elif from_matlab and not _obstacle(node) and h5py.check_ref_dtype(node.dtype) is h5py.Reference:
        yield name, not_numbers("a cell array")
        references: Any = np.ravel(_read(node)) if node.size <= limits.NESTED_VARIABLES else []
        for number, reference in enumerate(references, start=1):  # A plain reference stays within its file.
            yield from _walk(f"{name}{{{number}}}", node.file[reference] if reference else None, True, depth + 1)
    else:
        array = _describe(node, from_matlab)
        yield name, array._replace(is_plain=depth == 1)


def list_hdf5(data: bytes) -> Listing:
    """List every dataset. A group's members are named as a struct's fields are, with a dot."""
    file = h5py.File(io.BytesIO(data), "r")
    for name in file:
        if not name.startswith("#"):  # MATLAB keeps cells' contents in #refs#, and objects' in #subsystem#.
            found = _walk(name, _child(file, name), data.startswith(b"MATLAB"), 1)
            yield from itertools.islice(found, limits.NESTED_VARIABLES)
