"""Time `covertkit.solve` against its peers and its release, and print the ratios as Markdown tables.

Times are CPU time on one thread. An argument sets the number of rounds.
"""

import itertools
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import NamedTuple

import numpy as np
import peers
from releases import COMMIT, released_covertkit
from threadpoolctl import threadpool_limits

import covertkit as ck
from covertkit.designs.problem import problem_for
from covertkit.units import Array

ROUNDS = 21
BATCH, ROBUST_BATCH, JOINT_BATCH = 2000, 200, 100
TABLE_1 = ck.Scenario()
ROBUST = TABLE_1.replace(error_radius_bob=0.05, error_radius_warden=0.05)
STATION = TABLE_1.replace(calibration_error=0.1, shared_scattering=0.3, warden_position_error_deg=0.02)
_places = np.random.default_rng(0)
CROWDS = {
    "256 wardens within 2° of Bob": ck.Scenario(warden_longitudes_deg=np.linspace(88, 92, 256)),
    "256 wardens within 20° of Bob": ck.Scenario(warden_longitudes_deg=np.linspace(70, 110, 256)),
    "256 wardens across the sky, a third inclined": ck.Scenario(
        warden_longitudes_deg=_places.uniform(20, 160, 256),
        warden_latitudes_deg=_places.normal(0, 4, 256) * (_places.random(256) < 1 / 3),
    ),
}
STRONGER_TESTS = ("any", "pooled")

BASELINE = "The printed 64×64 SDP, cvxpy and SCS (the baseline)"
WHITENED = 'The same SDP, whitened (`method="paper", full_size=True`)'
CVXPY = "Reduced cone program, cvxpy"
CLARABEL = "Reduced cone program, Clarabel called directly"
SINGLE = "One OB solve"
BATCHED = f"OB per draw, batch of {BATCH:,}"
JOINT = "One JO-BA design"
JOINT_BATCHED = f"JO-BA per draw, batch of {JOINT_BATCH}"
ROBUST_SINGLE = "One robust OB design"
ROBUST_JOINT = "One robust JO-BA design"
ROBUST_BATCHED = f"Robust OB per draw, batch of {ROBUST_BATCH}"
STATION_CLARABEL = "A station with all three errors: its 64-element cone program, Clarabel called directly"
STATION_SINGLE = "One OB design with all three errors"
STATION_JOINT = "One JO-BA design with all three errors"
LARGE = "OB, 32×32 array"
COLD = "One OB solve, building a new scenario too"
COLD_JOINT = "One JO-BA design, building a new scenario too"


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


def own(scenario: ck.Scenario, scheme: str, calls: int, batch: int | None = None) -> Case:
    """Return the case for one of covertkit's exact designs."""
    return Case(partial(ck.solve, scenario, scheme=scheme), calls, scenario, batch)


def peer(largest_gain: Callable[[Array, Array, Array], float], calls: int, scenario: ck.Scenario = TABLE_1) -> Case:
    """Return the case for a peer. Its link budget is worked out beforehand."""
    problem = problem_for(scenario)
    snr_per_watt, radii = problem.terms_on_bob
    wardens, limits = np.sqrt(scenario.rician_k) * problem.warden_rows, (radii / radii[0]) ** 2
    full_snr = np.asarray(problem.max_power_w * snr_per_watt)
    return Case(lambda channel: problem.rate(largest_gain(channel, wardens, limits) * full_snr), calls, scenario)


def on_table_1(library: ModuleType) -> dict[str, Case]:
    """Return the cases that both the release and the present library run."""
    scenario = library.Scenario()
    unseen = (scenario.replace(carrier_ghz=18 + step * 1e-9) for step in itertools.count(1))
    return {
        BATCHED: Case(partial(library.solve, scenario), 3, batch=BATCH),
        ROBUST_BATCHED: Case(partial(library.solve, scenario.replace(**ROBUST.changes())), 1, batch=ROBUST_BATCH),
        JOINT: Case(partial(library.solve, scenario, scheme="jo-ba"), 9),
        JOINT_BATCHED: Case(partial(library.solve, scenario, scheme="jo-ba"), 1, batch=JOINT_BATCH),
        COLD: Case(lambda channel: library.solve(next(unseen), channel), 30),
        COLD_JOINT: Case(lambda channel: library.solve(next(unseen), channel, "jo-ba"), 3),
    }


def against(test: str) -> dict[str, Case]:
    """Return the cases that are timed against each warden test."""
    plain, robust = TABLE_1.replace(warden_test=test), ROBUST.replace(warden_test=test)
    return {
        SINGLE: own(plain, "ob", 50),
        BATCHED: own(plain, "ob", 3, BATCH),
        JOINT: own(plain, "jo-ba", 9),
        ROBUST_SINGLE: own(robust, "ob", 30),
        ROBUST_JOINT: own(robust, "jo-ba", 5),
    }


