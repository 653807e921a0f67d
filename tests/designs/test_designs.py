"""The exact designs: properties over the allowed ranges, another solver, and the edge cases."""

import subprocess
import sys

import cvxpy as cp
import numpy as np
import pytest
from scenarios import random_scenario

import covertkit as ck
from covertkit.designs import active_set, conic, exact
from covertkit.model import line_of_sight_channel, link_budget


def limits_w(scenario, boresight=None):
    """Theorem 1's limit for each warden, written out afresh."""
    rho = scenario.noise_uncertainty
    return (
        2
        * scenario.epsilon_warden
        * np.log(rho)
        / rho
        * (1 + scenario.rician_k)
        / link_budget(scenario).snr_per_watt(boresight)[..., 1:]
    )


@pytest.mark.parametrize("errors", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_designs_are_ordered_and_pass_the_audit(seed, errors):
    scenario = random_scenario(seed, errors)
    channels = ck.draw_channel(scenario, seed, 2)
    designs = {scheme: ck.solve(scenario, channels, scheme) for scheme in ck.SCHEMES}
    assert np.all(designs["jo-ba"].rate >= designs["ob"].rate)
    assert np.all(designs["ob"].rate >= np.maximum(designs["mrt"].rate, designs["zf"].rate) * (1 - 1e-6))
    assert max(designs["ob"].gap.max(), designs["jo-ba"].gap.max()) <= 1e-6
    rows = line_of_sight_channel(scenario, scenario.warden_longitudes_deg)
    for design in designs.values():
        assert ck.audit(scenario, channels, design, draws=1).passed.all()
        assert np.linalg.norm(design.beam, axis=1) == pytest.approx([1, 1])
        loads = 1 + scenario.rician_k * (np.abs(design.beam @ rows.T) + scenario.error_radius_warden) ** 2
        assert np.all(design.power_w[:, None] * loads <= limits_w(scenario, design.boresight) * (1 + 1e-9))
        assert np.all(design.power_dbm <= scenario.max_power_dbm)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("errors", [False, True])
@pytest.mark.parametrize("seed", range(100, 140))
def test_exact_agrees_with_cvxpy_at_full_size(seed, errors):
    scenario = random_scenario(seed, errors)
    channel, limits = ck.draw_channel(scenario, seed), limits_w(scenario)
    design, max_power_w = ck.solve(scenario, channel), 10 ** (scenario.max_power_dbm / 10 - 3)
    unit_w = design.power_w or limits.min(initial=max_power_w)  # Only a scale: the solver is free to find any power.
    x = cp.Variable(len(channel), complex=True)
    constraints = [cp.norm(x) * np.sqrt(unit_w / max_power_w) <= 1]
    for row, limit in zip(line_of_sight_channel(scenario, scenario.warden_longitudes_deg), limits, strict=True):
        scale = np.sqrt(unit_w / limit)
        leak = cp.abs(scale * np.sqrt(scenario.rician_k) * row @ x)
        leak += scale * np.sqrt(scenario.rician_k) * scenario.error_radius_warden * cp.norm(x)
        constraints.append(cp.norm(cp.hstack([scale * cp.norm(x), leak])) <= 1)
    ours = max(abs(channel @ design.beam) - scenario.error_radius_bob, 0)
    objective = (cp.real(channel @ x) - scenario.error_radius_bob * cp.norm(x)) / (ours or 1.0)
    assert cp.Problem(cp.Maximize(objective), constraints).solve(solver="CLARABEL") == pytest.approx(
        float(ours > 0), abs=2e-6
    )


@pytest.mark.parametrize("scheme", ["ob", "jo-ba"])
@pytest.mark.parametrize("seed", range(200, 230))
def test_rate_never_rises_with_another_warden(seed, scheme):
    more = random_scenario(seed, errors=seed % 3 == 0)
    fewer, channel = (more.replace(warden_longitudes_deg=more.warden_longitudes_deg[1:]), ck.draw_channel(more, seed))
    assert ck.solve(more, channel, scheme).rate <= ck.solve(fewer, channel, scheme).rate * (1 + 1e-5)


@pytest.mark.parametrize("scheme", ck.SCHEMES)
@pytest.mark.parametrize("seed", range(300, 316))
def test_rate_never_rises_with_the_error_radius(seed, scheme):
    scenario = random_scenario(seed)
    channel, radii = (ck.draw_channel(scenario, seed), [(0, 0), (1e-11, 1e-11), (0, 0.01), (0.05, 0.01), (0.5, 0.5)])
    rates = np.array(
        [ck.solve(scenario.replace(error_radius_bob=b, error_radius_warden=w), channel, scheme).rate for b, w in radii]
    )
    assert np.all(rates[1:] <= rates[:-1] * (1 + 1e-5))
    assert rates[1] == pytest.approx(rates[0], rel=1e-5, abs=0)


@pytest.mark.parametrize("changes", [{}, {"warden_longitudes_deg": np.linspace(60, 120, 30), "alice_array": (16, 2)}])
@pytest.mark.parametrize("scheme", ck.SCHEMES)
def test_a_batch_equals_its_single_solves(scheme, changes):
    scenario = ck.Scenario(**changes)
    channels = ck.draw_channel(scenario, 3, 70)
    batch = ck.solve(scenario, channels, scheme)
    assert (batch.rate.shape, batch.beam.shape, batch.boresight.shape) == ((70,), channels.shape, (70, 3))
    assert batch.rate[::23] == pytest.approx([ck.solve(scenario, row, scheme).rate for row in channels[::23]], rel=1e-5)


@pytest.mark.parametrize("method", ck.METHODS)
@pytest.mark.parametrize("changes", [{"warden_longitudes_deg": []}, {"rician_k": 0}, {"alice_array": (1, 1)}])
def test_cases_where_mrt_is_optimal(changes, method):
    scenario = ck.Scenario(**changes)
    channel = ck.draw_channel(scenario)
    load = 1 + scenario.rician_k * 16
    snr = (
        (limits_w(scenario) / load).min(initial=100)
        * link_budget(scenario).snr_per_watt()[0]
        * np.linalg.norm(channel) ** 2
    )
    for scheme in ("mrt", "ob"):
        assert ck.solve(scenario, channel, scheme, method).rate == pytest.approx(
            np.log2(1 + 1.5**-0.98 * snr), rel=1e-6
        )


@pytest.mark.parametrize("scheme", ck.SCHEMES)
def test_twin_wardens_count_once(scheme, channel):
    single, twins = (
        ck.solve(ck.Scenario(warden_longitudes_deg=[91] * count), channel, scheme).rate for count in (1, 2)
    )
    assert twins == pytest.approx(single, rel=1e-6)


def test_a_warden_on_top_of_bob(channel):
    scenario = ck.Scenario(warden_longitudes_deg=[90])
    row = line_of_sight_channel(scenario)
    closed_form = ck.design_from_beam(
        scenario, channel, np.linalg.solve(np.eye(64) + 7 * np.outer(row.conj(), row), channel.conj())
    )
    for scheme in ("ob", "jo-ba"):
        assert ck.solve(scenario, channel, scheme).rate == pytest.approx(closed_form.rate, rel=1e-6)
    assert ck.solve(scenario, row, "zf").rate == 0


def test_zero_forcing_says_when_it_has_no_room():
    scenario = ck.Scenario(alice_array=(2, 1))
    zero_forcing, optimal = (ck.solve(scenario, ck.draw_channel(scenario), scheme) for scheme in ("zf", "ob"))
    assert zero_forcing.rate == 0 < optimal.rate and "no room" in zero_forcing.note and not optimal.note


@pytest.mark.parametrize("method", ck.METHODS)
@pytest.mark.parametrize("scheme", ck.SCHEMES)
def test_silence(scheme, method, channel):
    for changes, row, words in [
        ({"noise_uncertainty": 1}, channel, "Nothing can be hidden"),
        ({"epsilon_warden": 0}, channel, "Nothing can be hidden"),
        ({"error_radius_bob": 50}, channel, "error radius"),
        ({}, 0 * channel, "channel"),
    ]:
        design = ck.solve(ck.Scenario(**changes), row, scheme, method)
        assert (design.rate, design.power_w, design.gap) == (0, 0, 0) and words in design.note
        assert np.linalg.norm(design.beam) == pytest.approx(1) and ck.audit(
            ck.Scenario(**changes), row, design, draws=10
        )


def test_known_noise_is_no_obstacle_without_wardens(channel):
    scenario = ck.Scenario(noise_uncertainty=1, warden_longitudes_deg=[])
    design = ck.solve(scenario, channel, "jo-ba")
    assert design.power_dbm == 50 and ck.audit(scenario, channel, design).outage == 0


def test_the_stated_sizes_are_solved():
    scenario = ck.Scenario(
        alice_array=(64, 64), satellite_array=(64, 64), warden_longitudes_deg=np.linspace(70, 110, 256)
    )
    channel = ck.draw_channel(scenario)
    design = ck.solve(scenario, channel, "jo-ba")
    assert design.gap <= 1e-6 and design.rate > 0 and ck.audit(scenario, channel, design, draws=1)


def test_clarabel_takes_over_from_a_failed_newton(table_1, channel, monkeypatch):
    expected = ck.solve(table_1, channel).rate
    monkeypatch.setattr(active_set, "_MAX_STEPS", 1)
    assert ck.solve(table_1, channel).rate == pytest.approx(expected, rel=1e-6)
    monkeypatch.setattr(conic, "solve_conic", lambda problem, rows, radii, _: exact.solve_nominal(problem, rows, radii))
    with pytest.warns(ck.AccuracyWarning):
        poor = ck.solve(table_1, channel)
    assert poor.rate < expected <= poor.rate / (1 - poor.gap) and ck.audit(table_1, channel, poor)


def test_newton_needs_no_help_on_table_1(table_1, monkeypatch):
    monkeypatch.setattr(conic, "solve_conic", None)
    assert ck.solve(table_1, ck.draw_channel(table_1, 0, 2000)).gap.max() <= 1e-6


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"channel": np.ones(63)}, r"shape \(63,\).*alice_array"),
        ({"channel": np.full(64, np.nan)}, "channel holds NaN"),
        ({"channel": "h"}, "channel must hold numbers"),
        ({"scenario": {}}, "covertkit.Scenario"),
        ({"scheme": "joba"}, "Did you mean 'jo-ba'"),
        ({"method": "sdp"}, "unknown method"),
        ({"boresight": [0, 0, 0]}, "boresight"),
        ({"scheme": "jo-ba", "boresight": [0, 1, 0]}, "boresight"),
        ({"full_size": True}, "full_size"),
        ({"start": "printed"}, "start"),
    ],
)
def test_bad_arguments_are_refused(table_1, channel, arguments, words):
    with pytest.raises(ck.InputError, match=words):
        ck.solve(**{"scenario": table_1, "channel": channel} | arguments)


def test_the_numerics_load_no_heavy_package():
    code = (
        "import sys, covertkit as ck; s = ck.Scenario(error_radius_bob=0.1); ck.solve(s, ck.draw_channel(s), 'jo-ba');"
        "print({'cvxpy', 'bokeh', 'IPython', 'ipywidgets', 'pandas'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
