"""The pictures of the sky put satellites where Alice sees them, and their maps show what a solve would give."""

import numpy as np
import pytest

import covertkit as ck
from covertkit.designs.pattern import array_gain, overheard_snr
from covertkit.model import link_budget
from covertkit_widgets.chapters import beamforming, orientation
from covertkit_widgets.pictures.rate_maps import QUICK_STRIDE, map_axes_deg, rate_image
from covertkit_widgets.pictures.sky_view import direction_at, warden_layer, with_warden_at
from covertkit_widgets.pictures.views import closest_to_limit, pattern_layers, rate_bars

INCLINED = ck.Scenario(alice_latitude_deg=40, bob_latitude_deg=1, warden_latitudes_deg=[1, 2.5, -0.5, 1])


@pytest.mark.parametrize("scenario", [ck.Scenario(), INCLINED])
def test_a_warden_is_drawn_where_it_was_put(scenario):
    moved = with_warden_at(scenario, 1, 0.6, -0.8)
    drawn = warden_layer(moved, [1])
    assert [*drawn["x"], *drawn["y"]] == pytest.approx([0.6, -0.8], abs=2e-3)
    assert link_budget(moved).off_axis_deg()[2] == pytest.approx(1, abs=2e-3)
    assert moved.warden_longitudes_deg[1] > 90 and moved.warden_latitudes_deg[1] < scenario.bob_latitude_deg


def test_a_warden_off_bobs_latitude_gets_its_own_values():
    design = ck.solve(INCLINED, ck.draw_channel(INCLINED, 0))
    layers = pattern_layers(INCLINED, [design])
    places = [91, 89], [2.5, -0.5]
    assert layers["gain wardens"]["x"].tolist() == [92, 88]
    assert 10 ** (layers["gain ob, off the arc"]["y"] / 10) == pytest.approx(array_gain(INCLINED, design.beam, *places))
    # Chapter 9's markers: a warden's gain, times the scattered power of one element, is all that it hears.
    gains = 10 ** (beamforming.beams(INCLINED, 0).view({}).layers["wardens"]["y"][1:3] / 10)
    scattered = design.power_w * link_budget(INCLINED).snr_per_watt()[2:4] / (1 + INCLINED.rician_k)
    assert gains * scattered == pytest.approx(overheard_snr(INCLINED, design, *places))


def test_a_crowd_is_led_by_the_wardens_that_bind():
    crowd = ck.Scenario(warden_longitudes_deg=[*np.linspace(20, 85, 149), 89, 91, *np.linspace(95, 160, 149)])
    design = ck.solve(crowd, ck.draw_channel(crowd, 0))
    assert closest_to_limit(crowd, [design], 2) == [149, 150]
    assert len(pattern_layers(crowd, [design])["gain wardens"]["x"]) == 16


@pytest.mark.parametrize("changes", [{}, {"main_lobe_edge_deg": 2}, {"warden_test": "pooled"}])
def test_the_quick_map_is_close_to_a_solve_in_each_cell(changes):
    scenario, (east, north) = ck.Scenario(**changes), map_axes_deg()
    rows, columns = np.random.default_rng(0).integers([len(north), len(east)], size=(1500, 2)).T
    aims = direction_at(scenario, east[columns], north[rows])
    solved = ck.solve(scenario, ck.draw_channel(scenario, 0), boresight=aims).rate
    assert rate_image(scenario, 0, QUICK_STRIDE)["z"][0, rows, columns] == pytest.approx(solved, rel=0.05)


def test_the_dragged_boresight_and_warden_change_the_rate(table_1, channel):
    best = ck.solve(table_1, channel, "jo-ba").rate
    assert f"1.00° from Bob and gives {best:.3f}" in orientation.rate_map(table_1, 0).view({"north_deg": 1}).readout
    on_bob = table_1.replace(warden_longitudes_deg=[*table_1.warden_longitudes_deg, 90])
    view = beamforming.moving_warden(table_1, 0).view({"east_deg": 0, "north_deg": 0})
    assert view.layers["rates"]["x"][-1] == pytest.approx(ck.solve(on_bob, channel).rate)


def test_bobs_marker_is_his_audited_signal_and_stands_over_his_direct_path(table_1, channel):
    design, layers = ck.solve(table_1, channel), beamforming.beams(table_1, 0).view({}).layers
    scattered_db = 10 * np.log10(design.power_w * link_budget(table_1).snr_per_watt()[0] / (1 + table_1.rician_k))
    assert layers["bob"]["y"][0] + scattered_db == pytest.approx(ck.audit(table_1, channel, design).bob_snr_db)
    assert layers["lift"]["y"][0] == pytest.approx(np.interp(90, layers["direct"]["x"], layers["direct"]["y"]))


@pytest.mark.parametrize("span", [(0, 2), (1e-7, 10)])
def test_rate_bars_with_a_span_have_a_fixed_axis_with_room_for_the_numbers(span):
    axis = rate_bars("Rates", ["OB"], span).figure.x_range
    assert axis.start == span[0] and axis.end > span[1]
