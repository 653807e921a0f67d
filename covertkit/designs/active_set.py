"""Newton's method on the dual for one draw at a time, with no estimation errors and any number of wardens.

It solves the equations that `newton.py` solves for a batch, but keeps λ ≥ 0 in another way. Linearising the slacks
1/√q_j − 1 gives the next multipliers as the least point of ½ ‖M λ‖² − Σ q_j^(3/2) λ_j over λ ≥ 0, where column j
of M is Q_j x, whitened. That is a non-negative least-squares problem (Lawson and Hanson, Solving Least Squares
Problems, chapter 23). Among many wardens it sees only a working set: the tightest limits, joined at each step by the
most broken ones. The test for stopping looks at every limit.
"""

import math

import numpy as np
from scipy.linalg.blas import ztrsm
from scipy.linalg.lapack import zposv

from ..units import Array
from .reduced import ReducedProblem

_GAP = 2e-8
_MAX_STEPS = 50
_FAR_GAP = 0.15
_JOINING = 10  # How many limits the working set starts with, and gains at most in a step.


def iterate(problem: ReducedProblem, target: Array, scales: Array) -> tuple[Array, Array]:
    """Return x and λ_j / r_j², for a unit channel hᴴ = `target` and `scales` 1 / r_j²."""
    from scipy.optimize import nnls  # Slow to import.

    add_by_limit, last = problem.wardens.add_by_limit, np.zeros(2 * len(target) + 1)
    last[-1] = 1
    multipliers = np.sqrt(add_by_limit(scales))
    working: Array | slice = slice(None)
    is_crowded = len(multipliers) > 2 * _JOINING
    if is_crowded:
        multipliers[np.argsort(-multipliers)[_JOINING:]] = 0
    dual_value, kept_share = math.inf, _FAR_GAP

    for _ in range(_MAX_STEPS):
        weights = multipliers[problem.limit_of_link] * scales
        heard = np.flatnonzero(weights) if is_crowded else working
        factor, x, failure = zposv(problem.blend(weights, heard), target)
        q = add_by_limit(problem.loads(x) * scales)
        roots = np.sqrt(q)
        total, size, gain = np.add.reduce(multipliers), multipliers.dot(roots), multipliers.dot(q)
        gap = 1 - gain / (np.maximum.reduce(roots) * size)
        if failure or not gap > _GAP:
            break
        if gain * total > dual_value * (1 + 1e-9):  # The last step overshot, so take shorter ones.
            kept_share = (1 + kept_share) / 2
        dual_value, mean_root = gain * total, size / total

        if is_crowded:
            strained = np.argpartition(-q, _JOINING)[:_JOINING]
            working = np.union1d(np.flatnonzero(multipliers), strained[roots[strained] > mean_root])
        pushes = add_by_limit(problem.pushes(x, working) * scales[working])
        # Scaling λ scales x inversely, so the step can start from the λ at which the roots average 1. The factor
        # `size` brings the least-squares problem to order one.
        whitened = ztrsm(math.sqrt(size / mean_root**3), factor, pushes, trans_a=2)
        cubes = (roots[working] / mean_root) ** 3
        try:
            shares = nnls(np.concatenate([whitened.real, whitened.imag, cubes[None]]), last)[0]
        except (RuntimeError, ValueError):  # The certificate will show that this draw is not solved.
            break
        # Far from the answer, a multiplier that fell to zero at once would let its warden's leak soar.
        multipliers *= mean_root * kept_share * min(gap / _FAR_GAP, 1)
        multipliers[working] = np.maximum(multipliers[working], shares * (size / (1 - cubes.dot(shares))))
    return x, weights
