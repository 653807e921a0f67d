"""The exact reduced solver: Newton where it applies, and Clarabel for the rest and as the fallback."""

from contextlib import suppress

import numpy as np

from ..units import Array, row_norms
from .newton import solve_nominal
from .problem import Problem, Solution

_ACCEPTED_GAP = 2e-7  # On the amplitude. The gap on the rate is at most twice that.
_ENTRIES_AT_ONCE = 2**15


def _keep_better(best: Solution, radii: Array, draws: Array, found: Solution) -> None:
    """Keep the higher value and the lower bound, which need not come from the same solver."""
    higher = found.values > best.values[draws]
    best.points[draws[higher]], best.values[draws[higher]] = found.points[higher], found.values[higher]
    lower = np.vecdot(found.prices, radii[draws]) < np.vecdot(best.prices[draws], radii[draws])
    best.prices[draws[lower]] = found.prices[lower]


def _unproven(best: Solution, radii: Array) -> Array:
    return np.flatnonzero(best.values < (1 - _ACCEPTED_GAP) * np.vecdot(best.prices, radii))


def solve_exact(problem: Problem, rows: Array, radii: Array) -> Solution:
    """Solve a batch of reduced problems, each with a proven upper bound."""
    # Start from a trivial answer: no signal, and the bound that the power limit alone gives.
    best = Solution(rows.conj(), np.zeros(len(rows)), np.zeros_like(radii))
    best.prices[:, 0] = np.maximum(row_norms(rows) - problem.scenario.error_radius_bob, 0)

    if not problem.scenario.has_estimation_errors:
        live = np.flatnonzero(best.prices[:, 0])
        at_once = max(_ENTRIES_AT_ONCE // problem.limit_count**2, 1)
        for start in range(0, len(live), at_once):
            draws = live[start : start + at_once]
            # A breakdown leaves those draws unproven, which sends them to Clarabel below.
            with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
                _keep_better(best, radii, draws, solve_nominal(problem, rows[draws], radii[draws]))

    for tolerance in (1e-9, 1e-11, 1e-13):
        draws = _unproven(best, radii)
        if not len(draws):
            break
        from .conic import solve_conic  # SciPy's sparse module is slow to import.

        _keep_better(best, radii, draws, solve_conic(problem, rows[draws], radii[draws], tolerance))
    return best
