"""Bob's side: the outage probability, and the rate that keeps it within bounds."""

import numpy as np
from numpy.typing import ArrayLike

from ..units import Array
from .noise import noise_cdf, noise_quantile


def tolerable_noise(snr: ArrayLike, rate: ArrayLike) -> Array:
    """Return the noise power, over the nominal one, up to which Bob can decode `rate`."""
    needed = np.expm1(np.minimum(rate, 1000) * np.log(2))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(needed > 0, np.asarray(snr) / needed, np.inf)


def outage_probability(noise_uncertainty: float, snr: ArrayLike, rate: ArrayLike) -> Array:
    """Return Pr{rate > log₂(1 + S_b / σ²)}, where `snr` is S_b over the nominal noise power."""
    return 1 - noise_cdf(noise_uncertainty, tolerable_noise(snr, rate))


def covert_rate(noise_uncertainty: float, epsilon_bob: float, snr: ArrayLike) -> Array:
    """Return log₂(1 + ρ^(2ε − 1) · snr) in bit/s/Hz: the highest rate whose outage is at most ε.

    >>> float(covert_rate(1.5, 0.5, snr=3))
    2.0
    """
    return np.log1p(np.asarray(snr) / noise_quantile(noise_uncertainty, 1 - epsilon_bob)) / np.log(2)