def all_cases(release: ModuleType) -> dict[str, Case]:
    """Return everything that is timed, by name."""
    cases = {
        BASELINE: peer(peers.printed_sdp, 1),
        WHITENED: Case(lambda channel: ck.solve(TABLE_1, channel, method="paper", full_size=True).rate, 1),
        CVXPY: peer(peers.cone_program_cvxpy, 5),
        CLARABEL: peer(peers.cone_program_clarabel, 50),
        STATION_CLARABEL: peer(partial(peers.station_clarabel, STATION), 1, STATION),
        STATION_SINGLE: own(STATION, "ob", 15),
        STATION_JOINT: own(STATION, "jo-ba", 3),
        **against("power"),
        **on_table_1(ck),
        LARGE: own(ck.Scenario(alice_array=(32, 32)), "ob", 30),
    }
    cases |= {f"{name}, {COMMIT}": case for name, case in on_table_1(release).items()}
    for name, scenario in CROWDS.items():
        cases |= {f"OB, {name}": own(scenario, "ob", 15), f"JO-BA, {name}": own(scenario, "jo-ba", 3)}
    for test in STRONGER_TESTS:
        cases |= {f"{name}, `{test}`": case for name, case in against(test).items()}
    return cases


def median_seconds(cases: dict[str, Case], round_count: int) -> dict[str, float]:
    """Time the cases in turn, round after round, so that a machine whose speed drifts treats them all alike."""
    rounds = [{name: case.seconds_per_draw(seed) for name, case in cases.items()} for seed in range(round_count + 1)]
    return {name: statistics.median(times[name] for times in rounds[1:]) for name in cases}  # The first warms up.


def rate_difference(case: Case) -> float:
    """Return the largest relative difference from the exact OB rate over five channels."""
    channels = ck.draw_channel(case.scenario, draws=5)
    rates = np.array([case.rate(channel) for channel in channels])
    return float(np.abs(rates / ck.solve(case.scenario, channels).rate - 1).max())


def duration(seconds: float) -> str:
    """Write a time in a fitting unit."""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def print_own_times(seconds: dict[str, float]) -> None:
    """Print each of covertkit's times beside its yardsticks."""
    print("\n| Through `ck.solve` | Time | Compared |\n|---|---|---|")

    def row(name: str, *yardsticks: tuple[str, str]) -> None:
        cells = []
        for other, words in yardsticks:
            is_faster = seconds[name] < seconds[other]
            ratio = (seconds[other] / seconds[name]) ** (1 if is_faster else -1)
            cells.append(f"{ratio:,.{0 if ratio > 10 else 1}f}× {'as fast as' if is_faster else 'the time of'} {words}")
        print(f"| {name} | {duration(seconds[name])} | {'; '.join(cells)} |")

    baseline = BASELINE, "the baseline"
    for name in (SINGLE, BATCHED):
        row(name, (CLARABEL, "direct Clarabel"), baseline)
    for name in (JOINT, ROBUST_SINGLE, ROBUST_JOINT):
        row(name, baseline)
    row(ROBUST_BATCHED, (f"{ROBUST_BATCHED}, {COMMIT}", "a loop over Clarabel"))
    row(STATION_SINGLE, (STATION_CLARABEL, "direct Clarabel on the same program"))
    row(STATION_JOINT, (JOINT, "one without them"))
    row(LARGE, (SINGLE, "one OB solve"))
    for scheme, name in itertools.product(("OB", "JO-BA"), CROWDS):
        row(f"{scheme}, {name}", (CLARABEL, "direct Clarabel on Table I"))
    for test, name in itertools.product(STRONGER_TESTS, against("power")):
        row(f"{name}, `{test}`", (name, "`power`"))


def print_beside_release(seconds: dict[str, float]) -> None:
    """Print the cases that the last release ran too."""
    print(f"\n| Through `ck.solve` | This tree | {COMMIT} | Ratio of times |\n|---|---|---|---|")
    for name in on_table_1(ck):
        now, then = seconds[name], seconds[f"{name}, {COMMIT}"]
        print(f"| {name} | {duration(now)} | {duration(then)} | {now / then:.2f} |")


def main() -> None:
    """Run every timing and print the tables."""
    with released_covertkit() as release, threadpool_limits(1):
        cases = all_cases(release)
        seconds = median_seconds(cases, int(sys.argv[1]) if len(sys.argv) > 1 else ROUNDS)
    print("| Peer | Time | Largest difference in rate |\n|---|---|---|")
    for name in (BASELINE, WHITENED, CVXPY, CLARABEL, STATION_CLARABEL):
        print(f"| {name} | {duration(seconds[name])} | {rate_difference(cases[name]):.0e} |")
    print_own_times(seconds)
    print_beside_release(seconds)


if __name__ == "__main__":
    main()
