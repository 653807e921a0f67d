"""The settings of the paper's Figs. 3 and 4.

The paper gives the power (50 dBm) and, for Fig. 3, the warden (the first), but not the beam. These use the
scenario's optimal beam, held fixed while the power and the noise uncertainty change.
"""

from functools import lru_cache

from ..auditing import warden_detectors
from ..designs import Design, solve
from ..detection import Detector, lemma2_optimum, theorem1_dep
from ..errors import InputError
from ..model import draw_channel
from ..scenario import Scenario

POWER_DBM = 50.0
FIGURE_3_UNCERTAINTIES = (1.2, 1.5)


@lru_cache(maxsize=4)
def _design(scenario: Scenario, seed: int) -> Design:
    return solve(scenario, draw_channel(scenario, seed), "ob")


def figure_detector(
    scenario: Scenario, seed: int, noise_uncertainty: float = 1.5, power_dbm: float = POWER_DBM, warden: int = 1
) -> Detector:
    """Return the detection problem of one warden, counted from 1, under the scenario's optimal beam."""
    if not 1 <= warden <= len(scenario.warden_longitudes_deg):
        raise InputError(f"warden_longitudes_deg: this figure needs a warden number {warden}.")
    at_rho = scenario.replace(noise_uncertainty=noise_uncertainty)
    return warden_detectors(at_rho, _design(scenario, seed), power_dbm)[warden - 1]


def least_deps(detector: Detector) -> tuple[float, float, float]:
    """Return Fig. 4's three values: the least DEP under the fit, Lemma 2's bound on it, and Theorem 1's."""
    return detector.best("nakagami").dep, lemma2_optimum(detector).dep, theorem1_dep(detector)
