"""The tour's scenes about the warden: what it reads, what its doubt allows, and what a cleverer one sees."""

from typing import Any

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, covert_omega, finite_sample_optimum
from covertkit.model.channel import complex_normal
from covertkit.plotting.theme import BOB, GREY, INK, WARDEN
from covertkit.units import Array, watts_to_dbm

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import Control, menu, preferred_numbers, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.night_sky import ALICE, sky_sketch
from ..pictures.sketch import GOLD, at
from ..pictures.views import label_decades
from ..store import same_for_all

_DAYS = 90  # Of each kind.
_SAMPLES = tuple(int(step * 10**power) for power in range(7) for step in (1, 2, 5))[:-2]
_DESIGNS = {"The paper's": "power", "Against any test": "any"}


def per_cent_right(dep: Array | float) -> Array | float:
    """Return the percentage of right verdicts, when Alice sends on half of all days."""
    return 100 * (1 - dep / 2)


def _loudest(wardens: list[Detector], noise_uncertainty: float) -> Detector:
    return max(wardens, key=lambda warden: warden.omega, default=Detector(noise_uncertainty, 0))


def _aimed_warden(scenario: ck.Scenario, seed: int, power_mw: float) -> Detector:
    """Return the warden who hears most when Alice aims at Bob."""
    aimed = ck.solve(scenario, ck.draw_channel(scenario, seed), "mrt")
    wardens = ck.warden_detectors(scenario, aimed, float(watts_to_dbm(power_mw / 1000)))
    return _loudest(wardens, scenario.noise_uncertainty)


def _meter_plot(highest: float) -> Plot:
    axis = "Power received (usual noise = 1)"
    plot = Plot("The warden's readings", axis, "", x_range=(0.4, highest), y_range=(-0.05, 2.1), height=230)
    plot.figure.yaxis.visible, plot.figure.grid.visible, plot.figure.min_border_left = False, False, 8
    plot.band("noise alone", "", GREY).labels("rows")
    return plot.points("silent days", "", INK, size=6).points("sending days", "", WARDEN, size=7)


def _meter_layers(warden: Detector, seed: int) -> dict[str, Columns]:
    rng, rho = np.random.default_rng(seed), warden.noise_uncertainty
    silent, sending = rho ** (2 * (np.arange(_DAYS) + rng.random((2, _DAYS))) / _DAYS - 1)  # Evenly over the law.
    fading = np.abs(np.sqrt(warden.kappa) + complex_normal(rng, _DAYS)) ** 2 / (1 + warden.kappa)
    heights = 0.08 + 0.62 * (np.arange(_DAYS) * 0.618034 % 1)  # The golden ratio keeps neighbours apart.
    return {
        "noise alone": {"x": [1 / rho, rho], "low": [-0.05] * 2, "high": [2.1] * 2},
        "rows": xy(0.4, [1.78, 0.73], text=["Days when Alice is silent", "Days when she sends"]),
        "silent days": xy(silent, 1.05 + heights),
        "sending days": xy(sending + warden.omega * fading, heights),
    }


def _score(warden: Detector) -> str:
    return f"At best, the warden is right on {per_cent_right(warden.best().dep):.1f}% of days."


def turning_up(scenario: ck.Scenario, seed: int) -> Explorer:
    """Alice's power, and the warden's readings on days when she is silent and days when she sends."""
    turns = np.r_[np.exp(1j * np.radians(np.linspace(62, 118, 21))), np.nan]

    def compute(power_mw: float) -> View:
        warden = _aimed_warden(scenario, seed, power_mw)
        radii = np.linspace(0.16, 0.8, 2 + round(5 * np.log10(power_mw)))
        layers = _meter_layers(warden, seed) | {"waves": at(ALICE + np.outer(radii, turns).ravel())}
        return View(layers, markup.paragraph(_score(warden)))

    powers_mw = preferred_numbers(1, 600)
    return Explorer(
        [sky_sketch("The sky, not to scale", 230).stroke("waves", GOLD, 1.5, alpha=0.7), _meter_plot(3)],
        compute,
        "Each dot is one day. Noise alone stays within the grey band.",
        [slider("power_mw", "Alice's power", powers_mw, 1, powers_mw, unit="mW")],
        presets={"loud": {"power_mw": 500}, "whisper": {"power_mw": 2.5}},
    )


