"""Read one scenario value as a person would write it, and refuse what is ambiguous."""

import math
import numbers
import re
from collections.abc import Sequence

import numpy as np

from . import limits
from .errors import InputError, brief

_DASHES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"))
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_UNIT_SPELLINGS = {"deg": {"deg", "degree", "degrees", "°", "º"}, "wavelengths": {"wavelength", "λ"}}
_TIGHT_COMMA = re.compile(r"\d,\d")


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
        raise InputError(f"{brief(text)} has a comma in it. Write one number with a decimal point, as in 1.5.")
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if not match:
        raise InputError(f"needs a finite number; got {brief(text) if text else 'no value'}.")
    digits, suffix = match.groups()
    if suffix and suffix.lower() not in {unit.lower(), *_UNIT_SPELLINGS.get(unit, ())}:
        wanted = f"is in {unit}" if unit else "is a plain number with no unit"
        raise InputError(f"{wanted}, but {brief(text)} ends in {brief(suffix)}. Convert the value.")
    return float(digits)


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


def read_number_list(value: object, unit: str) -> tuple[float, ...]:
    """Read a list of numbers; one number may stand without brackets."""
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
        value = re.split(r"\s*[,;]\s*|\s+(?=[-+.\d])", text.rstrip(",")) if text else []
    if value is None:
        raise InputError("has no value. Write [] for an empty list.")
    items = _items(value)
    if len(items) > limits.WARDENS:
        raise InputError(f"has {len(items):,} entries; the limit is {limits.WARDENS}.")
    return tuple(read_number(item, unit) for item in items)


def read_array_shape(value: object) -> tuple[int, int]:
    """Read the two sides of a planar array from `[8, 8]`, `8x8` or `8×8`."""
    items = re.split(r"\s*[xX×*,]\s*", value.strip().strip("[]()")) if isinstance(value, str) else _items(value)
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
