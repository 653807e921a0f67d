"""Many of the paper's power meters at once: what `Detector.best` and `simulate_dep` give, for whole arrays."""

import numpy as np

from ..model.channel import complex_normal
from ..units import TINY, Array
from .detector import FAINTEST, meter_advantage
from .fading import Fading
from .noise import draw_noise
from .simulation import batch_sizes

_METERS_AT_ONCE = 160  # Few enough that the quadrature's arrays stay in the processor's cache.
_SETTLED = 1e-10  # The search ends when another step would raise the advantage by less than this share.


def _examine(noise_uncertainty: float, omega: Array, kappa: Array, excess: Array) -> tuple[Array, Array, Array]:
    """At τ = 1/ρ + e, return the advantage, its slope times 2τ ln ρ, and Newton's step in e towards its peak.

    That slope is Pr{S > e} − E[S / (τ − S); S < e]. The step is taken on the logarithms of these two terms, which
    are nearly straight.
    """
    floor, fading = 1 / noise_uncertainty, Fading(kappa)
    power, probability = fading.quadrature(0.0, excess / omega)
    signal, density = omega[:, None] * power, fading.density(excess / omega) / omega
    inverse_noise = 1 / np.maximum((floor + excess)[:, None] - signal, floor)
    terms = probability * signal * inverse_noise
    loss, gain = np.maximum(terms.sum(axis=1), TINY), np.maximum(1 - probability.sum(axis=1), 1e-13)
    with np.errstate(all="ignore"):
        steepness = (density * excess / floor - np.vecdot(terms, inverse_noise)) / loss + density / gain
        step = np.log(gain / loss) / np.maximum(steepness, 1e-9 / omega)
    return meter_advantage(noise_uncertainty, excess, signal, probability), gain - loss, step


def _best_of_block(noise_uncertainty: float, omega: Array, kappa: Array) -> tuple[Array, Array]:
    floor, scattered = 1 / noise_uncertainty, omega / (1 + kappa)
    reach = np.minimum(noise_uncertainty - floor, omega * Fading(kappa).support[1])
    # A faint signal's best excess is the one that it exceeds with a probability of about ω / floor.
    guess = np.sqrt(kappa) + np.sqrt(np.log1p(floor / omega)) * (0.85 + 0.15 / (1 + kappa))
    excess, advantages = np.minimum(scattered * guess**2, reach), np.empty_like(omega)
    low, high, moving = np.zeros_like(omega), reach.copy(), np.arange(len(omega))
    for _ in range(100):
        here = excess[moving]
        advantages[moving], slope, step = _examine(noise_uncertainty, omega[moving], kappa[moving], here)
        low[moving], high[moving] = np.where(slope > 0, here, low[moving]), np.where(slope > 0, high[moving], here)
        proposal = np.minimum(here + step, reach[moving])
        inside = (low[moving] < proposal) & (proposal <= high[moving])
        proposal = np.where(inside, proposal, (low[moving] + high[moving]) / 2)
        unsettled = np.abs(slope * (proposal - here)) > _SETTLED * np.minimum(omega[moving], here)
        moving = moving[unsettled]
        if not len(moving):
            break
        excess[moving] = proposal[unsettled]
    return floor + excess, np.minimum(advantages, 1.0)


def best_meters(noise_uncertainty: float, omega: Array, kappa: Array) -> tuple[Array, Array]:
    """Return the best threshold of each meter under the Rician law, and its advantage 1 − DEP there."""
    heard = omega > FAINTEST
    thresholds, advantages = np.full(omega.shape, 1 / noise_uncertainty), heard.astype(float)
    if noise_uncertainty > 1:
        places = np.flatnonzero(heard)
        for start in range(0, len(places), _METERS_AT_ONCE):
            block = places[start : start + _METERS_AT_ONCE]
            best = _best_of_block(noise_uncertainty, omega.flat[block], kappa.flat[block])
            thresholds.flat[block], advantages.flat[block] = best
    return thresholds, advantages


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
