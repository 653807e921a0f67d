"""An explorer for a page with no kernel: every state of its controls is computed when the book is built.

States are numbered as `itertools.product` lists them. Each is a list of items: its message, and then, if it has a
view, its readout, the names of its columns, and those columns. Items are numbered in the order of first use and stored
once, and a column that is as in the first view, which the page holds, is null. A piece is a run of states, with the
items that are new in them.
"""

import hashlib
import itertools
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from covertkit import InputError

from .controls import Control
from .description import Description, View, attempt, excuse, is_coarse
from .frame import explorer_html
from .plot import encode_layers

RESULTS_VARIABLE = "COVERTKIT_RESULTS"  # The folder for the pieces. Without it, they go in the page.
PIECE_BYTES = 100_000


def _views(explorer: Description, controls: Sequence[Control], first: View) -> Iterator[tuple[View | None, str]]:
    sampling, defaults = explorer.sampling, {control.name: control.default for control in controls}
    draws = explorer.quick_draws
    if sampling and sampling.other_stops and not is_coarse():
        draws = min(sampling.other_stops, sampling.full)
    for values in itertools.product(*(control.values for control in controls)):
        settings = dict(zip(defaults, values, strict=True))
        try:
            yield (first, "") if settings == defaults else attempt(explorer.view, settings, draws)
        except InputError as error:
            yield None, excuse(error)


def _pieces(explorer: Description, controls: Sequence[Control], first: View) -> Iterator[dict[str, Any]]:
    in_page = encode_layers(explorer.plots, first.layers)
    numbers: dict[str, int] = {}
    states: list[list[int | None]] = []
    items: list[str] = []
    size, done = 0, 0

    def number(item: Any) -> int:
        nonlocal size
        text = json.dumps(item, separators=(",", ":"))
        if text not in numbers:
            numbers[text] = len(numbers)
            items.append(text)
            size += len(text)
        return numbers[text]

    def piece() -> dict[str, Any]:
        text = f'{{"states":{json.dumps(states, separators=(",", ":"))},"items":[{",".join(items)}]}}'
        return {"state": done, "item": len(numbers) - len(items), "text": text}

    for view, message in _views(explorer, controls, first):
        if size > PIECE_BYTES:
            yield piece()
            states, items, size, done = [], [], 0, done + len(states)
        state: list[int | None] = [number(message)]
        if view:
            layers = encode_layers(explorer.plots, view.layers)
            names = [(name, key) for name, columns in layers.items() for key in columns]
            state += [number(view.readout), number(names)]
            state += [None if layers[a][b] == in_page[a].get(b) else number(layers[a][b]) for a, b in names]
        states.append(state)
        size += 5 * len(state)
    yield piece()


def _stored(piece: dict[str, Any]) -> dict[str, Any]:
    """Write a piece as a script, which a page opened from disk may load, and return its entry in the page's index."""
    text = piece.pop("text")
    if not (folder := os.environ.get(RESULTS_VARIABLE)):
        return piece | {"content": json.loads(text)}
    name = hashlib.sha256(text.encode()).hexdigest()[:20]
    Path(folder).mkdir(parents=True, exist_ok=True)
    Path(folder, f"{name}.js").write_text(f"document.currentScript.piece={text}\n", encoding="ascii")
    return piece | {"name": name}


def static_html(explorer: Description) -> str:
    """Return the explorer as HTML, for a page that has BokehJS's core bundle and the explorers' script."""
    first, controls = explorer.first_view() if is_coarse() else explorer.view({}), explorer.stored_controls()
    pieces = [_stored(piece) for piece in _pieces(explorer, controls, first)] if controls else []
    return explorer_html(explorer, controls, first, pieces)
