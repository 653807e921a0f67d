"""Designs against any test and against pooled wardens: outside values, the limit written afresh, and cvxpy."""

import cvxpy as cp
import numpy as np
import pytest
from scenarios import random_scenario
from scipy.integrate import quad

import covertkit as ck
from covertkit.model import line_of_sight_channel, link_budget

TESTS = ["any", "pooled"]
ERRORS = {"error_radius_bob": 0.05, "error_radius_warden": 0.05}


def advantage_per_watt(scenario, boresight=None):
    """Each warden's bound on its advantage for one watt of mean power, with the noise averaged by quadrature."""
    inverse_noise = quad(lambda level: scenario.noise_uncertainty**-level, -1, 1)[0] / 2
    snr_per_watt = link_budget(scenario).snr_per_watt(boresight)[..., 1:]
    return snr_per_watt * inverse_noise * np.sqrt(scenario.warden_samples / 2 / np.pi) / (1 + scenario.rician_k)


def advantage(scenario, design):
    leaks = np.abs(design.beam @ line_of_sight_channel(scenario, *scenario.warden_places_deg).T)
    heard = scenario.satellite_elements + scenario.rician_k * (leaks + scenario.error_radius_warden) ** 2
    each = design.power_w[:, None] * heard * advantage_per_watt(scenario, design.boresight)
    return each.sum(axis=1) if scenario.warden_test == "pooled" else each.max(axis=1, initial=0)


def stronger(seed, test):
    samples = [1, 10**9, round(10 ** np.random.default_rng(seed).uniform(0, 9))][min(seed % 5, 2)]
    return random_scenario(seed, seed % 3 == 0, inclined=True).replace(warden_test=test, warden_samples=samples)


@pytest.mark.parametrize(
    ("settings", "rates"),
    [
        ({"warden_test": "any"}, [0.00037145, 0.0017236, 0.0033989]),
        ({"warden_test": "any", "warden_samples": 100, **ERRORS}, [0.0036863, 0.016213, 0.03182]),
        ({"warden_test": "pooled"}, [0.00015975, 0.00074085, 0.0013476]),
    ],
)
def test_rates_from_a_separate_implementation(settings, rates, channel):
    found = [ck.solve(ck.Scenario(**settings), channel, scheme).rate for scheme in ("mrt", "ob", "jo-ba")]
    assert found == pytest.approx(rates, rel=1e-4)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("seed", range(500, 520))
def test_designs_are_ordered_and_use_their_allowance(seed, test):
    scenario = stronger(seed, test)
    channels = ck.draw_channel(scenario, seed, 2)
    mrt, zf, ob, joint = designs = [ck.solve(scenario, channels, scheme) for scheme in ck.SCHEMES]
    assert np.all((joint.rate >= ob.rate) & (ob.rate >= np.maximum(mrt.rate, zf.rate) * (1 - 1e-6)))
    assert max(ob.gap.max(), joint.gap.max()) <= 1e-6
    for design in designs:
        shares = advantage(scenario, design) / scenario.epsilon_warden
        used = np.maximum(shares, 10 ** ((design.power_dbm - scenario.max_power_dbm) / 10))
        assert used == pytest.approx(1.0 * (design.power_w > 0), abs=1e-8)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("seed", range(520, 532))
def test_exact_agrees_with_cvxpy_at_full_size(seed, test):
    scenario = stronger(seed, test)
    channel = ck.draw_channel(scenario, seed)
    design = ck.solve(scenario, channel)
    unit_w = design.power_w or 1e-20  # Only a scale: the solver is free to find any power.
    x, length = cp.Variable(len(channel), complex=True), cp.Variable(nonneg=True)
    scales = np.sqrt(unit_w * advantage_per_watt(scenario) / scenario.epsilon_warden)
    sides = []
    for row, scale in zip(line_of_sight_channel(scenario, *scenario.warden_places_deg), scales, strict=True):
        direct = scale * np.sqrt(scenario.rician_k)
        leak = cp.abs(direct * row @ x) + direct * scenario.error_radius_warden * length
        sides.append(cp.norm(cp.hstack([scale * np.sqrt(scenario.satellite_elements) * length, leak])))
    sides = [cp.norm(cp.hstack(sides))] if test == "pooled" and sides else sides
    limits = [cp.norm(x) <= length, length * np.sqrt(unit_w / 10 ** (scenario.max_power_dbm / 10 - 3)) <= 1]
    ours = max(abs(channel @ design.beam) - scenario.error_radius_bob, 0)
    objective = (cp.real(channel @ x) - scenario.error_radius_bob * length) / (ours or 1.0)
    program = cp.Problem(cp.Maximize(objective), limits + [side <= 1 for side in sides])
    assert program.solve(solver="CLARABEL") == pytest.approx(float(ours > 0), abs=2e-6)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    "changes", [{"noise_uncertainty": 1}, {"alice_array": (1, 1), "satellite_array": (1, 1)}, {"rician_k": 0}]
)
def test_edges_of_the_ranges_leave_a_positive_rate(test, changes):
    scenario = ck.Scenario(warden_test=test, **changes)
    design = ck.solve(scenario, ck.draw_channel(scenario, 0, 2), "jo-ba")
    assert np.all(design.rate > 0) and advantage(scenario, design) == pytest.approx([0.01, 0.01])


@pytest.mark.parametrize("errors", [{}, ERRORS])
@pytest.mark.parametrize("wardens", [[], [91]])
def test_pooling_needs_two_wardens(wardens, errors, channel):
    alone, pooled = (
        ck.solve(ck.Scenario(warden_test=test, warden_longitudes_deg=wardens, **errors), channel, "jo-ba")
        for test in TESTS
    )
    assert pooled.rate == pytest.approx(alone.rate, rel=1e-5) and (wardens or pooled.power_dbm == 50)


@pytest.mark.parametrize("test", TESTS)
def test_silence_names_its_cause(test, channel):
    design = ck.solve(ck.Scenario(warden_test=test, epsilon_warden=0), channel, "jo-ba")
    assert (design.rate, design.note) == (0, "Nothing can be hidden: epsilon_warden is 0.")


@pytest.mark.parametrize("test", TESTS)
def test_the_papers_method_keeps_the_same_limits(test, channel):
    scenario = ck.Scenario(warden_test=test)
    assert ck.solve(scenario, channel, method="paper").rate == pytest.approx(ck.solve(scenario, channel).rate, rel=1e-3)
    scenario = scenario.replace(**ERRORS)
    paper = ck.solve(scenario, channel[None], "jo-ba", "paper")
    assert 0 < paper.rate[0] <= ck.solve(scenario, channel, "jo-ba").rate and advantage(scenario, paper) <= 0.01


def test_a_sweep_shows_the_square_root_law():
    grid = {"warden_test": TESTS, "warden_samples": [10**6, 10**8]}
    rates = ck.sweep(ck.Scenario(), grid, "ob", draws=70).rate_mean.to_numpy().reshape(2, 2)
    assert rates[:, 0] / rates[:, 1] == pytest.approx([10, 10], rel=1e-3) and np.all(rates[1] < rates[0])
