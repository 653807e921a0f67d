"""The numbers behind the pictures of the opening chapters and the primers."""

import base64
import csv
from xml.etree import ElementTree

import numpy as np
import pytest

import covertkit as ck
from covertkit.detection import covert_omega
from covertkit_widgets.chapters import arrays, convexity, link_budget, search, start
from covertkit_widgets.pictures import drawings, svg


@pytest.mark.parametrize("scheme", ["mrt", "zf", "ob"])
def test_the_arrows_add_up_to_what_the_audit_hears(table_1, scheme):
    channel = ck.draw_channel(table_1, 3)
    design = ck.solve(table_1, channel, scheme)
    parts = start.amplitudes(table_1, channel, design)
    bob_db = 20 * np.log10(abs(parts.bob_direct + parts.bob_scattered))
    assert bob_db == pytest.approx(ck.audit(table_1, channel, design).bob_snr_db)
    assert parts.warden_direct**2 + parts.warden_scattered_rms**2 == pytest.approx(covert_omega(1.5, 0.01))


def test_a_channel_that_is_all_direct_has_no_scattered_arrow(table_1):
    channel = np.sqrt(7 / 8) * ck.model.line_of_sight_channel(table_1)
    parts = start.amplitudes(table_1, channel, ck.solve(table_1, channel))
    assert abs(parts.bob_scattered) < 1e-9 * abs(parts.bob_direct)


@pytest.mark.parametrize("changes", [{}, {"noise_uncertainty": 1}, {"warden_longitudes_deg": []}, {"rician_k": 0}])
def test_the_mechanism_is_drawn_at_the_edges_of_the_model(changes):
    page = start.mechanism(ck.Scenario(**changes), 0).data
    assert "nan" not in page and {"MRT", "ZF", "OB"} <= set(ElementTree.fromstring(page).itertext())


def test_the_mechanism_can_be_saved_with_its_numbers(table_1, channel):
    links = ElementTree.fromstring(start.mechanism(table_1, 0).data).iter("a")
    files = {link.get("download"): base64.b64decode(link.get("href").partition(",")[2]) for link in links}
    assert ElementTree.fromstring(files["amplitudes.svg"]).tag == "{http://www.w3.org/2000/svg}svg"
    *_, row = csv.DictReader(files["amplitudes.csv"].decode().splitlines())
    bob_db = 20 * np.log10(float(row["bob_direct_real"]) + float(row["bob_scattered_real"]))
    assert bob_db == pytest.approx(ck.audit(table_1, channel, ck.solve(table_1, channel)).bob_snr_db, abs=1e-4)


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
    assert layers["chain"]["x"][-1] ** 2 + layers["chain"]["y"][-1] ** 2 == pytest.approx(gain, abs=1e-9)
    assert np.interp(angle_deg, layers["pattern"]["x"], layers["pattern"]["y"]) == pytest.approx(gain, abs=1e-9)


@pytest.mark.parametrize("direction_deg", [0, 10, 30, 45, 80])
def test_the_lowest_blend_meets_the_best_point(direction_deg):
    layers = convexity.blended_limits().view({"direction_deg": direction_deg}).layers
    assert 0 <= layers["bounds"]["y"].min() - layers["value"]["y"][0] + 1e-12 < 1e-4


def test_the_search_picture_finds_the_centre_of_the_ring(table_1):
    layers = search.cells(table_1, 0).view({"wardens": "ring"}).layers
    for axis in "xy":
        assert layers["best"][axis][0] == pytest.approx(layers["wardens"][axis].mean(), abs=0.02)
