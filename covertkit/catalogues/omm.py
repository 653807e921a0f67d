"""The fields of an Orbit Mean-Elements Message (OMM, CCSDS 502.0), whichever syntax they came in."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from ..errors import InputError, brief
from ..scenario.values import plain_text
from .elements import SGP4_EPHEMERIS_TYPES, ElementSet, is_another_orbit, read_catalogue_number
from .times import read_time
from .tle import clean_name, proves_another_orbit, read_pair
from .unread import Unread

_DEGREES = ("deg", "degree", "degrees", "°")
_NUMBERS = {  # The field of `ElementSet` that each key fills, and the ways to write its unit.
    "MEAN_MOTION": ("turns_per_day", ("rev/day", "rev/d", "revs/day")),
    "ECCENTRICITY": ("eccentricity", ("n/a",)),
    "INCLINATION": ("inclination_deg", _DEGREES),
    "RA_OF_ASC_NODE": ("node_deg", _DEGREES),
    "ARG_OF_PERICENTER": ("perigee_deg", _DEGREES),
    "MEAN_ANOMALY": ("anomaly_deg", _DEGREES),
    "BSTAR": ("drag", ("1/er", "1/earth radii")),
}
_FOR_SGP4 = {  # Elements with any other value here mean something else, and SGP4 would misplace the object.
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME", "TEME OF DATE"),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SGP", "SDP4", "SGP4/SDP4", "TLE"),
    "EPHEMERIS_TYPE": (*SGP4_EPHEMERIS_TYPES, "0.0", "SGP", "SGP4"),
}
_REQUIRED = ("EPOCH", *(key for key in _NUMBERS if key != "BSTAR"))
_KEYS = ("OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID", "EPOCH", "TLE_LINE1", "TLE_LINE2", *_NUMBERS, *_FOR_SGP4)
_SPELLINGS = {key.replace("_", ""): key for key in _KEYS} | {
    **dict.fromkeys(("NAME", "TLELINE0", "TLE0", "LINE0"), "TLE_LINE0"),
    **dict.fromkeys(("TLE1", "LINE1"), "TLE_LINE1"),
    **dict.fromkeys(("TLE2", "LINE2"), "TLE_LINE2"),
}
_PREAMBLE = ("CCSDS_OMM_VERS", "CREATION_DATE", "ORIGINATOR", "COMMENT", *_FOR_SGP4)  # These describe no object.
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?) ?(?:\[(.*)\])?", re.ASCII)


class Field(NamedTuple):
    """A key and its value as written, with their line if they have one of their own."""

    key: str
    text: str
    line: int | None = None


class _Fault(InputError):
    """What is wrong with a message, and the line if the cause has one of its own."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@lru_cache(maxsize=256)
def standard_key(written: str) -> str | None:
    """Return the key that is meant, in any case and with any separators, or None for a key that is not needed."""
    return _SPELLINGS.get(re.sub(r"[\W_]", "", written.upper()))


def says_something(key: str, value: object) -> bool:
    """Whether a field, of a known key or not, may tell of an object. An entry with no such field is empty."""
    return value is not None and bool(str(value).strip()) and key.strip().upper() not in _PREAMBLE


def _read_number(text: str, units: tuple[str, ...]) -> float:
    """No element reaches 1,000, so a comma can only be a decimal one."""
    if not (match := _NUMBER_AND_UNIT.fullmatch(text) or _NUMBER_AND_UNIT.fullmatch(plain_text(text))):
        raise InputError(f"needs a number; got {brief(text)}.")
    if match[2] and match[2].strip().lower() not in units:
        raise InputError(f"is given in {brief(match[2])}, where the standard has {units[0]}.")
    return float(match[1].replace(",", "."))


def _read_epoch(text: str) -> datetime:
    epoch = read_time(text)
    if not re.search(r"[Tt\s]\d\d:\d\d:\d\d", text):
        raise InputError(f"{brief(text)} has no seconds, and a satellite moves 0.25 deg in a minute.")
    return epoch


def _read_value(key: str, text: str) -> object:
    if key in _NUMBERS:
        return _read_number(text, _NUMBERS[key][1])
    if key in _FOR_SGP4 and text.upper() not in _FOR_SGP4[key]:
        raise InputError(f"is {brief(text)}, but SGP4 needs {_FOR_SGP4[key][0]}.")
    if key == "EPOCH":
        return _read_epoch(text)
    return read_catalogue_number(text) if key == "NORAD_CAT_ID" else text


def _read_elements(name: str, fields: list[Field], texts: dict[str, str]) -> ElementSet:
    values: dict = {}
    for key, text, line in fields:
        try:
            if text != texts[key] and key != "OBJECT_ID":
                raise InputError(f"is given twice, as {brief(text)} and as {brief(texts[key])}.")
            values[key] = _read_value(key, text)
        except InputError as error:
            raise _Fault(f"{key}: {error}", line) from None
    missing = [key for key in _REQUIRED if key not in texts]
    if missing and "TLE_LINE1" in texts and "TLE_LINE2" in texts:
        return read_pair(name, (texts["TLE_LINE1"], texts["TLE_LINE2"]), ("TLE_LINE1", "TLE_LINE2"))
    if missing:
        raise InputError(f"there is no value for {', '.join(missing)}.")
    elements = {field: values[key] for key, (field, _) in _NUMBERS.items() if key in values}
    return ElementSet(
        name, values.get("NORAD_CAT_ID"), values["EPOCH"], **elements, designator=texts.get("OBJECT_ID", "")
    )


def _proves_another_orbit(fields: list[Field], texts: dict[str, str]) -> bool:
    """A key that comes twice means two entries run together, and a number for the epoch means shifted cells."""
    if len(fields) > len(texts) or _NUMBER_AND_UNIT.fullmatch(texts.get("EPOCH", "")):
        return False
    if "MEAN_MOTION" not in texts:
        return proves_another_orbit((texts.get("TLE_LINE1", ""), texts.get("TLE_LINE2", "")))
    with suppress(InputError):
        return is_another_orbit(_read_number(texts["MEAN_MOTION"], _NUMBERS["MEAN_MOTION"][1]))
    return False


class Messages:
    """Takes a file's messages one by one. Each becomes one of the `entries`, or is passed to `unread`."""

    def __init__(self, unread: Unread) -> None:
        self.entries: list[ElementSet] = []
        self.unread = unread

    def add(self, written: Sequence[Field], first_line: int | Callable[[], int], flaw: str = "") -> None:
        """Read one message, or a record that holds the two lines of a TLE.

        A `first_line` that is slow to find is given as a function. `flaw` is damage that the syntax has shown.
        """
        if not flaw and not any(says_something(key, text) for key, text, _ in written):
            return self.unread.add_empty()
        fields = [
            Field(key, text.strip(), line) for raw, text, line in written if (key := standard_key(raw)) and text.strip()
        ]
        texts = {key: text for key, text, _ in fields}
        if flaw:
            return self.unread.add_damaged(flaw, _proves_another_orbit(fields, texts))
        name = texts.get("OBJECT_NAME") or clean_name(texts.get("TLE_LINE0", ""))
        try:
            self.entries.append(_read_elements(name, fields, texts))
        except InputError as error:
            line = error.line if isinstance(error, _Fault) else None
            line = line or (first_line() if callable(first_line) else first_line)
            position = len(self.entries) + self.unread.counts.total() + 1  # In case the file is one long line.
            owner = f", {brief(name)}" if name else ""
            message = f"line {line} (entry {position}{owner}): {error}"
            self.unread.add_damaged(message, _proves_another_orbit(fields, texts))
