"""The cone program in the few dimensions that matter, and the certificates that bound its value."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..units import TINY, Array, row_norms
from ..wardens import WardenModel


class Solution(NamedTuple):
    """Answers to a batch of reduced problems."""

    points: Array  # (draws, dimensions): the direction of x.
    values: Array  # (draws,): the objective once x is scaled to meet every limit.
    prices: Array  # (draws, links): at any radii, their worth is an upper bound on the objective.
    bounds: Array  # (draws,): that bound at the radii that were solved for.


def split_off(channels: Array, basis: Array) -> tuple[Array, Array]:
    """Return the channels' coordinates on an orthonormal basis, and what is left of them."""

    def expand(coordinates: Array) -> Array:
        rows = coordinates.conj().dot(basis.T)  # The basis can be too large to copy as its adjoint.
        return np.conjugate(rows, out=rows)

    inside = channels.dot(basis)
    outside = channels - expand(inside)
    outside -= expand(outside.dot(basis))  # A second pass: a null 100 dB deep shows the rounding of the first.
    return inside, outside


class Reduction:
    """Channels in reduced coordinates: an orthonormal basis, then the one direction of h outside it."""

    def __init__(self, channels: Array, basis: Array) -> None:
        inside, self.outside = split_off(channels, basis)
        self.basis, self.outside_lengths = basis, row_norms(self.outside)[:, None]
        self.rows = np.concatenate([inside, self.outside_lengths], axis=1)

    def beams(self, points: Array) -> Array:
        """Return the full-size vectors that reduced points stand for."""
        along = points[:, -1:] / np.maximum(self.outside_lengths, TINY)
        return points[:, :-1].dot(self.basis.T) + along * self.outside.conj()


@dataclass(frozen=True, eq=False)
class ReducedProblem:
    """Maximise |h x| − δ_b ‖x‖ under the limits that `problem.py` describes, for rows h and radii given later."""

    coupling: Array  # (links, dimensions): the rows b_j.
    margins: Array  # (links,): the d_j.
    error_radius_bob: float
    wardens: WardenModel

    is_plain = True  # Whether each limit is made of ‖x‖ and |b_j x| alone.

    @cached_property
    def has_errors(self) -> bool:
        """Whether an estimation error enters the objective or a limit."""
        return bool(self.error_radius_bob or self.margins.any())

    @cached_property
    def adjoint(self) -> Array:
        """The columns b_jᴴ."""
        return self.coupling.conj().T.copy()

    @cached_property
    def limit_of_link(self) -> Array:
        """The number of the limit that each link counts towards."""
        return self.wardens.limit_of_link(len(self.coupling))

    @cached_property
    def limit_count(self) -> int:
        """The number of limits, the power limit included."""
        return int(self.limit_of_link[-1]) + 1

    @cached_property
    def _identity(self) -> Array:
        return np.eye(self.coupling.shape[1])

    @cached_property
    def _forms(self) -> Array:
        """The matrices Q_j = I + b_jᴴ b_j, each flattened to a column."""
        forms = (self.adjoint[..., None] * self.coupling).transpose(0, 2, 1) + self._identity[..., None]
        return forms.reshape(-1, len(self.coupling))

    def loads(self, x: Array) -> Array:
        """Return each link's s_j² = xᴴ Q_j x at one point, leaving out the estimation errors."""
        return np.abs(self.coupling.dot(x)) ** 2 + np.vdot(x, x).real

    def pushes(self, x: Array, links: Array | slice) -> Array:
        """Return the columns Q_j x of some links."""
        return x[:, None] + self.adjoint[:, links] * self.coupling.dot(x)[links]

    def blend(self, weights: Array, links: Array | slice) -> Array:
        """Return Σ weight_j Q_j, where only `links` have any weight."""
        direct = (self.adjoint[:, links] * weights[links]).dot(self.coupling[links])
        return direct + self._identity * np.add.reduce(weights)

    def stacked_pushes(self, points: Array) -> Array:
        """Return every link's `pushes` for points (dimensions, draws), shape (dimensions, links, draws)."""
        return points[:, None] + self.adjoint[..., None] * self.coupling.dot(points)

    def stacked_blends(self, weights: Array) -> Array:
        """Return the `blend` for weights (links, draws), shape (dimensions, dimensions, draws)."""
        return (self._forms @ weights).reshape(*self._identity.shape, -1)

    def usage(self, radii: Array, points: Array) -> Array:
        """Return the share of each limit that the points use, shape (draws, limits)."""
        lengths = row_norms(points)[:, None]
        leaks = np.abs(points.dot(self.coupling.T)) + self.margins * lengths
        return self.wardens.add_by_limit((np.hypot(lengths, leaks) / radii) ** 2)

    def feasible_values(self, rows: Array, points: Array, usage: Array) -> Array:
        """Return the objective at the points, each scaled until its first limit is met with equality."""
        gains = np.abs(np.vecdot(rows.conj(), points)) - self.error_radius_bob * row_norms(points)
        return np.maximum(gains, 0) / np.maximum(np.sqrt(usage.max(axis=1)), TINY)

    def bounds(self, prices: Array, radii: Array) -> Array:
        """Return the upper bound that each draw's prices give at its own radii."""
        return self.wardens.worth(prices[:, None], radii[:, :, None])[:, 0, 0]

    def prices_of_power(self, rows: Array) -> Array:
        """Return the prices that bound the objective by the power limit alone."""
        prices = np.zeros((len(rows), len(self.coupling)))
        prices[:, 0] = np.maximum(row_norms(rows) - self.error_radius_bob, 0)
        return prices

    def certify(self, rows: Array, radii: Array, points: Array, pulls: Array, weights: Array, sizes: Array) -> Solution:
        """Turn approximate primal and dual variables into a feasible value and a proven upper bound.

        Write h = Σ z_j b_j + e for the complex `pulls` z. If `weights` p ≥ 0 and `sizes` q ≥ |z| satisfy
        Σ (p_j + d_j q_j) ≥ ‖e‖ − δ_b, Cauchy-Schwarz bounds the objective by Σ √(p_j² + q_j²) s_j. Any
        shortfall is added to the p of the smallest radius, so the bound holds whatever a solver returned.
        """
        weights, sizes = np.maximum(weights, 0), np.maximum(sizes, np.abs(pulls))
        needed = row_norms(rows - pulls.dot(self.coupling)) - self.error_radius_bob
        shortfall = np.maximum(needed - weights.sum(axis=1) - sizes.dot(self.margins), 0)
        weights[np.arange(len(rows)), radii.argmin(axis=1)] += shortfall
        prices, values = np.hypot(weights, sizes), self.feasible_values(rows, points, self.usage(radii, points))
        return Solution(points, values, prices, self.bounds(prices, radii))

    def certify_weights(self, rows: Array, radii: Array, points: Array, weights: Array) -> Solution:
        """Certify points that nearly solve Σ weight_j Q_j x = hᴴ."""
        pulls = weights * points.dot(self.coupling.T).conj()
        return self.certify(rows, radii, points, pulls, weights * row_norms(points)[:, None], np.abs(pulls))

    def whitener(self, radii: Array, coupling: Array) -> Array:
        """Return T such that, with x = T ξ, the feasible set is about the size of the unit ball in ξ.

        Conic solvers need that: on the problem in watts they report success while far outside its limits.
        """
        _, singular_values, right = np.linalg.svd(coupling / radii[:, None])
        curvature = np.full(len(right), np.sum((1 + self.margins**2) / radii**2))
        curvature[: len(singular_values)] += singular_values**2
        return right.conj().T / np.sqrt(curvature)
