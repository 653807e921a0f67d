"""The exact joint design against brute force, on Theorem 2's cone and off it."""

import numpy as np
import pytest
from scenarios import random_scenario

import covertkit as ck
from covertkit.model import link_budget, tilted_boresight
from covertkit.model.antennas import full_gain_edge_deg

CASES = {
    "Table I": {},
    "one-sided": {"warden_longitudes_deg": [90.4, 91, 93]},
    "high latitude": {"alice_latitude_deg": 72, "alice_longitude_deg": 60, "warden_longitudes_deg": [84, 89, 90.7, 99]},
    "wide lobe": {"main_lobe_edge_deg": 2.5, "alice_latitude_deg": 30},
    "wide lobe, close wardens": {"main_lobe_edge_deg": 2, "warden_longitudes_deg": [89.99, 90.02]},
    "narrow lobe": {"main_lobe_edge_deg": 0.4},
    "ITU, low gain": {"antenna_patterns": "itu", "alice_max_gain_dbi": 20},
    "ITU, high gain": {"antenna_patterns": "itu", "alice_max_gain_dbi": 45},
    "step down at 48 deg": {"alice_max_gain_dbi": 50, "max_power_dbm": 90},
    "step up at 48 deg": {"alice_max_gain_dbi": 15, "max_power_dbm": 100, "warden_longitudes_deg": [91, 94]},
}


def brute_force(scenario, channel, tilts_deg, turns):
    """Search a polar grid around Bob, and then ever finer patches around its best point."""
    tilt_step, turn_step = (0.5 if len(tilts_deg) > 1 else 0), 360 / turns
    tilts, angles, best = tilts_deg, np.arange(turns) * turn_step, 0
    for _ in range(5):
        tilts, angles = (grid.ravel() for grid in np.meshgrid(np.unique(tilts), angles))
        rates = ck.solve(scenario, channel, boresight=tilted_boresight(scenario, tilts, angles)).rate
        best, top, offsets = max(best, rates.max()), rates.argmax(), np.linspace(-1, 1, 11)
        tilts, angles = tilts[top] + tilt_step * offsets, angles[top] + turn_step * offsets
        tilt_step, turn_step = tilt_step / 5, turn_step / 5
    return best


def sky_tilts_deg(scenario):
    return np.concatenate(
        [full_gain_edge_deg(scenario) * np.linspace(0, 3, 13), np.linspace(5, 110, 22), [47.9, 48, 48.001, 48.1]]
    )


@pytest.mark.parametrize("name", CASES)
def test_no_boresight_in_the_sky_does_better(name):
    scenario = ck.Scenario(**CASES[name])
    channel = ck.draw_channel(scenario, 1)
    design = ck.solve(scenario, channel, "jo-ba")
    assert design.rate >= brute_force(scenario, channel, sky_tilts_deg(scenario), 120) * (1 - 1e-5)
    assert design.rate == pytest.approx(ck.solve(scenario, channel, boresight=design.boresight).rate, rel=1e-6)
    tilt_deg = link_budget(scenario).off_axis_deg(design.boresight)[0]
    assert tilt_deg > 40 if "48" in name else tilt_deg == pytest.approx(full_gain_edge_deg(scenario))


@pytest.mark.parametrize("seed", range(400, 424))
def test_random_scenarios_against_brute_force(seed):
    scenario = random_scenario(seed)
    channel = ck.draw_channel(scenario, seed)
    on_cone = brute_force(scenario, channel, [full_gain_edge_deg(scenario)], 1440)
    anywhere = brute_force(scenario, channel, sky_tilts_deg(scenario), 48)
    assert ck.solve(scenario, channel, "jo-ba").rate >= max(on_cone, anywhere) * (1 - 2e-5)


@pytest.mark.parametrize("name", ["one-sided", "high latitude", "wide lobe"])
def test_robust_joint_design_matches_a_dense_search(name):
    scenario = ck.Scenario(**CASES[name], error_radius_bob=0.1, error_radius_warden=0.05)
    channel = ck.draw_channel(scenario, 2)
    dense = brute_force(scenario, channel, [full_gain_edge_deg(scenario)], 360)
    assert ck.solve(scenario, channel, "jo-ba").rate == pytest.approx(dense, rel=1e-4)


def test_a_tie_leaves_the_boresight_on_bob(channel):
    scenario = ck.Scenario(max_power_dbm=0)
    assert ck.solve(scenario, channel, "jo-ba").boresight == pytest.approx([0, 1, 0])
