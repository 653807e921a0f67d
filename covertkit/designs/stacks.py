"""Linear algebra on many small problems at once. The draws lie on the last axis, where NumPy's inner loops run."""

import numpy as np

from ..units import Array

total, largest = np.add.reduce, np.maximum.reduce  # Over the first axis, without the methods' overhead.


def solve_definite(matrices: Array, sides: Array) -> Array:
    """Solve positive definite systems (n, n, draws) for right-hand sides (n, k, draws)."""
    size, _, draws = matrices.shape
    if draws < 64 or size > 12:
        return np.linalg.solve(matrices.transpose(2, 0, 1), sides.transpose(2, 0, 1)).transpose(1, 2, 0)
    # For many small systems, elimination across the batch is several times quicker than a LAPACK call each.
    work = np.concatenate([matrices, np.broadcast_to(sides, (*sides.shape[:2], draws))], axis=1)
    for pivot in range(size):
        row = work[pivot, pivot + 1 :]
        row *= 1 / work[pivot, pivot].real
        for below in range(pivot + 1, size):
            work[below, pivot + 1 :] -= work[below, pivot] * row
    answer = work[:, size:]
    for pivot in range(size - 1, 0, -1):
        answer[:pivot] -= work[:pivot, pivot, None] * answer[pivot]
    return answer


def product(left: Array, right: Array) -> Array:
    """Multiply matrices (n, m, draws) by matrices (m, k, draws)."""
    if len(right) > 12:
        first, second = (np.ascontiguousarray(factor.transpose(2, 0, 1)) for factor in (left, right))
        return (first @ second).transpose(1, 2, 0)
    return np.einsum("nm...,mk...->nk...", left, right)


def step_length(shares: Array, most: Array | float) -> Array:
    """Return 1, or the shorter step at which none of the relative changes `shares` takes more than `most` away."""
    return most / np.maximum(-np.minimum.reduce(shares), most)
