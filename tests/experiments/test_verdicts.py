"""The verdicts on the paper's claims can go either way."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from covertkit import auditing
from covertkit.detection import Detector, fading
from covertkit.experiments import detection_figures, margins, table, trials
from covertkit.experiments.claims import CLAIMS, FAILS, PARTLY, REPRODUCES, UNDECIDED, Claim, Finding, Trial
from covertkit.experiments.readings import READINGS

BY_STATEMENT = {claim.statement: claim for claim in CLAIMS}
MATCHES = BY_STATEMENT["The DEP formula matches simulation"]
CLOSE = BY_STATEMENT["Both bounds are close to the least DEP"]


@pytest.fixture
def trial(table_1, monkeypatch):
    monkeypatch.setattr(margins, "SIMULATION_DRAWS", 2**18)
    return Trial(table_1, 4, 0)


def scaled(detector, factor):
    return replace(detector, omega=factor * detector.omega)


def test_the_right_formula_matches_simulation(trial):
    assert MATCHES.judge(trial).verdict == REPRODUCES


@pytest.mark.parametrize("factor", [0.5, 1.5])
def test_a_formula_with_the_wrong_signal_power_does_not_reproduce(trial, monkeypatch, factor):
    right = Detector.missed_detection
    monkeypatch.setattr(Detector, "missed_detection", lambda self, *rest: right(scaled(self, factor), *rest))
    finding = MATCHES.judge(trial)
    assert finding.verdict == FAILS and all(margin.high < 0 for margin in finding.margins.values())


def test_a_wrong_mean_signal_from_the_link_budget_does_not_reproduce(trial, monkeypatch):
    def half(*arguments):
        return [scaled(detector, 0.5) for detector in auditing.warden_detectors(*arguments)]

    monkeypatch.setattr(detection_figures, "warden_detectors", half)
    assert MATCHES.judge(trial).verdict == FAILS


def test_a_wrong_nakagami_fit_shows_only_with_the_other_beams(trial, monkeypatch):
    monkeypatch.setattr(fading, "nakagami_m", lambda kappa: 1.0)
    finding = MATCHES.judge(trial)
    optimal, leaky, mrt = (finding.margins[f"{name}, ρ = 1.2"] for name in ("Nearest", "Leaky beam", "MRT beam"))
    assert finding.verdict == FAILS and mrt.high < 0 < optimal.low and leaky.high < optimal.low


@pytest.mark.parametrize("factor", [0.5, 1.5])
def test_bounds_with_the_wrong_signal_power_are_not_close(trial, monkeypatch, factor):
    def wrong(detector):
        return detection_figures.least_deps(detector)[0], *detection_figures.least_deps(scaled(detector, factor))[1:]

    monkeypatch.setattr(trials, "least_deps", wrong)
    assert CLOSE.judge(trial).verdict == FAILS


def test_the_nearest_warden_is_what_splits_the_verdict_on_closeness(trial):
    finding = CLOSE.judge(trial)
    assert finding.verdict == PARTLY
    assert finding.margins["Warden 1, Theorem 1"].low > 0 > finding.margins["Nearest, Theorem 1"].high


def test_a_bound_above_the_dep_does_not_reproduce(trial, monkeypatch):
    right = margins.lemma1_dep
    monkeypatch.setattr(margins, "lemma1_dep", lambda detector, thresholds: right(scaled(detector, 0.5), thresholds))
    assert BY_STATEMENT["Lemma 1's bound stays below the DEP"].judge(trial).verdict == FAILS


@pytest.mark.parametrize("claim", [claim for claim in CLAIMS if claim.figure >= 5], ids=lambda claim: claim.statement)
def test_no_claim_about_a_trend_reproduces_from_curves_that_say_otherwise(trial, monkeypatch, claim):
    """Equal, flat curves have no trend. The two claims that say so meet curves that part instead."""

    def curve(self, figure, name):
        flat = np.full((len(self.x_values(figure)), self.draws), 0.5 if name.startswith("errors") else 1.0)
        parts = ("little" in claim.statement or "level" in claim.statement) and name.startswith(("jo-ba", "perfect"))
        return flat + parts * flat.cumsum(axis=0)

    monkeypatch.setattr(Trial, "curve", curve)
    assert claim.judge(trial).verdict == FAILS


@pytest.mark.parametrize(
    ("values", "verdict"),
    [((1, 1), REPRODUCES), ((1, -1), PARTLY), ((-1, -1), FAILS), ((1, 0), UNDECIDED), ((0, -1), FAILS)],
)
def test_a_trend_holds_partly_when_its_margins_split(trial, values, verdict):
    samples = {str(place): value + np.linspace(-0.1, 0.1, 9) for place, value in enumerate(values)}
    assert Claim(5, "", lambda _: samples, may_split=True).judge(trial).verdict == verdict


def test_the_lower_end_for_a_margin_that_is_never_negative_is_seldom_too_high():
    samples = np.random.default_rng(0).exponential(size=(400, 6)) ** 2  # The mean is 2.
    lows = np.array([margins._never_negative(sample).low for sample in samples])
    assert lows.min() > 0 and np.mean(lows > 2) < 0.025


def test_the_table_names_the_readings_that_help(table_1):
    columns = {name: table.judge_reading(READINGS[name], table_1, 4, 0) for name in ("gap-share", "redesign")}
    columns["ours"] = table.judge_reading(replace(READINGS["ours"], figures=(4,)), table_1, 4, 0)
    assert table.rescuers(columns, "The bounds tighten as ρ falls") == ["gap-share", "redesign"]
    assert table.all_could_hold(columns) == ["redesign"]
    columns["ours"]["ZF's rate is poor"] = Finding(FAILS, {})  # A reading inherits the verdicts that it does not touch.
    assert table.all_could_hold(columns) == []
    assert table.tally(columns["ours"]) == (4, 1, 0, 2, 1, 0)


def test_the_readme_quotes_the_counts_that_chapter_14_computes(root):
    """`covertkit check` holds the chapter to these numbers in the baseline."""
    baseline = json.loads((root / "book/baseline.json").read_text(encoding="utf-8"))["14-what-reproduces"]
    count = table.Tally(*(round(baseline[f"verdicts: {name}"]["value"]) for name in table.Tally._fields))
    readme = " ".join((root / "README.md").read_text(encoding="utf-8").split())
    sentence = re.search(r"Of \d+ claims.*?\. ", readme)[0]
    quoted = [int(number) for number in re.findall(r"\d+", sentence)]
    assert count.claims == len(CLAIMS) and not count.undecided and quoted == list(count[:5]), sentence
