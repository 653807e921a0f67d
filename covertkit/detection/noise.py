"""Log-uniform noise power on [1/ρ, ρ], in units of the nominal noise power."""

import numpy as np
from numpy.typing import ArrayLike

from ..units import Array


def noise_cdf(noise_uncertainty: float, level: ArrayLike) -> Array:
    """Return Pr{σ² ≤ level}."""
    level = np.asarray(level, dtype=float)
    if noise_uncertainty == 1:
        return (level >= 1).astype(float)
    inside = np.clip(level, 1 / noise_uncertainty, noise_uncertainty)
    return np.clip(0.5 + np.log(inside) / (2 * np.log(noise_uncertainty)), 0, 1)


def noise_quantile(noise_uncertainty: float, probability: ArrayLike) -> Array:
    """Return the level that the noise stays below with the given probability."""
    return noise_uncertainty ** (2 * np.asarray(probability, dtype=float) - 1)


def draw_noise(noise_uncertainty: float, rng: np.random.Generator, count: int) -> Array:
    """Draw noise powers."""
    return noise_quantile(noise_uncertainty, rng.random(count))
