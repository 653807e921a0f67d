"""A table of numbers as text: CSV, or columns parted by spaces or tabs, as MATLAB, NumPy and spreadsheets write it."""

import array
import csv
import io
import itertools
import re
from collections import deque
from collections.abc import Iterator

import numpy as np

from ...errors import InputError, brief
from ...scenario.values import plain_text
from ...units import Array
from .headers import (
    Line,
    are_known,
    find_header,
    is_counted,
    is_index,
    is_polar,
    not_parts,
    paired,
    require_no_objection,
)
from .stored import Listing, StoredArray

_COMMENT = re.compile(r"\s*(?:%|sep=|#(?!N/A|[A-Z/0]+[!?]))")  # A spreadsheet's #DIV/0! is a bad cell.
_PAIR = re.compile(r"\( ?([^\s(),]++) ?, ?([^\s(),]++) ?\)")  # (1,2), from Octave, C++ and Fortran
_SPACED_SIGN = re.compile(r"(?<=[\d.]) ([-+]) (?=[\d.])")  # 1 + 2i, as MATLAB and Julia show it
_IMAGINARY_UNIT = re.compile(r"\*?(?:im|[ijIJ])(?=\)?$)")
_ONE_WITH_DECIMAL_COMMAS = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?[-+]\d+,\d+(?:[eE][-+]?\d+)?[ij]")
_IN_BRACKETS = re.compile(r"\s*\[([^\[\]]*)\];?\s*")  # [1 2;3 4], from MATLAB's mat2str
_BEFORE_NAMES = re.compile(r"^[\s#%]*(?:(?:columns?|format)\s*[:=]\s*)?", re.IGNORECASE)
_LABEL = re.compile(r"(?!(?:n/?a|nan|null|none|inf|infinity|[ij])$)[^\W\d_]", re.IGNORECASE)
_HEADER_LINES, _HEADER_CHARACTERS = 50, 2**16

Row = tuple[int, list[str]]  # A line's number and its cells.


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


def _counts_from_0(cells: list[str]) -> bool:
    return bool(cells) and cells == [str(index) for index in range(len(cells))]


def _is_heading(cells: list[str]) -> bool:
    """Return whether a line holds names, or the numbers 0, 1, 2, … that pandas gives to columns."""
    if not _is_number(cells[0]) and _counts_from_0(cells[1:]) and is_index(cells[0]):
        return True
    return (len(cells) > 2 and _counts_from_0(cells)) or not any(map(_is_number, cells))


def _split(text: str) -> tuple[list[Line], Iterator[Row]]:
    """Return the lines above the numbers, plain ones before comments and the nearest first; and the rows of numbers."""
    lines = enumerate(io.StringIO(text), start=1)
    plain, comments = (deque[Line](maxlen=_HEADER_LINES) for _ in range(2))
    for number, line in lines:
        is_comment = _COMMENT.match(line)
        if not is_comment and (cells := _cells(line)) and not _is_heading(cells):
            rest = ((row, found) for row, one in lines if not _COMMENT.match(one) and (found := _cells(one)))
            return [*plain, *comments], itertools.chain([(number, cells)], rest)
        line = (_BEFORE_NAMES.sub("", line) if is_comment else line)[:_HEADER_CHARACTERS].rstrip()
        if line and not line.startswith("sep="):
            (comments if is_comment else plain).appendleft(Line(line, _cells(line), bool(is_comment)))
    raise InputError("this is not a readable channel file: it is text, but holds no table of numbers.")


def _label_columns(names: list[str], first: list[str]) -> list[int]:
    """Return the columns that number or name the rows, as far as the header and the first row show."""
    parts = paired(names)

    def is_label(column: int, name: str | None, cell: str) -> bool:
        if name is not None and is_index(name) and (cell.isdigit() or not _is_number(cell) or column == len(name) == 0):
            return name not in parts
        return bool(_LABEL.match(cell)) and not _is_number(cell) and name not in parts

    columns = [j for j, (name, cell) in enumerate(itertools.zip_longest(names, first)) if is_label(j, name, cell)]
    return columns if len(columns) < len(first) else []


def _number(row: int, column: int, cell: str) -> complex:
    try:
        return read_complex(cell.replace(",", "."))
    except ValueError:
        found = f"{brief(cell)} is not a number" if cell else "the cell is empty"
        raise InputError(f"row {row}, column {column + 1}: {found}. Write 1.5, 1+2i or (1+2j).") from None


