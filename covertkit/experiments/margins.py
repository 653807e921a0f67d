"""The margins of each claim: quantities that are positive if it holds.

Words such as "close" and "poor" need a number, and the two shares below are this project's choices.
Margins in rate are differences within each draw, so that the luck of the draw cancels.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..detection import lemma1_dep
from ..detection.detector import Detector
from ..running_mean import Estimate, Moments
from ..units import Array
from .chart_numbers import chart_curves
from .detection_figures import (
    CASES,
    FIGURE_3_UNCERTAINTIES,
    SIMULATION_DRAWS,
    Transmission,
    bound_gaps,
    figure_3_miss,
    figure_3_thresholds,
    transmission,
)
from .figures import FIGURES, error_cost
from .trials import Margins, Trial

SMALL_SHARE = 0.1  # "Matches", "close", "little" and "level".
POOR_SHARE = 0.5
_TIE = 2e-4  # Values closer than this share are equal, as far as the solvers can tell.
_BOUNDS = ("Lemma 2", "Theorem 1")
_SHORT_CASES = dict(zip(CASES, ("Warden 1", "Nearest", "Leaky beam", "MRT beam"), strict=True))


def _above(higher: Array, lower: Array) -> Array:
    """Return a margin that is negative for a tie."""
    return higher - lower - _TIE * np.abs(lower)


def _rises(name: str, x_values: Sequence[float], values: Array) -> dict[str, Array]:
    steps = zip(pairwise(x_values), pairwise(values), strict=True)
    return {f"{name} {first:g} → {second:g}": _above(after, before) for (first, second), (before, after) in steps}


def _at_each(trial: Trial, figure: int, noun: str, values: Array) -> dict[str, Array]:
    return {f"{x:g} {noun}{'s' * (x != 1)}": value for x, value in zip(trial.x_values(figure), values, strict=True)}


def _figure_3_cases(trial: Trial) -> Iterator[tuple[str, Transmission, Detector]]:
    for case, name in _SHORT_CASES.items():
        sent = transmission(trial.scenario, trial.seed, case, trial.reading)
        for rho in FIGURE_3_UNCERTAINTIES:
            yield f"{name}, ρ = {rho:g}", sent, sent.detector(rho)


def formula_matches(trial: Trial) -> Margins:
    """The tolerance less the formula's largest miss, both as shares of the warden's simulated advantage."""
    margins = {}
    for label, sent, detector in _figure_3_cases(trial):
        thresholds = figure_3_thresholds(detector, 40, beyond=True)
        simulated = sent.simulate_dep(detector.noise_uncertainty, thresholds, SIMULATION_DRAWS, trial.seed)
        miss, least, most = figure_3_miss(detector, thresholds, simulated)
        margins[label] = Estimate(SMALL_SHARE - miss, SMALL_SHARE - most, SMALL_SHARE - least)
    return margins


def bound_is_below(trial: Trial) -> Margins:
    """The least distance from the DEP down to Lemma 1's bound, as a share of the advantage at that threshold."""
    margins = {}
    for label, _, detector in _figure_3_cases(trial):
        thresholds = figure_3_thresholds(detector, 200)[1:]
        dep = detector.dep(thresholds, "nakagami")
        hidden = detector.missed_detection(thresholds, "nakagami") > 1e-9  # Elsewhere both are the false alarm.
        margins[label] = float(((dep - lemma1_dep(detector, thresholds)) / (1 - dep))[hidden].min(initial=1))
    return margins


def bound_has_a_best_threshold(trial: Trial) -> Margins:
    """How far Lemma 1's bound dips below its values at both ends of the noise interval, as a share of its depth."""
    margins = {}
    for label, _, detector in _figure_3_cases(trial):
        bound = lemma1_dep(detector, figure_3_thresholds(detector, 200))
        margins[label] = float((min(bound[0], bound[-1]) - bound[1:-1].min()) / (1 - bound.min()))
    return margins


def bounds_are_close(trial: Trial) -> Margins:
    """The tolerance less each bound's distance from the least DEP, as shares of the warden's advantage."""
    return {
        f"{name}, {bound}": SMALL_SHARE - abs(gap)
        for case, name in _SHORT_CASES.items()
        for bound, gap in zip(_BOUNDS, bound_gaps(trial.least_deps(1.5, case=case), as_share=True), strict=True)
    }


def bounds_tighten(trial: Trial, against_power: bool) -> Margins:
    """How much each bound's gap grows with each step up in power or in ρ, at warden 1 and at the nearest."""
    unit, x_values = ("dBm", (30, 40, 50, 60)) if against_power else ("ρ", (1.1, 1.5, 2, 3))
    margins: dict[str, Array] = {}
    for case in ("first", "nearest"):
        points = [(1.5, x) if against_power else (x, None) for x in x_values]
        gaps = np.array([trial.bound_gaps(rho, power_dbm, case) for rho, power_dbm in points])
        for bound, column in zip(_BOUNDS, gaps.T, strict=True):
            margins |= _rises(f"{_SHORT_CASES[case]}, {bound}, {unit}", x_values, column)
    return margins


