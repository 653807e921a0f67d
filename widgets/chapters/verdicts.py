"""Chapter 14: a verdict on each claim, and how it depends on the reading."""

from string import ascii_uppercase

import numpy as np
from bokeh.models import BasicTickFormatter, CustomJSTickFormatter, FixedTicker
from IPython.display import HTML
from markupsafe import Markup

import covertkit as ck
from covertkit.experiments.chart_numbers import figure_4_traces, rate_traces
from covertkit.experiments.charts import chart
from covertkit.experiments.claims import CLAIMS, FAILS, PARTLY, REPRODUCES, UNDECIDED, Claim, Finding
from covertkit.experiments.figures import ZF_BY_SIGHT, rates_at
from covertkit.experiments.readings import READINGS
from covertkit.experiments.table import Column, all_could_hold, judge_reading, rescuers, tally, trial_for
from covertkit.plotting.theme import GREY, INK

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import menu
from ..explorer.plot import Columns, Plot, xy
from ..pictures.charts import DRAWS_FOR_BANDS, Span, chart_layers, chart_plots
from ..pictures.views import rate_bars, rate_layer
from ..store import same_for_all

_GOOD, _BAD = "#00704f", "#b3400a"
_SIGNS = {
    REPRODUCES: ("✓", "var(--ck-good)"),
    PARTLY: ("½", "var(--ck-mixed)"),
    FAILS: ("✗", "var(--ck-bad)"),
    UNDECIDED: ("?", "var(--ck-muted)"),
}
_LETTERS = dict(zip(list(READINGS)[1:], ascii_uppercase, strict=False))
_MOST_MARGINS = 12
_RATES = Span(0.001, 10, is_log=True)
_EITHER_UNIT = {4: "Gap (DEP or share)", 9: "Cost (rate or share)", 10: "Cost (rate or share)"}


@same_for_all
def findings(name: str, scenario: ck.Scenario, draws: int, seed: int) -> Column:
    """Return the findings under one of the readings."""
    return judge_reading(READINGS[name], scenario, draws, seed)


def all_findings(scenario: ck.Scenario, draws: int, seed: int) -> dict[str, Column]:
    """Return the table of claims against readings: a column under each reading's name."""
    return {name: findings(name, scenario, draws, seed) for name in READINGS}


def _name(reading: str) -> str:
    return f"{_LETTERS[reading]}: {READINGS[reading].title}" if reading in _LETTERS else READINGS[reading].title


def _sign(verdict: str, in_words: bool = True) -> Markup:
    sign, colour = _SIGNS[verdict]
    layout = Markup('<span style="color: {}; font-weight: 600; white-space: nowrap" title="{}">{}</span>')
    return layout.format(colour, verdict, f"{sign} {verdict}" if in_words else sign)


def _page(*parts: Markup) -> HTML:
    return HTML(f'<div class="ck-page-output">{"".join(parts)}</div>')


def _verdict_table(column: Column) -> Markup:
    rows = []
    for claim in CLAIMS:
        verdict, margins = column[claim.statement]
        note = Markup("<br><small>by construction</small>") if claim.by_construction else ""
        held = f"{sum(margin.low > 0 for margin in margins.values())} of {len(margins)}"
        rows.append([claim.figure, claim.statement, _sign(verdict) + note, held])
    count = tally(column)
    summary = (
        f"Of {count.claims} claims: {count.reproduce} reproduce ({count.by_construction} of them by construction);"
        f" partly, {count.partly}; not reproduced, {count.fail}; undecided, {count.undecided}."
    )
    return markup.table(["Fig.", "Claim", "Verdict", "Margins above 0"], rows) + markup.paragraph(summary)


def verdict_table(scenario: ck.Scenario, draws: int, seed: int) -> HTML:
    """Every claim's verdict under our conventions."""
    return _page(_verdict_table(findings("ours", scenario, draws, seed)))


