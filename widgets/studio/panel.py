"""The studio: how the reader's controls, drags and uploads change its state."""

import os
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from IPython.display import display

import covertkit as ck
from covertkit import limits
from covertkit.catalogues.sky import PLACE_KEYS

from .. import markup
from ..environment import mode
from ..explorer import frame, picture
from ..explorer.description import View
from ..explorer.live import Drag, Region, Screen
from ..explorer.plot import encode_layers
from ..explorer.showing import show_panel
from ..pictures.sky_view import with_warden_at
from . import results
from .form import PRESETS, form_values, settings_html, upload_options_html
from .plots import Solved, solve_state, studio_plots
from .settings import from_query, query_of, with_settings
from .state import ChannelFile, State
from .upload import open_upload

_DEP = " A warden's DEP is its detection error probability, which is 1 for a warden that can only guess."
_CAPTION = (
    "On the sky, drag a warden or your boresight by its ring, or select a ring and press the arrow keys. MRT, ZF and"
    " OB point where you put the boresight, and JO-BA chooses its own."
)
_STILL_CAPTION = "The studio as it opens. Its controls and uploads need a running Python: start “covertkit serve”."
_TWIN = frame.element("a", "ck-live-twin", "Open the live studio on Binder")  # The book's build gives it an address.
_UPLOADS = "A scenario, a channel, an orbit catalogue or a saved result"
_SIDE_REGIONS = ("notes", "upload-options", "files", "share")


