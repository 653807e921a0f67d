"""The numbers of Figs. 3 to 10: a trace for each line of `charts.chart`, with the settings behind every point."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..detection import lemma1_dep
from ..scenario import Scenario
from ..sweeps import Progress
from ..units import Array
from .charts import JOURNAL_CASES, WARDEN_COUNTS
from .detection_figures import (
    CASES,
    FIGURE_3_UNCERTAINTIES,
    POWER_DBM,
    SIMULATION_DRAWS,
    Transmission,
    at_uncertainty,
    bound_gaps,
    figure_3_thresholds,
    least_deps,
    transmission,
)
from .figures import (
    ERROR_RADIUS,
    FIGURES,
    WARDEN_REACH_DEG,
    Curve,
    as_share,
    bands,
    error_cost,
    error_radii,
    point_rates,
    point_scenario,
    solver_for,
)
from .readings import OURS, Reading

FIGURE_4_POWERS_DBM = (30, 35, 40, 45, 50, 55, 60, 65)
FIGURE_4_UNCERTAINTIES = (1.05, 1.1, 1.2, 1.35, 1.5, 2, 2.5, 3)


class Trace(NamedTuple):
    """A line's points, the settings behind each, and the ends of their 95% intervals if they are sampled."""

    x: Array
    y: Array
    settings: Sequence[dict[str, Any]]
    low: Array | None = None
    high: Array | None = None


Traces = dict[str, Trace]


def _sent_settings(sent: Transmission, rho: float, **more: Any) -> dict[str, Any]:
    link = {"warden": sent.warden, "power_dbm": sent.power_dbm}
    return more | link | dict(sent.scenario) | {"noise_uncertainty": rho}


def figure_3_traces(
    scenario: Scenario,
    seed: int,
    draws: int = SIMULATION_DRAWS,
    cases: Sequence[str] = JOURNAL_CASES,
    reading: Reading = OURS,
) -> Traces:
    """Return Fig. 3: the DEP against the threshold, by formula and by simulation, and Lemma 1's bound."""
    traces: Traces = {}
    for place, case in enumerate(cases):
        sent = transmission(scenario, seed, case, reading)
        for rho in FIGURE_3_UNCERTAINTIES:
            detector, settings = sent.detector(rho), _sent_settings(sent, rho, case=CASES[case], draws=draws)
            fine, coarse = figure_3_thresholds(detector, 160), figure_3_thresholds(detector, 20, beyond=True)
            whole = figure_3_thresholds(detector, 160, beyond=True)
            value, low, high = sent.simulate_dep(rho, coarse, draws, seed)
            traces |= {
                f"formula {place} {rho}": Trace(whole, detector.dep(whole, "nakagami"), [settings] * len(whole)),
                f"bound {place} {rho}": Trace(fine, lemma1_dep(detector, fine), [settings] * len(fine)),
                f"simulated {place} {rho}": Trace(coarse, value, [settings] * len(coarse), low, high),
            }
    return traces


def figure_4_traces(
    scenario: Scenario,
    seed: int,
    reading: Reading = OURS,
    warden: int = 1,
    power_dbm: float = POWER_DBM,
    rho: float | None = None,
) -> Traces:
    """Return Fig. 4: the least DEP and its bounds, against power at `rho` and against ρ at `power_dbm`.

    `rho` is by default the scenario's. The beam is the scenario's whatever it is.
    """
    sent = transmission(scenario, seed, "first", reading)._replace(warden=warden, power_dbm=power_dbm)
    by_power = [(sent._replace(power_dbm=level), rho or scenario.noise_uncertainty) for level in FIGURE_4_POWERS_DBM]
    by_rho = [(at_uncertainty(sent, each, seed, reading), each) for each in FIGURE_4_UNCERTAINTIES]
    traces = {}
    for panel, x, points in (("power", FIGURE_4_POWERS_DBM, by_power), ("rho", FIGURE_4_UNCERTAINTIES, by_rho)):
        deps = np.array([least_deps(one.detector(each)) for one, each in points])
        settings = [_sent_settings(*point) for point in points]
        for name, y in zip(("least", "lemma", "theorem"), deps.T, strict=True):
            traces[f"{name} {panel}"] = Trace(np.array(x), y, settings)
    for name, y in zip(("lemma", "theorem"), bound_gaps(deps, reading.gap_as_share).T, strict=True):
        traces[f"{name} gap"] = traces[f"{name} rho"]._replace(y=y)
    return traces


