"""Time `covertkit.solve` against its peers on Table I, and print the ratios as Markdown tables."""

import itertools
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import peers

import covertkit as ck
from covertkit.designs.problem import problem_for
from covertkit.units import Array

ROUNDS = 21
BATCH = 2000
TABLE_1 = ck.Scenario()
ROBUST = TABLE_1.replace(error_radius_bob=0.05, error_radius_warden=0.05)

BASELINE = "The printed 64×64 SDP, cvxpy and SCS (the baseline)"
WHITENED = 'The same SDP, whitened (`method="paper", full_size=True`)'
CVXPY = "Reduced cone program, cvxpy"
CLARABEL = "Reduced cone program, Clarabel called directly"
SINGLE = "One OB solve"
BATCHED = f"OB per draw, batch of {BATCH:,}"
JOINT = "One JO-BA design"
ROBUST_SINGLE = "One robust OB design"
ROBUST_JOINT = "One robust JO-BA design"
LARGE = "OB, 32×32 array"
CROWDED = "OB, 40 wardens"
COLD = "One OB solve, building a new scenario too"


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
            started = time.perf_counter()
            self.rate(argument)
            times.append(time.perf_counter() - started)
        return statistics.median(times) / (self.batch or 1)


def own(scenario: ck.Scenario, scheme: str, calls: int, batch: int | None = None) -> Case:
    """Return the case for one of covertkit's exact designs."""
    return Case(partial(ck.solve, scenario, scheme=scheme), calls, scenario, batch)


def peer(largest_gain: Callable[[Array, Array, Array], float], calls: int) -> Case:
    """Return the case for a peer. Its link budget is worked out beforehand."""
    problem = problem_for(TABLE_1)
    snr_per_watt, radii = problem.terms_on_bob
    wardens, limits = np.sqrt(TABLE_1.rician_k) * problem.warden_rows, (radii / radii[0]) ** 2
    full_snr = np.asarray(problem.max_power_w * snr_per_watt)
    return Case(lambda channel: problem.rate(largest_gain(channel, wardens, limits) * full_snr), calls)


def all_cases() -> dict[str, Case]:
    """Return every row of the tables."""
    unseen = (TABLE_1.replace(carrier_ghz=18 + step * 1e-9) for step in itertools.count(1))
    return {
        BASELINE: peer(peers.printed_sdp, 1),
        WHITENED: Case(lambda channel: ck.solve(TABLE_1, channel, method="paper", full_size=True).rate, 1),
        CVXPY: peer(peers.cone_program_cvxpy, 5),
        CLARABEL: peer(peers.cone_program_clarabel, 50),
        BATCHED: own(TABLE_1, "ob", 3, BATCH),
        SINGLE: own(TABLE_1, "ob", 50),
        LARGE: own(ck.Scenario(alice_array=(32, 32)), "ob", 30),
        CROWDED: own(ck.Scenario(warden_longitudes_deg=np.linspace(88, 92, 40)), "ob", 30),
        JOINT: own(TABLE_1, "jo-ba", 9),
        ROBUST_SINGLE: own(ROBUST, "ob", 30),
        ROBUST_JOINT: own(ROBUST, "jo-ba", 9),
        COLD: Case(lambda channel: ck.solve(next(unseen), channel), 30),
    }


def median_seconds(cases: dict[str, Case]) -> dict[str, float]:
    """Time the cases in turn, round after round, so that a machine whose speed drifts treats them all alike."""
    rounds = [{name: case.seconds_per_draw(seed) for name, case in cases.items()} for seed in range(ROUNDS + 1)]
    return {name: statistics.median(times[name] for times in rounds[1:]) for name in cases}  # The first warms up.


def rate_difference(case: Case) -> float:
    """Return the largest relative difference from the exact OB rate over five channels."""
    channels = ck.draw_channel(TABLE_1, draws=5)
    rates = np.array([case.rate(channel) for channel in channels])
    return float(np.abs(rates / ck.solve(TABLE_1, channels).rate - 1).max())


def duration(seconds: float) -> str:
    """Write a time in a fitting unit."""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def main() -> None:
    """Run every timing and print the tables."""
    cases = all_cases()
    seconds = median_seconds(cases)
    print("| Peer | Time | Largest difference in rate |\n|---|---|---|")
    for name in (BASELINE, WHITENED, CVXPY, CLARABEL):
        print(f"| {name} | {duration(seconds[name])} | {rate_difference(cases[name]):.0e} |")

    print("\n| Through `ck.solve` | Time | Measured | Target | Met |\n|---|---|---|---|---|")
    for name, against, target in [
        (SINGLE, BASELINE, 1000),
        (BATCHED, BASELINE, 30_000),
        (BATCHED, CLARABEL, 15),
        (JOINT, BASELINE, 50),
        (ROBUST_SINGLE, BASELINE, 500),
        (ROBUST_JOINT, BASELINE, 15),
    ]:
        ratio = seconds[against] / seconds[name]
        measured = f"{ratio:,.0f}× as fast as {'the baseline' if against == BASELINE else 'direct Clarabel'}"
        print(
            f"| {name} | {duration(seconds[name])} | {measured} | {target:,}× | {'yes' if ratio >= target else 'NO'} |"
        )
    for name, most in [(LARGE, 3), (CROWDED, 20), (COLD, None)]:
        ratio = seconds[name] / seconds[SINGLE]
        verdict = f"{most}× or less | {'yes' if ratio <= most else 'NO'}" if most else "|"
        print(f"| {name} | {duration(seconds[name])} | {ratio:.1f}× one OB solve | {verdict} |")


if __name__ == "__main__":
    main()
