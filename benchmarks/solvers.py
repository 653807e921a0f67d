"""Time `covertkit.solve` beside its peers and across scenarios, and print two Markdown tables.

Times are medians of the CPU time on one thread. An argument sets the number of rounds.
"""

import itertools
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
import peers
from threadpoolctl import threadpool_limits

import covertkit as ck
from covertkit.designs.conic import solve_conic
from covertkit.designs.problem import problem_for
from covertkit.designs.reduced import Reduction
from covertkit.units import Array

ROUNDS = 21
TABLE_1 = ck.Scenario()
ROBUST = TABLE_1.replace(error_radius_bob=0.05, error_radius_warden=0.05)
STATION = TABLE_1.replace(calibration_error=0.1, shared_scattering=0.3, warden_position_error_deg=0.02)
_places = np.random.default_rng(0)
CROWD = ck.Scenario(
    warden_longitudes_deg=_places.uniform(20, 160, 256),
    warden_latitudes_deg=_places.normal(0, 4, 256) * (_places.random(256) < 1 / 3),
)
# Each scenario, with the size of its batches.
SCENARIOS = {
    "Table I": (TABLE_1, 2000),
    "Against `any`": (TABLE_1.replace(warden_test="any"), 2000),
    "Against `pooled`": (TABLE_1.replace(warden_test="pooled"), 2000),
    "Both error radii at 0.05": (ROBUST, 200),
    "A station with all three errors": (STATION, 20),
    "A 32×32 array": (TABLE_1.replace(alice_array=(32, 32)), 200),
    "256 wardens across the sky": (CROWD, 20),
    "256 wardens within 2° of Bob": (TABLE_1.replace(warden_longitudes_deg=np.linspace(88, 92, 256)), 20),
}


class Case(NamedTuple):
    """A function from channels to rates, and how often to call it in each round."""

    rate: Callable[[Array], object]
    calls: int
    scenario: ck.Scenario = TABLE_1
    batch: int | None = None

    def seconds_per_draw(self, seed: int) -> float:
        """Return the median time over one round's calls, each on new channels."""
        channels = ck.draw_channel(self.scenario, seed, self.calls * (self.batch or 1))
        times = []
        for argument in np.split(channels, self.calls) if self.batch else channels:
            started = time.process_time()
            self.rate(argument)
            times.append(time.process_time() - started)
        return statistics.median(times) / (self.batch or 1)

    def rates(self, channels: Array) -> Array:
        """Return the rate for each channel."""
        return np.array(self.rate(channels) if self.batch else [self.rate(channel) for channel in channels])


def own(scenario: ck.Scenario, scheme: str, calls: int, batch: int | None = None) -> Case:
    """Return the case for one of covertkit's exact designs."""
    return Case(lambda channel: ck.solve(scenario, channel, scheme).rate, calls, scenario, batch)


def peer(largest_gain: Callable[[Array, Array, Array], float], calls: int, scenario: ck.Scenario = TABLE_1) -> Case:
    """Return the case for a peer. Its link budget is worked out beforehand."""
    problem = problem_for(scenario)
    snr_per_watt, radii = problem.terms_on_bob
    wardens, limits = np.sqrt(scenario.rician_k) * problem.warden_rows, (radii / radii[0]) ** 2
    full_snr = np.asarray(problem.max_power_w * snr_per_watt)
    return Case(lambda channel: problem.rate(largest_gain(channel, wardens, limits) * full_snr), calls, scenario)


def clarabel_loop(scenario: ck.Scenario, batch: int) -> Case:
    """Return the case that hands each draw of a batch to Clarabel, as covertkit's fallback does."""
    problem = problem_for(scenario)
    snr_per_watt, radii = problem.terms_on_bob

    def rates(channels: Array) -> Array:
        rows = Reduction(channels, problem.basis).rows
        solution = solve_conic(problem.reduced, rows, np.tile(radii, (len(rows), 1)))
        return problem.rate(snr_per_watt * solution.values**2)

    return Case(rates, 1, scenario, batch)


