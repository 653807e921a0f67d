"""Each claim of Section V as margins that are positive if it holds, and the verdict that they give.

Words such as "close" and "poor" need a number; the three below are this project's readings of them.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..detection import lemma1_dep, simulate_dep
from ..moments import Estimate, Moments
from ..scenario import Scenario
from ..units import Array
from .detection_figures import FIGURE_3_UNCERTAINTIES, figure_detector, least_deps
from .figures import FIGURES, run_figure

CLOSE_DEP = 0.01
SMALL_SHARE = 0.1
POOR_SHARE = 0.5
REPRODUCES, FAILS, UNDECIDED = "reproduces", "does not reproduce", "undecided"

Margins = dict[str, Array | float]


class Trial(NamedTuple):
    """What the claims are tried on."""

    scenario: Scenario
    draws: int
    seed: int

    def rates(self, figure: int) -> Array:
        """Return a figure's rates, shape (curves, x values, draws)."""
        return run_figure(figure, *self)

    def bound_gaps(self, noise_uncertainty: float, power_dbm: float) -> Array:
        """Return how far Lemma 2's and Theorem 1's bounds are below the least DEP."""
        least, *bounds = least_deps(figure_detector(self.scenario, self.seed, noise_uncertainty, power_dbm))
        return least - np.array(bounds)

    def error_losses(self, figure: int) -> Array:
        """Return what estimation errors cost under the paper's method, shape (panels, x values, draws)."""
        by_panel = self.rates(figure).reshape(2, 4, -1, self.draws)
        return by_panel[:, 1] - by_panel[:, 3]


class Finding(NamedTuple):
    """A verdict, and the margins behind it with their 95% intervals."""

    verdict: str
    margins: dict[str, Estimate]


@dataclass(frozen=True)
class Claim:
    """A statement about one figure. `remark` gives the mechanism, and the conventions that matter."""

    figure: int
    statement: str
    margins: Callable[[Trial], Margins]
    remark: str = ""

    def judge(self, trial: Trial) -> Finding:
        """It reproduces if every interval is above zero, and does not if any is below."""
        margins = {
            label: Moments.of(np.asarray(margin)).estimate() if np.ndim(margin) else Estimate(margin, margin, margin)
            for label, margin in self.margins(trial).items()
        }
        if any(margin.high < 0 for margin in margins.values()):
            return Finding(FAILS, margins)
        return Finding(REPRODUCES if all(margin.low > 0 for margin in margins.values()) else UNDECIDED, margins)


def _steps(name: str, x_values: Iterable[float], values: Array) -> Margins:
    pairs = zip(pairwise(x_values), np.diff(values, axis=0), strict=True)
    return {f"{name} {first:g} → {second:g}": step for (first, second), step in pairs}


def _at_each(figure: int, name: str, values: Array) -> Margins:
    return {f"{x:g} {name}": value for x, value in zip(FIGURES[figure].x_values, values, strict=True)}


def _on_figure_3(trial: Trial, measure: Callable[..., float]) -> Margins:
    return {
        f"ρ = {rho:g}": measure(figure_detector(trial.scenario, trial.seed, rho), np.linspace(1 / rho, rho, 400)[1:])
        for rho in FIGURE_3_UNCERTAINTIES
    }


def _theory_matches(trial: Trial) -> Margins:
    return _on_figure_3(
        trial,
        lambda warden, tau: (
            CLOSE_DEP - np.abs(warden.dep(tau, "nakagami") - simulate_dep(warden, tau, 200_000, trial.seed).value).max()
        ),
    )


def _bound_is_below(trial: Trial) -> Margins:
    return _on_figure_3(trial, lambda warden, tau: (warden.dep(tau, "nakagami") - lemma1_dep(warden, tau)).min())


def _bounds_are_close(trial: Trial) -> Margins:
    return dict(zip(("Lemma 2", "Theorem 1"), CLOSE_DEP - trial.bound_gaps(1.5, 50), strict=True))


def _gaps_grow(name: str, x_values: tuple[float, ...], gaps_at: Callable[[float], Array]) -> Margins:
    gaps = np.array([gaps_at(x) for x in x_values])
    return _steps(f"Lemma 2, {name}", x_values, gaps[:, 0]) | _steps(f"Theorem 1, {name}", x_values, gaps[:, 1])


def _beats(trial: Trial, better: int, worse: int) -> Margins:
    return _at_each(5, "wardens", trial.rates(5)[better] - trial.rates(5)[worse])


def _turning_helps_in_the_middle(trial: Trial) -> Margins:
    joint, optimal = trial.rates(5)[:2]
    excess = joint - optimal - SMALL_SHARE * optimal
    return {"small with 2 wardens": -excess[0], "large with 4": excess[1], "small with 40": -excess[-1]}


