"""Chapter 18: the belt, a tilted orbit, a day around Bob, and a survey of many Bobs."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

import numpy as np
from bokeh.models import BasicTickFormatter

import covertkit as ck
from covertkit.auditing import uses_allowance
from covertkit.catalogues import ElementSet, Sighting, synthetic_belt
from covertkit.catalogues.orbits import longitude_and_latitude_deg, positions_km
from covertkit.catalogues.synthetic import EPOCH
from covertkit.catalogues.times import time_text
from covertkit.model import angle_deg, link_budget, tilted_boresight
from covertkit.model.antennas import full_gain_edge_deg
from covertkit.plotting.theme import BOB, GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import Control, menu, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.sky_view import AXES, sky_offsets
from ..store import same_for_all
from .real_sky_studies import HOURS, Hour, best_advantage, day, sky_at, survey

_HOUR_LABEL = "Hours from the start"
_NEAREST_LABEL = "Bob's nearest neighbour (deg, log scale)"
_ADVANTAGE_LABEL = "Advantage, 1 − DEP"
_WINDOW_DEG = 4.0
_LISTED = 5
_DROPS_DEG = (2.5, 2, 0, 2, 0, 2, 5, 2)  # These keep the labels of the figure of eight off its line.
_SIDEREAL_DAY_HOURS = 23.9345


def open_catalogue(path: str, seed: int) -> ck.Catalogue:
    """Return the reader's catalogue, or the synthetic belt if no file is named."""
    return ck.load_catalogue(path) if path else synthetic_belt(seed)


def _source(catalogue: ck.Catalogue) -> str:
    is_synthetic = catalogue.entries[0].name.startswith("SYNTHETIC")
    return "The belt is synthetic." if is_synthetic else "The satellites are from your catalogue."


def _hour_slider() -> Control:
    return slider("hour", _HOUR_LABEL, HOURS, 0)


def _bob_menu(bobs: Mapping[str, str]) -> Control:
    return menu("kind", "Which Bob", {kind: kind for kind in bobs})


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

    ranges = {"x_range": (centre - 85, centre + 85), "y_range": (-16, 16)}
    plot = Plot("The satellites above Alice's horizon", "Longitude (deg east)", "Latitude (deg north)", True, **ranges)
    plot.points("wardens", "Wardens", WARDEN, "triangle", 8, "Name").points("bob", "Bob", BOB, size=13, note="Name")
    caption = (
        f"{_source(catalogue)} Each satellite is drawn at the point on the Earth beneath it. Move the slider: more than"
        " half of them stay on the equator, and the rest swing north and south. A few swing beyond the plot, which"
        " is centred on Alice's longitude."
    )
    return Explorer([plot], compute, caption, [_hour_slider()], stacked=True)


def ground_track_deg(inclination_deg: float, hours: Array) -> tuple[Array, Array]:
    """Return, by SGP4, how far east and north a circular geosynchronous orbit is from where it crossed the equator."""
    orbit = ElementSet("Example", None, EPOCH, 1.00271, 0.0, inclination_deg, 0.0, 0.0, 0.0)
    positions = np.concatenate([positions_km([orbit], EPOCH + timedelta(hours=float(hour))) for hour in hours])
    longitude, latitude = longitude_and_latitude_deg(positions)
    return (longitude - longitude[0] + 180) % 360 - 180, latitude


