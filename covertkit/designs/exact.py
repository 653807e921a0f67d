"""The exact reduced solver: Newton or reweighting where they apply, and Clarabel for the rest and as the fallback."""

from contextlib import suppress

import numpy as np

from ..units import Array, row_norms
from . import active_set, newton, robust_newton
from .reduced import ReducedProblem, Solution

_ACCEPTED_GAP = 2e-7  # On the amplitude. The gap on the rate is at most twice that.
_ENTRIES_AT_ONCE = 2**16
_FEWEST_DRAWS_TOGETHER = 8
_MOST_LINKS_TOGETHER = 18
_MOST_LIMITS_IN_A_CONE_PROGRAM = 20


def _pays_together(problem: ReducedProblem, draws: int) -> bool:
    """Return whether a batched method is quicker for this many draws than one that takes them in turn."""
    return draws >= _FEWEST_DRAWS_TOGETHER and len(problem.coupling) <= _MOST_LINKS_TOGETHER and problem.is_plain


def _stretches(problem: ReducedProblem, draws: int) -> list[slice]:
    at_once = max(_ENTRIES_AT_ONCE // max(problem.coupling.shape) ** 2, 1)
    return [slice(start, start + at_once) for start in range(0, draws, at_once)]


def _multipliers(problem: ReducedProblem, targets: Array, scales: Array, from_inside: bool) -> tuple[Array, Array]:
    points, weights = np.zeros(targets.shape, complex), np.zeros(scales.shape)
    if not from_inside:
        for draw in range(len(targets)):
            points[draw], weights[draw] = active_set.iterate(problem, targets[draw], scales[draw])
        return points, weights
    for draws in _stretches(problem, len(targets)):
        with suppress(np.linalg.LinAlgError):
            points.T[:, draws], weights.T[:, draws] = newton.iterate(
                problem, targets[draws].T.copy(), scales[draws].T.copy()
            )
    return points, weights


def solve_nominal(problem: ReducedProblem, rows: Array, radii: Array, from_inside: bool = False) -> Solution:
    """Solve a batch as if it had no error radii. A breakdown leaves its draws with a wide gap, or NaN.

    It runs the quicker form of Newton's method, unless `from_inside` asks for the interior-point form.
    """
    with np.errstate(all="ignore"):
        lengths, scales = row_norms(rows)[:, None], (radii.min(axis=1)[:, None] / radii) ** 2
        from_inside = from_inside or _pays_together(problem, len(rows))
        points, weights = _multipliers(problem, rows.conj() / lengths, scales, from_inside)
        return problem.certify_weights(rows, radii, points, weights * lengths)


def _keep_better(best: Solution, draws: Array, found: Solution) -> None:
    """Keep the higher value and the lower bound, which need not come from the same solver."""
    higher, lower = found.values > best.values[draws], found.bounds < best.bounds[draws]
    best.points[draws[higher]], best.values[draws[higher]] = found.points[higher], found.values[higher]
    best.prices[draws[lower]], best.bounds[draws[lower]] = found.prices[lower], found.bounds[lower]


def _is_proven(solution: Solution) -> Array:
    return solution.values >= (1 - _ACCEPTED_GAP) * solution.bounds


def solve_exact(problem: ReducedProblem, rows: Array, radii: Array) -> Solution:
    """Solve a batch of reduced problems, each with a proven upper bound."""
    is_crowded = problem.limit_count > _MOST_LIMITS_IN_A_CONE_PROGRAM
    # With errors, the nominal answer serves only to tell which of many wardens matter.
    nominal = solve_nominal(problem, rows, radii) if is_crowded or not problem.has_errors else None
    if nominal is not None and _is_proven(nominal).all():
        return nominal

    from .conic import solve_conic  # SciPy's sparse module is slow to import.
    from .reweighting import solve_by_reweighting
    from .working_set import solve_by_working_set

    # Start again from a trivial answer: no signal, and the bound that the power limit alone gives.
    prices = problem.prices_of_power(rows)
    best = Solution(rows.conj(), np.zeros(len(rows)), prices, problem.bounds(prices, radii))
    if nominal is not None:
        _keep_better(best, np.arange(len(rows)), nominal)
    draws = np.flatnonzero(~_is_proven(best))
    if not problem.is_plain:  # Full matrices would make the cone program too large.
        if len(draws):
            _keep_better(best, draws, solve_nominal(problem, rows[draws], radii[draws], from_inside=True))
        return best
    if problem.has_errors and _pays_together(problem, len(draws)):
        for some in (draws[stretch] for stretch in _stretches(problem, len(draws))):
            with np.errstate(all="ignore"):
                _keep_better(
                    best, some, robust_newton.solve_robust(problem, rows[some], radii[some], _ACCEPTED_GAP / 2)
                )
    is_large_pool = not is_crowded and len(problem.coupling) > _MOST_LIMITS_IN_A_CONE_PROGRAM
    if is_large_pool and len(draws := np.flatnonzero(~_is_proven(best))):
        _keep_better(best, draws, solve_by_reweighting(problem, rows[draws], radii[draws], _ACCEPTED_GAP))
    for tolerance in (1e-9, 1e-11, 1e-13):
        draws = np.flatnonzero(~_is_proven(best))
        if not len(draws):
            break
        if is_crowded:
            found = solve_by_working_set(problem, rows[draws], radii[draws], best.points[draws], tolerance)
        else:
            found = solve_conic(problem, rows[draws], radii[draws], tolerance)
        _keep_better(best, draws, found)
    return best
