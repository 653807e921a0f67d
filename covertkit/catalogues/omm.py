"""The fields of an Orbit Mean-Elements Message (OMM, CCSDS 502.0), whichever syntax they came in."""

import re
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from ..errors import InputError, brief
from ..scenario.values import plain_text
from .elements import ElementSet, read_catalogue_number
from .times import read_time
from .tle import clean_name, read_pair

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
    "EPHEMERIS_TYPE": ("0", "0.0", "1", "2", "3", "SGP", "SGP4"),
}
_REQUIRED = ("EPOCH", *(key for key in _NUMBERS if key != "BSTAR"))
_KEYS = ("OBJECT_NAME", "NORAD_CAT_ID", "EPOCH", "TLE_LINE1", "TLE_LINE2", *_NUMBERS, *_FOR_SGP4)
_SPELLINGS = {key.replace("_", ""): key for key in _KEYS} | {
    **dict.fromkeys(("NAME", "TLELINE0", "TLE0", "LINE0"), "TLE_LINE0"),
    **dict.fromkeys(("TLE1", "LINE1"), "TLE_LINE1"),
    **dict.fromkeys(("TLE2", "LINE2"), "TLE_LINE2"),
}
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?) ?(?:\[(.*)\])?", re.ASCII)


class Field(NamedTuple):
    """A key and its value as written, with their line if they have one of their own."""

    key: str
    text: str
    line: int | None = None


class DamagedEntry(InputError):
    """A message that cannot be read. Its reader knows where it stands, and adds that with `located`."""

    def __init__(self, cause: str, name: str = "", line: int | None = None) -> None:
        super().__init__(cause)
        self.name, self.line = name, line

    def located(self, first_line: int, entry: int) -> InputError:
        """Return the error with its line, and with the entry's position in case the file is one long line."""
        owner = f", {brief(self.name)}" if self.name else ""
        return InputError(f"line {self.line or first_line} (entry {entry}{owner}): {self}")


@lru_cache(maxsize=256)
def standard_key(written: str) -> str | None:
    """Return the key that is meant, in any case and with any separators, or None for a key that is not needed."""
    return _SPELLINGS.get(re.sub(r"[\W_]", "", written.upper()))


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


def read_message(fields: Iterable[Field]) -> ElementSet:
    """Read one message, or a record that holds the two lines of a TLE. Raise `DamagedEntry` if it is neither."""
    needed = [(key, text.strip(), line) for written, text, line in fields if (key := standard_key(written))]
    texts = {key: text for key, text, _ in needed if text}
    name = texts.get("OBJECT_NAME") or clean_name(texts.get("TLE_LINE0", ""))
    missing = [key for key in _REQUIRED if key not in texts]
    values: dict = {}
    for key, text, line in needed:
        try:
            if text and text != texts[key]:
                raise InputError(f"is given twice, as {brief(text)} and as {brief(texts[key])}.")
            if text:
                values[key] = _read_value(key, text)
        except InputError as error:
            raise DamagedEntry(f"{key}: {error}", name, line) from None
    try:
        if missing and "TLE_LINE1" in texts and "TLE_LINE2" in texts:
            return read_pair(name, (texts["TLE_LINE1"], texts["TLE_LINE2"]), ("TLE_LINE1", "TLE_LINE2"))
        if missing:
            raise InputError(f"there is no value for {', '.join(missing)}.")
        elements = {field: values[key] for key, (field, _) in _NUMBERS.items() if key in values}
        return ElementSet(name, values.get("NORAD_CAT_ID"), values["EPOCH"], **elements)
    except InputError as error:
        raise DamagedEntry(str(error), name) from None


def read_messages(messages: Iterable[tuple[int, list[Field]]]) -> list[ElementSet]:
    """Read messages, each given with the line on which it starts."""
    entries: list[ElementSet] = []
    for first_line, fields in messages:
        try:
            entries.append(read_message(fields))
        except DamagedEntry as damage:
            raise damage.located(first_line, len(entries) + 1) from None
    return entries
