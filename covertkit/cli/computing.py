"""The commands that compute: solve, audit and sweep."""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Container
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..auditing import Audit, audit
from ..designs import METHODS, SCHEMES, Design, solve
from ..errors import InputError
from ..files import Result
from ..files.disk import FORMAT, require_distinct, require_writable, write_atomically
from ..files.results.formats import codec_for, result_bytes, write_result
from ..files.results.spreadsheet import table_bytes
from ..report import report_text
from ..scenario import KEYS, Scenario
from ..scenario.keys import format_value
from ..sweeps import sweep
from ..version import __version__
from ..wardens import PowerMeter, warden_model
from .assignments import read_assignments, read_grid
from .commands import add_command
from .inputs import channel_to_solve, saved_channel, saved_result, starting_point

_SECONDS_BEFORE_PROGRESS = 2
_SET_ANOTHER_TEST = "Use --set warden_test=any, or pooled."


def _shortened(value: object) -> str:
    if isinstance(value, tuple) and len(value) > 8:
        return f"[{', '.join(f'{entry:.6g}' for entry in value[:3])}, ... {len(value)} in all]"
    return format_value(value)


def _describe(scenario: Scenario) -> str:
    changes = ", ".join(f"{name}={_shortened(value)}" for name, value in scenario.changes().items())
    return f"Scenario: Table I{f' with {changes}' if changes else ''}"


def _warn_of_idle_samples(scenario: Scenario, typed_keys: Container[str], way_out: str) -> None:
    """Warn when warden_samples was typed for a warden whose DEP does not depend on it."""
    if "warden_samples" in typed_keys and isinstance(warden_model(scenario), PowerMeter):
        warnings.warn(
            f"warden_samples changes nothing here, because the paper's power meter has unlimited samples. {way_out}",
            stacklevel=1,
        )


def _audit_batch(result: Result, design: Design, against: str | None) -> Audit:
    """Audit every draw of a design, with a progress bar on standard error if that takes a while."""
    from tqdm import tqdm

    pace = {"delay": _SECONDS_BEFORE_PROGRESS, "mininterval": 0.5, "leave": False}
    with tqdm(desc=f"Auditing {design.scheme.upper()}", total=len(result.channel), unit="draw", **pace) as bar:
        return audit(
            result.scenario,
            result.channel,
            design,
            against=against,
            draws=0,
            progress=lambda done, _: bar.update(done - bar.n),
        )


def _print_report(result: Result, origin: str, against: str | None = None) -> bool:
    """Print the designs side by side, and return whether every draw of every design passed its audit."""
    scenario, channel, designs = result.scenario, result.channel, result.designs
    print(f"{_describe(scenario)}\nChannel: {origin}\n", flush=True)
    passed, shown = True, 0
    if channel.ndim == 2:
        for design in designs:
            judged = _audit_batch(result, design, against)
            if passed and not judged:
                passed, shown = False, int(np.argmin(judged.passed))
            mean = f"mean rate {np.mean(design.rate):.4g} bit/s/Hz"
            print(f"{design.scheme.upper()} ({design.method}): {mean}; {judged.verdict}", flush=True)
        print("\nThe first draw:" if not shown else f"\nDraw {shown}, counted from 0, which fails:")
        channel, designs = channel[shown], tuple(design.draw(shown) for design in designs)
    audits = [audit(scenario, channel, design, against=against, draws=0) for design in designs]
    print(report_text(scenario, designs, audits))
    return passed and all(audits)


def run_solve(options: Namespace) -> int:
    """Design and audit the schemes for one scenario."""
    scenario, saved = starting_point(options.scenario)
    settings = read_assignments("--set", options.set)
    scenario = scenario.replace(**settings)
    _warn_of_idle_samples(scenario, settings, _SET_ANOTHER_TEST)
    if options.output:
        scenario_file = None if saved else options.scenario  # A result may be solved again in place.
        require_distinct(options.output, {"scenario file": scenario_file, "channel file": options.channel})
        codec_for(options.output)
        require_writable(options.output)

    seed = options.seed if options.seed is not None else (saved.seed if saved else None) or 0
    channel = channel_to_solve(options, scenario, saved, seed)
    jobs = [(one.scheme, one.method) for one in saved.designs if one.scheme in SCHEMES] if saved else []
    schemes = options.scheme or [scheme for scheme, _ in jobs] or SCHEMES
    methods = options.method or [method for _, method in jobs] or ["exact"]
    designs = tuple(
        solve(scenario, channel.rows, scheme, method, full_size=options.full_size, seed=seed)
        for scheme in dict.fromkeys(schemes)
        for method in dict.fromkeys(methods)
    )
    result = Result(scenario, channel.rows, designs, seed, channel_source=channel.source)
    if options.output:
        write_result(options.output, result)
    if options.json:
        sys.stdout.write(result_bytes(result, "result.json").decode())
        return 0
    return 0 if _print_report(result, channel.origin) else 1


