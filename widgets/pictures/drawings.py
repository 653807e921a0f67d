"""The book's own sketches, the paper's Figs. 1 and 2 among them, as SVG. None is to scale."""

import cmath
import math

from IPython.display import HTML

from covertkit.plotting.theme import BOB, GREY, INK, SCHEME_COLOURS, WARDEN

from .svg import arrow, dot, figure, line, path, ring, text

_ALICE = 360 + 272j
_BORESIGHT = SCHEME_COLOURS["jo-ba"]


def _satellite(place: complex, colour: str) -> str:
    wings = '<rect x="-25" y="-5" width="14" height="10"/><rect x="11" y="-5" width="14" height="10"/>'
    body = '<rect x="-9" y="-9" width="18" height="18" rx="3"/>'
    shift = f"translate({place.real:.0f} {place.imag:.0f})"
    return f'<g transform="{shift}" fill="{colour}">{body}<g opacity=".6">{wings}</g></g>'


def _scene() -> list[str]:
    parts = [
        '<path d="M150 340Q360 250 570 340z" fill="#e4ebe6"/>',
        path("M31 116A1000 1000 0 0 1 689 116", dash="3 5"),
        text(10 + 142j, "The orbit", GREY, "start"),
        f'<path d="M340 276q20 20 40 0zM360 284l-9 13h18z" fill="{INK}"/>',
        text(360 + 320j, "Alice"),
    ]
    for step, name in zip(range(-2, 3), ("Warden 4", "Warden 3", "Bob", "Warden 2", "Warden 1"), strict=True):
        place = 360 + 1060j - 1000j * cmath.exp(1j * math.radians(7.5 * step))
        colour = WARDEN if step else BOB
        parts += [
            arrow(_ALICE, _ALICE + 0.9 * (place - _ALICE), colour, "5 4" if step else "", 1.5 if step else 3),
            _satellite(place, colour),
            text(place - 19j, name),
        ]
    return parts


def system() -> HTML:
    """Alice, Bob and the wardens."""
    notes = [
        text(20 + 235j, "Bob should decode the message.", anchor="start"),
        text(700 + 235j, "No warden should be able", anchor="end"),
        text(700 + 255j, "to tell that there is one.", anchor="end"),
    ]
    caption = (
        "An Earth station, its satellite, and four neighbours who overhear some of the signal. After the paper's Fig."
        " 1; the angles are exaggerated."
    )
    return figure(720, 340, _scene() + notes, caption)


def geometry() -> HTML:
    """The angles and distances of the link budget."""
    notes = [
        arrow(_ALICE, 316 + 130j, _BORESIGHT, width=2.5),
        text(308 + 120j, "boresight", _BORESIGHT),
        path("M333 186A90 90 0 0 1 408 196", INK),
        text(384 + 174j, "ϑ₂"),
        arrow(616 + 104j, 592 + 192j),
        text(596 + 212j, "a satellite's boresight", GREY),
        path("M603 152A60 60 0 0 1 570 128", INK),
        text(574 + 164j, "Φ₁"),
        text(185 + 205j, "range d₄"),
    ]
    caption = (
        "A boresight is the direction in which an antenna points. Each link has a length d, called its range, and"
        " misses the boresight by an angle at each end: ϑ at Alice and Φ at the satellite. Subscripts number the"
        " wardens. After the paper's Fig. 1."
    )
    return figure(720, 340, _scene() + notes, caption)


