"""Designs for a station with calibration errors, shared scattering and misplaced wardens."""

import json
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from scenarios import random_scenario

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.catalogues import synthetic_belt
from covertkit.designs import active_set
from covertkit.designs.orientation import map_search
from covertkit.designs.pattern import overheard_snr
from covertkit.designs.problem import problem_for
from covertkit.designs.reduced import Reduction
from covertkit.model import element_positions, line_of_sight_channel, tilted_boresight
from covertkit.model.channel import complex_normal

STORED = json.loads((Path(__file__).parents[1] / "data" / "station-rates.json").read_text())
ERRORS = {"calibration_error": 0.1, "shared_scattering": 0.3, "warden_position_error_deg": 0.02}
SMALL = ck.Scenario(alice_array=(4, 3), alice_layout="sunflower", element_spacing_wavelengths=16, **ERRORS)


@pytest.mark.parametrize("case", STORED["cases"])
def test_rates_match_a_separate_implementation(case):
    scenario, parts = ck.Scenario(**case["changes"]), STORED["channels"][case["channel"]]
    channel = np.array(parts["real"]) + 1j * np.array(parts["imag"])
    for scheme in ("mrt", "ob"):
        for carrier in (1, np.exp(2.5j)):
            assert ck.solve(scenario, channel * carrier, scheme).rate == pytest.approx(case[scheme], rel=1e-5)


@pytest.mark.parametrize(
    "changes",
    [
        {"alice_array": (4, 4), "calibration_error": 0.1, "shared_scattering": 0.8},
        dict(SMALL) | {"warden_position_error_deg": 0.05},
    ],
)
def test_the_predicted_power_is_the_mean_over_whole_worlds(changes):
    """Nothing here is inferred from the channel: each world is drawn first, and Alice then measures it."""
    scenario, rng, count = ck.Scenario(**changes), np.random.default_rng(0), 400
    elements, share = scenario.alice_elements, scenario.shared_scattering
    gains = 1 + scenario.calibration_error * complex_normal(rng, count, elements)
    scattering, listed = complex_normal(rng, count, elements), line_of_sight_channel(scenario, (92, 91, 89, 88))
    channels = (np.sqrt(7) * line_of_sight_channel(scenario) * gains + scattering) / np.sqrt(8)
    channels *= np.exp(2j * np.pi * rng.random((count, 1)))
    offsets = rng.normal(0, np.radians(scenario.warden_position_error_deg), (count, 64, 1, 2))
    direct = np.sqrt(7) * listed * np.exp(2j * np.pi * offsets @ element_positions(scenario).T) * gains[:, None, None]
    phases = np.exp(2j * np.pi * rng.random((count, 64, 1, 1)))
    rows = direct + share * phases * scattering[:, None, None]
    for assumed in (scenario, scenario.without_station_errors()):
        beams = ck.solve(assumed, channels).beam
        true = (np.abs(np.einsum("nkjm,nm->nkj", rows, beams)) ** 2).mean(axis=1) + 1 - share**2
        problems = map(problem_for(scenario).given, channels)
        predicted = np.array([problem.loads(beam[None])[0, 1:] for problem, beam in zip(problems, beams, strict=True)])
        ratios = (true / predicted).mean(axis=1)
        assert abs(ratios.mean() - 1) < 4 * ratios.std() / np.sqrt(count) < 0.15


@pytest.mark.parametrize("seed", range(24))
def test_designs_are_ordered_certified_and_use_their_budget(seed):
    scenario = random_scenario(seed, inclined=seed % 4 < 2, station=True)
    channel = ck.draw_channel(scenario, seed)
    designs = {scheme: ck.solve(scenario, channel, scheme) for scheme in ck.SCHEMES}
    assert designs["jo-ba"].rate >= designs["ob"].rate >= max(designs["mrt"].rate, designs["zf"].rate) * (1 - 1e-6)
    assert max(designs["ob"].gap, designs["jo-ba"].gap) <= 1e-6 and designs["jo-ba"].joint_gap <= 1e-4
    for design in designs.values():
        shares = advantage_bounds(scenario, design, channel=channel) / scenario.epsilon_warden  # The audit's route.
        leak = shares.sum() if scenario.warden_test == "pooled" else shares.max(initial=0)
        assert leak <= 1 + 1e-8
        assert max(leak, design.power_w / 10 ** (scenario.max_power_dbm / 10 - 3)) > 1 - 1e-6 or design.note


