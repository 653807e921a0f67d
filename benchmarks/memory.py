"""Sweep a million OB draws, and print the peak memory of the process and its workers."""

import time
from contextlib import suppress

import psutil

import covertkit as ck

DRAWS = 10**6


def resident_mb() -> float:
    """Return the resident memory of this process and all its children."""
    total_bytes = psutil.Process().memory_info().rss
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total_bytes += child.memory_info().rss
    return total_bytes / 1e6


if __name__ == "__main__":
    samples_mb: list[float] = []
    started = time.perf_counter()
    ck.sweep(ck.Scenario(), {}, "ob", draws=DRAWS, progress=lambda *_: samples_mb.append(resident_mb()))
    seconds = time.perf_counter() - started
    print(f"\nA sweep of {DRAWS:,} OB draws: {seconds:.0f} s, and at most {max(samples_mb):.0f} MB.")
