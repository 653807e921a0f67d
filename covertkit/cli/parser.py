"""The parser, gathered from the modules that hold the commands."""

import argparse
from importlib import import_module

from ..version import __version__
from . import computing, figures, sky
from .typing_mistakes import OneLineParser


def build_parser() -> argparse.ArgumentParser:
    """Return the parser. Each command's function is in the `run` attribute of what it parses."""
    parser = OneLineParser("covertkit", description="Covert uplink beamforming to GEO satellites.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"covertkit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    page_commands = import_module("covertkit_widgets.commands")  # The library's one call on the pages' package.
    for module in (computing, sky, figures, page_commands):
        module.add_commands(commands)
    return parser
