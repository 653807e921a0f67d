"""How the audit works out what each kind of warden achieves. None of it uses the solvers' limits."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..units import TINY, Array
from .best_threshold import FAINTEST, best_meters
from .bounds import covert_omega
from .informed import InformedWardens
from .simulation import count_meter_flips


class Signals(NamedTuple):
    """What reaches the wardens, each (designs, wardens).

    `scattered` is the mean scattered power at one element over the nominal noise, and `kappa` is the direct path's
    power, summed over all elements, in units of that.
    """

    scattered: Array
    kappa: Array

    @property
    def omega(self) -> Array:
        """The mean power after the paper's combiner, over the nominal noise."""
        return self.scattered * (1 + self.kappa)


class Judge(Protocol):
    """One kind of warden. If it `pools`, `examine` adds a last column for all wardens together."""

    @property
    def label(self) -> str:
        """A name short enough for a table's cell."""

    @property
    def pools(self) -> bool:
        """Whether the requirement is on all wardens together."""

    def advantage_bounds(self, signals: Signals) -> Array:
        """Return the theorem's linear bound on each warden's 1 − DEP."""

    def examine(self, signals: Signals, draws: int, seed: int) -> tuple[Array, Array]:
        """Return the exact 1 − DEP, and in how many of `draws` simulated trials Alice turns the decision."""


@dataclass(frozen=True)
class PowerMeterJudge:
    """The paper's warden: one power meter behind the line-of-sight combiner, with endless samples."""

    noise_uncertainty: float
    label = "power meter"
    pools = False

    def advantage_bounds(self, signals: Signals) -> Array:
        """Return Theorem 1's bound. A warden who is sure of its noise sees any signal."""
        if self.noise_uncertainty == 1:
            return np.where(signals.omega > FAINTEST, np.inf, 0.0)
        return signals.omega / covert_omega(self.noise_uncertainty, 1.0)

    def examine(self, signals: Signals, draws: int, seed: int) -> tuple[Array, Array]:
        """Set each meter to its best threshold under the Rician law."""
        rho, omega, kappa = self.noise_uncertainty, signals.omega, signals.kappa
        thresholds, advantages = best_meters(rho, omega, kappa)
        flips = np.zeros(omega.shape, dtype=np.int64)
        for index in range(omega.shape[1] if draws else 0):
            meters = omega[:, index], kappa[:, index], thresholds[:, index]
            flips[:, index] = count_meter_flips(rho, *meters, draws, (seed + 1 + index) % 2**53)
        return advantages, flips


@dataclass(frozen=True)
class InformedJudge:
    """The informed warden, whom no test on the same samples can beat."""

    noise_uncertainty: float
    samples: int
    elements: int
    pools: bool = False

    @property
    def label(self) -> str:
        """A name short enough for a table's cell."""
        return "pooled test" if self.pools else "any test"

    def advantage_bounds(self, signals: Signals) -> Array:
        """Return √(N/2π) times the mean SNR that all of a warden's elements collect."""
        log_rho = max(np.log(self.noise_uncertainty), TINY)
        mean_snr = signals.scattered * (self.elements + signals.kappa) * (np.sinh(log_rho) / log_rho)
        return np.sqrt(self.samples / (2 * np.pi)) * mean_snr

    def examine(self, signals: Signals, draws: int, seed: int) -> tuple[Array, Array]:
        """Average the informed test's exact advantage over fading and noise."""
        wardens = InformedWardens(self.noise_uncertainty, self.samples, self.elements)
        return wardens.advantages(*signals, self.pools), wardens.count_flips(*signals, draws, seed + 1, self.pools)
