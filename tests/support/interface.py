"""Describe the interface that a release offers, and say how another differs. This file runs under either.

`python interface.py`, in the folder of an unpacked release, prints that release's description as JSON.
"""

import argparse
import inspect
import json
import pkgutil
import re
import sys
from contextlib import suppress
from pathlib import Path

REQUIRED = "required"
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def _parameters(item):
    try:
        parameters = inspect.signature(item).parameters.values()
    except (TypeError, ValueError):
        return []

    def default(one):
        if one.default is one.empty:
            return REQUIRED
        return re.sub(" at 0x[0-9a-f]+", "", repr(one.default)).replace(
            _resolve("covertkit.__version__"), "the version"
        )

    return [[one.name, one.kind.name, default(one)] for one in parameters]


def _resolve(name):
    """Return what a dotted name stands for, or None."""
    with suppress(ImportError, AttributeError, ValueError):
        return pkgutil.resolve_name(name)


def named_paths(folder):
    """Return the dotted names that a release's README, docs and chapters use, and those of its API reference."""
    text = "\n".join(path.read_text(encoding="utf-8") for path in folder.rglob("*.md"))
    names = set(re.findall(r"\bcovertkit(?:_widgets)?(?:\.\w+)+", re.sub(r"\bck\.", "covertkit.", text)))
    for module, imported in re.findall(r"^from (covertkit\S*) import (.+)", text, re.MULTILINE):
        names |= {f"{module}.{one.split()[0]}" for one in imported.split(",")}
    for name in re.findall(r"`(\w+\.\w+)`", text):  # The docs leave the package out, as in `showing.Panel`.
        names.add(f"covertkit_widgets.{name}")
    for module in ("covertkit", "covertkit.model", "covertkit.detection"):
        names |= {f"{module}.{name}" for name in _resolve(module).__all__}
    return sorted(names)


def describe(names):
    """Return the parameters of each of these that exists, of their classes' members, and of every command."""
    from covertkit.cli.parser import build_parser

    found = {}
    for name in names:
        if (item := _resolve(name)) is not None:
            found[name] = _parameters(item)
        if inspect.isclass(item):
            ours = (base for base in item.__mro__ if base.__module__.startswith("covertkit"))
            members = {key for base in ours for key in vars(base) if not key.startswith(("_", "model_"))}
            found |= {f"{name}.{key}": _parameters(getattr(item, key, None)) for key in members}
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        found[f"covertkit {name}"] = [
            [flag, "KEYWORD_ONLY" if action.option_strings else "POSITIONAL_ONLY", _flag_default(action)]
            for action in command._actions
            for flag in action.option_strings or [action.dest]
        ]
    return found


def _flag_default(action: argparse.Action):
    return REQUIRED if action.required else repr(action.default)


def breaks(released, present):
    """Say how a call that suited the `released` parameters could fail, or mean something else, with the `present`."""
    now = {name: (kind, default) for name, kind, default in present}
    before = {name for name, _, _ in released}
    old_order, new_order = ([name for name, kind, _ in one if kind in _POSITIONAL] for one in (released, present))
    if new_order[: len(old_order)] != old_order:
        yield f"its positional parameters were {old_order} and are {new_order}"
    for name, kind, default in released:
        if name not in now:
            yield f"{name} is gone"
        elif now[name][0] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} was {kind} and is {now[name][0]}"
        elif default not in (REQUIRED, now[name][1]):
            yield f"the default of {name} was {default} and is {now[name][1]}"
    for name, (kind, default) in now.items():
        if name not in before and default == REQUIRED and not kind.startswith("VAR"):
            yield f"{name} is new and required"


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    assert Path(_resolve("covertkit").__file__).is_relative_to(Path.cwd())
    print(json.dumps(describe(named_paths(Path.cwd()))))
