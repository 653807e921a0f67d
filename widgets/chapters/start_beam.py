"""The tour's scenes about the beam: aiming it, nulling with it, turning the dishes and spreading them out."""

from dataclasses import replace
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.model import link_budget, steering_vector
from covertkit.model.antennas import alice_gain_dbi, full_gain_edge_deg
from covertkit.plotting.theme import BOB, INK, SCHEME_COLOURS, WARDEN
from covertkit.units import Array, from_db, squared_modulus, watts_to_dbm

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import button, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.arrows import arrow_layers, arrows_sketch, chains, magnification, nulling_beam
from ..pictures.night_sky import ground_sketch, on_orbit
from ..pictures.sketch import GOLD, NIGHT_BOB, NIGHT_WARDEN, Sketch
from ..pictures.sky_view import direction_at, sky_offsets
from ..pictures.views import label_decades, rate_bars
from ..store import same_for_all

_BEAMS, _AIMS = {"mrt": "Aiming", "zf": "Nulling", "ob": "Optimal"}, {"ob": "At Bob", "jo-ba": "Best"}
_POWERS_W = [step * 10.0**power for power in range(-3, 1) for step in (1, 2, 5)] + [10, 13, 16, 18.5, 20, 30, 50, 100]


def _warden_places(scenario: ck.Scenario) -> Array:
    """Return the wardens as degrees east, plus j times degrees north, of Bob."""
    offsets = sky_offsets(scenario, link_budget(scenario).directions[1:])
    return offsets["x"] + 1j * offsets["y"]


def aiming(scenario: ck.Scenario) -> Explorer:
    """The array's beam, aimed along the orbit, and how much of it each satellite gets."""
    angles_deg, wardens_deg = np.linspace(-45, 45, 181), _warden_places(scenario).real

    def steering(east_deg: Array | float) -> Array:
        look = np.stack([np.sin(np.radians(east_deg)), np.cos(np.radians(east_deg)), 0 * east_deg], axis=-1)
        return steering_vector(scenario.alice_array, scenario.element_spacing_wavelengths, np.array([0.0, 1, 0]), look)

    def compute(aim_deg: float) -> View:
        weights = steering(aim_deg) / scenario.alice_elements
        pattern, bob, wardens = (
            100 * squared_modulus(steering(where).conj() @ weights) for where in (angles_deg, 0.0, wardens_deg)
        )
        layers = {
            "lobe": xy(np.radians(90 - angles_deg), 0.005 * pattern),
            "pattern": xy(angles_deg, pattern),
            "aim": {"x": [aim_deg]},
            "bob": xy(0, bob),
            "wardens": xy(wardens_deg, wardens),
        }
        text = f"Bob gets {bob:.0f}% of the peak, and the best-placed warden {wardens.max(initial=0):.0f}%."
        return View(layers, markup.paragraph(text))

    sky = ground_sketch("The beam, with true angles", 230).rays("lobe", GOLD, 1.05, np.radians(0.5))
    sky.dots(on_orbit(wardens_deg), NIGHT_WARDEN, 4).dots(1j, NIGHT_BOB, 5).write(1.12j, "Bob and the wardens")
    axes = "Degrees east of Bob", "Power (% of peak)"
    plot = Plot("Who gets how much", *axes, x_range=(-13, 13), y_range=(-4, 110), height=230)
    plot.line("pattern", "", INK).rules("aim", "", INK).handle("aim", "Alice's aim", x="aim_deg")
    return Explorer(
        [sky, plot.points("wardens", "Wardens", WARDEN, "triangle", 13).points("bob", "Bob", BOB, size=12)],
        compute,
        "This is the beam of the array as a whole. Each element also has a focus of its own, which comes later.",
        [slider("aim_deg", "Aim, east of Bob", np.arange(-10, 10.1, 0.5), 8, unit="°")],
        presets={"at-bob": {"aim_deg": 0}},
    )