def figure_of_eight() -> Explorer:
    """The daily path of a satellite in a tilted orbit."""
    hours = np.linspace(0, _SIDEREAL_DAY_HOURS, 97)
    marks = slice(0, 96, 12)

    def compute(inclination: float) -> View:
        east, north = ground_track_deg(inclination, hours)
        names = ["0 and 12 h", "3 h", "6 h", "9 h", "", "15 h", "18 h", "21 h"]
        layers = {
            "track": xy(east, north),
            "marks": xy(east[marks], north[marks]),
            "hours": xy(east[marks] + [0.15, -0.6, 0, 0.05, 0, -0.7, 0, 0.05], north[marks] - _DROPS_DEG, text=names),
            "latitude": xy(hours, north),
            "east": xy(hours, east),
        }
        text = f"It swings {north.max():.1f}° to the north and south, and {np.ptp(east) / 2:.2f}° to the east and west."
        return View(layers, markup.paragraph(text))

    track = Plot("Its path over the Earth", "East (deg)", "North (deg)", x_range=(-2, 2), y_range=(-21, 21))
    track.line("track", "One day's path", WARDEN).points("marks", "Every three hours", INK, size=7).labels("hours")
    swing = Plot("The same against time", "Hours", "Offset (deg)", x_range=(0, 24), y_range=(-21, 21))
    swing.line("latitude", "North", WARDEN).line("east", "East", INK, "dashed")
    swing.figure.xaxis.ticker = list(HOURS[::6])
    caption = "The east-west axis of the path is stretched: drawn to scale, the eight would be a thin upright line."
    return Explorer(
        [track, swing], compute, caption, [slider("inclination", "Inclination (deg)", range(3, 16), 12, [3, 6, 9, 15])]
    )


@same_for_all
def _paths(catalogue: ck.Catalogue, scenario: ck.Scenario, bob: str) -> Columns:
    """Return the day's paths of all wardens that come into the window, as one line with gaps."""
    paths: dict[str, list[tuple[float, float]]] = {}
    for hour in np.arange(0, HOURS[-1] + 0.1, 0.5):
        sky = sky_at(catalogue, scenario, bob, hour)
        offsets = zip(*sky_offsets(sky.scenario, link_budget(sky.scenario).directions[1:]).values(), strict=True)
        for warden, offset in zip(sky.wardens, offsets, strict=True):
            paths.setdefault(warden.elements.label, []).append(offset)
    near = [path for path in paths.values() if np.abs(path).max(axis=1).min() < 2 * _WINDOW_DEG]
    return xy(*np.reshape([point for path in near for point in (*path, (np.nan, np.nan))], (-1, 2)).T)


def _map_plot() -> Plot:
    plot = Plot("The sky around Bob", *AXES, match_aspect=True, height=320)
    plot.line("window", "", "rgba(0, 0, 0, 0)").line("paths", "Paths over the day", "#d3d9df")
    for extent in (plot.figure.x_range, plot.figure.y_range):
        extent.update(range_padding=0, renderers=plot.figure.renderers[:1])  # Frame the window, not far wardens.
    plot.line("cone", "Boresights with full gain at Bob", INK, "dashed").points("bob", "Bob", BOB, size=15)
    plot.points("binding", "Wardens at the limit", WARDEN, "triangle", 15, "Name")
    plot.points("others", "Other wardens", GREY, "triangle", 9, "Name")
    return plot.points("aim", "JO-BA's boresight", SCHEME_COLOURS["jo-ba"], "diamond", 18)


def _map_layers(now: Hour) -> dict[str, Columns]:
    scenario = now.sky.scenario
    east, north = sky_offsets(scenario, link_budget(scenario).directions[1:]).values()
    names = np.array([one.name for one in now.sky.wardens], str)
    binds = uses_allowance(scenario, now.fresh.warden_advantage_bound)
    others = ~binds & (np.hypot(east, north) < 4 * _WINDOW_DEG)
    cone = tilted_boresight(scenario, full_gain_edge_deg(scenario), np.arange(0, 361, 6))
    return {
        "window": xy([-_WINDOW_DEG, _WINDOW_DEG], [-_WINDOW_DEG, _WINDOW_DEG]),
        "cone": sky_offsets(scenario, cone),
        "bob": xy(0, 0),
        "binding": xy(east[binds], north[binds], note=names[binds]),
        "others": xy(east[others], north[others], note=names[others]),
        "aim": sky_offsets(scenario, now.joint.boresight),
    }


