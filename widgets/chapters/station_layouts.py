"""Chapter 19's arrays: dishes spread on a grid or as a sunflower, among four wardens and in a crowded sky."""

from functools import cache
from typing import NamedTuple

import numpy as np

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.designs.pattern import array_gain
from covertkit.model import element_positions, line_of_sight_channel, link_budget
from covertkit.model.channel import mix_rician
from covertkit.model.geometry import implied_latitude_deg, sight_line_km, unit
from covertkit.plotting.theme import BOB, FIT, GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import Array, to_db

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import menu, slider
from ..explorer.plot import Plot, raster, xy
from ..pictures.sky_view import AXES, place_at, sky_offsets
from ..pictures.views import label_decades
from ..store import same_for_all
from .real_sky_studies import nearest_neighbours_deg, sky_at, source_sentence
from .real_sky_survey import plotted_separations, survey_plot

EAST_LABEL = AXES[0]
ALL_ERRORS = {"calibration_error": 0.1, "shared_scattering": 0.3, "warden_position_error_deg": 0.02}
ARRAYS = {
    "Grid, half a wavelength": ("grid", 0.5),
    "Grid, 16 wavelengths": ("grid", 16),
    "Sunflower, 16 wavelengths": ("sunflower", 16),
    "Sunflower, 60 wavelengths": ("sunflower", 60),
}
_SPACINGS = (0.5, *range(1, 61))


def along_the_belt(scenario: ck.Scenario, count: int) -> tuple[Array, Array]:
    """Return longitudes up to 3° from Bob's, and how many degrees east of him Alice sees them."""
    longitudes = scenario.bob_longitude_deg + np.linspace(-3, 3, count)
    looks = unit(sight_line_km(scenario, longitudes, implied_latitude_deg(scenario, longitudes)))
    return longitudes, sky_offsets(scenario, looks)["x"]


def wardens_east_deg(scenario: ck.Scenario) -> Array:
    """Return how many degrees east of Bob Alice sees each warden."""
    return sky_offsets(scenario, link_budget(scenario).directions[1:])["x"]


def _aimed_gain(scenario: ck.Scenario, longitudes_deg: Array, latitudes_deg: Array | None = None) -> Array:
    """Return the array gain of a beam aimed straight at Bob, as a share of his."""
    beam = unit(line_of_sight_channel(scenario).conj())
    return array_gain(scenario, beam, longitudes_deg, latitudes_deg) / scenario.alice_elements


def spread(scenario: ck.Scenario, seed: int) -> Explorer:
    """A grid's lobes, and the rate with and without Bob's scattering, against the spacing."""
    grid = scenario.without_station_errors().replace(alice_layout="grid", warden_test="power")

    @cache
    def rates(spacing: float) -> Array:
        spaced = grid.replace(element_spacing_wavelengths=spacing)
        direct_part = mix_rician(spaced, line_of_sight_channel(spaced), np.zeros(1))
        return ck.solve(spaced, np.array([ck.draw_channel(spaced, seed), direct_part])).rate

    def compute(spacing: float) -> View:
        spaced = grid.replace(element_spacing_wavelengths=spacing)
        longitudes, east = along_the_belt(spaced, 601)
        at_wardens = 100 * _aimed_gain(spaced, *map(np.array, spaced.warden_places_deg))
        full, direct = np.transpose([rates(one) for one in _SPACINGS])
        layers = {
            "lobes": xy(east, 100 * _aimed_gain(spaced, longitudes)),
            "wardens": xy(wardens_east_deg(spaced), at_wardens),
            "bob": xy(0, 100),
            "full": xy(_SPACINGS, full),
            "direct": xy(_SPACINGS, direct),
            "chosen": xy(spacing, rates(spacing)[0]),
        }
        text = (
            f"An aimed beam gives a warden up to {at_wardens.max(initial=0):.0f}% of Bob's array gain. The optimal beam"
            f" carries {rates(spacing)[0]:.2f} bit/s/Hz, or {rates(spacing)[1]:.2f} without Bob's scattering."
        )
        return View(layers, markup.paragraph(text))

    lobes = Plot("A beam aimed at Bob", EAST_LABEL, "Array gain (% of Bob's)", x_range=(-3.4, 3.4), y_range=(-4, 108))
    lobes.line("lobes", "", INK).points("wardens", "Wardens", WARDEN, "triangle", 14).points("bob", "Bob", BOB, size=13)
    rate = Plot("The optimal beam's rate", "Spacing (wavelengths)", RATE_LABEL, legend=True, x_range=(-2, 62))
    rate.line("full", "With Bob's scattering", SCHEME_COLOURS["ob"]).line("direct", "Without", FIT, "dotted")
    rate.points("chosen", "", INK).handle("chosen", "Spacing", x="spacing").figure.y_range.start = 0
    control = slider("spacing", "Spacing", _SPACINGS, 0.5, unit="wavelengths")
    presets = {"fit": {"spacing": 11}, "outer": {"spacing": 24}, "inner": {"spacing": 49}}
    caption = "A grid with no errors. The wardens keep their scattering in both curves of the rate."
    return Explorer([lobes, rate], compute, caption, [control], presets=presets)


