"""Monte Carlo estimates of the DEP and the outage, which use none of their formulas."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from .. import limits
from ..errors import require_count, require_seed
from ..model.channel import complex_normal
from ..running_mean import Estimate
from ..units import Array, squared_modulus
from .detector import Detector, as_thresholds
from .noise import draw_noise

_DRAWS_AT_ONCE = 2**16
_THRESHOLD_LEVELS = np.linspace(0.05, 0.95, 19)


def proportion(hits: ArrayLike, draws: int, confidence: float) -> Estimate:
    """Return hits / draws with its Clopper-Pearson interval."""
    hits, tail = np.asarray(hits), (1 - confidence) / 2
    low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), draws - hits + 1, tail), 0.0)
    high = np.where(hits < draws, betaincinv(hits + 1, np.maximum(draws - hits, 1), 1 - tail), 1.0)
    return Estimate(hits / draws, low[()], high[()])


def mean_errors(errors: Array) -> Estimate:
    """Return the DEP, with a 95% interval, from each trial's count of errors (0, 1 or 2) under the two hypotheses."""
    mean, half_width = errors.mean(), (1.96 * errors.std() * np.sqrt(len(errors)) + 3) / len(errors)
    return Estimate(*np.clip([mean, mean - half_width, mean + half_width], 0, 1).tolist())


def held_out_dep(silent: Array, sending: Array) -> Estimate:
    """Estimate a statistic's least DEP. Each half of the trials picks the threshold for the other."""
    thresholds = np.quantile(np.concatenate([silent, sending]), _THRESHOLD_LEVELS)[:, None]
    errors = (silent > thresholds).astype(np.int8) + (sending <= thresholds)
    first, second = np.array_split(errors, 2, axis=1)
    return mean_errors(np.concatenate([first[second.sum(axis=1).argmin()], second[first.sum(axis=1).argmin()]]))


def batch_sizes(draws: int) -> Iterator[int]:
    """Split a number of draws into batches that keep memory bounded."""
    draws = require_count("draws", draws, 1, limits.SIMULATION_DRAWS)
    return (min(_DRAWS_AT_ONCE, draws - start) for start in range(0, draws, _DRAWS_AT_ONCE))


def draw_signal(detector: Detector, rng: np.random.Generator, count: int) -> Array:
    """Draw the Rician signal power at a warden, from its direct and scattered fields."""
    field = np.sqrt(detector.kappa) + complex_normal(rng, count)
    return detector.omega / (1 + detector.kappa) * squared_modulus(field)


def simulate_dep(
    detector: Detector, threshold: ArrayLike, draws: int = 10**6, seed: int = 0, confidence: float = 0.95
) -> Estimate:
    """Estimate the DEP at each threshold by drawing noise levels and Rician signals.

    Both hypotheses share each noise draw. The DEP is then the share of draws in which Alice's signal leaves the
    warden's decision unchanged: one binomial count, with an exact interval.
    """
    threshold, rng = as_thresholds(threshold), np.random.default_rng(require_seed(seed))
    flipped = np.zeros(threshold.shape, dtype=np.int64)
    for count in batch_sizes(draws):
        noise = draw_noise(detector.noise_uncertainty, rng, count)
        loud = noise + draw_signal(detector, rng, count)
        flipped += np.searchsorted(np.sort(noise), threshold, "right")
        flipped -= np.searchsorted(np.sort(loud), threshold, "right")
    return proportion(draws - flipped, draws, confidence)


def count_outages(noise_uncertainty: float, snr: ArrayLike, rate: ArrayLike, draws: int, seed: int) -> Array:
    """Count, for each SNR and rate, the draws of Bob's noise level that put the capacity below the rate.

    More noise only lowers the capacity, so bisection over the sorted draws finds the first outage.
    """
    rng, shape = np.random.default_rng(require_seed(seed)), np.broadcast(snr, rate).shape
    outages = np.zeros(shape, dtype=np.int64)
    for count in batch_sizes(draws):
        noise, decoded = np.sort(draw_noise(noise_uncertainty, rng, count)), np.zeros(shape, dtype=np.int64)
        for step in 2 ** np.arange(count.bit_length())[::-1]:
            trial = np.minimum(decoded + step, count)
            decoded = np.where(np.log1p(snr / noise[trial - 1]) < np.multiply(rate, np.log(2)), decoded, trial)
        outages += count - decoded
    return outages


def simulate_outage(
    noise_uncertainty: float, snr: float, rate: float, draws: int = 10**6, seed: int = 0, confidence: float = 0.95
) -> Estimate:
    """Estimate the outage by drawing Bob's noise level and comparing the capacity with the rate."""
    return proportion(count_outages(noise_uncertainty, snr, rate, draws, seed), draws, confidence)


def count_meter_flips(
    noise_uncertainty: float, omega: Array, kappa: Array, thresholds: Array, draws: int, seed: int
) -> Array:
    """Count, for each meter in a list, the simulated readings that Alice's signal lifts over its threshold.

    The meters share the random numbers of `simulate_dep`. Only a noise level below the threshold can be lifted over
    it, so each meter looks at those alone.
    """
    rng, flips = np.random.default_rng(seed), np.zeros(len(omega), dtype=np.int64)
    for count in batch_sizes(draws) if draws else ():
        noise, scatter = draw_noise(noise_uncertainty, rng, count), complex_normal(rng, count)
        quiet = np.flatnonzero(noise <= thresholds.max())
        quiet = quiet[np.argsort(noise[quiet])]
        noise, along, across = noise[quiet], scatter.real[quiet], scatter.imag[quiet] ** 2
        stops = np.searchsorted(noise, thresholds, "right")
        for index in np.flatnonzero(stops):
            stop, scattered = stops[index], omega[index] / (1 + kappa[index])
            signal = scattered * ((np.sqrt(kappa[index]) + along[:stop]) ** 2 + across[:stop])
            flips[index] += np.count_nonzero(noise[:stop] + signal > thresholds[index])
    return flips
