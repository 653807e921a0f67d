"""The wardens of chapter 16, against raw samples and closed forms."""

import numpy as np
import pytest
from scipy import stats

import covertkit as ck
from covertkit.detection import Detector, EigenvalueTest, finite_sample_optimum, pooled_dep
from covertkit.detection.simulation import draw_signal
from covertkit.model.channel import complex_normal


def test_one_sample_and_known_noise_has_a_closed_form():
    """Two exponential laws with means 1 and 2 overlap by 3/4."""
    assert finite_sample_optimum(Detector(1, 1.0, 1e10), 1).dep == pytest.approx(0.75, abs=1e-4)


@pytest.mark.parametrize("samples", [1, 30, 10**4])
def test_finite_samples_match_simulation(samples):
    detector, rng, draws = Detector(1.3, 0.1, 1), np.random.default_rng(0), 10**6
    optimum = finite_sample_optimum(detector, samples)
    noise, meter = 1.3 ** rng.uniform(-1, 1, draws), rng.gamma(samples, 1 / samples, draws)
    caught = np.mean((noise + draw_signal(detector, rng, draws)) * meter > optimum.threshold)
    assert optimum.dep == pytest.approx(1 - caught + np.mean(noise * meter > optimum.threshold), abs=1.5e-3)


def test_finite_samples_fall_to_the_limit():
    detector = Detector(1.5, 0.005)
    deps = [finite_sample_optimum(detector, 100**power).dep for power in range(5)]
    assert np.all(np.diff(deps) < 0) and deps[-1] == pytest.approx(detector.best().dep, abs=1e-6)


def test_pooling():
    detector = Detector(1.5, 0.05, 3)
    alone, three = pooled_dep([detector], 10**6), pooled_dep([detector] * 3)
    assert alone.value == pytest.approx(detector.best().dep, abs=1e-3)
    assert detector.best().dep ** 3 - 3e-3 < three.value < alone.value - 0.1
    assert pooled_dep([]).value == 1 and pooled_dep([Detector(1, 0.1)]).value == 0


@pytest.mark.parametrize(("elements", "samples"), [(4, 30), (8, 3)])
def test_wishart_statistics_match_raw_samples(elements, samples):
    rng, trials = np.random.default_rng(0), 4000
    noise = np.sqrt(1.5 ** rng.uniform(-1, 1, (trials, 1, 1))) * complex_normal(rng, trials, elements, samples)
    field = np.sqrt(0.6 / 3) * (np.sqrt(2 / elements) + complex_normal(rng, trials, elements, 1))
    shortcuts = EigenvalueTest(elements, samples, trials, seed=1).statistics(Detector(1.5, 0.6, 2))
    for raw, shortcut in zip((noise, noise + field * complex_normal(rng, trials, 1, samples)), shortcuts, strict=True):
        eigenvalues = np.linalg.eigvalsh(raw @ raw.conj().mT)
        assert stats.ks_2samp(eigenvalues[:, -1] / eigenvalues.mean(axis=1), shortcut).pvalue > 1e-3


def test_eigenvalue_test_matches_a_separate_simulation(table_1, channel):
    """That one found 0.87, 0.20 and under 0.001, from 3,000 trials each."""
    warden = ck.warden_detectors(table_1, ck.solve(table_1, channel))[1]
    deps = [EigenvalueTest(16, 10**power, 10_000).dep(warden).value for power in (3, 4, 5)]
    assert deps == pytest.approx([0.87, 0.20, 0], abs=0.025)


def test_covert_power_follows_the_square_root_law():
    warden = Detector(1.5, 0.005)
    early, late = (EigenvalueTest(4, samples).covert_power_scale(warden, 0.1) for samples in (10**6, 10**10))
    assert early / late == pytest.approx(100, rel=0.15)
    assert EigenvalueTest(4, 10**6, seed=1).dep(warden, early).value == pytest.approx(0.9, abs=0.015)
    assert EigenvalueTest(4, 1).dep(warden).value == 1
