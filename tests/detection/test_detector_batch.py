"""Power meters in bulk, against the one-at-a-time search and simulation."""

import numpy as np
import pytest

from covertkit.detection import Detector, simulate_dep
from covertkit.detection.detector_batch import best_meters, count_meter_flips
from covertkit.detection.noise import draw_noise
from covertkit.detection.simulation import count_outages


@pytest.mark.parametrize("rho", [1, 1.0001, 1.5, 100])
def test_newton_finds_the_peak_of_the_grid_search(rho):
    rng = np.random.default_rng(0)
    omega = np.concatenate([[0], 10 ** rng.uniform(-18, 8, 30), 10 ** rng.uniform(-4, 1, 30)])
    kappa = np.concatenate([[0, 0], 10 ** rng.uniform(-6, 13, 59)])
    expected = [1 - Detector(rho, *pair).best().dep for pair in zip(omega, kappa, strict=True)]
    assert best_meters(rho, omega, kappa)[1] == pytest.approx(expected, rel=2e-8, abs=1e-15)


def test_shared_draws_count_what_separate_simulations_count():
    omega, kappa, draws = np.array([0, 0.005, 0.3, 40]), np.array([0, 0.02, 500, 3]), 70_000
    thresholds = best_meters(1.5, omega, kappa)[0]
    cases = zip(omega, kappa, thresholds, strict=True)
    expected = [simulate_dep(Detector(1.5, *case[:2]), case[2], draws, seed=3).value for case in cases]
    assert ((draws - count_meter_flips(1.5, omega, kappa, thresholds, draws, 3)) / draws).tolist() == expected


@pytest.mark.parametrize("draws", [1, 64, 1000])
def test_bisection_counts_every_outage(draws):
    noise, rates = draw_noise(2, np.random.default_rng(1), draws), np.linspace(0, 2, 41)
    expected = (np.log2(1 + 1 / noise) < rates[:, None]).sum(axis=1)
    assert count_outages(2, 1.0, rates, draws, seed=1).tolist() == expected.tolist()
