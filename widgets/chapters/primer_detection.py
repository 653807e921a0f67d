"""The primer on detection: samples, the radiometer, the square-root law and the SNR wall."""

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
from ..explorer.plot import Columns, Plot, xy
from ..pictures.meter_reading import density_layers, readings_plot

_STEADY = 1e12  # A Rician factor so large that the signal does not fade.
_SAMPLES_LABEL = "Number of samples N"
_SAMPLE_COUNTS = np.unique(np.geomspace(1, 1e8, 17).round().astype(int))


def _snr_slider(default_db: int, stops_db: list[int], highest_db: int = 0) -> Control:
    return slider("snr_db", "SNR (dB)", range(-25, highest_db + 1), default_db, stops_db)


def _least_deps(noise_uncertainty: float, snr: float, counts: Array) -> Array:
    warden = Detector(noise_uncertainty, snr, _STEADY)
    return np.array([finite_sample_optimum(warden, int(count)).dep for count in counts])


def _complex_plane(title: str, name: str, reach: float) -> tuple[Plot, dict[str, Columns]]:
    """Return a plot with equal scales, and the hidden layer that keeps ±`reach` in view."""
    plot = Plot(title, "Real part", "Imaginary part", match_aspect=True, height=260)
    plot.points(f"{name} corners", "", "white", size=0)
    return plot, {f"{name} corners": xy([-reach, reach], [-reach, reach])}


def baseband() -> Explorer:
    """Four symbols, as a wave and as points of the complex plane."""
    symbols = np.array([1, 0.5j, -1, 0.5 - 0.5j])
    names = [f"x[{index + 1}]" for index in range(len(symbols))]
    time = np.linspace(0, len(symbols), 800, endpoint=False)
    wave = Plot("The wave in the air", "Time (symbols)", "Wave", y_range=(-1.2, 1.5), height=260)
    wave.line("wave", "", INK).rules("changes", "").labels("wave names")
    plane, corners = _complex_plane("The same signal in complex baseband", "plane", 1.2)
    plane.line("spokes", "", GREY, "dotted").points("symbols", "", INK).labels("symbol names")
    spokes = np.outer(symbols, [0, 1]).ravel()
    layers = corners | {
        "wave": xy(time, (symbols[time.astype(int)] * np.exp(2j * np.pi * 3 * time)).real),
        "changes": {"x": np.arange(1, len(symbols))},
        "wave names": xy(np.arange(len(symbols)) + 0.3, 1.1, text=names),
        "spokes": xy(spokes.real, spokes.imag),
        "symbols": xy(symbols.real, symbols.imag),
        "symbol names": xy(symbols.real, symbols.imag, text=names),
    }
    caption = (
        "Four symbols. A point's distance from the origin is the wave's amplitude, and its angle is the wave's phase."
        " So x[3] is x[1] upside down."
    )
    return picture([wave, plane], layers, caption)


def clouds(seed: int) -> Explorer:
    """The warden's samples in the complex plane, under each hypothesis."""
    silent_plot, silent_corners = _complex_plane("Alice silent", "silent", 4.5)
    sending_plot, sending_corners = _complex_plane("Alice sending", "sending", 4.5)

    def compute(snr_db: float, samples: int) -> View:
        draws = complex_normal(np.random.default_rng(seed), 3 * samples).reshape(3, samples)
        snr = float(from_db(snr_db))
        silent, sending = draws[0], np.sqrt(snr) * draws[1] + draws[2]
        layers = {"silent": xy(silent.real, silent.imag), "sending": xy(sending.real, sending.imag)}
        text = (
            f"The mean of |y[k]|² is {squared_modulus(silent).mean():.3f} while she is silent, and"
            f" {squared_modulus(sending).mean():.3f} while she sends. Endless samples would give 1 and {1 + snr:.3f}."
        )
        return View(layers | silent_corners | sending_corners, markup.paragraph(text))

    return Explorer(
        [silent_plot.points("silent", "", INK, size=4), sending_plot.points("sending", "", WARDEN, size=4)],
        compute,
        "Each dot is one sample y[k], with the noise power σ² = 1. Alice's signal only makes the cloud wider.",
        [_snr_slider(3, [-20, -10, 0], 5), slider("samples", _SAMPLES_LABEL, [10, 30, 100, 300, 1000, 3000], 300)],
        stacked=True,
    )


