"""The paper's result as one picture: every element's arrow, head to tail, at Bob and at the nearest warden."""

import itertools
from typing import NamedTuple

import numpy as np

import covertkit as ck
from covertkit.model import line_of_sight_channel, link_budget
from covertkit.model.channel import complex_normal
from covertkit.units import Array

from ..explorer.plot import Columns
from .sketch import DUSK, GOLD, NIGHT_BOB, NIGHT_WARDEN, STARLIGHT, Sketch, at, centred, head_to_tail

COLOURS = {"bob": ("#8a96ff", "#4cc3ff", "#45f0c8", "#c8ff9e"), "warden": ("#b98aff", "#f56fe3", "#ff7f9f", "#ffb59a")}
CORNER = 0.63 + 0.54j  # The picture reaches this far from its middle. A straight chain is about 1 long.
RESULT_PLACE, DIVIDERS = -0.485j, (0.055j, -0.43j)
_ROWS, _ROW_HEIGHT = {"direct": 0.28j, "scattered": -0.205j}, 0.3
_HALFWAY = 12  # The penalty on a warden's direct path at half nulling, which spreads the curling along the slider.


class Chains(NamedTuple):
    """The joints of four chains, from 0. Direct arrows are divided by √(K M_sat M_a), and scattered ones by √M_a."""

    bob_direct: Array
    bob_scattered: Array
    warden_direct: Array
    warden_scattered: Array


def nulling_beam(scenario: ck.Scenario, channel: Array, share: float) -> Array:
    """Return w ∝ (I + μ AᴴA)⁻¹ conj(h), for the wardens' direct rows A. It is MRT at `share` 0, and ZF at 1."""
    rows = line_of_sight_channel(scenario, *scenario.warden_places_deg)
    mu = _HALFWAY * share**2 / ((1 - share) ** 2 + 1e-8) / (scenario.satellite_elements * scenario.alice_elements)
    removed = np.linalg.solve(np.eye(len(rows)) + mu * rows @ rows.conj().T, mu * rows @ channel.conj())
    beam = channel.conj() - rows.conj().T @ removed
    return beam / np.linalg.norm(beam)


def chains(scenario: ck.Scenario, channel: Array, beam: Array, seed: int) -> Chains:
    """Return what each element adds at Bob and at the nearest warden, whose scattering `seed` draws.

    A sum does not depend on its order. The direct arrows are sorted by angle, which makes a smooth curve of them.
    The scattered ones keep the elements' order, so that what is random looks random.
    """
    bob = line_of_sight_channel(scenario)
    scattering = np.sqrt(1 + scenario.rician_k) * channel - np.sqrt(scenario.rician_k) * bob
    warden, unknown = np.zeros((2, len(bob)), complex)
    if scenario.warden_longitudes_deg:
        nearest = np.argmin(link_budget(scenario).off_axis_deg()[1:].round(6))
        warden = line_of_sight_channel(scenario, *scenario.warden_places_deg)[nearest]
        warden = warden * np.exp(-1j * np.angle(np.vdot(bob, warden)))  # A phase that all share means nothing.
        unknown = complex_normal(np.random.default_rng([seed, 1]), len(bob))
    direct_unit = np.sqrt(scenario.satellite_elements)
    steps = np.array([bob / direct_unit, scattering, warden / direct_unit, unknown]) * beam / np.sqrt(len(bob))
    steps[::2] = np.take_along_axis(steps[::2], np.argsort(np.angle(steps[::2])), axis=1)
    return Chains(*np.pad(np.cumsum(steps, axis=1), [(0, 0), (1, 0)]))


def magnification(scenario: ck.Scenario) -> float:
    """Return how many times larger the scattered chains are drawn than the direct ones, if there are any."""
    return float(np.sqrt(scenario.rician_k * scenario.satellite_elements)) or 1


def placed(all_four: Chains) -> dict[str, Array]:
    """Return each chain by a name such as "bob direct", in its row. Bob's keep to the upper left."""
    moved = {}
    for field, joints in all_four._asdict().items():
        who, row = field.split("_")
        width, height = np.ptp(joints.real), np.ptp(joints.imag)
        aside = complex(-0.4 + 0.32 * min(width, 1), 0.3 * max(_ROW_HEIGHT - height, 0))
        moved[f"{who} {row}"] = centred(joints) + _ROWS[row] + (aside if who == "bob" else -aside)
    return moved


def headings(scenario: ck.Scenario) -> list[tuple[complex, str, str, str, int]]:
    """Return the fixed words: each one's place, text, colour, alignment and size."""
    titles = {"direct": "Direct paths", "scattered": f"Scattering, drawn {magnification(scenario):.0f}× larger"}
    words = []
    for row, middle in _ROWS.items():
        words += [
            (middle + 0.215j, titles[row], STARLIGHT, "center", 13),
            (middle - 0.6 + 0.165j, "Bob", NIGHT_BOB, "left", 14),
            (middle + 0.6 - 0.18j, "Warden", NIGHT_WARDEN, "right", 14),
        ]
    return words


def watts(power_w: float) -> str:
    """Return a power to two digits, in watts or milliwatts."""
    value, unit = (power_w, "W") if power_w >= 0.995 else (1000 * power_w, "mW")
    return f"{float(f'{value:.2g}'):,g} {unit}"


def result(design: ck.Design) -> str:
    """Return the words beneath the picture."""
    return f"{watts(design.power_w)} sent, {design.rate:#.2g} bit/s/Hz to Bob"


def arrows_sketch(scenario: ck.Scenario, title: str) -> Sketch:
    """Return the picture, whose layers `arrow_layers` fills."""
    sketch = Sketch(title, -CORNER, CORNER, height=530)
    for level in DIVIDERS:
        sketch.stroke([level - 9, level + 9], DUSK, 1, alpha=0.2)
    for place, words, colour, align, size in headings(scenario):
        sketch.write(place, words, colour, align, size)
    sketch.arrows("sums", (GOLD, GOLD), 1.4)  # One layer for all four, since each layer slows a redraw.
    for who, row in itertools.product(COLOURS, _ROWS):
        name = f"{who} {row}"
        sketch.chain(name, COLOURS[who])
        if row == "direct":
            sketch.fill(name, COLOURS[who][1], 0.11)
    return sketch.dots("starts", STARLIGHT, 6).write("result", colour=GOLD, size=15)


def arrow_layers(scenario: ck.Scenario, channel: Array, design: ck.Design, seed: int) -> dict[str, Columns]:
    """Return the layers of `arrows_sketch`."""
    all_four = placed(chains(scenario, channel, design.beam, seed))
    sums = [head_to_tail(joints[[0, -1]], 0.03) for joints in all_four.values()]
    return {name: head_to_tail(joints, 0.016) for name, joints in all_four.items()} | {
        "sums": {column: np.concatenate([one[column] for one in sums]) for column in sums[0]},
        "starts": at([joints[0] for joints in all_four.values()]),
        "result": at(RESULT_PLACE, text=result(design)),
    }
