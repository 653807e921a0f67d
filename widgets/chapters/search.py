"""Chapter 10: how the search for the best boresight covers the sky."""

import numpy as np

import covertkit as ck
from covertkit.designs.orientation import SearchMap, map_search
from covertkit.model import link_budget
from covertkit.plotting.theme import BOB, INK, SCHEME_COLOURS, WARDEN

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import menu
from ..explorer.plot import Columns, Plot, xy
from ..pictures.sky_view import polar_offsets, sky_offsets
from .orientation import RING

_SHOWN_TILT_DEG = 3.0


def _outlines(search: SearchMap) -> Columns:
    """Trace the inner arc and one side of each cell near Bob. Its neighbours supply the other two edges."""
    near = search.tilts_deg[:, 0] < _SHOWN_TILT_DEG
    tilts, turns = np.minimum(search.tilts_deg[near], _SHOWN_TILT_DEG), search.turns_deg[near]
    arc = np.linspace(turns[:, 0], turns[:, 1], 6, axis=1)
    gap = np.full(len(tilts), np.nan)
    along_tilts = np.column_stack([np.tile(tilts[:, :1], 6), tilts[:, 1], gap])
    return polar_offsets(along_tilts.ravel(), np.column_stack([arc, turns[:, 1], gap]).ravel())


def cells(scenario: ck.Scenario, seed: int) -> Explorer:
    """The search's final cells, and the few boresights at which it solved for a beam."""
    skies = {"orbit": scenario, "ring": RING}

    def compute(wardens: str) -> View:
        chosen = skies[wardens]
        channel = ck.draw_channel(chosen, seed)
        search, design = map_search(chosen, channel), ck.solve(chosen, channel, "jo-ba")
        visits = search.visits_deg[search.visits_deg[:, 0] <= _SHOWN_TILT_DEG]
        directions = link_budget(chosen).directions[1:]
        layers = {
            "cells": _outlines(search),
            "solves": polar_offsets(*visits.T),
            "wardens": sky_offsets(chosen, directions[link_budget(chosen).off_axis_deg()[1:] <= _SHOWN_TILT_DEG]),
            "bob": xy(0, 0),
            "best": sky_offsets(chosen, design.boresight),
        }
        text = (
            f"{len(search.visits_deg)} solves and {len(search.rate_bounds):,} cells cover the whole sky. The design"
            f" carries {design.rate:.5f} bit/s/Hz, and no cell's ceiling is above {search.rate_bounds.max():.5f}."
        )
        return View(layers, markup.paragraph(text))

    reach = (-1.02 * _SHOWN_TILT_DEG, 1.02 * _SHOWN_TILT_DEG)
    plot = Plot("The cells near Bob", "", "", bare=True, x_range=reach, y_range=reach, height=360)
    plot.line("cells", "", "#aab4be").figure.renderers[-1].glyph.line_width = 0.8
    plot.points("wardens", "Wardens", WARDEN, "triangle", 14).points("bob", "Bob", BOB, size=14)
    plot.points("solves", "Solves", INK, size=7)
    plot.points("best", "Best boresight", SCHEME_COLOURS["jo-ba"], "diamond", 16)
    return Explorer(
        [plot],
        compute,
        f"The sky within {_SHOWN_TILT_DEG:g}° of Bob, with north up. Large cells were ruled out at once. The finest lie"
        " where the rate comes close to the best.",
        [menu("wardens", "Wardens", {"On the orbit": "orbit", "On a ring": "ring"})],
    )
