"""The best threshold of the paper's power meter, by Newton's method, for one meter or for many at once."""

import numpy as np

from ..units import TINY, Array
from .fading import Fading

FAINTEST = 1e-200  # A weaker signal counts as none, so that it is safe to divide by.
_METERS_AT_ONCE = 160  # Few enough that the quadrature's arrays stay in the processor's cache.
_SETTLED = 1e-10  # The search ends when another step would raise the advantage by less than this share.


def _advantage(noise_uncertainty: float, excess: Array, signal: Array, probability: Array) -> Array:
    """Return 1 − DEP at τ = 1/ρ + `excess` ≤ ρ, formed without a subtraction so that a faint signal keeps its digits.

    `signal` and `probability`, each (..., nodes), integrate over the signal powers below `excess`.
    """
    floor, column = 1 / noise_uncertainty, excess[..., None]
    caught = np.vecdot(probability, -np.log1p(-np.minimum(signal, column) / (floor + column)))
    beyond = np.maximum(1 - probability.sum(axis=-1), 0)
    return (caught + beyond * np.log1p(excess / floor)) / (2 * np.log(noise_uncertainty))


def _examine(
    noise_uncertainty: float, omega: Array, kappa: Array, law: str, excess: Array
) -> tuple[Array, Array, Array]:
    """At τ = 1/ρ + e, return the advantage, its slope times 2τ ln ρ, and Newton's step in e towards its peak.

    That slope is Pr{S > e} − E[S / (τ − S); S < e]. The step is taken on the logarithms of these two terms, which
    are nearly straight.
    """
    floor, fading = 1 / noise_uncertainty, Fading(kappa, law)
    power, probability = fading.quadrature(0.0, excess / omega)
    signal, density = omega[:, None] * power, fading.density(excess / omega) / omega
    inverse_noise = 1 / np.maximum((floor + excess)[:, None] - signal, floor)
    terms = probability * signal * inverse_noise
    loss, gain = np.maximum(terms.sum(axis=1), TINY), np.maximum(1 - probability.sum(axis=1), 1e-13)
    with np.errstate(all="ignore"):
        steepness = (density * excess / floor - np.vecdot(terms, inverse_noise)) / loss + density / gain
        step = np.log(gain / loss) / np.maximum(steepness, 1e-9 / omega)
    return _advantage(noise_uncertainty, excess, signal, probability), gain - loss, step


def _best_of_block(noise_uncertainty: float, omega: Array, kappa: Array, law: str) -> tuple[Array, Array]:
    floor, scattered = 1 / noise_uncertainty, omega / (1 + kappa)
    # Past the noise ceiling, or past the strongest signal, a higher threshold only loses.
    reach = np.minimum(noise_uncertainty - floor, omega * Fading(kappa, law).support[1])
    # A faint signal's best excess is the one that it exceeds with a probability of about ω / floor.
    guess = np.sqrt(kappa) + np.sqrt(np.log1p(floor / omega)) * (0.85 + 0.15 / (1 + kappa))
    excess, advantages = np.minimum(scattered * guess**2, reach), np.empty_like(omega)
    low, high, moving = np.zeros_like(omega), reach.copy(), np.arange(len(omega))
    for _ in range(100):
        here = excess[moving]
        advantages[moving], slope, step = _examine(noise_uncertainty, omega[moving], kappa[moving], law, here)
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


def best_meters(noise_uncertainty: float, omega: Array, kappa: Array, law: str = "rician") -> tuple[Array, Array]:
    """Return the best threshold of each meter, and its advantage 1 − DEP there."""
    heard = omega > FAINTEST
    thresholds, advantages = np.full(omega.shape, 1 / noise_uncertainty), heard.astype(float)
    if noise_uncertainty > 1:
        places = np.flatnonzero(heard)
        for start in range(0, len(places), _METERS_AT_ONCE):
            block = places[start : start + _METERS_AT_ONCE]
            best = _best_of_block(noise_uncertainty, omega.flat[block], kappa.flat[block], law)
            thresholds.flat[block], advantages.flat[block] = best
    return thresholds, advantages
