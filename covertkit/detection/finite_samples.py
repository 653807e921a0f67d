"""Beyond the paper: a power meter that averages N samples instead of infinitely many."""

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr

from ..errors import require_count
from .detector import Detector, Optimum, find_peak
from .fading import Fading
from .noise import noise_cdf

MAX_SAMPLES = 10**14


def finite_sample_optimum(detector: Detector, samples: int) -> Optimum:
    """Return the best threshold, and the DEP there, for a warden who averages `samples` Gaussian samples.

    Its meter reads the true power times G, a gamma variable with shape N and mean 1. So its advantage 1 − DEP at
    τ is the ideal meter's advantage at τ/G, averaged over G.
    """
    samples = require_count("samples", samples, 1, MAX_SAMPLES)
    floor, ceiling = detector.noise_floor, detector.noise_ceiling
    if not detector.has_signal:
        return Optimum(floor, 1.0)
    # The ideal advantage changes quickly within one signal strength of either end of the noise interval.
    weakest, strongest = detector.omega * np.array(Fading(detector.kappa).support)
    offsets = np.union1d(np.linspace(0, weakest, 50), weakest + (strongest - weakest) * np.linspace(0, 1, 300) ** 2)
    levels = np.unique(np.concatenate([floor + offsets, ceiling + offsets, np.geomspace(floor, ceiling, 300)]))
    ideal = noise_cdf(detector.noise_uncertainty, levels) - detector.missed_detection(levels)
    scatter = gammaincinv(samples, ndtr(np.linspace(-6, 6, 200))) / samples

    def advantage(log_threshold: float) -> float:
        threshold = np.exp(log_threshold)
        edges = np.union1d(levels, threshold / scatter)
        probabilities = -np.diff(gammainc(samples, samples * threshold / edges))
        return float(probabilities @ np.interp((edges[1:] + edges[:-1]) / 2, levels, ideal, left=0, right=0))

    low, high = np.log(floor * scatter[80]), np.log((ceiling + strongest) * scatter[140])
    log_threshold, height = find_peak(np.vectorize(advantage), low, high, rounds=5)
    return Optimum(float(np.exp(log_threshold)), max(1 - height, 0.0))
