"""How a scenario key is declared: its kind, range, unit, symbol and meaning."""

from dataclasses import dataclass
from typing import Literal

from .. import limits
from ..errors import InputError, brief
from . import values


@dataclass(frozen=True)
class Key:
    """One scenario key. Validation, help text, controls and the notation table all derive from it."""

    meaning: str
    symbol: str
    group: str
    unit: str = ""
    low: float = -180.0
    high: float = 180.0
    kind: Literal["number", "count", "latitude", "latitudes", "longitude", "longitudes", "array", "choice"] = "number"
    choices: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The meaning and the unit, for a control or an axis."""
        return f"{self.meaning} ({self.unit})" if self.unit else self.meaning

    @property
    def is_numeric(self) -> bool:
        """Whether the value is one number, which can go along an axis."""
        return self.kind in ("number", "count", "latitude", "longitude")

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        return {
            "number": f"{self.low:g} to {self.high:g}",
            "count": f"{self.low:,.0f} to {self.high:,.0f}",
            "latitude": f"{self.low:g} to {self.high:g}",
            "longitude": "any, modulo 360",
            "longitudes": f"up to {limits.WARDENS} longitudes",
            "latitudes": f"one for each warden, {self.low:g} to {self.high:g}, or [] for the equator",
            "array": f"up to {limits.ARRAY_SIDE} a side and {limits.ARRAY_ELEMENTS:,} in all",
            "choice": " or ".join(filter(None, [", ".join(self.choices[:-1]), *self.choices[-1:]])),
        }[self.kind]

    def read(self, value: object) -> object:
        """Return the clean form of a value, or raise `InputError`."""
        if self.kind == "array":
            return values.read_array_shape(value)
        if self.kind in ("longitudes", "latitudes"):
            return tuple(map(self.read_one, values.split_list(value)))
        if self.kind == "choice":
            if isinstance(value, str) and value.strip().lower() in self.choices:
                return value.strip().lower()
            raise InputError(f"must be {self.allowed}; got {brief(value)}.")
        return self.read_one(value)

    def read_one(self, value: object) -> float:
        """Return the clean form of a number, or of one entry of a list."""
        if self.kind in ("longitude", "longitudes"):
            return values.wrap_longitude(values.read_angle(value, "longitude"))
        if self.kind == "count":
            number = values.read_number(value, self.unit)
            if number % 1 or not self.low <= number <= self.high:
                raise InputError(f"must be a whole number from {self.allowed}; got {number:.12g}.")
            return int(number)
        number = values.read_number(value, self.unit) if self.kind == "number" else values.read_angle(value, "latitude")
        if not self.low <= number <= self.high:
            span = f"{self.low:g} to {self.high:g} {self.unit}".strip()
            raise InputError(f"must be from {span}; got {number:.12g}.")
        return number


def format_value(value: object) -> str:
    """Write a key's value as short text that `Key.read` turns back into the same value."""
    if isinstance(value, tuple | list):
        if len(value) == 2 and all(isinstance(side, int) for side in value):
            return f"{value[0]}x{value[1]}"
        return "[" + ", ".join(map(format_value, value)) + "]"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