def _sums(scenario: ck.Scenario, channel: Array, design: ck.Design, seed: int) -> str:
    sums = np.abs([joints[-1] for joints in chains(scenario, channel, design.beam, seed)])
    sums[1::2] /= magnification(scenario)
    return (
        "At true size, Bob's sums are {:.3f} direct and {:.3f} scattered. The warden's are {:.3f} and {:.3f}.".format(
            *sums
        )
    )


def _arrows_view(scenario: ck.Scenario, channel: Array, design: ck.Design, seed: int) -> View:
    return View(arrow_layers(scenario, channel, design, seed), markup.paragraph(_sums(scenario, channel, design, seed)))


def arrows(scenario: ck.Scenario, seed: int) -> Explorer:
    """Every element's arrow at Bob and at a warden, as the beam goes from aiming to nulling."""

    def compute(nulling: float, draw: int) -> View:
        channel = ck.draw_channel(scenario, seed + draw)
        design = ck.design_from_beam(scenario, channel, nulling_beam(scenario, channel, nulling / 100))
        return _arrows_view(scenario, channel, design, seed + draw)

    return Explorer(
        [arrows_sketch(scenario, "The arrows as they arrive")],
        compute,
        "Gold arrows are sums. Order does not change a sum, so the top row is sorted to curl neatly.",
        [
            slider("nulling", "From aiming to nulling", np.linspace(0, 100, 41), 0, unit="%", play=True),
            button("draw", "Draw the scattering again", range(4)),
        ],
        presets={"null": {"nulling": 100}},
    )


@same_for_all
def _solved_rate(scenario: ck.Scenario, seed: int, scheme: str) -> float:
    return float(ck.solve(scenario, ck.draw_channel(scenario, seed), scheme).rate)


def _scoreboard(scenario: ck.Scenario, seed: int, schemes: dict[str, str], yours: float, words: str = "") -> Columns:
    rates = [yours, *(_solved_rate(scenario, seed, scheme) for scheme in schemes)]
    texts = [f"{rate:#.2g}" for rate in rates]
    colours, names = [INK, *map(SCHEME_COLOURS.get, schemes)], ["You", *schemes.values()]
    return xy(rates, np.array(names), colour=np.array(colours), alpha=1.0, text=[words or texts[0], *texts[1:]])


def beat_the_solver(scenario: ck.Scenario, seed: int) -> Explorer:
    """A beam and a power of the reader's choice, which are caught or get a rate."""

    def compute(nulling: float, power_w: float) -> View:
        channel = ck.draw_channel(scenario, seed)
        loudest = ck.design_from_beam(scenario, channel, nulling_beam(scenario, channel, nulling / 100))
        yours = replace(loudest, power_dbm=watts_to_dbm(power_w))
        used = advantage_bounds(scenario, yours).max(initial=0) / scenario.epsilon_warden
        # The rate is log₂(1 + c P), and the loudest covert design gives c.
        rate = 0.0 if used > 1 else np.log2(1 + (2**loudest.rate - 1) * power_w / max(loudest.power_w, 1e-30))
        place, nowhere = xy(nulling, power_w), xy(np.nan, np.nan)
        layers = {"yours": place, "caught": place if used > 1 else nowhere}
        layers["rates"] = _scoreboard(scenario, seed, _BEAMS, rate, "Caught" * bool(used > 1))
        if used > 1:
            text = f"Caught: a warden gets {float(f'{used:.3g}'):,g} times its budget."
        else:
            share = rate / max(_solved_rate(scenario, seed, "ob"), 1e-30)
            text = f"Hidden, using {used:.0%} of the budget, with {share:.0%} of the optimal rate."
        return View(layers, markup.paragraph(markup.verdict(text, used <= 1)))

    shape: dict[str, Any] = {"x_range": (-6, 106), "y_range": (4e-4, 250), "y_axis_type": "log", "height": 260}
    plane = Plot("Your design (drag it)", "Nulling (%)", "Power (W)", **shape)
    plane.points("yours", "", SCHEME_COLOURS["zf"], size=16).points("caught", "", SCHEME_COLOURS["jo-ba"], "square", 17)
    label_decades(plane.figure.yaxis[0], range(-3, 3))
    return Explorer(
        [
            plane.handle("yours", "Your design", x="nulling", y="power_w"),
            rate_bars("Scores", ["You", *_BEAMS.values()], (0, 0.45)),
        ],
        compute,
        "The more you null, the more power you can hide.",
        [
            slider("nulling", "Nulling", range(0, 101, 5), 50, unit="%"),
            slider("power_w", "Power", _POWERS_W, 0.01, unit="W"),
        ],
        presets={"close": {"nulling": 95, "power_w": 18.5}},
    )


