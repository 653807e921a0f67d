"""What a design radiates across the sky."""

import numpy as np
from numpy.typing import ArrayLike

from ..model.channel import departure_vector, measured_rows
from ..model.geometry import implied_latitude_deg
from ..scenario import Scenario
from ..units import Array, squared_modulus
from .design import Design
from .problem import problem_for


def array_gain(
    scenario: Scenario, beam: Array, longitudes_deg: ArrayLike, latitudes_deg: ArrayLike | None = None
) -> Array:
    """Return |dᴴ w|² towards each place, for one beam (M_a,) or several (beams, M_a)."""
    return squared_modulus(beam @ departure_vector(scenario, longitudes_deg, latitudes_deg).conj().T)


def overheard_snr(
    scenario: Scenario,
    design: Design,
    longitudes_deg: ArrayLike,
    latitudes_deg: ArrayLike | None = None,
    *,
    channel: ArrayLike | None = None,
) -> Array:
    """Return ω, the mean signal over the nominal noise, that the paper's warden would get at each place at worst.

    With the station's errors it is the mean over them, and needs the `channel` that the design was made for.
    """
    longitudes_deg = np.atleast_1d(longitudes_deg)
    latitudes_deg = implied_latitude_deg(scenario, longitudes_deg) if latitudes_deg is None else latitudes_deg
    problem = problem_for(
        scenario.replace(
            warden_longitudes_deg=longitudes_deg,
            warden_latitudes_deg=np.broadcast_to(latitudes_deg, longitudes_deg.shape),
            warden_test="power",
        )
    )
    loads = problem.given(measured_rows(scenario, channel)).loads(design.beam[None])[0] / (1 + scenario.rician_k)
    return (design.power_w * problem.budget.snr_per_watt(design.boresight) * loads)[1:]