def chart_curves(number: int, method: str = "paper", radius: float = ERROR_RADIUS) -> dict[str, Curve]:
    """Return the curves that one of Figs. 5 to 10 draws, by line name. Figs. 9 and 10 take a method and a radius."""
    curves = FIGURES[number].curves
    if number == 5:
        return {curve.scheme: curve for curve in curves[:4]}
    if number < 9:
        return {curve.label: curve for curve in curves}
    return {
        f"{kind} {curve.panel}": curve._replace(changes=curve.changes | error_radii(size))
        for curve in curves
        if curve.method == method and not curve.changes["error_radius_bob"]
        for kind, size in (("perfect", 0), ("errors", radius))
    }


def chart_x_values(number: int, reading: Reading) -> tuple[float, ...]:
    """Return the x values that a figure is drawn at. One warden alone cannot be spaced evenly around Bob."""
    return WARDEN_COUNTS[reading.even_wardens :] if number == 5 else FIGURES[number].x_values


def _point_settings(
    number: int, curve: Curve, x: float, scenario: Scenario, draws: int, reading: Reading
) -> dict[str, Any]:
    solver = dict(zip(("scheme", "method", "start"), solver_for(curve, reading), strict=True))
    settings = solver | {"draws": draws} | dict(point_scenario(number, curve, scenario, x))
    if number == 5 and not reading.even_wardens:
        settings["warden_longitudes_deg"] = f"{x} drawn uniformly within {WARDEN_REACH_DEG:g} deg of Bob"
    return settings


def _comparisons(number: int, rates: dict[str, Array], reading: Reading) -> dict[str, tuple[str, Array]]:
    """Return the second panel's samples by line name, each with the curve whose settings it has."""
    if number == 5:
        return {"gain": ("jo-ba", 100 * as_share(rates["jo-ba"] - rates["ob"], rates["ob"]))}
    if number == 6:
        smallest, *larger = rates
        return {f"change {one}": (one, 100 * as_share(rates[one] - rates[smallest], rates[smallest])) for one in larger}
    return {
        f"cost {one}": (f"errors {one}", error_cost(rates[f"perfect {one}"], rates[f"errors {one}"], reading))
        for one in dict.fromkeys(curve.panel for curve in FIGURES[number].curves if curve.panel)
    }


def rate_traces(
    number: int,
    scenario: Scenario,
    draws: int,
    seed: int,
    reading: Reading = OURS,
    *,
    method: str = "paper",
    radius: float = ERROR_RADIUS,
    x_values: Sequence[float] | None = None,
    progress: Progress | None = None,
) -> Traces:
    """Return one of Figs. 5 to 10 as means over the same draws. `progress` gets (points done, points in all)."""
    curves, x_values = chart_curves(number, method, radius), x_values or chart_x_values(number, reading)
    rates = {name: np.empty((len(x_values), draws)) for name in curves}
    points = [(name, place, x) for name in curves for place, x in enumerate(x_values)]
    for done, (name, place, x) in enumerate(points, start=1):
        rates[name][place] = point_rates(number, curves[name], x, scenario, draws, seed, reading)
        if progress:
            progress(done, len(points))

    settings = {
        name: [_point_settings(number, curve, x, scenario, draws, reading) for x in x_values]
        for name, curve in curves.items()
    }
    samples = {name: (name, sample) for name, sample in rates.items()} | _comparisons(number, rates, reading)
    traces = {}
    for name, (curve_name, sample) in samples.items():
        mean, low, high = bands(sample)
        never_negative = name in rates or (name == "gain" and not reading.start)  # The best JO-BA can copy OB.
        traces[name] = Trace(
            np.array(x_values), mean, settings[curve_name], low.clip(0) if never_negative else low, high
        )
    return traces


def figure_traces(
    number: int,
    scenario: Scenario,
    draws: int,
    seed: int,
    reading: Reading = OURS,
    method: str = "paper",
    simulation_draws: int = SIMULATION_DRAWS,
    progress: Progress | None = None,
) -> Traces:
    """Return any of Figs. 3 to 10 at the paper's settings."""
    if number == 3:
        return figure_3_traces(scenario, seed, simulation_draws, reading=reading)
    if number == 4:
        return figure_4_traces(scenario, seed, reading)
    return rate_traces(number, scenario, draws, seed, reading, method=method, progress=progress)
