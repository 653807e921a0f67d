"""The settings of the paper's Figs. 5 to 10, and a runner that keeps every draw's rate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..designs import design_from_beam, solve
from ..model import line_of_sight_channel
from ..running_mean import Moments
from ..scenario import Scenario
from ..shared_results import shared
from ..sweeps import Progress
from ..units import Array
from .links import pose
from .readings import EVEN_WARDENS, Link, Reading

ZF_BY_SIGHT = "zf-by-sight"  # Zero forcing aimed with Bob's line of sight alone.
ERROR_RADIUS = 0.05
WARDEN_REACH_DEG = 2.0  # Fig. 5's wardens stand within this much longitude of Bob.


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
    return _wardens_at(scenario, np.linspace(-WARDEN_REACH_DEG, WARDEN_REACH_DEG, count))


def wardens_at_random(scenario: Scenario, count: int, seed: int, draw: int) -> dict[str, Any]:
    """Draw wardens uniformly over the two degrees on each side of Bob. A larger count adds to the same ones."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw, 0)))
    return _wardens_at(scenario, rng.uniform(-WARDEN_REACH_DEG, WARDEN_REACH_DEG, count))


def _wardens_at(scenario: Scenario, offsets_deg: Array) -> dict[str, Any]:
    return {"warden_longitudes_deg": scenario.bob_longitude_deg + offsets_deg, "warden_latitudes_deg": ()}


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


@lru_cache(maxsize=2**14)
def _rates(*point: Any) -> Array:
    """Return `_solved_rates`. Figures and readings have many points in common, so answers are kept."""
    return shared(f"rates{point}", lambda: _solved_rates(*point))


def _solved_rates(
    scenario: Scenario, scheme: str, method: str, start: str, link: Link, draws: range, seed: int
) -> Array:
    """Return the rate for each of the seeded draws."""
    scenario, channels = pose(scenario, link, seed, draws)
    if scheme == ZF_BY_SIGHT:
        aimed = solve(scenario, line_of_sight_channel(scenario), "zf")
        rates = design_from_beam(scenario, channels, aimed.beam).rate * (aimed.rate > 0)
    else:
        rates = solve(scenario, channels, scheme, method, start=start, seed=seed).rate
    return np.broadcast_to(rates, len(draws))


def rates_at(scenario: Scenario, scheme: str, method: str, draws: int, seed: int) -> Array:
    """Return the rate for each seeded draw."""
    return _rates(scenario, scheme, method, "ob", "rician", range(draws), seed)


def point_scenario(number: int, curve: Curve, scenario: Scenario, x: float) -> Scenario:
    """Return the scenario at one point of a curve. In Fig. 5 its wardens are evenly spaced."""
    return scenario.replace(**FIGURES[number].vary(scenario, x) | curve.changes)


def solver_for(curve: Curve, reading: Reading) -> tuple[str, str, str]:
    """Return the scheme, the method and Algorithm 3's start that give a curve under a reading."""
    if curve.scheme == "jo-ba" and reading.start:
        return curve.scheme, "paper", reading.start
    return ZF_BY_SIGHT if curve.scheme == "zf" and reading.zf_by_sight else curve.scheme, curve.method, "ob"


def point_rates(
    number: int, curve: Curve, x: float, scenario: Scenario, draws: int, seed: int, reading: Reading
) -> Array:
    """Return the rate for each draw at one point of a curve. With random wardens, each draw has its own."""
    point, solver = reading.adjust(point_scenario(number, curve, scenario, x)), solver_for(curve, reading)
    if number == 5 and not reading.even_wardens:
        skies = [point.replace(**wardens_at_random(point, int(x), seed, draw)) for draw in range(draws)]
    elif solver[1] == "paper" and reading.link == "rician":
        skies = [point] * draws  # The paper's method gains nothing from a batch, and more draws can then reuse fewer.
    else:
        return _rates(point, *solver, reading.link, range(draws), seed)
    return np.concatenate(
        [_rates(sky, *solver, reading.link, range(draw, draw + 1), seed) for draw, sky in enumerate(skies)]
    )


def curve_rates(
    number: int,
    curve: Curve,
    scenario: Scenario,
    draws: int,
    seed: int,
    reading: Reading = EVEN_WARDENS,
    x_values: Sequence[float] | None = None,
) -> Array:
    """Return one curve's rates, shape (x values, draws), by default at the figure's own x values."""
    x_values = FIGURES[number].x_values if x_values is None else x_values
    return np.array([point_rates(number, curve, x, scenario, draws, seed, reading) for x in x_values])


def run_figure(
    number: int,
    scenario: Scenario,
    draws: int,
    seed: int = 0,
    progress: Progress | None = None,
    reading: Reading = EVEN_WARDENS,
) -> Array:
    """Return a figure's rates, shape (curves, x values, draws). Every curve sees the same draws.

    Without a `reading`, Fig. 5's wardens are evenly spaced. `readings.OURS` draws them at random, as the book does.
    """
    curves, rates = FIGURES[number].curves, []
    for curve in curves:
        rates.append(curve_rates(number, curve, scenario, draws, seed, reading))
        if progress:
            progress(len(rates), len(curves))
    return np.array(rates)


def as_share(part: Array, whole: Array) -> Array:
    """Return a value for each draw (the last axis) whose mean is mean(part) / mean(whole).

    Their spread is that of the ratio to first order, so the usual interval of a mean applies. 0 / 0 counts as 0.
    """
    scale = whole.mean(axis=-1, keepdims=True)
    scale = np.where(scale > 0, scale, np.inf)
    share = part.mean(axis=-1, keepdims=True) / scale
    return share + (part - share * whole) / scale


def error_cost(perfect: Array, with_errors: Array, reading: Reading) -> Array:
    """Return the rate lost to estimation errors: in bit/s/Hz, or as a share if the reading says so."""
    return as_share(perfect - with_errors, perfect) if reading.cost_as_share else perfect - with_errors


def bands(rates: Array) -> Array:
    """Return the mean and the ends of its 95% interval over the last axis, stacked on a new first axis."""
    return np.moveaxis(np.apply_along_axis(lambda sample: np.array(Moments.of(sample).estimate()), -1, rates), -1, 0)
