"""Detection at the wardens and outage at Bob. Powers are in units of the nominal noise power."""

from .bounds import covert_omega, lemma1_dep, lemma1_missed_detection, lemma2_curves, lemma2_optimum, theorem1_dep
from .detector import Detector
from .eigenvalue import EigenvalueTest
from .fading import Fading, nakagami_m
from .finite_samples import finite_sample_optimum
from .outage import covert_rate, outage_probability
from .pooling import pooled_dep
from .simulation import simulate_dep, simulate_outage

__all__ = [
    "Detector",
    "EigenvalueTest",
    "Fading",
    "covert_omega",
    "covert_rate",
    "finite_sample_optimum",
    "lemma1_dep",
    "lemma1_missed_detection",
    "lemma2_curves",
    "lemma2_optimum",
    "nakagami_m",
    "outage_probability",
    "pooled_dep",
    "simulate_dep",
    "simulate_outage",
    "theorem1_dep",
]
