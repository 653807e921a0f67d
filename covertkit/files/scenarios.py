"""Scenario files in YAML or JSON.

JSON is read as YAML, and every value reaches `Scenario` as the text that was typed. So one set of rules decides
what `088` or `1e-2` means, in files and on the command line alike.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError, events

from .. import limits
from ..errors import InputError, brief
from ..scenario import KEYS, Scenario, read_setting, require_scenario
from ..scenario.values import refuse_decimal_commas, split_list
from .disk import (
    FORMAT,
    PathLike,
    decode,
    naming,
    read_bytes,
    require_format,
    require_path,
    require_size,
    write_atomically,
)

_TYPOGRAPHY = str.maketrans({"\t": " ", "\u00a0": " ", "\u202f": " ", "“": '"', "”": '"', "‘": "'", "’": "'"})
# What `decode` makes of a degree sign that was saved as GBK, Shift JIS or Korean, or as UTF-8 in a damaged file.
_DEGREE_SIGNS = re.compile("¡ã|\\ufffd‹|¡Æ|Â°")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "seq", "python/tuple")}


def clean_key(name: str) -> str:
    """Return a key in lower case, with underscores for hyphens and spaces."""
    return re.sub(r"[-\s\u2010-\u2014]+", "_", name.strip().lower())


def _read_value(first: events.Event, stream: Iterator[events.Event], text: str) -> object:
    if isinstance(first, events.AliasEvent) or getattr(first, "tag", None) not in (None, *_PLAIN_TAGS):
        raise InputError("YAML aliases and tags are not read. Write the value out.")
    if isinstance(first, events.ScalarEvent):
        return None if first.style is None and first.value.lower() in ("", "~", "null") else first.value
    if isinstance(first, events.MappingStartEvent):
        raise InputError("has keys nested under it, but scenario keys are flat.")
    items: list[object] = []
    while not isinstance(event := next(stream), events.SequenceEndEvent):
        if isinstance(event, events.CollectionStartEvent):
            raise InputError("is nested too deeply: a value is a number, a word or one flat list.")
        if len(items) == limits.WARDENS:
            raise InputError(f"has more than {limits.WARDENS} entries, which is the limit.")
        items.append(_read_value(event, stream, text))
    if getattr(first, "flow_style", False):
        refuse_decimal_commas(re.sub("#.*", "", text[first.start_mark.index : event.end_mark.index]))
        # YAML takes MATLAB's [88 89 91] for a list of one entry.
        return [entry for item in items for entry in (split_list(item) if isinstance(item, str) and item else [item])]
    return items


def _read_settings(text: str) -> dict[str, Any]:
    stream = iter(YAML(typ="safe", pure=True).parse(text))
    framing = (events.StreamStartEvent, events.DocumentStartEvent, events.DocumentEndEvent, events.StreamEndEvent)
    top = next((event for event in stream if not isinstance(event, framing)), None)
    if top is None:
        return {}
    if not isinstance(top, events.MappingStartEvent):
        raise InputError("a scenario is a set of 'key: value' lines, with a space after each colon.")
    settings: dict[str, Any] = {}
    lines: dict[str, int] = {}
    while not isinstance(event := next(stream), events.MappingEndEvent):
        line = event.start_mark.line + 1
        with naming(f"line {line}"):
            if not isinstance(event, events.ScalarEvent):
                raise InputError("a key must be a plain name.")
            name = clean_key(event.value)
            if name.isdigit() and lines:
                raise InputError(f"{list(lines)[-1]}: ',{name[:20]}' looks like a decimal comma. Use a point.")
            if name in lines:
                raise InputError(f"{name} is repeated; it is also set on line {lines[name]}.")
            lines[name] = line
            with naming(name if name in KEYS else brief(name)):
                value = _read_value(next(stream), stream, text)
            if name == "format":
                require_format(value)
            else:
                settings[name] = read_setting(name, value)
    if any(not isinstance(event, framing) and getattr(event, "value", None) != "" for event in stream):
        raise InputError("the file holds more than one YAML document. Keep one scenario in a file.")
    return settings


def parse_scenario(data: bytes, name: PathLike) -> Scenario:
    """Read a scenario from a file's contents. `name` is for messages."""
    with naming(name):
        require_size(len(data), limits.SCENARIO_FILE_BYTES)
        text = _DEGREE_SIGNS.sub("°", decode(data)).translate(_TYPOGRAPHY)
        if not text.strip():
            raise InputError("the file is empty.")
        if re.search(r"(?m)^\s*/[/*]", text):
            raise InputError("a comment starts with #, not // or /*.")
        text = re.sub(r"(?m)^%YAML[ :]+1\.\d+ *$", "", text)  # Values are read as text, so the version changes nothing.
        try:
            return Scenario(**_read_settings(text))
        except (YAMLError, AssertionError) as error:  # The parser asserts that it knows a %YAML directive's version.
            mark = getattr(error, "problem_mark", None)
            cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
            raise InputError(f"{f'line {mark.line + 1}: ' if mark else ''}not valid YAML or JSON ({cause}).") from None


def load_scenario(path: PathLike) -> Scenario:
    """Read a scenario from YAML or JSON. Keys that the file leaves out take their Table I values.

    Anything ambiguous or unknown raises `InputError` with the file, the line, the key and the cause.
    """
    return parse_scenario(read_bytes(path, limits.SCENARIO_FILE_BYTES), path)


def scenario_bytes(scenario: Scenario, suffix: str) -> bytes:
    """Write every key of a scenario, as JSON for ".json" and as commented YAML for ".yaml" or ".yml"."""
    require_scenario(scenario)
    if suffix == ".json":
        return (json.dumps({"format": FORMAT, **dict(scenario)}, indent=2) + "\n").encode()
    if suffix not in (".yaml", ".yml"):
        raise InputError("a scenario is saved as .yaml, .yml or .json.")
    lines = [f"{name}: {json.dumps(value)}  # {KEYS[name].meaning}" for name, value in scenario]
    return "\n".join([f"format: {FORMAT}", *lines, ""]).encode()


def save_scenario(path: PathLike, scenario: Scenario) -> None:
    """Write a scenario atomically, as YAML or JSON according to the file's suffix."""
    require_path(path)
    with naming(path):
        data = scenario_bytes(scenario, Path(path).suffix.lower())
    write_atomically(path, data)
