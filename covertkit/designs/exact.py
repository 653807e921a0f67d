"""The exact reduced solver: Newton or reweighting where they apply, and Clarabel for the rest and as the fallback."""

from contextlib import suppress

import numpy as np

from ..units import Array, row_norms
from . import active_set, newton
from .reduced import ReducedProblem, Solution

_ACCEPTED_GAP = 2e-7  # On the amplitude. The gap on the rate is at most twice that.
_ENTRIES_AT_ONCE = 2**16
_FEWEST_DRAWS_TOGETHER = 8
_MOST_LINKS_TOGETHER = 18
_MOST_LIMITS_IN_A_CONE_PROGRAM = 20


def _multipliers(problem: ReducedProblem, targets: Array, scales: Array) -> tuple[Array, Array]:
    """Run whichever form of Newton's method is quicker for this many draws and wardens."""
    points, weights = np.zeros(targets.shape, complex), np.zeros(scales.shape)
    if len(targets) < _FEWEST_DRAWS_TOGETHER or len(problem.coupling) > _MOST_LINKS_TOGETHER or not problem.is_plain:
        for draw in range(len(targets)):
            points[draw], weights[draw] = active_set.iterate(problem, targets[draw], scales[draw])
        return points, weights
    at_once = _ENTRIES_AT_ONCE // len(problem.coupling) ** 2
    for start in range(0, len(targets), at_once):
        draws = slice(start, start + at_once)
        with suppress(np.linalg.LinAlgError):
            points.T[:, draws], weights.T[:, draws] = newton.iterate(
                problem, targets[draws].T.copy(), scales[draws].T.copy()
            )
    return points, weights


def solve_nominal(problem: ReducedProblem, rows: Array, radii: Array) -> Solution:
    """Solve a batch as if it had no estimation errors. A breakdown leaves its draws with a wide gap, or NaN."""
    with np.errstate(all="ignore"):
        lengths = row_norms(rows)[:, None]
        points, weights = _multipliers(problem, rows.conj() / lengths, (radii.min(axis=1)[:, None] / radii) ** 2)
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
    if not problem.is_plain:
        return best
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
