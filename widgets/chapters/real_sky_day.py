"""Chapter 18's day around one Bob: his neighbours, his rate, and a design that is held too long."""

from collections.abc import Mapping

import numpy as np
from bokeh.models import BasicTickFormatter

import covertkit as ck
from covertkit.auditing import uses_allowance
from covertkit.catalogues import Sky
from covertkit.catalogues.times import time_text
from covertkit.model import angle_deg, link_budget, tilted_boresight
from covertkit.model.antennas import full_gain_edge_deg
from covertkit.plotting.theme import BOB, GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import Control, menu
from ..explorer.plot import Columns, Plot, xy
from ..pictures.sky_view import AXES, sky_offsets
from .real_sky_orbits import day_plot, hour_slider
from .real_sky_studies import HOURS, Hour, best_advantage, day, sky_at, source_sentence

_WINDOW_DEG = 4.0
_LISTED = 3
_UNSEEN = "rgba(0, 0, 0, 0)"


def _bob_menu(bobs: Mapping[str, str]) -> Control:
    return menu("kind", "Which Bob", {kind: kind for kind in bobs})


def _usual_kinds(bobs: Mapping[str, str]) -> list[dict[str, object]]:
    """Return the settings that choose the typical Bob and the one with a visitor, where they are on offer."""
    return [{"kind": kind} if kind in bobs else {} for kind in ("Typical", "With a visitor")]


def _places(sky: Sky) -> dict[str, tuple[float, float]]:
    offsets = sky_offsets(sky.scenario, link_budget(sky.scenario).directions[1:])
    return {one.elements.label: (x, y) for one, x, y in zip(sky.wardens, offsets["x"], offsets["y"], strict=True)}


def _tails(before: Sky, now: Sky) -> Columns:
    """Return a stroke from each near warden's earlier place to its present one, as one line with gaps."""
    earlier = _places(before)
    near = {name: place for name, place in _places(now).items() if np.hypot(*place) < 3 * _WINDOW_DEG}
    strokes = [(earlier.get(name, place), place, (np.nan, np.nan)) for name, place in near.items()]
    return xy(*np.reshape(strokes, (-1, 2)).T)


def _map_plot() -> Plot:
    plot = Plot("The sky around Bob", *AXES, legend=True, match_aspect=True, height=270)
    plot.line("window", "", _UNSEEN).line("paths", "The last half hour", "#c3cad2")
    for extent in (plot.figure.x_range, plot.figure.y_range):
        extent.update(range_padding=0, renderers=plot.figure.renderers[:1])  # Frame the window, not far wardens.
    plot.line("cone", "Full gain at Bob", INK, "dashed").points("bob", "Bob", BOB, size=15)
    plot.points("binding", "At the limit", WARDEN, "triangle", 15, "Name")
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
        )
        for index in np.argsort(-verdict.warden_advantage_bound.round(6), kind="stable")[:_LISTED]
    ]
    return markup.paragraph(text) + markup.table(("Warden", "From Bob", "Inclination", "Budget used"), rows)


def _days(catalogue: ck.Catalogue, scenario: ck.Scenario, bobs: Mapping[str, str], seed: int) -> dict[str, list[Hour]]:
    """Follow every Bob at once, so that all are ready when the reader turns to another."""
    return {kind: day(catalogue, scenario, bob, seed) for kind, bob in bobs.items()}


def sky_map(catalogue: ck.Catalogue, scenario: ck.Scenario, bobs: Mapping[str, str], seed: int) -> Explorer:
    """Bob's neighbours hour by hour, and the rate that they leave."""

    def compute(kind: str, hour: int) -> View:
        days = _days(catalogue, scenario, bobs, seed)
        hours, fastest = days[kind], max(one.joint.rate for each in days.values() for one in each)
        layers = _map_layers(hours[hour]) | {
            "paths": _tails(sky_at(catalogue, scenario, bobs[kind], hour - 0.5), hours[hour].sky),
            "frame": xy(0, [0, fastest]),  # Unseen, it gives every Bob the same axis.
            "jo-ba": xy(HOURS, [one.joint.rate for one in hours]),
            "ob": xy(HOURS, [one.on_bob.rate for one in hours]),
            "now": {"x": [hour]},
        }
        return View(layers, _who_binds(hours[hour]))

    rates = day_plot("The rate over a day", RATE_LABEL, height=270).line("frame", "", _UNSEEN)
    rates.line("jo-ba", "JO-BA", SCHEME_COLOURS["jo-ba"]).line("ob", "OB", SCHEME_COLOURS["ob"], "dashed")
    rates.rules("now", "", INK).handle("now", "Time", x="hour").figure.y_range.start = 0
    caption = (
        f"{source_sentence(catalogue)} Alice designs afresh every hour. One draw of Bob's channel serves all day, so"
        " every change comes from the satellites' motion. Bob keeps the antennas' full gain while the boresight stays"
        " within the dashed circle. The table lists the wardens that receive the most, which may lie outside the map."
    )
    typical, visited = _usual_kinds(bobs)
    presets = {"typical": typical, "approach": visited, "visit": visited | {"hour": 1}}
    return Explorer([_map_plot(), rates], compute, caption, [hour_slider(), _bob_menu(bobs)], presets=presets)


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
    advantage = day_plot("The best warden's advantage", "Advantage, 1 − DEP", y_axis_type="log", y_range=levels)
    advantage.figure.yaxis.formatter = BasicTickFormatter(use_scientific=False)
    advantage.line("held", "Held", WARDEN).line("fresh", "Renewed hourly", SCHEME_COLOURS["jo-ba"])
    advantage.rules("limit", "Allowed", INK, "dashed", "y")
    caption = (
        f"{source_sentence(catalogue)} Both designs are JO-BA. An advantage of 0 is guessing, and 1 is certain"
        " detection."
    )
    return Explorer([advantage], compute, caption, [_bob_menu(bobs)], presets={"held": _usual_kinds(bobs)[1]})
