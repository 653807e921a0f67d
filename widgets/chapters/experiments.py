"""The paper's Figs. 3 to 10, each with controls. Chapters 4 and 7 show the first two, and 12 and 13 the rest."""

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
    nearest_warden,
    transmission,
)
from covertkit.experiments.figures import ERROR_RADIUS
from covertkit.experiments.readings import READINGS
from covertkit.plotting.theme import GREY
from covertkit.running_mean import Estimate

from .. import markup
from ..explorer import Explorer, Sampling, View
from ..explorer.controls import Control, menu, slider
from ..pictures.charts import DRAWS_FOR_BANDS, Span, chart_layers, chart_plots
from ..store import same_for_all

QUICK_DRAWS = {5: 16, 6: 5, 7: 4, 8: 3, 9: 2, 10: 2}  # Fig. 5 needs the most, because its wardens are random too.
_SPANS = {
    3: [Span(0.91, 1), Span(0.945, 1)],
    4: [Span(0, 1), Span(0, 1), Span(5e-7, 1, is_log=True)],
    5: [Span(0.003, 10, is_log=True), Span(0, 120)],
    6: [Span(0, 1.7), Span(-25, 25)],
    7: [Span(0, 1.25)],
    8: [Span(0, 0.9)],
    9: [Span(0, 1.5), Span(0, 0.3)],
    10: [Span(0, 0.8), Span(0, 0.18)],
}
_PRESETS: dict[int, dict[str, dict[str, Any]]] = {
    3: {"leaky": {"case": "leaky"}},
    4: {"nearest-loud": {"is_nearest": True, "power_dbm": 60}, "faint": {"power_dbm": 40}},
    5: {"even": {"reading": "even-wardens"}, "wide": {"element_spacing_wavelengths": 11}},
    6: {"clear-sky": {"rician_k": 50}},
    7: {"careless-bob": {"epsilon_bob": 0.5}},
    8: {"clear-sky": {"rician_k": 50}},
    9: {"exact-arrays": {"method": "exact"}},
    10: {"exact-uncertainty": {"method": "exact"}},
}
_BANDS = " Bands are 95% confidence intervals. Point at a marker to read its value."
_CAPTIONS = {
    5: "The rate's scale is logarithmic. Every scheme sees the same draws. With random wardens, each draw has its own.",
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
        chart_plots(3, chart(3, cases=["first"]), spans=_SPANS[3]),
        lambda case: _figure_3_views(scenario, seed, simulation_draws)[case],
        caption,
        [menu("case", "Beam and warden", {label: case for case, label in CASES.items()})],
        stacked=True,
        presets=_PRESETS[3],
    )


def figure_4(scenario: ck.Scenario, seed: int) -> Explorer:
    """The least DEP and its two bounds, against the power and against ρ."""

    def compute(is_nearest: bool, power_dbm: float) -> View:
        warden, rho = nearest_warden(scenario) if is_nearest else 1, scenario.noise_uncertainty
        traces = figure_4_traces(scenario, seed, warden=warden, power_dbm=power_dbm)
        sent = transmission(scenario, seed, "first")._replace(warden=warden, power_dbm=power_dbm)
        least, lemma, theorem = least_deps(sent.detector(rho))
        text = (
            f"Warden {warden}, at {power_dbm:g} dBm and ρ = {rho:g}: least DEP {least:.5f}, Lemma 2 {lemma:.5f},"
            f" Theorem 1 {theorem:.5f}."
        )
        return View(chart_layers(traces) | {"power": {"x": [power_dbm]}}, markup.paragraph(text))

    plots = chart_plots(4, chart(4), 190, _SPANS[4])
    plots[0].rules("power", "", GREY, "solid").handle("power", "Alice's power", x="power_dbm")
    controls = [
        menu("is_nearest", "Warden", {"The first": False, "The nearest": True}),
        slider("power_dbm", "Alice's power", range(40, 61), POWER_DBM, unit="dBm"),
    ]
    caption = (
        "The paper's Fig. 4, for the optimal beam held fixed. Drag the power in Fig. 4a, and the other two follow."
        " Fig. 4c shows, on a logarithmic scale, how far each bound lies below the exact value in Fig. 4b."
    )
    return Explorer(plots, compute, caption, controls, presets=_PRESETS[4])


def _controls(number: int, scenario: ck.Scenario) -> list[Control]:
    """One or two for each figure, because the web book computes a whole sweep for every combination."""

    def key_slider(name: str, label: str, values: list[float], unit: str = "") -> Control:
        return slider(name, label, values, getattr(scenario, name), unit=unit)

    wardens = menu("reading", "Wardens", {"At random": "ours", "Evenly spaced": "even-wardens"})
    spacing = key_slider("element_spacing_wavelengths", "Element spacing", [0.5, 1, 2, 4, 6, 11, 16], "wavelengths")
    rician = key_slider("rician_k", "Rician factor K", [1, 2, 3, 5, 7, 10, 20, 30, 50])
    outage = key_slider("epsilon_bob", "Allowed outage", [0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5])
    method = menu("method", "Method", {"The paper's": "paper", "Exact": "exact"})
    radius = slider("radius", "Error radius δ", np.linspace(0.01, 0.1, 10), ERROR_RADIUS)
    return {5: [wardens, spacing], 6: [rician], 7: [outage], 8: [rician]}.get(number, [method, radius])


def paper_figure(number: int, scenario: ck.Scenario, draws: int, seed: int) -> Explorer:
    """One of Figs. 5 to 10. The web book stores `draws` for every state. A live page uses fewer, until asked."""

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

    panels, sampling = chart(number), Sampling(min(QUICK_DRAWS[number], draws), draws, other_stops=draws)
    plots = chart_plots(number, panels, 320 if len(panels) == 1 else 240, _SPANS[number])
    return Explorer(
        plots, compute, _CAPTIONS[number] + _BANDS, _controls(number, scenario), sampling, presets=_PRESETS[number]
    )
