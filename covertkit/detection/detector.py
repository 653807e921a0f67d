"""The paper's warden: a power meter with endless samples and an uncertain noise level."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, brief, require_choice
from ..scenario import read_setting
from ..units import Array
from .best_threshold import FAINTEST, best_meters
from .fading import LAWS, Fading
from .noise import noise_cdf


class Optimum(NamedTuple):
    """A warden's best threshold, in units of the nominal noise power, and the DEP there."""

    threshold: float
    dep: float


def as_thresholds(threshold: ArrayLike) -> Array:
    """Return thresholds as a float array, refusing NaN and infinity."""
    array = np.asarray(threshold, dtype=float)
    if not np.isfinite(array).all():
        raise InputError("threshold must be finite.")
    return array


@dataclass(frozen=True)
class Detector:
    """A warden who sees σ² when Alice is silent and σ² + S when she sends, and compares it with a threshold.

    Powers and thresholds are in units of the nominal noise power. σ² is log-uniform on [1/ρ, ρ] with
    ρ = `noise_uncertainty`. S has mean ω = `omega` and Rician factor κ = `kappa`. Each `law` argument is
    "rician" (the true law) or "nakagami" (the paper's fit).

    >>> round(Detector(noise_uncertainty=1.5, omega=0.05, kappa=5).best().dep, 4)
    0.9178
    """

    noise_uncertainty: float
    omega: float
    kappa: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "noise_uncertainty", read_setting("noise_uncertainty", self.noise_uncertainty))
        for name in ("omega", "kappa"):
            if not 0 <= getattr(self, name) < np.inf:
                raise InputError(f"{name} must be finite and not negative; got {brief(getattr(self, name))}.")

    @property
    def noise_floor(self) -> float:
        """The least possible noise power, 1/ρ."""
        return 1 / self.noise_uncertainty

    @property
    def noise_ceiling(self) -> float:
        """The greatest possible noise power, ρ."""
        return self.noise_uncertainty

    @property
    def log_span(self) -> float:
        """2 ln ρ, the width of the noise interval on a logarithmic scale."""
        return 2 * float(np.log(self.noise_uncertainty))

    @property
    def has_signal(self) -> bool:
        """Whether ω is large enough to divide by."""
        return self.omega > FAINTEST

    def false_alarm(self, threshold: ArrayLike) -> Array:
        """Return Pr{σ² > τ}."""
        return 1 - noise_cdf(self.noise_uncertainty, as_thresholds(threshold))

    def missed_detection(self, threshold: ArrayLike, law: str = "rician") -> Array:
        """Return Pr{σ² + S ≤ τ}, for any τ."""
        threshold, fading = as_thresholds(threshold), Fading(self.kappa, law)
        if not self.has_signal:
            return noise_cdf(self.noise_uncertainty, threshold)
        always_hidden = (threshold - self.noise_ceiling) / self.omega
        power, probability = fading.quadrature(always_hidden, (threshold - self.noise_floor) / self.omega)
        hidden = noise_cdf(self.noise_uncertainty, threshold[..., None] - self.omega * power)
        return np.minimum(fading.cdf(always_hidden) + np.vecdot(probability, hidden), 1.0)

    def dep(self, threshold: ArrayLike, law: str = "rician") -> Array:
        """Return the detection error probability: false alarm plus missed detection."""
        return self.false_alarm(threshold) + self.missed_detection(threshold, law)

    def best(self, law: str = "rician") -> Optimum:
        """Return the threshold with the least DEP, and that DEP."""
        require_choice("law", law, LAWS)
        omega, kappa = np.array([[self.omega], [self.kappa]], dtype=float)
        thresholds, advantages = best_meters(self.noise_uncertainty, omega, kappa, law)
        return Optimum(float(thresholds[0]), float(1 - advantages[0]))
