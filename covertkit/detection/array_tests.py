"""Beyond the paper: five tests that a warden can run on the N samples of its array, simulated side by side.

Each needs only the samples' covariance matrix. That is drawn from its Wishart law, at a cost free of N.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import require_choice, require_count, require_seed
from ..model.channel import complex_normal
from ..running_mean import Estimate
from ..units import Array, row_norms, squared_modulus
from .detector import Detector
from .finite_samples import MAX_SAMPLES, finite_sample_optimum
from .noise import draw_noise
from .simulation import held_out_dep, mean_errors

_ENTRIES_AT_ONCE = 2**16


def _powers(covariance: Array) -> Array:
    return np.diagonal(covariance, axis1=-2, axis2=-1).real


def largest_eigenvalue(covariance: Array) -> Array:
    """Return the largest eigenvalue over the mean eigenvalue."""
    return np.linalg.eigvalsh(covariance)[..., -1] / _powers(covariance).mean(axis=-1)


def sphericity(covariance: Array) -> Array:
    """Return John's statistic: the variance of the eigenvalues over their squared mean."""
    excess = covariance / _powers(covariance).mean(axis=-1)[..., None, None] - np.eye(covariance.shape[-1])
    return squared_modulus(excess).sum(axis=-1).mean(axis=-1)


def correlation(covariance: Array) -> Array:
    """Return the sum of the squared correlation coefficients of all pairs of elements. Their gains cancel in it."""
    first, second = np.triu_indices(covariance.shape[-1], 1)
    powers = _powers(covariance)
    return (squared_modulus(covariance[..., first, second]) / (powers[..., first] * powers[..., second])).sum(axis=-1)


_BLIND: dict[str, Callable[[Array], Array]] = {
    "largest eigenvalue": largest_eigenvalue,
    "sphericity": sphericity,
    "correlation matrix": correlation,
}
ARRAY_TESTS = ("power meter", *_BLIND, "informed")


class Trials(NamedTuple):
    """A test's statistic in every trial, with Alice silent and sending, and its DEP with a 95% interval."""

    silent: Array
    sending: Array
    dep: Estimate


def white_covariances(elements: int, samples: int, trials: int, rng: np.random.Generator) -> Array:
    """Draw sample covariances of unit white noise, each as L Lᴴ / N with Bartlett's triangular factor L."""
    rank = min(elements, samples)
    factor, index = np.zeros((trials, elements, rank), complex), np.arange(rank)
    rows, columns = np.tril_indices(elements, -1, rank)
    factor[:, rows, columns] = complex_normal(rng, trials, len(rows))
    factor[:, index, index] = np.sqrt(rng.gamma(samples - index, size=(trials, rank)))
    return factor @ factor.conj().mT / samples


def _statistics(
    detector: Detector, elements: int, samples: int, trials: int, tests: list[str], rng: np.random.Generator
) -> Array:
    """Return the statistics, shape (tests, 2, trials). The two hypotheses share their random numbers."""
    silent, noise = (
        white_covariances(elements, samples, trials, rng),
        draw_noise(detector.noise_uncertainty, rng, trials),
    )
    # The direct path is given one phase at every element, which changes none of the statistics' laws.
    field = np.sqrt(detector.kappa / elements) + complex_normal(rng, trials, elements)
    direction = field / row_norms(field)[:, None]
    snr = detector.omega / (1 + detector.kappa) * row_norms(field) ** 2 / noise
    # Alice's signal has the same law as stretching the noise by √(1 + β) along its direction.
    stretch, image = np.expm1(np.log1p(snr) / 2)[:, None], (silent @ direction[:, :, None])[:, :, 0]
    along = np.vecdot(direction, image).real
    update = (stretch * image + stretch**2 * along[:, None] / 2 * direction)[:, :, None] * direction.conj()[:, None, :]
    pair = np.stack([silent, silent + update + update.conj().mT])
    readings = {
        "power meter": noise * pair.sum(axis=(-2, -1)).real / elements,
        "informed": samples * (np.stack([along * snr / (1 + snr), along * snr]) - np.log1p(snr)),
    }
    return np.array([_BLIND[name](pair) if name in _BLIND else readings[name] for name in tests])


def run_array_tests(
    detector: Detector,
    elements: int,
    samples: int,
    trials: int = 4000,
    seed: int = 0,
    tests: Iterable[str] = ARRAY_TESTS,
) -> dict[str, Trials]:
    """Run tests on the same simulated blocks, each block with its own fading and noise level.

    The power meter is the paper's, on N samples and at its best threshold. The informed test compares the logarithm of
    the likelihood ratio with 0. The other three know nothing of Alice or of the noise level, and learn a threshold.
    """
    elements = require_count("satellite elements", elements, 1, limits.EIGENVALUE_TEST_ELEMENTS)
    samples, trials = require_count("samples", samples, 1, MAX_SAMPLES), require_count("trials", trials, 100, 10**6)
    names, rng = list(tests), np.random.default_rng(require_seed(seed))
    for name in names:
        require_choice("test", name, ARRAY_TESTS)
    at_once = max(_ENTRIES_AT_ONCE // elements**2, 1)
    sizes = [min(at_once, trials - start) for start in range(0, trials, at_once)]
    statistics = np.concatenate([_statistics(detector, elements, samples, size, names, rng) for size in sizes], axis=-1)
    found = {}
    for name, (silent, sending) in zip(names, statistics, strict=True):
        if name in _BLIND:
            # With one element or one sample these statistics are constants.
            dep = held_out_dep(silent, sending) if min(elements, samples) > 1 else Estimate(1.0, 1.0, 1.0)
        else:
            threshold = 0.0 if name == "informed" else finite_sample_optimum(detector, samples).threshold
            dep = mean_errors((silent > threshold).astype(np.int8) + (sending <= threshold))
        found[name] = Trials(silent, sending, dep)
    return found
