"""What a design radiates along the orbit."""

import numpy as np
from numpy.typing import ArrayLike

from ..model.channel import departure_vector
from ..scenario import Scenario
from ..units import Array, squared_modulus
from .design import Design
from .problem import problem_for


def array_gain(scenario: Scenario, beam: Array, longitudes_deg: ArrayLike) -> Array:
    """Return |dᴴ w|² towards each longitude, for one beam (M_a,) or several (beams, M_a)."""
    return squared_modulus(beam @ departure_vector(scenario, longitudes_deg).conj().T)


def overheard_snr(scenario: Scenario, design: Design, longitudes_deg: ArrayLike) -> Array:
    """Return ω, the mean signal over the nominal noise, that a warden at each longitude would get at worst."""
    problem = problem_for(scenario.replace(warden_longitudes_deg=np.asarray(longitudes_deg)))
    loads = problem.loads(design.beam[None])[0] / (1 + scenario.rician_k)
    return (design.power_w * problem.budget.snr_per_watt(design.boresight) * loads)[1:]
