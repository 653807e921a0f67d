"""The studio's words: the audit, what was read from the uploads, and the ways to take a view away."""

from markupsafe import Markup

import covertkit as ck
from covertkit.files.results.formats import result_bytes
from covertkit.files.scenarios import scenario_bytes
from covertkit.report import remarks, report_rows
from covertkit.wardens import warden_model

from .. import markup
from ..explorer.frame import action
from ..pictures.views import WARDENS_DRAWN
from .plots import Solved
from .settings import QUERY_CHARACTERS
from .state import State

_SIMULATION_DRAWS = 10_000


def _plot_notes(scenario: ck.Scenario) -> list[str]:
    notes = []
    if (count := len(scenario.warden_longitudes_deg)) > WARDENS_DRAWN:
        notes.append(
            f"The last two plots show the {WARDENS_DRAWN} of {count:,} wardens that come closest to the limit."
        )
    if any(latitude != scenario.bob_latitude_deg for latitude in scenario.warden_places_deg[1]):
        notes.append(
            "The beam pattern follows Bob's latitude. Triangles show the gain at wardens north or south of it."
        )
    if warden_model(scenario).pools:
        notes.append("Pooled wardens share one limit, so each has a margin even when together they reach it.")
    return notes


def audit_table(result: ck.Result) -> Markup:
    """Audit every design, and return the schemes side by side."""
    scenario, designs = result.scenario, result.designs
    # Simulating a crowd takes seconds, and the verdict does not rest on the simulation.
    draws = _SIMULATION_DRAWS if 0 < len(scenario.warden_longitudes_deg) <= WARDENS_DRAWN else 0
    audits = [ck.audit(scenario, result.channel, design, draws=draws) for design in designs]
    rows = report_rows(scenario, designs, audits)
    rows["Audit"] = [markup.verdict(text, one.passed) for text, one in zip(rows["Audit"], audits, strict=True)]
    if draws:
        estimates = (one.least_dep_simulated for one in audits)
        rows["Lowest DEP, simulated (99%)"] = [f"{dep.low:.3f} to {dep.high:.3f}" for dep in estimates]
    table = markup.table(
        ["Scheme", *(scheme.upper() for scheme in ck.SCHEMES)], ([label, *cells] for label, cells in rows.items())
    )
    notes = Markup().join(map(markup.caption, _plot_notes(scenario)))
    return notes + table + Markup().join(map(markup.paragraph, remarks(designs, audits, scenario)))


def upload_notes(solved: Solved) -> Markup:
    """Say what was read from each upload."""
    notes, orbits = [], solved.state.orbits
    if solved.result.channel_source:
        notes.append(f"Channel: {solved.result.channel_source}.")
    if orbits and orbits.sky:
        notes.append(f"{orbits.name}: Bob is {orbits.sky.bob.name}, with {orbits.sky.summary()}")
    elif orbits:
        notes.append(f"{orbits.name}: {orbits.catalogue.summary()}. It is not in use until you choose Bob from it.")
    return Markup().join(map(markup.paragraph, notes))


def download_links(result: ck.Result) -> Markup:
    """Return links that hold the scenario and the results, so that saving needs no file on the server."""
    names = ("scenario.yaml", "result.json", "result.csv", "result.mat")
    results = {name: result_bytes(result, name) for name in names[1:]}
    return markup.downloads({names[0]: scenario_bytes(result.scenario, ".yaml")} | results)


def link(state: State, query: str) -> Markup:
    """Return the element that sets the page's address, a button that copies it, and what a link leaves out."""
    address = Markup('<div><ck-address query="{}"></ck-address>{}</div>')
    if len(query) > QUERY_CHARACTERS:
        count = len(state.scenario.warden_longitudes_deg)
        reason = f"The places of {count:,} wardens do not fit in a link. To pass this view on, download result.json."
        return address.format("", markup.paragraph(reason))
    notes = []
    if state.source:
        notes.append(
            f"A link holds the settings but not the channel from {state.source.name}, so it opens with a drawn"
            " channel. To pass this view on, download result.json."
        )
    if state.sky:
        notes.append("A link holds the satellites' places, but not the catalogue or their names.")
    button = action("copy-link", "Copy a link to these settings")
    return address.format(query, button + Markup().join(map(markup.paragraph, notes)))


def snippet(state: State) -> Markup:
    """Return the Python with a button that copies it."""
    return Markup('<pre class="ck-snippet">{}</pre>').format(state.python()) + action("copy-python", "Copy the Python")
