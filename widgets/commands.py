"""The commands that run the chapters. Each loads its part of Jupyter only when it is called."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from covertkit.cli.assignments import read_assignments
from covertkit.cli.commands import add_command
from covertkit.errors import InputError, require_count
from covertkit.scenario import KEYS


def _start_jupyter_sooner() -> None:
    """Keep jsonschema from loading its optional check of IRIs, whose grammars take longer than all of Jupyter."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def run_serve(options: Namespace) -> int:
    """Serve the chapters and the design studio as Voila apps."""
    _start_jupyter_sooner()
    from .server.launch import serve

    serve(options.host, options.port, not options.no_browser, options.public_url, options.max_readers)
    return 0


def run_notebooks(options: Namespace) -> int:
    """Write the chapters as notebooks, keeping any that are already there."""
    _start_jupyter_sooner()
    from .publishing.notebooks import write_notebooks

    written, kept = write_notebooks(options.folder, not options.without_solutions)
    print(f"Wrote {len(written)} notebooks to {options.folder}", flush=True)
    if kept:
        print(f"Kept {len(kept)} that were already there. Delete or rename one to get a fresh copy.", flush=True)
        if options.without_solutions:
            print("Those may hold solutions. Use an empty folder for the copies that you hand out.", flush=True)
    return 0


def run_lab(options: Namespace) -> int:
    """Open editable copies of the chapters in JupyterLab."""
    _start_jupyter_sooner()
    from .server.launch import lab

    run_notebooks(options)
    lab(options.folder, options.port, not options.no_browser)
    return 0


def run_check(options: Namespace) -> int:
    """Run the chapters under papermill, and compare their headline numbers with the baseline."""
    _start_jupyter_sooner()
    from .publishing import checks
    from .publishing.chapters import all_chapters, find_chapter

    chapters = [find_chapter(name) for name in options.chapters] or list(all_chapters())
    parameters = checks.read_parameters(chapters, read_assignments("--set", options.set))
    # Headline numbers do not depend on the draws.
    is_default = not parameters.keys() & {"seed", *KEYS, *checks.TEXT_PARAMETERS}
    if options.renew_baseline and not is_default:
        raise InputError("--renew-baseline needs the default scenario and seed.")

    baseline, outcomes = checks.read_baseline(), []
    for outcome in checks.run_chapters(chapters, parameters, require_count("--jobs", options.jobs, 1, 64)):
        if is_default and not options.renew_baseline and not outcome.problems:
            outcome.problems = checks.drifts(outcome.headlines, baseline.get(outcome.chapter.name, {}))
        print(
            f"{'FAILED' if outcome.problems else 'ok':<7}{outcome.chapter.name} ({outcome.seconds:.0f} s)", flush=True
        )
        for problem in outcome.problems:
            print(f"       {problem}")
        outcomes.append(outcome)

    failed = sum(bool(outcome.problems) for outcome in outcomes)
    if options.renew_baseline and not failed:
        checks.renew_baseline(outcomes)
        print(f"Renewed {checks.baseline_path()}")
    if not is_default:
        print("The baseline is for the default scenario and seed, so it was not compared.")
    print(f"{len(outcomes) - failed} passed, {failed} failed")
    return 1 if failed else 0


def _add_server_flags(parser: ArgumentParser, port: int) -> None:
    parser.add_argument("--port", type=int, default=port, help=f"the first port to try (default: {port})")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def add_commands(commands: Any) -> None:
    """Add serve, lab, notebooks and check, with their flags."""
    serve = add_command(commands, "serve", run_serve)
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    _add_server_flags(serve, 8866)
    serve.add_argument("--public-url", metavar="URL", help="the address that a reverse proxy gives the apps")
    readers_help = "the most open pages that may hold a kernel (default: what half the memory holds, at most 60)"
    serve.add_argument("--max-readers", type=int, metavar="N", help=readers_help)

    lab = add_command(commands, "lab", run_lab)
    lab.add_argument("folder", nargs="?", default="covertkit-notebooks", metavar="DIR", help="default: %(default)s")
    _add_server_flags(lab, 8888)

    notebooks = add_command(commands, "notebooks", run_notebooks)
    notebooks.add_argument("folder", metavar="DIR")
    for writer in (lab, notebooks):
        writer.add_argument("--without-solutions", action="store_true", help="leave out the exercises' solutions")

    check = add_command(commands, "check", run_check, takes_keys=True)
    check.add_argument("chapters", nargs="*", metavar="CHAPTER", help="numbers or names (default: all)")
    set_help = "a scenario key, seed, draws, simulation_draws, or chapter 18's catalogue_file or bob; repeatable"
    check.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=set_help)
    check.add_argument("--jobs", type=int, default=2, help="chapters to run at once (default: 2)")
    check.add_argument("--renew-baseline", action="store_true", help="store the headline numbers of this run")
