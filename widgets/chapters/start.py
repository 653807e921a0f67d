"""Chapter 1: how the beams work, and the main result."""

from typing import NamedTuple

import numpy as np
from IPython.display import HTML

import covertkit as ck
from covertkit.detection import covert_omega
from covertkit.model import line_of_sight_channel, link_budget
from covertkit.model.channel import complex_normal, mix_rician
from covertkit.plotting.theme import GREY, INK, LEMMA, RATE_LABEL, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import key_control
from ..pictures import svg
from ..pictures.views import rate_bars, rate_layer

_DIRECT, _SCATTERED = LEMMA, "#B8560F"
_WARDEN_X, _BOB_X, _LONGEST_ARROW, _ROW_HEIGHT = 175, 290, 340, 140


class Amplitudes(NamedTuple):
    """What a design delivers, in units of the nominal noise's amplitude."""

    bob_direct: complex
    bob_scattered: complex
    warden_direct: float
    warden_scattered_rms: float


def amplitudes(scenario: ck.Scenario, channel: Array, design: ck.Design) -> Amplitudes:
    """Split the amplitudes at Bob, and at the warden who hears most, into direct and scattered parts."""
    scale = np.sqrt(design.power_w * link_budget(scenario).snr_per_watt(design.boresight)[0])
    total = scale * channel @ design.beam
    direct = scale * mix_rician(scenario, line_of_sight_channel(scenario), np.zeros(1)) @ design.beam
    turn = np.exp(-1j * np.angle(total))  # A common phase means nothing, so Bob's sum is laid along the page.
    wardens = ck.warden_detectors(scenario.replace(error_radius_warden=0), design)
    omega, kappa = max(((one.omega, one.kappa) for one in wardens), default=(0, 0))
    spread = np.sqrt(omega / (1 + kappa))
    return Amplitudes(direct * turn, (total - direct) * turn, np.sqrt(kappa) * spread, spread)


def _beam_row(design: ck.Design, parts: Amplitudes, y: float, pixels: float, scatter: Array) -> list[str]:
    warden, bob = complex(_WARDEN_X, y), complex(_BOB_X, y)
    warden_knee, bob_knee = warden + pixels * parts.warden_direct, bob + pixels * parts.bob_direct
    cloud = warden_knee + pixels * parts.warden_scattered_rms * scatter
    typical = warden_knee + pixels * parts.warden_scattered_rms * np.exp(-2.2j)
    sizes = f"{abs(parts.bob_direct):.3f} direct, {abs(parts.bob_scattered):.3f} scattered"
    return [
        svg.line(complex(0, y - _ROW_HEIGHT / 2), complex(640, y - _ROW_HEIGHT / 2), "#e4e7eb"),
        svg.text(complex(4, y - 4), design.scheme.upper(), anchor="start", bold=True),
        svg.text(complex(4, y + 17), f"{design.power_w:.2g} W", GREY, "start"),
        *(svg.dot(point, 2, WARDEN, 0.5) for point in cloud if abs(point.imag - y) < _ROW_HEIGHT / 2),
        svg.arrow(warden, warden_knee, _DIRECT, width=3),
        svg.arrow(warden_knee, typical, _SCATTERED, width=3),
        svg.arrow(bob_knee, bob_knee + pixels * parts.bob_scattered, _SCATTERED, width=3),
        svg.arrow(bob, bob_knee, _DIRECT, width=3),
        svg.dot(warden, 2.5),
        svg.dot(bob, 2.5),
        svg.text(bob - 18j, sizes, GREY, "start"),
        svg.text(bob + 29j, f"{design.rate:#.2g} bit/s/Hz", anchor="start"),
    ]


def _as_csv(designs: list[ck.Design], splits: list[Amplitudes]) -> bytes:
    lines = [
        "scheme,power_w,rate,bob_direct_real,bob_direct_imaginary,bob_scattered_real,bob_scattered_imaginary,"
        "warden_direct,warden_scattered_rms"
    ]
    for design, (direct, scattered, *warden) in zip(designs, splits, strict=True):
        numbers = (design.power_w, design.rate, direct.real, direct.imag, scattered.real, scattered.imag, *warden)
        lines.append(",".join([design.scheme, *(f"{number:.7g}" for number in numbers)]))
    return "".join(f"{line}\r\n" for line in lines).encode()


def mechanism(scenario: ck.Scenario, seed: int) -> HTML:
    """Bob's and a warden's amplitudes as sums of two arrows, for three beams at their covert powers."""
    channel, scatter = ck.draw_channel(scenario, seed), complex_normal(np.random.default_rng(seed), 90)
    designs = [ck.solve(scenario, channel, scheme) for scheme in ("mrt", "zf", "ob")]
    splits = [amplitudes(scenario, channel, design) for design in designs]
    limit = np.sqrt(covert_omega(scenario.noise_uncertainty, scenario.epsilon_warden))
    longest = max(abs(one.bob_direct) + abs(one.bob_scattered) for one in splits)
    pixels = _LONGEST_ARROW / max(longest, 9 * limit, 1e-9)
    parts = [
        svg.arrow(150 + 14j, 185 + 14j, _DIRECT, width=3),
        svg.text(192 + 19j, "direct path", anchor="start"),
        svg.arrow(300 + 14j, 335 + 14j, _SCATTERED, width=3),
        svg.text(342 + 19j, "scattered paths", anchor="start"),
        svg.text(4 + 54j, "Sent", anchor="start", bold=True),
        svg.text(_WARDEN_X + 54j, "At a warden", bold=True),
        svg.text(_BOB_X + 54j, "At Bob", anchor="start", bold=True),
    ]
    for index, (design, split) in enumerate(zip(designs, splits, strict=True)):
        y = 64 + (index + 0.5) * _ROW_HEIGHT
        parts += [svg.ring(complex(_WARDEN_X, y), pixels * limit, INK), *_beam_row(design, split, y, pixels, scatter)]
    caption = (
        "Received amplitudes, all to one scale, on which the noise has length 1. Each starts at a black dot and is the"
        " sum of two arrows; a missing arrow is too short to draw. Alice cannot know the warden's scattered arrow, so"
        " the pink dots show where else it might end. Each beam has the most power that keeps those dots, in mean"
        " square, within the dashed circle, which is the warden's budget."
    )
    size = (640, 64 + 3 * _ROW_HEIGHT)
    files = {"amplitudes.svg": svg.file(*size, parts), "amplitudes.csv": _as_csv(designs, splits)}
    return svg.figure(*size, parts, caption, files)


def main_result(scenario: ck.Scenario, seed: int) -> Explorer:
    """The four schemes' rates."""

    def compute(**settings: object) -> View:
        changed = scenario.replace(**settings)
        channel = ck.draw_channel(changed, seed)
        rates = {scheme.upper(): ck.solve(changed, channel, scheme).rate for scheme in ck.SCHEMES}
        gain = f"JO-BA carries {rates['JO-BA'] / rates['MRT']:.3g} times the rate of MRT." if rates["MRT"] else ""
        promise = f"No warden's advantage over guessing is above {changed.epsilon_warden:g}."
        return View({"rates": rate_layer(rates)}, markup.paragraph(f"{gain} {promise}"))

    return Explorer(
        [rate_bars("Four ways to aim, one covertness requirement", [scheme.upper() for scheme in ck.SCHEMES])],
        compute,
        f"{RATE_LABEL} for one random draw of the scattering on the way to Bob.",
        [key_control(scenario, name) for name in ("epsilon_warden", "alice_array", "noise_uncertainty")],
    )