def _who_binds(now: Hour) -> str:
    sky, verdict = now.sky, now.fresh
    binds = uses_allowance(sky.scenario, verdict.warden_advantage_bound)
    tilt = angle_deg(link_budget(sky.scenario).directions[0], now.joint.boresight)
    text = (
        f"Bob is {sky.bob.name}, at {time_text(sky.time)}. OB gives {now.on_bob.rate:.3f} bit/s/Hz. JO-BA tilts by"
        f" {tilt:.2f}° and gives {now.joint.rate:.3f}. Wardens at the limit: {binds.sum()} of {len(binds):,}."
    )
    rows = [
        (
            f"{index + 1}: {sky.wardens[index].name}",
            f"{sky.wardens[index].separation_deg:.2f}°",
            f"{sky.wardens[index].elements.inclination_deg:.2f}°",
            f"{verdict.warden_advantage_bound[index] / (sky.scenario.epsilon_warden or 1):.1%}",
            f"{1 - verdict.warden_dep[index]:.4f}",
        )
        for index in np.argsort(-verdict.warden_advantage_bound.round(6), kind="stable")[:_LISTED]
    ]
    return markup.paragraph(text) + markup.table(
        ("Warden", "From Bob", "Inclination", "Budget used", "Advantage"), rows
    )


def _day_plot(title: str, y_label: str, **options: object) -> Plot:
    plot = Plot(title, _HOUR_LABEL, y_label, False, x_range=(HOURS[0], HOURS[-1]), **options)
    plot.figure.xaxis.ticker = list(HOURS[::6])
    return plot


def _days(catalogue: ck.Catalogue, scenario: ck.Scenario, bobs: Mapping[str, str], seed: int) -> dict[str, list[Hour]]:
    """Follow every Bob at once, so that all are ready when the reader turns to another."""
    return {kind: day(catalogue, scenario, bob, seed) for kind, bob in bobs.items()}


def sky_map(catalogue: ck.Catalogue, scenario: ck.Scenario, bobs: Mapping[str, str], seed: int) -> Explorer:
    """Bob's neighbours hour by hour, and the rate that they leave."""

    def compute(kind: str, hour: int) -> View:
        hours = _days(catalogue, scenario, bobs, seed)[kind]
        layers = _map_layers(hours[hour]) | {
            "paths": {name: _paths(catalogue, scenario, bob) for name, bob in bobs.items()}[kind],
            "jo-ba": xy(HOURS, [one.joint.rate for one in hours]),
            "ob": xy(HOURS, [one.on_bob.rate for one in hours]),
            "now": {"x": [hour]},
        }
        return View(layers, _who_binds(hours[hour]))

    rates = _day_plot("The rate over a day", RATE_LABEL, height=320)
    rates.line("jo-ba", "JO-BA", SCHEME_COLOURS["jo-ba"]).line("ob", "OB", SCHEME_COLOURS["ob"], "dashed")
    rates.rules("now", "The map's hour", INK).handle("now", _HOUR_LABEL, x="hour").figure.y_range.start = 0
    caption = (
        f"{_source(catalogue)} Alice designs afresh every hour. One draw of Bob's channel serves all day, so every"
        " change comes from the satellites' motion. Bob keeps the antennas' full gain while the boresight stays on or"
        " inside the dashed circle. The table lists the wardens that receive the most, which may lie outside the map."
    )
    return Explorer([_map_plot(), rates], compute, caption, [_bob_menu(bobs), _hour_slider()], stacked=True)


def held_design(catalogue: ck.Catalogue, scenario: ck.Scenario, bobs: Mapping[str, str], seed: int) -> Explorer:
    """What the wardens achieve against a design that is not renewed."""

    def compute(kind: str) -> View:
        hours = _days(catalogue, scenario, bobs, seed)[kind]
        held = np.array([best_advantage(one.held) for one in hours])
        layers = {
            "held": xy(HOURS, held),
            "fresh": xy(HOURS, [best_advantage(one.fresh) for one in hours]),
            "limit": {"y": [scenario.epsilon_warden]},
        }
        worst = hours[held.argmax()]
        culprit = worst.sky.wardens[worst.held.warden_dep.argmin()]
        text = (
            f"The held design fails its audit at {sum(not one.held for one in hours)} of the next {HOURS[-1]} hours."
            f" The best warden's advantage peaks at {held.max():.3f}, at hour {held.argmax()}. That warden is"
            f" {culprit.name}, which is inclined by {culprit.elements.inclination_deg:.1f}° and is then"
            f" {culprit.separation_deg:.1f}° from Bob."
        )
        return View(layers, markup.paragraph(text))

    levels = (max(scenario.epsilon_warden, 1e-6) / 2, 1.3)
    advantage = _day_plot("The best warden's advantage", _ADVANTAGE_LABEL, y_axis_type="log", y_range=levels)
    advantage.figure.yaxis.formatter = BasicTickFormatter(use_scientific=False)
    advantage.line("held", "Held from hour 0", WARDEN).line("fresh", "Renewed every hour", SCHEME_COLOURS["jo-ba"])
    advantage.rules("limit", "Allowed", INK, "dashed", "y")
    caption = (
        f"{_source(catalogue)} Both designs are JO-BA. An advantage of 0 is guessing, and 1 is certain detection. The"
        " vertical axis is logarithmic."
    )
    return Explorer([advantage], compute, caption, [_bob_menu(bobs)])


