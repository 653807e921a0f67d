"""Chapter 7: the bound to design with, and the paper's Fig. 4."""

from functools import cache

import numpy as np
from bokeh.models import BasicTickFormatter

import covertkit as ck
from covertkit.detection import Detector, theorem1_dep
from covertkit.experiments.detection_figures import figure_detector, least_deps
from covertkit.publish.theme import FIT, INK, LEMMA, THEOREM, WARDEN
from covertkit.units import from_db

from .. import markup
from ..controls import key_control, slider
from ..explorer import Explorer, View, picture
from ..plot import Columns, Plot, xy

_POWERS_DBM = np.arange(30, 66, 5)
_UNCERTAINTIES = np.array([1.05, 1.1, 1.2, 1.35, 1.5, 2, 2.5, 3])


def strip() -> Explorer:
    """The noise density, the strip that a signal pushes across the threshold, and the rectangle over it."""
    warden, signal = Detector(1.5, 0.15), 0.15
    floor, ceiling = warden.noise_floor, warden.noise_ceiling
    levels, pushed = np.linspace(floor, ceiling, 100), np.linspace(floor, floor + signal, 20)
    peak = (1 - theorem1_dep(warden)) / signal
    plot = Plot("All that a signal can change", "Noise power σ² (nominal = 1)", "Probability density")
    plot.line("density", "Noise density", INK).band("strip", "Noise levels that it pushes over τ", WARDEN)
    layers = {
        "density": xy([floor, *levels, ceiling], [0, *(peak * floor / levels), 0]),
        "strip": {"x": pushed, "low": 0 * pushed, "high": peak * floor / pushed},
        "box": xy(pushed[[0, 0, -1, -1]], [0, peak, peak, 0]),
    }
    caption = (
        "A signal of power S changes the decision only if the noise lies in a strip of width S. No strip holds more"
        " than the rectangle."
    )
    return picture([plot.line("box", "S × the peak density", THEOREM, "dashed")], layers, caption)


def figure_4(scenario: ck.Scenario, seed: int) -> Explorer:
    """The least DEP and its two bounds, against the power and against ρ."""

    @cache
    def deps(warden: int, rho: float, power_dbm: float) -> tuple[float, float, float]:
        at_one_mw = unit_detector(warden)
        return least_deps(Detector(rho, at_one_mw.omega * float(from_db(power_dbm)), at_one_mw.kappa))

    @cache
    def unit_detector(warden: int) -> Detector:
        return figure_detector(scenario, seed, power_dbm=0, warden=warden)

    def compute(warden: int, noise_uncertainty: float, power_dbm: float) -> View:
        layers: dict[str, Columns] = {}
        for panel, x, values in (
            ("a", _POWERS_DBM, [deps(warden, noise_uncertainty, power) for power in _POWERS_DBM]),
            ("b", _UNCERTAINTIES, [deps(warden, rho, power_dbm) for rho in _UNCERTAINTIES]),
        ):
            layers |= {f"{panel}{index}": xy(x, column) for index, column in enumerate(np.transpose(values))}
        exact = layers["b0"]["y"]
        layers |= {f"gap{index}": xy(_UNCERTAINTIES, exact - layers[f"b{index}"]["y"]) for index in (1, 2)}
        least, lemma, theorem = deps(warden, noise_uncertainty, power_dbm)
        text = (
            f"At {power_dbm:g} dBm and ρ = {noise_uncertainty:g}: least DEP {least:.5f}, Lemma 2 {lemma:.5f}, Theorem 1"
            f" {theorem:.5f}."
        )
        return View(layers, markup.paragraph(text))

    plots = [
        Plot(title, x_label, "Least DEP", height=230)
        .line(f"{panel}0", "Exact (Nakagami)", FIT, marker="circle")
        .line(f"{panel}1", "Lemma 2", LEMMA, "dashed")
        .line(f"{panel}2", "Theorem 1", THEOREM, "dotted", "triangle")
        for panel, title, x_label in (
            ("a", "Fig. 4a: against power", "Power (dBm)"),
            ("b", "Fig. 4b: against ρ", "Noise uncertainty ρ"),
        )
    ]
    gaps = Plot("How far below the exact DEP in Fig. 4b", "Noise uncertainty ρ", "Gap in DEP", height=180)
    gaps.figure.yaxis.formatter = BasicTickFormatter(use_scientific=False)
    plots.append(gaps.line("gap1", "Lemma 2", LEMMA, "dashed").line("gap2", "Theorem 1", THEOREM, "dotted", "triangle"))
    controls = [
        slider(
            "warden",
            "Warden",
            range(1, len(scenario.warden_longitudes_deg) + 1),
            1,
            [1, min(2, len(scenario.warden_longitudes_deg))],
        ),
        key_control(scenario, "noise_uncertainty"),
        slider("power_dbm", "Power (dBm)", range(30, 66), 50, [40, 60]),
    ]
    return Explorer(
        plots,
        compute,
        "The paper's Fig. 4, for the optimal beam held fixed. ρ acts on Fig. 4a and the power on Fig. 4b.",
        controls,
    )
