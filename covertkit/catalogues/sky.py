"""The sky over Alice at one moment, and the scenario that it makes.

The model has a spherical Earth and one altitude for all satellites. Real orbits differ in radius, and from the
ground that shifts a satellite by more than the gap between close neighbours. So each direction is found from
Alice's true place to the satellite's true place, and the satellite is put where that direction meets the model's
sphere of orbits. Azimuths, elevations and separations are then the real ones, and only the ranges are the model's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..model.geometry import alice_position_km, angle_deg, tilt_and_turn_deg, unit
from ..scenario import Scenario
from ..units import Array, row_norms
from .elements import ElementSet
from .orbits import longitude_and_latitude_deg, positions_km, site_km
from .times import time_text

FRESH_DAYS = 7  # SGP4 knows nothing of thrusters, so its positions for working satellites go stale.
PLACE_KEYS = ("bob_longitude_deg", "bob_latitude_deg", "warden_longitudes_deg", "warden_latitudes_deg")
NOT_PLACED = "that SGP4 cannot place at this time"
_NEAR_DEG = 10  # Further from Bob, a small error in a warden's place hardly changes its gain.
_DECIMALS = 6  # Of a degree: under a metre in orbit.
_HORIZON_DEG = 1e-4  # High enough that the rounding cannot sink a satellite.


@dataclass(frozen=True, slots=True)
class Sighting:
    """One satellite as Alice sees it. The longitude, latitude and range are the true ones, not the model's."""

    elements: ElementSet
    separation_deg: float  # From Bob.
    azimuth_deg: float
    elevation_deg: float
    range_km: float
    longitude_deg: float
    latitude_deg: float

    @property
    def name(self) -> str:
        """The satellite's name, or its number if it has none."""
        return self.elements.name or self.elements.label


@dataclass(frozen=True)
class Sky:
    """A scenario, and who is who in it: `wardens[j]` is the scenario's warden j, and the nearest to Bob come first."""

    scenario: Scenario
    time: datetime
    bob: Sighting
    wardens: tuple[Sighting, ...]
    left_out: Mapping[str, int]  # How many of the catalogue's entries are not wardens, for each reason.
    file_doubts: tuple[str, ...] = ()  # What the file itself leaves unsure. `doubts` includes these.

    def summary(self) -> str:
        """Say how many objects became wardens, and how many were left out and why."""
        count = len(self.wardens)
        wardens = "1 warden" if count == 1 else f"{count:,} wardens"
        reasons = ", ".join(f"{number:,} {reason}" for reason, number in self.left_out.items())
        return f"{wardens} at {time_text(self.time)}. Left out: {reasons or 'none'}."

    def doubts(self) -> list[str]:
        """Return a sentence for each reason to distrust the names and positions."""
        ages = np.array([abs(self.time - one.elements.epoch) / timedelta(days=1) for one in (self.bob, *self.wardens)])
        is_near = np.array([one.separation_deg <= _NEAR_DEG for one in self.wardens], bool)
        stale = np.flatnonzero(is_near & (ages[1:] > FRESH_DAYS))
        doubts = list(self.file_doubts)
        if ages[0] > FRESH_DAYS:
            doubts.append(
                f"{time_text(self.time)} is {ages[0]:,.0f} days from the epoch of Bob's elements, "
                f"{time_text(self.bob.elements.epoch)}. SGP4 knows nothing of thrusters, so after a month "
                "satellites are misplaced by half a degree or so. Use a catalogue from nearer that time."
            )
        elif stale.size:
            nearest = self.wardens[stale[0]]
            doubts.append(
                f"The epoch is more than {FRESH_DAYS} days from {time_text(self.time)} for {stale.size:,} of the "
                f"wardens within {_NEAR_DEG} deg of Bob, which may be misplaced. The nearest is {nearest.name}, "
                f"{nearest.separation_deg:.2f} deg from Bob and {ages[1 + stale[0]]:,.0f} days from its epoch."
            )
        if NOT_PLACED in self.left_out:
            doubts.append(f"Left out, though perhaps in view: {self.left_out[NOT_PLACED]:,} {NOT_PLACED}.")
        return doubts


