"""Chapter 5: the chord under the logarithm."""

import numpy as np

from covertkit.detection import Detector, Fading, lemma1_missed_detection
from covertkit.detection.noise import noise_cdf
from covertkit.publish.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..controls import slider
from ..explorer import Explorer, View, picture
from ..plot import Columns, Plot, xy
from ..views import THRESHOLD_LABEL, omega_slider


def _chord_plot(height: int) -> Plot:
    plot = Plot(
        "The chance that noise hides a signal", "Signal power S (nominal noise = 1)", "Probability", height=height
    )
    return plot.line("curve", "Exact: a logarithm", INK).line("chord", "Its chord", LEMMA, "dashed")


def _chord_layers(rho: float, threshold: float) -> dict[str, Columns]:
    signal = np.linspace(0, threshold - 1 / rho, 150)
    hidden = noise_cdf(rho, threshold - signal)
    return {"curve": xy(signal, hidden), "chord": xy(signal[[0, -1]], hidden[[0, -1]])}


def chord() -> Explorer:
    """The curve and its chord."""
    caption = (
        "Pr{σ² + S ≤ τ} for a given S, with ρ = 3 and τ = 2.5. The curve is concave, so its chord never rises above it."
    )
    return picture([_chord_plot(260)], _chord_layers(3, 2.5), caption)


def bound() -> Explorer:
    """The chord under the signal's density, and the bound that results."""

    def compute(rho: float, position: float, omega: float) -> View:
        warden = Detector(rho, omega, 2)
        threshold = 1 / rho + position * (rho - 1 / rho)
        layers = _chord_layers(rho, threshold)
        signal, tau = layers["curve"]["x"], np.linspace(1 / rho, 1.25 * rho, 150)
        density = Fading(2, "nakagami").density(signal / omega)
        exact, lower = (warden.missed_detection(threshold, "nakagami"), lemma1_missed_detection(warden, threshold))
        layers |= {
            "density": {
                "x": signal,
                "low": 0 * signal,
                "high": 0.6 * layers["curve"]["y"][0] * density / density.max(),
            },
            "miss": xy(tau, warden.missed_detection(tau, "nakagami")),
            "bound": xy(tau, lemma1_missed_detection(warden, tau)),
            "printed": xy(tau, np.where(tau >= rho, lemma1_missed_detection(warden, tau, as_printed=True), np.nan)),
            "threshold": {"x": [threshold]},
        }
        return View(
            layers, markup.paragraph(f"At τ = {threshold:.3f} the miss is {exact:.5f} and the bound {lower:.5f}.")
        )

    result = Plot("Averaged over S", THRESHOLD_LABEL, "Missed detection", height=230)
    result.line("miss", "Exact", FIT).line("bound", "Lemma 1", LEMMA, "dashed")
    return Explorer(
        [
            _chord_plot(230).band("density", "Density of S (scaled)", WARDEN),
            result.line("printed", "Formula past its range", GREY, "dotted").rules("threshold", "τ", INK),
        ],
        compute,
        "Under the Nakagami fit with κ = 2. The bound loses the gap between curve and chord, weighted by the density"
        " of S.",
        [
            slider("rho", "Noise uncertainty ρ", np.arange(1.1, 5.01, 0.1), 3, [1.2, 1.5, 5]),
            slider(
                "position",
                "τ, as a share of the noise interval",
                np.arange(0.05, 1.01, 0.05),
                0.8,
                [0.2, 0.5, 1],
            ),
            omega_slider(0.5),
        ],
    )
