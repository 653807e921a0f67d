"""Every chapter under papermill, and proof that their checks can fail."""

import os
import shutil
import subprocess

import pytest
from driving import COVERTKIT

from covertkit_widgets.publishing.chapters import all_chapters

pytestmark = pytest.mark.chapters

SECOND_SCENARIO = [
    "alice_latitude_deg=41",
    "alice_longitude_deg=2",
    "bob_longitude_deg=13",
    "warden_longitudes_deg=[10, 14.5, 16]",
    "alice_array=6x3",
    "noise_uncertainty=1.2",
    "rician_k=3",
    "error_radius_bob=0.02",
    "error_radius_warden=0.01",
    "seed=5",
]


def check(folder, chapters, settings, **variables):
    arguments = [*COVERTKIT, "check", *chapters, *(f"--set={setting}" for setting in settings)]
    environment = os.environ | variables | {"PYTHONPATH": str(folder)}
    return subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, text=True)


def test_every_chapter_runs_and_meets_the_baseline(tmp_path, sharing):
    done = check(tmp_path, [], ["draws=10", "simulation_draws=100000"], **sharing)
    assert done.returncode == 0 and f"{len(all_chapters())} passed" in done.stdout, done.stdout + done.stderr


def test_the_results_and_designs_hold_in_a_second_scenario(tmp_path):
    done = check(tmp_path, map(str, range(4, 12)), SECOND_SCENARIO)
    assert done.returncode == 0 and "8 passed" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("chapter", "module", "right", "wrong"),
    [
        ("lemma-1", "detection/bounds.py", "- m / mu *", "- 0.99 * m / mu *"),
        ("lemma-2", "detection/bounds.py", "falling = mu / m *", "falling = mu *"),
        ("theorem-1", "detection/bounds.py", "return 2 * epsilon_warden", "return 2.02 * epsilon_warden"),
        (
            "orientation",
            "designs/boresight_cells.py",
            "edge_deg = full_gain_edge_deg(",
            "edge_deg = 0.99 * full_gain_edge_deg(",
        ),
        ("channel", "auditing.py", "scenario.rician_k * direct**2", "direct**2"),
        ("link-budget", "model/antennas.py", "peak - 3 * widths**2", "peak - 2.9 * widths**2"),
    ],
)
def test_a_broken_formula_fails_its_chapter(tmp_path, root, chapter, module, right, wrong):
    shutil.copytree(root / "covertkit", tmp_path / "covertkit", ignore=shutil.ignore_patterns("__pycache__"))
    path = tmp_path / "covertkit" / module
    source = path.read_text(encoding="utf-8")
    assert source.count(right) == 1
    path.write_text(source.replace(right, wrong), encoding="utf-8")
    done = check(tmp_path, [chapter, "--jobs=1"], ["seed=0"])  # Naming the seed leaves the baseline out of it.
    assert done.returncode == 1 and "does not hold" in done.stdout, done.stdout + done.stderr
