"""The power meter's best threshold against a grid search, and meters simulated in bulk against one at a time."""

import numpy as np
import pytest

from covertkit.detection import Detector, simulate_dep
from covertkit.detection.best_threshold import best_meters
from covertkit.detection.fading import LAWS, Fading
from covertkit.detection.finite_samples import find_peak
from covertkit.detection.noise import draw_noise
from covertkit.detection.simulation import count_meter_flips, count_outages


def advantage_by_grid_search(rho, omega, kappa, law):
    """Search ever finer grids of thresholds, with no use of a slope."""
    if omega == 0 or rho == 1:
        return float(omega > 0)
    fading = Fading(kappa, law)

    def advantage(excess):
        power, probability = fading.quadrature(0.0, excess / omega)
        lifted = -np.log1p(-np.minimum(omega * power, excess[:, None]) / (1 / rho + excess[:, None]))
        beyond = np.maximum(1 - probability.sum(axis=1), 0)
        return (np.vecdot(probability, lifted) + beyond * np.log1p(rho * excess)) / (2 * np.log(rho))

    return min(find_peak(advantage, 0.0, min(rho - 1 / rho, omega * fading.support[1]))[1], 1)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("rho", [1, 1.0001, 1.5, 100])
def test_newton_finds_the_peak_of_the_grid_search(rho, law):
    rng = np.random.default_rng(0)
    omega = np.concatenate([[0], 10 ** rng.uniform(-18, 8, 30), 10 ** rng.uniform(-4, 1, 30)])
    kappa = np.concatenate([[0, 0], 10 ** rng.uniform(-6, 13, 59)])
    pairs = list(zip(omega, kappa, strict=True))
    expected = pytest.approx([advantage_by_grid_search(rho, *pair, law) for pair in pairs], rel=2e-8, abs=1e-15)
    assert best_meters(rho, omega, kappa, law)[1] == expected
    assert [1 - Detector(rho, *pair).best(law).dep for pair in pairs] == expected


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
