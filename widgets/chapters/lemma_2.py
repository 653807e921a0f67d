"""Chapter 6: the two curves that cross once."""

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, lemma1_dep, lemma2_curves, lemma2_optimum
from covertkit.publish.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..controls import key_control
from ..explorer import Explorer, View, picture
from ..plot import Columns, Plot, xy
from ..views import THRESHOLD_LABEL, kappa_slider, omega_slider


def _valley_plot(height: int) -> Plot:
    plot = Plot("The bounded DEP has one valley", THRESHOLD_LABEL, "DEP", height=height)
    plot.line("bound", "Lemma 1", LEMMA).line("exact", "Exact (Nakagami)", FIT, "dashed")
    return plot.points("best", "τ*", LEMMA).rules("ends", "Noise interval")


def _layers(warden: Detector) -> dict[str, Columns]:
    floor, ceiling = warden.noise_floor, warden.noise_ceiling
    excess = np.union1d(1.4 * (ceiling - floor) * np.linspace(0.002, 1, 180) ** 2, [ceiling - floor])
    tau, best = floor + excess, lemma2_optimum(warden)
    falling, rising = lemma2_curves(warden, excess)
    return {
        "bound": xy(tau, lemma1_dep(warden, tau)),
        "exact": xy(tau, warden.dep(tau, "nakagami")),
        "best": xy(*best),
        "ends": {"x": [floor, ceiling]},
        "falling": xy(tau, np.clip(falling, 1e-9, 1e9)),
        "rising": xy(tau, rising),
        "chosen": {"x": [best.threshold]},
        "ceiling": {"x": [ceiling]},
    }


def valley() -> Explorer:
    """The bounded DEP and its minimum."""
    caption = (
        "With ρ = 1.5, ω = 0.1 and κ = 2. The warden's best threshold lies a few signal strengths above the least noise"
        " level."
    )
    return picture([_valley_plot(270)], _layers(Detector(1.5, 0.1, 2)), caption)


def crossing(scenario: ck.Scenario) -> Explorer:
    """The crossing above the valley that it locates."""

    def compute(omega: float, noise_uncertainty: float, kappa: float) -> View:
        warden = Detector(max(noise_uncertainty, 1.001), omega, kappa)
        best = lemma2_optimum(warden)
        at_ceiling = np.isclose(best.threshold, warden.noise_ceiling)
        reason = (
            "the top of the noise interval, because the curves cross beyond it"
            if at_ceiling
            else "where the curves cross"
        )
        return View(
            _layers(warden),
            markup.paragraph(f"τ* = {best.threshold:.4f}, {reason}. The bound there is {best.dep:.4f}."),
        )

    curves = Plot(
        "One falls, one rises", THRESHOLD_LABEL, "Value (no unit)", y_axis_type="log", y_range=(1e-4, 1e3), height=230
    )
    curves.line("falling", "Falling, f", WARDEN).line("rising", "Rising, ν", INK, "dashed")
    return Explorer(
        [curves.rules("chosen", "τ*", LEMMA, "solid").rules("ceiling", "Largest noise", GREY), _valley_plot(230)],
        compute,
        "Inside the noise interval the bounded DEP falls while f is above ν, and rises afterwards.",
        [omega_slider(0.1), key_control(scenario, "noise_uncertainty"), kappa_slider(2)],
    )
