"""Chapter 14: a verdict on each claim."""

from functools import cache
from typing import Any

import numpy as np
from markupsafe import Markup

import covertkit as ck
from covertkit.experiments.claims import CLAIMS, FAILS, REPRODUCES, Finding, Trial
from covertkit.experiments.figures import FIGURES, ZF_BY_SIGHT, curve_rates, rates_at
from covertkit.publish.theme import GREY, INK

from .. import markup
from ..controls import menu
from ..explorer import Explorer, Sampling, View, picture
from ..plot import Plot, xy
from ..views import rate_bars, rate_layer

_QUICK_DRAWS = 10
_FIRST_SLOW_FIGURE = 8  # From here on the claims need the paper's own method, one SDP at a time.


def zero_forcing(scenario: ck.Scenario, seed: int) -> Explorer:
    """Zero forcing under two conventions, beside OB and MRT."""
    schemes = {"OB": "ob", "ZF, whole channel": "zf", "ZF, line of sight": ZF_BY_SIGHT, "MRT": "mrt"}
    rates = {name: rates_at(scenario, scheme, "exact", 200, seed).mean() for name, scheme in schemes.items()}
    caption = "Means over 200 draws. Whether zero forcing is poor depends on what Alice aims it with."
    return picture([rate_bars("One convention can decide a claim", list(rates))], {"rates": rate_layer(rates)}, caption)


def verdicts(scenario: ck.Scenario, draws: int, seed: int) -> Explorer:
    """The margins behind one claim, above the table of all verdicts."""
    full = draws

    @cache
    def findings(count: int) -> list[Finding | None]:
        trial = Trial(scenario, count, seed)
        return [claim.judge(trial) if count == full or claim.figure < _FIRST_SLOW_FIGURE else None for claim in CLAIMS]

    def verdict_cell(finding: Finding | None) -> str:
        if finding is None:
            return "after Refine"
        return (
            markup.verdict(finding.verdict, finding.verdict == REPRODUCES)
            if finding.verdict in (REPRODUCES, FAILS)
            else finding.verdict
        )

    def compute(index: int, draws: int, progress: Any) -> View:
        curves = [(number, curve) for number, figure in FIGURES.items() for curve in figure.curves]
        for done, (number, curve) in enumerate(curves if progress else (), start=1):
            curve_rates(number, curve, scenario, draws, seed)
            progress(done, len(curves))
        found = findings(draws)
        if (chosen := found[index]) is None:
            raise ck.InputError("This claim needs the paper's slower method: press Refine.")
        value, low, high = np.array(list(chosen.margins.values()), dtype=float).T
        rows, gaps = -np.arange(len(value)), np.full(len(value), np.nan)
        layers = {
            "intervals": xy(np.column_stack([low, high, gaps]).ravel(), np.repeat(rows, 3)),
            "margins": xy(value, rows),
            "names": xy(min(low.min(), 0), rows, text=list(chosen.margins)),
            "zero": {"x": [0]},
        }
        table = markup.table(
            ["Fig.", "Claim", f"Verdict ({draws} draws)", "Margins above 0"],
            (
                [
                    claim.figure,
                    Markup("{}<br><small>{}</small>").format(claim.statement, claim.remark),
                    verdict_cell(one),
                    f"{sum(m.low > 0 for m in one.margins.values())} of {len(one.margins)}" if one else "",
                ]
                for claim, one in zip(CLAIMS, found, strict=True)
            ),
        )
        return View(layers, table)

    plot = Plot(
        "The margins behind the chosen claim",
        "Margin (bit/s/Hz; a probability for Figs. 3 and 4)",
        "",
        y_range=(-7.5, 1),
        height=320,
    )
    plot.rules("zero", "The claim needs margins to the right of this", GREY).line("intervals", "95% interval", INK)
    plot.points("margins", "Mean", INK).labels("names").figure.yaxis.visible = False
    plot.figure.ygrid.visible = False
    options = {f"Fig. {claim.figure}: {claim.statement}": index for index, claim in enumerate(CLAIMS)}
    first_failure = next(index for index, claim in enumerate(CLAIMS) if "satellites' array" in claim.statement)
    caption = "Margins in rate are paired differences over the same channel draws."
    return Explorer(
        [plot], compute, caption, [menu("index", "Claim", options, first_failure)], Sampling(_QUICK_DRAWS, draws), True
    )