def sunflower(scenario: ck.Scenario, seed: int) -> Explorer:
    """The dishes on the ground, and where on the sky their aimed beam goes."""
    perfect = scenario.without_station_errors().replace(warden_test="power")
    east, north = np.linspace(-3, 3, 151), np.linspace(-2, 2, 101)
    spacings = (11, 16, 20, 24, 30, 35, 40, 45, 49)

    def compute(layout: str, spacing: float) -> View:
        built = perfect.replace(alice_layout=layout, element_spacing_wavelengths=spacing)
        dishes = element_positions(built) - element_positions(built).mean(axis=0)
        longitudes, latitudes = place_at(built, *(axis.ravel() for axis in np.meshgrid(east, north)))
        gains_db = to_db(np.maximum(_aimed_gain(built, longitudes, latitudes), 0.01)).round(1)
        layers = {
            "dishes": xy(*dishes.T),
            "map": raster(east, north, gains_db.reshape(len(north), -1)),
            "wardens": sky_offsets(built, link_budget(built).directions[1:]),
        }
        width_m = np.ptp(dishes, axis=0).max() * 0.299792458 / built.carrier_ghz
        rate = ck.solve(built, ck.draw_channel(built, seed)).rate
        text = f"The {layout} is {width_m:.1f} m across, and its optimal beam carries {rate:.2f} bit/s/Hz."
        return View(layers, markup.paragraph(text))

    widest = element_positions(perfect.replace(alice_layout="sunflower", element_spacing_wavelengths=spacings[-1]))
    reach = 1.1 * max(abs(widest).max(), 1)
    ground = Plot("The dishes", "", "", bare=True, x_range=(-reach, reach), y_range=(-reach, reach), height=240)
    sky = Plot("A beam aimed at Bob", *AXES, x_range=(-3, 3), y_range=(-2, 2), height=240)
    sky.image("map", "Array gain (dB)", (-20, 0)).points("wardens", "Wardens", WARDEN, "triangle", 9)
    controls = [
        menu("layout", "Layout", {"Grid": "grid", "Sunflower": "sunflower"}),
        slider("spacing", "Spacing", spacings, 49, unit="wavelengths"),
    ]
    caption = "Bob is the bright spot in the middle. The spacing is that of the closest two dishes."
    presets = {"sunflower": {"layout": "sunflower"}}
    return Explorer([ground.points("dishes", "", INK, size=6), sky], compute, caption, controls, presets=presets)


class Crowd(NamedTuple):
    """The optimal beam for each of chapter 18's Bobs. The unaware leak is the loudest warden's mean, in budgets."""

    nearest_deg: Array
    perfect_rate: Array
    aware_rate: Array
    unaware_leak: Array


@same_for_all
def crowd(catalogue: ck.Catalogue, scenario: ck.Scenario, array: str, seed: int) -> Crowd:
    """Design for every surveyed Bob with one of the `ARRAYS`, with no errors and with `ALL_ERRORS`."""
    layout, spacing = ARRAYS[array]
    built = scenario.replace(
        alice_layout=layout, element_spacing_wavelengths=spacing, warden_test="power", **ALL_ERRORS
    )
    rows = []
    for bob, nearest in nearest_neighbours_deg(catalogue, scenario).items():
        world = sky_at(catalogue, built, bob).scenario
        perfect, channel = world.without_station_errors(), ck.draw_channel(world, seed)
        leak = advantage_bounds(world, ck.solve(perfect, channel), channel=channel).max() / world.epsilon_warden
        rates = ck.solve(perfect, ck.draw_channel(perfect, seed)).rate, ck.solve(world, channel).rate
        rows.append((nearest[0], *rates, leak))
    return Crowd(*np.array(rows).T)


def crowded_sky(catalogue: ck.Catalogue, scenario: ck.Scenario, seed: int) -> Explorer:
    """What four stations get among hundreds of wardens."""

    def compute(array: str) -> View:
        found = {name: crowd(catalogue, scenario, name, seed) for name in ARRAYS}[array]  # All are stored at once.
        nearest = plotted_separations(found.nearest_deg)
        text = (
            f"The median rate is {np.median(found.aware_rate):.2f} bit/s/Hz, or {np.median(found.perfect_rate):.2f}"
            f" with no errors. Unaware designs would leak {found.unaware_leak.min():.0f} to"
            f" {found.unaware_leak.max():.0f} budgets."
        )
        layers = {"perfect": xy(nearest, found.perfect_rate), "aware": xy(nearest, found.aware_rate)}
        return View(layers, markup.paragraph(text))

    plot = survey_plot("The optimal beam's rate, for each Bob", RATE_LABEL, y_axis_type="log", y_range=(0.02, 10))
    plot.points("perfect", "With no errors", GREY, size=7)
    plot.points("aware", "With all three errors, aware", SCHEME_COLOURS["ob"], "diamond", 13)
    label_decades(plot.figure.yaxis[0], range(-1, 2))
    names = list(ARRAYS)
    presets = {"dishes": {"array": names[1]}, "spiral": {"array": names[2]}, "field": {"array": names[3]}}
    control = menu("array", "Alice's array", {name: name for name in names})
    caption = f"{source_sentence(catalogue)} Every other satellite in view is a warden."
    return Explorer([plot], compute, caption, [control], presets=presets)