def reading_list() -> HTML:
    """The readings, with the letters that the table of claims against readings uses."""
    rows = ([_name(name), READINGS[name].description, READINGS[name].standing] for name in _LETTERS)
    return _page(markup.table(["Reading", "What changes", "Against the paper's text"], rows))


def reading_table(scenario: ck.Scenario, draws: int, seed: int) -> HTML:
    """Every claim's verdict under every reading, the readings that make each doubtful one hold, and any for all."""
    table = all_findings(scenario, draws, seed)

    def signs(claim: Claim) -> list[object]:
        found = (column.get(claim.statement) for column in table.values())
        return [_sign(finding.verdict, in_words=False) if finding else "·" for finding in found]

    def helpful(statement: str) -> Markup:
        names = [_name(name) for name in rescuers(table, statement)]
        in_part = [f"{_name(name)} (partly)" for name in rescuers(table, statement, PARTLY) if name != "ours"]
        return Markup("<br>").join(names or ["None wholly", *in_part])

    letters = (Markup('<span title="{}">{}</span>').format(_name(name), letter) for name, letter in _LETTERS.items())
    grid = markup.table(
        ["Fig.", "Claim", "Ours", *letters], ([one.figure, one.statement, *signs(one)] for one in CLAIMS)
    )
    key = Markup(" &emsp; ").join([*map(_sign, _SIGNS), "· the reading is not applied to this figure"])
    doubtful = [statement for statement, finding in table["ours"].items() if finding.verdict != REPRODUCES]
    helped = markup.table(["Claim", "Reproduces under"], ([one, helpful(one)] for one in doubtful))
    best = all_could_hold(table)
    conclusion = (
        f"No claim fails, wholly or in part, under: {'; '.join(map(_name, best))}."
        if best
        else "No one reading makes every claim hold, even if each undecided claim is counted in its favour."
    )
    return _page(grid, Markup("<p><small>{}</small></p>").format(key), helped, markup.paragraph(conclusion))


@same_for_all
def _reading_views(number: int, scenario: ck.Scenario, draws: int, seed: int) -> dict[str, View]:
    views = {}
    for name, reading in READINGS.items():
        if number not in reading.figures:
            continue
        trial, column = trial_for(number, reading, scenario, draws, seed), findings(name, scenario, draws, seed)
        if number == 4:
            traces, sample = figure_4_traces(scenario, seed, reading), ""
        else:
            traces = rate_traces(number, *trial, x_values=trial.x_values(number))
            sample = f" Means from {trial.draws} draws."
        rows = ([one.statement, _sign(column[one.statement].verdict)] for one in CLAIMS if one.figure == number)
        readout = markup.paragraph(reading.description + sample) + markup.table(["Claim", "Verdict"], rows)
        views[name] = View(chart_layers(traces, trial.draws >= DRAWS_FOR_BANDS), readout)
    return views


def figure_by_reading(number: int, scenario: ck.Scenario, draws: int, seed: int) -> Explorer:
    """One of Figs. 4 to 10 under a reading of the reader's choice, with the verdicts that follow.

    It has a preset for each reading, named as in `redesign-4`.
    """
    panels = chart(number)
    panels[-1] = panels[-1]._replace(y_label=_EITHER_UNIT.get(number, panels[-1].y_label))
    options = {_name(name): name for name, reading in READINGS.items() if number in reading.figures}
    points = "" if number == 4 else ", at the points tested, with 95% confidence bands. Rates under 0.001 are not shown"
    plots = chart_plots(number, panels, *((190, [Span(0, 1)] * 2) if number == 4 else (240, [_RATES])))
    plots[1].has_legend |= number == 4  # Its three curves coincide, and leave their labels no room.
    return Explorer(
        plots,
        lambda reading: _reading_views(number, scenario, draws, seed)[reading],
        f"Fig. {number} under each reading that changes it{points}. The last plot is magnified to fit each reading.",
        [menu("reading", "Reading", options)],
        stacked=True,
        presets={f"{name}-{number}": {"reading": name} for name in options.values()},
    )


