"""The numbers behind the pictures of the opening chapters and the primers."""

from xml.etree import ElementTree

import numpy as np
import pytest

import covertkit as ck
from covertkit_widgets.chapters import arrays, convexity, link_budget, search
from covertkit_widgets.pictures import drawings, svg


@pytest.mark.parametrize("name", ["system", "geometry", "arrays", "path_difference", "step_aside"])
def test_a_drawing_is_described_for_a_screen_reader(name):
    picture, caption = ElementTree.fromstring(getattr(drawings, name)().data)
    assert picture.get("aria-label") == caption.text


def test_text_in_a_drawing_stays_text():
    assert ElementTree.fromstring(svg.text(0j, "<b> & co")).text == "<b> & co"


def test_the_dish_is_the_sum_of_waves_from_a_disc(table_1):
    across = np.linspace(-0.5, 0.5, 4001)
    chords = np.sqrt(0.25 - across**2)
    angles_deg = np.array([0, 1.2, 2.8, 6])
    turns = link_budget.dish_diameter_wavelengths(32) * np.outer(np.sin(np.radians(angles_deg)), across)
    summed_db = 20 * np.log10(np.abs(np.exp(2j * np.pi * turns) @ chords) / chords.sum())
    assert link_budget.dish_gain_dbi(table_1, angles_deg) == pytest.approx(32 + summed_db, abs=1e-2)


def test_tilted_rates_are_those_of_the_same_beam_refitted(table_1):
    channel, tilts_deg = ck.draw_channel(table_1, 1), np.array([0, 0.6, 1, 3])
    aims = ck.model.tilted_boresight(table_1, tilts_deg)
    refitted = ck.design_from_beam(table_1, channel, ck.solve(table_1, channel).beam, boresight=aims)
    assert link_budget.rates_when_tilted(table_1, channel, tilts_deg)["paper"] == pytest.approx(refitted.rate)


@pytest.mark.parametrize(("weights", "angle_deg", "gain"), [("equal", 0, 8), ("aimed", 20, 8), ("null", 5, 0)])
def test_the_chain_of_waves_ends_on_the_pattern(weights, angle_deg, gain):
    layers = arrays.adding_waves().view({"weights": weights, "angle_deg": angle_deg}).layers
    steps = [layers["chain"][axis] - layers["chain"][f"tail_{axis}"] for axis in "xy"]
    assert steps[0].sum() ** 2 + steps[1].sum() ** 2 == pytest.approx(gain, abs=1e-9)
    assert np.interp(angle_deg, layers["pattern"]["x"], layers["pattern"]["y"]) == pytest.approx(gain, abs=1e-9)


@pytest.mark.parametrize("extra_path", [0, 0.2, 0.5, 0.9])
def test_the_sum_of_two_waves_is_as_high_as_the_sum_of_their_arrows_is_long(extra_path):
    layers = arrays.two_waves().view({"extra_path": extra_path}).layers
    added = layers["first wave"]["y"] + np.cos(2 * np.pi * (layers["first wave"]["x"] - extra_path))
    assert layers["sum wave"]["y"] == pytest.approx(added, abs=1e-9)
    assert added.max() == pytest.approx(np.hypot(layers["second arrow"]["x"], layers["second arrow"]["y"])[0], abs=0.01)


@pytest.mark.parametrize("direction_deg", [0, 10, 30, 45, 80])
def test_the_lowest_blend_meets_the_best_point(direction_deg):
    layers = convexity.blended_limits().view({"direction_deg": direction_deg}).layers
    assert 0 <= layers["bounds"]["y"].min() - layers["value"]["y"][0] + 1e-12 < 1e-4


def test_the_search_picture_finds_the_centre_of_the_ring(table_1):
    layers = search.cells(table_1, 0).view({"wardens": "ring"}).layers
    for axis in "xy":
        assert layers["best"][axis][0] == pytest.approx(layers["wardens"][axis].mean(), abs=0.02)
