"""Results as CSV: a row for each design and draw, with the vectors last, as JSON text.

A spreadsheet saves numbers as it shows them, and a rate that is rounded up fails its audit. So the column
`full_digits` repeats the long numbers as text. They are used only while their own cells are roundings of them,
so a cell that is edited counts.
"""

import json
import re
import warnings
from typing import Any

import numpy as np

from ... import limits
from ...designs.design import ARRAY_FIELDS
from ...errors import InputError, brief, require_count, require_seed
from ...model.channel import as_complex
from ...scenario import KEYS, Scenario
from ...scenario.keys import format_value
from ...scenario.values import plain_text, read_number
from ..disk import FORMAT, decode, require_format
from . import result_json
from .record import Record, keys_added_after
from .spreadsheet import Row, in_pieces, is_rounding_of, read_table, table_bytes

__all__ = ["encode", "read", "table_bytes"]

_VECTORS = ("boresight", "history", "beam", "channel")
_SHARED = ("format", "version", "seed", "channel_source", "draws", *KEYS)
_LISTS = [name for name, key in KEYS.items() if key.kind in ("longitudes", "latitudes")]
_OWN = ("design", "draw", "scheme", "method", *ARRAY_FIELDS, "channel")
_DIGITS_KEPT = 8  # A number that is written in no more characters than this survives a spreadsheet.


def _long_numbers(cells: dict[str, Any]) -> dict[str, Any]:
    numbers = {name: value for name, value in cells.items() if isinstance(value, int | float) and np.isfinite(value)}
    return {name: value for name, value in numbers.items() if len(text := str(value)) > _DIGITS_KEPT or "e" in text}


def encode(record: Record) -> bytes:
    """Write a record."""
    shared: dict[str, Any] = {}
    for name in _SHARED:
        value = (record | record["scenario"])[name]
        shared |= in_pieces(name, format_value(value)) if name in _LISTS else {name: value}
    shared_digits, rows = _long_numbers(shared), []
    for number, design in enumerate(record["designs"]):
        for draw in range(max(record["draws"], 1)):
            row = {"design": number, "draw": draw, "scheme": design["scheme"], "method": design["method"]}
            whole = {name: value for name, value in design.items() if name not in row} | {"channel": record["channel"]}
            own = {name: all_ if all_ is None or not record["draws"] else all_[draw] for name, all_ in whole.items()}
            vectors = {name: json.dumps(result_json.plain(own.pop(name))) for name in _VECTORS}
            digits = _long_numbers({name: own[name] for name in own if name != "power_w"}) | shared_digits
            row |= {"rate": own.pop("rate")} | own | shared | {"full_digits": json.dumps(digits)}
            for name, text in vectors.items():
                row |= in_pieces(name, text)
            rows.append(row)
    empty = dict.fromkeys((name for row in rows for name in row), "")  # Rows can need different numbers of pieces.
    return table_bytes(empty | row for row in rows)


def _json(row: Row, name: str) -> Any:
    text = row.whole(name)
    try:
        return result_json.parse(text)
    except (ValueError, TypeError):
        cut = " A spreadsheet may have cut it short." if len(text) > 32_000 else ""
        raise InputError(f"{brief(text)} is not the JSON text that covertkit wrote.{cut}") from None


def _full_digits(row: Row) -> dict[str, Any]:
    with row.naming("full_digits"):
        digits = _json(row, "full_digits") if row.cells.get("full_digits", "").strip() else {}
        if not isinstance(digits, dict) or not all(isinstance(value, int | float) for value in digits.values()):
            raise InputError("must map columns to numbers, or be empty.")
    return digits


def _value(row: Row, name: str, digits: dict[str, Any]) -> Any:
    """Read one cell, as its column needs."""
    with row.naming(name):
        if name in _VECTORS:
            return as_complex("the cell", _json(row, name))
        if name in ("scheme", "method", "version", "channel_source", "note"):
            return row.text(name) if name == "note" else row.text(name).strip()
        if name in KEYS and not KEYS[name].is_numeric:
            return KEYS[name].read(row.whole(name))
        cell = plain_text(row.with_point(name))
        if name in ("power_dbm", "seed", "joint_gap") and cell.lower() in ("", "nan", "-inf"):
            return None
        number = KEYS[name].read(cell) if name in KEYS else read_number(cell)
        if name in digits and cell[-1].isdigit() and cell[0] in "+-.0123456789" and is_rounding_of(cell, digits[name]):
            number = digits[name]
        if name == "seed":
            return require_seed(number)
        return require_count("it", number, 0, limits.BATCH_ENTRIES) if name in ("design", "draw", "draws") else number


