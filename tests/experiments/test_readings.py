"""Each reading of the paper computes what it says, and Fig. 5's wardens are drawn as the paper describes."""

import cvxpy as cp
import numpy as np
import pytest
from scipy.stats import kstest

import covertkit as ck
from covertkit.detection import covert_omega, covert_rate
from covertkit.experiments import figures, links, margins
from covertkit.experiments.claims import CLAIMS, Trial
from covertkit.experiments.detection_figures import LEAKY_KAPPA, transmission
from covertkit.experiments.readings import EVEN_WARDENS, OURS, READINGS
from covertkit.model import draw_channel_matrix, line_of_sight_channel, link_budget
from covertkit.model.channel import departure_vector

OPTIMAL, ZERO_FORCING = figures.FIGURES[5].curves[1:3]


def test_random_wardens_are_uniform_and_nested(table_1):
    skies = [figures.wardens_at_random(table_1, 8, 0, draw)["warden_longitudes_deg"] for draw in range(100)]
    assert kstest(np.ravel(skies), "uniform", (88, 4)).pvalue > 0.01 and len(np.unique(skies)) == 800
    assert np.array_equal(figures.wardens_at_random(table_1, 3, 0, 7)["warden_longitudes_deg"], skies[7][:3])


def test_each_draw_of_figure_5_has_its_own_wardens_and_channel(table_1):
    rates = figures.point_rates(5, OPTIMAL, 4, table_1, 3, 5, OURS)
    for draw, channel in enumerate(ck.draw_channel(table_1, 5, 3)):
        sky = table_1.replace(**figures.wardens_at_random(table_1, 4, 5, draw))
        assert rates[draw] == pytest.approx(ck.solve(sky, channel).rate, rel=1e-6)


def test_without_a_reading_the_wardens_are_evenly_spaced(table_1):
    even = table_1.replace(warden_longitudes_deg=[88, 92])
    expected = ck.solve(even, ck.draw_channel(even, 0, 3)).rate
    assert np.allclose(figures.curve_rates(5, OPTIMAL, table_1, 3, 0)[0], expected)
    assert np.allclose(figures.point_rates(5, OPTIMAL, 2, table_1, 3, 0, EVEN_WARDENS), expected)


def test_collecting_all_power_agrees_with_a_relaxation_written_from_scratch():
    scenario = ck.Scenario(alice_array="4x1", satellite_array="2x2", warden_longitudes_deg=[80, 97], max_power_dbm=90)
    matrices = draw_channel_matrix(scenario, 0, 3)
    rates = ck.solve(links.whole_array_scenario(scenario), links.whole_array_rows(scenario, matrices)).rate
    snr, k = link_budget(scenario).snr_per_watt(), scenario.rician_k
    for rate, matrix in zip(rates, matrices, strict=True):
        signal = cp.Variable((4, 4), hermitian=True)  # In units of the wardens' budget over Bob's SNR per watt.
        means = [
            4 * cp.real(cp.trace(signal) + k * d.conj() @ signal @ d) / (1 + k) * gain / snr[0]
            for d, gain in zip(departure_vector(scenario, [80, 97]), snr[1:], strict=True)
        ]
        heard = cp.real(cp.trace(matrix.conj().T @ matrix @ signal))
        best = cp.Problem(cp.Maximize(heard), [signal >> 0, *(mean <= 1 for mean in means)]).solve("SCS", eps=1e-7)
        assert 0.99 < rate / covert_rate(1.5, 0.01, best * covert_omega(1.5, 0.01)) < 1 + 1e-4


@pytest.mark.parametrize(
    ("name", "key", "expected"),
    [
        ("summed-noise", "noise_dbm", -90 + 10 * np.log10(64)),
        ("squared-radius", "error_radius_warden", 0.2),
        ("relative-radius", "error_radius_bob", 0.08),
        ("elements-that-fit", "element_spacing_wavelengths", 11),
    ],
)
def test_a_reading_gives_a_key_its_meaning(name, key, expected):
    scenario = ck.Scenario(satellite_array="8x8", **figures.error_radii(0.04))
    assert getattr(READINGS[name].adjust(scenario), key) == pytest.approx(expected)
    assert OURS.adjust(scenario) == scenario


def test_readings_reach_the_solver(table_1):
    curve, channel = figures.FIGURES[7].curves[-1], ck.draw_channel(table_1, 0)
    for name, design in (
        ("printed-start", ck.solve(table_1, channel, "jo-ba", "paper", start="printed")),
        ("algorithm-3", ck.solve(table_1, channel, "jo-ba", "paper")),
        ("line-of-sight", ck.solve(table_1, line_of_sight_channel(table_1), "jo-ba")),
    ):
        assert figures.point_rates(7, curve, 1.5, table_1, 1, 0, READINGS[name]) == pytest.approx([design.rate])
    by_sight, whole = (
        figures.point_rates(5, ZERO_FORCING, 8, table_1, 2, 0, reading) for reading in (READINGS["zf-by-sight"], OURS)
    )
    assert np.all(by_sight < 0.2 * whole)


@pytest.mark.parametrize("figure", [3, 4, 5, 7])
def test_elements_that_fit_are_our_conventions_at_their_spacing(table_1, monkeypatch, figure):
    monkeypatch.setattr(margins, "SIMULATION_DRAWS", 2**12)
    claim, wide = next(one for one in CLAIMS if one.figure == figure), table_1.replace(element_spacing_wavelengths=11)
    read, set_by_key, compact = (
        [margin.value for margin in claim.judge(Trial(scenario, 2, 0, reading)).margins.values()]
        for scenario, reading in ((table_1, READINGS["elements-that-fit"]), (wide, OURS), (table_1, OURS))
    )
    assert read == set_by_key != compact


def test_a_share_has_the_ratio_of_means_and_an_honest_spread():
    rng = np.random.default_rng(0)
    whole = rng.uniform(1, 3, (2000, 50))
    part = whole * rng.uniform(0, 0.4, whole.shape)
    shares, ratios = figures.as_share(part, whole), part.mean(axis=1) / whole.mean(axis=1)
    assert np.allclose(shares.mean(axis=1), ratios)
    assert shares.std(axis=1, ddof=1).mean() / np.sqrt(50) == pytest.approx(ratios.std(), rel=0.05)
    assert not figures.as_share(np.zeros(3), np.zeros(3)).any()


def test_the_beams_of_figure_3_differ_only_in_their_fading(table_1):
    optimal, leaky, mrt = (transmission(table_1, 0, case).detector(1.5) for case in ("nearest", "leaky", "mrt"))
    assert optimal.kappa < 0.1 and leaky.kappa == pytest.approx(LEAKY_KAPPA) and mrt.kappa > 1000
    assert leaky.omega == pytest.approx(optimal.omega) == mrt.omega
