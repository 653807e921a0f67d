"""The arrows as an SVG file that plays by itself: `python -m covertkit_widgets.pictures.film book/arrows.svg`.

Its key frames are real designs for Table I, and the browser glides between them. A reader who asks for reduced
motion gets the last one, still.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from bokeh.palettes import interp_palette

import covertkit as ck
from covertkit.units import Array

from . import svg
from .arrows import COLOURS, CORNER, DIVIDERS, RESULT_PLACE, chains, headings, nulling_beam, placed, result
from .sketch import DUSK, GOLD, NIGHT

DESCRIPTION = (
    "Sixty-four arrows, head to tail. As Alice goes from aiming to nulling, the direct paths to Bob and to a warden"
    " curl shut. Bob's scattering straightens, and the warden's stays a tangle."
)
_SHARES = (0, 0.14, 0.22, 0.28, 0.35, 0.43, 0.53, 0.65, 0.8, 1)
_PLAYED = (0, *range(len(_SHARES)), -1, 5, 3, 0)  # The frames in turn: a rest, forwards, a rest, and quickly back.
_TIMES = (0, *np.linspace(0.12, 0.62, len(_SHARES)), 0.88, 0.92, 0.96, 1)
_PIXELS, _PIECE = 1000, 8  # Pixels to a straight chain, and arrows to a colour.
_CLOCK = 'dur="10s" repeatCount="indefinite" keyTimes="{}"'.format(";".join(f"{time:.3g}" for time in _TIMES))
_STYLE = (
    "<style>path{stroke-linejoin:round;stroke-linecap:round}.still{display:none}"
    "@media(prefers-reduced-motion:reduce){.still{display:inline}.moving{display:none}}</style>"
)


def _pixel(point: Array | complex) -> Array:
    return np.round(_PIXELS * (np.conj(point) + CORNER))


def _steps(joints: Array) -> str:
    """Return a path through the joints, in relative moves to keep it short."""
    first, *rest = (f"{step.real:.0f} {step.imag:.0f}" for step in np.diff(_pixel(joints), prepend=0) + 0j)
    return f"m{first} {' '.join(rest)}".replace(" -", "-")


def _path(frames: Array, attributes: str) -> str:
    steps = [_steps(joints) for joints in frames]
    if len(steps) == 1:
        return f'<path d="{steps[0]}" {attributes}/>'
    values = ";".join(steps[frame] for frame in _PLAYED)
    return f'<path d="{steps[-1]}" {attributes}><animate attributeName="d" {_CLOCK} values="{values}"/></path>'


def _head(name: str, colour: str) -> str:
    box = 'viewBox="-9 -4 10 8" markerUnits="userSpaceOnUse" markerWidth="15" markerHeight="15"'
    return f'<marker id="{name}" {box} orient="auto"><path d="M1 0l-10 4v-8z" fill="{colour}"/></marker>'


def _shades(who: str) -> Sequence[str]:
    return interp_palette(COLOURS[who], 64 // _PIECE)


def _chains(frames: Sequence[dict[str, Array]]) -> str:
    parts = []
    for name in frames[0]:
        who, joints = name.split()[0], np.array([frame[name] for frame in frames])
        if name.endswith("direct"):
            parts.append(_path(joints[:, ::2], f'fill="{COLOURS[who][1]}" opacity=".13"'))
        for index, colour in enumerate(_shades(who)):
            piece, marker = joints[:, index * _PIECE : (index + 1) * _PIECE + 1], f"url(#{who}{index})"
            parts.append(_path(piece, f'stroke="{colour}" marker-mid="{marker}" marker-end="{marker}"'))
        start, tip = joints[:, :1], joints[:, -1:]
        head = (tip - start) * np.minimum(0.028 / np.abs(tip - start), 0.8)  # It shrinks away at a null.
        arrow = np.hstack([start, tip - head * [0, 1 + 0.4j, 1 - 0.4j, 0]])
        parts.append(_path(arrow, f'stroke="{GOLD}" fill="{GOLD}"'))
    return "".join(parts)


def _words(place: complex, words: str, colour: str, align: str, size: int, inside: str = "") -> str:
    anchor = {"left": "start", "center": "middle", "right": "end"}[align]
    text = svg.text(complex(_pixel(place)) + 10j, words, colour, anchor, bold=size > 13)
    return f'<g font-size="{2.2 * size:.0f}">{inside}{text}</g>'


def film() -> bytes:
    """Return the file."""
    scenario = ck.Scenario()
    channel = ck.draw_channel(scenario, 0)
    designs = [ck.design_from_beam(scenario, channel, nulling_beam(scenario, channel, share)) for share in _SHARES]
    frames = [placed(chains(scenario, channel, design.beam, 0)) for design in designs]

    def score(frame: int, inside: str = "") -> str:
        return _words(RESULT_PLACE, result(designs[frame]), GOLD, "center", 15, inside)

    def shown_at(frame: int) -> str:
        values = ";".join(str(int(played % len(_SHARES) == frame)) for played in _PLAYED)
        return f'<animate attributeName="opacity" calcMode="discrete" {_CLOCK} values="{values}"/>'

    # Without animation, only the last score shows.
    scores = [score(frame, shown_at(frame)).replace("<g ", '<g opacity="0" ') for frame in range(len(_SHARES) - 1)]
    scores.append(score(-1, shown_at(len(_SHARES) - 1)))
    width, height = round(2 * _PIXELS * CORNER.real), round(2 * _PIXELS * CORNER.imag)
    return svg.file(
        width,
        height,
        [
            f"<title>{DESCRIPTION}</title>{_STYLE}",
            *(_head(f"{who}{index}", colour) for who in COLOURS for index, colour in enumerate(_shades(who))),
            f'<rect width="{width}" height="{height}" rx="18" fill="{NIGHT}"/>',
            *(f'<path d="M0 {_pixel(level).imag:.0f}h{width}" stroke="{DUSK}" opacity=".25"/>' for level in DIVIDERS),
            *(_words(*heading) for heading in headings(scenario)),
            f'<g class="moving" fill="none" stroke-width="3">{_chains(frames)}{"".join(scores)}</g>',
            f'<g class="still" fill="none" stroke-width="3">{_chains(frames[-1:])}{score(-1)}</g>',
        ],
        scale=0.43,  # The words beneath it then fit on a laptop's first screen.
    )


if __name__ == "__main__":
    Path(sys.argv[1] if len(sys.argv) > 1 else "arrows.svg").write_bytes(film())
