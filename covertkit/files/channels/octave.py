"""Octave's own text format, which its `save` writes by default."""

import itertools
import math
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import InputError, brief
from ...units import Array
from .stored import Listing, Shape, StoredArray, from_entries, not_numbers
from .text_arrays import read_complex

_START = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n", re.MULTILINE)
_NUMBERS = re.compile(r"(sparse |float |u?int\d+ )?(complex )?(diagonal )?(matrix|scalar)")
_CELL_NAME = "<cell-element>"


class _Block(NamedTuple):
    """One value: its name, its type, and the lines up to the next value."""

    name: str
    kind: str
    text: str

    def count(self, label: str, default: int = 1) -> int:
        match = re.search(rf"^[#%] {label}:? (\d+)", self.text, re.MULTILINE)
        return int(match[1]) if match else default

    @property
    def shape(self) -> Shape:
        sides = re.search(r"^[#%] ndims: \d+\n([ \d]+)", self.text, re.MULTILINE)
        return tuple(map(int, sides[1].split())) if sides else (self.count("rows"), self.count("columns"))


def holds_octave_numbers(kind: str) -> bool:
    """Return whether one of Octave's type names, which its HDF5 files use too, stands for an array of numbers."""
    return _NUMBERS.fullmatch(kind) is not None


def other_octave_value(kind: str) -> StoredArray:
    """Describe a value of any other type."""
    return not_numbers("text" if "string" in kind else f"of type {kind[:40]}")


def field_name(struct: str, field: str, number: int, count: int) -> str:
    """Name a field in one of a struct array's `count` elements. Octave stores each field as a cell array of them."""
    return f"{struct}({number}).{field}" if count > 1 else f"{struct}.{field}"


def is_octave(text: str) -> bool:
    """Return whether a text names and types a variable as Octave does."""
    return _START.search(text) is not None


def _load(name: str, block: _Block) -> Array:
    cells = re.sub(r"(?m)^[#%] ndims.*\n.*|^[#%].*", "", block.text).split()
    try:
        entries = np.fromiter((read_complex("nan" if cell == "NA" else cell) for cell in cells), complex, len(cells))
    except ValueError:
        raise InputError(f"{name} has an entry that is not a number.") from None
    entries = entries if "complex" in block.kind else entries.real
    if "sparse" in block.kind:
        if len(entries) != 3 * block.count("nnz"):
            raise InputError(f"{name} does not have the {block.count('nnz'):,} entries that its header gives.")
        return from_entries(block.shape, entries[::3].real - 1, entries[1::3].real - 1, entries[2::3])
    if "diagonal" in block.kind:
        diagonal = np.arange(min(block.shape))
        return from_entries(block.shape, diagonal, diagonal, entries)
    if len(entries) != math.prod(block.shape):
        raise InputError(f"{name} has {len(entries):,} entries, but its header gives the shape {block.shape}.")
    # With `rows` and `columns` a line is a row. With `ndims` the entries come column by column.
    return entries.reshape(block.shape, order="F" if "ndims" in block.text else "C")


def _walk(name: str, block: _Block, rest: Iterator[_Block], depth: int) -> Listing:
    """List a value. A struct or a cell takes its contents from the blocks that follow it."""
    if depth > 8 * limits.NESTING_DEPTH:
        raise InputError(f"{brief(name)} is nested too deeply.")
    if holds_octave_numbers(block.kind):
        is_complex, remark = "complex" in block.kind, "sparse" * ("sparse" in block.kind)
        is_plain = depth == 1 and not remark
        yield name, StoredArray(block.shape, True, partial(_load, name, block), is_complex, is_plain, True, remark)
        return
    yield name, other_octave_value(block.kind)
    has_fields = block.kind in ("scalar struct", "struct", "class", "function handle")
    count = math.prod(block.shape) if block.kind == "cell" else block.count("length", 0) if has_fields else 0
    for number, child in zip(range(1, count + 1), rest, strict=False):
        if block.kind == "struct" and child.kind == "cell":
            elements = math.prod(child.shape)
            for element, value in zip(range(1, elements + 1), rest, strict=False):
                yield from _walk(field_name(name, child.name, element, elements), value, rest, depth + 1)
            continue
        path = f"{name}{{{number}}}" if child.name == _CELL_NAME else f"{name}.{child.name}"
        inside = list(_walk(path, child, rest, depth + 1))
        if block.kind not in ("class", "function handle"):
            yield from inside


def list_octave(text: str) -> Listing:
    """List every variable, and what is inside structs and cells."""
    starts = itertools.chain(_START.finditer(text), [None])
    blocks = (
        _Block(start[1].strip(), start[2].strip(), text[start.end() : following.start() if following else None])
        for start, following in itertools.pairwise(starts)
        if start
    )
    for block in blocks:
        yield from _walk(block.name, block, blocks, 1)
