"""The controls of chapters 4 to 7, in which the reader drags the warden's threshold along a fixed axis."""

from collections.abc import Iterable

import numpy as np

import covertkit as ck

from ..explorer.controls import Control, preferred_numbers, slider

THRESHOLD_LABEL = "Threshold τ (nominal noise = 1)"
NOISE_UNIT = "× noise"
_CROWDED_BELOW = 1.1  # The best thresholds lie low, so the steps are finer there.


def threshold_slider(axis: tuple[float, float], default: float) -> Control:
    """Return the slider that a plot's handle sets: round values along the axis."""
    step = 0.005 * 10 ** np.floor(np.log10(axis[1] - axis[0]))
    counts = np.arange(np.ceil(axis[0] / step), np.floor(axis[1] / step) + 1)
    values = step * counts[(step * counts < _CROWDED_BELOW) | (counts % 4 == 0)]
    return slider("threshold", "Threshold τ", values, default, unit=NOISE_UNIT)


def nearest(control: Control, value: float) -> float:
    """Return the value of a slider that is closest to `value`."""
    return min(control.values, key=lambda one: abs(one - value))


def omega_slider(default: float) -> Control:
    """Return the control for a warden's mean signal."""
    return slider("omega", "Mean signal ω", preferred_numbers(0.01, 1), default, unit=NOISE_UNIT)


def kappa_slider(default: float) -> Control:
    """Return the control for a warden's Rician factor."""
    return slider("kappa", "Rician factor κ", [0, *preferred_numbers(0.5, 100)], default)


def uncertainty_slider(scenario: ck.Scenario, values: Iterable[float]) -> Control:
    """Return the control for ρ, which starts at the scenario's value if that leaves a noise interval."""
    return slider("rho", "Noise uncertainty ρ", values, max(scenario.noise_uncertainty, 1.001))
