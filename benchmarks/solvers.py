"""Time `covertkit.solve` against its peers on Table I, and print the ratios as a Markdown table."""

import itertools
import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import peers

import covertkit as ck
from covertkit.designs.problem import problem_for
from covertkit.units import Array

BATCH = 2000
TABLE_1 = ck.Scenario()
ROBUST = TABLE_1.replace(error_radius_bob=0.05, error_radius_warden=0.05)


def median_seconds(function: Callable[[Array], object], inputs: Array) -> float:
    """Return the median time of one call for each input, after a call to warm up."""
    function(inputs[0])
    times = []
    for item in inputs:
        started = time.perf_counter()
        function(item)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def time_solve(scenario: ck.Scenario, scheme: str, calls: int) -> float:
    """Time single calls of `solve`, each on a different channel."""
    return median_seconds(partial(ck.solve, scenario, scheme=scheme), ck.draw_channel(scenario, draws=calls))


def time_peer(peer: Callable[[Array, Array, Array], float], calls: int) -> tuple[float, float]:
    """Return a peer's median time, and the largest relative difference of its rate from covertkit's."""
    problem, channels = problem_for(TABLE_1), ck.draw_channel(TABLE_1, draws=calls)
    snr_per_watt, radii = problem.terms_on_bob
    wardens, limits = np.sqrt(TABLE_1.rician_k) * problem.warden_rows, (radii / radii[0]) ** 2
    values: list[float] = []
    seconds = median_seconds(lambda channel: values.append(peer(channel, wardens, limits)), channels)
    rates = problem.rate(np.array(values[1:]) * problem.max_power_w * snr_per_watt)
    return seconds, float(np.abs(rates / ck.solve(TABLE_1, channels).rate - 1).max())


def duration(seconds: float) -> str:
    """Write a time in a fitting unit."""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def main() -> None:
    """Run every timing and print the tables."""
    baseline = time_peer(peers.printed_sdp, 5)
    direct = time_peer(peers.cone_program_clarabel, 200)
    print("| Peer | Time | Largest difference in rate |\n|---|---|---|")
    for name, (seconds, difference) in {
        "The printed 64×64 SDP, cvxpy and SCS (the baseline)": baseline,
        "Reduced cone program, cvxpy": time_peer(peers.cone_program_cvxpy, 30),
        "Reduced cone program, Clarabel called directly": direct,
    }.items():
        print(f"| {name} | {duration(seconds)} | {difference:.0e} |")
    whitened = partial(ck.solve, TABLE_1, method="paper", full_size=True)
    channels = ck.draw_channel(TABLE_1, draws=5)
    print(
        f"| The 64×64 SDP, whitened (`method='paper', full_size=True`) | {duration(median_seconds(whitened, channels))}"
        f" | {whitened(channels).gap.max():.0e} |"
    )

    single = time_solve(TABLE_1, "ob", 500)
    batches = ck.draw_channel(TABLE_1, draws=15 * BATCH).reshape(15, BATCH, -1)
    per_draw = median_seconds(partial(ck.solve, TABLE_1), batches) / BATCH
    unseen = (TABLE_1.replace(carrier_ghz=18 + step * 1e-9) for step in itertools.count(1))
    cold = median_seconds(lambda channel: ck.solve(next(unseen), channel), batches[0, :200])
    print("\n| Through `ck.solve` | Time | Measured | Target | Met |\n|---|---|---|---|---|")
    for name, seconds, against, reference, target in [
        ("One OB solve", single, "baseline", baseline[0], 1000),
        (f"OB per draw, batch of {BATCH:,}", per_draw, "baseline", baseline[0], 30_000),
        (f"OB per draw, batch of {BATCH:,}", per_draw, "direct Clarabel", direct[0], 15),
        ("One JO-BA design", time_solve(TABLE_1, "jo-ba", 100), "baseline", baseline[0], 50),
        ("One robust OB design", time_solve(ROBUST, "ob", 200), "baseline", baseline[0], 500),
        ("One robust JO-BA design", time_solve(ROBUST, "jo-ba", 50), "baseline", baseline[0], 15),
    ]:
        ratio = reference / seconds
        verdict = "yes" if ratio >= target else "NO"
        print(f"| {name} | {duration(seconds)} | {ratio:,.0f}× as fast as {against} | {target:,}× | {verdict} |")
    for name, scenario, target in [
        ("OB, 32×32 array", ck.Scenario(alice_array=(32, 32)), 3),
        ("OB, 40 wardens", ck.Scenario(warden_longitudes_deg=np.linspace(88, 92, 40)), 20),
    ]:
        seconds = time_solve(scenario, "ob", 200)
        verdict = "yes" if seconds <= target * single else "NO"
        print(
            f"| {name} | {duration(seconds)} | {seconds / single:.1f}× one OB solve | {target}× or less | {verdict} |"
        )
    print(f"| One OB solve, building a new scenario too | {duration(cold)} | {cold / single:.1f}× one OB solve | | |")


if __name__ == "__main__":
    main()
