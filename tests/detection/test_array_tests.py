"""The five simulated tests, and the finite code, against raw samples and quadrature."""

import numpy as np
import pytest
from scipy import stats

import covertkit as ck
from covertkit.detection import Detector, finite_sample_optimum
from covertkit.detection.array_tests import correlation, run_array_tests
from covertkit.detection.coding import code_bits, decoding_error, disguise_bits
from covertkit.detection.informed import InformedWardens
from covertkit.model.channel import complex_normal


@pytest.mark.parametrize(("elements", "samples"), [(4, 30), (5, 3)])
def test_wishart_statistics_match_raw_samples(elements, samples):
    rng, trials = np.random.default_rng(0), 3000
    arrival = np.exp(2j * np.pi * rng.random((elements, 1))) / np.sqrt(elements)
    noise = np.sqrt(1.5 ** rng.uniform(-1, 1, (trials, 1, 1))) * complex_normal(rng, trials, elements, samples)
    field = np.sqrt(0.6 / 3) * (np.sqrt(2) * arrival + complex_normal(rng, trials, elements, 1))
    found = run_array_tests(Detector(1.5, 0.6, 2), elements, samples, trials, seed=1)
    for hypothesis, raw in enumerate((noise, noise + field * complex_normal(rng, trials, 1, samples))):
        eigenvalues = np.linalg.eigvalsh(raw @ raw.conj().mT)
        unit_rows = raw / np.linalg.norm(raw, axis=2, keepdims=True)
        expected = {
            "power meter": np.mean(abs(arrival.conj().T @ raw) ** 2, axis=(1, 2)),
            "largest eigenvalue": eigenvalues[:, -1] / eigenvalues.mean(axis=1),
            "sphericity": eigenvalues.var(axis=1) / eigenvalues.mean(axis=1) ** 2,
            "correlation matrix": np.sum(abs(np.triu(unit_rows @ unit_rows.conj().mT, 1)) ** 2, axis=(1, 2)),
        }
        for name, statistic in expected.items():
            assert stats.ks_2samp(statistic, found[name][hypothesis]).pvalue > 1e-4, name


def test_the_informed_test_leads_and_matches_its_quadrature():
    detector = Detector(1.5, 0.03, 1)
    deps = {name: one.dep for name, one in run_array_tests(detector, 4, 300, 10_000).items()}
    exact = 1 - InformedWardens(1.5, 300, 4).advantages(np.array([[0.015]]), np.array([[1.0]])).item()
    assert deps["informed"].value == pytest.approx(exact, abs=0.015)
    assert deps["power meter"].value == pytest.approx(finite_sample_optimum(detector, 300).dep, abs=0.008)
    assert all(dep.low > exact for name, dep in deps.items() if name != "informed")


def test_the_correlation_test_needs_no_calibration():
    raw = complex_normal(np.random.default_rng(0), 4, 20)
    uneven = raw * np.array([[1], [3j], [0.2], [-7]])
    assert correlation(uneven @ uneven.conj().T) == pytest.approx(correlation(raw @ raw.conj().T))


def test_one_element_or_no_signal_leaves_the_blind_tests_guessing():
    assert run_array_tests(Detector(1.5, 1.0), 1, 100, 200)["sphericity"].dep.value == 1
    assert {one.dep.value for one in run_array_tests(Detector(1.5, 0.0), 3, 100, 200).values()} == {1}
    with pytest.raises(ck.InputError, match="sphericity"):
        run_array_tests(Detector(1.5, 1.0), 2, 10, tests=["spherical"])


def test_two_codewords_have_a_closed_form():
    assert decoding_error(4.0, 1) == pytest.approx(stats.norm.sf(2), rel=1e-9)
    assert code_bits(0.0) == 0


def test_a_long_code_follows_the_normal_approximation():
    energy = 1e4
    assert code_bits(energy) == pytest.approx((energy - stats.norm.isf(0.01) * np.sqrt(2 * energy)) / np.log(2), abs=15)


def test_a_large_enough_codebook_looks_like_gaussian_symbols():
    """The total variation between one codebook's output and the Gaussian one, by simulation."""
    rng, snr, samples = np.random.default_rng(0), 0.2, 4
    words = int(2 ** disguise_bits(snr, samples, 0.05))
    book = np.sqrt(snr) * complex_normal(rng, words, samples)
    heard = np.sqrt(1 + snr) * complex_normal(rng, 1000, samples)
    exponents = 2 * (heard @ book.conj().T).real - np.sum(abs(book) ** 2, axis=1)
    ratios = (
        np.exp(exponents).mean(axis=1) * (1 + snr) ** samples * np.exp(-snr / (1 + snr) * np.sum(abs(heard) ** 2, 1))
    )
    assert 0.02 < np.mean(abs(ratios - 1)) / 2 < 0.05
