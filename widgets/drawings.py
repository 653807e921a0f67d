"""The book's own drawings of the paper's Figs. 1 and 2, as SVG. Neither is to scale."""

import math

from IPython.display import HTML

from covertkit.publish.theme import BOB, GREY, INK, SCHEME_COLOURS, WARDEN

from . import markup


def _text(x: float, y: float, words: str, colour: str = INK, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" fill="{colour}" text-anchor="{anchor}">{words}</text>'


def _path(steps: str, colour: str = GREY, dash: str = "", width: float = 1.5, arrow: bool = False) -> str:
    head = ' marker-end="url(#ck-arrow)"' if arrow else ""
    return f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"{head}/>'


def _satellite(x: float, y: float, colour: str) -> str:
    wings = '<rect x="-25" y="-5" width="14" height="10"/><rect x="11" y="-5" width="14" height="10"/>'
    body = '<rect x="-9" y="-9" width="18" height="18" rx="3"/>'
    return f'<g transform="translate({x:.0f} {y:.0f})" fill="{colour}">{body}<g opacity=".6">{wings}</g></g>'


def _figure(height: int, parts: list[str], caption: str) -> HTML:
    arrow = (
        '<marker id="ck-arrow" viewBox="0 0 10 10" refX="8" refY="5" markerWidth="6" markerHeight="6" orient="auto">'
        '<path d="M0 0L10 5L0 10z" fill="context-stroke"/></marker>'
    )
    label = markup.Markup.escape(caption)
    svg = (
        f'<svg viewBox="0 0 720 {height}" font-size="15" role="img" aria-label="{label}">{arrow}{"".join(parts)}</svg>'
    )
    return HTML(f'<div class="ck-explorer ck-drawing ck-page-output">{svg}{markup.caption(caption)}</div>')


def _scene() -> list[str]:
    parts = [
        '<path d="M150 340Q360 250 570 340z" fill="#e4ebe6"/>',
        _path("M31 116A1000 1000 0 0 1 689 116", dash="3 5"),
        _text(10, 142, "GEO orbit", GREY, "start"),
        f'<path d="M340 276q20 20 40 0zM360 284l-9 13h18z" fill="{INK}"/>',
        _text(360, 320, "Alice"),
    ]
    for step, name in zip(range(-2, 3), ("Warden 4", "Warden 3", "Bob", "Warden 2", "Warden 1"), strict=True):
        angle = math.radians(7.5 * step)
        x, y = 360 + 1000 * math.sin(angle), 1060 - 1000 * math.cos(angle)
        colour = WARDEN if step else BOB
        reach = f"M360 272L{360 + 0.9 * (x - 360):.0f} {272 + 0.9 * (y - 272):.0f}"
        parts += [
            _path(reach, colour, "5 4" if step else "", 1.5 if step else 3, True),
            _satellite(x, y, colour),
            _text(x, y - 19, name),
        ]
    return parts


def system() -> HTML:
    """Alice, Bob and the wardens."""
    notes = [
        _text(20, 235, "Bob should decode the message.", anchor="start"),
        _text(700, 235, "No warden should be able", anchor="end"),
        _text(700, 255, "to tell that there is one.", anchor="end"),
    ]
    caption = (
        "An Earth station, its satellite, and four neighbours who overhear some of the signal. After the paper's Fig."
        " 1; the angles are exaggerated."
    )
    return _figure(340, _scene() + notes, caption)


def geometry() -> HTML:
    """The angles and distances of the link budget."""
    colour = SCHEME_COLOURS["jo-ba"]
    notes = [
        _path("M360 272L316 130", colour, width=2.5, arrow=True),
        _text(308, 120, "boresight", colour),
        _path("M333 186A90 90 0 0 1 408 196", INK),
        _text(384, 174, "ϑ₂"),
        _path("M616 104L592 192", GREY, arrow=True),
        _text(596, 212, "a satellite's boresight", GREY),
        _path("M603 152A60 60 0 0 1 570 128", INK),
        _text(574, 164, "Φ₁"),
        _text(185, 205, "range d₄"),
    ]
    caption = (
        "Each link has a range d and two off-axis angles: ϑ at Alice and Φ at the satellite. Φ is zero for a satellite"
        " that points at Alice. After the paper's Fig. 1."
    )
    return _figure(340, _scene() + notes, caption)


def arrays() -> HTML:
    """The two planar arrays, and Alice's axes."""

    def panel(x: int, y: int, count: int, colour: str) -> list[str]:
        return [
            f'<circle cx="{x + 13 * across}" cy="{y + 8 * across - 19 * up}" r="4" fill="{colour}"/>'
            for across in range(count)
            for up in range(count)
        ]

    parts = [
        *panel(110, 190, 8, INK),
        *panel(590, 95, 4, WARDEN),
        _path("M110 190L235 267", arrow=True),
        _path("M110 190V25", arrow=True),
        _path("M110 190H520", BOB, width=2.5, arrow=True),
        _path("M110 190L575 90", WARDEN, "5 4", 2, True),
        _text(248, 276, "x"),
        _text(96, 30, "z"),
        _text(532, 195, "y, towards Bob", anchor="start"),
        _text(390, 108, "look vector u"),
        _text(60, 120, "Alice"),
        _text(610, 22, "a satellite"),
        _text(290, 245, "One element along x or z turns the phase by", GREY, "start"),
        _text(290, 265, "2π × spacing × the component of u on that axis.", GREY, "start"),
    ]
    return _figure(
        290,
        parts,
        "Alice's array lies in her x–z plane and faces Bob, with z towards the north. After the paper's Fig. 2.",
    )
