"""The warden models: one class for each value of the key `warden_test`.

Every model limits the mean power that the wardens receive. With x = √P · w, the line-of-sight row a_j, the error
radius δ_w and the link's SNR per watt γ_j, warden j's mean signal over the nominal noise is at most

    γ_j · (m ‖x‖² + K (|a_j x| + δ_w ‖x‖)²) / (1 + K).

A model says how many outputs m collect scattered power, how large that mean may be, and whether the wardens' means
add up. The solvers ask nothing else. The audit asks for the model's judge, which uses none of these limits.
"""

import math

import numpy as np

from .detection.audited_deps import InformedJudge, Judge, PowerMeterJudge
from .detection.bounds import covert_omega
from .scenario import Scenario
from .units import Array


class WardenModel:
    """Wardens who each decide alone.

    The solvers count links: link 0 stands for Alice's power limit and link j for warden j. Here each link has a
    limit to itself, and a model in which links share a limit overrides the three methods.

    - `description`: completes the words "covert against".
    - `elements_heard`, `allowed_snr`: m, and the largest covert mean.
    - `why_silent`: the cause when that mean is zero.
    - `judge`: the audit's route to the detection error probability.
    """

    description: str
    elements_heard: int
    allowed_snr: float
    why_silent: str
    judge: Judge
    pools = False

    def limit_of_link(self, link_count: int) -> Array:
        """Return the number of the limit that each link counts towards."""
        return np.arange(link_count)

    def add_by_limit(self, per_link: Array, axis: int = -1) -> Array:
        """Add up the entries of links that share a limit."""
        return per_link

    def worth(self, prices: Array, radii: Array) -> Array:
        """Return the largest Σ price_j · s_j over the amplitudes s that meet the limits.

        Each row of `prices` (..., m, links) meets each column of `radii` (..., links, n), to give (..., m, n).
        """
        return prices @ radii


class PowerMeter(WardenModel):
    """The paper's warden, who measures the power behind one combiner and is unsure of its own noise (Theorem 1)."""

    description = "the paper's power meter"
    elements_heard = 1
    why_silent = "noise_uncertainty is 1 or epsilon_warden is 0"

    def __init__(self, scenario: Scenario) -> None:
        self.allowed_snr = covert_omega(scenario.noise_uncertainty, scenario.epsilon_warden)
        self.judge = PowerMeterJudge(scenario.noise_uncertainty)


class AnyTest(WardenModel):
    """A warden who takes N samples on every element, and knows the channel, the beam and its own noise.

    At an SNR of β no test gains more than β √(N / 2π) over guessing. The mean of β is μ times the mean SNR at the
    nominal noise, where μ = sinh(ln ρ) / ln ρ is the mean of the nominal noise over the true one.
    """

    why_silent = "epsilon_warden is 0"

    def __init__(self, scenario: Scenario) -> None:
        samples, log_spread = scenario.warden_samples, math.log(scenario.noise_uncertainty)
        mean_inverse_noise = math.sinh(log_spread) / log_spread if log_spread else 1.0
        self.description = f"any test on {samples:,} sample{'s' if samples > 1 else ''}"
        self.elements_heard = scenario.satellite_elements
        self.allowed_snr = scenario.epsilon_warden * math.sqrt(2 * math.pi / samples) / mean_inverse_noise
        self.judge = InformedJudge(scenario.noise_uncertainty, samples, self.elements_heard, self.pools)


class PooledTest(AnyTest):
    """Such wardens sharing their raw samples. They form one large array, so their SNRs add under one limit."""

    pools = True

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.description += ", pooled by all wardens"

    def limit_of_link(self, link_count: int) -> Array:
        """Return 0 for the power limit and 1 for every warden."""
        return np.minimum(np.arange(link_count), 1)

    def add_by_limit(self, per_link: Array, axis: int = -1) -> Array:
        """Keep the power limit's entry, and add up the wardens'."""
        return np.add.reduceat(per_link, [0, 1][: per_link.shape[axis]], axis=axis)

    def worth(self, prices: Array, radii: Array) -> Array:
        """Combine the wardens' terms by their 2-norm, as Cauchy-Schwarz allows under Σ (s_j / r_j)² ≤ 1."""
        return prices[..., :1] * radii[..., :1, :] + np.sqrt(prices[..., 1:] ** 2 @ radii[..., 1:, :] ** 2)


_MODELS = {"power": PowerMeter, "any": AnyTest, "pooled": PooledTest}


def warden_model(scenario: Scenario) -> WardenModel:
    """Return the model that the scenario's `warden_test` names.

    >>> warden_model(Scenario(warden_test="any")).description
    'any test on 10,000 samples'
    """
    return _MODELS[scenario.warden_test](scenario)
