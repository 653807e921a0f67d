"""A batched interior-point method on the dual of the problem without estimation errors.

Write the limits as xᴴ Q_j x ≤ 1. For multipliers λ ≥ 0 the best x is (Σ λ_j Q_j)⁻¹ hᴴ, and λ is optimal when
every q_j = xᴴ Q_j x is at most 1, with equality where λ_j > 0. Newton's method is applied to the slack
1/√q_j − 1, which is nearly linear in λ, as in the secular equation of a trust-region step.

The draws lie on the last axis, so that NumPy's inner loops run over them.
"""

import numpy as np

from ..units import Array
from .reduced import ReducedProblem
from .stacks import largest, product, solve_definite, step_length, total

_GAP = 2e-8
_MAX_STEPS = 60


def _advance(values: Array, changes: Array) -> Array:
    """Take the whole step, or as much of it as keeps `values` positive."""
    return values + changes * step_length(changes / values, 0.999)


def iterate(problem: ReducedProblem, targets: Array, scales: Array) -> tuple[Array, Array]:
    """Return x and λ_j / r_j², for unit channels hᴴ = `targets` and `scales` 1 / r_j²."""
    add_by_limit, limits, dimensions = problem.wardens.add_by_limit, problem.limit_count, len(targets)
    identity, diagonal = np.eye(dimensions, dtype=complex)[..., None], np.eye(limits)[..., None]
    ridge = 1 + 1e-13 * diagonal  # Twin wardens make the Hessian singular.
    multipliers = slacks = np.sqrt(add_by_limit(scales, 0))
    points, final_weights = np.empty_like(targets), np.empty_like(scales)
    open_draws = np.arange(targets.shape[-1])

    for step in range(_MAX_STEPS):
        weights = multipliers[problem.limit_of_link] * scales
        inverses = solve_definite(problem.stacked_blends(weights), identity)
        x = product(inverses, targets[:, None])
        pushes = add_by_limit(problem.stacked_pushes(x[:, 0]) * scales, 1)  # Column j is Q_j x.
        q = total((x.conj() * pushes).real)
        roots = np.sqrt(q)
        gaps = 1 - total(multipliers * q) / (largest(roots) * total(multipliers * roots))

        going = (gaps > _GAP) & (step < _MAX_STEPS - 1)
        if not going.all():
            points[:, open_draws], final_weights[:, open_draws] = x[:, 0], weights
            if not going.any():
                break
            state = open_draws, targets, scales, multipliers, slacks, inverses, pushes, roots, gaps
            open_draws, targets, scales, multipliers, slacks, inverses, pushes, roots, gaps = (
                array.compress(going, axis=-1) for array in state
            )

        curvature = product(pushes.conj().swapaxes(0, 1), product(inverses, pushes)).real * ridge
        if step == 0:  # Scaling λ scales x inversely, so the start can be put just inside the limits for free.
            size = 1.1 * largest(roots)
            multipliers, roots, curvature = multipliers * size, roots / size, curvature / size**3
            slacks = 1 / roots - 1
        squares, stiffness = roots * roots, slacks / multipliers
        cubes = squares * roots
        centring = np.minimum(gaps + 1e-3, 0.1) / limits
        centred = centring * total(multipliers * slacks) / multipliers
        residual = cubes * centred + cubes - squares
        change = solve_definite(curvature + diagonal * (cubes * stiffness), residual[:, None])[:, 0]
        slacks = _advance(slacks, centred - slacks - stiffness * change)
        multipliers = _advance(multipliers, change)
    return points, final_weights
