"""The wardens' limits at a station that does not know its own gains, the wardens' scattering or their exact places.

Write s, r and σ for `calibration_error`, `shared_scattering` and `warden_position_error_deg`, and M for M_sat. Bob's
row h, less its expected direct path, leaves y = √(1 + K) h − √K a_b: gain errors and scattering mixed, with the
variance v = 1 + K M s² in each entry. Alice's best guess of the gains is ĝ = 1 + s² √K conj(a_b) ∘ y / v, and of Bob's
scattering y / v. Given h, warden j's mean power is xᴴ Q_j x in place of m ‖x‖² + K |a_j x|², with

    Q_j = (m + (K M s² − r²) / v) I + (r / v)² yᴴ y + K T ∘ (b_jᴴ b_j),

where b_j = a_j ∘ ĝ, and T_mn = exp(−2π² σ² ‖p_m − p_n‖²) for elements at the places p, in wavelengths.

First h is turned to its likeliest carrier phase, and that phase is taken as exact. The audit reports what this costs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.channel import line_of_sight_channel, without_carrier_phase
from ..model.layout import element_positions
from ..scenario import Scenario
from ..units import TINY, Array, row_norms, squared_modulus
from .reduced import ReducedProblem, Solution


class Inference(NamedTuple):
    """What one measured channel tells Alice.

    - `gains`: ĝ, shape (M_a,).
    - `shared_row`: r y / v, the part of a warden's scattering that she can predict, up to its phase.
    - `extra_floor`: (K M s² − r²) / v, the change in the power that no beam can steer away.
    """

    gains: Array
    shared_row: Array
    extra_floor: float


def infer(scenario: Scenario, channel: Array) -> Inference:
    """Return Alice's best guesses, given Bob's row of shape (M_a,)."""
    rician_k, spread, share = scenario.rician_k, scenario.calibration_error, scenario.shared_scattering
    direct = np.sqrt(rician_k) * line_of_sight_channel(scenario)
    surplus = np.sqrt(1 + rician_k) * without_carrier_phase(scenario, channel) - direct
    from_gains = rician_k * scenario.satellite_elements * spread**2
    scattering = surplus / (1 + from_gains)
    gains = 1 + spread**2 * direct.conj() * scattering
    return Inference(gains, share * scattering, (from_gains - share**2) / (1 + from_gains))


def position_blur(scenario: Scenario) -> Array:
    """Return T − 1, shape (M_a, M_a). Apart from the 1 it keeps its digits, as a deep null needs."""
    across, up = element_positions(scenario).T * (np.pi * np.radians(scenario.warden_position_error_deg))
    return np.expm1(-2 * ((across[:, None] - across) ** 2 + (up[:, None] - up) ** 2))


def _times_real(rows: Array, matrix: Array) -> Array:
    """Multiply complex rows by a real matrix, without making a complex copy of it."""
    return rows.real.copy() @ matrix + 1j * (rows.imag.copy() @ matrix)


@dataclass(frozen=True, eq=False)
class StationProblem(ReducedProblem):
    """Maximise |h x| under limits on the s_j² = xᴴ Q_j x / m, for one measured channel.

    Without position errors the problem lives in the span of h, y and the b_j, and `blur` is None. With them it has
    every dimension of the array.
    """

    floors: Array  # (links,): the weight of ‖x‖².
    shared_row: Array  # (dimensions,): heard by every link but the power limit.
    blur: Array | None  # (dimensions, dimensions): T − 1.

    is_plain = False

    @cached_property
    def _is_warden(self) -> Array:
        return np.arange(len(self.coupling)) > 0

    def loads(self, x: Array) -> Array:
        """Return each link's s_j² at one point."""
        direct = squared_modulus(self.coupling.dot(x))
        if self.blur is not None:
            paths = self.coupling * x
            parts = np.stack([paths.real, paths.imag])
            direct = np.maximum(direct + np.vecdot(parts @ self.blur, parts).sum(axis=0), 0)
        return direct + self.floors * np.vdot(x, x).real + self._is_warden * abs(self.shared_row.dot(x)) ** 2

    def pushes(self, x: Array, links: Array | slice) -> Array:
        """Return the columns Q_j x / m of some links."""
        coupling = self.coupling[links]
        heard = coupling.dot(x)[:, None]
        if self.blur is not None:
            heard = heard + _times_real(coupling * x, self.blur)
        shared = self.shared_row.conj() * self.shared_row.dot(x)
        return (coupling.conj() * heard + self.floors[links, None] * x + self._is_warden[links, None] * shared).T

    def blend(self, weights: Array, links: Array | slice) -> Array:
        """Return Σ weight_j Q_j / m, where only `links` have any weight."""
        matrix = (self.adjoint[:, links] * weights[links]).dot(self.coupling[links])
        if self.blur is not None:
            matrix += matrix * self.blur
        matrix += np.outer(weights[1:].sum() * self.shared_row.conj(), self.shared_row)
        matrix.flat[:: len(matrix) + 1] += weights.dot(self.floors)
        return matrix

    def stacked_pushes(self, points: Array) -> Array:
        """Return every link's `pushes` for points (dimensions, draws), shape (dimensions, links, draws)."""
        return np.stack([self.pushes(x, slice(None)) for x in points.T], axis=-1)

    def stacked_blends(self, weights: Array) -> Array:
        """Return the `blend` for weights (links, draws), shape (dimensions, dimensions, draws)."""
        return np.stack([self.blend(column, slice(None)) for column in weights.T], axis=-1)

    def usage(self, radii: Array, points: Array) -> Array:
        """Return the share of each limit that the points use, shape (draws, limits)."""
        return self.wardens.add_by_limit(np.array([self.loads(x) for x in points]) / radii**2)

    def certify_weights(self, rows: Array, radii: Array, points: Array, weights: Array) -> Solution:
        """Turn any points x and weights w ≥ 0 into a feasible value and a proven upper bound.

        Write hᴴ = Σ w_j Q_j x / m + e. By Cauchy-Schwarz, |h z| ≤ Σ w_j s_j(x) s_j(z) + ‖e‖ ‖z‖ for every z. The last
        term is charged to the link that holds ‖z‖ most tightly.
        """
        loads, prices = np.array([self.loads(x) for x in points]), np.zeros(weights.shape)
        floor_roots = np.sqrt(np.maximum(self.floors, TINY))
        for draw, (row, x, weight) in enumerate(zip(rows, points, weights, strict=True)):
            heard, tightest = np.flatnonzero(weight), (radii[draw] / floor_roots).argmin()
            prices[draw] = weight * np.sqrt(loads[draw])
            left_over = row_norms(row.conj() - self.pushes(x, heard).dot(weight[heard]))
            prices[draw, tightest] += left_over / floor_roots[tightest]
        values = self.feasible_values(rows, points, self.wardens.add_by_limit(loads / radii**2))
        return Solution(points, values, prices, self.bounds(prices, radii))
