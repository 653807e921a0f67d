"""What every command's parser has in common."""

import argparse
from typing import Any

from ..scenario import KEYS, Scenario
from ..scenario.keys import format_value


def _keys_help() -> str:
    table_1 = Scenario()
    lines = (
        f"  {name:<29}{key.meaning}: {key.allowed} (default {format_value(getattr(table_1, name))})"
        for name, key in KEYS.items()
    )
    return "\n".join(["scenario keys:", *lines])


def add_command(commands: Any, name: str, run: Any, takes_keys: bool = False) -> argparse.ArgumentParser:
    """Add a command that `run` carries out and whose docstring describes it. Its help can list the scenario keys."""
    parser = commands.add_parser(
        name,
        help=run.__doc__,
        description=run.__doc__,
        epilog=_keys_help() if takes_keys else None,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser
