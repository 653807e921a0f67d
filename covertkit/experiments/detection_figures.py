"""The settings of the paper's Figs. 3 and 4.

The paper gives the power (50 dBm) and, for Fig. 3, the warden (the first), but not the beam. These use the
scenario's optimal beam, held fixed while the power and the noise uncertainty change.

That beam nulls the direct path, which leaves Rayleigh fading, and there the Nakagami fit is exact. So `CASES` adds
the warden who hears most, a beam under which the fit is near its worst, and one with almost no fading.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..auditing import warden_detectors
from ..designs import Design, solve
from ..designs.problem import problem_for
from ..detection import Detector, lemma2_optimum, theorem1_dep
from ..detection.noise import draw_noise
from ..detection.simulation import batch_sizes, proportion
from ..errors import InputError
from ..model import link_budget
from ..model.channel import complex_normal, mix_rician
from ..model.geometry import unit
from ..running_mean import Estimate
from ..scenario import Scenario
from ..units import Array, dbm_to_watts, squared_modulus, to_db
from .links import pose
from .readings import OURS, Link, Reading

POWER_DBM = 50.0
FIGURE_3_UNCERTAINTIES = (1.2, 1.5)
SIMULATION_DRAWS = 10**6  # As in the paper.
LEAKY_KAPPA = 2.0  # About where the Nakagami fit moves the DEP most.
CASES = {
    "first": "Optimal beam, warden 1",
    "nearest": "Optimal beam, nearest warden",
    "leaky": "Leaky beam, nearest warden",
    "mrt": "MRT beam, nearest warden",
}


class Transmission(NamedTuple):
    """A beam sent at some power, and the warden, counted from 1, who listens to it."""

    scenario: Scenario
    design: Design
    power_dbm: float
    warden: int

    def detector(self, noise_uncertainty: float) -> Detector:
        """Return the warden's detection problem."""
        if not 1 <= self.warden <= len(self.scenario.warden_longitudes_deg):
            raise InputError(f"warden_longitudes_deg: this figure needs a warden number {self.warden}.")
        at_rho = self.scenario.replace(noise_uncertainty=noise_uncertainty)
        return warden_detectors(at_rho, self.design, self.power_dbm)[self.warden - 1]

    def simulate_dep(self, noise_uncertainty: float, thresholds: Array, draws: int, seed: int) -> Estimate:
        """Estimate the DEP from the link budget and random channels, without the detector's ω and κ."""
        scenario, rng = self.scenario, np.random.default_rng(seed)
        snr = dbm_to_watts(self.power_dbm) * link_budget(scenario).snr_per_watt(self.design.boresight)[self.warden]
        direct = problem_for(scenario).warden_rows[self.warden - 1] @ self.design.beam
        caught = np.zeros(len(thresholds), dtype=np.int64)  # Draws in which the signal changes the decision.
        for count in batch_sizes(draws):
            noise = draw_noise(noise_uncertainty, rng, count)
            signal = snr * squared_modulus(mix_rician(scenario, direct, complex_normal(rng, count)))
            caught += np.searchsorted(np.sort(noise), thresholds, "right")
            caught -= np.searchsorted(np.sort(noise + signal), thresholds, "right")
        return proportion(draws - caught, draws, 0.95)


@lru_cache(maxsize=32)
def _design(scenario: Scenario, seed: int, scheme: str = "ob", link: Link = "rician") -> Design:
    posed, rows = pose(scenario, link, seed, range(1))
    return solve(posed, rows[0], scheme)


def nearest_warden(scenario: Scenario) -> int:
    """Return the number of the warden who stands closest to Bob in Alice's sky. The first wins a tie."""
    if not scenario.warden_longitudes_deg:
        raise InputError("warden_longitudes_deg: Figs. 3 and 4 need at least one warden.")
    return 1 + int(link_budget(scenario).off_axis_deg()[1:].round(9).argmin())


def _leaky_beam(scenario: Scenario, beam: Array, warden: int) -> Array:
    """Lean the beam towards a warden until the Rician factor there is `LEAKY_KAPPA`, or as near as it can be."""
    row = problem_for(scenario).warden_rows[warden - 1]
    towards = unit(row.conj())
    away = beam - towards * np.vdot(towards, beam)
    share = LEAKY_KAPPA / max(scenario.rician_k * float(squared_modulus(row).sum()), LEAKY_KAPPA)
    return np.sqrt(share) * towards + np.sqrt(1 - share) * unit(away) if len(beam) > 1 else beam


