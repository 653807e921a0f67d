"""The paper's Figs. 3 to 10, each with controls. Chapters 4 and 7 show the first two, and 12 and 13 the rest."""

from dataclasses import replace
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.experiments.chart_numbers import Traces, figure_3_traces, figure_4_traces, rate_traces
from covertkit.experiments.charts import chart
from covertkit.experiments.detection_figures import (
    CASES,
    FIGURE_3_UNCERTAINTIES,
    LEAKY_KAPPA,
    POWER_DBM,
    figure_3_miss,
    least_deps,
    transmission,
)
from covertkit.experiments.figures import ERROR_RADIUS
from covertkit.experiments.readings import READINGS
from covertkit.running_mean import Estimate

from .. import markup
from ..explorer import Explorer, Sampling, View
from ..explorer.controls import Control, key_control, menu, slider
from ..pictures.charts import DRAWS_FOR_BANDS, chart_layers, chart_plots
from ..store import same_for_all

QUICK_DRAWS = {5: 4, 6: 5, 7: 4, 8: 3, 9: 2, 10: 2}  # About a second's work each.
_BANDS = (
    f" With {DRAWS_FOR_BANDS} draws or more, shaded bands show 95% confidence intervals."
    " Point at a marker to read its value."
)
_CAPTIONS = {
    5: "Every scheme sees the same draws. With random wardens, each draw has its own.",
    6: "The three curves of Fig. 6a nearly coincide, so Fig. 6b shows their differences.",
    7: "JO-BA with the exact method, for three limits on Alice's power.",
    8: "Solid lines are the exact designs. Dashed lines are the rates that the paper's method promises.",
    9: "Fig. 9b is the distance between each solid line of Fig. 9a and the dashed one of its colour.",
    10: "Fig. 10b is the distance between each solid line of Fig. 10a and the dashed one of its colour.",
}


@same_for_all
def _figure_3_views(scenario: ck.Scenario, seed: int, simulation_draws: int) -> dict[str, View]:
    return {
        case: _figure_3_view(scenario, seed, case, figure_3_traces(scenario, seed, simulation_draws, [case]))
        for case in CASES
    }


def _figure_3_view(scenario: ck.Scenario, seed: int, case: str, traces: Traces) -> View:
    sent, misses = transmission(scenario, seed, case), []
    for rho in FIGURE_3_UNCERTAINTIES:
        dots = traces[f"simulated 0 {rho}"]
        misses.append(figure_3_miss(sent.detector(rho), dots.x, Estimate(dots.y, dots.low, dots.high)).value)
    warden = sent.detector(1.5)
    text = (
        f"At {sent.power_dbm:.1f} dBm, warden {sent.warden} has a mean signal ω = {warden.omega:.2g} and a Rician"
        f" factor κ = {warden.kappa:,.{2 if warden.kappa < 10 else 0}f}. The formula misses the simulation by at most"
        f" {max(misses):.1%} of the dip's depth, the simulation's own scatter included."
    )
    return View(chart_layers(traces), markup.paragraph(text))


def figure_3(scenario: ck.Scenario, seed: int, simulation_draws: int) -> Explorer:
    """The DEP against the threshold, by formula and by simulation, for a choice of beam and warden."""
    caption = (
        f"The paper's Fig. 3, with {simulation_draws:,} simulated draws of the noise level and the true Rician channel."
        f" The optimal beam has almost no direct path to a warden, the leaky one has κ = {LEAKY_KAPPA:g}, and MRT,"
        " which aims straight at Bob, has almost nothing else. The last two are turned down until the nearest"
        " warden's mean signal is the same as with the first."
    )
    return Explorer(
        chart_plots(3, chart(3, cases=["first"])),
        lambda case: _figure_3_views(scenario, seed, simulation_draws)[case],
        caption,
        [menu("case", "Beam and warden", {label: case for case, label in CASES.items()})],
        stacked=True,
    )


def figure_4(scenario: ck.Scenario, seed: int) -> Explorer:
    """The least DEP and its two bounds, against the power and against ρ."""

    def compute(warden: int, noise_uncertainty: float, power_dbm: float) -> View:
        traces = figure_4_traces(scenario, seed, warden=warden, power_dbm=power_dbm, rho=noise_uncertainty)
        sent = transmission(scenario, seed, "first")._replace(warden=warden, power_dbm=power_dbm)
        least, lemma, theorem = least_deps(sent.detector(noise_uncertainty))
        text = (
            f"At {power_dbm:g} dBm and ρ = {noise_uncertainty:g}: least DEP {least:.5f}, Lemma 2 {lemma:.5f}, Theorem 1"
            f" {theorem:.5f}."
        )
        return View(chart_layers(traces), markup.paragraph(text))

    wardens = range(1, max(len(scenario.warden_longitudes_deg), 1) + 1)
    controls = [
        slider("warden", "Warden", wardens, 1, wardens[:2]),
        key_control(scenario, "noise_uncertainty"),
        slider("power_dbm", "Power (dBm)", range(30, 66), POWER_DBM, [40, 60]),
    ]
    caption = (
        "The paper's Fig. 4, for the optimal beam held fixed. ρ acts on Fig. 4a, and the power on Fig. 4b. Fig. 4c"
        " shows how far each bound lies below the exact value in Fig. 4b."
    )
    return Explorer(chart_plots(4, chart(4), height=210), compute, caption, controls)


def _controls(number: int, scenario: ck.Scenario) -> list[Control]:
    """Each has one stop beside its default, because the static book computes every combination."""
    covertness = replace(key_control(scenario, "epsilon_warden"), stops=(0.1,))
    spacing = replace(key_control(scenario, "element_spacing_wavelengths"), stops=(11,))
    rician = slider("rician_k", "Rician factor K", [0, 1, 2, 3, 5, 10, 20, 50, 100], scenario.rician_k, [50])
    method = menu("method", "Method", {"The paper's": "paper", "Exact": "exact"})
    radius = slider("radius", "Error radius δ", np.arange(0.01, 0.301, 0.01), ERROR_RADIUS, [0.2])
    return {
        5: [menu("reading", "Wardens", {"At random": "ours", "Evenly spaced": "even-wardens"}), covertness, spacing],
        6: [rician, spacing],
        7: [covertness, replace(key_control(scenario, "epsilon_bob"), stops=(0.5,))],
        8: [rician, covertness],
        9: [method, radius],
        10: [method, radius, covertness],
    }[number]


def paper_figure(number: int, scenario: ck.Scenario, draws: int, seed: int) -> Explorer:
    """One of Figs. 5 to 10. A live page answers from a few draws, and from `draws` on request."""

    def compute(
        draws: int,
        progress: Any,
        reading: str = "ours",
        method: str = "paper",
        radius: float = ERROR_RADIUS,
        **keys: Any,
    ) -> View:
        changed, chosen = scenario.replace(**keys), READINGS[reading]
        traces = rate_traces(number, changed, draws, seed, chosen, method=method, radius=radius, progress=progress)
        with_bands = draws >= DRAWS_FOR_BANDS
        text = f"Means from {draws:,} draws" + ("." if with_bands else ", which are too few for confidence bands.")
        return View(chart_layers(traces, with_bands), markup.paragraph(text))

    panels, sampling = chart(number), Sampling(min(QUICK_DRAWS[number], draws), draws)
    plots = chart_plots(number, panels, 320 if len(panels) == 1 else 240)
    return Explorer(plots, compute, _CAPTIONS[number] + _BANDS, _controls(number, scenario), sampling)
