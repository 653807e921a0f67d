"""The primer on convexity: a valley beside a range of hills, and two limits blended into one."""

from typing import Any

import numpy as np

from covertkit.plotting.theme import BOB, GREY, INK, LEMMA, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import slider
from ..explorer.plot import Columns, Plot, xy

_DIAGONALS = np.array([[1.0, 4.0], [4.0, 1.0]])  # Of the two limits' matrices.
_TURNS = np.linspace(0, 2 * np.pi, 241)
_CIRCLE = np.stack([np.cos(_TURNS), np.sin(_TURNS)])
_SHARES = np.linspace(0, 1, 201)


def valleys() -> Explorer:
    """A convex function and one that is not, each with a chord."""
    x, ends = np.linspace(-2, 2, 201), [45, 180]
    plots = []
    layers: dict[str, Columns] = {}
    for title, y in (("Convex: one valley", x**2), ("Not convex: a false bottom", (x**2 - 1.7) ** 2 + 0.5 * x + 1)):
        plot = Plot(title, "x", "f(x)", height=190).line(title, "", INK)
        plots.append(plot.line(f"{title} chord", "Chord", LEMMA, "dashed", "circle"))
        layers |= {title: xy(x, y), f"{title} chord": xy(x[ends], y[ends])}
    caption = (
        "A convex function never rises above a chord. The other function does, and has a dip that is not its lowest."
    )
    return picture(plots, layers, caption)


def _blend(share: Array | float) -> Array:
    return np.multiply.outer(share, _DIAGONALS[0]) + np.multiply.outer(1 - share, _DIAGONALS[1])


def _bound(goal: Array, share: Array | float) -> Array:
    return np.sum(goal**2 / _blend(share), axis=-1)


def blended_limits() -> Explorer:
    """Two ellipses, the blend that holds their overlap, and the bound that it proves."""
    turns = np.linspace(0, np.pi / 2, 2001)
    rays = np.stack([np.cos(turns), np.sin(turns)])
    edge = rays / np.sqrt((_DIAGONALS @ rays**2).max(axis=0))
    across = np.linspace(-0.5, 0.5, 201)
    height = np.sqrt(((1 - np.outer(_DIAGONALS[:, 0], across**2)) / _DIAGONALS[:, 1:]).min(axis=0))

    def compute(share: float, direction_deg: float) -> View:
        goal = np.sqrt(2) * np.array([np.cos(np.radians(direction_deg)), np.sin(np.radians(direction_deg))])
        best = edge[:, np.argmax(goal @ edge)]
        value, bound = (goal @ best) ** 2, _bound(goal, share)
        touch = goal / _blend(share) / np.sqrt(bound)
        layers = {
            "allowed": {"x": across, "low": -height, "high": height},
            "first": xy(*_CIRCLE / np.sqrt(_DIAGONALS[0])[:, None]),
            "second": xy(*_CIRCLE / np.sqrt(_DIAGONALS[1])[:, None]),
            "blend": xy(*_CIRCLE / np.sqrt(_blend(share))[:, None]),
            "goal": xy(*np.outer(goal, [0, 0.75])),
            "fence": xy(*touch[:, None] + np.outer([-goal[1], goal[0]], [-0.45, 0.45])),
            "best": xy(*best),
            "bounds": xy(_SHARES, _bound(goal, _SHARES)),
            "chosen": xy(share, bound),
            "value": {"y": [value]},
        }
        text = f"This share proves that no feasible point beats {bound:.3f}. The best one reaches {value:.3f}."
        return View(layers, markup.paragraph(text))

    plane = Plot("Two limits and their blend", "", "", bare=True, x_range=(-1.2, 1.3), y_range=(-1.1, 1.3), height=320)
    plane.band("allowed", "", GREY).line("first", "Limit 1", WARDEN).line("second", "Limit 2", WARDEN, "dotted")
    plane.line("blend", "Blend", LEMMA).line("fence", "Bound", LEMMA, "dashed")
    plane.line("goal", "h", BOB).points("best", "", SCHEME_COLOURS["ob"], "diamond", 16)
    shape: dict[str, Any] = {"x_range": (-0.04, 1.04), "y_range": (0.35, 2.1), "height": 260}
    bounds = Plot("Every share gives a bound", "Share α of limit 1", "Value, (h x)²", **shape)
    bounds.line("bounds", "Bound", LEMMA).rules("value", "Best value", SCHEME_COLOURS["ob"], "dashed", "y")
    return Explorer(
        [plane, bounds.points("chosen", "", LEMMA, size=13).handle("chosen", "Share α", x="share")],
        compute,
        "The shaded region is feasible, and the diamond is its best point. The blend always contains the region, so no"
        " feasible point lies beyond the dashed line, whose points all have the bound's value.",
        [
            slider("share", "Share α of limit 1", np.linspace(0, 1, 41), 0.9),
            slider("direction_deg", "Direction of h", range(0, 91, 5), 45, unit="°"),
        ],
        presets={"first": {"share": 1}, "tight": {"share": 0.5}, "turned": {"share": 0, "direction_deg": 10}},
    )