def _open(query: str, initial: State) -> tuple[Solved, str]:
    """Solve the state that an address names, or else the initial one. Also return what the reader should be told."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            return solve_state(from_query(query, initial)), " ".join(str(warning.message) for warning in caught)
    except (ck.InputError, ck.SolverError) as error:
        return solve_state(initial), f"This address cannot be used, so the studio shows its usual settings. {error}"


class Studio:
    """Every setting beside the four schemes. `query` holds settings as an address does, and by default is the page's.

    Uploads stay in this object's memory, and are never written to disk.
    """

    def __init__(self, scenario: ck.Scenario, seed: int = 0, query: str | None = None) -> None:
        self.initial = State(scenario, seed=seed)
        self.solved, remark = _open(os.environ.get("QUERY_STRING", "") if query is None else query, self.initial)
        self._channel_file: ChannelFile | None = None  # Kept even if it was refused, to be read another way.
        self.values: dict[str, Any] = {}  # What the controls show, which after a mistake is not the state.
        self.screen = Screen(studio_plots(), self.solved.view, on_drag=self.drag, own_html=True)
        self.screen.handlers |= {"edit": self.edit, "reset": self.reset, "load": self.load, "say": self._say}
        self.widget = self.screen.widget
        self.regions = {name: Region(self.widget, f"ck-{name}") for name in (*_SIDE_REGIONS, "python")}
        self._describe()
        self._say(remark)
        self.screen.set_html(self.placeholder_html)
        if self.state != self.initial:  # An app's page shows the usual settings until it hears of these.
            self.widget.layers = encode_layers(self.screen.plots, self.solved.view.layers)

    @property
    def state(self) -> State:
        """The last state that worked."""
        return self.solved.state

    @property
    def result(self) -> ck.Result:
        """That state's designs."""
        return self.solved.result

    def _describe(self) -> None:
        """Bring the audit, the files, the address and the controls in line with the state."""
        state, regions = self.state, self.regions
        self._channel_file = state.source if isinstance(state.source, ChannelFile) else None
        self._show_values(form_values(state))
        self.screen.readout.value = results.audit_table(self.result)
        regions["notes"].value = results.upload_notes(self.solved)
        regions["files"].value, regions["python"].value = results.download_links(self.result), results.snippet(state)
        if mode() in ("app", "record"):  # A notebook's address is not the studio's to change.
            regions["share"].value = results.link(state, query_of(state, self.initial))

    def _show_values(self, changed: dict[str, Any]) -> None:
        self.widget.settings = self.values = self.values | changed
        self.regions["upload-options"].value = upload_options_html(bool(self._channel_file), self.state.orbits)

    def _move(self, next_state: Callable[[], State], held: Sequence[int] | None = None) -> None:
        """Go to a new state. If it is impossible, what was typed stays, so that it can be mended."""

        def compute() -> View:
            self.solved = solve_state(next_state(), held)
            return self.solved.view

        self.screen.show(compute, afterwards=self._describe)

    def _say(self, reason: str) -> None:
        self.screen.message.value = markup.message(reason)

    def reset(self) -> None:
        """Go back to the first settings, and forget the uploads."""
        self._move(lambda: self.initial)

    def edit(self, name: str, value: Any) -> None:
        """Take what the reader has put in one control. A place that is typed ends a catalogue's say over them all."""
        self._show_values({name: value} | ({"bob": ""} if name in PLACE_KEYS else {}))
        values, state, file = self.values, self.state, self._channel_file
        if name == "preset" and value:
            self._move(lambda: State(ck.Scenario(**PRESETS[value]), state.method))
        elif name in ("variable", "rows") and file:
            source = file._replace(variable=values["variable"].strip(), rows=values["rows"])
            self._move(lambda: state._replace(seed=0, source=source))
        else:
            orbits = state.orbits and state.orbits._replace(bob=values["bob"].strip(), time=values["time"].strip())
            self._move(lambda: with_settings(state._replace(orbits=orbits), values))

    def drag(self, drag: Drag) -> None:
        """Move the boresight or a warden. A catalogue whose warden is moved places the satellites no further."""
        state, held, place = self.state, self.solved.held, (float(drag.values["east"]), float(drag.values["north"]))

        def next_state() -> State:
            if drag.layer == "yours":
                return state._replace(aim_deg=place)
            orbits = state.orbits._replace(bob="", sky=None) if state.orbits else None
            return state._replace(scenario=with_warden_at(state.scenario, held[drag.row], *place), orbits=orbits)

        self._move(next_state, held)

    def load(self, name: str, data: bytes) -> None:
        """Open a scenario, a channel, an orbit catalogue or a saved result from a file's name and contents."""

        def next_state() -> State:
            state = open_upload(self.state, name, data)
            if isinstance(state.source, ChannelFile) and state.source is not self.state.source:
                self._channel_file = state.source
                self._show_values({"variable": "", "rows": False})
            return state

        self._move(next_state)

    def placeholder_html(self) -> str:
        """Return the studio's HTML, which shows the present state until a kernel answers."""
        boxes = {name: frame.div(f"ck-{name}", region.value) for name, region in self.regions.items()}
        upload = frame.action("upload", "Upload a file", "ck-button", title=_UPLOADS)
        upload += frame.element("input", type="file", hidden=True)
        side = frame.controls_html(settings_html(self.values), upload, *(boxes[name] for name in _SIDE_REGIONS))
        row = frame.div("ck-row", side, frame.plots_html(self.screen.plots, self.screen.readout.value))
        footer = frame.footer(_CAPTION + _DEP, frame.action("reset", "Reset"))
        data = frame.data_html(self.screen.plots, self.solved.view, uploadBytes=limits.UPLOAD_BYTES)
        return str(frame.element("ck-studio", "ck-explorer ck-studio", row, footer, boxes["python"], data))

    def exercise(self) -> None:
        """Try every preset, and raise any failure."""
        for name in PRESETS:
            self.edit("preset", name)
            if self.screen.failure:
                raise self.screen.failure

    def _ipython_display_(self) -> None:
        if mode() == "static":
            plots = studio_plots(has_handles=False)
            display(picture(plots, self.solved.view.layers, _STILL_CAPTION + _DEP, _TWIN + self.screen.readout.value))
        else:
            show_panel(self)