def _without_satellites(keys: Mapping[str, Any]) -> Scenario:
    """Validate the other keys, with a stand-in for Bob straight above Alice."""
    if taken := [key for key in PLACE_KEYS if key in keys]:
        raise InputError(f"{taken[0]} cannot be set, because the catalogue places the satellites.")
    table_1 = Scenario()
    latitude, longitude = (
        keys.get(key, getattr(table_1, key)) for key in ("alice_latitude_deg", "alice_longitude_deg")
    )
    return Scenario(**keys, bob_latitude_deg=latitude, bob_longitude_deg=longitude, warden_longitudes_deg=())


def places_in_directions(scenario: Scenario, directions: Array) -> tuple[Array, Array]:
    """Return the longitudes and latitudes at which the model's Alice sees satellites in directions (..., 3)."""
    alice = alice_position_km(scenario)
    orbit_km = scenario.earth_radius_km + scenario.satellite_altitude_km
    along = directions @ alice
    range_km = np.sqrt(along**2 + orbit_km**2 - alice @ alice) - along
    return longitude_and_latitude_deg(alice + range_km[..., None] * directions)


def require_placed(bob: ElementSet, position_km: Array, time: datetime) -> Array:
    """Return Bob's position, unless SGP4 failed to find it."""
    if not np.isfinite(position_km).all():
        raise InputError(f"SGP4 cannot place Bob, {bob.label}, at {time_text(time)}.")
    return position_km


def survey(entries: Sequence[ElementSet], time: datetime, keys: Mapping[str, Any], left_out: Mapping[str, int]) -> Sky:
    """Look at the sky. The first entry is Bob, and every other that is above the horizon becomes a warden."""
    ground, bob = _without_satellites(keys), entries[0]
    positions = positions_km(entries, time)
    placed = np.isfinite(positions).all(axis=1)
    require_placed(bob, positions[0], time)
    sight_km = positions - site_km(ground.alice_latitude_deg, ground.alice_longitude_deg)
    directions = unit(sight_km)
    zenith_deg, azimuth_deg = tilt_and_turn_deg(unit(alice_position_km(ground)), directions)
    elevation_deg, separation_deg = 90 - zenith_deg, angle_deg(directions[0], directions)
    longitude_deg, latitude_deg = longitude_and_latitude_deg(positions)
    if elevation_deg[0] < _HORIZON_DEG:
        raise InputError(
            f"Bob, {bob.label}, is over longitude {longitude_deg[0]:.1f} deg at {time_text(time)}, which is below the "
            f"horizon for alice_latitude_deg {ground.alice_latitude_deg:g} and alice_longitude_deg "
            f"{ground.alice_longitude_deg:g}. Set these two keys to where Alice is."
        )

    visible = np.flatnonzero(elevation_deg >= _HORIZON_DEG)
    order = visible[np.argsort(separation_deg[visible], kind="stable")]
    if len(order) - 1 > limits.WARDENS:
        raise InputError(f"Alice sees {len(order) - 1:,} wardens; the limit is {limits.WARDENS:,}.")
    longitudes, latitudes = np.round(places_in_directions(ground, directions[order]), _DECIMALS).tolist()
    places = (longitudes[0], latitudes[0], longitudes[1:], latitudes[1:])
    columns = (separation_deg, azimuth_deg % 360, elevation_deg, row_norms(sight_km), longitude_deg, latitude_deg)
    rows = np.stack(columns, axis=1)[order].tolist()
    sightings = [Sighting(entries[index], *row) for index, row in zip(order, rows, strict=True)]
    reasons = {"below the horizon": int(placed.sum()) - len(order), NOT_PLACED: int((~placed).sum()), **left_out}
    return Sky(
        ground.replace(**dict(zip(PLACE_KEYS, places, strict=True))),
        time,
        sightings[0],
        tuple(sightings[1:]),
        {reason: count for reason, count in reasons.items() if count},
    )
