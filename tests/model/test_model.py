"""Section II against outside values and first principles."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import covertkit as ck
from covertkit import model
from covertkit.model.channel import channel_stretch, departure_vector
from covertkit.model.geometry import sight_line_km


@pytest.mark.parametrize(
    ("sidelobe_db", "expected"),
    [(-20, [-3, -12, -20, -20, -21.12, -22.57, -25, -50]), (-30, [-3, -12, -27, -30, -31.12, -32.57, -35, -50])],
)
def test_satellite_pattern_matches_itu_s672(sidelobe_db, expected):
    """The values that Radio-Spectrum/SHARC tests."""
    scenario = ck.Scenario(
        antenna_patterns="itu", satellite_max_gain_dbi=50, satellite_half_beamwidth_deg=1, near_sidelobe_db=sidelobe_db
    )
    assert model.satellite_gain_dbi(scenario, [1, 2, 3, 6, 7, 8, 10, 100]) - 50 == pytest.approx(expected, abs=0.01)


def test_printed_satellite_pattern_drops_after_the_shelf(table_1):
    expected = [29, 25.25, 25.25, 25.25 - 25, 0]
    assert model.satellite_gain_dbi(table_1, [0.4, 0.6, 2.5, 4, 91]) == pytest.approx(expected)


def test_earth_station_pattern_matches_itu_s465():
    """The values of the link-budget package, whose −10 dBi at 48° is −10.03 by the formula."""
    scenario = ck.Scenario(antenna_patterns="itu", alice_max_gain_dbi=45, main_lobe_edge_deg=0.5)
    assert model.alice_gain_dbi(scenario, [1, 2, 10, 48, 49]) == pytest.approx([32, 24.474, 7, -10.031, -10], abs=1e-3)


def test_main_lobe_includes_its_edge_and_caps_the_side_lobes():
    wide, narrow = ck.Scenario(main_lobe_edge_deg=2), ck.Scenario(main_lobe_edge_deg=0.3)
    on_edge = model.link_budget(wide).off_axis_deg(model.tilted_boresight(wide, 2, np.arange(360)))[:, 0]
    assert np.all(model.alice_gain_dbi(wide, on_edge) == 32)
    assert model.alice_gain_dbi(wide, 2.001) < 25
    assert model.alice_gain_dbi(narrow, 0.5) == 32


def test_look_angles_match_pymap3d():
    """pymap3d on WGS 84; the tolerances allow for the sphere."""
    scenario = ck.Scenario(
        alice_latitude_deg=38.9072,
        alice_longitude_deg=-77.0369,
        bob_longitude_deg=-113,
        warden_longitudes_deg=[],
        satellite_altitude_km=35_786,
    )
    azimuth, elevation, range_km = model.look_angles(scenario, -113)
    assert (azimuth, elevation) == pytest.approx((229.147, 31.660), abs=0.04)
    assert range_km == pytest.approx(38_460, abs=10)


def test_free_space_loss():
    assert model.free_space_loss_db([1, 10], 1) == pytest.approx([92.45, 112.45], abs=0.005)


def test_steering_vector_matches_path_lengths():
    scenario = ck.Scenario(
        alice_latitude_deg=50, alice_longitude_deg=70, alice_array=(3, 2), element_spacing_wavelengths=4
    )
    y, look = (line / np.linalg.norm(line) for line in sight_line_km(scenario, [90, 97]))
    z = np.array([0, 0, 1]) - y[2] * y
    z /= np.linalg.norm(z)
    places = 4 * np.array([across * np.cross(y, z) + up * z for across in range(3) for up in range(2)])
    paths = np.linalg.norm(1e7 * look - places, axis=1)
    assert departure_vector(scenario, 97) == pytest.approx(np.exp(2j * np.pi * (paths - paths[0])), abs=1e-4)


def test_boresights_follow_rodrigues_formula_through_east():
    scenario = ck.Scenario(alice_latitude_deg=35)
    bob, north = model.tilted_boresight(scenario, 0), model.tilted_boresight(scenario, 3)
    assert north[2] > bob[2] and model.angle_deg(bob, north) == pytest.approx(3)
    assert model.tilted_boresight(scenario, 3, 50) == pytest.approx(
        Rotation.from_rotvec(-50 * bob, degrees=True).apply(north)
    )
    angles = model.link_budget(scenario).off_axis_deg(model.tilted_boresight(scenario, 1, 90))
    assert angles[2] < angles[3]  # The warden at 91° is to the east.


def test_rows_have_the_law_of_combined_matrices():
    scenario = ck.Scenario(
        alice_array=(2, 2), satellite_pointing="nadir", alice_latitude_deg=40, element_spacing_wavelengths=3
    )
    for rows in (
        ck.draw_channel(scenario, 1, 20_000),
        model.combine(scenario, model.draw_channel_matrix(scenario, 1, 20_000)),
    ):
        assert rows.mean(axis=0) == pytest.approx(np.full(4, np.sqrt(16 * 7 / 8)), abs=0.01)
        assert np.cov(rows.T) == pytest.approx(np.eye(4) / 8, abs=0.005)


def test_any_stretch_of_draws_can_be_made_alone(table_1):
    rows = ck.draw_channel(table_1, 5, 700)
    assert np.array_equal(rows[0], ck.draw_channel(table_1, 5))
    assert np.array_equal(rows[250:600], channel_stretch(table_1, 5, 250, 600))
    assert len(np.unique(rows[:, 0])) == 700


@pytest.mark.parametrize("arguments", [{"draws": 0}, {"draws": 10**9}, {"draws": 2.5}, {"seed": -1}, {"seed": 10**400}])
def test_bad_draws_are_refused_before_allocating(table_1, arguments):
    with pytest.raises(ck.InputError, match=next(iter(arguments))):
        ck.draw_channel(table_1, **arguments)
