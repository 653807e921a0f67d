"""The studio's controls. Each setting has a box that takes what a scenario file would, and some a slider too."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

import covertkit as ck
from covertkit.catalogues.times import time_text
from covertkit.scenario.keys import Key, format_value

from ..explorer import frame
from ..explorer.controls import SLIDER_KEYS, key_control
from ..explorer.live import Parts
from .settings import SETTINGS, settings_of
from .state import ChannelFile, Orbits, State

PRESETS: dict[str, dict[str, Any]] = {
    "Table I": {},
    "Estimation errors": {"error_radius_bob": 0.05, "error_radius_warden": 0.05},
    "Short of power": {"max_power_dbm": 30},
    "Wardens on one side": {"warden_longitudes_deg": [90.5, 91, 92]},
    "Inclined wardens": {"warden_longitudes_deg": [92, 90.6, 89, 88], "warden_latitudes_deg": [0, 1.1, -0.3, 4]},
    "Covert against any test": {"warden_test": "any"},
    "Mid-latitude station": {
        "alice_latitude_deg": 41,
        "alice_longitude_deg": 2,
        "bob_longitude_deg": 13,
        "warden_longitudes_deg": [10, 14.5, 16],
    },
    "Wide spacing, ITU patterns": {"element_spacing_wavelengths": 11, "antenna_patterns": "itu"},
}
_TITLES = dict.fromkeys([SETTINGS["max_power_dbm"].group, *(key.group for key in SETTINGS.values())])
_GROUPS = {title: [name for name, key in SETTINGS.items() if key.group == title] for title in _TITLES}


def _field_class(key: Key) -> str:
    return "" if key.kind in ("choice", "longitudes", "latitudes") else "ck-short"


def _set_visible(widget: Any, is_visible: bool) -> None:
    (widget.remove_class if is_visible else widget.add_class)("ck-hidden")


class Form:
    """The widgets, and how a state is written into them. What they do is the panel's business."""

    def __init__(self, parts: Parts) -> None:
        self._parts, self._is_filling = parts, False
        self.preset = self._control(widgets.Dropdown, "Preset", options=list(PRESETS), value=None)
        self.fields = {name: self._field(name, key) for name, key in SETTINGS.items()}
        self.seed = self.fields["seed"]
        self.sliders = {name: self._slider(name) for name in SLIDER_KEYS}
        groups = [
            parts.box("", *(kind[name] for name in names for kind in (self.fields, self.sliders) if name in kind))
            for names in _GROUPS.values()
        ]
        self.folds = parts.make(widgets.Accordion, "ck-folds", children=groups, titles=list(_GROUPS), selected_index=0)

        typed: dict[str, Any] = {"continuous_update": False}
        self.variable = self._control(
            widgets.Text, "Variable (--channel-variable)", placeholder="Found by its shape", **typed
        )
        self.rows = parts.make(widgets.Checkbox, "ck-tick", description="Rows are draws (--channel-rows)", indent=False)
        self.bob = self._control(widgets.Combobox, "Bob in the catalogue", placeholder="A name or a number", **typed)
        self.time = self._control(widgets.Text, "Time (UTC)", **typed)
        self.channel_box = parts.box("ck-hidden", self.variable, self.rows)
        self.orbits_box = parts.box("ck-hidden", self.bob, self.time)

    def _control(self, kind: Any, label: str, css_class: str = "", **options: Any) -> Any:
        return self._parts.make(kind, f"ck-control {css_class}", description=label, **options)

    def _field(self, name: str, key: Key) -> Any:
        tooltip = f"{name}: {key.allowed}"
        if key.kind == "choice":
            return self._control(widgets.Dropdown, key.label, options=key.choices, tooltip=tooltip)
        if name == "seed":
            return self._control(widgets.BoundedIntText, key.label, _field_class(key), max=key.high, tooltip=tooltip)
        return self._control(widgets.Text, key.label, _field_class(key), continuous_update=False, tooltip=tooltip)

    def _slider(self, name: str) -> Any:
        options = list(key_control(ck.Scenario(), name).options.items())
        slider = self._control(widgets.SelectionSlider, "", "ck-bare", options=options, readout=False)
        self.on_change(slider, lambda value: setattr(self.fields[name], "value", format_value(value)))
        return slider

    def on_change(self, control: Any, handle: Callable[[Any], object]) -> None:
        """Pass on each value that the reader gives a control."""
        control.observe(lambda change: None if self._is_filling or change.new is None else handle(change.new), "value")

    @contextmanager
    def filling(self) -> Iterator[None]:
        """Let values be written without setting off the handlers."""
        self._is_filling = True
        try:
            yield
        finally:
            self._is_filling = False

    def texts(self) -> dict[str, str]:
        """Return the settings as they are typed."""
        return {name: str(field.value) for name, field in self.fields.items()}

    def fill(self, state: State) -> None:
        """Show a state."""
        with self.filling():
            for name, text in settings_of(state).items():
                self.fields[name].value = state.seed if name == "seed" else text
            for name, slider in self.sliders.items():
                steps = [step for _, step in slider.options]
                slider.value = next((step for step in steps if step >= getattr(state.scenario, name)), steps[-1])
            self.preset.value = next(
                (name for name, keys in PRESETS.items() if ck.Scenario(**keys) == state.scenario), None
            )
            self._fill_orbits(state.orbits)
        self.offer_channel(state.source if isinstance(state.source, ChannelFile) else None)

    def offer_channel(self, file: ChannelFile | None) -> None:
        """Show the choices of how to read a channel file, if there is one."""
        _set_visible(self.channel_box, file is not None)
        with self.filling():
            self.variable.value, self.rows.value = (file.variable, file.rows) if file else ("", False)

    def _fill_orbits(self, orbits: Orbits | None) -> None:
        _set_visible(self.orbits_box, orbits is not None)
        self.bob.options = orbits.catalogue.names if orbits else []
        self.bob.value, self.time.value = (orbits.bob, orbits.time) if orbits else ("", "")
        self.time.placeholder = time_text(orbits.catalogue.epoch) if orbits else ""


def blank_form_html() -> Markup:
    """Return grey boxes in the places of the preset menu and the folds, with the first fold open."""
    bare_slider = frame.div("ck-control ck-bare", frame.div("ck-track ck-blank"))
    opened = [
        frame.field_html(SETTINGS[name].label, css_class=_field_class(SETTINGS[name]))
        + bare_slider * (name in SLIDER_KEYS)
        for name in next(iter(_GROUPS.values()))
    ]
    folds = [
        frame.div(
            "ck-fold",
            frame.div("ck-fold-title", Markup.escape(title)),
            "" if place else frame.div("ck-fold-body", *opened),
        )
        for place, title in enumerate(_GROUPS)
    ]
    return frame.field_html("Preset") + frame.div("ck-folds", *folds)