def _margin_plot() -> Plot:
    plot = Plot("The margins behind the chosen claim", "Margin", "", height=300)
    plot.rules("zero", "Zero", GREY).line("intervals", "95% interval", INK).points("rows", "", INK, size=1)
    plot.points("above", "Above zero", _GOOD).points("below", "Below zero", _BAD, "triangle", 12)
    plot.points("across", "Undecided", GREY, "square")
    # The rows' names are the axis's labels, read from the data so that they change with the claim.
    names = CustomJSTickFormatter(args={"rows": plot.sources["rows"]}, code="return rows.data.text?.[-tick] ?? ''")
    plot.figure.yaxis[0].update(ticker=FixedTicker(ticks=list(range(0, -_MOST_MARGINS, -1))), formatter=names)
    plot.figure.xaxis.formatter = BasicTickFormatter(use_scientific=False)
    plot.figure.xaxis[0].ticker.desired_num_ticks = 2  # On a phone, the rows' names leave room for no more.
    plot.figure.y_range.update(range_padding=0.8, range_padding_units="absolute")
    plot.figure.min_border_left = 215
    return plot


def _margin_layers(finding: Finding) -> dict[str, Columns]:
    value, low, high = np.array(list(finding.margins.values()), dtype=float).T
    rows, gaps = -np.arange(len(value)), np.full(len(value), np.nan)
    sides = {"above": low > 0, "below": high < 0, "across": ~(low > 0) & ~(high < 0)}
    return {name: xy(value[side], rows[side]) for name, side in sides.items()} | {
        "intervals": xy(np.column_stack([low, high, gaps]).ravel(), np.repeat(rows, 3)),
        "rows": xy(0, rows, text=list(finding.margins)),
        "zero": {"x": [0]},
    }


def verdicts(scenario: ck.Scenario, draws: int, seed: int, with_table: bool = True) -> Explorer:
    """The margins behind one claim under our conventions, by default above the table of all verdicts."""

    def compute(index: int) -> View:
        column, claim = findings("ours", scenario, draws, seed), CLAIMS[index]
        finding = column[claim.statement]
        readout = Markup("<p>Verdict: {}</p><p>{}</p>").format(_sign(finding.verdict), claim.remark)
        return View(_margin_layers(finding), readout + (_verdict_table(column) if with_table else ""))

    options = {f"Fig. {claim.figure}: {claim.statement}": index for index, claim in enumerate(CLAIMS)}
    first = next(index for index, claim in enumerate(CLAIMS) if "satellites' array" in claim.statement)
    caption = (
        "A claim needs every margin to the right of zero. From Fig. 5 on, margins are in bit/s/Hz. For Figs. 3 and 4"
        " they are shares of the warden's advantage, except that “tighten” compares differences of DEPs."
    )
    return Explorer([_margin_plot()], compute, caption, [menu("index", "Claim", options, first)], stacked=True)


def zero_forcing(scenario: ck.Scenario, seed: int) -> Explorer:
    """Zero forcing under two conventions, beside OB and MRT."""
    schemes = {"OB": "ob", "ZF, whole channel": "zf", "ZF, direct path": ZF_BY_SIGHT, "MRT": "mrt"}
    rates = {name: rates_at(scenario, scheme, "exact", 200, seed).mean() for name, scheme in schemes.items()}
    caption = (
        "Mean rates over 200 draws for four ways to choose Alice's beam. Zero forcing (ZF) is nearly as good as the"
        " optimal beam (OB) if Alice aims it with Bob's whole channel, and useless if she aims it with his direct path"
        " alone. MRT aims at Bob and ignores the wardens."
    )
    bars = rate_bars("One convention can decide a claim", list(rates), span=(0, 1.2 * max(rates.values()) or 1))
    return picture([bars], {"rates": rate_layer(rates)}, caption)