def _never_negative(sample: Array) -> Estimate:
    """Return the mean of a margin that no draw can make negative, with a lower end that uses that fact.

    A few lucky draws make Student's interval very wide. But with 97.5% confidence a share 0.025^(1/n) of all draws
    lies above the least of n, so the mean is at least that share of it.
    """
    estimate, least = Moments.of(sample).estimate(), float(sample.min())
    return estimate._replace(low=max(estimate.low, least * 0.025 ** (1 / len(sample)))) if least > 0 else estimate


def beats(trial: Trial, better: str, *worse: str) -> Margins:
    """One scheme's rate less the best of some that it could copy, for each number of wardens."""
    rival = np.max([trial.curve(5, scheme) for scheme in worse], axis=0)
    leads = _at_each(trial, 5, "warden", _above(trial.curve(5, better), rival))
    return {label: _never_negative(lead) for label, lead in leads.items()}


def is_poor(trial: Trial, scheme: str) -> Margins:
    """Half of OB's rate less a scheme's, for each number of wardens."""
    return _at_each(trial, 5, "warden", POOR_SHARE * trial.curve(5, "ob") - trial.curve(5, scheme))


def turning_gains_little(trial: Trial) -> Margins:
    """A tenth of OB's rate less its distance from JO-BA's, with the fewest wardens and with the most."""
    joint, optimal = trial.curve(5, "jo-ba"), trial.curve(5, "ob")
    margins = list(_at_each(trial, 5, "warden", SMALL_SHARE * optimal - np.abs(joint - optimal)).items())
    return dict([margins[0], margins[-1]])


def grows_with_alice(trial: Trial) -> Margins:
    """The rise in rate with each step up in Alice's array, for each of the satellites' arrays."""
    margins: dict[str, Array] = {}
    for name in chart_curves(6):
        margins |= _rises(f"{name},", trial.x_values(6), trial.curve(6, name))
    return margins


def falls_with_satellites(trial: Trial) -> Margins:
    """The fall in rate with each step up in the satellites' array, for each of Alice's arrays."""
    margins: dict[str, Array] = {}
    for smaller, larger in pairwise(chart_curves(6)):
        step = f"{smaller} → {larger.split()[-1]}"
        falls = _at_each(trial, 6, "element", _above(trial.curve(6, smaller), trial.curve(6, larger)))
        margins |= {f"{step}, {label}": fall for label, fall in falls.items()}
    return margins


def rises_then_falls(trial: Trial) -> Margins:
    """For each power limit, the highest inner point of the curve less each of its ends."""
    margins: dict[str, Array] = {}
    for name in chart_curves(7):
        first, *inner, last = trial.curve(7, name)
        peak = max(inner, key=np.mean)
        margins |= {f"{name}, rises": _above(peak, first), f"{name}, falls": _above(peak, last)}
    return margins


def falls_with_errors(trial: Trial) -> Margins:
    """The fall in rate with each step up in δ, for both schemes under the paper's method."""
    margins: dict[str, Array] = {}
    for scheme in ("JO-BA", "OB"):
        margins |= _rises(f"{scheme}, δ", trial.x_values(8), -trial.curve(8, f"{scheme}, paper"))
    return margins


def _costs(trial: Trial, figure: int) -> dict[str, Array]:
    return {
        one: error_cost(trial.curve(figure, f"perfect {one}"), trial.curve(figure, f"errors {one}"), trial.reading)
        for one in dict.fromkeys(curve.panel for curve in FIGURES[figure].curves)
    }


def cost_grows_with_alice(trial: Trial) -> Margins:
    """The rise in the cost of errors with each step up in Alice's array."""
    margins: dict[str, Array] = {}
    for name, costs in _costs(trial, 9).items():
        margins |= _rises(f"{name},", trial.x_values(9), costs)
    return margins


def cost_grows_with_satellites(trial: Trial) -> Margins:
    """The cost of errors with the large satellite array less that with the small, for each of Alice's arrays."""
    small, large = _costs(trial, 9).values()
    return _at_each(trial, 9, "element", _above(large, small))


def cost_first_rises(trial: Trial) -> Margins:
    """The rise in the cost of errors over the first step in ρ, for each power limit."""
    margins: dict[str, Array] = {}
    for name, costs in _costs(trial, 10).items():
        margins |= _rises(f"{name}, ρ", trial.x_values(10)[:2], costs[:2])
    return margins


def cost_then_stays_level(trial: Trial) -> Margins:
    """A tenth of the cost of errors after that step, less its change from there to each larger ρ."""
    _, start, *later = trial.x_values(10)
    return {
        f"{name}, ρ {start:g} → {rho:g}": SMALL_SHARE * costs[1] - np.sign((cost - costs[1]).mean()) * (cost - costs[1])
        for name, costs in _costs(trial, 10).items()
        for rho, cost in zip(later, costs[2:], strict=True)
    }
