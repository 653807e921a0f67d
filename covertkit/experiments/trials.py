"""How a claim is tried: what it is tried on, its margins, and the rule that turns them into a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..running_mean import Estimate, Moments
from ..scenario import Scenario
from ..units import Array
from .chart_numbers import chart_curves, chart_x_values
from .detection_figures import at_uncertainty, bound_gaps, least_deps, transmission
from .figures import curve_rates, run_figure
from .readings import OURS, Reading

REPRODUCES, PARTLY, FAILS, UNDECIDED = "reproduces", "partly", "does not reproduce", "undecided"

# The paper gives no range for its horizontal axes. These are a few points of each of ours.
_TESTED_AT = {
    6: (16, 64, 144),
    7: (1.01, 1.15, 1.5, 3.0),
    8: (0.0, 0.05, 0.2),
    9: (16, 64, 144),
    10: (1.05, 1.5, 2.0, 3.0),
}

Margins = Mapping[str, Array | float | Estimate]


class Trial(NamedTuple):
    """What the claims are tried on."""

    scenario: Scenario
    draws: int
    seed: int
    reading: Reading = OURS

    def x_values(self, figure: int) -> tuple[float, ...]:
        """Return the places on a figure's horizontal axis at which its claims are tested."""
        return _TESTED_AT.get(figure) or chart_x_values(figure, self.reading)

    def curve(self, figure: int, name: str) -> Array:
        """Return the rates of one line of a figure at those places, shape (x values, draws)."""
        return curve_rates(figure, chart_curves(figure)[name], *self, self.x_values(figure))

    def rates(self, figure: int) -> Array:
        """Return all the rates of `FIGURES[figure]`, shape (curves, x values, draws)."""
        return run_figure(figure, self.scenario, self.draws, self.seed, reading=self.reading)

    def error_losses(self, figure: int) -> Array:
        """Return what estimation errors cost under the paper's method, shape (panels, x values, draws)."""
        by_panel = self.rates(figure).reshape(2, 4, -1, self.draws)
        return by_panel[:, 1] - by_panel[:, 3]

    def least_deps(self, noise_uncertainty: float, power_dbm: float | None = None, case: str = "first") -> Array:
        """Return Fig. 4's three values. Without `power_dbm`, Alice sends at the power that the reading gives her."""
        sent = transmission(self.scenario, self.seed, case, self.reading)
        if power_dbm is not None:
            sent = sent._replace(power_dbm=power_dbm)
        elif noise_uncertainty != sent.scenario.noise_uncertainty:
            sent = at_uncertainty(sent, noise_uncertainty, self.seed, self.reading)
        return np.array(least_deps(sent.detector(noise_uncertainty)))

    def bound_gaps(self, noise_uncertainty: float, power_dbm: float | None = None, case: str = "first") -> Array:
        """Return how far Lemma 2's and Theorem 1's bounds are below the least DEP."""
        return bound_gaps(self.least_deps(noise_uncertainty, power_dbm, case), self.reading.gap_as_share)


class Finding(NamedTuple):
    """A verdict, and the margins behind it with their 95% intervals."""

    verdict: str
    margins: dict[str, Estimate]


def _estimate(margin: Array | float | Estimate) -> Estimate:
    if isinstance(margin, Estimate):
        return margin
    return Moments.of(np.asarray(margin)).estimate() if np.ndim(margin) else Estimate(margin, margin, margin)


@dataclass(frozen=True)
class Claim:
    """A statement about one figure, with margins that are positive if it is true.

    - `remark`: how it is tested, and what decides it.
    - `may_split`: whether it can hold in part, as a trend can. A formula cannot: one wrong case refutes it.
    - `by_construction`: whether a proof already rules out the opposite, so that the test checks mainly our code.
    """

    figure: int
    statement: str
    margins: Callable[[Trial], Margins]
    remark: str = ""
    may_split: bool = False
    by_construction: bool = False

    def judge(self, trial: Trial) -> Finding:
        """It reproduces if every interval is above zero. If any is below zero, it holds partly or not at all."""
        margins = {label: _estimate(margin) for label, margin in self.margins(trial).items()}
        held = [margin.low > 0 for margin in margins.values()]
        if any(margin.high < 0 for margin in margins.values()):
            return Finding(PARTLY if self.may_split and any(held) else FAILS, margins)
        return Finding(REPRODUCES if all(held) else UNDECIDED, margins)
