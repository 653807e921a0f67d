"""Sums and products of independent positive random variables, by quadrature.

A law is a short list of values with their probabilities. Combining two laws pairs every value of one with every value
of the other, and `condense` shortens the list again to the Gauss rule that has the same moments.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from ..units import TINY, Array

NODES = 24
# The rule is built for this root of the variable. That spreads its nodes over several decades, and still keeps the
# variable's own first few moments exact.
_ROOT = 8


class Law(NamedTuple):
    """Values and their probabilities, each (..., nodes). The leading axes hold separate variables."""

    values: Array
    probabilities: Array

    def scaled(self, factors: Array) -> "Law":
        """Multiply each variable by a number."""
        return Law(self.values * factors[..., None], self.probabilities)

    def pick(self, index: slice) -> "Law":
        """Return some of the variables along the last of the leading axes."""
        return Law(self.values[..., index, :], self.probabilities[..., index, :])


def condense(law: Law) -> Law:
    """Return the Gauss rule of a law, by Lanczos's recurrence and Golub and Welsch's eigenvalue problem."""
    roots = law.values ** (1 / _ROOT)
    centre = np.vecdot(law.probabilities, roots)[..., None]
    offsets = roots - centre
    jacobi = np.zeros((*roots.shape[:-1], NODES, NODES))
    previous, current, coupling = np.zeros_like(roots), np.sqrt(law.probabilities), np.zeros(roots.shape[:-1])
    for row in range(NODES):
        following = offsets * current - coupling[..., None] * previous
        jacobi[..., row, row] = np.vecdot(following, current)
        if row < NODES - 1:
            following -= jacobi[..., row, row, None] * current
            jacobi[..., row + 1, row] = coupling = np.sqrt(np.vecdot(following, following))
            previous, current = current, following / np.maximum(coupling, TINY)[..., None]
    nodes, vectors = np.linalg.eigh(jacobi)
    return Law((centre + nodes) ** _ROOT, vectors[..., 0, :] ** 2)


def law_of_samples(samples: Array) -> Law:
    """Return the Gauss rule of equally likely values along the last axis. It keeps their mean."""
    return condense(Law(samples, np.broadcast_to(1 / samples.shape[-1], samples.shape)))


def combine(operation: np.ufunc, first: Law, second: Law) -> Law:
    """Return the law of `operation`, such as `np.add`, applied to two independent variables."""
    values = operation(first.values[..., :, None], second.values[..., None, :])
    probabilities = first.probabilities[..., :, None] * second.probabilities[..., None, :]
    return condense(Law(*(part.reshape(*part.shape[:-2], -1) for part in (values, probabilities))))


def total(law: Law) -> Law:
    """Return the law of the sum of the variables along the last of the leading axes, adding them in pairs."""
    while (count := law.values.shape[-2]) > 1:
        half = count // 2
        sums = combine(np.add, law.pick(slice(half)), law.pick(slice(half, 2 * half)))
        odd = law.pick(slice(2 * half, None))
        law = Law(*(np.concatenate(parts, axis=-2) for parts in zip(sums, odd, strict=True)))
    return Law(law.values[..., 0, :], law.probabilities[..., 0, :])


def gamma_law(shape: int) -> Law:
    """Return the law of a sum of `shape` exponential variables with mean one, from the Gauss-Laguerre rule."""
    index = np.arange(4.0 * NODES)
    values, vectors = eigh_tridiagonal(2 * index + shape, np.sqrt(index[1:] * (index[:-1] + shape)))
    return condense(Law(values, vectors[0] ** 2))
