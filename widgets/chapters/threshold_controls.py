"""The controls of chapters 4 to 6, in which the reader drags the warden's threshold along a fixed axis."""

from collections.abc import Iterable

import numpy as np

import covertkit as ck

from ..explorer.controls import Control, preferred_numbers, slider

DRAG_HINT = "Drag the threshold τ by its round handle, or use the slider."
_MOST_UNCERTAINTY = 2.0


def threshold_axis(scenario: ck.Scenario) -> tuple[float, float]:
    """Return an axis that holds every noise interval that `uncertainty_slider` offers."""
    rho = max(scenario.noise_uncertainty, _MOST_UNCERTAINTY)
    return 0.9 / rho, 1.05 * rho


def threshold_slider(axis: tuple[float, float], default: float, stops: Iterable[float]) -> Control:
    """Return the slider that a plot's handle sets: a few hundred round values along the axis."""
    step = preferred_numbers((axis[1] - axis[0]) / 400, axis[1])[0]
    values = step * np.arange(np.ceil(axis[0] / step), np.floor(axis[1] / step) + 1)
    return slider("threshold", "Threshold τ", values, default, stops)


def uncertainty_slider(scenario: ck.Scenario) -> Control:
    """Return the control for ρ, which starts at the scenario's value if that leaves a noise interval."""
    values = np.arange(1.05, _MOST_UNCERTAINTY + 0.01, 0.05)
    return slider("rho", "Noise uncertainty ρ", values, max(scenario.noise_uncertainty, 1.001), [1.05])
