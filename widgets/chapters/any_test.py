"""Chapter 17: the bound that holds for every test, its price, and five tests that try to beat it."""

from typing import Any, NamedTuple

import numpy as np
from bokeh.models import Range1d
from scipy.special import gammaln

import covertkit as ck
from covertkit.detection.array_tests import ARRAY_TESTS, Trials, run_array_tests
from covertkit.detection.coding import code_bits
from covertkit.detection.informed import informed_advantage, informed_threshold
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, SCHEME_COLOURS, THEOREM, WARDEN
from covertkit.running_mean import Estimate
from covertkit.units import Array, from_db

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import menu, preferred_numbers, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import label_decades
from ..store import same_for_all
from .limits import best_placed, samples_slider

_CONTEST_SAMPLES = (100, 1000, 10_000, 100_000)
_DESIGNS = {"power": "The paper's", "any": "Any-test"}


def shifted_peak() -> Explorer:
    """The proof as a picture: the advantage is a strip under one peak, and the bound is a rectangle around it."""

    def compute(samples: int, snr_db: int) -> View:
        root = np.sqrt(samples)

        def density(widths: Array) -> Array:
            """The density of √N ln T in silence. On that axis the peak keeps its size, whatever N is."""
            return np.exp(samples * (np.log(samples) + widths / root - np.exp(widths / root)) - gammaln(samples)) / root

        snr, height = float(from_db(snr_db)), 1 / np.sqrt(2 * np.pi)
        shift, threshold = root * np.log1p(snr), root * np.log(informed_threshold(snr))
        widths, snrs_db = np.linspace(-4.5, 4.5, 91), np.arange(-40, 1)
        left, right = np.clip([threshold - shift, threshold], -4.5, 4.5)
        strip = np.linspace(left, right, 40)
        exact, bound = float(informed_advantage(snr, samples)), root * height * snr
        layers = {
            "silent": xy(widths, density(widths)),
            "sending": xy(widths + shift, density(widths)),
            "strip": {"x": strip, "low": 0 * strip, "high": density(strip)},
            "rectangle": xy(threshold - root * snr * np.array([1, 1, 0, 0]), height * np.array([0, 1, 1, 0])),
            "exact": xy(snrs_db, informed_advantage(from_db(snrs_db), samples)),
            "bound": xy(snrs_db, root * height * from_db(snrs_db)),
            "here": {"x": [snr_db]},
        }
        text = f"The strip's area, which is the advantage, is {exact:.4g}. The rectangle's area is {bound:.4g}."
        return View(layers, markup.paragraph(text))

    peak = Plot("One peak, shifted", "√N · ln T", "Probability density", x_range=(-4, 5), y_range=(0, 0.48))
    peak.band("strip", "The advantage", WARDEN).line("silent", "Silent", GREY).line("sending", "Sending", WARDEN)
    peak.line("rectangle", "Bound", THEOREM, "dashed")
    ranges: dict[str, Any] = {"x_range": (-32, 1), "y_range": (1e-3, 3)}
    growth = Plot("The bound and the truth", "SNR β (dB)", "Advantage, 1 − DEP", y_axis_type="log", **ranges)
    growth.line("exact", "Best test", INK).line("bound", "Bound", THEOREM, "dashed")
    growth.rules("here", "", WARDEN).handle("here", "SNR β", x="snr_db")
    label_decades(growth.figure.yaxis[0], range(-3, 1))
    controls = [
        slider("snr_db", "SNR β", range(-30, 1), -10, unit="dB"),
        samples_slider((3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000), 100),
    ]
    caption = (
        "The strip ends at the warden's threshold. It holds the silent readings that Alice's signal would carry over"
        " that threshold. The axis is stretched by √N, so the peak keeps its size. Drag the upright line."
    )
    presets = {"faint": {"snr_db": -20}, "patient": {"snr_db": -20, "samples": 10_000}}
    return Explorer([peak, growth], compute, caption, controls, presets=presets)


