"""The design problem that every scheme faces.

With x = √P · w and the amplitudes s_j = √(‖x‖² + (|b_j x| + d_j ‖x‖)²), it is at a given boresight

    maximise |h x| − δ_b ‖x‖   subject to   (s_j / r_j)² ≤ 1   for the links j = 0, …, n_w.

Link 0 is the power limit, with b₀ = 0 and d₀ = 0. Link j is warden j, with b_j = √(K/m) · a_j and
d_j = √(K/m) · δ_w. The warden model gives m and the size of the radii r_j, and says which links add their left
sides under one limit. Only the radii depend on the boresight. Power sent outside the span of h and the a_j helps
nobody, so the solvers work in that span.

With the station's errors, the s_j are those of `station.py`. They depend on Bob's channel, so each channel has a
problem of its own.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import svd

from ..detection.outage import covert_rate
from ..model.budget import link_budget
from ..model.channel import line_of_sight_channel
from ..scenario import Scenario, require_supported
from ..units import Array, dbm_to_watts
from ..wardens import warden_model
from .reduced import ReducedProblem, Reduction
from .station import StationProblem, infer, position_blur


def _singular_system(rows: Array) -> tuple[Array, Array]:
    """Return the rows' singular values, and a column for each: the beam that they hear so strongly."""
    columns = rows.conj().T
    if not columns.size:
        return np.zeros(0), columns
    # NumPy's SVD would work on more copies, of up to 512 MiB each.
    vectors, singular_values, _ = svd(columns, full_matrices=False, overwrite_a=True, check_finite=False)
    return singular_values, vectors


class Problem:
    """All that the solvers need of a scenario, whatever the channel."""

    def __init__(self, scenario: Scenario) -> None:
        require_supported(scenario)
        self.scenario, self.wardens, self.budget = scenario, warden_model(scenario), link_budget(scenario)
        self.bob_direction = self.budget.directions[0]
        self.warden_rows = line_of_sight_channel(scenario, *scenario.warden_places_deg)
        self.link_count = 1 + len(self.warden_rows)
        self.max_power_w = float(dbm_to_watts(scenario.max_power_dbm))
        self.direct_weight = scenario.rician_k / self.wardens.elements_heard
        self.allowance = (1 + scenario.rician_k) * self.wardens.allowed_snr / self.wardens.elements_heard
        self.can_hide = self.wardens.allowed_snr > 1e-100 or self.link_count == 1
        self.margins = np.full(self.link_count, np.sqrt(self.direct_weight) * scenario.error_radius_warden)
        self.margins[0] = 0.0

    def given(self, channel: Array) -> "Problem":
        """Return the problem that Alice faces once she has measured one row. Only the station's errors change it."""
        return _Measured(problem_for(self.scenario), channel) if self.scenario.has_station_errors else self

    @cached_property
    def blur(self) -> Array | None:
        """`position_blur`, with a row and a column of zeros for a `Reduction`'s last coordinate, if there is any."""
        return np.pad(position_blur(self.scenario), (0, 1)) if self.scenario.warden_position_error_deg else None

    @cached_property
    def _singular_system(self) -> tuple[Array, Array]:
        return _singular_system(self.warden_rows)

    def warden_span(self, relative_cutoff: float) -> Array:
        """Return an orthonormal basis, one column each, of the beams that some warden hears by line of sight."""
        singular_values, vectors = self._singular_system
        return vectors[:, : np.count_nonzero(singular_values > relative_cutoff * singular_values.max(initial=0))]

    @cached_property
    def basis(self) -> Array:
        """The wardens' span, less directions too faint to change any limit by 1e-9."""
        strongest = np.sqrt(self.direct_weight) * self._singular_system[0].max(initial=0)
        return self.warden_span(max(1e-9 / max(strongest, 1e-9), 1e-15))

    @cached_property
    def reduced(self) -> ReducedProblem:
        """The problem in the coordinates of a `Reduction` on `basis`."""
        coupling = np.zeros((self.link_count, self.basis.shape[1] + 1), complex)
        coupling[1:, :-1] = np.sqrt(self.direct_weight) * (self.warden_rows @ self.basis)
        return ReducedProblem(coupling, self.margins, self.scenario.error_radius_bob, self.wardens)

    def terms(self, boresight: Array) -> tuple[Array, Array]:
        """Return Bob's SNR per watt, shape (...), and the radii, shape (..., links), at boresights (..., 3)."""
        snr_per_watt = self.budget.snr_per_watt(boresight)
        squared_radii = self.allowance / snr_per_watt
        squared_radii[..., 0] = self.max_power_w
        return snr_per_watt[..., 0], np.sqrt(squared_radii)

    @cached_property
    def terms_on_bob(self) -> tuple[Array, Array]:
        """The terms with the boresight on Bob."""
        return self.terms(self.bob_direction)

    def reaches(self, boresight: Array) -> Array:
        """Return the radii times Bob's link amplitude. With these as radii, the objective is √SNR."""
        snr_per_watt, radii = self.terms(boresight)
        return radii * np.sqrt(snr_per_watt)[..., None]

    def loads(self, beams: Array) -> Array:
        """Return each link's s_j² for one watt in each unit beam, shape (draws, links)."""
        loads = np.ones((len(beams), self.link_count))
        leak = np.abs(beams.dot(self.warden_rows.T)) + self.scenario.error_radius_warden
        loads[:, 1:] += self.direct_weight * leak**2
        return loads

    def usage_per_watt(self, loads: Array, radii: Array) -> Array:
        """Return the share of each limit that one watt uses, shape (..., limits)."""
        return self.wardens.add_by_limit(loads / radii**2)

    def bob_gains(self, channels: Array, beams: Array) -> Array:
        """Return the least |h w|² over Bob's error set, for unit beams."""
        amplitude = np.abs(np.vecdot(channels.conj(), beams))
        return np.maximum(amplitude - self.scenario.error_radius_bob, 0) ** 2

    def rate(self, snr: Array) -> Array:
        """Return the rate that meets Bob's outage limit."""
        return covert_rate(self.scenario.noise_uncertainty, self.scenario.epsilon_bob, snr)


