"""Chapter 5: the chord under the logarithm."""

from functools import lru_cache

import numpy as np

from covertkit.detection import Detector, Fading, lemma1_missed_detection
from covertkit.detection.noise import noise_cdf
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import menu
from ..explorer.plot import Columns, Plot, xy
from .threshold_controls import THRESHOLD_LABEL, omega_slider, threshold_slider

_KAPPA = 2
_AXIS, _HEIGHTS = (0.25, 3.8), (-0.04, 1.25)


def _chord_plot(height: int, widest: float) -> Plot:
    axes = "Signal power s (nominal noise = 1)", "Probability"
    plot = Plot("The chance of missing that signal", *axes, x_range=(0, widest), y_range=_HEIGHTS, height=height)
    return plot.line("curve", "Logarithm", INK).line("chord", "Chord", LEMMA, "dashed")


def _chord_layers(rho: float, threshold: float) -> dict[str, Columns]:
    """Return the curve, and the chord of the lemma's logarithm, which passes 1 beyond the noise interval."""
    excess = max(threshold - 1 / rho, 0)
    signal = np.linspace(0, excess or 0.1, 60)
    start = np.log1p(excess * rho) / (2 * np.log(rho))
    return {"curve": xy(signal, noise_cdf(rho, threshold - signal)), "chord": xy(signal[[0, -1]], [start, 0])}


def chord() -> Explorer:
    """The curve and its chord."""
    caption = "With ρ = 3 and τ = 2.5, so that the excess is e = 2.17."
    return picture([_chord_plot(260, 2.3)], _chord_layers(3, 2.5), caption)


@lru_cache(maxsize=64)
def _averages(warden: Detector) -> dict[str, Columns]:
    """Return the signal's density, and the missed detection and its bound at every threshold."""
    tau = np.union1d(np.linspace(*_AXIS, 300), [warden.noise_floor, warden.noise_ceiling])
    beyond = tau[tau >= warden.noise_ceiling]
    powers = np.linspace(0, 5, 80)
    density = Fading(_KAPPA, "nakagami").density(powers)
    return {
        "density": {"x": warden.omega * powers, "low": 0 * powers, "high": 0.5 * density / density.max()},
        "miss": xy(tau, warden.missed_detection(tau, "nakagami")),
        "bound": xy(tau, lemma1_missed_detection(warden, tau)),
        "printed": xy(beyond, lemma1_missed_detection(warden, beyond, as_printed=True)),
    }


def _loss_text(warden: Detector, threshold: float) -> str:
    if threshold <= warden.noise_floor:
        return f"τ is not above the least noise level, {warden.noise_floor:.3f}, so nothing is ever missed."
    if threshold > warden.noise_ceiling:
        return (
            f"τ is above the noise interval, which ends at {warden.noise_ceiling:g}. The lemma's chord now starts above"
            " 1, so it is not under the curve."
        )
    exact, lower = warden.missed_detection(threshold, "nakagami"), lemma1_missed_detection(warden, threshold)
    caught = 1 - warden.false_alarm(threshold)
    return (
        f"The missed detection is {exact:.4f} and the bound {lower:.4f}, a gap of {exact - lower:.4f}. The bound"
        f" credits the warden with {(caught - lower) / (caught - exact):.2f} times its true advantage."
    )


def bound() -> Explorer:
    """The chord under the signal's density, and the bound that results."""

    def compute(threshold: float, omega: float, rho: float) -> View:
        warden = Detector(rho, omega, _KAPPA)
        layers = _chord_layers(rho, threshold) | _averages(warden) | {"threshold": {"x": [threshold]}}
        return View(layers, markup.paragraph(_loss_text(warden, threshold)))

    result = Plot("Averaged over S", THRESHOLD_LABEL, "Missed detection", x_range=_AXIS, y_range=_HEIGHTS, height=230)
    result.line("miss", "True", FIT).line("bound", "Lemma 1", LEMMA, "dashed")
    result.line("printed", "", GREY, "dotted")
    result.rules("threshold", "τ", INK, "solid").handle("threshold", "Threshold τ", x="threshold")
    return Explorer(
        [_chord_plot(230, 3.5).band("density", "Density of S (scaled)", WARDEN), result],
        compute,
        "Drag the threshold τ. The first plot shows the curve and the chord at that threshold. S follows the Nakagami"
        f" fit with κ = {_KAPPA}. The dotted curve is the lemma's formula beyond its range.",
        [threshold_slider(_AXIS, 2.5), omega_slider(0.5), menu("rho", "Noise uncertainty ρ", {"1.5": 1.5, "3": 3}, 3)],
        presets={
            "low": {"threshold": 0.5},
            "weak": {"omega": 0.02},
            "beyond": {"omega": 0.02, "threshold": 3.6},
            "short": {"omega": 0.02, "rho": 1.5, "threshold": 1.5},
        },
    )
