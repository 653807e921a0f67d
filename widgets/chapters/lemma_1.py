"""Chapter 5: the chord under the logarithm."""

from functools import lru_cache

import numpy as np

from covertkit.detection import Detector, Fading, lemma1_missed_detection
from covertkit.detection.noise import noise_cdf
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import THRESHOLD_LABEL, omega_slider
from .threshold_controls import DRAG_HINT, threshold_slider

_KAPPA = 2
_AXIS = (0.25, 3.8)


def _chord_plot(height: int) -> Plot:
    title = "The chance of missing a signal of a given power"
    plot = Plot(title, "Signal power s (nominal noise = 1)", "Probability", height=height)
    return plot.line("curve", "Exact: a logarithm", INK).line("chord", "The lemma's chord", LEMMA, "dashed")


def _chord_layers(rho: float, threshold: float) -> dict[str, Columns]:
    """Return the curve, and the chord of the lemma's logarithm, which passes 1 beyond the noise interval."""
    excess = max(threshold - 1 / rho, 0)
    signal = np.linspace(0, excess or 0.1, 100)
    start = np.log1p(excess * rho) / (2 * np.log(rho))
    return {"curve": xy(signal, noise_cdf(rho, threshold - signal)), "chord": xy(signal[[0, -1]], [start, 0])}


def chord() -> Explorer:
    """The curve and its chord."""
    caption = (
        "With the noise uncertainty ρ = 3 and the threshold τ = 2.5, so that the excess is e = 2.17. The straight line"
        " that joins the curve's ends never rises above it."
    )
    return picture([_chord_plot(260)], _chord_layers(3, 2.5), caption)


@lru_cache(maxsize=16)
def _averages(warden: Detector) -> dict[str, Columns]:
    """Return the missed detection and its bound at every threshold."""
    tau = np.union1d(np.linspace(*_AXIS, 300), [warden.noise_floor, warden.noise_ceiling])
    beyond = tau[tau >= warden.noise_ceiling]
    return {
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
        warden, layers = Detector(rho, omega, _KAPPA), _chord_layers(rho, threshold)
        signal = layers["curve"]["x"]
        density = Fading(_KAPPA, "nakagami").density(signal / omega)
        shaded = 0.6 * layers["curve"]["y"][0] * density / density.max()
        layers |= {"density": {"x": signal, "low": 0 * signal, "high": shaded}, "threshold": {"x": [threshold]}}
        return View(layers | _averages(warden), markup.paragraph(_loss_text(warden, threshold)))

    result = Plot(
        "Averaged over S", THRESHOLD_LABEL, "Missed detection", x_range=_AXIS, y_range=(-0.04, 1.25), height=230
    )
    result.line("miss", "The curve's average", FIT).line("bound", "Lemma 1", LEMMA, "dashed")
    result.line("printed", "Formula past its range", GREY, "dotted")
    result.rules("threshold", "τ", INK, "solid").handle("threshold", "Threshold τ", x="threshold")
    return Explorer(
        [_chord_plot(230).band("density", "Density of S (scaled)", WARDEN), result],
        compute,
        f"{DRAG_HINT} The first plot shows the curve and the chord at that threshold. S follows the Nakagami fit with"
        f" κ = {_KAPPA}.",
        [
            threshold_slider(_AXIS, 2.5, [0.5, 0.7, 0.9, 1, 1.2, 1.5, 1.75, 2, 2.25, 2.75, 3, 3.5]),
            omega_slider(0.5),
            slider("rho", "Noise uncertainty ρ", np.arange(1.1, 3.01, 0.1), 3, [1.2, 1.5]),
        ],
    )
