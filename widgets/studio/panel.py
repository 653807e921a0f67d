"""The studio: how the reader's controls, drags and uploads change its state."""

import os
import warnings
from collections.abc import Callable, Sequence

import ipywidgets as widgets
from markupsafe import Markup

import covertkit as ck
from covertkit.catalogues.sky import PLACE_KEYS

from .. import markup
from ..environment import mode
from ..explorer import frame
from ..explorer.description import View
from ..explorer.live import Drag, Parts, Screen
from ..explorer.showing import show_panel
from ..pictures.sky_view import with_warden_at
from . import results
from .form import PRESETS, Form, blank_form_html
from .plots import Solved, solve_state, studio_plots
from .settings import from_query, query_of, with_settings
from .state import ChannelFile, State
from .upload import SIZE_LIMIT_HTML, open_upload, upload_button

_FOOTER = frame.footer(
    "On the sky, drag a warden or your boresight by its ring, or select a ring and press the arrow keys. MRT, ZF and"
    " OB point where you put the boresight, and JO-BA chooses its own. A warden's DEP"
    " is its detection error probability, which is 1 for a warden that can only guess."
) + Markup(SIZE_LIMIT_HTML)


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
        parts, self.initial = Parts(), State(scenario, seed=seed)
        self.solved, remark = _open(os.environ.get("QUERY_STRING", "") if query is None else query, self.initial)
        self._channel_file: ChannelFile | None = None  # Kept even if it was refused, to be read another way.
        self.screen = Screen(studio_plots(), self.solved.view, parts, self.drag)
        self.form = form = Form(parts)
        self.fields, self.sliders, self.preset = form.fields, form.sliders, form.preset
        self.method, self.seed = form.fields["method"], form.seed
        self.upload = upload_button(parts, self.load, self._say)
        self.reset = parts.make(widgets.Button, "ck-button", description="Reset")
        self.notes, self.downloads, self.link, self.snippet = (parts.html() for _ in range(4))
        uploads = (self.upload, self.notes, form.channel_box, form.orbits_box)
        side = parts.box(
            "ck-controls ck-studio", form.preset, form.folds, *uploads, self.reset, self.downloads, self.link
        )
        row = parts.box("ck-row", side, self.screen.widget)
        self.widget = parts.box("ck-explorer", row, parts.html(_FOOTER), self.snippet)
        self._connect()
        self._describe()
        self._say(remark)

    @property
    def state(self) -> State:
        """The last state that worked."""
        return self.solved.state

    @property
    def result(self) -> ck.Result:
        """That state's designs."""
        return self.solved.result

    def _connect(self) -> None:
        form = self.form
        for name, field in form.fields.items():
            form.on_change(field, self._place_by_hand if name in PLACE_KEYS else self._use_typed)
        for control in (form.bob, form.time):
            form.on_change(control, self._use_typed)
        for control in (form.variable, form.rows):
            form.on_change(control, self._read_channel_again)
        form.on_change(
            form.preset, lambda name: self._move(lambda: State(ck.Scenario(**PRESETS[name]), self.state.method))
        )
        self.reset.on_click(lambda _: self._move(lambda: self.initial))

    def _describe(self) -> None:
        """Bring the audit, the files, the address and the controls in line with the state."""
        state = self.state
        self.form.fill(state)
        self._channel_file = state.source if isinstance(state.source, ChannelFile) else None
        self.screen.readout.value, self.notes.value = (
            results.audit_table(self.result),
            results.upload_notes(self.solved),
        )
        self.downloads.value, self.snippet.value = results.download_links(self.result), results.snippet(state)
        if mode() in ("app", "record"):  # A notebook's address is not the studio's to change.
            self.link.value = results.link(state, query_of(state, self.initial))

    def _move(self, next_state: Callable[[], State], held: Sequence[int] | None = None) -> None:
        """Go to a new state. If it is impossible, what was typed stays, so that it can be mended."""

        def compute() -> View:
            self.solved = solve_state(next_state(), held)
            return self.solved.view

        self.screen.show(compute, afterwards=self._describe)

    def _say(self, reason: str) -> None:
        self.screen.message.value = markup.message(reason)

    def _use_typed(self, _: object) -> None:
        bob, time, orbits = self.form.bob.value.strip(), self.form.time.value.strip(), self.state.orbits
        state = self.state._replace(orbits=orbits._replace(bob=bob, time=time) if orbits else None)
        self._move(lambda: with_settings(state, self.form.texts()))

    def _place_by_hand(self, value: object) -> None:
        with self.form.filling():
            self.form.bob.value = ""
        self._use_typed(value)

    def _read_channel_again(self, _: object) -> None:
        if self._channel_file:
            file = self._channel_file._replace(variable=self.form.variable.value.strip(), rows=self.form.rows.value)
            self._move(lambda: self.state._replace(seed=0, source=file))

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
                self.form.offer_channel(state.source)
            return state

        self._move(next_state)

    def placeholder_html(self) -> str:
        """Return HTML with no scripts that takes the same room as the widget."""
        button = frame.div("ck-button ck-blank")
        files = frame.div("", results.download_links(), results.LINK_BUTTON if self.link.value else "")
        side = frame.div("ck-controls ck-studio", blank_form_html(), button, button, files)
        row = frame.div("ck-row", side, frame.plots_html(self.screen.plots, self.screen.readout.value))
        return str(frame.div("ck-explorer ck-placeholder", row, _FOOTER, frame.div("", self.snippet.value)))

    def exercise(self) -> None:
        """Try every preset, and raise any failure."""
        for name in PRESETS:
            self.preset.value = name
            if self.screen.failure:
                raise self.screen.failure

    def _ipython_display_(self) -> None:
        show_panel(self)