def block_energy(design: ck.Design, samples: int) -> float:
    """Return N times the SNR that Bob can count on, which is the one behind the design's rate."""
    return float(samples * np.expm1(design.rate * np.log(2)))


def bits_per_block(scenario: ck.Scenario, seed: int) -> Explorer:
    """N times the rate against each warden, and what a code of that length carries."""
    counts: Array = 10 ** np.arange(2, 9)

    def compute(**settings: object) -> View:
        changed = scenario.replace(**settings)
        channel = ck.draw_channel(changed, seed)
        designs = {
            test: [ck.solve(changed.replace(warden_test=test, warden_samples=count), channel) for count in counts]
            for test in ("any", "pooled")
        }
        bits = {test: counts * [design.rate for design in row] for test, row in designs.items()}
        bits["power"] = counts * ck.solve(changed.replace(warden_test="power"), channel).rate
        bits["code"] = np.array([code_bits(block_energy(*pair)) for pair in zip(designs["any"], counts, strict=True)])
        text = (
            f"A block of {counts[4]:,} samples holds {bits['power'][4]:,.0f} bits against the power meter,"
            f" {bits['any'][4]:,.0f} against any test and {bits['pooled'][4]:,.0f} against pooled wardens."
        )
        layers = {name: xy(counts, np.where(values > 0, values, np.nan)) for name, values in bits.items()}
        return View(layers, markup.paragraph(text))

    axes: dict[str, Any] = {"x_axis_type": "log", "y_axis_type": "log", "x_range": (70, 1.5e8), "y_range": (0.03, 1e9)}
    plot = Plot("Bits in one block", "Samples N in the block", "Bits", height=340, **axes)
    plot.line("power", "Against the power meter", GREY, "dashed", "square")
    plot.line("any", "Against any test", SCHEME_COLOURS["ob"], marker="circle")
    plot.line("pooled", "Pooled", LEMMA, marker="diamond").line("code", "A real code", FIT, "dotted", "triangle")
    label_decades(plot.figure.xaxis[0], range(2, 9))
    label_decades(plot.figure.yaxis[0], range(0, 9, 2))
    uncertainties = (1, 1.01, 1.05, 1.1, 1.2, 1.5, 2, 2.5, 3)
    controls = [
        slider("epsilon_warden", "Covertness level ε", preferred_numbers(0.001, 0.1), scenario.epsilon_warden),
        slider("noise_uncertainty", "Noise uncertainty ρ", uncertainties, scenario.noise_uncertainty),
    ]
    caption = (
        "The optimal beam, designed anew for each N, on one random channel. Both axes are logarithmic. The dotted curve"
        " is a code of length N, against any test. Zero bits are not drawn."
    )
    presets: dict[str, dict[str, float]] = {"certain": {"noise_uncertainty": 1}, "lax": {"epsilon_warden": 0.1}}
    return Explorer([plot], compute, caption, controls, presets=presets)


class _Score(NamedTuple):
    """One test's result on one design: its DEP, and its statistic's histograms."""

    dep: Estimate
    edges: Array
    silent: Array
    sending: Array


def _score(trials: Trials) -> _Score:
    low, high = np.quantile([trials.silent, trials.sending], [0.002, 0.995])
    edges = np.linspace(low, max(high, low + 1e-9), 41)
    return _Score(trials.dep, edges, *(np.histogram(side, edges)[0] / len(side) for side in trials[:2]))


def _trial_count(scenario: ck.Scenario) -> int:
    """A trial's cost grows with the square of the number of elements, so a large array gets fewer."""
    return int(np.clip(4000 * (16 / scenario.satellite_elements) ** 2, 200, 4000))


