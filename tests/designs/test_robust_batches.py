"""Batches with error radii, against the cone program in Clarabel."""

import pytest
from scenarios import random_scenario

import covertkit as ck
from covertkit.designs import conic, robust_newton


@pytest.mark.parametrize("test", ["power", "any", "pooled"])
@pytest.mark.parametrize(("bob", "warden"), [(0.05, 0.05), (0.4, 0.4), (0.2, 0), (0, 2)])
def test_a_batch_needs_no_cone_program_on_table_1(bob, warden, test, monkeypatch):
    scenario = ck.Scenario(error_radius_bob=bob, error_radius_warden=warden, warden_test=test)
    channels = ck.draw_channel(scenario, 0, 100)
    singles = [ck.solve(scenario, row).rate for row in channels[:3]]
    monkeypatch.setattr(conic, "solve_conic", None)
    batch = ck.solve(scenario, channels)
    assert batch.gap.max() <= 1e-6 and batch.rate[:3] == pytest.approx(singles, rel=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_a_batch_equals_its_single_solves_over_the_allowed_ranges(seed):
    scenario = random_scenario(seed, errors=True).replace(warden_test=["power", "any", "pooled"][seed % 3])
    channels = ck.draw_channel(scenario, seed, 9)
    channels[8] = 0
    batch = ck.solve(scenario, channels)
    assert batch.rate[::4] == pytest.approx([ck.solve(scenario, row).rate for row in channels[::4]], rel=1e-6, abs=0)


def test_clarabel_finishes_what_the_batch_leaves(monkeypatch):
    scenario = ck.Scenario(error_radius_bob=0.05, error_radius_warden=0.05)
    channels = ck.draw_channel(scenario, 0, 10)
    expected = ck.solve(scenario, channels).rate
    monkeypatch.setattr(robust_newton, "_MAX_STEPS", 2)
    assert ck.solve(scenario, channels).rate == pytest.approx(expected, rel=1e-6)
