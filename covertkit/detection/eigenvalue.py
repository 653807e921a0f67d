"""Beyond the paper: a warden who uses its whole array, and needs no noise level."""

import numpy as np

from .. import limits
from ..errors import InputError, require_count, require_seed
from ..model.channel import complex_normal
from ..running_mean import Estimate
from ..units import Array, squared_modulus
from .detector import Detector
from .finite_samples import MAX_SAMPLES
from .noise import noise_quantile
from .simulation import held_out_dep


def wishart_eigenvalues(elements: int, samples: int, trials: int, rng: np.random.Generator) -> Array:
    """Draw the eigenvalues, largest first, of the sample covariance of white noise, at a cost free of `samples`.

    A complex Wishart matrix has the eigenvalues of B Bᵀ, for a real bidiagonal B whose squared entries are
    independent gamma variables (Dumitriu and Edelman's model).
    """
    size, longer = sorted((elements, samples))
    index, at_once = np.arange(size), max(2**21 // size**2, 1)
    eigenvalues = np.zeros((trials, elements))
    for start in range(0, trials, at_once):
        count = min(at_once, trials - start)
        factor = np.zeros((count, size, size))
        factor[:, index, index] = np.sqrt(rng.gamma(longer - index, size=(count, size)))
        factor[:, index[1:], index[:-1]] = np.sqrt(rng.gamma(size - index[1:], size=(count, size - 1)))
        eigenvalues[start : start + count, :size] = np.linalg.eigvalsh(factor @ factor.mT)[:, ::-1] / samples
    return eigenvalues


class EigenvalueTest:
    """A warden who compares its sample covariance's largest eigenvalue with the mean eigenvalue.

    With Alice on air the covariance of its `elements` antennas is σ² (I + β u uᴴ), whatever σ² is. Each of `trials`
    draws of the Wishart law serves both hypotheses, so that the small difference between them is not lost in
    simulation noise.
    """

    def __init__(self, elements: int, samples: int, trials: int = 20_000, seed: int = 0) -> None:
        self.elements = require_count("satellite elements", elements, 1, limits.EIGENVALUE_TEST_ELEMENTS)
        self.samples = require_count("samples", samples, 1, MAX_SAMPLES)
        trials = require_count("trials", trials, 100, limits.BATCH_ENTRIES // (8 * self.elements))
        rng = np.random.default_rng(require_seed(seed))
        # The eigenvectors are uniformly random, so u's squared components along them are Dirichlet.
        shares = rng.dirichlet(np.ones(self.elements), trials)
        self._noise_levels, self._combined = rng.random(trials), complex_normal(rng, trials)
        self._uncombined = rng.gamma(self.elements - 1, size=trials)
        eigenvalues = wishart_eigenvalues(self.elements, self.samples, trials, rng)
        self._largest, self._trace = eigenvalues[:, 0], eigenvalues.sum(axis=1)
        self._weights, self._depths = eigenvalues * shares, eigenvalues[:, :1] - eigenvalues

    def statistics(self, detector: Detector, power_scale: float = 1.0) -> tuple[Array, Array]:
        """Return the statistic in every trial, with Alice silent and with her sending at a multiple of her power."""
        if not 0 <= power_scale < np.inf:
            raise InputError("power_scale must be finite and not negative.")
        field = squared_modulus(np.sqrt(detector.kappa) + self._combined) + self._uncombined
        signal = power_scale * detector.omega / (1 + detector.kappa) * field
        spike = np.maximum(signal / noise_quantile(detector.noise_uncertainty, self._noise_levels), 1e-100)
        # A rank-one update lifts the top eigenvalue by the root t of β Σ w_i / (t + depth_i) = 1.
        weights = spike[:, None] * self._weights
        added = weights.sum(axis=1)
        lift = np.maximum(weights[:, 0], added - np.vecdot(weights, self._depths) / added)
        for _ in range(50):  # Newton's method on the reciprocal, which is concave, climbs to the root from below.
            inverse = 1 / (lift[:, None] + self._depths)
            terms = weights * inverse
            total = terms.sum(axis=1)
            lift = lift + total * (total - 1) / np.vecdot(terms, inverse)
            if total.max() < 1 + 1e-4:
                break
        silent = self.elements * self._largest / self._trace
        return silent, self.elements * (self._largest + lift) / (self._trace + added)

    def dep(self, detector: Detector, power_scale: float = 1.0) -> Estimate:
        """Estimate the DEP, with a 95% interval. Each half of the trials picks the threshold for the other."""
        if min(self.elements, self.samples) == 1:  # The statistic is then a constant.
            return Estimate(1.0, 1.0, 1.0)
        return held_out_dep(*self.statistics(detector, power_scale))

    def covert_power_scale(self, detector: Detector, epsilon_warden: float) -> float:
        """Return the largest share of Alice's power, at most 1, that keeps this warden's DEP at 1 − ε or more.

        Other tests can still beat that power. The simulation resolves ε only when ε · trials is about 50 or more.
        """
        if self.dep(detector).value >= 1 - epsilon_warden:
            return 1.0
        covert_db, exposed_db = -120.0, 0.0
        while exposed_db - covert_db > 0.15:
            middle_db = (covert_db + exposed_db) / 2
            if self.dep(detector, 10 ** (middle_db / 10)).value >= 1 - epsilon_warden:
                covert_db = middle_db
            else:
                exposed_db = middle_db
        return 10 ** (covert_db / 10)
