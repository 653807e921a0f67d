"""Time the audit of a batch beside that of the last release, and compare their numbers.

Each version audits the same designs in a process of its own, on one thread. Times are CPU seconds, the best of three.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from releases import COMMIT, released_packages

ROOT = Path(__file__).parents[1]
CROWD = tuple(np.linspace(20, 160, 300).tolist())
# Each case's changes from Table I, its scheme, its channels, and the draws that each simulation takes.
CASES: dict[str, tuple[dict[str, Any], str, int, int]] = {
    "OB, verdicts alone": ({}, "ob", 1000, 1),
    "MRT with errors, verdicts alone": ({"error_radius_bob": 0.05, "error_radius_warden": 0.05}, "mrt", 1000, 1),
    "300 wardens, verdicts alone": ({"warden_longitudes_deg": CROWD}, "mrt", 20, 1),
    "OB, with the default simulation": ({}, "ob", 200, 100_000),
}


def audit_jobs(jobs_path: str, answers_path: str) -> None:
    """Audit the pickled jobs with whichever covertkit this process finds first."""
    import covertkit as ck

    answers = {}
    for name, (changes, channels, beams, keywords) in pickle.loads(Path(jobs_path).read_bytes()).items():
        seconds = []
        for _ in range(3):
            start = time.process_time()
            audit = ck.audit(ck.Scenario(**changes), channels, beams, **keywords)
            seconds.append(time.process_time() - start)
        answers[name] = {
            "seconds": min(seconds),
            "words": (audit.passed.tolist(), audit.binding.tolist()),
            "exact": np.column_stack([audit.warden_dep, audit.warden_dep_bound, audit.outage, audit.bob_snr_db]),
            "simulated": np.column_stack([audit.warden_dep_simulated.value, audit.outage_simulated.value]),
        }
    Path(answers_path).write_bytes(pickle.dumps((ck.__file__, answers)))


def answers_of(source: Path, folder: Path) -> Any:
    """Run the jobs with the library that lies in `source`."""
    environment = os.environ | {"PYTHONPATH": str(source), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, __file__, folder / "jobs", folder / "answers"], env=environment, check=True)
    origin, answers = pickle.loads((folder / "answers").read_bytes())
    if not Path(origin).is_relative_to(source):
        sys.exit(f"Expected covertkit from {source}, but got {origin}.")
    return answers


def main() -> None:
    """Print a table of times and differences."""
    import covertkit as ck

    jobs = {}
    for name, (changes, scheme, count, draws) in CASES.items():
        scenario = ck.Scenario(**changes)
        channels = ck.draw_channel(scenario, 0, count)
        design = ck.solve(scenario, channels, scheme)
        louder = design.power_dbm + (np.arange(count) % 10 == 0)  # Every tenth design is made to fail.
        jobs[name] = (changes, channels, design.beam, {"power_dbm": louder, "rate": design.rate, "draws": draws})
    with tempfile.TemporaryDirectory() as name, released_packages() as release:
        folder = Path(name)
        (folder / "jobs").write_bytes(pickle.dumps(jobs))
        before, after = answers_of(release, folder), answers_of(ROOT.resolve(), folder)

    print(f"| Batch | Channels | {COMMIT}, ms each | This tree, ms each | Times as fast | Same verdicts |", end="")
    print(" Largest difference: exact | Simulated |\n" + "|---" * 8 + "|")
    for name, (_, _, count, _) in CASES.items():
        old, new = before[name], after[name]
        cells = [name, f"{count:,}", *(f"{1e3 * one['seconds'] / count:.3g}" for one in (old, new))]
        cells += [f"{old['seconds'] / new['seconds']:.2f}", "yes" if old["words"] == new["words"] else "NO"]
        cells += [f"{np.abs(old[kind] - new[kind]).max():.0e}" for kind in ("exact", "simulated")]
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    audit_jobs(*sys.argv[1:]) if len(sys.argv) > 1 else main()