def rows_by_scenario() -> dict[str, tuple[Case, ...]]:
    """Return each scenario's cases: one OB design, a batch of them, and one JO-BA design."""
    return {
        name: (own(scenario, "ob", 30), own(scenario, "ob", 3, batch), own(scenario, "jo-ba", 5))
        for name, (scenario, batch) in SCENARIOS.items()
    }


def races(rows: dict[str, tuple[Case, ...]]) -> list[tuple[str, str, Case, Case]]:
    """Return each comparison's task and peer in words, then the peer's case and covertkit's."""
    cases = {(case.scenario, bool(case.batch)): case for row in rows.values() for case in row[:2]}
    one, batch = cases[TABLE_1, False], cases[TABLE_1, True]
    clarabel, direct = peer(peers.cone_program_clarabel, 50), "The reduced cone program, straight to Clarabel"
    whitened = Case(lambda channel: ck.solve(TABLE_1, channel, method="paper", full_size=True).rate, 1)
    dense = peer(partial(peers.station_clarabel, STATION), 1, STATION)
    return [
        ("One design", "The printed 64×64 SDP, in cvxpy with SCS", peer(peers.printed_sdp, 1), one),
        ("One design", 'The same SDP, whitened (`method="paper", full_size=True`)', whitened, one),
        ("One design", "The reduced cone program, in cvxpy", peer(peers.cone_program_cvxpy, 5), one),
        ("One design", direct, clarabel, one),
        ("A batch, per draw", direct, clarabel, batch),
        ("A batch with error radii, per draw", "A loop over Clarabel", clarabel_loop(ROBUST, 200), cases[ROBUST, True]),
        ("One design with all three errors", "Its cone program, straight to Clarabel", dense, cases[STATION, False]),
    ]


def median_seconds(cases: Iterable[Case], round_count: int) -> dict[Case, float]:
    """Time the cases in turn, round after round, so that a machine whose speed drifts treats them all alike."""
    cases = dict.fromkeys(cases)
    rounds = [{case: case.seconds_per_draw(seed) for case in cases} for seed in range(round_count + 1)]
    return {case: statistics.median(times[case] for times in rounds[1:]) for case in cases}  # The first warms up.


def duration(seconds: float) -> str:
    """Write a time in a fitting unit."""
    scale, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def print_table(headings: list[str], rows: Iterable[list[str]]) -> None:
    """Print a Markdown table, with an empty line above it."""
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def main() -> None:
    """Run every timing and print the tables."""
    rows, carriers_ghz = rows_by_scenario(), itertools.count(18, 1e-9)
    unseen = Case(lambda channel: ck.solve(TABLE_1.replace(carrier_ghz=next(carriers_ghz)), channel), 30)
    compared = races(rows)
    cases = [*(case for race in compared for case in race[2:]), *itertools.chain(*rows.values()), unseen]
    with threadpool_limits(1):
        seconds = median_seconds(cases, int(sys.argv[1]) if len(sys.argv) > 1 else ROUNDS)

    def outcome(other: Case, ours: Case) -> list[str]:
        channels, ratio = ck.draw_channel(ours.scenario, draws=10), seconds[other] / seconds[ours]
        difference = np.abs(other.rates(channels) / ours.rates(channels) - 1).max()
        return [duration(seconds[other]), f"{ratio:,.{0 if ratio > 10 else 1}f}×", f"{difference:.0e}"]

    print_table(
        ["OB", "Peer", "Its time", "covertkit is faster by", "Largest relative difference in ten rates"],
        ([task, name, *outcome(other, ours)] for task, name, other, ours in compared),
    )
    print_table(
        ["Scenario", "One OB design", "OB per draw in a batch", "One JO-BA design"],
        (
            [name, duration(seconds[one]), f"{duration(seconds[many])} (of {many.batch:,})", duration(seconds[joint])]
            for name, (one, many, joint) in rows.items()
        ),
    )
    print(f"\nOne OB design on Table I takes {duration(seconds[unseen])} when its scenario is built anew too.")


if __name__ == "__main__":
    main()
