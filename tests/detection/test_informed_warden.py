"""The informed warden's DEP, against closed forms, another quadrature, and raw samples."""

import numpy as np
import pytest
from scipy import special, stats

import covertkit as ck
from covertkit.detection.audited_deps import InformedJudge, Signals
from covertkit.detection.informed import InformedWardens, informed_advantage
from covertkit.model.channel import complex_normal


@pytest.mark.parametrize("samples", [1, 3, 100, 10**6])
def test_it_is_a_difference_of_incomplete_gamma_functions(samples):
    snr = np.geomspace(1e-5, 1e12, 100)
    crossing = samples * np.log1p(snr) / snr
    expected = special.gammainc(samples, crossing * (1 + snr)) - special.gammainc(samples, crossing)
    assert informed_advantage(snr, samples) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("samples", 10 ** np.arange(10))
def test_the_linear_bound_holds_and_is_tight_for_a_faint_signal(samples):
    snr = np.geomspace(1e-18, 1e3, 200)
    ratios = informed_advantage(snr, samples) / (snr * np.sqrt(samples / (2 * np.pi)))
    stirling = np.exp(-1 / (12 * samples))  # The peak's height over √(N/2π), to within 1/(360 N³).
    assert ratios.max() <= 1 + 1e-12 and ratios[0] == pytest.approx(stirling, abs=1 / (360 * samples**3.0) + 1e-11)


def test_bad_arguments_are_named():
    with pytest.raises(ck.InputError, match="snr"):
        informed_advantage(-1, 10)
    with pytest.raises(ck.InputError, match="samples"):
        informed_advantage(1, 0)


@pytest.mark.parametrize(
    ("rho", "elements", "kappa", "samples", "tolerance"),
    [(1.5, 16, 0.02, 10**4, 1e-9), (3, 4, 100, 100, 1e-9), (1, 1, 0, 1, 1e-5), (100, 1, 0, 10**9, 2e-3)],
)
def test_the_average_matches_a_plain_grid(rho, elements, kappa, samples, tolerance):
    fields = np.geomspace(1e-12, 1e3, 700)
    weights = fields * stats.ncx2.pdf(2 * fields, 2 * elements, 2 * kappa + 1e-30)
    places, shares = np.polynomial.legendre.leggauss(24)
    for strength in (1e-7, 0.3, 30):
        scattered = strength / np.sqrt(samples) / (elements + kappa)
        grid = informed_advantage(scattered * fields[:, None] * rho**places, samples)
        found = InformedWardens(rho, samples, elements).advantages(np.array([[scattered]]), np.array([[kappa]]))
        assert found.item() == pytest.approx(weights @ grid @ shares / 2 / weights.sum(), rel=tolerance)


def test_a_pool_with_known_noise_is_one_large_array():
    kappa = np.array([[0.0, 3, 1, 20, 0.5]])
    pooled = InformedWardens(1, 50, 2).advantages(np.full((1, 5), 0.004), kappa, pooled=True)[0, -1]
    large = InformedWardens(1, 50, 10).advantages(np.array([[0.004]]), kappa.sum(keepdims=True))
    assert pooled == pytest.approx(large.item(), rel=1e-10) and 0.2 < pooled < 0.8


def test_the_simulation_brackets_the_quadrature():
    signals, draws = Signals(np.array([[0.002, 0.0002, 0]]), np.array([[0.0, 30, 1]])), 200_000
    advantages, flips = InformedJudge(2, 1000, 3, pools=True).examine(signals, draws, seed=0)
    assert np.all(np.abs(flips - draws * advantages) <= 4 * np.sqrt(draws * advantages))


def test_the_audit_matches_a_likelihood_ratio_test_on_raw_samples():
    """Whole channel matrices, the worst error, and Gaussian densities by linear algebra: no gamma law is used."""
    scenario = ck.Scenario(
        alice_array=(2, 1),
        satellite_array=(2, 1),
        warden_longitudes_deg=(91, 88.5),
        warden_latitudes_deg=(0.5, -1),
        noise_uncertainty=3,
        rician_k=1,
        error_radius_warden=0.5,
        warden_test="pooled",
        warden_samples=3,
    )
    beam, power_w, trials, rng = np.array([0.6, -0.8j]), 1000.0, 30_000, np.random.default_rng(0)
    audit = ck.audit(scenario, ck.draw_channel(scenario), beam, power_dbm=60, draws=0)
    fields = []
    for index, place in enumerate(zip(*scenario.warden_places_deg, strict=True)):
        direct = ck.model.draw_channel_matrix(scenario.replace(rician_k=1e6), 0, None, *place) @ beam
        error = 0.5 * direct / np.linalg.norm(direct) * np.sqrt(1 / 2)
        field = ck.model.draw_channel_matrix(scenario, index, trials, *place) @ beam + error
        snr = power_w * ck.model.link_budget(scenario).snr_per_watt()[1 + index]
        fields.append(field * np.sqrt(snr / 3 ** rng.uniform(-1, 1, (trials, 1))))
    for field, expected in zip([*fields, np.hstack(fields)], [*audit.warden_dep, audit.least_dep], strict=True):
        column = field[:, :, None]
        covariance = np.eye(field.shape[1]) + column @ column.conj().mT
        silent = complex_normal(rng, *field.shape, 3)
        alarms = [
            np.sum(samples.conj() * (samples - np.linalg.solve(covariance, samples)), axis=(1, 2)).real
            > 3 * np.linalg.slogdet(covariance)[1]
            for samples in (silent, silent + column * complex_normal(rng, trials, 1, 3))
        ]
        assert 0.1 < expected < 0.9 and 1 + alarms[0].mean() - alarms[1].mean() == pytest.approx(expected, abs=0.012)
