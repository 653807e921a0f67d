"""CSV tables: writing one that a spreadsheet keeps whole, and reading one after a spreadsheet has saved it."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple

from ... import limits
from ...errors import InputError, brief
from ...scenario.keys import format_value
from ..scenarios import clean_key

CELL_CHARACTERS = 32_000  # Excel cuts a cell at 32,767.
_NEEDS_GUARD = ("=", "+", "-", "@", "\t", "\r", "'")
_LINES_ABOVE_HEADER = 20
_WITH_MARK = re.compile(r"[-+−]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")


def _cell(value: object) -> str:
    """Write numbers in full, and keep text from being run as a spreadsheet formula."""
    if isinstance(value, str):
        return "'" + value if value.startswith(_NEEDS_GUARD) else value
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    return format_value(value)


def table_bytes(rows: Iterable[Mapping[str, object]]) -> bytes:
    """Write rows that share their keys as CSV with a header."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for index, row in enumerate(rows):
        if index == 0:
            writer.writerow(row)
        writer.writerow(map(_cell, row.values()))
    return text.getvalue().encode()


def in_pieces(name: str, text: str) -> dict[str, str]:
    """Cut a long list into the cells `name`, `name_2`, …. Each later one starts with a comma, and so stays text."""
    pieces = []
    while len(text) > CELL_CHARACTERS:
        cut = text.rindex(",", 0, CELL_CHARACTERS)
        pieces.append(text[:cut])
        text = text[cut:]
    return {f"{name}_{number}" if number > 1 else name: piece for number, piece in enumerate([*pieces, text], start=1)}


def is_rounding_of(cell: str, number: float) -> bool:
    """Return whether a cell is a number as a spreadsheet shows it: to nine decimals or so, or as in 1.74E-05."""
    shown = Decimal(cell)
    error = abs(float(shown) - number)
    is_close = "e" in cell.lower() or error <= max(1e-6 * abs(number), 5e-10)
    return is_close and error <= 0.5000001 * 10.0 ** min(int(shown.as_tuple().exponent), 300) + math.ulp(number)


class Row(NamedTuple):
    """A row's number as a spreadsheet counts it, its cells by column, and the table's decimal mark."""

    number: int
    cells: dict[str, str]
    decimal_mark: str

    @contextmanager
    def naming(self, column: str) -> Iterator[None]:
        """Put the row and the column in front of any error inside the block."""
        try:
            yield
        except InputError as error:
            raise InputError(f"row {self.number}, column {column}: {error}") from None

    def text(self, column: str) -> str:
        """Return a cell of text without its guard."""
        return self.cells[column].removeprefix("'")

    def whole(self, column: str) -> str:
        """Invert `in_pieces`."""
        more = (self.cells.get(f"{column}_{number}") for number in itertools.count(2))
        return self.cells[column] + "".join(map(str, itertools.takewhile(bool, more)))

    def with_point(self, column: str) -> str:
        """Return a cell with a decimal point for a decimal comma."""
        cell = self.cells[column].strip().removeprefix("'")
        if not (match := _WITH_MARK.fullmatch(cell)):
            return cell
        if match[1] != self.decimal_mark and _THOUSANDS.fullmatch(cell):
            raise InputError(f"{brief(cell)} may have a thousands separator. Write the number without one.")
        return cell.replace(",", ".")


def _header(text: str, marks: set[str]) -> tuple[int, str]:
    """Find the line that has any of the marked columns, below any title. Return its index and its separator."""
    for index, line in enumerate(itertools.islice(io.StringIO(text), _LINES_ABOVE_HEADER)):
        for separator in ",;\t|":
            if len(marks & {clean_key(name.strip(' "\n')) for name in line.split(separator)}) > 1:
                return index, separator
    raise InputError(f"this is not a covertkit result: no row names the columns {', '.join(sorted(marks))}.")


def read_table(text: str, marks: set[str]) -> list[Row]:
    """Read the rows below the header, which is known by the columns in `marks`. Empty rows are left out."""
    csv.field_size_limit(max(csv.field_size_limit(), 64 * limits.ARRAY_ELEMENTS))
    above, separator = _header(text, marks)
    lines = csv.reader(itertools.islice(io.StringIO(text), above, None), delimiter=separator, skipinitialspace=True)
    names = [clean_key(name) for name in next(lines)]
    if repeated := [name for index, name in enumerate(names[:4096]) if name and names.index(name) != index]:
        raise InputError(f"the column {brief(repeated[0])} comes twice.")
    rows = []
    for number, cells in enumerate(lines, start=above + 2):
        if not any(map(str.strip, cells)) or list(map(clean_key, cells[:3])) == names[:3]:
            continue  # An empty row, or the header again.
        if any(map(str.strip, cells[len(names) :])):
            raise InputError(f"row {number} has {len(cells)} cells, but the header has {len(names)}.")
        rows.append((number, dict(zip(names, itertools.chain(cells, itertools.repeat("")), strict=False))))
    if not rows:
        raise InputError("the table has a header but no rows.")
    found = [match[1] for cell in rows[0][1].values() if (match := _WITH_MARK.fullmatch(cell.strip()))]
    decimal_mark = "," if found.count(",") > found.count(".") else "."
    return [Row(number, cells, decimal_mark) for number, cells in rows]
