"""Chapter 6: the two curves that cross once."""

from functools import lru_cache
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, lemma1_dep, lemma2_curves, lemma2_optimum
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import label_decades
from .threshold_controls import THRESHOLD_LABEL, kappa_slider, nearest, omega_slider, threshold_slider


def _valley_plot(**options: Any) -> Plot:
    plot = Plot("The bounded DEP has one valley", THRESHOLD_LABEL, "DEP", **options)
    plot.line("bound", "Bounded DEP", LEMMA).line("exact", "True DEP", FIT, "dashed")
    return plot.points("best", "τ*", LEMMA).rules("ends", "Noise bounds")


@lru_cache(maxsize=256)
def _layers(warden: Detector, highest_threshold: float) -> dict[str, Columns]:
    floor, ceiling = warden.noise_floor, warden.noise_ceiling
    excess = np.union1d((highest_threshold - floor) * np.linspace(0.002, 1, 180) ** 2, [ceiling - floor])
    tau = floor + excess
    falling, rising = lemma2_curves(warden, excess)
    return {
        "bound": xy(tau, np.where(excess <= ceiling - floor, lemma1_dep(warden, tau), np.nan)),
        "exact": xy(tau, warden.dep(tau, "nakagami")),
        "best": xy(*lemma2_optimum(warden)),
        "ends": {"x": [floor, ceiling]},
        "ends again": {"x": [floor, ceiling]},
        "falling": xy(tau, np.clip(falling, 1e-9, 1e9)),
        "rising": xy(tau, rising),
    }


def valley() -> Explorer:
    """The bounded DEP and its minimum."""
    caption = (
        "With ρ = 1.5, ω = 0.1 and κ = 2, under the Nakagami fit. The bound is drawn in the noise interval, where it"
        " holds. Its bottom, τ*, lies about 2ω above the least noise level."
    )
    return picture([_valley_plot(height=270)], _layers(Detector(1.5, 0.1, 2), 1.85), caption)


def _balance_text(warden: Detector, threshold: float) -> str:
    """Say what a slightly higher threshold would gain and lose."""
    if not warden.noise_floor < threshold <= warden.noise_ceiling:
        return "τ is outside the noise interval, where no threshold is best."
    falling, rising = lemma2_curves(warden, threshold - warden.noise_floor)
    gain, loss = 1 - 1 / (1 + falling), rising / (1 + rising)
    advice = "go higher" if gain > loss else "go lower"
    if abs(gain - loss) < 0.1 * loss:
        advice = "they almost balance"
    elif gain > loss and np.isclose(threshold, warden.noise_ceiling):
        advice = "but the noise interval ends here"
    return f"Raising e by 1% gains {gain:.3f}% of useful signal and loses {loss:.3f}% of mean density: {advice}."


def crossing(scenario: ck.Scenario) -> Explorer:
    """The crossing above the valley that it locates."""
    rho = max(scenario.noise_uncertainty, 1.001)
    axis = 0.9 / rho, 1.25 * rho

    def compute(threshold: float, omega: float, kappa: float) -> View:
        warden = Detector(rho, omega, kappa)
        layers = _layers(warden, axis[1]) | {name: {"x": [threshold]} for name in ("threshold", "threshold again")}
        best = (
            f"The bounded DEP is least at τ* = {layers['best']['x'][0]:.3f}, where it is {layers['best']['y'][0]:.4f}."
        )
        return View(layers, markup.paragraph(f"{_balance_text(warden, threshold)} {best}"))

    shared: dict[str, Any] = {"x_range": axis, "height": 230}
    curves = Plot(
        "The gain falls, the loss rises", THRESHOLD_LABEL, "f and ν", y_axis_type="log", y_range=(3e-3, 1e3), **shared
    )
    curves.line("falling", "Gain, f", WARDEN).line("rising", "Loss, ν", INK, "dashed")
    label_decades(curves.figure.yaxis[0], range(-2, 4))
    curves.rules("ends again", "Noise bounds", GREY)
    plots = [
        plot.rules(name, "τ", INK, "solid").handle(name, "Threshold τ", x="threshold")
        for plot, name in ((curves, "threshold"), (_valley_plot(y_range=(0.1, 1.08), **shared), "threshold again"))
    ]
    threshold = threshold_slider(axis, 1.2)

    def at_best(omega: float, kappa: float) -> dict[str, float]:
        best = lemma2_optimum(Detector(rho, omega, kappa))
        return {"threshold": nearest(threshold, best.threshold), "omega": omega, "kappa": kappa}

    return Explorer(
        plots,
        compute,
        f"Drag the threshold τ. Inside the noise interval, here for ρ = {rho:g}, the bounded DEP falls while f is above"
        " ν, and rises afterwards.",
        [threshold, omega_slider(0.2), kappa_slider(2)],
        presets={
            "balance": at_best(0.2, 2),
            "weak": at_best(0.05, 2),
            "steady": at_best(0.2, 100),
            "strong": at_best(0.6, 2),
        },
    )
