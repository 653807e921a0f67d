"""Read one scenario value as a person would write it, and refuse what is ambiguous."""

import math
import numbers
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from .. import limits
from ..errors import InputError, brief

_DASHES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"))
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_UNIT_SPELLINGS = {"deg": {"deg", "degree", "degrees", "°", "º"}, "wavelengths": {"wavelength", "λ"}}
_THOUSANDS_UNDERSCORE = re.compile(r"(?<=\d)_(?=\d{3}(?!\d))")  # 10_000, as Python and YAML write it
_TIGHT_COMMA = re.compile(r"\d,\d")
_SIGNS = {"latitude": {"n": 1, "s": -1}, "longitude": {"e": 1, "w": -1}}
_POINT = r"north|south|east|west|[nsew]"
_WITH_COMPASS = re.compile(rf"({_POINT}) ?([-+.\d].*)|(.*?(?:[^a-z]|deg|degrees?)) ?({_POINT})", re.IGNORECASE)
_SEXAGESIMAL = re.compile(
    r"([-+]?)(\d{1,3}) ?[°º] ?([0-5]?\d(?:\.\d+)?) ?['′’](?: ?([0-5]?\d(?:\.\d+)?) ?(?:[\"″”]|''))?", re.ASCII
)
# A space parts two entries when a number follows, unless that number is the minutes or seconds of an angle.
_BETWEEN_ENTRIES = re.compile(r" ?[,;] ?| (?=[NSEWnsew]?[-+.\d])(?![\d.]+ ?['′’\"″”])")
_LONGEST_NUMBER = 400


def plain_text(text: str) -> str:
    """Replace typographic dashes and spaces by their ASCII forms, and trim."""
    return " ".join(text.translate(_DASHES).split())


def read_number(value: object, unit: str = "") -> float:
    """Read a finite number, which may be text and may carry the key's own unit.

    >>> read_number("−90 dBm", "dBm"), read_number("088"), read_number("1e-2")
    (-90.0, 88.0, 0.01)
    """
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        number = _number_from_text(plain_text(value), unit)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and abs(value) > 1e300 else float(value)
    else:
        raise InputError(f"needs one number; got {brief(value)}.")
    if not math.isfinite(number):
        raise InputError(f"needs a finite number; got {brief(value)}.")
    return number


def _number_from_text(text: str, unit: str) -> float:
    if _TIGHT_COMMA.search(text):
        raise InputError(
            f"{brief(text)} has a comma in it. Write one number with a decimal point and no thousands separator, "
            "as in 1.5 or 10000."
        )
    plain = re.sub(r"^10(?:\^|\*\*)(?=[-+]?\d)", "1e", _THOUSANDS_UNDERSCORE.sub("", text))
    match = _NUMBER_AND_UNIT.fullmatch(plain)
    if not match:
        raise InputError(f"needs a finite number; got {brief(text) if text else 'no value'}.")
    digits, suffix = match.groups()
    if suffix and suffix.lower() not in {unit.lower(), *_UNIT_SPELLINGS.get(unit, ())}:
        if unit == "deg" and _WITH_COMPASS.fullmatch(text[:_LONGEST_NUMBER]):
            raise InputError(f"is not a latitude or a longitude, so {brief(text)} cannot have a compass point.")
        if re.match(r"[:*/^×] ?[-+.(\d]", suffix):
            raise InputError(f"needs one number; got {brief(text)}. Write out a range, or work out a formula, first.")
        if re.match(r"[°º]? ?[-+.:_\d]", suffix):
            raise InputError(f"needs one number; got {brief(text)}.")
        wanted = f"is in {unit}" if unit else "is a plain number with no unit"
        raise InputError(f"{wanted}, but {brief(text)} ends in {brief(suffix)}. Convert the value.")
    return float(digits)


