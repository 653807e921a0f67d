"""Satellites with latitudes: the geometry by spherical trigonometry, and the scenario's checks."""

import numpy as np
import pytest

import covertkit as ck
from covertkit.model import line_of_sight_channel, link_budget, look_angles

INCLINED = {"warden_longitudes_deg": [92.0, 90.6, 89.0, 88.0], "warden_latitudes_deg": [0.0, 1.1, -0.3, 4.0]}


def test_ranges_and_elevations_follow_the_law_of_cosines():
    scenario = ck.Scenario(**INCLINED, bob_latitude_deg=-7, alice_latitude_deg=48, alice_longitude_deg=70)
    longitudes, latitudes = np.radians(scenario.satellite_places_deg)
    alice = np.radians(48)
    cosine = np.sin(alice) * np.sin(latitudes) + np.cos(alice) * np.cos(latitudes) * np.cos(longitudes - np.radians(70))
    range_km = np.sqrt(6378**2 + 42378**2 - 2 * 6378 * 42378 * cosine)
    assert link_budget(scenario).range_km == pytest.approx(range_km)
    elevation_deg = look_angles(scenario, *scenario.satellite_places_deg)[1]
    assert np.sin(np.radians(elevation_deg)) == pytest.approx((42378 * cosine - 6378) / range_km)


def test_the_scenarios_own_longitudes_stand_for_its_satellites():
    scenario = ck.Scenario(**INCLINED, bob_latitude_deg=3)
    rows = line_of_sight_channel(scenario, *scenario.warden_places_deg)
    assert line_of_sight_channel(scenario, scenario.warden_longitudes_deg) == pytest.approx(rows)
    assert line_of_sight_channel(scenario, 90.6) == pytest.approx(rows[1])
    assert line_of_sight_channel(scenario, 90.6, 0) != pytest.approx(rows[1])
    assert line_of_sight_channel(scenario) == pytest.approx(np.full(64, 4))


def test_zero_latitudes_are_the_equator(table_1, channel):
    assert ck.solve(table_1.replace(warden_latitudes_deg=[0] * 4), channel).rate == ck.solve(table_1, channel).rate


def test_a_satellite_over_the_pole_has_a_frame():
    scenario = ck.Scenario(alice_latitude_deg=90, bob_latitude_deg=90, warden_latitudes_deg=[88, 89, 87, 86])
    assert ck.solve(scenario, ck.draw_channel(scenario)).rate > 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"warden_longitudes_deg": [91]}, r"warden_latitudes_deg lists 4, but warden_longitudes_deg lists 1.*\[\]"),
        ({"warden_latitudes_deg": [0, 0, 85, 0]}, "89 deg, latitude 85 deg, is below the horizon"),
        ({"warden_latitudes_deg": [0, 0, 95, 0]}, "warden_latitudes_deg"),
        ({"bob_latitude_deg": -85}, "latitude -85 deg, is below the horizon"),
    ],
)
def test_bad_places_are_refused(changes, words):
    with pytest.raises(ck.InputError, match=words):
        ck.Scenario(**INCLINED).replace(**changes)
