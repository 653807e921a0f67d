"""Chapter 4: the warden's test."""

from functools import lru_cache

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, Fading
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.plot import Columns, Plot, xy
from ..pictures.meter_reading import density_layers, readings_plot
from .experiments import figure_3
from .threshold_controls import THRESHOLD_LABEL, nearest, omega_slider, threshold_slider, uncertainty_slider
from .warden_game import game

__all__ = ["errors", "figure_3", "game", "readings", "signal_laws"]

_KAPPA = 5


def signal_laws() -> Explorer:
    """The density of the signal power for three Rician factors."""
    plot = Plot("Three signals with the same mean power", "Signal power over its mean, S/ω", "Probability density")
    power, layers = np.linspace(0, 3, 301), {}
    for kappa, label, colour, dash in (
        (0, "κ = 0", WARDEN, "solid"),
        (5, "κ = 5", FIT, "dashed"),
        (50, "κ = 50", LEMMA, "dotted"),
    ):
        plot.line(label, label, colour, dash)
        layers[label] = xy(power, Fading(kappa).density(power))
    caption = (
        "With scattering alone (κ = 0), S has an exponential law: often very weak, sometimes several times its mean."
        " The larger κ is, the closer S stays to ω."
    )
    return picture([plot], layers, caption)


def readings() -> Explorer:
    """The meter's reading under each hypothesis."""
    warden, edges = Detector(1.5, 0.1, 5), np.linspace(0.5, 2, 751)
    layers = density_layers(edges, 1 - warden.false_alarm(edges), warden.missed_detection(edges))
    caption = (
        "The noise uncertainty is ρ = 1.5, the mean signal ω = 0.1 and the Rician factor κ = 5. The shaded overlap is"
        f" the least detection error probability, here {warden.best().dep:.3f}."
    )
    return picture([readings_plot("What the warden's meter reads")], layers, caption)


@lru_cache(maxsize=256)
def _curves(warden: Detector, axis: tuple[float, float]) -> dict[str, Columns]:
    """Return the layers that do not depend on the reader's threshold."""
    tau = np.linspace(*axis, 331)
    alarm, miss = warden.false_alarm(tau), warden.missed_detection(tau)
    curves = {"alarm": xy(tau, alarm), "miss": xy(tau, miss), "dep": xy(tau, alarm + miss), "best": xy(*warden.best())}
    return curves | density_layers(tau, 1 - alarm, miss)


def errors(scenario: ck.Scenario) -> Explorer:
    """The two errors as areas on either side of a threshold, and their sum at every threshold."""
    uncertainty = uncertainty_slider(scenario, np.linspace(1.2, 2, 17))
    rhos = np.array(uncertainty.values)
    axis, tallest = (0.9 / rhos.max(), 1.05 * rhos.max()), (rhos / (2 * np.log(rhos))).max()

    def compute(threshold: float, omega: float, rho: float) -> View:
        warden = Detector(rho, omega, _KAPPA)
        curves = _curves(warden, axis)
        levels, best = curves["silent"]["x"], curves["best"]
        # An area's far side is squashed onto the threshold, so the static book stores each density only once.
        layers = curves | {
            "alarm area": {"x": np.maximum(levels, threshold), "low": 0 * levels, "high": curves["silent"]["y"]},
            "miss area": {"x": np.minimum(levels, threshold), "low": 0 * levels, "high": curves["sending"]["y"]},
            "threshold": {"x": [threshold]},
            "threshold again": {"x": [threshold]},
        }
        alarm, miss = np.round([warden.false_alarm(threshold), warden.missed_detection(threshold)], 3)
        text = (
            f"False alarm {alarm:.3f} + missed detection {miss:.3f} = DEP {alarm + miss:.3f}."
            f" The least is {best['y'][0]:.3f}, at τ = {best['x'][0]:.3f}."
        )
        return View(layers, markup.paragraph(text))

    areas = readings_plot("The two errors are areas", 230, overlap=False, x_range=axis, y_range=(0, 1.05 * tallest))
    areas.band("alarm area", "False alarm", INK).band("miss area", "Missed detection", WARDEN)
    areas.rules("threshold", "τ", LEMMA, "solid").handle("threshold", "Threshold τ", x="threshold")
    sums = Plot("Their sum is the DEP", THRESHOLD_LABEL, "Probability", x_range=axis, y_range=(-0.03, 1.15), height=230)
    sums.line("alarm", "False alarm", GREY, "dashed").line("miss", "Miss", WARDEN, "dotted")
    sums.line("dep", "DEP", INK).points("best", "Least DEP", INK)
    sums.rules("threshold again", "τ", LEMMA, "solid").handle("threshold again", "Threshold τ", x="threshold")
    threshold = threshold_slider(axis, 1.1)

    def at_best(omega: float, rho: float) -> dict[str, float]:
        best = Detector(rho, omega, _KAPPA).best()
        return {"threshold": nearest(threshold, best.threshold), "omega": omega, "rho": rho}

    return Explorer(
        [areas, sums],
        compute,
        "Drag the threshold τ. Silent readings to its right are false alarms, and sending readings to its left are"
        f" misses. Here κ = {_KAPPA}.",
        [threshold, omega_slider(0.1), uncertainty],
        presets={"best": at_best(0.1, 1.5), "faint": at_best(0.02, 1.5), "surer": at_best(0.1, 1.2)},
    )