@pytest.mark.parametrize("test", ["power", "any", "pooled"])
@pytest.mark.parametrize("position_error_deg", [0, 0.05])
def test_cvxpy_finds_the_same_optimum(test, position_error_deg):
    scenario = SMALL.replace(warden_test=test, warden_position_error_deg=position_error_deg)
    channel = ck.draw_channel(scenario)
    design, problem = ck.solve(scenario, channel), problem_for(scenario).given(channel)
    radii, reduced = problem.terms_on_bob[1] / np.sqrt(design.power_w), problem.reduced
    outside = channel - channel @ problem.basis @ problem.basis.conj().T
    row, x = (
        np.append(channel @ problem.basis, np.linalg.norm(outside)),
        cp.Variable(reduced.coupling.shape[1], complex=True),
    )
    forms = np.array([reduced.blend(weights, slice(None)) for weights in np.diag(radii**-2)])
    limits = [cp.norm(np.linalg.cholesky(form).conj().T @ x) <= 1 for form in problem.wardens.add_by_limit(forms, 0)]
    best = cp.Problem(cp.Maximize(cp.real(row @ x)), limits).solve(solver="CLARABEL")
    assert best == pytest.approx(abs(channel @ design.beam), rel=1e-6)


@pytest.mark.parametrize("test", ["power", "pooled"])
@pytest.mark.parametrize("position_error_deg", [0, 0.05])
def test_the_certificate_holds_whatever_a_solver_returns(test, position_error_deg):
    scenario, rng = (
        SMALL.replace(warden_test=test, warden_position_error_deg=position_error_deg),
        np.random.default_rng(0),
    )
    channel = ck.draw_channel(scenario)
    problem, design = problem_for(scenario).given(channel), ck.solve(scenario, channel)
    best = np.sqrt(design.power_w) * abs(channel @ design.beam)
    rows, radii = Reduction(np.tile(channel, (50, 1)), problem.basis).rows, np.tile(problem.terms_on_bob[1], (50, 1))
    points = rows.conj() + complex_normal(rng, *rows.shape)
    found = problem.reduced.certify_weights(rows, radii, points, 10 ** rng.uniform(-8, 0, radii.shape))
    assert 0 < found.values.max() <= best <= found.bounds.min()


def test_no_boresight_beats_the_joint_bound():
    channel, rng = ck.draw_channel(SMALL), np.random.default_rng(0)
    joint = ck.solve(SMALL, channel, "jo-ba")
    tried = ck.solve(SMALL, channel, boresight=tilted_boresight(SMALL, rng.uniform(0, 2, 60), rng.uniform(0, 360, 60)))
    assert ck.solve(SMALL, channel).rate < tried.rate.max() <= joint.rate / (1 - joint.joint_gap)
    assert map_search(SMALL, channel).rate_bounds.max() == pytest.approx(joint.rate, rel=1e-4)


@pytest.mark.parametrize("name", ERRORS)
def test_a_vanishing_error_gives_the_papers_design(name, table_1, channel):
    for scheme in ck.SCHEMES:
        expected = ck.solve(table_1, channel, scheme).rate
        assert ck.solve(table_1.replace(**{name: 1e-9}), channel, scheme).rate == pytest.approx(expected, rel=1e-5)


def test_zero_forcing_nulls_the_rows_that_alice_expects():
    channel = ck.draw_channel(SMALL)
    beam, listed = ck.solve(SMALL, channel, "zf").beam, problem_for(SMALL)
    assert (
        np.abs(listed.given(channel).warden_rows @ beam).max() < 1e-10 < 0.01 < np.abs(listed.warden_rows @ beam).max()
    )


