"""The upload button, and what each kind of file does to the studio's state."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from covertkit import limits
from covertkit.catalogues import is_catalogue, parse_catalogue
from covertkit.files.results.formats import parse_result
from covertkit.files.scenarios import parse_scenario
from covertkit.files.uploads import kind_of

from ..explorer.live import Parts
from ..pictures.sky_view import sky_offsets
from .state import ON_BOB, ChannelFile, Orbits, SavedChannel, State

# The page's script finds this, and refuses a file that is too large for the connection to the kernel.
SIZE_LIMIT_HTML = f'<span hidden data-ck-upload-bytes="{limits.UPLOAD_BYTES}"></span>'


def upload_button(parts: Parts, load: Callable[[str, bytes], None], refuse: Callable[[str], None]) -> Any:
    """Return a button that calls `load` with a file's name and contents, or `refuse` with a reason.

    The page must also hold `SIZE_LIMIT_HTML`.
    """
    kinds = "A scenario, a channel, an orbit catalogue or a saved result"
    button = parts.make(widgets.FileUpload, "ck-button", description="Upload a file", icon="", tooltip=kinds)

    def receive(change: Any) -> None:
        if not change.new:
            return
        if change.name == "error":
            refuse(change.new)
        else:
            load(change.new[0]["name"], bytes(change.new[0]["content"]))
        button.value, button.error = (), ""  # So that the same file can be sent again.

    button.observe(receive, ["value", "error"])
    return button


def open_upload(state: State, name: str, data: bytes) -> State:
    """Return the state after an upload. A channel is not read until it is needed."""
    if is_catalogue(data):
        return state._replace(orbits=Orbits(name, parse_catalogue(data, name)))
    kind = kind_of(data, name)
    if kind == "channel":
        return state._replace(seed=0, source=ChannelFile(name, data))
    if kind == "scenario":
        return State(parse_scenario(data, name), state.method)
    saved = parse_result(data, name)
    aim_deg = ON_BOB
    if fixed := [design for design in saved.designs if design.scheme != "jo-ba"]:
        offsets = sky_offsets(saved.scenario, fixed[0].boresight.reshape(-1, 3)[0])
        aim_deg = (round(float(offsets["x"][0]), 6) + 0.0, round(float(offsets["y"][0]), 6) + 0.0)
    method = "paper" if any(design.method == "paper" for design in saved.designs) else "exact"
    return State(saved.scenario, method, 0, SavedChannel(name, saved), aim_deg)
