"""Chapter 17: the bound that holds for every test, its price, and five tests that try to beat it."""

from typing import NamedTuple

import numpy as np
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
from ..explorer.controls import Control, key_control, menu, slider
from ..explorer.plot import Columns, Plot, xy
from ..store import same_for_all
from .limits import best_placed

_CONTEST_SAMPLES = (100, 1000, 10_000, 100_000)
_DESIGNS = {"power": "The paper's design", "any": "The any-test design"}


def _samples_slider(counts: tuple[int, ...], default: int) -> Control:
    return Control("samples", "Samples N", {f"{count:,}": count for count in counts}, default, counts)


def shifted_peak() -> Explorer:
    """The proof as a picture: the advantage is a strip under one peak, and the bound is a rectangle around it."""

    def compute(samples: int, snr_db: int) -> View:
        def density(logs: Array) -> Array:
            return np.exp(samples * (np.log(samples) + logs - np.exp(logs)) - gammaln(samples))

        snr, height = float(from_db(snr_db)), np.sqrt(samples / (2 * np.pi))
        shift, threshold = np.log1p(snr), np.log(informed_threshold(snr))
        logs = np.linspace(-4 / np.sqrt(samples), 3.5 / np.sqrt(samples), 150)
        strip, snrs_db = np.linspace(threshold - shift, threshold, 200), np.arange(-40, 1)
        exact = float(informed_advantage(snr, samples))
        layers = {
            "silent": xy(logs, density(logs)),
            "sending": xy(logs + shift, density(logs)),
            "strip": {"x": strip, "low": 0 * strip, "high": density(strip)},
            "rectangle": xy(threshold - snr * np.array([1, 1, 0, 0]), height * np.array([0, 1, 1, 0])),
            "exact": xy(snrs_db, informed_advantage(from_db(snrs_db), samples)),
            "bound": xy(snrs_db, height * from_db(snrs_db)),
            "here": xy(snr_db, exact),
        }
        text = f"The strip's area, which is the advantage, is {exact:.4g}. The rectangle's area is {snr * height:.4g}."
        return View(layers, markup.paragraph(text))

    peak = Plot("One peak, shifted", "Logarithm of the reading, ln T", "Probability density")
    peak.band("strip", "The advantage", WARDEN).line("silent", "Silent", GREY).line("sending", "Sending", WARDEN)
    peak.line("rectangle", "The bound", THEOREM, "dashed")
    growth = Plot("The bound and the truth", "SNR β (dB)", "Advantage, 1 − DEP", y_axis_type="log", y_range=(1e-4, 3))
    growth.line("exact", "Best test", INK).line("bound", "The bound", THEOREM, "dashed").points(
        "here", "Chosen", WARDEN
    )
    controls = [
        slider("snr_db", "SNR β (dB)", range(-30, 1), -10, [-30, -20, -15, -10, -5]),
        _samples_slider((3, 10, 100, 1000, 10_000), 100),
    ]
    caption = (
        "The strip ends at the warden's threshold. It holds the silent readings that Alice's signal would carry over"
        " that threshold. The dashed rectangle is a little wider and a little taller than the strip."
    )
    return Explorer([peak, growth], compute, caption, controls)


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

    plot = Plot("Bits in one block", "Samples N in the block", "Bits", x_axis_type="log", y_axis_type="log", height=340)
    plot.line("power", "The paper's promise, against its power meter", GREY, "dashed", "square")
    plot.line("any", "Against any test", SCHEME_COLOURS["ob"], marker="circle")
    plot.line("pooled", "Against pooled wardens", LEMMA, marker="diamond")
    plot.line("code", "Against any test, with a code of length N", FIT, "dotted", "triangle")
    rhos = [1, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 3]
    controls = [
        key_control(scenario, "epsilon_warden"),
        slider("noise_uncertainty", "Noise uncertainty ρ", rhos, scenario.noise_uncertainty, [1, 1.05, 3]),
    ]
    caption = (
        "The optimal beam, designed anew for each N, on one random channel. Both axes are logarithmic, so a slope of 1"
        " is growth in proportion to N, and a slope of ½ is growth as its square root. Zero bits are not drawn."
    )
    return Explorer([plot], compute, caption, controls)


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
    digits = 4 if value.min() > 0.9 else 3  # On a magnified axis, a visible bar must not read as zero.
    return {
        "x": 1 - value,
        "y": [name.capitalize() for name in scores],
        "colour": [WARDEN] * len(scores),
        "alpha": [1.0 if name == chosen else 0.35 for name in scores],
        "text": [f"{1 - dep:.{digits}f} ± {error:.{digits}f}" for dep, error in zip(value, errors, strict=True)],
    }


def contest(scenario: ck.Scenario, seed: int) -> Explorer:
    """Five tests on the paper's design and on the one made for any test."""

    def compute(test: str, samples: int) -> View:
        layers: dict[str, Columns] = {}
        exact = {}
        for made_for in _DESIGNS:
            exact[made_for], scores = contest_scores(scenario, seed)[made_for, samples]
            score, steps = scores[test], np.repeat(scores[test].edges, 2)[1:-1]
            layers |= {
                f"{made_for} bars": _bars(scores, test),
                f"{made_for} allowed": {"x": [scenario.epsilon_warden]},
                f"{made_for} silent": {"x": steps, "low": 0 * steps, "high": np.repeat(score.silent, 2)},
                f"{made_for} sending": xy(steps, np.repeat(score.sending, 2)),
            }
        text = (
            f"Computed without simulation, the informed test's advantage is {1 - exact['power']:.6f}"
            f" on the paper's design and {1 - exact['any']:.6f} on the any-test design. No test can have more."
        )
        return View(layers, markup.paragraph(text))

    rankings, histograms = [], []
    names = [name.capitalize() for name in reversed(ARRAY_TESTS)]
    for made_for, title in _DESIGNS.items():
        ranking = Plot(title, "Advantage, 1 − DEP", "", y_range=names, height=220)
        ranking.rules(f"{made_for} allowed", "Allowed", INK, "dashed").bars(f"{made_for} bars")
        ranking.figure.x_range.range_padding = 2.0  # Room for the numbers beside the bars.
        ranking.figure.xaxis[0].ticker.desired_num_ticks = 3
        histogram = Plot(f"{title}: chosen test", "The test's statistic", "Share of trials", height=200)
        histogram.band(f"{made_for} silent", "Silent", INK).line(f"{made_for} sending", "Sending", WARDEN)
        histogram.figure.xaxis[0].ticker.desired_num_ticks = 4
        rankings.append(ranking)
        histograms.append(histogram)
    rankings[0].figure.xaxis[0].ticker = [0, 0.25, 0.5, 0.75, 1]
    controls = [
        menu("test", "The warden's test", {name.capitalize(): name for name in ARRAY_TESTS}, "largest eigenvalue"),
        _samples_slider(_CONTEST_SAMPLES, 10_000),
    ]
    caption = (
        f"Each test is run by the warden nearest to its limit, on the same {_trial_count(scenario):,} simulated blocks."
        " The ± is a 95% confidence interval. The two bar charts have very different scales. The any-test design is"
        " made anew for each N. A block has the same noise whether Alice is silent or sending, so even the bumps of"
        " two histograms can match."
    )
    return Explorer([*rankings, *histograms], compute, caption, controls, stacked=True)