def test_batches_and_sweeps_equal_single_solves():
    channels = ck.draw_channel(SMALL, 2, 20)
    rates = ck.solve(SMALL, channels).rate
    assert rates[::7].tolist() == [ck.solve(SMALL, row).rate for row in channels[::7]]
    table = ck.sweep(SMALL, {"calibration_error": [0, 0.1]}, "ob", draws=20, seed=2, workers=1)
    assert table.rate_mean[0] > table.rate_mean[1] == pytest.approx(rates.mean())


def test_the_interior_point_form_takes_over_from_a_failed_active_set(monkeypatch):
    channel = ck.draw_channel(SMALL)
    expected = ck.solve(SMALL, channel).rate
    monkeypatch.setattr(active_set, "_MAX_STEPS", 1)
    assert ck.solve(SMALL, channel).rate == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"warden_longitudes_deg": []},
        {"warden_longitudes_deg": [90, 90]},
        {"alice_array": (1, 1)},
        {"rician_k": 0},
        {"noise_uncertainty": 1},
        {"epsilon_warden": 0},
        {"shared_scattering": 1, "calibration_error": 0, "warden_position_error_deg": 0},
    ],
)
def test_edge_cases_pass_their_audit(changes):
    scenario = SMALL.replace(**changes)
    channels = ck.draw_channel(scenario, 0, 2) * [[1], [0]]
    for scheme in ("zf", "jo-ba"):
        design = ck.solve(scenario, channels, scheme)
        assert design.rate[1] == 0 and ck.audit(scenario, channels, design, draws=10)


def test_a_catalogue_takes_the_keys():
    place = {"alice_latitude_deg": 48, "alice_longitude_deg": 11}
    scenario = synthetic_belt().scenario("SYNTHETIC 287", **place, **SMALL.changes())
    channel = ck.draw_channel(scenario)
    design = ck.solve(scenario, channel)
    assert len(scenario.warden_longitudes_deg) > 200 and design.gap <= 1e-6
    assert advantage_bounds(scenario, design, channel=channel).max() == pytest.approx(0.01)


def test_what_is_overheard_needs_the_channel():
    channel = ck.draw_channel(SMALL)
    design = ck.solve(SMALL, channel)
    omegas = [one.omega for one in ck.warden_detectors(SMALL, design, channel=channel)]
    assert overheard_snr(SMALL, design, SMALL.warden_longitudes_deg, channel=channel) == pytest.approx(omegas)
    for call in (lambda: overheard_snr(SMALL, design, 91), lambda: ck.warden_detectors(SMALL, design)):
        with pytest.raises(ck.InputError, match="channel is needed"):
            call()


@pytest.mark.parametrize("name", ERRORS)
def test_what_is_not_supported_is_refused_by_name(name, table_1, channel):
    scenario, design = table_1.replace(**{name: 0.1}), ck.solve(table_1, channel)
    with pytest.raises(ck.InputError, match=f"method 'paper' .* {name}"):
        ck.solve(scenario, channel, method="paper")
    with pytest.raises(ck.InputError, match=f"method 'paper' .* {name}"):
        ck.sweep(table_1, {name: [0, 0.1]}, methods="paper", progress=lambda *_: pytest.fail("It started."))
    for radius in ("error_radius_bob", "error_radius_warden"):
        both = scenario.replace(**{radius: 0.1})
        for call, last in [(ck.solve, "mrt"), (ck.audit, design), (ck.design_from_beam, design.beam)]:
            with pytest.raises(ck.InputError, match=f"{radius} cannot be combined with {name}"):
                call(both, channel, last)


def test_only_position_errors_limit_the_array():
    scenario = ck.Scenario(alice_array=(64, 64), **ERRORS)
    channel = ck.draw_channel(scenario)
    with pytest.raises(ck.InputError, match=r"4,096 elements; with warden_position_error_deg .* limit is 2,048"):
        ck.solve(scenario, channel)
    assert ck.solve(scenario.replace(warden_position_error_deg=0), channel).gap <= 1e-6