def doubt(scenario: ck.Scenario, seed: int) -> Explorer:
    """A fixed signal under a changing noise uncertainty, and the budget that each uncertainty allows."""
    doubts = np.linspace(1, 2, 41)
    budgets = 100 * np.array([covert_omega(rho, scenario.epsilon_warden) for rho in doubts])

    def compute(rho: float) -> View:
        warden, budget = (
            _aimed_warden(scenario.replace(noise_uncertainty=rho), seed, 50),
            np.interp(rho, doubts, budgets),
        )
        layers = _meter_layers(warden, seed) | {"budgets": xy(doubts, budgets), "chosen": xy(rho, budget)}
        return View(layers, markup.paragraph(f"{_score(warden)} The budget is {budget:.2f}% of the noise."))

    axes = "Noise uncertainty", "Budget (% of noise)"
    plot = Plot("What Alice may let it hear", *axes, x_range=(0.95, 2.05), y_range=(-0.05, 1.15 * budgets.max()))
    plot.figure.height = 230
    plot.line("budgets", "", INK).points("chosen", "", INK).handle("chosen", "Noise uncertainty", x="rho")
    return Explorer(
        [_meter_plot(2.2), plot],
        compute,
        "Alice sends 50 milliwatts here, far over budget, so that you can see the shift.",
        [slider("rho", "Noise uncertainty", doubts, 1.5)],
        presets={"certain": {"rho": 1}},
    )


@same_for_all
def scores_and_bits(scenario: ck.Scenario, seed: int, test: str) -> Array:
    """Return, for each of `_SAMPLES`, the power meter's score, the best test's score, and the bits that OB carries."""
    channel, columns = ck.draw_channel(scenario, seed), []
    for samples in _SAMPLES:
        changed = scenario.replace(warden_test=test, warden_samples=samples)
        design = ck.solve(changed, channel, "ob")
        meter = _loudest(ck.warden_detectors(changed, design), scenario.noise_uncertainty)
        best = ck.audit(changed, channel, design, against="any", draws=0).least_dep
        scores = per_cent_right(np.array([finite_sample_optimum(meter, samples).dep, best]))
        columns.append([*np.atleast_1d(scores), samples * design.rate])
    return np.transpose(columns)


def cleverer_warden(scenario: ck.Scenario, seed: int) -> Explorer:
    """The best of all tests against the paper's design, and against the design that allows for it."""

    def compute(samples: int, test: str) -> View:
        now = _SAMPLES.index(samples)
        meter, best, bits = scores_and_bits(scenario, seed, test)[:, : now + 1]
        heard = _SAMPLES[: now + 1]  # The curves stop here, so that they do not give the answer away.
        layers = {
            "meter": xy(heard, meter),
            "best test": xy(heard, best),
            "samples": {"x": [samples]},
            "power bits": xy(heard, scores_and_bits(scenario, seed, "power")[2, : now + 1]),
            "any bits": xy(heard, bits if test == "any" else np.nan),
            "bits now": xy(samples, bits[now]),
        }
        text = f"The best test is right {best[now]:.1f}% of the time. Bob gets {float(f'{bits[now]:.2g}'):,g} bits."
        return View(layers, markup.paragraph(text))

    shape: dict[str, Any] = {"x_axis_type": "log", "x_range": (0.7, 1.5e6), "height": 230}
    scores = Plot("The warden's score", "Samples", "Right verdicts (%)", y_range=(42, 109), **shape)
    scores.line("best test", "Best test", WARDEN).line("meter", "Power meter", INK, "dashed")
    scores.rules("samples", "", GREY, "solid").handle("samples", "Samples", x="samples")
    bits = Plot("What Bob gets", "Samples", "Bits", y_axis_type="log", y_range=(0.1, 1e6), **shape)
    bits.line("power bits", "The paper's design", GREY, "dashed").line("any bits", "Against any test", BOB)
    bits.points("bits now", "", BOB, size=12)
    for axis in (scores.figure.xaxis[0], bits.figure.xaxis[0], bits.figure.yaxis[0]):
        label_decades(axis, range(0, 7, 2))
    return Explorer(
        [scores, bits],
        compute,
        "The best test knows everything but Alice's message, and whether she sends.",
        [
            Control("samples", "Samples", {f"{count:,}": count for count in _SAMPLES}, 100, play=True),
            menu("test", "Alice's design", _DESIGNS),
        ],
        presets={"patient": {"samples": 10_000}, "careful": {"samples": 10**6, "test": "any"}},
    )
