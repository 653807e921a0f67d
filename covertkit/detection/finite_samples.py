"""Beyond the paper: a power meter that averages N samples instead of infinitely many."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..errors import require_count
from ..units import Array
from .detector import Detector, Optimum
from .fading import Fading
from .noise import noise_cdf

MAX_SAMPLES = 10**14
_SCORES = np.linspace(-6, 6, 201)  # Quantiles of the meter's scatter are taken at these normal scores.


def find_peak(
    function: Callable[[Array], Array], low: float, high: float, tolerance: float = 2e-8
) -> tuple[float, float]:
    """Return the place and height of a vectorised function's peak, from ever finer grids."""
    for _ in range(12):
        grid = np.linspace(low, high, 13)
        heights = function(grid)
        best = int(np.argmax(heights))
        around = slice(max(best - 1, 0), best + 2)
        if heights[around].min() > heights[best] * (1 - tolerance):
            break
        low, high = grid[around][[0, -1]]
    return float(grid[best]), float(heights[best])


@lru_cache(maxsize=4)
def _ideal_advantage(detector: Detector) -> tuple[Array, Array]:
    """Tabulate 1 − DEP for endless samples, finely within one signal strength of each end of the noise interval."""
    floor, ceiling = detector.noise_floor, detector.noise_ceiling
    weakest, strongest = detector.omega * np.array(Fading(detector.kappa).support)
    offsets = np.union1d(np.linspace(0, weakest, 50), weakest + (strongest - weakest) * np.linspace(0, 1, 200) ** 2)
    levels = np.unique(np.concatenate([floor + offsets, ceiling + offsets, np.geomspace(floor, ceiling, 100)]))
    return levels, noise_cdf(detector.noise_uncertainty, levels) - detector.missed_detection(levels)


def finite_sample_optimum(detector: Detector, samples: int) -> Optimum:
    """Return the best threshold, and the DEP there, for a warden who averages `samples` Gaussian samples.

    Its meter reads the true power times V, a gamma variable with shape N and mean 1. So its advantage 1 − DEP at
    τ is the ideal meter's advantage at τ/V, averaged over V.
    """
    samples = require_count("samples", samples, 1, MAX_SAMPLES)
    if not detector.has_signal:
        return Optimum(detector.noise_floor, 1.0)
    levels, ideal = _ideal_advantage(detector)
    log_levels, log_scatter = np.log(levels), np.log(gammaincinv(samples, ndtr(_SCORES)) / samples)

    def advantage(log_threshold: float) -> float:
        """Sum over cells of V that resolve both its own law and the ideal advantage."""
        seen = log_threshold - log_levels
        edges = np.sort(np.concatenate([log_scatter, seen[(log_scatter[0] < seen) & (seen < log_scatter[-1])]]))
        probabilities = np.diff(ndtr(np.interp(edges, log_scatter, _SCORES)))
        middles = log_threshold - (edges[1:] + edges[:-1]) / 2
        return float(probabilities @ np.interp(middles, log_levels, ideal, left=0, right=0))

    low, high = log_levels[0] + log_scatter[80], log_levels[-1] + log_scatter[140]
    log_threshold, height = find_peak(np.vectorize(advantage), low, high, tolerance=1e-5)
    return Optimum(float(np.exp(log_threshold)), max(1 - height, 0.0))
