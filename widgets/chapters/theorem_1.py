"""Chapter 7: the bound to design with."""

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, covert_omega
from covertkit.detection.noise import noise_cdf
from covertkit.plotting.theme import INK, LEMMA, THEOREM, WARDEN

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import slider
from ..explorer.plot import Plot, xy
from ..pictures.views import label_decades
from .experiments import figure_4
from .threshold_controls import NOISE_UNIT, kappa_slider, uncertainty_slider

__all__ = ["figure_4", "strip", "tightness"]


def strip() -> Explorer:
    """The noise density, the strip that a signal pushes across the threshold, and the rectangle over it."""
    rho = 1.5
    floor, peak = 1 / rho, 1 / covert_omega(rho, 1)
    levels = np.linspace(floor, rho, 60)

    def compute(threshold: float, signal: float) -> View:
        start = threshold - signal
        left, right = np.clip([start, threshold], floor, rho)
        pushed = np.linspace(left, right, 12)
        layers = {
            "density": xy([floor, *levels, rho], [0, *(peak * floor / levels), 0]),
            "strip": {"x": pushed, "low": 0 * pushed, "high": peak * floor / pushed},
            "box": xy([start, start, threshold, threshold], [0, peak, peak, 0]),
            "threshold": {"x": [threshold]},
        }
        area = noise_cdf(rho, threshold) - noise_cdf(rho, start)
        text = (
            f"The strip's area, the warden's advantage, is {area:.3f}. It fills {area / (signal * peak):.0%} of the"
            f" rectangle, whose area is {signal * peak:.3f}."
        )
        return View(layers, markup.paragraph(text))

    axes = "Noise power σ² (nominal = 1)", "Probability density"
    plot = Plot("All that a signal can change", *axes, x_range=(0.4, 1.7), y_range=(0, 1.2 * peak))
    plot.line("density", "Noise density", INK).band("strip", "Noise levels that S pushes over τ", WARDEN)
    plot.line("box", "S × peak", THEOREM, "dashed").rules("threshold", "τ", LEMMA, "solid")
    return Explorer(
        [plot.handle("threshold", "Threshold τ", x="threshold")],
        compute,
        f"Drag the threshold τ. The shaded strip never outgrows the dashed rectangle. Here ρ = {rho}.",
        [
            slider("threshold", "Threshold τ", np.linspace(0.65, 1.65, 101), 1.2, unit=NOISE_UNIT),
            slider("signal", "Signal power S", np.linspace(0.01, 0.25, 25), 0.15, unit=NOISE_UNIT),
        ],
        presets={"quiet": {"threshold": 0.82}, "narrow": {"threshold": 0.7, "signal": 0.03}},
    )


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
        x_range=(1e-4, 1),
        y_range=(1e-4, 4),
        height=280,
    )
    for axis in plot.figure.axis:
        label_decades(axis, range(-4, 1))
    plot.line("exact", "Best threshold", INK).line("bound", "Theorem 1", THEOREM, "dashed")
    plot.rules("level", "Covertness level", axis="y").points("budget", "Budget", WARDEN)
    return Explorer(
        [plot],
        compute,
        "Both axes are logarithmic. The budget is the mean signal at which the bound reaches the covertness level.",
        [kappa_slider(0), uncertainty_slider(scenario, np.linspace(1.05, 2, 20))],
        presets={"steady": {"kappa": 50}, "sure": {"rho": 1.05}},
    )
