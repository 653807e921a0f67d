"""Time `covertkit.audit` on OB designs. Times are CPU time on one thread, the best of three."""

import time
import timeit
from functools import partial

from solvers import SCENARIOS, duration, print_table
from threadpoolctl import threadpool_limits

import covertkit as ck

AUDITED = "Table I", "Against `any`", "A station with all three errors", "256 wardens across the sky"


def times(scenario: ck.Scenario, batch: int) -> list[str]:
    """Return the time for one design with the default simulation, and for each verdict in a batch."""
    channels = ck.draw_channel(scenario, 0, batch)
    designs = ck.solve(scenario, channels)
    calls = (
        partial(ck.audit, scenario, channels[0], designs.draw(0)),
        partial(ck.audit, scenario, channels, designs, draws=0),
    )
    one, many = (min(timeit.repeat(call, timer=time.process_time, number=1, repeat=3)) for call in calls)
    return [duration(one), f"{duration(many / batch)} (of {batch:,})"]


if __name__ == "__main__":
    with threadpool_limits(1):
        headings = ["Audit", "One design, with its simulation", "A verdict alone, per draw in a batch"]
        print_table(headings, ([name, *times(*SCENARIOS[name])] for name in AUDITED))
