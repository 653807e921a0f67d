"""The sunflower, and the draws of a miscalibrated array."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import covertkit as ck
from covertkit.model import combine, draw_channel_matrix, element_positions, line_of_sight_channel, link_budget
from covertkit.model.channel import channel_stretch
from covertkit.model.geometry import frame


@pytest.mark.parametrize("shape", [(2, 1), (3, 1), (2, 2), (8, 8), (40, 40)])
def test_a_sunflowers_closest_two_are_one_spacing_apart(shape):
    scenario = ck.Scenario(alice_array=shape, alice_layout="sunflower", element_spacing_wavelengths=16)
    assert pdist(element_positions(scenario)).min() == pytest.approx(16)


@pytest.mark.parametrize("layout", ["grid", "sunflower"])
def test_a_direct_row_follows_the_path_lengths(layout):
    places = {"alice_latitude_deg": 40, "warden_longitudes_deg": [95], "warden_latitudes_deg": [3]}
    scenario = ck.Scenario(alice_array=(5, 3), alice_layout=layout, element_spacing_wavelengths=7, **places)
    bob, warden = link_budget(scenario).directions
    ahead_wavelengths = element_positions(scenario) @ np.array(frame(bob)) @ warden
    assert line_of_sight_channel(scenario, 95) == pytest.approx(4 * np.exp(2j * np.pi * ahead_wavelengths))


def test_gain_errors_multiply_the_direct_path_and_leave_the_scattering(table_1):
    spoiled = table_1.replace(calibration_error=0.2)
    direct = np.sqrt(7 / 8) * line_of_sight_channel(table_1)
    errors = (ck.draw_channel(spoiled, 3, 300) - ck.draw_channel(table_1, 3, 300)) / direct
    scattering = np.sqrt(8) * (ck.draw_channel(table_1, 3, 300) - direct)
    assert errors.std() == pytest.approx(0.2, rel=0.02) and abs((errors * scattering.conj()).mean()) < 0.006
    assert np.array_equal(channel_stretch(spoiled, 3, 250, 260), ck.draw_channel(spoiled, 3, 300)[250:260])
    rows = combine(spoiled, draw_channel_matrix(spoiled, 3, 100) - draw_channel_matrix(table_1, 3, 100))
    assert rows / direct == pytest.approx(errors[:100])


def test_what_only_the_wardens_see_leaves_bobs_draws(table_1):
    changed = table_1.replace(shared_scattering=0.5, warden_position_error_deg=1)
    assert np.array_equal(ck.draw_channel(changed, 1, 3), ck.draw_channel(table_1, 1, 3))
