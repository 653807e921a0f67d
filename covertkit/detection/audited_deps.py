"""How the audit works out what each kind of warden achieves. None of it uses the solvers' limits."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..model.channel import complex_normal
from ..units import TINY, Array, squared_modulus
from .best_threshold import FAINTEST, best_meters
from .bounds import covert_omega
from .informed import InformedWardens, informed_advantage, informed_threshold
from .laws import law_of_samples
from .noise import draw_noise
from .simulation import batch_sizes, count_meter_flips


class Signals(NamedTuple):
    """What reaches the wardens, each (designs, wardens).

    `scattered` is the mean scattered power at one element over the nominal noise, and `kappa` is the direct path's
    power, summed over all elements, in units of that. With the station's errors, `kappa` holds all that they add to the
    mean power, and is negative where the beam steers shared scattering away.
    """

    scattered: Array
    kappa: Array

    @property
    def omega(self) -> Array:
        """The mean power after the paper's combiner, over the nominal noise."""
        return self.scattered * (1 + self.kappa)


class StationSignals(NamedTuple):
    """What one design delivers to the wardens from each of many stations.

    `scattered`, shape (wardens, 1), is as in `Signals`. In units of it, a warden's combiner gives a field with the
    power `lasting`, shape (wardens, stations), plus fading with the mean power `fading`.
    """

    scattered: Array
    lasting: Array
    fading: float

    @property
    def means(self) -> Signals:
        """Each station's mean powers, with the shape of `lasting`."""
        return Signals(self.scattered, self.lasting + self.fading - 1)


def matched_to(samples: Array, means: Array) -> Array:
    """Scale each row of samples to a mean that is known exactly, which removes most of their sampling error."""
    return samples * (means / np.maximum(samples.mean(axis=-1), TINY))[..., None]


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

    def examine_stations(self, signals: StationSignals, draws: int, seed: int) -> tuple[Array, Array]:
        """Return the same for one design, on average over stations whose errors the wardens know."""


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

    def examine_stations(self, signals: StationSignals, draws: int, seed: int) -> tuple[Array, Array]:
        """Set each meter anew for each station, which a Gauss rule for the lasting power stands in for."""
        rho, (lasting, chances) = self.noise_uncertainty, law_of_samples(signals.lasting)
        kappa = lasting / np.maximum(signals.fading, 1e-12 * lasting + TINY)
        thresholds, advantages = best_meters(rho, signals.scattered * (lasting + signals.fading), kappa)
        rng, flips = np.random.default_rng(seed + 1), np.zeros(len(lasting), dtype=np.int64)
        for count in batch_sizes(draws) if draws else ():
            noise = draw_noise(rho, rng, count)
            noise = noise[noise <= thresholds.max()]  # No other level can be lifted over a threshold.
            picks, fading = rng.random(len(noise)), np.sqrt(signals.fading) * complex_normal(rng, len(noise))
            for warden, scattered in enumerate(signals.scattered):
                station = np.searchsorted(chances[warden].cumsum()[:-1], picks)
                reading = noise + scattered * squared_modulus(np.sqrt(lasting[warden, station]) + fading)
                threshold = thresholds[warden, station]
                flips[warden] += np.count_nonzero((noise <= threshold) & (threshold < reading))
        return np.minimum(np.vecdot(chances, advantages), 1.0), flips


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

    def examine_stations(self, signals: StationSignals, draws: int, seed: int) -> tuple[Array, Array]:
        """Draw each station's fading and noise too, and average the informed test's exact advantage over the SNRs."""
        rng, shape = np.random.default_rng(1), signals.lasting.shape  # A stream apart from that of the stations.
        combined = squared_modulus(np.sqrt(signals.lasting) + np.sqrt(signals.fading) * complex_normal(rng, *shape))
        noise = draw_noise(self.noise_uncertainty, rng, combined.size).reshape(shape)
        mean_snrs = self.advantage_bounds(signals.means).mean(axis=1) / np.sqrt(self.samples / (2 * np.pi))
        snrs = matched_to((combined + rng.gamma(self.elements - 1, size=shape)) / noise, mean_snrs)
        snrs = np.vstack([snrs, snrs.sum(axis=0)]) if self.pools else snrs
        law = law_of_samples(snrs)
        advantages = np.minimum(np.vecdot(law.probabilities, informed_advantage(law.values, self.samples)), 1.0)

        rng, flips = np.random.default_rng(seed + 2), np.zeros(len(snrs), dtype=np.int64)
        for count in batch_sizes(draws) if draws else ():
            readings, stations = rng.gamma(self.samples, 1 / self.samples, count), rng.integers(shape[1], size=count)
            for column, snr in enumerate(snrs):
                threshold = informed_threshold(snr)[stations]
                flips[column] += np.count_nonzero(
                    (readings <= threshold) & (threshold < readings * (1 + snr[stations]))
                )
        return advantages, flips