def transmission(scenario: Scenario, seed: int, case: str, reading: Reading = OURS) -> Transmission:
    """Return one of `CASES`, with perfect estimates and the paper's warden.

    The optimal beam is sent at 50 dBm, unless the reading redesigns. The others are turned down until the warden's
    mean signal is the same, so that they differ only in how it fades.
    """
    scenario = reading.adjust(scenario.replace(error_radius_bob=0, error_radius_warden=0, warden_test="power"))
    nearest = nearest_warden(scenario)
    optimal = Transmission(scenario, _design(scenario, seed, "ob", reading.link), POWER_DBM, nearest)
    optimal = at_uncertainty(optimal, scenario.noise_uncertainty, seed, reading)
    if case in ("first", "nearest"):
        return optimal._replace(warden=1) if case == "first" else optimal
    if case == "mrt":
        other = optimal._replace(design=_design(scenario, seed, "mrt", reading.link))
    else:
        other = optimal._replace(
            design=replace(optimal.design, beam=_leaky_beam(scenario, optimal.design.beam, nearest))
        )
    louder_db = float(to_db(other.detector(1.5).omega / optimal.detector(1.5).omega))
    return other._replace(power_dbm=optimal.power_dbm - louder_db)


def at_uncertainty(sent: Transmission, noise_uncertainty: float, seed: int, reading: Reading) -> Transmission:
    """Return what Alice sends as Fig. 4 varies ρ: the same, or a new covert design if the reading says so."""
    if not reading.redesign:
        return sent
    design = _design(sent.scenario.replace(noise_uncertainty=noise_uncertainty), seed, "ob", reading.link)
    return sent._replace(design=design, power_dbm=design.power_dbm)


def figure_3_thresholds(detector: Detector, count: int, beyond: bool = False) -> Array:
    """Return thresholds across the noise interval, with extra ones in the narrow dip just above its floor.

    `beyond` adds some above its ceiling, where the DEP climbs back to 1.
    """
    floor, ceiling = detector.noise_floor, detector.noise_ceiling
    steps = min(5 * detector.omega, ceiling - floor) * np.linspace(0, 1, count // 4 + 1)[1:]
    inside = np.union1d(np.linspace(floor, ceiling, count - len(steps)), floor + steps)
    return np.union1d(inside, ceiling + steps) if beyond else inside


def figure_3_miss(detector: Detector, thresholds: Array, simulated: Estimate) -> Estimate:
    """Return the formula's largest distance from the simulated DEP, as a share of the warden's advantage.

    The interval's ends allow each simulated value to lie anywhere in its own.
    """
    miss, doubt = np.abs(detector.dep(thresholds, "nakagami") - simulated.value), (simulated.high - simulated.low) / 2
    advantage = max(1 - simulated.value.min(), doubt.min())
    return Estimate(*(float((miss + side * doubt).max() / advantage) for side in (0, -1, 1)))


def figure_detector(
    scenario: Scenario, seed: int, noise_uncertainty: float = 1.5, power_dbm: float = POWER_DBM, warden: int = 1
) -> Detector:
    """Return the detection problem of one warden, counted from 1, under the scenario's optimal beam."""
    return Transmission(scenario, _design(scenario, seed), power_dbm, warden).detector(noise_uncertainty)


@lru_cache(maxsize=1024)
def least_deps(detector: Detector) -> tuple[float, float, float]:
    """Return Fig. 4's three values: the least DEP under the fit, Lemma 2's bound on it, and Theorem 1's."""
    return detector.best("nakagami").dep, lemma2_optimum(detector).dep, theorem1_dep(detector)


def bound_gaps(deps: Array, as_share: bool) -> Array:
    """Return how far the two bounds of `least_deps` (the last axis) lie below the least DEP.

    `as_share` divides by the warden's advantage, 1 − DEP.
    """
    least = deps[..., :1]
    return (least - deps[..., 1:]) / (np.maximum(1 - least, 1e-300) if as_share else 1)
