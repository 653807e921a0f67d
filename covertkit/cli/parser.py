"""The commands and their flags."""

import argparse
from typing import Any

from ..designs import METHODS, SCHEMES
from ..keys import format_value
from ..scenario import KEYS, Scenario
from ..version import __version__
from . import computing, publishing


def _keys_help() -> str:
    table_1 = Scenario()
    lines = (
        f"  {name:<29}{key.meaning}: {key.allowed} (default {format_value(getattr(table_1, name))})"
        for name, key in KEYS.items()
    )
    return "\n".join(["scenario keys:", *lines])


def _command(commands: Any, name: str, run: Any, takes_keys: bool = False) -> argparse.ArgumentParser:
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


def _add_design_flags(parser: argparse.ArgumentParser, source_help: str) -> None:
    many = {"action": "append", "type": str.lower}
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=source_help)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change a key; repeatable")
    for flag, choices, default in (("--scheme", SCHEMES, "all"), ("--method", METHODS, "exact")):
        parser.add_argument(flag, choices=choices, help=f"repeatable (default: {default})", **many)  # type: ignore[arg-type]
    parser.add_argument("--seed", type=int, help="seeds the channel draws (default: 0)")


def _add_server_flags(parser: argparse.ArgumentParser, port: int) -> None:
    parser.add_argument("--port", type=int, default=port, help=f"the first port to try (default: {port})")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def build_parser() -> argparse.ArgumentParser:
    """Return the parser. Each command's function is in the `run` attribute of what it parses."""
    parser = argparse.ArgumentParser(
        "covertkit", description="Covert uplink beamforming to GEO satellites.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"covertkit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    solve = _command(commands, "solve", computing.run_solve, takes_keys=True)
    _add_design_flags(solve, "a YAML or JSON scenario, or a saved result to solve again (default: Table I)")
    solve.add_argument("--channel", metavar="FILE", help="Bob's channel, from .npy, .npz or .mat")
    solve.add_argument("--channel-variable", metavar="NAME", help="which array of the file to read")
    solve.add_argument("--channel-rows", action="store_true", help="read each row as one draw of Bob's row")
    solve.add_argument("--full-size", action="store_true", help="with --method paper, do not reduce the SDP")
    solve.add_argument("--json", action="store_true", help="print the result as JSON instead of a report")
    solve.add_argument("--output", metavar="FILE", help="also save the result as .json, .csv or .mat")

    audit = _command(commands, "audit", computing.run_audit)
    audit.add_argument("result", metavar="RESULT", help="a saved result: .json, .csv or .mat")

    sweep = _command(commands, "sweep", computing.run_sweep, takes_keys=True)
    _add_design_flags(sweep, "a YAML or JSON scenario (default: Table I)")
    vary_help = "a key and its values, as in max_power_dbm=30,40,50; join keys with + to move them together; repeatable"
    sweep.add_argument("--vary", action="append", required=True, metavar="KEY=VALUES", help=vary_help)
    sweep.add_argument("--draws", type=int, default=200, help="channel draws at each point (default: 200)")
    sweep.add_argument("--workers", type=int, help="processes to use (default: up to 4, when it pays)")
    sweep.add_argument(
        "--output", default="sweep.csv", metavar="FILE", help="the table; the plot goes beside it as .html"
    )
    sweep.add_argument("--overwrite", action="store_true", help="replace the table and the plot if they exist")

    serve = _command(commands, "serve", publishing.run_serve)
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    _add_server_flags(serve, 8866)

    lab = _command(commands, "lab", publishing.run_lab)
    lab.add_argument("folder", nargs="?", default="covertkit-notebooks", metavar="DIR", help="default: %(default)s")
    _add_server_flags(lab, 8888)

    _command(commands, "notebooks", publishing.run_notebooks).add_argument("folder", metavar="DIR")

    check = _command(commands, "check", publishing.run_check, takes_keys=True)
    check.add_argument("chapters", nargs="*", metavar="CHAPTER", help="numbers or names (default: all)")
    set_help = "a scenario key, seed, draws or simulation_draws; repeatable"
    check.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=set_help)
    check.add_argument("--jobs", type=int, default=2, help="chapters to run at once (default: 2)")
    check.add_argument("--renew-baseline", action="store_true", help="store the headline numbers of this run")
    return parser