def _survey_plot(title: str, y_label: str, **options: object) -> Plot:
    plot = Plot(title, _NEAREST_LABEL, y_label, False, x_axis_type="log", **options)
    plot.figure.xaxis.update(ticker=[0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10], formatter=BasicTickFormatter())
    return plot


def _plotted_separations(nearest_deg: Array) -> Array:
    return np.maximum(nearest_deg, 0.001)  # A docked pair would fall off a logarithmic axis.


def ignoring_inclination(catalogue: ck.Catalogue, scenario: ck.Scenario, seed: int) -> Explorer:
    """Designs made for a flattened belt, audited in the true one."""

    def compute() -> View:
        found = survey(catalogue, scenario, seed)
        nearest = _plotted_separations(found.nearest_deg)
        layers = {
            "flat": xy(nearest, found.flat_advantage),
            "true": xy(nearest, found.advantage),
            "limit": {"y": [scenario.epsilon_warden]},
        }
        text = (
            f"Ignoring inclination breaks the promise for {np.sum(found.flat_advantage > scenario.epsilon_warden)} of"
            f" {len(nearest)} Bobs. The largest advantage is {found.flat_advantage.max():.3f}."
        )
        return View(layers, markup.paragraph(text))

    plot = _survey_plot("The best warden's advantage, for each Bob", _ADVANTAGE_LABEL)
    plot.points("flat", "Designed as if all were on the equator", WARDEN, "triangle", 12)
    plot.points("true", "Designed for the true places", SCHEME_COLOURS["jo-ba"], size=8).figure.y_range.start = 0
    caption = f"{_source(catalogue)} Both designs are JO-BA, and both are audited against the wardens' true places."
    return Explorer([plot.rules("limit", "Allowed", INK, "dashed", "y")], compute, caption)


def surviving_gain(catalogue: ck.Catalogue, scenario: ck.Scenario, seed: int) -> Explorer:
    """The two optimal schemes against the room around Bob, beside Table I."""

    def compute() -> View:
        found, channel = survey(catalogue, scenario, seed), ck.draw_channel(scenario, seed)
        on_bob, joint = (ck.solve(scenario, channel, scheme).rate for scheme in ("ob", "jo-ba"))
        nearest = _plotted_separations(found.nearest_deg)
        layers = {
            "jo-ba": xy(nearest, found.joint_rate),
            "ob": xy(nearest, found.ob_rate),
            "gain": xy(nearest, 100 * found.gain),
            "paper": {"y": [100 * (joint / on_bob - 1) if on_bob else np.nan]},
        }
        text = (
            f"The median rate is {np.median(found.ob_rate):.2f} bit/s/Hz with OB and {np.median(found.joint_rate):.2f}"
            f" with JO-BA. Among the paper's four wardens they give {on_bob:.2f} and {joint:.2f}."
        )
        return View(layers, markup.paragraph(text))

    rates = _survey_plot("The rate, for each Bob", RATE_LABEL)
    rates.points("jo-ba", "JO-BA", SCHEME_COLOURS["jo-ba"], "diamond", 13).points(
        "ob", "OB", SCHEME_COLOURS["ob"], size=8
    )
    gains = _survey_plot("What turning adds", "JO-BA's gain over OB (%)")
    gains.points("gain", "Each Bob", INK, size=9).rules("paper", "Among the paper's wardens", GREY, "dashed", "y")
    rates.figure.y_range.start = gains.figure.y_range.start = 0
    return Explorer([rates, gains], compute, f"{_source(catalogue)} Each point is one Bob, at the starting time.")
