"""Chapter 10: the rate over boresights, and Algorithm 3."""

import numpy as np

import covertkit as ck
from covertkit.model import link_budget, tilted_boresight
from covertkit.model.antennas import full_gain_edge_deg
from covertkit.model.geometry import tilt_and_turn_deg
from covertkit.publish.theme import BOB, GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from .. import markup
from ..controls import key_control, menu
from ..explorer import Explorer, View, picture
from ..plot import Columns, Plot, xy

_FINE_CELL_DEG, _QUICK_CELL_DEG = 0.1, 0.25
_TURNS_DEG = np.arange(0, 361, 3)
_LAYOUTS = {"As in the scenario": None, "East only": (1, 2), "One, close": (0.3,), "Two, close": (-0.4, 0.4)}


def sky_offsets(scenario: ck.Scenario, directions: Array) -> Columns:
    """Return directions as degrees east and north of Bob."""
    tilt, turn = tilt_and_turn_deg(link_budget(scenario).directions[0], directions)
    return xy(tilt * np.sin(np.radians(turn)), tilt * np.cos(np.radians(turn)))


def sky_plot(title: str, height: int, cell_deg: float = 0) -> Plot:
    """Return a plot of the sky around Bob, over a map of the rate if it has a cell size."""
    plot = Plot(title, "East of Bob (deg)", "North of Bob (deg)", match_aspect=True, height=height)
    if cell_deg:
        plot.heat("map", "Rate (bit/s/Hz)", cell_deg)
    plot.line("cone", "Edge of full gain", INK, "dashed").points("wardens", "Wardens", WARDEN, "triangle", 14)
    return plot.points("bob", "Bob", BOB, size=12).points(
        "aim", "JO-BA's boresight", SCHEME_COLOURS["jo-ba"], "diamond", 18
    )


def sky_layers(scenario: ck.Scenario, boresight: Array) -> dict[str, Columns]:
    """Return the layers of `sky_plot`, but for the map."""
    return {
        "cone": sky_offsets(scenario, tilted_boresight(scenario, full_gain_edge_deg(scenario), _TURNS_DEG)),
        "wardens": sky_offsets(scenario, link_budget(scenario).directions[1:]),
        "bob": xy(0, 0),
        "aim": sky_offsets(scenario, boresight),
    }


def _map_plot(height: int, cell_deg: float) -> Plot:
    plot = sky_plot("The best rate for each boresight", height, cell_deg)
    for extent in (plot.figure.x_range, plot.figure.y_range):
        extent.update(range_padding=0, renderers=plot.figure.renderers[:1])  # Frame the map, not far wardens.
    plot.figure.grid.visible = False
    return plot


def _view(scenario: ck.Scenario, seed: int, cell_deg: float) -> View:
    # Thousands of solves are quick only without estimation errors, which leave the picture much the same.
    scenario = scenario.replace(error_radius_bob=0, error_radius_warden=0)
    channel, edge = ck.draw_channel(scenario, seed), full_gain_edge_deg(scenario)
    axes = [cell_deg * np.arange(-count, count + 1) for count in (round(3.5 / cell_deg), round(2.75 / cell_deg))]
    east, north = (offsets.ravel() for offsets in np.meshgrid(*axes))
    grid = tilted_boresight(scenario, np.hypot(east, north), np.degrees(np.arctan2(east, north)))
    rates = ck.solve(scenario, channel, boresight=np.vstack([grid, tilted_boresight(scenario, edge, _TURNS_DEG)])).rate
    joint, on_bob = ck.solve(scenario, channel, "jo-ba"), rates[len(grid) // 2]
    layers = sky_layers(scenario, joint.boresight) | {
        "map": xy(east, north, z=rates[: len(grid)]),
        "around": xy(_TURNS_DEG, rates[len(grid) :]),
        "on bob": {"y": [on_bob]},
    }
    tilt = ck.model.angle_deg(joint.boresight, link_budget(scenario).directions[0])
    return View(
        layers,
        markup.paragraph(
            f"Pointing at Bob gives {on_bob:.3f} bit/s/Hz. JO-BA tilts by {tilt:.2f}° and gives {joint.rate:.3f}."
        ),
    )


def rate_map(scenario: ck.Scenario, seed: int) -> Explorer:
    """The rate as a map over boresights."""
    caption = (
        "Each cell is one optimal beam, solved for a boresight there. The brightest cells are on the dashed cone, away"
        " from the line of wardens."
    )
    return picture([_map_plot(400, _FINE_CELL_DEG)], _view(scenario, seed, _FINE_CELL_DEG).layers, caption)


def cone(scenario: ck.Scenario, seed: int) -> Explorer:
    """The map, and the rate around the cone."""

    def compute(layout: str, **settings: object) -> View:
        if offsets := _LAYOUTS[layout]:
            settings["warden_longitudes_deg"] = scenario.bob_longitude_deg + np.array(offsets)
        return _view(scenario.replace(**settings), seed, _QUICK_CELL_DEG)

    around = Plot("Around the cone", "Turn from north, through east (deg)", RATE_LABEL, x_range=(0, 360), height=250)
    around.line("around", "On the cone", SCHEME_COLOURS["jo-ba"]).rules(
        "on bob", "Pointing at Bob (OB)", SCHEME_COLOURS["ob"], "dashed", "y"
    )
    around.figure.y_range.start = 0
    power = key_control(scenario, "max_power_dbm")
    return Explorer(
        [_map_plot(280, _QUICK_CELL_DEG), around],
        compute,
        "One draw of Bob's channel, without estimation errors. North and south can tie.",
        [
            menu("layout", "Wardens", {name: name for name in _LAYOUTS}),
            key_control(scenario, "main_lobe_edge_deg"),
            power,
        ],
    )


def iterations(scenario: ck.Scenario, seed: int) -> Explorer:
    """Algorithm 3's history from both starts."""
    channel = ck.draw_channel(scenario, seed)
    plot = Plot("Algorithm 3 from two starts", "Iteration", RATE_LABEL, height=240)
    layers: dict[str, Columns] = {"exact": {"y": [ck.solve(scenario, channel, "jo-ba").rate]}}
    for start, label, colour, marker in (
        ("ob", "From the OB design", SCHEME_COLOURS["jo-ba"], "circle"),
        ("printed", "From zero power, as printed", GREY, "square"),
    ):
        history = ck.solve(scenario, channel, "jo-ba", "paper", start=start).history
        plot.line(start, label, colour, marker=marker)
        layers[start] = xy(np.arange(len(history)), history)
    plot.rules("exact", "Exact optimum", INK, "dashed", "y").figure.xaxis.ticker = list(range(21))
    return picture(
        [plot],
        layers,
        "Iteration 0 is the start. Each run ends when an iteration gains less than one part in ten thousand.",
    )
