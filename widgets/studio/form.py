"""The studio's controls. Each setting has a box that takes what a scenario file would, and some a slider too."""

import json
from typing import Any

from markupsafe import Markup

import covertkit as ck
from covertkit.catalogues.times import time_text
from covertkit.scenario.keys import format_value

from ..explorer.controls import SLIDER_KEYS, key_control
from ..explorer.frame import div, element, label_html, menu_html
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
    "Imperfect calibration": {"calibration_error": 0.05},
    "Wide spacing, ITU patterns": {"element_spacing_wavelengths": 11, "antenna_patterns": "itu"},
}
_TITLES = dict.fromkeys([SETTINGS["max_power_dbm"].group, *(key.group for key in SETTINGS.values())])
_GROUPS = {title: [name for name, key in SETTINGS.items() if key.group == title] for title in _TITLES}
_SLIDER_VALUES = {name: key_control(ck.Scenario(), name).values for name in SLIDER_KEYS}


def form_values(state: State) -> dict[str, Any]:
    """Return what each control shows for a state, by name. A slider shows the index of its first step not below it."""
    values: dict[str, Any] = dict(settings_of(state))
    for name, steps in _SLIDER_VALUES.items():
        values[f"{name} slider"] = sum(step < getattr(state.scenario, name) for step in steps[:-1])
    file, orbits = state.source if isinstance(state.source, ChannelFile) else None, state.orbits
    return values | {
        "preset": next((name for name, keys in PRESETS.items() if ck.Scenario(**keys) == state.scenario), ""),
        "variable": file.variable if file else "",
        "rows": file.rows if file else False,
        "bob": orbits.bob if orbits else "",
        "time": orbits.time if orbits else "",
    }


def _box_html(name: str, label: str, css_class: str = "", beneath: str = "", **attributes: Any) -> Markup:
    box = element("input", "ck-field", name=name, aria_label=label, spellcheck="false", **{"type": "text"} | attributes)
    return div(f"ck-control {css_class}", label_html(label), box, beneath)


def _setting_html(name: str, values: dict[str, Any]) -> Markup:
    key, value = SETTINGS[name], values[name]
    hint = f"{name}: {key.allowed}"
    if key.kind == "choice":
        return menu_html(name, key.label, ((choice, choice) for choice in key.choices), value, title=hint)
    slider = ""
    if steps := _SLIDER_VALUES.get(name):
        place = {"name": f"{name} slider", "max": len(steps) - 1, "value": values[f"{name} slider"]}
        spoken = {"aria_label": key.meaning, "aria_valuetext": f"{value} {key.unit}".strip(), "data_unit": key.unit}
        texts = json.dumps([format_value(step) for step in steps])
        slider = div("ck-track", element("input", "", type="range", data_texts=texts, **place, **spoken))
    css_class = "" if key.kind in ("longitudes", "latitudes") else "ck-short"
    kind = "number" if name == "seed" else "text"
    return _box_html(name, key.label, css_class, slider, value=value, title=hint, type=kind)


def settings_html(values: dict[str, Any]) -> Markup:
    """Return the menu of presets, and the settings in folds of which the first is open."""
    presets = [("", "Your own"), *((name, name) for name in PRESETS)]
    folds = (
        element(
            "details",
            "ck-fold",
            element("summary", "", Markup.escape(title)),
            *(_setting_html(name, values) for name in names),
            open=place == 0,
        )
        for place, (title, names) in enumerate(_GROUPS.items())
    )
    return menu_html("preset", "Preset", presets, values["preset"]) + div("ck-folds", *folds)


def upload_options_html(has_channel_file: bool, orbits: Orbits | None) -> Markup:
    """Return the choices of how to read the uploads. The page fills in their values."""
    boxes = []
    if has_channel_file:
        tick = element("input", type="checkbox", name="rows")
        boxes.append(_box_html("variable", "Variable (--channel-variable)", placeholder="Found by its shape"))
        boxes.append(element("label", "ck-tick", tick, " Rows are draws (--channel-rows)"))
    if orbits:
        names = element("datalist", "", *(element("option", value=one) for one in orbits.catalogue.names), id="ck-bobs")
        boxes.append(
            _box_html("bob", "Bob in the catalogue", "", names, placeholder="A name or a number", list="ck-bobs")
        )
        boxes.append(_box_html("time", "Time (UTC)", placeholder=time_text(orbits.catalogue.epoch)))
    return Markup().join(boxes)