def read_angle(value: object, kind: Literal["latitude", "longitude"]) -> float:
    """Read a latitude or a longitude in degrees. It may have a compass point, and minutes and seconds.

    >>> read_angle("19.2°E", "longitude"), read_angle("101W", "longitude"), read_angle("33° 54' S", "latitude")
    (19.2, -101.0, -33.9)
    """
    if not isinstance(value, str) or len(value) > _LONGEST_NUMBER:
        return read_number(value, "deg")
    text, sign = plain_text(value), 1
    if re.fullmatch(r"\d+E\d", text) and float(text) > 360:  # Channel lists write 19.2°E as 19E2.
        raise InputError(f"{brief(text)} could be a power of ten or {text.replace('E', '.')}°E. Write which it is.")
    if match := _WITH_COMPASS.fullmatch(text):
        point, size = (match[1] or match[4])[0].lower(), (match[2] or match[3]).strip()
        if point not in _SIGNS[kind]:
            allowed = " or ".join(_SIGNS[kind]).upper().replace("OR", "or")
            raise InputError(f"is a {kind}, which takes {allowed}, but {brief(text)} has {point.upper()}.")
        if size.startswith("-"):
            raise InputError(f"{brief(text)} has both a minus sign and a compass point. Keep one of them.")
        text, sign = size, _SIGNS[kind][point]
    if parts := _SEXAGESIMAL.fullmatch(text):
        seconds = int(parts[2]) * 3600 + float(parts[3]) * 60 + float(parts[4] or 0)
        return sign * (-seconds if parts[1] == "-" else seconds) / 3600 + 0.0
    return sign * read_number(text, "deg") + 0.0  # Adding zero turns −0 into 0.


def refuse_decimal_commas(list_text: str) -> None:
    """Refuse a list such as `91,5, 88,5`, where some commas are tight and other separators are not."""
    if "." not in list_text and _TIGHT_COMMA.search(list_text) and re.search(r";|\d,? +[-+]?\d", list_text):
        raise InputError(
            f"{brief(list_text)} may hold decimal commas. Use a decimal point, and a space after every comma."
        )


def _items(value: object) -> Sequence[object]:
    if isinstance(value, np.ndarray):
        return np.atleast_1d(value).tolist()
    return value if isinstance(value, list | tuple | range) else [value]


def split_list(value: object) -> Sequence[object]:
    """Return the entries of a list, parted by commas, semicolons or spaces. One may stand without brackets."""
    if isinstance(value, str):
        text = plain_text(value)
        bracketed = text[:1] + text[-1:] in ("[]", "()")
        text = text[1:-1].strip() if bracketed else text
        if not bracketed and re.fullmatch(r"[-+]?\d+,\d+\D*", text):
            raise InputError(
                f"{brief(text)} could be two values or one with a decimal comma. "
                "Use brackets for a list, or a decimal point."
            )
        if not bracketed and not text:
            raise InputError("has no value. Write [] for an empty list.")
        refuse_decimal_commas(text)
        value = _BETWEEN_ENTRIES.split(text.rstrip(",")) if text else []
    if value is None:
        raise InputError("has no value. Write [] for an empty list.")
    items = _items(value)
    if len(items) > limits.WARDENS:
        raise InputError(f"has {len(items):,} entries; the limit is {limits.WARDENS}.")
    return items


def read_array_shape(value: object) -> tuple[int, int]:
    """Read the two sides of a planar array from `[8, 8]`, `[8 8]`, `8x8` or `8×8`."""
    items = re.split(r" ?[xX×*,;] ?| ", plain_text(value).strip("[]() ")) if isinstance(value, str) else _items(value)
    if len(items) != 2:
        raise InputError(f"needs two sides, as in [8, 8] or 8x8; got {brief(value)}.")
    across, up = (read_number(item) for item in items)
    if any(side % 1 or not 1 <= side <= limits.ARRAY_SIDE for side in (across, up)):
        raise InputError(f"each side must be a whole number from 1 to {limits.ARRAY_SIDE}; got {brief(value)}.")
    if across * up > limits.ARRAY_ELEMENTS:
        raise InputError(f"has {int(across * up):,} elements; the limit is {limits.ARRAY_ELEMENTS:,}.")
    return int(across), int(up)


def wrap_longitude(longitude_deg: float) -> float:
    """Bring a longitude into [−180, 180], leaving one that is already there untouched."""
    if abs(longitude_deg) <= 180:
        return longitude_deg
    return round((longitude_deg + 180) % 360 - 180, 11)
