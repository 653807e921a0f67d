"""Beyond the paper: wardens who share their power readings and decide together."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..errors import require_seed
from ..running_mean import Estimate, Moments
from ..units import Array
from .detector import Detector
from .fading import Fading
from .noise import draw_noise
from .simulation import batch_sizes


@lru_cache(maxsize=64)
def _likelihood_ratio_table(detector: Detector) -> tuple[Array, Array]:
    """Tabulate p(T | sending) / p(T | silent) = E[T / (T − S); S < T − σ_lb] across the noise interval."""
    fading, floor = Fading(detector.kappa), detector.noise_floor
    span = detector.noise_ceiling - floor
    rising = min(span, detector.omega * fading.support[1]) * np.linspace(0, 1, 400) ** 2
    excess = np.union1d(rising, np.linspace(0, span, 100))
    power, probability = fading.quadrature(0.0, excess / detector.omega)
    readings = floor + excess
    noise = np.maximum(readings[:, None] - detector.omega * power, floor)
    return readings, readings * np.vecdot(probability, 1 / noise)


def pooled_dep(detectors: Sequence[Detector], draws: int = 200_000, seed: int = 0) -> Estimate:
    """Estimate the least DEP of wardens who pool their readings, with a 95% interval.

    Their noise levels and fading are independent. The best joint test compares the product L of their likelihood
    ratios with 1, and its DEP is the mean of min(1, L) over readings taken while Alice is silent.
    """
    rng, moments = np.random.default_rng(require_seed(seed)), Moments()
    tables = [(one, _likelihood_ratio_table(one)) for one in detectors if one.has_signal]
    for count in batch_sizes(draws):
        ratio = np.ones(count)
        for detector, table in tables:
            ratio *= np.interp(draw_noise(detector.noise_uncertainty, rng, count), *table)
        moments = moments.merge(Moments.of(np.minimum(ratio, 1)))
    return moments.estimate()
