"""The joint design's certificate: each cell's ceiling, the bound over the whole sky, and the warning."""

import numpy as np
import pytest
from scenarios import random_scenario

import covertkit as ck
from covertkit.designs import orientation
from covertkit.designs.boresight_cells import boresights_for, quarter
from covertkit.designs.problem import problem_for
from covertkit.model import link_budget, tilted_boresight

TESTS = ("power", "any", "pooled")
INCLINED = {"warden_latitudes_deg": [0.0, 1.1, -0.3, 4.0], "warden_longitudes_deg": [92.0, 90.6, 89.0, 88.0]}
RING = {
    "warden_latitudes_deg": [0.44, 1.642, 1.202, -0.44, -1.642, -1.202],
    "warden_longitudes_deg": [92.062, 90.86, 89.218, 88.778, 89.98, 91.622],
}


def any_scenario(seed):
    return random_scenario(seed, errors=seed % 7 == 0, inclined=True).replace(warden_test=TESTS[seed % 3])


def points_inside(scenario, tilts_deg, turns_deg, rng):
    """Return a boresight in each cell, and its share of the way across the cell in tilt and in turn."""
    shares = rng.random((2, len(tilts_deg)))
    tilt, turn = (
        ends[:, 0] + share * np.ptp(ends, axis=1) for ends, share in zip((tilts_deg, turns_deg), shares, strict=True)
    )
    return tilted_boresight(scenario, tilt, turn), shares


@pytest.mark.parametrize(
    ("settings", "rates", "tilt_deg"),
    [(INCLINED, [0.0092185, 0.53046, 1.0736], 1), (RING, [0.01609, 0.82286, 1.1722], 0.5)],
)
def test_rates_from_a_separate_implementation(settings, rates, tilt_deg, channel):
    scenario = ck.Scenario(**settings)
    designs = [ck.solve(scenario, channel, scheme) for scheme in ("mrt", "ob", "jo-ba")]
    assert [design.rate for design in designs] == pytest.approx(rates, rel=5e-5)
    assert link_budget(scenario).off_axis_deg(designs[2].boresight)[0] == pytest.approx(tilt_deg, abs=0.01)


@pytest.mark.parametrize("seed", range(700, 740))
def test_the_reaches_stay_under_the_ceilings(seed):
    scenario, rng = any_scenario(seed), np.random.default_rng(seed)
    problem = problem_for(scenario)
    sky = boresights_for(problem)
    cells = sky.first_cells
    for _ in range(4):
        boresights, (up, along) = points_inside(scenario, cells[:, 0], cells[:, 1], rng)
        weights = np.stack([(1 - up) * (1 - along), (1 - up) * along, up * (1 - along), up * along], axis=1)
        ceilings = np.einsum("nc,ncl->nl", weights, np.log(sky.reaches(cells)[:, 4:]))
        assert np.all(np.log(problem.reaches(boresights)) <= ceilings + 1e-10)
        angles_deg, (_, nearest, farthest) = problem.budget.off_axis_deg(boresights), sky.angles_deg(cells)
        assert np.all((nearest - 1e-9 <= angles_deg) & (angles_deg <= farthest + 1e-9))
        cells = quarter(rng.choice(cells, 200))


@pytest.mark.parametrize("seed", range(740, 764))
def test_no_boresight_beats_the_bound_of_its_cell(seed):
    scenario, rng = any_scenario(seed), np.random.default_rng(seed)
    channel = ck.draw_channel(scenario, seed)
    design, cells = ck.solve(scenario, channel, "jo-ba"), orientation.map_search(scenario, channel)
    assert design.joint_gap <= 1e-4
    assert cells.rate_bounds.max() <= design.rate / (1 - design.joint_gap) * (1 + 1e-9)
    areas = -np.diff(np.cos(np.radians(cells.tilts_deg))) * np.diff(np.radians(cells.turns_deg))
    assert areas.sum() == pytest.approx(4 * np.pi, rel=1e-9)

    count = 15 if scenario.has_estimation_errors else 200
    chosen = np.r_[np.argsort(-cells.rate_bounds)[:count], rng.choice(len(areas), count)]
    boresights, _ = points_inside(scenario, cells.tilts_deg[chosen], cells.turns_deg[chosen], rng)
    assert np.all(ck.solve(scenario, channel, boresight=boresights).rate <= cells.rate_bounds[chosen])


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("edge_deg", [1, 2])
@pytest.mark.parametrize("apart_deg", [0, 1e-6, 0.05])
def test_wardens_on_top_of_bob(apart_deg, edge_deg, test, channel):
    scenario = ck.Scenario(
        warden_longitudes_deg=[90 + apart_deg] * 2, main_lobe_edge_deg=edge_deg, warden_test=test, max_power_dbm=100
    )
    design = ck.solve(scenario, channel, "jo-ba")
    away = ck.solve(scenario, channel, boresight=tilted_boresight(scenario, edge_deg, 270))
    assert design.joint_gap <= 1e-4 and away.rate <= design.rate / (1 - design.joint_gap)


def test_a_cluster_of_docked_wardens_at_a_jump_in_the_pattern(channel):
    east, north = 1e-6 * np.random.default_rng(0).normal(size=(2, 8))
    scenario = ck.Scenario(warden_longitudes_deg=90 + east, warden_latitudes_deg=north, main_lobe_edge_deg=5)
    assert ck.solve(scenario, channel, "jo-ba").joint_gap <= 1e-4


@pytest.mark.parametrize(("limit", "value"), [("_MAX_ROUNDS", 1), ("_MAX_ENTRIES", 100)])
def test_a_search_that_is_cut_short_says_how_far_it_got(limit, value, monkeypatch):
    scenario = ck.Scenario(**RING)
    channels = ck.draw_channel(scenario, 0, 2)
    best = ck.solve(scenario, channels, "jo-ba")
    monkeypatch.setattr(orientation, limit, value)
    with pytest.warns(ck.AccuracyWarning, match="within .*e-0. of the best boresight"):
        short = ck.solve(scenario, channels, "jo-ba")
    assert np.all((short.rate < best.rate) & (best.rate <= short.rate / (1 - short.joint_gap)))


def test_only_the_exact_joint_design_has_a_joint_gap(table_1, channel):
    assert [ck.solve(table_1, channel, scheme).joint_gap for scheme in ("mrt", "zf", "ob")] == [None] * 3
    assert ck.solve(table_1, channel, "jo-ba", "paper").joint_gap is None
    batch = ck.solve(table_1, np.array([channel, 0 * channel]), "jo-ba")
    assert 0 < batch.draw(0).joint_gap < 1e-4 and batch.draw(1).joint_gap == 0
    assert ck.solve(table_1.replace(epsilon_warden=0), channel, "jo-ba").joint_gap == 0
