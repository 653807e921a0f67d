"""The studio's controls, and how they change its state."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display

import covertkit as ck
from covertkit.files.channels import parse_channel
from covertkit.files.results import is_result, parse_result
from covertkit.files.scenarios import parse_scenario
from covertkit.keys import format_value
from covertkit.publish.environment import mode
from covertkit.scenario import KEYS

from .. import markup
from ..controls import SLIDER_KEYS, key_control
from ..explorer import View
from ..live import Screen, box
from .results import Source, State, audit_table, downloads, snippet, solve_state, studio_plots
from .upload import GUARD, upload_button

PRESETS: dict[str, dict[str, Any]] = {
    "Table I": {},
    "Estimation errors": {"error_radius_bob": 0.05, "error_radius_warden": 0.05},
    "Short of power": {"max_power_dbm": 30},
    "Wardens on one side": {"warden_longitudes_deg": [90.5, 91, 92]},
    "Mid-latitude station": {
        "alice_latitude_deg": 41,
        "alice_longitude_deg": 2,
        "bob_longitude_deg": 13,
        "warden_longitudes_deg": [10, 14.5, 16],
    },
    "Wide spacing, ITU patterns": {"element_spacing_wavelengths": 11, "antenna_patterns": "itu"},
}
_FIRST_GROUP = KEYS["max_power_dbm"].group


class Studio:
    """Each key has a text box that takes what a scenario file would, and the most used have a slider too."""

    def __init__(self, scenario: ck.Scenario, seed: int = 0) -> None:
        self.initial = self.state = State(scenario, seed=seed)
        self._is_filling = False
        first, self.result = solve_state(self.state)
        self.screen = Screen(studio_plots(), first)
        self.downloads, self.snippet, self.channel_note = widgets.HTML(), widgets.HTML(), widgets.HTML()

        self.fields = {name: self._field(name) for name in KEYS}
        self.sliders = {name: self._slider(name) for name in SLIDER_KEYS}
        self.method = widgets.Dropdown(options=ck.METHODS, description="Method")
        self.seed = widgets.BoundedIntText(max=2**31, description="Channel seed")
        self.preset = widgets.Dropdown(options=list(PRESETS), value=None, description="Preset")
        self.upload = upload_button(self.load, self._refuse)
        self.reset = widgets.Button(description="Reset")
        self._describe()

        for control in (*self.fields.values(), self.method, self.seed):
            self._on_change(control, lambda _: self._move(self._typed_state))
        self._on_change(
            self.preset, lambda name: self._move(lambda: State(ck.Scenario(**PRESETS[name]), self.state.method))
        )
        self.reset.on_click(lambda _: self._move(lambda: self.initial))
        self.widget = self._layout()

    def _on_change(self, control: Any, handle: Callable[[Any], object]) -> None:
        control.observe(lambda change: None if self._is_filling or change.new is None else handle(change.new), "value")

    @staticmethod
    def _field(name: str) -> Any:
        key = KEYS[name]
        shared = {"description": key.label, "tooltip": f"{name}: {key.allowed}"}
        if key.kind == "choice":
            return widgets.Dropdown(options=key.choices, **shared)
        field = widgets.Text(continuous_update=False, **shared)
        return field if key.kind == "longitudes" else field.add_class("ck-short")

    def _slider(self, name: str) -> Any:
        slider = widgets.SelectionSlider(options=list(key_control(ck.Scenario(), name).options.items()), readout=False)
        self._on_change(slider, lambda value: setattr(self.fields[name], "value", format_value(value)))
        return slider

    def _layout(self) -> Any:
        groups: dict[str, list[Any]] = {_FIRST_GROUP: []}
        for name, key in KEYS.items():
            groups.setdefault(key.group, []).extend(
                [self.fields[name], *([self.sliders[name]] if name in self.sliders else [])]
            )
        groups["Solver and channel"] = [self.method, self.seed]
        folds = widgets.Accordion(
            [widgets.VBox(group) for group in groups.values()], titles=list(groups), selected_index=0
        )
        side = box(
            "ck-controls ck-studio", self.preset, folds, self.upload, self.channel_note, self.reset, self.downloads
        )
        return box("ck-explorer", box("ck-row", side, self.screen.widget), self.snippet)

    @contextmanager
    def _filling(self) -> Iterator[None]:
        self._is_filling = True
        try:
            yield
        finally:
            self._is_filling = False

    def _describe(self) -> None:
        """Bring the audit, the files and the controls in line with the state, without setting off handlers."""
        state = self.state
        self.screen.readout.value = audit_table(self.result)
        self.downloads.value, self.snippet.value = downloads(self.result), snippet(state)
        with self._filling():
            for name, value in state.scenario:
                self.fields[name].value = format_value(value)
                if name in self.sliders:
                    steps = [step for _, step in self.sliders[name].options]
                    self.sliders[name].value = next((step for step in steps if step >= value), steps[-1])
            self.method.value, self.seed.value = state.method, state.seed
            self.preset.value = next(
                (name for name, keys in PRESETS.items() if ck.Scenario(**keys) == state.scenario), None
            )
        self.channel_note.value = markup.paragraph(f"Channel: {state.source.name}") if state.source else ""

    def _typed_state(self) -> State:
        scenario = ck.Scenario(**{name: field.value for name, field in self.fields.items()})
        return State(scenario, self.method.value, self.seed.value, self.state.source)

    def _move(self, next_state: Callable[[], State]) -> None:
        """Go to a new state. If it is impossible, what was typed stays, so that it can be mended."""

        def compute() -> View:
            state = next_state()
            view, self.result = solve_state(state)
            self.state = state
            return view

        self.screen.show(compute, afterwards=self._describe)

    def _refuse(self, reason: str) -> None:
        self.screen.message.value = markup.message(reason)

    def load(self, name: str, data: bytes) -> None:
        """Open a scenario, a channel or a saved result from a file's name and contents."""

        def next_state() -> State:
            if is_result(data, name):
                saved = parse_result(data, name)
                source = Source(name, f"ck.load_result({name!r}).channel", saved.channel)
                return State(saved.scenario, saved.designs[0].method, 0, source)
            if Path(name).suffix.lower() in (".npy", ".npz", ".mat"):
                rows = parse_channel(data, name, self.state.scenario)
                return self.state._replace(seed=0, source=Source(name, f"ck.load_channel({name!r}, scenario)", rows))
            return State(parse_scenario(data, name), self.state.method)

        self._move(next_state)

    def _ipython_display_(self) -> None:
        for name in PRESETS if mode() == "check" else ():
            self.preset.value = name
            if self.screen.failure:
                raise self.screen.failure
        display(self.widget, GUARD)
