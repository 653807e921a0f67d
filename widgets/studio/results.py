"""What the studio computes and draws for one state."""

import base64
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

import covertkit as ck
from covertkit.files.results import result_bytes
from covertkit.files.scenarios import scenario_bytes
from covertkit.publish.theme import INK, MARKERS, SCHEME_COLOURS
from covertkit.report import remarks, report_rows
from covertkit.units import Array

from .. import markup
from ..chapters.orientation import sky_layers, sky_plot
from ..explorer import View
from ..plot import Plot, xy
from ..views import over_limit_db, pattern_layers, pattern_plot, rate_bars, rate_layer

_SIMULATION_DRAWS = 10_000


class Source(NamedTuple):
    """An uploaded channel: its file name, the Python that reads it, and its rows."""

    name: str
    code: str
    rows: Array


class State(NamedTuple):
    """All that the view depends on. With an uploaded stack of channels, `seed` picks the draw."""

    scenario: ck.Scenario
    method: str = "exact"
    seed: int = 0
    source: Source | None = None

    def channel(self) -> Array:
        """Return Bob's row."""
        if self.source is None:
            return ck.draw_channel(self.scenario, self.seed)
        rows = self.source.rows
        if rows.shape[-1] != self.scenario.alice_elements:
            raise ck.InputError(f"alice_array: the channel from {self.source.name} is for {rows.shape[-1]} elements.")
        if rows.ndim == 2 and not 0 <= self.seed < len(rows):
            raise ck.InputError(f"{self.source.name} holds draws 0 to {len(rows) - 1}; the seed picks one of them.")
        return rows[self.seed] if rows.ndim == 2 else rows

    def python(self) -> str:
        """Return a program that reproduces the view."""
        changes = "".join(f"\n    {name}={value!r}," for name, value in self.scenario.changes().items())
        channel = f"ck.draw_channel(scenario, seed={self.seed})"
        if self.source:
            channel = self.source.code + (f"[{self.seed}]" if self.source.rows.ndim == 2 else "")
        return "\n".join(
            [
                "import covertkit as ck\n",
                f"scenario = ck.Scenario({changes}{chr(10) * bool(changes)})",
                f"channel = {channel}",
                "for scheme in ck.SCHEMES:",
                f"    design = ck.solve(scenario, channel, scheme, {self.method!r}, seed={self.seed})",
                "    print(scheme, design.rate, ck.audit(scenario, channel, design).passed)",
            ]
        )


def studio_plots() -> list[Plot]:
    """Return the four plots."""
    margins = Plot("Each warden's margin", "Warden", "Below the covert limit (dB)", height=240)
    for scheme, marker, size in zip(ck.SCHEMES, MARKERS, (11, 10, 13, 14), strict=True):
        margins.points(f"margin {scheme}", scheme.upper(), SCHEME_COLOURS[scheme], marker, size)
    margins.rules("no margin", "Limit", INK, "dashed", "y").figure.xaxis[0].ticker.min_interval = 1
    margins.figure.y_range.range_padding = 0.25
    rates = rate_bars("Covert rate", [scheme.upper() for scheme in ck.SCHEMES])
    rates.figure.height = 250
    sky = sky_plot("The sky as Alice sees it", 230)
    sky.figure.y_range.range_padding = 0.25
    return [rates, sky, pattern_plot(ck.SCHEMES), margins]


def solve_state(state: State) -> tuple[View, ck.Result]:
    """Solve every scheme, and return what the plots show."""
    scenario, channel = state.scenario, state.channel()
    designs = [ck.solve(scenario, channel, scheme, state.method, seed=state.seed) for scheme in ck.SCHEMES]
    layers = pattern_layers(scenario, designs) | sky_layers(scenario, designs[-1].boresight)
    layers |= {"rates": rate_layer({design.scheme.upper(): design.rate for design in designs}), "no margin": {"y": [0]}}
    for design, nudge in zip(designs, (-0.18, -0.06, 0.06, 0.18), strict=True):  # Side by side, so none is hidden.
        omegas = np.array([warden.omega for warden in ck.warden_detectors(scenario, design)])
        layers[f"margin {design.scheme}"] = xy(np.arange(len(omegas)) + 1 + nudge, -over_limit_db(scenario, omegas))
    return View(layers), ck.Result(scenario, channel, tuple(designs), state.seed)


def audit_table(result: ck.Result) -> Markup:
    """Audit every design, and return the schemes side by side."""
    scenario, designs = result.scenario, result.designs
    audits = [ck.audit(scenario, result.channel, design, draws=_SIMULATION_DRAWS) for design in designs]
    rows = report_rows(scenario, designs, audits)
    rows["Audit"] = [markup.verdict(text, one.passed) for text, one in zip(rows["Audit"], audits, strict=True)]
    if scenario.warden_longitudes_deg:
        weakest = ((one.warden_dep_simulated, one.warden_dep.argmin()) for one in audits)
        rows["Lowest DEP, simulated (99%)"] = [
            f"{dep.low[index]:.3f} to {dep.high[index]:.3f}" for dep, index in weakest
        ]
    table = markup.table(
        ["", *(scheme.upper() for scheme in ck.SCHEMES)], ([label, *cells] for label, cells in rows.items())
    )
    return table + Markup().join(map(markup.paragraph, remarks(designs, audits)))


def downloads(result: ck.Result) -> Markup:
    """Return links that hold the scenario and the results, so that saving needs no file on the server."""
    files = {"scenario.yaml": scenario_bytes(result.scenario, ".yaml")}
    files |= {name: result_bytes(result, name) for name in ("result.json", "result.csv", "result.mat")}
    link = Markup('<a download="{0}" href="data:application/octet-stream;base64,{1}">{0}</a>')
    links = Markup().join(link.format(name, base64.b64encode(data).decode()) for name, data in files.items())
    return Markup('<div class="ck-downloads">Download: {}</div>').format(links)


def snippet(state: State) -> Markup:
    """Return the Python with a button that copies it."""
    copy = (
        "const code = this.previousElementSibling; getSelection().selectAllChildren(code);"
        "document.execCommand('copy'); this.textContent = 'Copied'"
    )
    layout = Markup(
        '<pre class="ck-snippet">{}</pre><button class="jupyter-button ck-copy" onclick="{}">Copy the Python</button>'
    )
    return layout.format(state.python(), copy)
