"""Chapter 18's orbits: the belt, and one tilted orbit through a day."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from functools import cache
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.catalogues import ElementSet, Sighting
from covertkit.catalogues.orbits import longitude_and_latitude_deg, positions_km
from covertkit.catalogues.synthetic import EPOCH
from covertkit.plotting.theme import BOB, GREY, INK, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import Control, slider
from ..explorer.plot import Columns, Plot, xy
from .real_sky_studies import HOURS, sky_at, source_sentence

HOUR_LABEL = "Hours from the start"


def hour_slider() -> Control:
    """Return the slider that plays a day."""
    return slider("hour", "Time", HOURS, 0, unit="h", play=True)


def day_plot(title: str, y_label: str, **options: Any) -> Plot:
    """Return a plot against the hours of one day."""
    plot = Plot(title, HOUR_LABEL, y_label, x_range=(HOURS[0] - 0.5, HOURS[-1] + 0.5), **options)
    plot.figure.xaxis.ticker = list(HOURS[::6])
    return plot


def _over_the_earth(sightings: Sequence[Sighting], centre_deg: float) -> Columns:
    east = (np.array([one.longitude_deg for one in sightings]) - centre_deg + 180) % 360 - 180
    return xy(
        centre_deg + east, [one.latitude_deg for one in sightings], note=np.array([s.name for s in sightings], str)
    )


def belt(catalogue: ck.Catalogue, scenario: ck.Scenario, bobs: Mapping[str, str]) -> Explorer:
    """Every satellite that Alice sees, hour by hour."""
    bob, centre = next(iter(bobs.values())), scenario.alice_longitude_deg

    def compute(hour: int) -> View:
        sky = sky_at(catalogue, scenario, bob, hour)
        layers = {"wardens": _over_the_earth(sky.wardens, centre), "bob": _over_the_earth([sky.bob], centre)}
        return View(layers, markup.paragraph(sky.summary()))

    ranges: dict[str, Any] = {"x_range": (centre - 85, centre + 85), "y_range": (-16, 16)}
    plot = Plot("The satellites above Alice's horizon", "Longitude (deg east)", "Latitude (deg north)", True, **ranges)
    plot.points("wardens", "Wardens", WARDEN, "triangle", 8, "Name").points("bob", "Bob", BOB, size=13, note="Name")
    caption = (
        f"{source_sentence(catalogue)} Each satellite is drawn at the point on the Earth beneath it. Play the day: some"
        " stay on the equator, and the rest swing north and south, a few of them beyond the plot."
    )
    return Explorer([plot], compute, caption, [hour_slider()])


def ground_track_deg(inclination_deg: float, hours: Array) -> tuple[Array, Array]:
    """Return, by SGP4, how far east and north a circular geosynchronous orbit is from where it crossed the equator."""
    orbit = ElementSet("Example", None, EPOCH, 1.00271, 0.0, inclination_deg, 0.0, 0.0, 0.0)
    positions = np.concatenate([positions_km([orbit], EPOCH + timedelta(hours=float(hour))) for hour in hours])
    longitude, latitude = longitude_and_latitude_deg(positions)
    return (longitude - longitude[0] + 180) % 360 - 180, latitude


def figure_of_eight() -> Explorer:
    """The daily path of a satellite in a tilted orbit."""
    hours = np.linspace(HOURS[0], HOURS[-1], 97)

    @cache
    def path(inclination: float) -> tuple[Array, Array]:
        return ground_track_deg(inclination, hours)

    def compute(hour: int, inclination: float) -> View:
        east, north = path(inclination)
        now = np.searchsorted(hours, hour)
        layers = {
            "track": xy(east, north),
            "satellite": xy(east[now], north[now]),
            "latitude": xy(hours, north),
            "east": xy(hours, east),
            "now": {"x": [hour]},
        }
        text = (
            f"It swings {north.max():.1f}° to the north and south, and {np.ptp(east) / 2:.2f}° to the east and west. At"
            f" hour {hour} its latitude is {north[now]:z.1f}°.".replace("-", "−")
        )
        return View(layers, markup.paragraph(text))

    track = Plot("Its path over the Earth", "East (deg)", "North (deg)", x_range=(-2, 2), y_range=(-17, 17))
    track.line("track", "", GREY).points("satellite", "", WARDEN, "triangle", 16)
    swing = day_plot("The same against time", "Offset (deg)", y_range=(-17, 17))
    swing.line("latitude", "North", WARDEN).line("east", "East", INK, "dashed")
    swing.rules("now", "", INK).handle("now", "Time", x="hour")
    caption = "The east-west axis of the path is stretched: drawn to scale, the eight would be a thin upright line."
    controls = [hour_slider(), slider("inclination", "Inclination", range(3, 16), 12, unit="°")]
    return Explorer([track, swing], compute, caption, controls)
