"""Print the peak memory of a sweep of a million OB draws, and of batches at the size limit."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
import psutil

import covertkit as ck
from covertkit import limits

DRAWS = 10**6
BATCHES = {
    "Table I": ck.Scenario(),
    "A 2×2 array and one warden": ck.Scenario(alice_array=(2, 2), warden_longitudes_deg=[91]),
    "A 64×64 array and 512 wardens": ck.Scenario(alice_array=(64, 64), warden_longitudes_deg=np.linspace(70, 110, 512)),
}


def resident_mb() -> float:
    """Return the resident memory of this process and all its children."""
    total_bytes = psutil.Process().memory_info().rss
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total_bytes += child.memory_info().rss
    return total_bytes / 1e6


def solve_largest_batch(scenario: ck.Scenario) -> tuple[int, float, float]:
    """Draw and solve as many channels as a batch may hold. Return their number, the seconds and the peak in MB."""
    count = min(limits.BATCH_ENTRIES // scenario.alice_elements, limits.BATCH_DESIGNS)
    started = time.perf_counter()
    ck.solve(scenario, ck.draw_channel(scenario, draws=count))
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return count, time.perf_counter() - started, peak_bytes / 1e6


def main() -> None:
    """Measure each batch in a process of its own, and then the sweep."""
    print("\n| OB batch at the limit | Draws | Time | Peak memory |\n|---|---|---|---|")
    for name, scenario in BATCHES.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            count, seconds, peak_mb = process.submit(solve_largest_batch, scenario).result()
        print(f"| {name} | {count:,} | {seconds:.0f} s | {peak_mb:,.0f} MB |")

    samples_mb: list[float] = []
    started = time.perf_counter()
    ck.sweep(ck.Scenario(), {}, "ob", draws=DRAWS, progress=lambda *_: samples_mb.append(resident_mb()))
    seconds = time.perf_counter() - started
    print(f"\nA sweep of {DRAWS:,} OB draws: {seconds:.0f} s, and at most {max(samples_mb):.0f} MB.")


if __name__ == "__main__":
    main()
