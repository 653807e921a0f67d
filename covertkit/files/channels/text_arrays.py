"""A table of numbers as text: CSV, or columns parted by spaces or tabs, as MATLAB, NumPy and spreadsheets write it."""

import array
import csv
import io
import itertools
import re
from collections.abc import Iterator

import numpy as np

from ...errors import InputError, brief
from ...scenario.values import plain_text
from .split_complex import pair_names
from .stored import Listing, StoredArray

_COMMENT = re.compile(r"\s*(?:%|sep=|#(?!N/A|[A-Z/0]+[!?]))")  # A spreadsheet's #DIV/0! is a bad cell.
_PAIR = re.compile(r"\( ?([^\s(),]++) ?, ?([^\s(),]++) ?\)")  # (1,2), from Octave, C++ and Fortran
_SPACED_SIGN = re.compile(r"(?<=[\d.]) ([-+]) (?=[\d.])")  # 1 + 2i, as MATLAB and Julia show it
_IMAGINARY_UNIT = re.compile(r"\*?(?:im|[ijIJ])(?=\)?$)")
_ONE_WITH_DECIMAL_COMMAS = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?[-+]\d+,\d+(?:[eE][-+]?\d+)?[ij]")
_POLAR = re.compile(r"(?<![a-z])(mag|magnitude|abs|amp|amplitude|phase|angle|arg|db)(?![a-z])")


def read_complex(cell: str) -> complex:
    """Read 1.5, 1+2i, (1+2j) or (1,2), or raise `ValueError`."""
    if cell.startswith("(") and not re.search("[,ijIJ]", cell):
        raise ValueError("a spreadsheet may put brackets in the place of a minus sign")
    try:
        return complex(cell)
    except ValueError:
        cell = _PAIR.sub(r"\1+\2j", plain_text(cell))
        return complex(_IMAGINARY_UNIT.sub("j", _SPACED_SIGN.sub(r"\1", cell)).replace("+-", "-").replace("++", "+"))


def _is_number(cell: str) -> bool:
    try:
        read_complex(cell.replace(",", "."))
    except ValueError:
        return False
    return any(map(str.isdigit, cell))  # The headings "I" and "im" would pass for the imaginary unit.


def _cells(line: str) -> list[str]:
    """Split a line at its semicolons or tabs, which leave the comma free to be a decimal mark, else at commas."""
    line = _PAIR.sub(r"\1+\2j", line.rstrip("; \t\n"))
    separator = next((mark for mark in ";\t," if mark in line), None)
    if separator is None or _ONE_WITH_DECIMAL_COMMAS.fullmatch(line):
        return _SPACED_SIGN.sub(r"\1", " ".join(line.replace('"', " ").split())).split()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    while cells and not cells[-1].strip():
        cells.pop()
    return [cell.strip() for cell in cells]


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number and cells, but for comments and empty lines."""
    for number, line in enumerate(io.StringIO(text), start=1):
        if not _COMMENT.match(line) and (cells := _cells(line)):
            yield number, cells


def _is_header(cells: list[str]) -> bool:
    """Return whether a line holds names, or the numbers 0, 1, 2, … that pandas gives to columns."""
    named = cells[1:] if not cells[0] else cells
    counts = named == [str(index) for index in range(len(named))] and (len(named) > 2 or not cells[0])
    return counts or not any(map(_is_number, named))


def _numbers(number: int, cells: list[str], skipped: int) -> Iterator[float]:
    for column, cell in enumerate(cells[skipped:], start=1 + skipped):
        try:
            value = read_complex(cell.replace(",", "."))
        except ValueError:
            found = f"{brief(cell)} is not a number" if cell else "the cell is empty"
            raise InputError(f"row {number}, column {column}: {found}. Write 1.5, 1+2i or (1+2j).") from None
        yield value.real
        yield value.imag


def list_table(text: str) -> Listing:
    """List the one table in a text, or its columns if the header names a real and an imaginary part."""
    rows = _rows(text)
    header: list[str] = []
    for first in rows:
        if not _is_header(first[1]):
            break
        header = first[1]
    else:
        raise InputError("this is not a readable channel file: it is text, but holds no table of numbers.")
    if polar := _POLAR.search(" ".join(header).lower()) if len(header) == len(first[1]) else None:
        raise InputError(
            f"a column is headed {brief(polar[0])}, but magnitudes and phases are not read. "
            "Save complex numbers, or their real and imaginary parts."
        )
    width, skipped = len(first[1]), int(bool(header) and not header[0])  # An unnamed first column is an index.
    values = array.array("d")
    for number, cells in itertools.chain([first], rows):
        if len(cells) != width:
            raise InputError(f"row {number} has {len(cells)} cells, but row {first[0]} has {width}.")
        values.extend(_numbers(number, cells, skipped))
    table = np.frombuffer(values, complex).reshape(-1, width - skipped)
    table = table if table.imag.any() else table.real
    remark = "below its header" if header else ""
    if len(header) == width == len(set(header)) and any(pair_names(header)):
        for name, column in zip(header[skipped:], table.T, strict=True):
            yield name, StoredArray(column.shape, True, column.copy, np.iscomplexobj(column))
    else:
        yield "table", StoredArray(table.shape, True, table.copy, np.iscomplexobj(table), remark=remark)
