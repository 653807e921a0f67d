"""What the studio computes and draws for one state."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import covertkit as ck
from covertkit.model import link_budget
from covertkit.plotting.theme import INK, MARKERS, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from ..explorer.description import View
from ..explorer.plot import Columns, Plot, xy
from ..pictures.sky_view import AXES, add_sky, sky_layers, sky_offsets
from ..pictures.views import closest_to_limit, margins_db, pattern_layers, pattern_plot, rate_bars, rate_layer
from .state import State

_WARDENS_WITH_HANDLES = 8
_RATE_SPAN = (1e-7, 10)  # From MRT against any test to the best beam of a large array.


class Solved(NamedTuple):
    """A state, its designs and its plots. `held` lists the wardens that have handles, in the order of their layer."""

    state: State
    result: ck.Result
    view: View
    held: Sequence[int]


def _sky_plot(has_handles: bool) -> Plot:
    plot = Plot("The sky as Alice sees it", *AXES, match_aspect=True, height=280)
    add_sky(plot.points("other wardens", "", WARDEN, "triangle", 7, note="Satellite"))
    plot.points("yours", "Your boresight", INK, "square", 7)
    for extent in (plot.figure.x_range, plot.figure.y_range):
        extent.update(range_padding=0.3, renderers=plot.figure.renderers[1:])  # Leave far wardens out of the frame.
    if not has_handles:
        return plot
    return plot.handle("wardens", "Warden", "east", "north").handle("yours", "Boresight", "east", "north")


def studio_plots(has_handles: bool = True) -> list[Plot]:
    """Return the four plots."""
    margins = Plot("Each warden's margin", "Warden", "Below the covert limit (dB)", height=240)
    for scheme, marker, size in zip(ck.SCHEMES, MARKERS, (11, 10, 13, 14), strict=True):
        margins.points(f"margin {scheme}", scheme.upper(), SCHEME_COLOURS[scheme], marker, size, note="Satellite")
    margins.rules("no margin", "Limit", INK, "dashed", "y").figure.xaxis[0].ticker.min_interval = 1
    margins.figure.y_range.range_padding = 0.25
    rates = rate_bars("Covert rate", [scheme.upper() for scheme in ck.SCHEMES], _RATE_SPAN)
    return [rates, _sky_plot(has_handles), pattern_plot(ck.SCHEMES), margins]


def _names(state: State, indices: Sequence[int]) -> list[str]:
    return [f"Warden {index + 1}" + (f", {state.sky.wardens[index].name}" if state.sky else "") for index in indices]


def _sky_layers(state: State, joint: ck.Design, held: Sequence[int]) -> dict[str, Columns]:
    scenario = state.scenario
    directions = link_budget(scenario).directions[1:]
    others = [index for index in range(len(directions)) if index not in held]
    return sky_layers(scenario, joint.boresight, []) | {
        "wardens": {**sky_offsets(scenario, directions[list(held)]), "note": _names(state, held)},
        "other wardens": {**sky_offsets(scenario, directions[others]), "note": _names(state, others)},
        "yours": xy(*state.aim_deg),
    }


def _margin_layers(state: State, designs: Sequence[ck.Design], channel: Array) -> dict[str, Columns]:
    shown = closest_to_limit(state.scenario, designs, channel=channel)
    layers: dict[str, Columns] = {"no margin": {"y": [0]}}
    for design, nudge in zip(designs, (-0.18, -0.06, 0.06, 0.18), strict=True):  # Side by side, so none is hidden.
        layers[f"margin {design.scheme}"] = {
            "x": np.array(shown) + 1 + nudge,
            "y": margins_db(state.scenario, design, channel)[shown],
            "note": _names(state, shown),
        }
    return layers


def solve_state(state: State, held: Sequence[int] | None = None) -> Solved:
    """Solve every scheme, and warn of any doubt about the uploads.

    The wardens nearest to Bob get the handles, unless `held` keeps them on those of an earlier state.
    """
    scenario, (channel, loaded) = state.scenario, state.channel()
    for doubt in (*(loaded.doubts if loaded else ()), *(state.sky.doubts() if state.sky else ())):
        warnings.warn(str(doubt), stacklevel=2)
    designs = [
        ck.solve(scenario, channel, scheme, state.method, seed=state.seed, boresight=state.boresight(scheme))
        for scheme in ck.SCHEMES
    ]
    if held is None:
        held = sorted(link_budget(scenario).off_axis_deg()[1:].argsort()[:_WARDENS_WITH_HANDLES].tolist())
    layers = pattern_layers(scenario, designs, channel) | _sky_layers(state, designs[-1], held)
    layers |= _margin_layers(state, designs, channel)
    layers["rates"] = rate_layer({design.scheme.upper(): design.rate for design in designs})
    origin = ""
    if state.source and loaded:
        origin = f"{state.source.name}: {loaded.description}" + f", draw {state.seed}" * (loaded.channel.ndim == 2)
    return Solved(
        state, ck.Result(scenario, channel, tuple(designs), state.seed, channel_source=origin), View(layers), held
    )