@same_for_all
def contest_scores(scenario: ck.Scenario, seed: int) -> dict[tuple[str, int], tuple[float, dict[str, _Score]]]:
    """For each design and each N, return the informed test's exact DEP and every test's simulated score."""
    found = {}
    for samples in _CONTEST_SAMPLES:
        block = scenario.replace(warden_samples=samples)
        for made_for in _DESIGNS:
            design, warden = best_placed(block, seed, made_for)
            exact = ck.audit(block, ck.draw_channel(block, seed), design, against="any", draws=0).warden_dep
            results = run_array_tests(warden, block.satellite_elements, samples, _trial_count(block), seed)
            place = ck.warden_detectors(block, design).index(warden)
            found[made_for, samples] = float(exact[place]), {name: _score(one) for name, one in results.items()}
    return found


def _bars(scores: dict[str, _Score], chosen: str) -> Columns:
    value, low, high = np.transpose([score.dep for score in scores.values()])
    errors = np.maximum(value - low, high - value)
    return {
        "x": np.maximum(1 - value, 0),
        "y": [name.capitalize() for name in scores],
        "colour": [WARDEN] * len(scores),
        "alpha": [1.0 if name == chosen else 0.35 for name in scores],
        "text": [f"{max(1 - dep, 0):.3f} ± {error:.3f}" for dep, error in zip(value, errors, strict=True)],
    }


def contest(scenario: ck.Scenario, seed: int) -> Explorer:
    """Five tests on the paper's design or on the one made for any test, on one scale."""

    def compute(made_for: str, test: str, samples: int) -> View:
        exact, scores = contest_scores(scenario, seed)[made_for, samples]
        score = scores[test]
        steps = np.repeat(np.linspace(0, 1, len(score.edges)), 2)[1:-1]
        tallest = max(score.silent.max(), score.sending.max()) or 1
        bars = _bars(scores, test)
        layers = {
            "bars": bars,
            "allowed": {"x": [scenario.epsilon_warden]},
            "silent": {"x": steps, "low": 0 * steps, "high": np.repeat(score.silent, 2) / tallest},
            "sending": xy(steps, np.repeat(score.sending, 2) / tallest),
        }
        text = (
            f"In simulation the chosen test scores {bars['text'][list(scores).index(test)]}. The informed test's exact"
            f" advantage is {1 - exact:.6f}, and no test's is greater."
        )
        return View(layers, markup.paragraph(text))

    names = [name.capitalize() for name in reversed(ARRAY_TESTS)]
    ranking = Plot("What each test achieves", "Advantage, 1 − DEP", "", legend=True, y_range=names, height=220)
    ranking.rules("allowed", "Allowed", INK, "dashed").bars("bars")
    ranking.figure.x_range = Range1d(0, 1.9)  # Room for the numbers beside the bars.
    ranking.figure.xaxis[0].ticker = [0, 0.5, 1]
    ranges: dict[str, Any] = {"x_range": (0, 1), "y_range": (0, 1.15)}
    histogram = Plot("What the chosen test sees", "Its statistic", "How often", legend=True, height=220, **ranges)
    histogram.band("silent", "Silent", INK).line("sending", "Sending", WARDEN)
    histogram.figure.xaxis[0].update(ticker=[0.05, 0.95], major_label_overrides={0.05: "Low", 0.95: "High"})
    histogram.figure.yaxis[0].ticker = []
    controls = [
        menu("made_for", "Alice's design", {title: test for test, title in _DESIGNS.items()}),
        menu("test", "The warden's test", {name.capitalize(): name for name in ARRAY_TESTS}, "largest eigenvalue"),
        samples_slider(_CONTEST_SAMPLES, 10_000),
    ]
    caption = (
        f"The warden nearest to its limit runs each test on the same {_trial_count(scenario):,} simulated blocks."
        " The ± is a 95% confidence interval. The any-test design is made anew for each N. A block has the same noise"
        " whether Alice is silent or sending, so even the bumps of two histograms can match."
    )
    presets: dict[str, dict[str, object]] = {
        "informed": {"test": "informed"},
        "hidden": {"test": "informed", "made_for": "any"},
        "brief": {"test": "informed", "samples": 100},
    }
    return Explorer([ranking, histogram], compute, caption, controls, presets=presets)
