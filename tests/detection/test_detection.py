"""Sections III-A and III-B against simulation, SciPy's laws and adaptive quadrature."""

import itertools
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, stats

import covertkit as ck
from covertkit import detection
from covertkit.detection import Detector

CASES = [Detector(*case) for case in itertools.product([1.01, 1.5, 100], [1e-9, 0.005, 0.3, 50], [0, 2, 1e4, 1e12])]


def thresholds(detector):
    floor, ceiling = detector.noise_floor, detector.noise_ceiling
    return np.concatenate([floor + detector.omega * np.array([0.5, 1, 3]), np.geomspace(0.9 * floor, 2 * ceiling, 12)])


@pytest.mark.parametrize("law", ["rician", "nakagami"])
@pytest.mark.parametrize("detector", [one for one in CASES if one.kappa < 1e6], ids=repr)
def test_missed_detection_matches_adaptive_quadrature(detector, law):
    """Here the integral runs over the noise, with SciPy's CDF for the signal."""
    m = detection.nakagami_m(detector.kappa)
    signal = stats.gamma(m, scale=detector.omega / m)
    if law == "rician":
        signal = stats.ncx2(2, 2 * detector.kappa, scale=detector.omega / (2 + 2 * detector.kappa))
    floor, ceiling = detector.noise_floor, detector.noise_ceiling
    for tau in thresholds(detector)[[1, 9, 12, 14]]:
        edges = np.unique(np.clip([floor, *(tau - signal.ppf([1 - 1e-13, 0.5, 1e-13])), ceiling], floor, ceiling))
        pieces = integrate.tanhsinh(lambda x, tau=tau: signal.cdf(tau - x) / x, edges[:-1], edges[1:], atol=1e-13)
        assert detector.missed_detection(tau, law) == pytest.approx(pieces.integral.sum() / detector.log_span, abs=1e-7)


@pytest.mark.parametrize(
    "detector", [Detector(1.2, 0.005), Detector(1.5, 0.3, 5), Detector(3, 2, 1e4), Detector(1, 0.5, 1)], ids=repr
)
def test_dep_matches_simulation(detector):
    tau = thresholds(detector)
    simulated = detection.simulate_dep(detector, tau, 10**6, seed=1, confidence=0.99999)
    assert np.all((simulated.low - 1e-9 <= detector.dep(tau)) & (detector.dep(tau) <= simulated.high + 1e-9))


def test_simulation_memory_is_bounded():
    tracemalloc.start()
    detection.simulate_dep(Detector(1.5, 0.1), np.linspace(0.5, 2, 1000), 3 * 10**6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.parametrize("detector", CASES, ids=repr)
def test_lemma_1_is_below_the_dep(detector):
    tau = thresholds(detector)
    bound = detection.lemma1_dep(detector, tau)
    assert np.all((bound >= 0) & (bound <= detector.dep(tau, "nakagami") + 1e-8))


@pytest.mark.parametrize("detector", CASES, ids=repr)
def test_lemma_2_minimises_the_bound(detector):
    span = detector.noise_ceiling - detector.noise_floor
    grid = detector.noise_floor + np.geomspace(1e-3 * min(detector.omega, span), span, 4000)
    assert detection.lemma2_optimum(detector).dep <= detection.lemma1_dep(detector, grid).min() + 1e-12
    assert detector.best().dep <= detector.dep(grid[::10]).min() + 1e-8


@pytest.mark.parametrize("detector", CASES, ids=repr)
def test_theorem_1_holds_under_both_laws(detector):
    bound, lemma = detection.theorem1_dep(detector), detection.lemma2_optimum(detector).dep
    assert bound <= lemma + 1e-12 <= detector.best("nakagami").dep + 1e-7
    assert bound <= detector.best().dep + 1e-12
    if detector.omega == 1e-9:
        assert 1 - detector.best().dep == pytest.approx(1 - bound, rel=1e-4)


@pytest.mark.parametrize(("detector", "dep"), [(Detector(1, 1e-12), 0), (Detector(1, 0), 1), (Detector(2, 0), 1)])
def test_known_noise_and_no_signal(detector, dep):
    assert detector.best().dep == detection.lemma2_optimum(detector).dep == detection.theorem1_dep(detector) == dep
    assert detector.dep(detector.best().threshold) == pytest.approx(dep)


@pytest.mark.parametrize(("rho", "epsilon"), [(1.5, 0.01), (1.05, 0.3), (10, 0.9)])
def test_covert_rate_has_the_allowed_outage(rho, epsilon):
    rate = detection.covert_rate(rho, epsilon, 0.7)
    simulated = detection.simulate_outage(rho, 0.7, rate, confidence=0.9999)
    assert simulated.low < epsilon < simulated.high
    assert detection.outage_probability(rho, 0.7, [0, rate, 1e4]) == pytest.approx([0, epsilon, 1])


@pytest.mark.parametrize("arguments", [(0.9, 0.1), (1.5, -1), (1.5, np.nan), (1.5, 0.1, np.inf)])
def test_bad_detectors_are_refused(arguments):
    with pytest.raises(ck.InputError):
        Detector(*arguments)
