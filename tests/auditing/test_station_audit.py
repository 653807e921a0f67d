"""The audit and the report of a station with errors."""

import numpy as np
import pytest
from scipy.stats import ncx2

import covertkit as ck
from covertkit.designs import problem, station
from covertkit.detection.stations import Stations
from covertkit.report import report_text

ERRORS = {"calibration_error": 0.1, "shared_scattering": 0.3, "warden_position_error_deg": 0.02}
DISHES = ck.Scenario(alice_array=(4, 4), alice_layout="sunflower", element_spacing_wavelengths=16, **ERRORS)


@pytest.mark.parametrize("test", ["power", "any", "pooled"])
@pytest.mark.parametrize(
    "changes",
    [
        {"calibration_error": 0.05},
        {"shared_scattering": 0.5},
        {"warden_position_error_deg": 0.05, "element_spacing_wavelengths": 16},
    ],
)
def test_the_unaware_design_fails_and_the_aware_one_passes(changes, test):
    world = ck.Scenario(warden_test=test, **changes)
    channel = ck.draw_channel(world)
    aware, unaware = (
        ck.audit(world, channel, ck.solve(assumed, channel), draws=30_000)
        for assumed in (world, world.without_station_errors())
    )
    assert aware.passed and aware.mean_leak == pytest.approx(1) and aware.worst_station_leak > 1
    assert not unaware.passed and 1.01 < unaware.mean_leak < unaware.worst_station_leak
    for one in (aware, unaware):
        low, high = one.least_dep_simulated[1:]
        assert abs(one.least_dep - (low + high) / 2) < 0.7 * (high - low)
        assert np.all(one.warden_dep >= one.warden_dep_bound)


@pytest.mark.parametrize("test", ["power", "any", "pooled"])
def test_vanishing_errors_give_the_plain_audit(test, channel):
    plain = ck.Scenario(warden_test=test)
    design = ck.solve(plain, channel)
    for power_dbm in design.power_dbm + np.array([0, 15]):
        expected, found = (
            ck.audit(world, channel, design, power_dbm=power_dbm, draws=0)
            for world in (plain, plain.replace(**dict.fromkeys(ERRORS, 1e-9)))
        )
        assert 1 - found.warden_dep == pytest.approx(1 - expected.warden_dep, rel=2e-3)
        assert 1 - found.least_dep == pytest.approx(1 - expected.least_dep, rel=2e-3)
        assert found.worst_station_leak == pytest.approx(expected.mean_leak) == expected.worst_station_leak


def test_the_audit_catches_a_solver_that_forgets_a_term(monkeypatch):
    channel = ck.draw_channel(DISHES)
    monkeypatch.setattr(problem, "infer", lambda *given: station.infer(*given)._replace(extra_floor=0.0))
    design = ck.solve(DISHES, channel)
    assert design.gap <= 1e-6 and not ck.audit(DISHES, channel, design, draws=0)


@pytest.mark.parametrize("position_error_deg", [0, 0.02, 2])
def test_drawn_stations_have_the_mean_that_quadrature_gives(position_error_deg):
    scenario = DISHES.replace(warden_position_error_deg=position_error_deg)
    channels = ck.draw_channel(scenario, 0, 2)
    stations = Stations(scenario, channels, ck.solve(scenario, channels).beam)
    drawn = stations.draw_lasting_powers(20_000)
    assert np.all(np.abs(drawn.mean(axis=2) - stations.mean_lasting_powers()) < 4 * drawn.std(axis=2) / np.sqrt(20_000))


def test_the_worst_station_follows_the_rician_law_of_one_warden():
    scenario = ck.Scenario(calibration_error=0.1, warden_longitudes_deg=[91])
    channel = ck.draw_channel(scenario)
    design, spread = ck.solve(scenario, channel), 1.12 / 2.12  # K M s² / v
    load = problem.problem_for(scenario).given(channel).loads(design.beam[None])[0, 1]
    worst = 1 + spread / 2 * ncx2.ppf(0.99, 2, 2 * (load - 1 - spread) / spread)
    assert ck.audit(scenario, channel, design, draws=0).worst_station_leak == pytest.approx(worst / load, rel=0.08)


def test_a_batch_is_judged_as_its_draws_whatever_the_seed():
    channels = ck.draw_channel(DISHES, 0, 3)
    design = ck.solve(DISHES, channels, "jo-ba")
    batch, alone = ck.audit(DISHES, channels, design, draws=0), ck.audit(DISHES, channels[2], design.draw(2), seed=5)
    assert batch.warden_dep[2] == pytest.approx(alone.warden_dep, rel=1e-12)
    assert batch.worst_station_leak[2] == pytest.approx(alone.worst_station_leak)


def test_an_unknown_carrier_phase_costs_what_the_true_scattering_shows():
    scenario = ck.Scenario(element_spacing_wavelengths=16, shared_scattering=0.9, warden_longitudes_deg=[91])
    channels, direct = ck.draw_channel(scenario, 0, 300), ck.model.line_of_sight_channel(scenario)
    beams = ck.solve(scenario, channels).beam
    scattering, warden = np.sqrt(8) * channels - np.sqrt(7) * direct, ck.model.line_of_sight_channel(scenario, 91)
    true = 7 * np.abs(beams @ warden) ** 2 + 0.81 * np.abs((scattering * beams).sum(axis=1)) ** 2
    stations = Stations(scenario, channels, beams)
    known = stations.mean_lasting_powers()[:, 0]
    misses = true - known - stations.added_by_unknown_phase()[:, 0]
    assert abs(misses.mean()) < 3 * misses.std() / np.sqrt(300) < 0.3 * (true - known).mean()
    assert "Counting the carrier phase's error too, the mean leak is" in report(scenario)
    assert "carrier phase" not in report(scenario.replace(shared_scattering=0.1))


def report(scenario):
    channel = ck.draw_channel(scenario)
    design = ck.solve(scenario, channel)
    return report_text(scenario, [design], [ck.audit(scenario, channel, design, draws=0)])


def test_a_report_says_what_it_assumed(table_1):
    plain, real = report(table_1), report(DISHES)
    assert "a perfectly calibrated array, independent scattering" in plain and "worst station" not in plain
    assert "calibration error of 0.1" in real and "Leak, worst station in 100" in real
    assert "Note: elements of 32 dBi are at least 11.2 wavelengths wide" in plain
    for fits in (real, report(table_1.replace(alice_array=(1, 1))), report(table_1.replace(alice_max_gain_dbi=4))):
        assert "cannot fit" not in fits
