"""OMM as lines of text: KVN, which is KEY = VALUE, and CSV, with the keys as its header."""

import csv
import io
import re

from ..errors import InputError, brief
from .elements import ElementSet
from .omm import Field, Messages, standard_key
from .unread import Unread

_DELIMITERS = ",;\t|"


def read_kvn(text: str, unread: Unread) -> list[ElementSet]:
    """Read one message, or many that follow each other. Gpredict's [Satellite] sections have the same form."""
    messages = Messages(unread)
    fields: list[Field] = []
    first_line, named, flaw = 0, False, ""
    for row, line in enumerate(text.split("\n"), 1):
        if re.match(r"\s*(COMMENT\b|#|$|(META|DATA|COVARIANCE)_(START|STOP)\s*$)", line, re.IGNORECASE):
            continue
        key, equals, value = line.partition("=")
        key = key.strip().upper()
        if first_line and (key in ("CCSDS_OMM_VERS", "[SATELLITE]") or (key == "OBJECT_NAME" and named)):
            messages.add(fields, first_line, flaw)
            fields, first_line, named, flaw = [], 0, False, ""
        if equals:
            first_line, named = first_line or row, named or key == "OBJECT_NAME"
            fields.append(Field(key, value, row))
        elif first_line:  # Above the first key it is a title.
            flaw = flaw or f"line {row}: {brief(line.strip())} is neither KEY = VALUE nor a COMMENT."
    messages.add(fields, first_line, flaw)
    return messages.entries


def header_delimiter(line: str) -> str | None:
    """Return what separates the cells, if this line is the header of a table of element sets."""
    for delimiter in _DELIMITERS:
        keys = {standard_key(cell) for cell in line[:5000].split(delimiter)} - {None, "OBJECT_ID"}
        if len(keys) > 2 or keys == {"TLE_LINE1", "TLE_LINE2"}:
            return delimiter
    return None


def read_csv(text: str, header_row: int, delimiter: str, unread: Unread) -> list[ElementSet]:
    """Read the table whose header is on the given line, counted from 1. Empty rows and repeated headers are skipped."""
    messages = Messages(unread)
    table = text.split("\n", header_row - 1)[-1]
    reader = csv.reader(io.StringIO(table), delimiter=delimiter, skipinitialspace=True)
    row = header_row
    try:
        header = next(reader)
        width = max((column for column, key in enumerate(header, 1) if key.strip()), default=0)
        row = header_row + reader.line_num
        for cells in reader:
            if any("\n" in cell and cell.count(delimiter) >= width - 1 for cell in cells):
                raise InputError(f"line {row}: a quotation mark is not closed, and swallows the next row.")
            is_comment = bool(cells) and cells[0].startswith("#") and len(cells) < width
            if "".join(cells).strip() and not is_comment and cells[1:] != header[1:]:
                if len(cells) < width or "".join(cells[width:]).strip():
                    unread.add_damaged(f"line {row}: the row has {len(cells)} cells, but the header has {width}.")
                else:
                    messages.add(list(map(Field, header, cells)), row)
            row = header_row + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {row}: not valid CSV ({error}).") from None
    return messages.entries
