"""The command that turns an orbit catalogue into a scenario."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from .. import limits
from ..catalogues import Sighting, Sky
from ..catalogues.elements import printable
from ..errors import require_count
from ..files.disk import naming, require_distinct, require_writable, write_atomically
from ..files.scenarios import scenario_bytes
from ..scenario import Scenario, read_setting
from .assignments import read_assignments
from .commands import add_command
from .inputs import orbit_catalogue

_HEADER = ("", "Name", "Number", "From Bob", "Longitude", "Latitude", "Inclination", "Azimuth", "Elevation")
_RINGS_DEG = (1, 2, 10)


def _row(role: str, one: Sighting) -> tuple[str, ...]:
    name, number = one.elements.name, one.elements.number
    angles = (one.longitude_deg, one.latitude_deg, one.elements.inclination_deg, one.azimuth_deg, one.elevation_deg)
    return (
        role,
        name if len(name) <= 26 else name[:23] + "...",
        "" if number is None else str(number),
        f"{one.separation_deg:.4f}",
        *(f"{round(angle, 2) + 0.0:.2f}" for angle in angles),
    )


def _table(sky: Sky, shown: int) -> list[str]:
    rows = [_HEADER, _row("Bob", sky.bob), *(_row(str(j), one) for j, one in enumerate(sky.wardens[:shown], 1))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(f"{{:{'<' if column == 1 else '>'}{width}}}" for column, width in enumerate(widths))
    lines = [layout.format(*row) for row in rows]
    if further := sky.wardens[shown:]:
        lines.append(
            f"... and {len(further):,} more, from {further[0].separation_deg:.2f} deg outwards. "
            f"--show {len(sky.wardens)} lists them all."
        )
    return lines


def _report(sky: Sky, shown: int) -> str:
    scenario = sky.scenario
    counts = (f"{sum(one.separation_deg <= ring for one in sky.wardens):,} within {ring} deg" for ring in _RINGS_DEG)
    return "\n".join(
        [
            f"Alice: latitude {scenario.alice_latitude_deg:g} deg, longitude {scenario.alice_longitude_deg:g} deg",
            sky.summary(),
            f"Near Bob: {', '.join(counts)}.",
            "",
            "The wardens, nearest to Bob first. Angles are in degrees, and separations are as Alice sees them.",
            *_table(sky, shown),
        ]
    )


def _comments(sky: Sky, catalogue_path: str) -> tuple[str, str]:
    """Return the YAML comments that go above and below the scenario. Every name is already one printable line."""
    above = [f"From the catalogue {printable(Path(catalogue_path).name)}. Bob is {sky.bob.elements.label}."]
    above += [sky.summary(), *sky.doubts()]
    below = [
        f"Warden {j}: {one.elements.label}, {one.separation_deg:.4f} deg from Bob"
        for j, one in enumerate(sky.wardens, 1)
    ]
    return "".join(f"# {line}\n" for line in above), "".join(f"# {line}\n" for line in below)


def run_sky(options: Namespace) -> int:
    """List a satellite's neighbours from an orbit catalogue, and save them as a scenario."""
    keys = {name: read_setting(name, text) for name, text in read_assignments("--set", options.set).items()}
    shown = require_count("--show", options.show, 0, limits.WARDENS)
    if options.output:
        suffix = Path(options.output).suffix.lower()
        require_distinct(options.output, {"catalogue": options.catalogue})
        require_writable(options.output)
        with naming(options.output):
            scenario_bytes(Scenario(), suffix)  # A wrong suffix is refused before a large file is read.

    catalogue = orbit_catalogue(options.catalogue, options.skip_damaged)
    sky = catalogue.sky(options.bob, options.time, **keys)
    if options.output:
        above, below = ("", "") if suffix == ".json" else _comments(sky, options.catalogue)
        write_atomically(options.output, above.encode() + scenario_bytes(sky.scenario, suffix) + below.encode())
    print(f"Catalogue: {catalogue.summary()}\n{_report(sky, shown)}")
    if options.output:
        print(f"\nWrote {options.output}. Give it to `covertkit solve` for the designs.")
    for doubt in sky.doubts():
        print(f"covertkit: warning: {doubt}", file=sys.stderr)
    return 0


def add_commands(commands: Any) -> None:
    """Add sky, with its flags."""
    sky = add_command(commands, "sky", run_sky, takes_keys=True)
    sky.add_argument("catalogue", metavar="CATALOGUE", help="TLE, or OMM as JSON, CSV, XML or KVN")
    sky.add_argument("--bob", required=True, metavar="NAME", help="Bob's name or catalogue number")
    sky.add_argument("--time", metavar="TIME", help="as in 2026-04-27T12:00, in UTC (default: the catalogue's epoch)")
    set_help = "change a key, such as alice_latitude_deg and alice_longitude_deg; repeatable"
    sky.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=set_help)
    sky.add_argument("--show", type=int, default=10, metavar="N", help="list the N nearest wardens (default: 10)")
    skip_help = "leave out damaged entries, with a warning, though each could be a warden"
    sky.add_argument("--skip-damaged", action="store_true", help=skip_help)
    sky.add_argument("--output", metavar="FILE", help="save the scenario, with every warden, as .yaml or .json")
