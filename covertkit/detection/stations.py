"""The stations that could have measured one channel, and what a beam delivers to the wardens from each.

This is the audit's route, and it uses none of the solvers' formulas. A station is one choice of the element gains g,
of Bob's scattering n_b, and of each warden's true direction and phase φ. Behind its combiner warden j then gets

    (√K a_j ∘ g + r e^(jφ) n_b + √(1 − r²) n_j) w / √(1 + K),

with a_j steered to the true direction. The first two terms are the station's *lasting field*, and n_j is fading.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import i0e, i1e

from ..model.channel import complex_normal, line_of_sight_channel, without_carrier_phase
from ..model.layout import element_positions
from ..scenario import Scenario
from ..units import Array, squared_modulus

STATIONS = 4096
_SEED = 0  # The same stations every time, so that a verdict does not hang on a seed.
_ENTRIES_AT_ONCE = 2**20
_REACH, _ALIAS_MARGIN = 7.5, 8.0  # In standard deviations. Each leaves an error of about e⁻³⁰.


class _Unknown(NamedTuple):
    """A quantity with one entry for each element, equal to `centre` + `swing` ζ for one shared ζ from CN(0, I)."""

    centre: Array
    swing: Array


def _normal_rule(highest_frequency: float) -> tuple[Array, Array]:
    """Return the trapezoid rule for a mean over N(0, 1), fine enough for any sum of waves up to that frequency."""
    step = 2 * np.pi / (highest_frequency + _ALIAS_MARGIN)
    count = np.ceil(_REACH / step) if highest_frequency else 0
    nodes = step * np.arange(-count, count + 1)
    heights = np.exp(-(nodes**2) / 2)
    return nodes, heights / heights.sum()


class Stations:
    """All stations that agree with Bob's measured rows, shape (designs, M_a), each row with a unit beam of its own.

    The rows' carrier phase is taken to be the likeliest one, or with `opposite` the least likely.
    """

    def __init__(self, scenario: Scenario, channels: Array, beams: Array, *, opposite: bool = False) -> None:
        self.scenario, self.channels, self.beams = scenario, channels, beams
        self.listed_rows = np.sqrt(scenario.rician_k) * line_of_sight_channel(scenario, *scenario.warden_places_deg)
        # Each element's phase, in radians, when a warden is off by one standard deviation along x̂ or ẑ.
        self.slopes = 2 * np.pi * np.radians(scenario.warden_position_error_deg) * element_positions(scenario).T

        # An element's gain error and scattering are two standard normal numbers, and its measurement is one linear
        # equation in them. That fixes their part along the equation's row, and leaves the part across it as it was.
        expected = np.sqrt(scenario.rician_k) * line_of_sight_channel(scenario)
        measured = np.sqrt(1 + scenario.rician_k) * without_carrier_phase(scenario, channels) * (-1) ** opposite
        equations = np.column_stack([scenario.calibration_error * expected, np.ones(len(expected))])[:, None]
        fixed = np.linalg.pinv(equations)[..., 0] * (measured - expected)[..., None]
        free = np.linalg.svd(equations)[2][:, 1].conj()
        self.log_likelihoods = -squared_modulus(fixed).sum(axis=(1, 2))
        spread, share = scenario.calibration_error, scenario.shared_scattering
        self.sent = _Unknown((1 + spread * fixed[..., 0]) * beams, spread * free[:, 0] * beams)  # g ∘ w
        self.shared = _Unknown(share * fixed[..., 1] * beams, share * free[:, 1] * beams)  # r n_b ∘ w

    def _mean_over_directions(self) -> Array:
        """Return the direct path's power at the central gains, averaged over each warden's true direction."""
        (across, across_weights), (up, up_weights) = (_normal_rule(np.ptp(slopes)) for slopes in self.slopes)
        moved_up = np.exp(1j * np.outer(self.slopes[1], up))
        means = np.zeros((len(self.beams), len(self.listed_rows)))
        at_once = max(_ENTRIES_AT_ONCE // max(moved_up.shape), 1)
        for start in range(0, len(across), at_once):
            moved_across = np.exp(1j * np.outer(across[start : start + at_once], self.slopes[0]))
            for design, warden in np.ndindex(means.shape):
                fields = (moved_across * (self.listed_rows[warden] * self.sent.centre[design])) @ moved_up
                means[design, warden] += across_weights[start : start + at_once] @ squared_modulus(fields) @ up_weights
        return means

    def mean_lasting_powers(self) -> Array:
        """Return the lasting field's mean power at each warden by quadrature, shape (designs, wardens).

        The unknown phase φ makes the powers of the direct path and of the shared scattering add.
        """
        from_gains = squared_modulus(self.sent.swing) @ squared_modulus(self.listed_rows).T
        shared = squared_modulus(self.shared.centre.sum(axis=1)) + squared_modulus(self.shared.swing).sum(axis=1)
        return self._mean_over_directions() + from_gains + shared[:, None]

    def added_by_unknown_phase(self) -> Array:
        """Return what `mean_lasting_powers` gains when the carrier phase is averaged over, and not taken as known.

        The power and the log-likelihood are each a sinusoid in the phase, so two opposite phases fix their mean, by
        the first moment of von Mises' law.
        """
        other = Stations(self.scenario, self.channels, self.beams, opposite=True)
        sureness = (self.log_likelihoods - other.log_likelihoods)[:, None] / 2
        return (other.mean_lasting_powers() - self.mean_lasting_powers()) * (1 - i1e(sureness) / i0e(sureness)) / 2

    def draw_lasting_powers(self, count: int = STATIONS) -> Array:
        """Return the lasting field's power at each warden of `count` drawn stations, (designs, wardens, count)."""
        rng, (wardens, elements) = np.random.default_rng(_SEED), self.listed_rows.shape
        powers, at_once = np.empty((len(self.beams), wardens, count)), max(_ENTRIES_AT_ONCE // elements, 1)
        for start in range(0, count, at_once):
            size = min(at_once, count - start)
            free, phases = complex_normal(rng, size, elements), np.exp(2j * np.pi * rng.random((wardens, size)))
            # Warden j of station i takes entry i + j of one list of directions, so a station's wardens are independent.
            moves = np.exp(1j * (rng.normal(size=(size + wardens, 2)) @ self.slopes)) if self.slopes.any() else None
            for design in range(len(self.beams)):
                sent = self.sent.centre[design] + self.sent.swing[design] * free
                shared = self.shared.centre[design].sum() + free @ self.shared.swing[design]
                if moves is None:
                    direct = self.listed_rows @ sent.T
                else:
                    direct = np.array([(moves[j : j + size] * sent) @ row for j, row in enumerate(self.listed_rows)])
                powers[design, :, start : start + size] = squared_modulus(direct + phases * shared)
        return powers
