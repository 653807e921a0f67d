"""The commands that compute: solve, audit and sweep."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from .. import limits
from ..auditing import audit
from ..designs import SCHEMES, solve
from ..errors import InputError
from ..files import Result, load_channel, load_result, load_scenario, save_result
from ..files.disk import FORMAT, read_bytes, require_writable, write_atomically
from ..files.result_csv import table_bytes
from ..files.results import codec_for, is_result, parse_result, result_bytes
from ..files.scenarios import parse_scenario
from ..keys import format_value
from ..model.channel import as_rows, draw_channel
from ..report import report_text
from ..scenario import Scenario
from ..sweeps import sweep
from ..version import __version__
from .assignments import read_assignments, read_grid


def _describe(scenario: Scenario) -> str:
    changes = ", ".join(f"{name}={format_value(value)}" for name, value in scenario.changes().items())
    return f"Scenario: Table I{f' with {changes}' if changes else ''}"


def _print_report(result: Result, origin: str) -> bool:
    """Print the designs side by side, and return whether every draw of every design passed its audit."""
    scenario, channel, designs = result.scenario, result.channel, result.designs
    print(f"{_describe(scenario)}\nChannel: {origin}\n")
    passed = True
    if channel.ndim == 2:
        for design in designs:
            verdicts = audit(scenario, channel, design, draws=1).passed
            passed &= bool(verdicts.all())
            print(
                f"{design.scheme.upper()} ({design.method}): mean rate {np.mean(design.rate):.4g} bit/s/Hz; "
                f"{verdicts.sum()} of {len(channel)} draws pass the audit"
            )
        print("\nThe first draw:")
        channel, designs = channel[0], tuple(design.draw(0) for design in designs)
    audits = [audit(scenario, channel, design, draws=1) for design in designs]  # The report shows no simulation.
    print(report_text(scenario, designs, audits))
    return passed and all(audits)


def _starting_point(path: str | None) -> tuple[Scenario, Result | None]:
    if path is None:
        return Scenario(), None
    may_be_result = Path(path).suffix.lower() in (".json", ".csv", ".mat")
    data = read_bytes(path, limits.DATA_FILE_BYTES if may_be_result else limits.SCENARIO_FILE_BYTES)
    if is_result(data, path):
        saved = parse_result(data, path)
        return saved.scenario, saved
    return parse_scenario(data, path), None


def run_solve(options: Namespace) -> int:
    """Design and audit the schemes for one scenario."""
    scenario, saved = _starting_point(options.scenario)
    scenario = scenario.replace(**read_assignments("--set", options.set))
    if options.output:
        codec_for(options.output)
        require_writable(options.output)
        if options.channel and Path(options.output).resolve() == Path(options.channel).resolve():
            raise InputError(f"{options.output}: --output would replace the channel file.")
    if not options.channel and (options.channel_variable or options.channel_rows):
        raise InputError("--channel-variable and --channel-rows need --channel.")

    seed = options.seed if options.seed is not None else (saved.seed if saved else None) or 0
    if options.channel:
        channel = load_channel(options.channel, scenario, variable=options.channel_variable, rows=options.channel_rows)
        origin = options.channel
    elif saved and options.seed is None:
        channel, origin = as_rows(scenario, saved.channel), f"as saved in {options.scenario}"
    else:
        channel, origin = draw_channel(scenario, seed), f"drawn with seed {seed}"

    jobs = [(one.scheme, one.method) for one in saved.designs if one.scheme in SCHEMES] if saved else []
    schemes = options.scheme or [scheme for scheme, _ in jobs] or SCHEMES
    methods = options.method or [method for _, method in jobs] or ["exact"]
    designs = tuple(
        solve(scenario, channel, scheme, method, full_size=options.full_size, seed=seed)
        for scheme in dict.fromkeys(schemes)
        for method in dict.fromkeys(methods)
    )
    result = Result(scenario, channel, designs, seed)
    if options.output:
        save_result(options.output, scenario, channel, designs, seed)
    if options.json:
        sys.stdout.write(result_bytes(result, "result.json").decode())
        return 0
    return 0 if _print_report(result, origin) else 1


def run_audit(options: Namespace) -> int:
    """Audit the designs in a saved result."""
    return 0 if _print_report(load_result(options.result), f"as saved in {options.result}") else 1


def run_sweep(options: Namespace) -> int:
    """Write a CSV table and an offline HTML plot of mean rates over a grid."""
    from ..publish.sweep_plot import sweep_html

    scenario = load_scenario(options.scenario) if options.scenario else Scenario()
    scenario, grid = scenario.replace(**read_assignments("--set", options.set)), read_grid(options.vary)
    table_path = Path(options.output)
    if table_path.suffix.lower() != ".csv":
        raise InputError(f"{table_path}: --output must end in .csv.")
    plot_path = table_path.with_suffix(".html")
    for path in (table_path, plot_path):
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
    as_typed = {name: format_value for names in grid for name in names}
    print(shown.to_string(index=False, formatters=as_typed, float_format="{:.4g}".format))
    print(f"\nWrote {table_path} ({len(table)} rows) and {plot_path}")
    return 0