def _read_rows(first: Row, rows: Iterator[Row], names: list[str]) -> tuple[Array, list[str], list[str]]:
    """Return the numbers, the names of their columns, and the first of the columns that were dropped as labels."""
    width, dropped = len(first[1]), _label_columns(names, first[1])
    kept = sorted(set(range(width)) - set(dropped))
    unannounced = [column for column in dropped if not (names and is_index(names[column]))]
    values, labels = array.array("d"), []
    for number, cells in itertools.chain([first], rows):
        if len(cells) != width:
            raise InputError(f"row {number} has {len(cells)} cells, but row {first[0]} has {width}.")
        for column in unannounced:
            if _is_number(cells[column]):  # Then the word in the first row was a bad cell, and no label.
                _number(first[0], column, first[1][column])
        for column in kept:
            value = _number(number, column, cells[column])
            values.extend((value.real, value.imag))
        labels += [cells[column] for column in dropped[:1]]
    return np.frombuffer(values, complex).reshape(-1, len(kept)), names and [names[column] for column in kept], labels


def _stored(numbers: Array, remark: str = "", is_headed: bool = False) -> StoredArray:
    numbers = numbers if numbers.imag.any() else numbers.real
    return StoredArray(numbers.shape, True, numbers.copy, np.iscomplexobj(numbers), remark=remark, is_headed=is_headed)


def _counts_rows(table: Array) -> bool:
    start = table[0, 0]
    return len(table) > 2 and start in (0, 1) and np.array_equal(table[:, 0], start + np.arange(len(table)))


def _by_names(table: Array, names: list[str], remarks: list[str]) -> dict[str, StoredArray]:
    """Return the table, or its columns where those are or could be a real and an imaginary part."""
    is_real = not table.imag.any()
    if (parts := paired(names)) and len(set(names)) == len(names):
        columns = {name: _stored(column, is_headed=True) for name, column in zip(names, table.T, strict=True)}
        if not any(columns[name].is_complex for name in parts):
            aside = {*filter(is_polar, names), *names[: _counts_rows(table)]} - parts
            return {name: column for name, column in columns.items() if name not in aside}
    if any(map(is_polar, names)):
        if is_real:
            raise not_parts(", ".join(names))
        kept = [j for j, name in enumerate(names) if table[:, j].imag.any() or not is_polar(name)]
        table, names = table[:, kept], [names[j] for j in kept]
    is_headed, could_be_parts = not is_counted(names), is_real and table.shape[1] == 2
    whole = _stored(table, "below its header" if names else "", is_headed)
    if could_be_parts and is_headed:
        names = names if all(names) and len({"table", *names}) == 3 else ["1", "2"]
        return {"table": whole} | {name: _stored(table[:, j], is_headed=True) for j, name in enumerate(names)}
    if could_be_parts or (is_real and len(table) == 2):
        require_no_objection(remarks)
    elif table.shape[1] > 1 and _counts_rows(table):
        if is_real and table.shape[1] == 3 and not is_headed:
            require_no_objection(remarks)
        whole = whole._replace(otherwise=_stored(table[:, 1:], "without its index column", is_headed))
    return {"table": whole}


def list_table(text: str) -> Listing:
    """List the one table in a text, or its columns if the header names them as a real and an imaginary part.

    What could be either data or decoration, such as a first row of 0, 1, is data if the table then fits.
    """
    if in_brackets := _IN_BRACKETS.fullmatch(text):
        text = in_brackets[1].replace(";", "\n")
    above, rows = _split(text)
    first = next(rows)
    header = find_header(above, len(first[1]), first[1][0] in ("0", "1") or not _is_number(first[1][0]))
    table, names, labels = _read_rows(first, rows, header)
    remarks = [line.text for line in above]
    labels_are_names = are_known(labels[:2]) or (table.shape[1] > 2 and not is_counted(labels[:2]))
    if len(labels) == 2 and labels_are_names and not table.imag.any() and not paired(names):
        table, names, labels = table.T, labels, []  # The labels are the header of a table that lies on its side.
    arrays = _by_names(table, names, remarks)
    if not header and len(table) > 1 and _counts_from_0(first[1]):
        below = _stored(table[1:], "below its header")
        is_unlike_the_rest = table.shape[1] > 1 and table[1:].imag.all()  # Then a batch cannot take it for a draw.
        arrays["table"] = below if is_unlike_the_rest else arrays["table"]._replace(otherwise=below)
    is_disordered = all(map(str.isdecimal, labels)) and labels != sorted(labels, key=lambda label: (len(label), label))
    doubt = "the index column is out of order, and the rows were taken as they stand. Sort them if the index is right."
    return iter([(name, one._replace(doubt=doubt * is_disordered)) for name, one in arrays.items()])