def _shared(rows: list[Row], names: list[str]) -> dict[str, Any]:
    """Read the cells that every row repeats."""
    first = rows[0]
    shared = {name: _value(first, name, _full_digits(first)) for name in names}
    for row in rows[1:]:
        for name in names:
            is_same = row.whole(name) == first.whole(name) if name in _LISTS else row.cells[name] == first.cells[name]
            if not is_same and name != "channel_source" and _value(row, name, _full_digits(row)) != shared[name]:
                raise InputError(
                    f"row {row.number}, column {name}: {brief(row.cells[name])} differs from "
                    f"{brief(first.cells[name])} in row {first.number}, but a result has one scenario."
                )
    return shared


def _designs(rows: list[Row], draws: int, elements: int) -> list[list[dict[str, Any]]]:
    """Read each row's own cells, and sort them by design and draw."""
    names = [*_OWN, "joint_gap"] if "joint_gap" in rows[0].cells else _OWN
    designs: dict[int, dict[int, dict[str, Any]]] = {}
    channels: dict[int, Any] = {}
    for row in rows:
        digits = _full_digits(row)
        own: dict[str, Any] = {"joint_gap": None} | {name: _value(row, name, digits) for name in names}
        design = designs.setdefault(own["design"], {})
        first = next(iter(design.values()), own)
        problems = {
            "draw": (own["draw"] in design or own["draw"] >= draws, f"each design has draws 0 to {draws - 1}, once."),
            "rate": (own["rate"] < 0, "a rate cannot be negative."),
            "boresight": (own["boresight"].size != 3, "needs three numbers."),
            "beam": (own["beam"].size != elements, f"alice_array needs {elements} numbers."),
            "channel": (
                own["channel"].size != elements
                or not np.array_equal(channels.setdefault(own["draw"], own["channel"]), own["channel"]),
                f"needs {elements} numbers, the same for every design of a draw.",
            ),
            "history": (
                own["history"].shape != first["history"].shape,
                "needs one length for all of a design's draws.",
            ),
            "joint_gap": (
                (own["joint_gap"] is None) != (first["joint_gap"] is None),
                "must be given for all of a design's draws, or for none.",
            ),
        }
        for name, (is_wrong, cause) in problems.items():
            if is_wrong:
                raise InputError(f"row {row.number}, column {name}: {cause}")
        design[own["draw"]] = own
    if short := [number for number, design in designs.items() if len(design) < draws]:
        raise InputError(f"rows are missing: design {short[0]} has {len(designs[short[0]])} of its {draws} draws.")
    return [[design[draw] for draw in range(draws)] for _, design in sorted(designs.items())]


def _warn_if_rounded(rows: list[Row]) -> None:
    """Warn when every rate has lost digits and there is nothing to restore them from, as in format 1."""
    digits = [len(re.sub(r"\D", "", re.split("[eE]", row.cells["rate"])[0]).lstrip("0")) for row in rows]
    if 0 < max(digits) < 12 and not any(row.cells.get("full_digits") for row in rows):
        warnings.warn(
            "the rates in this table have been rounded, so a design that is just on a limit may fail its audit. "
            "Give the file to covertkit solve to get the designs again in full.",
            stacklevel=5,
        )


def read(data: bytes) -> Record:
    """Invert `encode`."""
    rows = read_table(decode(data), {"design", "scheme", "beam", "channel"})
    columns = rows[0].cells
    with rows[0].naming("format"):
        format_number = require_format(rows[0].with_point("format")) if "format" in columns else FORMAT
    optional = ["channel_source", *keys_added_after(format_number), *["joint_gap"] * (format_number == 1)]
    if missing := [name for name in (*_OWN, "joint_gap", *_SHARED) if name not in columns and name not in optional]:
        raise InputError(f"columns are missing: {', '.join(missing[:6])}{', …' if missing[6:] else ''}.")
    shared = _shared(rows, [name for name in _SHARED if name in columns])
    settings = {name: shared.pop(name) for name in KEYS if name in shared}
    designs = _designs(rows, max(shared["draws"], 1), Scenario(**settings).alice_elements)
    _warn_if_rounded(rows)
    return shared | {
        "scenario": settings,
        "channel": [own["channel"] for own in designs[0]],
        "designs": [
            {name: design[0][name] for name in ("scheme", "method")}
            | {name: [own[name] for own in design] for name in ARRAY_FIELDS}
            | {"joint_gap": None if design[0]["joint_gap"] is None else [own["joint_gap"] for own in design]}
            for design in designs
        ],
    }
