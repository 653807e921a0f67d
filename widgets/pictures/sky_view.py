"""The sky around Bob as Alice sees it, in degrees east and north of him."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

import covertkit as ck
from covertkit.catalogues.sky import places_in_directions
from covertkit.model import link_budget, tilted_boresight
from covertkit.model.antennas import full_gain_edge_deg
from covertkit.model.geometry import tilt_and_turn_deg
from covertkit.plotting.theme import BOB, INK, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from ..explorer.plot import Columns, Plot, xy

AXES = ("East of Bob (deg)", "North of Bob (deg)")
TURNS_DEG = np.arange(0, 361, 3)


def sky_offsets(scenario: ck.Scenario, directions: Array) -> Columns:
    """Return directions as degrees east and north of Bob."""
    return polar_offsets(*tilt_and_turn_deg(link_budget(scenario).directions[0], directions))


def polar_offsets(tilt_deg: ArrayLike, turn_deg: ArrayLike) -> Columns:
    """Return tilts from Bob, and turns from north through east, as degrees east and north of him."""
    return xy(tilt_deg * np.sin(np.radians(turn_deg)), tilt_deg * np.cos(np.radians(turn_deg)))


def tilt_and_turn_at(east_deg: ArrayLike, north_deg: ArrayLike) -> tuple[Array, Array]:
    """Invert `polar_offsets`."""
    return np.hypot(east_deg, north_deg), np.degrees(np.arctan2(east_deg, north_deg))


def direction_at(scenario: ck.Scenario, east_deg: ArrayLike, north_deg: ArrayLike) -> Array:
    """Invert `sky_offsets`."""
    return tilted_boresight(scenario, *tilt_and_turn_at(east_deg, north_deg))


def place_at(scenario: ck.Scenario, east_deg: ArrayLike, north_deg: ArrayLike) -> tuple[Array, Array]:
    """Return the longitude and latitude of the satellite that Alice would see there."""
    return places_in_directions(scenario, direction_at(scenario, east_deg, north_deg))


def with_warden_at(scenario: ck.Scenario, index: int, east_deg: float, north_deg: float) -> ck.Scenario:
    """Return the scenario with one warden moved to a point of the sky, to a thousandth of a degree."""
    longitudes, latitudes = map(list, scenario.warden_places_deg)
    longitudes[index], latitudes[index] = (
        round(float(one), 3) + 0.0 for one in place_at(scenario, east_deg, north_deg)
    )
    return scenario.replace(warden_longitudes_deg=longitudes, warden_latitudes_deg=latitudes if any(latitudes) else [])


def warden_layer(scenario: ck.Scenario, indices: Sequence[int]) -> Columns:
    """Return where some wardens stand, each with its number as a note."""
    directions = link_budget(scenario).directions[1:][list(indices)]
    return {**sky_offsets(scenario, directions), "note": [f"Warden {index + 1}" for index in indices]}


def add_satellites(plot: Plot) -> Plot:
    """Add the layers "wardens" and "bob"."""
    return plot.points("wardens", "Wardens", WARDEN, "triangle", 14, note="Satellite").points(
        "bob", "Bob", BOB, size=12
    )


def add_sky(plot: Plot, aim_label: str = "JO-BA's boresight") -> Plot:
    """Add the layers that `sky_layers` fills. Over a map the cone is white, and is left for the caption to name."""
    label, colour = ("", "white") if "map" in plot.sources else ("Edge of full gain", INK)
    add_satellites(plot.line("cone", label, colour, "dashed"))
    return plot.points("aim", aim_label, SCHEME_COLOURS["jo-ba"], "diamond", 18)


def sky_plot(title: str, height: int, cell_deg: float = 0) -> Plot:
    """Return a plot of the sky around Bob, over cells coloured by the rate if it has a cell size."""
    plot = Plot(title, *AXES, match_aspect=True, height=height)
    return add_sky(plot.heat("map", "Rate (bit/s/Hz)", cell_deg) if cell_deg else plot)


def sky_layers(scenario: ck.Scenario, boresight: Array, wardens: Sequence[int] | None = None) -> dict[str, Columns]:
    """Return the cone, Bob, the boresight, and the wardens with these indices, or all of them."""
    return {
        "cone": polar_offsets(full_gain_edge_deg(scenario), TURNS_DEG),
        "wardens": warden_layer(scenario, range(len(scenario.warden_longitudes_deg)) if wardens is None else wardens),
        "bob": xy(0, 0),
        "aim": sky_offsets(scenario, boresight),
    }
