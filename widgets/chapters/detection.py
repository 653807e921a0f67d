"""Chapter 4: the warden's test."""

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, lemma1_dep, simulate_dep
from covertkit.detection.noise import noise_cdf
from covertkit.experiments.detection_figures import FIGURE_3_UNCERTAINTIES, figure_detector
from covertkit.publish.theme import FIT, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..controls import key_control
from ..explorer import Explorer, View, picture
from ..plot import Columns, Plot, xy
from ..views import THRESHOLD_LABEL, kappa_slider, omega_slider


def readings() -> Explorer:
    """The meter's reading under each hypothesis."""
    warden, edges = Detector(1.5, 0.1, 5), np.linspace(0.5, 2, 751)
    levels, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    silent, sending = np.diff(noise_cdf(1.5, edges)) / step, np.diff(warden.missed_detection(edges)) / step
    plot = Plot("What the warden's meter reads", "Reading T (nominal noise = 1)", "Probability density")
    plot.band("shared", "Overlap", GREY).line("silent", "Alice silent", INK).line(
        "sending", "Alice sending", WARDEN, "dashed"
    )
    layers = {
        "silent": xy(levels, silent),
        "sending": xy(levels, sending),
        "shared": {"x": levels, "low": 0 * levels, "high": np.minimum(silent, sending)},
    }
    caption = f"With ρ = 1.5, ω = 0.1 and κ = 5. The shaded overlap is the least DEP, here {warden.best().dep:.3f}."
    return picture([plot], layers, caption)


def errors(scenario: ck.Scenario) -> Explorer:
    """The two errors and their sum against the threshold."""

    def compute(omega: float, noise_uncertainty: float, kappa: float) -> View:
        warden = Detector(noise_uncertainty, omega, kappa)
        best = warden.best()
        ends = [warden.noise_floor, warden.noise_ceiling, best.threshold]
        tau = np.union1d(np.linspace(0.85 * warden.noise_floor, 1.1 * warden.noise_ceiling + omega, 200), ends)
        alarm, miss = warden.false_alarm(tau), warden.missed_detection(tau)
        layers = {"alarm": xy(tau, alarm), "miss": xy(tau, miss), "dep": xy(tau, alarm + miss), "best": xy(*best)}
        share = f"{warden.false_alarm(best.threshold):.3f} of it is false alarm"
        return View(layers, markup.paragraph(f"The least DEP is {best.dep:.4f}, at τ = {best.threshold:.3f}; {share}."))

    plot = Plot(
        "Two errors that trade against each other", THRESHOLD_LABEL, "Probability", y_range=(-0.02, 1.04), height=320
    )
    plot.line("alarm", "False alarm", GREY, "dashed").line("miss", "Missed detection", WARDEN, "dotted")
    return Explorer(
        [plot.line("dep", "DEP", INK).points("best", "Best threshold", INK)],
        compute,
        "Under the true Rician law. A DEP of 1 is what a warden gets by guessing.",
        [omega_slider(0.1), key_control(scenario, "noise_uncertainty"), kappa_slider(5)],
    )


def figure_3(scenario: ck.Scenario, seed: int, simulation_draws: int) -> Explorer:
    """The paper's Fig. 3."""
    plots, layers = [], dict[str, Columns]()
    for rho in FIGURE_3_UNCERTAINTIES:
        warden = figure_detector(scenario, seed, rho)
        tau = np.union1d(np.linspace(0.97 / rho, 1.05 * rho, 600), [1 / rho, rho])
        sampled = np.linspace(tau[0], tau[-1], 40)
        simulated = simulate_dep(warden, sampled, simulation_draws, seed)
        plot = Plot(f"ρ = {rho:g}", THRESHOLD_LABEL, "DEP")
        plot.band(f"interval {rho}", "95% interval", INK).points(f"simulated {rho}", "Simulated", INK, size=7)
        plots.append(
            plot.line(f"theory {rho}", "Formula (Nakagami)", FIT).line(f"bound {rho}", "Lemma 1", LEMMA, "dashed")
        )
        layers |= {
            f"interval {rho}": {"x": sampled, "low": simulated.low, "high": simulated.high},
            f"simulated {rho}": xy(sampled, simulated.value),
            f"theory {rho}": xy(tau, warden.dep(tau, "nakagami")),
            f"bound {rho}": xy(tau, np.where(tau <= rho, lemma1_dep(warden, tau), np.nan)),
        }
    caption = (
        f"The paper's Fig. 3: warden 1, the optimal beam at 50 dBm, and {simulation_draws:,} simulated draws. "
        "Lemma 1's bound is drawn where it is proved, up to the largest noise level."
    )
    return picture(plots, layers, caption)
