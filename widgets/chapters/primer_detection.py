"""The primer on detection: samples, the radiometer, the square-root law and the SNR wall."""

from typing import Any

import numpy as np
from scipy.special import gammainc

from covertkit.detection import Detector, finite_sample_optimum
from covertkit.detection.noise import noise_cdf
from covertkit.model.channel import complex_normal
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, THEOREM, WARDEN
from covertkit.units import Array, from_db, squared_modulus, to_db

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import Control, slider
from ..explorer.plot import Plot, xy
from ..pictures.meter_reading import density_layers
from .arrays import two_waves

baseband = two_waves  # The name that saved notebooks use.

_STEADY = 1e12  # A Rician factor so large that the signal does not fade.
_SAMPLES_LABEL = "Number of samples N"
_SAMPLE_COUNTS = np.unique(np.geomspace(1, 1e8, 17).round().astype(int))


def _snr_slider(default_db: int, highest_db: int) -> Control:
    return slider("snr_db", "SNR", range(-25, highest_db + 1), default_db, unit="dB")


def _least_deps(noise_uncertainty: float, snr: float, counts: Array) -> Array:
    warden = Detector(noise_uncertainty, snr, _STEADY)
    return np.array([finite_sample_optimum(warden, int(count)).dep for count in counts])


def _readings_plot(title: str, x_label: str, y_label: str, **shape: Any) -> Plot:
    """Return a plot of the layers of `density_layers`."""
    plot = Plot(title, x_label, y_label, **shape).band("shared", "", GREY)
    return plot.line("silent", "Silent", INK).line("sending", "Sending", WARDEN, "dashed")


def clouds(seed: int) -> Explorer:
    """The warden's samples in the complex plane, under each hypothesis."""
    plots = []
    for name, colour in (("silent", INK), ("sending", WARDEN)):
        plot = Plot(f"Alice {name}", "", "", bare=True, x_range=(-4.5, 4.5), y_range=(-4.5, 4.5), height=260)
        plots.append(plot.line(f"{name} axes", "", GREY, "dotted").points(name, "", colour, size=4))
    axes = dict.fromkeys(("silent axes", "sending axes"), xy([-4, 4, np.nan, 0, 0], [0, 0, np.nan, -4, 4]))

    def compute(snr_db: float, samples: int) -> View:
        draws = complex_normal(np.random.default_rng(seed), 3 * samples).reshape(3, samples)
        snr = float(from_db(snr_db))
        silent, sending = draws[0], np.sqrt(snr) * draws[1] + draws[2]
        layers = {"silent": xy(silent.real, silent.imag), "sending": xy(sending.real, sending.imag)}
        text = (
            f"The mean of |y[k]|² is {squared_modulus(silent).mean():.3f} while she is silent, and"
            f" {squared_modulus(sending).mean():.3f} while she sends. Endless samples would give 1 and {1 + snr:.3f}."
        )
        return View(layers | axes, markup.paragraph(text))

    return Explorer(
        plots,
        compute,
        "Each dot is one sample y[k] in the complex plane, with σ² = 1. Alice's signal only makes the cloud wider.",
        [_snr_slider(3, 5), slider("samples", _SAMPLES_LABEL, [10, 30, 100, 300, 1000, 3000], 300)],
        presets={"faint": {"snr_db": -10}, "many": {"snr_db": -10, "samples": 3000}},
    )


def radiometer() -> Explorer:
    """The law of the mean power under each hypothesis, when the noise power is known."""

    def compute(samples: int, snr_db: float) -> View:
        snr, spreads = float(from_db(snr_db)), np.linspace(-4, 14, 181)
        readings = np.maximum(1 + spreads / np.sqrt(samples), 0)
        silent, sending = (gammainc(samples, samples * readings / mean) for mean in (1, 1 + snr))
        best = finite_sample_optimum(Detector(1, snr, _STEADY), samples)
        threshold = {"x": [((1 + snr) * np.log1p(snr) / snr - 1) * np.sqrt(samples)]}
        text = f"β√N = {snr * np.sqrt(samples):.3g}. The least DEP is {best.dep:.3f}, so TV is {1 - best.dep:.3f}."
        return View(density_layers(spreads, silent, sending) | {"threshold": threshold}, markup.paragraph(text))

    axes = "Spreads above the noise, (T − 1)√N", "Probability density"
    plot = _readings_plot("What the power meter reads", *axes, x_range=(-4, 14), y_range=(0, 0.48))
    return Explorer(
        [plot.rules("threshold", "Threshold τ", INK)],
        compute,
        "The noise power is known to be 1. The shaded overlap is the least DEP: its part to the right of τ is the false"
        " alarm, and its part to the left is the missed detection.",
        [slider("samples", _SAMPLES_LABEL, [10, 30, 100, 300, 1000, 3000, 10_000], 100), _snr_slider(-10, -10)],
        presets={"patient": {"samples": 10_000}, "fainter": {"samples": 10_000, "snr_db": -20}},
    )