def radiometer() -> Explorer:
    """The law of the mean power under each hypothesis, when the noise power is known."""

    def compute(samples: int, snr_db: float) -> View:
        snr, scatter = float(from_db(snr_db)), 4 / np.sqrt(samples)
        edges = np.linspace(max(1 - scatter, 0), (1 + snr) * (1 + scatter), 401)
        silent, sending = (gammainc(samples, samples * edges / mean) for mean in (1, 1 + snr))
        best = finite_sample_optimum(Detector(1, snr, _STEADY), samples)
        crossing = (1 + snr) * np.log1p(snr) / snr
        text = f"β√N = {snr * np.sqrt(samples):.3g}. The least DEP is {best.dep:.3f}, so TV is {1 - best.dep:.3f}."
        return View(density_layers(edges, silent, sending) | {"threshold": {"x": [crossing]}}, markup.paragraph(text))

    counts = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000]
    return Explorer(
        [readings_plot("What the power meter reads", unit="noise power").rules("threshold", "Best threshold τ", INK)],
        compute,
        "The noise power is known to be 1. The shaded overlap is the least DEP: its part to the right of τ is the false"
        " alarm, and its part to the left is the missed detection.",
        [slider("samples", _SAMPLES_LABEL, counts, 100, [1, 10, 1000, 10_000]), _snr_slider(-10, [-20, -3])],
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
    plot.line("exact", "The best test, TV", INK, marker="circle").line("bound", "The bound ½β√N", THEOREM, "dashed")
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
        edges = np.linspace(1 / rho - 0.1 * (width + snr), rho + snr + 0.1 * (width + snr), 601)
        uncertain = _least_deps(rho, snr, counts)
        layers = density_layers(edges, noise_cdf(rho, edges), noise_cdf(rho, edges - snr))
        layers |= {"known": xy(counts, _least_deps(1, snr, counts)), "uncertain": xy(counts, uncertain)}
        text = (
            f"The wall is at {to_db(width):.1f} dB, and the signal is {'below' if snr < width else 'above'} it."
            f" After ten million samples the least DEP is {uncertain[-1]:.3f}."
        )
        return View(layers, markup.paragraph(text.replace("-", "−")))

    patience = Plot("Does patience pay?", _SAMPLES_LABEL, "Least DEP", x_axis_type="log", y_range=(-0.03, 1.03))
    patience.figure.height = 230
    patience.line("known", "Noise power known", GREY, "dashed")
    return Explorer(
        [
            readings_plot("The reading after endless samples", 230),
            patience.line("uncertain", "Noise power uncertain", LEMMA, marker="circle"),
        ],
        compute,
        "The SNR here is the signal power over the nominal noise power. The first plot's spread comes from the unknown"
        " noise level alone. Its overlap is the level at which the solid curve of the second plot settles.",
        [
            slider("rho", "Noise uncertainty ρ", [1.02, 1.05, 1.1, 1.2, 1.5, 2, 3], 1.5, [1.02, 1.1]),
            _snr_slider(-10, [-20, -3, 0]),
        ],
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
        (1, "Noise power known", GREY, "dashed"),
    ):
        plot.line(label, label, colour, dash)
        layers[label] = xy(counts, to_db([covert_snr(rho, int(count), 0.01) for count in counts]))
    caption = (
        "The SNR at which a power meter's advantage is 0.01. With known noise it falls by 5 dB for each tenfold N,"
        " which is the square-root law. With uncertain noise it levels off."
    )
    return picture([plot], layers, caption)
