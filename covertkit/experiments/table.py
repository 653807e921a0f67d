"""The table of claims against readings, and the counts that sum up a column."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ..scenario import Scenario
from .claims import CLAIMS
from .readings import OURS, Reading
from .trials import FAILS, PARTLY, REPRODUCES, UNDECIDED, Finding, Trial

Column = dict[str, Finding]  # By each claim's statement.


# For each figure: the share of the draws asked for that it gets, and the floor below which little could be decided.
# The paper's method, from Fig. 8 on, is the slowest, and Fig. 9 has the smallest margins.
_OWN_SHARES = {5: (1, 10), 6: (1, 20), 7: (1, 10), 8: (0.1, 4), 9: (0.6, 8), 10: (0.1, 4)}
_OTHER_SHARES = {5: (0.2, 3), 6: (0.5, 3)}
_LEAST_SHARE = (0.1, 2)


def trial_for(figure: int, reading: Reading, scenario: Scenario, draws: int, seed: int) -> Trial:
    """Return the trial of one figure under one reading, with a share of `draws` that reflects its cost.

    Our own conventions get the most. So does a reading that needs few designs beyond theirs, or that is applied to
    every figure, so that its tally can be set beside ours.
    """
    is_own = reading.figures == OURS.figures or reading.cost_as_share or reading.zf_by_sight
    share, floor = (_OWN_SHARES if is_own else _OTHER_SHARES).get(figure, _LEAST_SHARE)
    return Trial(scenario, max(round(share * draws), floor), seed, reading)


def judge_reading(reading: Reading, scenario: Scenario, draws: int, seed: int) -> Column:
    """Judge the claims about the figures that a reading is applied to."""
    return {
        claim.statement: claim.judge(trial_for(claim.figure, reading, scenario, draws, seed))
        for claim in CLAIMS
        if claim.figure in reading.figures
    }


def rescuers(table: Mapping[str, Column], statement: str, verdict: str = REPRODUCES) -> list[str]:
    """Return the names of the readings that are applied to a claim and give it a verdict: by default, the best."""
    return [name for name, column in table.items() if statement in column and column[statement].verdict == verdict]


def all_could_hold(table: Mapping[str, Column]) -> list[str]:
    """Return the readings under which no claim fails or holds only partly. An undecided one counts in favour."""
    return [
        name
        for name, column in table.items()
        if not any(finding.verdict in (FAILS, PARTLY) for finding in (table["ours"] | column).values())
    ]


class Tally(NamedTuple):
    """How many claims got each verdict. `by_construction` counts those among the ones that reproduce."""

    claims: int
    reproduce: int
    by_construction: int
    partly: int
    fail: int
    undecided: int


def tally(column: Column) -> Tally:
    """Count the verdicts of one column."""
    counts = Counter(finding.verdict for finding in column.values())
    proved = [claim.statement for claim in CLAIMS if claim.by_construction and claim.statement in column]
    by_construction = sum(column[statement].verdict == REPRODUCES for statement in proved)
    return Tally(len(column), counts[REPRODUCES], by_construction, counts[PARTLY], counts[FAILS], counts[UNDECIDED])
