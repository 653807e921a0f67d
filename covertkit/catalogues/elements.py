"""The element set: what every form of catalogue says about one object."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from sgp4.alpha5 import from_alpha5

from ..errors import InputError, brief

GEOSYNCHRONOUS_TURNS_PER_DAY = (0.9, 1.1)  # Wide enough for drifting satellites and the graveyard orbits.
SGP4_EPHEMERIS_TYPES = ("0", "1", "2")  # CCSDS 502.0 lists 3 as PPT3, 4 as SGP4-XP and 6 as special perturbations.
_NAME_LENGTH = 80
_RANGES = {
    "turns_per_day": ("mean motion", 1e-4, 20),
    "eccentricity": ("eccentricity", 0, 0.9999999),
    "inclination_deg": ("inclination", 0, 180),
    "node_deg": ("right ascension of the node", -360, 360),
    "perigee_deg": ("argument of perigee", -360, 360),
    "anomaly_deg": ("mean anomaly", -360, 360),
    "drag": ("drag term", -1e9, 1e9),
}


def printable(text: str) -> str:
    """Return text from a file as one short line, without characters that could steer a terminal."""
    line = " ".join(text.split())[:_NAME_LENGTH].rstrip()
    return line if line.isprintable() else "".join(one if one.isprintable() else "\ufffd" for one in line)


def read_catalogue_number(text: str) -> int:
    """Read a catalogue number of up to nine digits, or in the Alpha-5 form, where a letter stands for two digits.

    >>> read_catalogue_number("00005"), read_catalogue_number("J2931")
    (5, 182931)
    """
    text = text.strip().upper()
    if match := re.fullmatch(r"(\d{1,9})(\.0+)?", text, re.ASCII):
        return int(match[1])
    if re.fullmatch(r"[A-Z]\d{4}", text, re.ASCII):
        return from_alpha5(text)
    raise InputError(f"{brief(text)} is not a catalogue number.")


def is_another_orbit(turns_per_day: float) -> bool:
    """Whether a mean motion is a possible one, and not that of a geosynchronous object."""
    (_, lowest, highest), (slowest, fastest) = _RANGES["turns_per_day"], GEOSYNCHRONOUS_TURNS_PER_DAY
    return lowest <= turns_per_day < slowest or fastest < turns_per_day <= highest


@dataclass(frozen=True, slots=True)
class ElementSet:
    """One object's mean orbital elements for the SGP4 model, as they stood at the moment `epoch`, in UTC."""

    name: str  # Empty if the file gives none.
    number: int | None  # The catalogue number.
    epoch: datetime
    turns_per_day: float  # The mean motion.
    eccentricity: float
    inclination_deg: float
    node_deg: float  # The right ascension of the ascending node.
    perigee_deg: float  # The argument of perigee.
    anomaly_deg: float  # The mean anomaly.
    drag: float = 0.0  # B*, in inverse Earth radii.
    designator: str = field(default="", compare=False)  # The launch and the piece, as in 2020-001A, if known.

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", printable(self.name))
        object.__setattr__(self, "designator", printable(self.designator).upper())
        if not self.name and self.number is None:
            raise InputError("the object has neither a name nor a catalogue number.")
        for key, (meaning, low, high) in _RANGES.items():
            if not low <= getattr(self, key) <= high:
                raise InputError(f"the {meaning} must be from {low:.7g} to {high:.7g}; got {getattr(self, key):.9g}.")

    @property
    def label(self) -> str:
        """The name and the catalogue number, as far as they are known."""
        return self.name if self.number is None else f"{self.name} #{self.number}".lstrip()

    @property
    def is_geosynchronous(self) -> bool:
        """Whether the object circles the Earth about once a day, whatever the tilt and shape of its orbit."""
        return not is_another_orbit(self.turns_per_day)