def _grows_with_array(trial: Trial) -> Margins:
    small, usual, large = trial.rates(6)
    ends = {"2×2 satellites, 4 → 144": small[-1] - small[0], "8×8 satellites, 4 → 144": large[-1] - large[0]}
    return _steps("4×4 satellites,", FIGURES[6].x_values, usual) | ends


def _rises_then_falls(trial: Trial) -> Margins:
    middle = FIGURES[7].x_values.index(1.5)
    return {
        f"{curve.label}, {change}": rates[middle] - rates[end]
        for curve, rates in zip(FIGURES[7].curves, trial.rates(7), strict=True)
        for change, end in (("rises to ρ = 1.5", 0), ("falls to ρ = 3", -1))
    }


def _falls_with_errors(trial: Trial) -> Margins:
    _, joint, _, optimal = trial.rates(8)
    return _steps("JO-BA, δ", FIGURES[8].x_values, -joint) | _steps("OB, δ", FIGURES[8].x_values, -optimal)


def _loss_grows_with_array(trial: Trial) -> Margins:
    (small, large), sizes = trial.error_losses(9), FIGURES[9].x_values
    return _steps("2×2 satellites,", sizes, small) | _steps("8×8 satellites,", sizes, large)


def _loss_against_uncertainty(trial: Trial, margin: Callable[[Array, Array, Array], Array]) -> Margins:
    middle = FIGURES[10].x_values.index(1.5)
    losses = zip(("Limit 30 dBm", "Limit 50 dBm"), trial.error_losses(10), strict=True)
    return {label: margin(loss[0], loss[middle], loss[-1]) for label, loss in losses}


CLAIMS = (
    Claim(3, "The DEP formula matches simulation", _theory_matches),
    Claim(3, "Lemma 1's bound stays below the DEP", _bound_is_below, "Tried for thresholds inside the noise interval."),
    Claim(4, "Both bounds are close to the least DEP", _bounds_are_close),
    Claim(
        4,
        "The bounds tighten as the power falls",
        lambda trial: _gaps_grow("dBm", (30, 40, 50, 60), lambda power: trial.bound_gaps(1.5, power)),
    ),
    Claim(
        4,
        "The bounds tighten as ρ falls",
        lambda trial: _gaps_grow("ρ", (1.1, 1.5, 2, 3), lambda rho: trial.bound_gaps(rho, 50)),
        "At a fixed power a small ρ exposes Alice, and the gap grows with the warden's advantage. "
        "Depends on reading the gap as a difference of DEPs.",
    ),
    Claim(5, "JO-BA beats OB", lambda trial: _beats(trial, 0, 1)),
    Claim(5, "OB beats ZF", lambda trial: _beats(trial, 1, 2)),
    Claim(5, "OB beats MRT", lambda trial: _beats(trial, 1, 3)),
    Claim(
        5,
        "ZF's rate is poor",
        lambda trial: _at_each(5, "wardens", POOR_SHARE * trial.rates(5)[1] - trial.rates(5)[2]),
        "Nulls remove Bob's direct path but not his scattered ones. Depends on ZF knowing Bob's instantaneous channel.",
    ),
    Claim(
        5,
        "Turning gains little with few or many wardens",
        _turning_helps_in_the_middle,
        "Depends on evenly spaced wardens, with the outermost 2° from Bob.",
    ),
    Claim(6, "The rate grows with Alice's array", _grows_with_array),
    Claim(
        6,
        "The rate falls with the satellites' array",
        lambda trial: _at_each(6, "elements", trial.rates(6)[0] - trial.rates(6)[2]),
        "A larger array strengthens only direct paths, which Alice nulls at the wardens and not quite at Bob. "
        "Depends on unit-norm combiners and half-wavelength spacing.",
    ),
    Claim(7, "The rate rises, then falls, with ρ", _rises_then_falls),
    Claim(8, "The rate falls with δ", _falls_with_errors),
    Claim(9, "Errors cost more with a larger array at Alice", _loss_grows_with_array),
    Claim(
        9,
        "Errors cost more with larger satellite arrays",
        lambda trial: _at_each(9, "elements", np.diff(trial.error_losses(9), axis=0)[0]),
        "The cost follows the rate, which larger satellite arrays raise only when Alice's array is large too. "
        "Depends on where Algorithm 3 starts.",
    ),
    Claim(
        10,
        "The cost of errors first rises with ρ",
        lambda trial: _loss_against_uncertainty(trial, lambda a, b, _: b - a),
    ),
    Claim(
        10,
        "The cost of errors then stays level",
        lambda trial: _loss_against_uncertainty(trial, lambda _, b, c: SMALL_SHARE * b - np.abs(c - b)),
        "Bob's own noise uncertainty lowers every rate, and the cost falls with them. Depends on following ρ as far"
        " as 3.",
    ),
)
