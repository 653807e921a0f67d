"""The files that the commands are given, and what to say when one is in the wrong place."""

import warnings
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .. import limits
from ..catalogues import Catalogue, is_catalogue, parse_catalogue
from ..errors import ChannelWarning, InputError
from ..files import Result
from ..files.channels.loading import read_channel
from ..files.channels.plausibility import stale_channel
from ..files.disk import read_bytes
from ..files.results.formats import parse_result
from ..files.scenarios import parse_scenario
from ..files.uploads import SUFFIXES, kind_of
from ..model.channel import draw_channel
from ..scenario import Scenario
from ..units import Array

_WHERE_IT_GOES = {
    "scenario": "this looks like a scenario. Write covertkit solve {}",
    "channel": "this looks like a channel. Write covertkit solve --channel {}",
    "result": "this is a saved result. Write covertkit solve {}",
    "catalogue": "this is an orbit catalogue. Make a scenario from it with covertkit sky {} --bob NAME --output FILE",
}


class Channel(NamedTuple):
    """Bob's rows, where they came from as the report says it, and the same as a saved result keeps it."""

    rows: Array
    origin: str
    source: str


def _misplaced(error: InputError, data: bytes, path: str, wanted: tuple[str, ...]) -> InputError:
    """Return a reader's error, unless the file was meant for another reader."""
    if b"rate_mean" in data[:4096]:
        return InputError(f"{path}: this is a sweep's table, which holds mean rates but no designs or channels.")
    kind = "catalogue" if is_catalogue(data) else kind_of(data, path) if Path(path).suffix.lower() in SUFFIXES else ""
    return InputError(f"{path}: {_WHERE_IT_GOES[kind].format(path)}") if kind and kind not in wanted else error


def starting_point(path: str | None) -> tuple[Scenario, Result | None]:
    """Read a scenario, or a saved result and its scenario."""
    if path is None:
        return Scenario(), None
    may_be_large = Path(path).suffix.lower() in (*SUFFIXES[2:], ".tle", ".xml", ".kvn")
    data = read_bytes(path, limits.DATA_FILE_BYTES if may_be_large else limits.SCENARIO_FILE_BYTES)
    try:
        if kind_of(data, path) == "result":
            saved = parse_result(data, path)
            return saved.scenario, saved
        return parse_scenario(data, path), None
    except InputError as error:
        raise _misplaced(error, data, path, ("scenario", "result")) from None


def saved_result(path: str) -> Result:
    """Read the result to audit."""
    data = read_bytes(path, limits.DATA_FILE_BYTES)
    try:
        return parse_result(data, path)
    except InputError as error:
        if Path(path).suffix.lower() in (".yaml", ".yml"):
            advice = f"Make one with covertkit solve {path} --output result.json"
            raise InputError(f"{path}: audit needs a saved result, not a scenario. {advice}") from None
        raise _misplaced(error, data, path, ("result", "scenario", "channel")) from None


def orbit_catalogue(path: str, skip_damaged: bool) -> Catalogue:
    """Read the catalogue for sky."""
    data = read_bytes(path, limits.CATALOGUE_FILE_BYTES)
    try:
        return parse_catalogue(data, path, skip_damaged=skip_damaged)
    except InputError as error:
        if is_catalogue(data):
            raise
        with suppress(InputError):
            starting_point(path)  # Only a file that does open as a scenario or a result is called one.
            error = _misplaced(error, data, path, ("catalogue",))
        raise error from None


def saved_channel(saved: Result, path: str, scenario: Scenario, way_out: str) -> Channel:
    """Return a result's own channel, with a warning or a refusal if the scenario has moved away from it."""
    source = saved.channel_source
    if cause := stale_channel(saved.scenario, scenario):
        if scenario.alice_elements != saved.scenario.alice_elements:
            raise InputError(f"{path}: {cause} {way_out}")
        warnings.warn(f"{path}: {cause} {way_out}", ChannelWarning, stacklevel=1)
        source = f"{source}; {cause.removesuffix('.')}".removeprefix("; ")
    return Channel(saved.channel, f"as saved in {path}{f' ({source})' if source else ''}", source)


def _file_channel(options: Namespace, scenario: Scenario) -> Channel:
    path = options.channel
    data = read_bytes(path, limits.DATA_FILE_BYTES)
    try:
        found = read_channel(data, path, scenario, options.channel_variable, options.channel_rows)
    except InputError as error:
        raise _misplaced(
            error, data, path, ("channel", "result") if data.startswith(b"MATLAB") else ("channel",)
        ) from None
    for doubt in found.doubts:
        warnings.warn(doubt, stacklevel=1)
    name = Path(path).name.encode(errors="replace").decode()  # The folder is nobody else's business.
    doubts = "; with a warning" if found.doubts else ""
    return Channel(found.channel, f"{path}: {found.description}", f"{name}: {found.description}{doubts}")


def channel_to_solve(options: Namespace, scenario: Scenario, saved: Result | None, seed: int) -> Channel:
    """Return the channel from --channel, else the saved result's unless --seed is given, else a new draw."""
    if options.channel:
        return _file_channel(options, scenario)
    if options.channel_variable or options.channel_rows:
        raise InputError("--channel-variable and --channel-rows need --channel.")
    if saved and options.seed is None:
        return saved_channel(saved, options.scenario, scenario, f"Add --seed {seed} to draw a new one.")
    return Channel(draw_channel(scenario, seed), *[f"drawn with seed {seed}"] * 2)