def run_audit(options: Namespace) -> int:
    """Audit the designs in a saved result."""
    saved = saved_result(options.result)
    settings = read_assignments("--set", options.set)
    scenario = saved.scenario.replace(**settings)
    judged = scenario.replace(warden_test=options.against or scenario.warden_test)
    _warn_of_idle_samples(judged, settings, "Use --against any, or pooled.")
    channel = saved_channel(saved, options.result, scenario, "Solve again with --seed for a channel that does.")
    return 0 if _print_report(replace(saved, scenario=scenario), channel.origin, options.against) else 1


def run_sweep(options: Namespace) -> int:
    """Write a CSV table and an offline HTML plot of mean rates over a grid."""
    from ..plotting.sweep_plot import sweep_html

    scenario = starting_point(options.scenario)[0]
    settings, grid = read_assignments("--set", options.set), read_grid(options.vary)
    scenario, varied = scenario.replace(**settings), {name for names in grid for name in names}
    if "warden_test" not in varied:
        _warn_of_idle_samples(scenario, varied | settings.keys(), _SET_ANOTHER_TEST)
    table_path = Path(options.output)
    if table_path.suffix.lower() != ".csv":
        raise InputError(f"{table_path}: --output must end in .csv.")
    plot_path = table_path.with_suffix(".html")
    for path in (table_path, plot_path):
        require_distinct(path, {"scenario file": options.scenario})
        require_writable(path)
        if path.exists() and not options.overwrite:
            raise InputError(f"{path} exists. Choose another --output, or add --overwrite.")

    seed, schemes, methods = options.seed or 0, options.scheme or SCHEMES, options.method or "exact"
    table = sweep(scenario, grid, schemes, methods, options.draws, seed, workers=options.workers)
    fixed = {name: value for name, value in scenario if name not in table}
    provenance = {"format": FORMAT, "version": __version__, "seed": seed} | fixed
    write_atomically(table_path, table_bytes(row | provenance for row in table.to_dict("records")))
    write_atomically(plot_path, sweep_html(table, [names[0] for names in grid]).encode())
    shown = table.drop(columns=["draws", "rate_std", "gap_max"]).head(60)
    as_typed = {name: _shortened for names in grid for name in names}
    print(shown.to_string(index=False, formatters=as_typed, float_format="{:.4g}".format))
    print(f"\nWrote {table_path} ({len(table)} rows) and {plot_path}")
    return 0


def _add_design_flags(parser: ArgumentParser, source_help: str) -> None:
    many = {"action": "append", "type": str.lower}
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=source_help)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change a key; repeatable")
    for flag, choices, default in (("--scheme", SCHEMES, "all"), ("--method", METHODS, "exact")):
        parser.add_argument(flag, choices=choices, help=f"repeatable (default: {default})", **many)  # type: ignore[arg-type]
    parser.add_argument("--seed", type=int, help="seeds the channel draws (default: 0)")


def add_commands(commands: Any) -> None:
    """Add solve, audit and sweep, with their flags."""
    solve = add_command(commands, "solve", run_solve, takes_keys=True)
    _add_design_flags(solve, "a YAML or JSON scenario, or a saved result to solve again (default: Table I)")
    solve.add_argument("--channel", metavar="FILE", help="Bob's channel: NumPy, MATLAB, Octave, HDF5, CSV or text")
    solve.add_argument("--channel-variable", metavar="NAME", help="the array to read, as in H or chan.H")
    solve.add_argument("--channel-rows", action="store_true", help="read each row as one draw of Bob's row")
    solve.add_argument("--full-size", action="store_true", help="with --method paper, do not reduce the SDP")
    solve.add_argument("--json", action="store_true", help="print the result as JSON instead of a report")
    solve.add_argument("--output", metavar="FILE", help="also save the result as .json, .csv or .mat")

    audit = add_command(commands, "audit", run_audit)
    audit.add_argument("result", metavar="RESULT", help="a saved result: .json, .csv or .mat")
    tests = KEYS["warden_test"].choices
    against_help = f"the wardens' test: {', '.join(tests)} (default: the result's own warden_test)"
    audit.add_argument("--against", choices=tests, type=str.lower, metavar="TEST", help=against_help)
    set_help = "judge under another value of a key, such as warden_samples; repeatable"
    audit.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=set_help)

    sweep = add_command(commands, "sweep", run_sweep, takes_keys=True)
    _add_design_flags(sweep, "a YAML or JSON scenario (default: Table I)")
    vary_help = (
        "a key and its values, as in rician_k=1,4,7 or rician_k=1:3:7; keys joined by + move together; repeatable"
    )
    sweep.add_argument("--vary", action="append", required=True, metavar="KEY=VALUES", help=vary_help)
    sweep.add_argument("--draws", type=int, default=200, help="channel draws at each point (default: 200)")
    sweep.add_argument("--workers", type=int, help="processes to use (default: up to 4, when it pays)")
    sweep.add_argument(
        "--output", default="sweep.csv", metavar="FILE", help="the table; the plot goes beside it as .html"
    )
    sweep.add_argument("--overwrite", action="store_true", help="replace the table and the plot if they exist")
