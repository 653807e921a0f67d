"""The settings of the paper's Figs. 5 to 10, and a runner that keeps every draw's rate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..designs import design_from_beam, solve
from ..model import draw_channel, line_of_sight_channel
from ..moments import Moments
from ..scenario import Scenario
from ..sweeps import Progress
from ..units import Array

ZF_BY_SIGHT = "zf-by-sight"  # Zero forcing aimed with Bob's line of sight alone.
ERROR_RADIUS = 0.05


class Curve(NamedTuple):
    """One line of a figure."""

    label: str
    scheme: str
    method: str
    changes: dict[str, Any]
    panel: str = ""


@dataclass(frozen=True)
class Figure:
    """What a figure varies, and its lines. `vary` maps a scenario and an x value to the keys that change."""

    x_label: str
    x_values: tuple[float, ...]
    vary: Callable[[Scenario, Any], dict[str, Any]]
    curves: tuple[Curve, ...]


def wardens_around_bob(scenario: Scenario, count: int) -> dict[str, Any]:
    """Space wardens evenly over the two degrees on each side of Bob."""
    return {"warden_longitudes_deg": scenario.bob_longitude_deg + np.linspace(-2, 2, count)}


def error_radii(radius: float) -> dict[str, Any]:
    """Set both error radii."""
    return {"error_radius_bob": radius, "error_radius_warden": radius}


def _square_array(_: Scenario, elements: int) -> dict[str, Any]:
    return {"alice_array": (round(elements**0.5),) * 2}


def _uncertainty(_: Scenario, rho: float) -> dict[str, Any]:
    return {"noise_uncertainty": rho}


def _with_and_without_errors(panel: str, changes: dict[str, Any]) -> list[Curve]:
    return [
        Curve(f"δ = {radius:g}, {method}", "jo-ba", method, changes | error_radii(radius), panel)
        for radius in (0, ERROR_RADIUS)
        for method in ("exact", "paper")
    ]


_SATELLITES = {f"Satellites {side}×{side}": {"satellite_array": (side, side)} for side in (2, 4, 8)}
_POWERS = {f"Limit {level} dBm": {"max_power_dbm": level} for level in (30, 40, 50)}
_NAMES = {"jo-ba": "JO-BA", "ob": "OB", "zf": "ZF", "mrt": "MRT", ZF_BY_SIGHT: "ZF by line of sight"}

FIGURES = {
    5: Figure(
        "Number of wardens",
        (2, 4, 6, 8, 12, 20, 40),
        wardens_around_bob,
        tuple(Curve(label, scheme, "exact", {}) for scheme, label in _NAMES.items()),
    ),
    6: Figure(
        "Elements at Alice",
        (4, 16, 36, 64, 100, 144),
        _square_array,
        tuple(Curve(label, "jo-ba", "exact", changes) for label, changes in _SATELLITES.items()),
    ),
    7: Figure(
        "Noise uncertainty ρ",
        (1.01, 1.05, 1.15, 1.3, 1.5, 1.75, 2.25, 3.0),
        _uncertainty,
        tuple(Curve(label, "jo-ba", "exact", changes) for label, changes in _POWERS.items()),
    ),
    8: Figure(
        "Error radius δ",
        (0.0, 0.025, 0.05, 0.1, 0.2),
        lambda _, radius: error_radii(radius),
        tuple(
            Curve(f"{_NAMES[scheme]}, {method}", scheme, method, {})
            for scheme in ("jo-ba", "ob")
            for method in ("exact", "paper")
        ),
    ),
    9: Figure(
        "Elements at Alice",
        (4, 16, 64, 144),
        _square_array,
        tuple(curve for pair in list(_SATELLITES.items())[::2] for curve in _with_and_without_errors(*pair)),
    ),
    10: Figure(
        "Noise uncertainty ρ",
        (1.05, 1.2, 1.5, 2.0, 3.0),
        _uncertainty,
        tuple(curve for pair in list(_POWERS.items())[::2] for curve in _with_and_without_errors(*pair)),
    ),
}


@lru_cache(maxsize=1024)
def rates_at(scenario: Scenario, scheme: str, method: str, draws: int, seed: int) -> Array:
    """Return the rate for each seeded draw. Figures share many points, so the answers are kept."""
    channels = draw_channel(scenario, seed, draws)
    if scheme != ZF_BY_SIGHT:
        return solve(scenario, channels, scheme, method, seed=seed).rate
    aimed = solve(scenario, line_of_sight_channel(scenario), "zf")
    return design_from_beam(scenario, channels, aimed.beam).rate * (aimed.rate > 0)


def curve_rates(number: int, curve: Curve, scenario: Scenario, draws: int, seed: int) -> Array:
    """Return one curve's rates, shape (x values, draws)."""
    figure = FIGURES[number]
    points = (scenario.replace(**figure.vary(scenario, x) | curve.changes) for x in figure.x_values)
    return np.array([rates_at(point, curve.scheme, curve.method, draws, seed) for point in points])


def run_figure(number: int, scenario: Scenario, draws: int, seed: int = 0, progress: Progress | None = None) -> Array:
    """Return a figure's rates, shape (curves, x values, draws). Every curve sees the same draws."""
    curves, rates = FIGURES[number].curves, []
    for curve in curves:
        rates.append(curve_rates(number, curve, scenario, draws, seed))
        if progress:
            progress(len(rates), len(curves))
    return np.array(rates)


def bands(rates: Array) -> Array:
    """Return the mean and the ends of its 95% interval over the last axis, stacked on a new first axis."""
    return np.moveaxis(np.apply_along_axis(lambda sample: np.array(Moments.of(sample).estimate()), -1, rates), -1, 0)
