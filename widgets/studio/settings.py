"""The studio's state as named values: what its controls show, and what its address holds."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

import covertkit as ck
from covertkit.catalogues.sky import PLACE_KEYS
from covertkit.errors import unknown_name
from covertkit.files.disk import naming
from covertkit.scenario import KEYS
from covertkit.scenario.keys import Key, format_value

from .state import State

_AIM, _SOLVER = "Boresight of MRT, ZF and OB", "Solver and channel"
_AIM_KEYS = ("boresight_east_deg", "boresight_north_deg")
SETTINGS = KEYS | {
    _AIM_KEYS[0]: Key("East of Bob", "", _AIM, "deg", -90, 90),
    _AIM_KEYS[1]: Key("North of Bob", "", _AIM, "deg", -90, 90),
    "method": Key("Method", "", _SOLVER, kind="choice", choices=ck.METHODS),
    "seed": Key("Channel seed", "", _SOLVER, "", 0, 2**31, kind="count"),
}
QUERY_CHARACTERS = 3000  # Web servers commonly refuse 8 kB, and a request can carry the address twice.


def settings_of(state: State) -> dict[str, str]:
    """Return each of `SETTINGS` as text."""
    values = dict(state.scenario) | dict(zip(_AIM_KEYS, state.aim_deg, strict=True))
    return {
        name: format_value(value) for name, value in (values | {"method": state.method, "seed": state.seed}).items()
    }


def with_settings(state: State, texts: Mapping[str, str]) -> State:
    """Return the state that has these settings and the same uploads. A catalogue's Bob overrides the places."""
    own: dict[str, Any] = {}
    for name in (*_AIM_KEYS, "method", "seed"):
        with naming(name):
            own[name] = SETTINGS[name].read(texts[name])
    keys, orbits = {name: texts[name] for name in KEYS}, state.orbits
    if orbits and orbits.bob:
        others = {name: text for name, text in keys.items() if name not in PLACE_KEYS}
        sky = orbits.catalogue.sky(orbits.bob, orbits.time or None, **others)
        scenario, orbits = sky.scenario, orbits._replace(sky=sky)
    else:
        scenario, orbits = ck.Scenario(**keys), orbits and orbits._replace(sky=None)
    return State(scenario, own["method"], own["seed"], state.source, (own[_AIM_KEYS[0]], own[_AIM_KEYS[1]]), orbits)


def query_of(state: State, initial: State) -> str:
    """Return the part of an address that leads from the studio's first state to this one, but for the uploads."""
    before = settings_of(initial)
    changed = {name: text for name, text in settings_of(state).items() if text != before[name]}
    return urlencode({name: text.strip("[]").replace(" ", "") or "[]" for name, text in changed.items()}, safe=",")


def from_query(query: str, initial: State) -> State:
    """Invert `query_of`. What Jupyter and Voilà put in an address is passed over."""
    texts: dict[str, str] = {}
    for name, text in parse_qsl(query, keep_blank_values=True):
        if name in ("token", "_xsrf") or name.startswith("voila-"):
            continue
        if name not in SETTINGS:
            raise unknown_name("setting", name, SETTINGS)
        if texts.setdefault(name, text) != text:
            raise ck.InputError(f"{name} is given twice.")
    return with_settings(initial, settings_of(initial) | texts) if texts else initial