def pinsker() -> Explorer:
    """The best warden's advantage under the bound from Pinsker's inequality."""
    snr, counts = 0.01, _SAMPLE_COUNTS[_SAMPLE_COUNTS <= 10**6]
    plot = Plot(
        "The advantage grows as √N",
        _SAMPLES_LABEL,
        "The warden's advantage",
        x_axis_type="log",
        y_axis_type="log",
        y_range=(0.002, 2),
    )
    plot.line("exact", "Best test", INK, marker="circle").line("bound", "Bound, ½β√N", THEOREM, "dashed")
    layers = {"exact": xy(counts, 1 - _least_deps(1, snr, counts)), "bound": xy(counts, snr * np.sqrt(counts) / 2)}
    caption = (
        "For an SNR of β = 0.01, or −20 dB, on logarithmic axes. The bound runs close above the truth until the"
        " advantage nears 1, which it cannot pass."
    )
    return picture([plot], layers, caption)


def wall() -> Explorer:
    """Readings that overlap however many samples are taken, and the DEP that therefore stops falling."""
    counts = 10 ** np.arange(8)

    def compute(rho: float, snr_db: float) -> View:
        snr, width = float(from_db(snr_db)), rho - 1 / rho
        edges, uncertain = np.linspace(0.4, 2.6, 441), _least_deps(rho, snr, counts)
        peak = rho / (2 * np.log(rho))
        layers = density_layers(edges, noise_cdf(rho, edges) / peak, noise_cdf(rho, edges - snr) / peak)
        layers |= {"known": xy(counts, _least_deps(1, snr, counts)), "uncertain": xy(counts, uncertain)}
        text = (
            f"The wall is at {to_db(width):.1f} dB, and the signal is {'below' if snr < width else 'above'} it."
            f" After ten million samples the least DEP is {uncertain[-1]:.3f}."
        )
        return View(layers, markup.paragraph(text.replace("-", "−")))

    axes = "Reading T (nominal noise = 1)", "Density (peak = 1)"
    readings = _readings_plot("After endless samples", *axes, x_range=(0.4, 2.6), y_range=(0, 1.15))
    patience = Plot("Does patience pay?", _SAMPLES_LABEL, "Least DEP", x_axis_type="log", y_range=(-0.03, 1.1))
    patience.line("known", "Noise known", GREY, "dashed").line("uncertain", "Noise uncertain", LEMMA)
    return Explorer(
        [readings, patience],
        compute,
        "The SNR here is over the nominal noise power. The first plot's overlap is the level at which the solid curve"
        " of the second settles.",
        [
            slider("rho", "Noise uncertainty ρ", [1.02, 1.05, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2], 1.5),
            _snr_slider(-10, -3),
        ],
        presets={"calibrated": {"rho": 1.02}, "deep": {"snr_db": -20}},
    )


def covert_snr(noise_uncertainty: float, samples: int, advantage: float) -> float:
    """Return the SNR at which a power meter with so many samples gains a given small advantage."""
    snr = advantage / np.sqrt(samples)
    for _ in range(3):  # A small advantage is almost proportional to the SNR.
        snr *= advantage / (1 - _least_deps(noise_uncertainty, snr, np.array([samples]))[0])
    return float(snr)


def escape() -> Explorer:
    """The strongest covert signal against the number of samples, with and without noise uncertainty."""
    plot = Plot("The strongest signal that stays covert", _SAMPLES_LABEL, "SNR at the warden (dB)", x_axis_type="log")
    counts, layers = 10 ** np.arange(8), {}
    for rho, label, colour, dash in (
        (1.5, "ρ = 1.5", LEMMA, "solid"),
        (1.02, "ρ = 1.02", FIT, "dashdot"),
        (1, "Noise known", GREY, "dashed"),
    ):
        plot.line(label, label, colour, dash)
        layers[label] = xy(counts, to_db([covert_snr(rho, int(count), 0.01) for count in counts]))
    caption = (
        "The SNR at which a power meter's advantage is 0.01. With known noise it falls by 5 dB for each tenfold N,"
        " which is the square-root law. With uncertain noise it levels off."
    )
    return picture([plot], layers, caption)