def arrays() -> HTML:
    """The two planar arrays, and Alice's axes."""

    def panel(corner: complex, count: int, colour: str) -> list[str]:
        return [
            dot(corner + (13 + 8j) * across - 19j * up, 4, colour) for across in range(count) for up in range(count)
        ]

    origin = 110 + 190j
    parts = [
        *panel(origin, 8, INK),
        *panel(590 + 95j, 4, WARDEN),
        arrow(origin, 235 + 267j),
        arrow(origin, 110 + 25j),
        arrow(origin, 520 + 190j, BOB, width=2.5),
        arrow(origin, 575 + 90j, WARDEN, "5 4", 2),
        text(248 + 276j, "x"),
        text(96 + 30j, "z"),
        text(532 + 195j, "y, towards Bob", anchor="start"),
        text(390 + 108j, "direction u"),
        text(60 + 120j, "Alice"),
        text(610 + 22j, "a satellite"),
    ]
    caption = (
        "Each dot is one antenna element. Alice's grid lies in her x–z plane and faces Bob, with z towards the north."
        " The unit vector u points from her to a satellite. After the paper's Fig. 2."
    )
    return figure(720, 290, parts, caption)


def path_difference() -> HTML:
    """A row of elements, and the head start that each has towards a far receiver."""
    angle, spacing, first = math.radians(25), 105, 90 + 235j
    ray = -1j * cmath.exp(1j * angle)
    parts = [line(first - 30, first + 3 * spacing + 40)]
    for index in range(4):
        element, head_start = first + index * spacing, index * spacing * math.sin(angle)
        parts += [
            arrow(element, element + (215 - head_start) * ray, BOB, width=2),
            dot(element, 6),
            text(element + 24j, f"{index}"),
        ]
    level_with_next = first + spacing * math.sin(angle) * ray
    parts += [
        line(first, level_with_next, _BORESIGHT, width=5),
        line(level_with_next, first + spacing, INK, "4 3"),
        text(first - 2 - 24j, "Δd sin θ", _BORESIGHT, "end", bold=True),
        line(first + spacing, first + spacing - 125j, GREY, "2 4"),
        path("M195 150A85 85 0 0 1 231 158", INK),
        text(216 + 142j, "θ"),
        arrow(first + 2 * spacing + 12 + 19j, first + 3 * spacing - 12 + 19j),
        arrow(first + 3 * spacing - 12 + 19j, first + 2 * spacing + 12 + 19j),
        text(first + 2.5 * spacing + 38j, "Δd"),
        text(340 + 60j, "to a far receiver"),
    ]
    caption = (
        "Four elements, Δd apart, send towards a receiver at the angle θ from straight ahead. From the dashed line on,"
        " the paths of elements 0 and 1 are equally long. Element 0 has the thick stretch to cover first."
    )
    return figure(470, 280, parts, caption)


def step_aside() -> HTML:
    """Theorem 2's idea: a tilt that keeps Bob in the main lobe and moves the wardens down the side lobes."""
    degree = 62

    def sky(bob: complex, aim: complex, title: str, distance: str) -> list[str]:
        wardens = (bob - 1.18 * degree, bob + 1.18 * degree)
        return [
            dot(aim, degree, _BORESIGHT, 0.12),
            ring(aim, degree, _BORESIGHT),
            line(bob - 115, bob + 115, dash="3 5"),
            line(aim, wardens[1], INK),
            *(dot(warden, 6, WARDEN) for warden in wardens),
            *(text(warden + 24j + 0.25 * (warden - bob), "warden") for warden in wardens),
            dot(bob, 8, BOB),
            text(bob + 26j, "Bob"),
            dot(aim, 4, _BORESIGHT),
            text((aim + wardens[1]) / 2 + (-22 - 9j if aim == bob else -16 - 21j), distance, anchor="start"),
            text(bob.real + 20j, title, bold=True),
        ]

    parts = [
        *sky(130 + 165j, 130 + 165j, "Pointing at Bob", "1.18°"),
        *sky(400 + 165j, 400 + 165j - 1j * degree, "Pointing 1° north", "1.54°"),
    ]
    caption = (
        "The sky as Alice sees it, with the orbit dotted. The shaded disc is her main lobe, where the gain is at its"
        " peak. After the tilt Bob is still in it, and both wardens are further from its centre."
    )
    return figure(530, 235, parts, caption)
