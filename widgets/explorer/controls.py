"""Controls, described once for the live page and the static one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from covertkit import Scenario
from covertkit.scenario import KEYS
from covertkit.scenario.keys import format_value


@dataclass(frozen=True)
class Control:
    """A slider or a menu over labelled values. The static book precomputes only the `stops` and the default."""

    name: str
    label: str
    options: Mapping[str, Any]
    default: Any
    stops: tuple[Any, ...]
    is_menu: bool = False

    @property
    def default_text(self) -> str:
        """The label of the default value."""
        return next(text for text, value in self.options.items() if value == self.default)

    def static_options(self) -> dict[str, Any]:
        """Return the labelled values that the static book offers."""
        return {text: value for text, value in self.options.items() if value in (*self.stops, self.default)}


def _tidy(value: Any) -> Any:
    return value if isinstance(value, tuple | int) else float(f"{round(value, 13) + 0.0:.10g}")


def slider(name: str, label: str, values: Iterable[Any], default: Any, stops: Iterable[Any] | None = None) -> Control:
    """Return a slider over `values`, to which the default and the stops are added."""
    values = list(values)
    stops = tuple(map(_tidy, values if stops is None else stops))
    ordered = sorted({*map(_tidy, values), *stops, _tidy(default)})
    texts = (format_value(value).replace("x", "×").replace("-", "−") for value in ordered)
    return Control(name, label, dict(zip(texts, ordered, strict=True)), _tidy(default), stops)


def menu(name: str, label: str, options: Mapping[str, Any], default: Any = None) -> Control:
    """Return a menu, which starts on its first option unless told otherwise."""
    values = tuple(options.values())
    return Control(name, label, options, values[0] if default is None else default, values, is_menu=True)


def preferred_numbers(low: float, high: float) -> list[float]:
    """Return round numbers from `low` to `high`, ten to a decade."""
    steps = np.outer(10.0 ** np.arange(-8, 9), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
    return [value for value in map(_tidy, steps) if low <= value <= high]


# The useful stretch of each key's allowed range: the slider's values, and the static book's stops.
_SLIDERS: dict[str, tuple[Iterable[Any], Iterable[Any]]] = {
    "alice_array": ([(side, side) for side in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32)], [(4, 4), (16, 16)]),
    "alice_latitude_deg": (range(0, 81, 2), [30, 60]),
    "alice_max_gain_dbi": (range(20, 51), [24, 44]),
    "element_spacing_wavelengths": ([0.25, 0.5, 0.75, 1, 1.5, *range(2, 17)], [2, 11]),
    "epsilon_bob": (preferred_numbers(0.001, 0.5), [0.1, 0.5]),
    "epsilon_warden": (preferred_numbers(0.001, 0.2), [0.001, 0.1]),
    "error_radius_bob": (np.arange(0, 0.401, 0.01), [0, 0.05, 0.2]),
    "error_radius_warden": (np.arange(0, 0.401, 0.01), [0, 0.05, 0.2]),
    "main_lobe_edge_deg": (np.arange(0.5, 2.51, 0.1), [0.5, 2]),
    "max_power_dbm": (range(10, 71), [30, 40, 60]),
    "noise_uncertainty": ([1.02, *np.arange(1.05, 3.01, 0.05)], [1.05, 1.2, 3]),
}
_LETTERS = {"noise_uncertainty": "ρ", "epsilon_warden": "ε", "error_radius_bob": "δ", "error_radius_warden": "δ"}
SLIDER_KEYS = tuple(_SLIDERS)


def key_control(scenario: Scenario, name: str, default: Any = None) -> Control:
    """Return the control for a scenario key, which starts at the scenario's value."""
    default = getattr(scenario, name) if default is None else default
    if KEYS[name].kind == "choice":
        return menu(name, KEYS[name].label, {choice: choice for choice in KEYS[name].choices}, default)
    values, stops = _SLIDERS[name]
    label = KEYS[name].label.removesuffix(" (x, z)")  # A slider offers square arrays alone, so the axes do not matter.
    return slider(name, f"{label} {_LETTERS.get(name, '')}".strip(), values, default, stops)
