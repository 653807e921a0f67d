"""OMM as JSON: a list of records, one record, one on each line, or a list inside a wrapper."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

from ..errors import InputError, brief
from .elements import ElementSet
from .omm import Field, Messages, says_something, standard_key
from .unread import Unread

_BRACE_OR_STRING = re.compile(r'[{}]|"(?:[^"\\]|\\.)*+"')
_BETWEEN_VALUES = re.compile(r"\s*")


@dataclass(slots=True)
class _Record:
    """A JSON object, and how many others closed before it did."""

    pairs: list[tuple[str, object]]
    order: int

    def __repr__(self) -> str:
        return "{…}"


def _parse(text: str) -> list[object]:
    closed = 0

    def record(pairs: list[tuple[str, object]]) -> _Record:
        nonlocal closed
        closed += 1
        kept = [pair for pair in pairs if standard_key(pair[0]) or isinstance(pair[1], list | _Record)]
        if not any(says_something(*pair) for pair in kept):  # Keys that are not known keep it from counting as empty.
            kept = pairs
        return _Record(kept, closed - 1)

    decoder = json.JSONDecoder(object_pairs_hook=record, parse_float=str, parse_int=str, parse_constant=str)
    values, position = [], 0
    while (position := _BETWEEN_VALUES.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        value, position = decoder.raw_decode(text, position)
        values.append(value)
    return values


def _first_lines(text: str) -> list[int]:
    """Find where each record starts, in their order. The JSON parser does not say, so this waits for a damaged one."""
    open_lines, lines, line, position = [], [], 1, 0
    for token in _BRACE_OR_STRING.finditer(text):
        if token[0] == "{":
            line, position = line + text.count("\n", position, token.start()), token.start()
            open_lines.append(line)
        elif token[0] == "}":
            lines.append(open_lines.pop())
    return lines


def _is_message(record: _Record) -> bool:
    marks = [value for key, value in record.pairs if standard_key(key) in ("MEAN_MOTION", "INCLINATION", "TLE_LINE1")]
    if marks and all(isinstance(value, list | _Record) for value in marks):
        raise InputError(
            "the table is stored by column, but a record for each object is needed. "
            'In pandas, write it with to_json(orient="records").'
        )
    return bool(marks)


def _messages(value: object) -> Iterator[object]:
    """Yield the records that hold elements. Their neighbours in a list are yielded too, so that none is lost unseen."""
    if isinstance(value, _Record) and _is_message(value):
        yield value
    elif isinstance(value, _Record):
        for _, inner in value.pairs:
            yield from _messages(inner)
    elif isinstance(value, list):
        found = [list(_messages(item)) for item in value]
        for item, messages in zip(value, found, strict=True) if any(found) else ():
            yield from messages or ([] if item == [] else [item])


def read_json(text: str, unread: Unread) -> list[ElementSet]:
    """Read every record. Numbers may be written as numbers or as strings."""
    try:
        records = list(_messages(_parse(text)))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply.") from None
    messages, lines = Messages(unread), cache(lambda: _first_lines(text))
    for record in records:
        if isinstance(record, _Record):
            fields = [Field(key, str(value)) for key, value in record.pairs if value is not None]
            messages.add(fields, partial(lambda order: lines()[order], record.order))
        elif record is None:
            unread.add_empty()
        else:
            unread.add_damaged(f"the list of records holds {brief(record)}, which is not a record.")
    return messages.entries
