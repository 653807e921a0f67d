"""Chapter 7: the bound to design with."""

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, covert_omega, theorem1_dep
from covertkit.plotting.theme import GREY, INK, THEOREM, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.plot import Plot, xy
from ..pictures.views import kappa_slider
from .experiments import figure_4
from .threshold_controls import uncertainty_slider

__all__ = ["figure_4", "strip", "tightness"]


def strip() -> Explorer:
    """The noise density, the strip that a signal pushes across the threshold, and the rectangle over it."""
    warden, threshold = Detector(1.5, 0.15), 1.05
    floor, ceiling, signal = warden.noise_floor, warden.noise_ceiling, warden.omega
    levels, pushed = np.linspace(floor, ceiling, 100), np.linspace(threshold - signal, threshold, 20)
    peak = (1 - theorem1_dep(warden)) / signal
    plot = Plot(
        "All that a signal can change", "Noise power σ² (nominal = 1)", "Probability density", y_range=(0, 1.2 * peak)
    )
    plot.line("density", "Noise density", INK).band("strip", "Noise levels that S pushes over τ", WARDEN)
    plot.line("box", "S × the peak density", THEOREM, "dashed").rules("peak", "", GREY, axis="y").labels("names")
    layers = {
        "density": xy([floor, *levels, ceiling], [0, *(peak * floor / levels), 0]),
        "strip": {"x": pushed, "low": 0 * pushed, "high": peak * floor / pushed},
        "box": xy(pushed[[0, 0, -1, -1]], [0, peak, peak, 0]),
        "peak": {"y": [peak]},
        "names": xy([*pushed[[0, -1]], 1.25], [0, 0, peak], text=["τ − S", "τ", "Peak density"]),
    }
    caption = (
        "With ρ = 1.5, a signal of power S = 0.15, and the threshold τ = 1.05. Wherever the warden puts τ, the shaded"
        " strip fits inside the dashed rectangle."
    )
    return picture([plot], layers, caption)


def tightness(scenario: ck.Scenario) -> Explorer:
    """The best warden's advantage and Theorem 1's bound on it, against the mean signal."""
    omegas, epsilon = np.geomspace(1e-4, 1, 17), scenario.epsilon_warden or 0.01

    def compute(kappa: float, rho: float) -> View:
        budget = covert_omega(rho, epsilon)
        *advantages, at_budget = (1 - Detector(rho, omega, kappa).best().dep for omega in (*omegas, budget))
        layers = {
            "exact": xy(omegas, advantages),
            "bound": xy(omegas, omegas / covert_omega(rho, 1)),
            "level": {"y": [epsilon]},
            "budget": xy(budget, epsilon),
        }
        text = (
            f"The budget is {budget:.3g}. There Theorem 1 caps the advantage at {epsilon:g}, and the best threshold"
            f" achieves {at_budget:.3g}."
        )
        return View(layers, markup.paragraph(text))

    plot = Plot(
        "The bound is tight for a faint signal",
        "Mean signal ω (nominal noise = 1)",
        "The warden's advantage",
        x_axis_type="log",
        y_axis_type="log",
        y_range=(1e-4, 4),
        height=300,
    )
    plot.line("exact", "At the best threshold", INK).line("bound", "Theorem 1's cap", THEOREM, "dashed")
    plot.rules("level", "Covertness level", axis="y").points("budget", "Budget", WARDEN)
    return Explorer(
        [plot],
        compute,
        "Both axes are logarithmic. The budget is the mean signal at which the bound reaches the covertness level.",
        [kappa_slider(0), uncertainty_slider(scenario)],
    )