class _Measured(Problem):
    """The problem of a station with errors, given one channel. `warden_rows` holds her best guesses, the b_j."""

    def __init__(self, general: Problem, channel: Array) -> None:
        super().__init__(general.scenario)
        inference, elements = infer(self.scenario, channel), self.wardens.elements_heard
        self.warden_rows, self.blur = general.warden_rows * inference.gains, general.blur
        self.shared_row = inference.shared_row / np.sqrt(elements)
        self.floors = np.full(self.link_count, 1 + inference.extra_floor / elements)
        self.floors[0] = 1.0

    def _in_coordinates(self, rows: Array) -> Array:
        """Return the rows in the coordinates of a `Reduction` on `basis`."""
        coordinates = np.zeros((*rows.shape[:-1], self.basis.shape[1] + 1), complex)
        coordinates[..., :-1] = rows @ self.basis if self.blur is None else rows
        return coordinates

    @cached_property
    def basis(self) -> Array:
        """A basis that holds the b_j and the shared scattering, or with position errors the whole array."""
        if self.blur is not None:
            return np.eye(self.scenario.alice_elements, dtype=complex)
        return np.linalg.qr(np.vstack([self.warden_rows, self.shared_row]).conj().T)[0]

    @cached_property
    def reduced(self) -> StationProblem:
        """The problem in the coordinates of a `Reduction` on `basis`."""
        rows = np.vstack([np.zeros_like(self.shared_row), np.sqrt(self.direct_weight) * self.warden_rows])
        coupling, shared_row = self._in_coordinates(rows), self._in_coordinates(self.shared_row)
        return StationProblem(coupling, self.margins, 0.0, self.wardens, self.floors, shared_row, self.blur)

    def loads(self, beams: Array) -> Array:
        """Return each link's s_j² for one watt in each unit beam, shape (draws, links)."""
        return np.array([self.reduced.loads(row.conj()) for row in Reduction(beams.conj(), self.basis).rows])


@lru_cache(maxsize=8)
def problem_for(scenario: Scenario) -> Problem:
    """Return the scenario's problem, keeping the last few."""
    return Problem(scenario)