def turning(scenario: ck.Scenario, seed: int) -> Explorer:
    """Where the dishes point, on the sky around Bob, and the rate of the best beam there."""
    steps_deg = np.linspace(-2, 2, 21)
    radii_deg = full_gain_edge_deg(scenario) * np.array([1, 1.15, 1.32, 1.55, 1.9, 2.5])

    def compute(east_deg: float, north_deg: float) -> View:
        aim = direction_at(scenario, east_deg, north_deg)
        design = ck.solve(scenario, ck.draw_channel(scenario, seed), boresight=aim)
        gains = from_db(alice_gain_dbi(scenario, link_budget(scenario).off_axis_deg(aim)) - scenario.alice_max_gain_dbi)
        layers = {
            "dishes": xy(east_deg, north_deg),
            "rates": _scoreboard(scenario, seed, _AIMS, design.rate),
        }
        text = (
            f"Bob gets {gains[0]:.0%} of the dishes' full strength, and the nearest warden"
            f" {gains[1:].max(initial=0):.0%}. The rate is {design.rate:#.2g} bit/s/Hz."
        )
        return View(layers, markup.paragraph(text))

    sky, wardens = Sketch("Alice's sky, with north up", -2.8 - 2.2j, 2.8 + 2.2j, 260), _warden_places(scenario)
    sky.stroke([-9, 9], NIGHT_BOB, 1, alpha=0.3).halo("dishes", GOLD, radii_deg)
    sky.dots(wardens, NIGHT_WARDEN, 13, marker="triangle").dots(0j, NIGHT_BOB, 12).write(-0.42j, "Bob", NIGHT_BOB)
    sky.write([-1.8 - 0.42j, 1.8 - 0.42j], "wardens", NIGHT_WARDEN)
    return Explorer(
        [
            sky.handle("dishes", "Where the dishes point", x="east_deg", y="north_deg"),
            rate_bars("Scores", ["You", *_AIMS.values()], (0, 0.8)),
        ],
        compute,
        "The dishes have their full strength inside the gold circle. The solver chooses the beam and the power.",
        [
            slider("east_deg", "East", steps_deg, 0, steps_deg, unit="°"),
            slider("north_deg", "North", steps_deg, 0, steps_deg, unit="°"),
        ],
        presets={"north": {"north_deg": 1}},
    )


def spreading(scenario: ck.Scenario, seed: int) -> Explorer:
    """The optimal beam's arrows, as the elements move apart."""

    def compute(spacing: float) -> View:
        changed = scenario.replace(element_spacing_wavelengths=spacing)
        channel = ck.draw_channel(changed, seed)
        return _arrows_view(changed, channel, ck.solve(changed, channel, "ob"), seed)

    spacings = np.arange(0.5, 11.1, 0.5)
    return Explorer(
        [arrows_sketch(scenario, "The optimal beam's arrows")],
        compute,
        "Gold arrows are sums, as before.",
        [slider("spacing", "Spacing", spacings, 0.5, unit="wavelengths", play=True)],
        presets={"wide": {"spacing": 11}},
    )
