"""Slips on the command line get one line with the real cause, and no scenario or channel is ever replaced."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from channel_forms import mat

import covertkit as ck
from covertkit.cli import computing, main

SMALL = ck.Scenario(alice_array=(3, 2))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.json").write_text('{"alice_array": "3x2"}')
    Path("mine.yaml").write_text("alice_array: 3x2")
    Path("channel.mat").write_bytes(mat(chan={"H": ck.model.draw_channel_matrix(SMALL, 0)}, idx=np.arange(6)))

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve --set max_power_dbm 40", "--set max_power_dbm=40"),
        ("solve mine.yaml --set noise_dbm -95", "--set noise_dbm=-95"),
        ("check --set draws = 10", "--set draws=10"),
        ("solve --set rician_k=3 max_power_dbm=40", "--set rician_k=3 --set max_power_dbm=40"),
        ("solve --set warden_longitudes_deg=[88 89]", '"warden_longitudes_deg=[88 89]"'),
        ("sweep --vary rician_k=1, 2", '"rician_k=1, 2"'),
        ("solve --scheme ob zf", "--scheme ob --scheme zf"),
        ("sweep --vary rician_k=1 --method=exact,paper", "--method exact --method paper"),
        ("solve --max-power-dbm 40", "--set max_power_dbm=40"),
        ("solve rician_k=3", "--set rician_k=3"),
        ("solve channel.mat", "solve --channel channel.mat"),
        ("solve --channel mine.yaml", "looks like a scenario"),
        ("audit mine.yaml", "needs a saved result"),
        ("audit mine.json", "not a covertkit result"),
        ("audit channel.mat", "--channel"),
        ("audit mine.json --against all", "pooled"),
        ("solve --seed x", "--seed"),
        ("solve --against any", "--set warden_test="),
        ("sweep --vary rician_k=1 --channel channel.mat", "--channel. See covertkit sweep --help"),
        ("sky geo.tle --bob Astra 1P", '--bob "Astra 1P"'),
        ("sky --bob=Astra 1P geo.tle", '--bob "Astra 1P"'),
        ("sky geo.tle --bob 60086 --time 2026-04-27 12:00", '--time "2026-04-27 12:00"'),
    ],
)
def test_slips(run, line, words):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and words in err


def test_a_scenario_may_follow_the_flags_whatever_its_name(run):
    Path("zf").write_text("alice_array: 2x2")
    status, out, _ = run("solve --set rician_k=3 --scheme ob zf")
    assert status == 0 and "alice_array=2x2" in out


def test_sky_tells_a_scenario_or_a_result_from_a_bad_catalogue(run):
    Path("made.yaml").write_text("warden_longitudes_deg: [88.12345, 91.54321]")  # Its digits look like a TLE's.
    Path("other.json").write_text('{"error": "rate limit exceeded"}')
    run("solve mine.yaml --scheme mrt --output r.json")
    for name, words in (("made.yaml", "covertkit solve made.yaml"), ("r.json", "is a saved result")):
        status, _, err = run(f"sky {name} --bob 1")
        assert status == 2 and words in err
    assert "found no element sets" in run("sky other.json --bob 1")[2]


def test_swapped_arguments(tmp_path):
    for call in (ck.load_channel, ck.save_scenario, lambda *two: ck.save_result(*two, [], [])):
        with pytest.raises(ck.InputError, match="first argument must be the file's path; got Scenario"):
            call(SMALL, tmp_path / "h.json")


@pytest.mark.parametrize(
    "line",
    [
        "solve mine.json --output mine.json",
        "solve mine.json --output nowhere/../mine.json",
        "solve mine.json --output soft.json",
        "solve soft.json --output mine.json",
        "solve mine.json --output hard.csv",
        "solve mine.json --channel channel.mat --output ./channel.mat",
        "sweep mine.json --vary rician_k=1 --output hard.csv --overwrite",
        "sweep mine.json --vary rician_k=1 --output plot.csv --overwrite",
    ],
)
def test_no_input_is_replaced(run, line):
    for name in ("hard.csv", "plot.html"):
        Path(name).hardlink_to("mine.json")
    if "soft.json" in line:
        try:
            Path("soft.json").symlink_to("mine.json")
        except OSError:
            pytest.skip("Windows lets only some users make symbolic links")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, err = run(line)
    assert status == 2 and "would replace the" in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_each_report_says_how_the_channel_was_read(run):
    status, out, err = run("solve mine.yaml --scheme ob --channel channel.mat --output r.csv")
    assert status == 0 and "warning: channel.mat: chan.H was read, but idx" in err
    for report in (out, run("audit r.csv")[1], run("solve r.csv")[1]):
        assert "channel.mat: chan.H, read as one 16×6 matrix" in report


def test_a_saved_channel_that_does_not_suit(run):
    run("solve mine.yaml --scheme ob --output r.json")
    assert run("solve r.json --set max_power_dbm=30")[2] == run("solve r.json --set rician_k=100 --seed 0")[2] == ""
    for change in ("rician_k=100", "alice_array=2x3", "satellite_array=2x2"):
        status, _, err = run(f"solve r.json --set {change} --output again.json")
        assert status == 0 and f"which has {change}. Add --seed 0" in err
        assert change in run("audit again.json")[1].splitlines()[1]
    status, _, err = run("solve r.json --set alice_array=2x2")
    assert status == 2 and "--seed" in err


def test_audit_against_another_warden(run):
    run("solve mine.yaml --scheme ob --output power.mat")
    run("solve mine.yaml --scheme ob --set warden_test=any --set warden_samples=100 --output any.mat")
    for line, status, whom in [
        ("power.mat", 0, "power meter"),
        ("power.mat --against any", 1, "any test on 10,000 samples"),
        ("any.mat", 0, "any test on 100 samples"),
        ("any.mat --set warden_samples=1e4", 1, "any test on 10,000 samples"),
        ("any.mat --against POOLED", 1, "pooled"),
    ]:
        found, out, _ = run(f"audit {line}")
        assert found == status and whom in out


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("solve mine.yaml --scheme mrt --set warden_samples=100", "--set warden_test=any"),
        ("audit r.json --set warden_samples=100", "--against any"),
        ("sweep mine.yaml --scheme mrt --draws 2 --overwrite --vary warden_samples=1,10", "--set warden_test=any"),
    ],
)
def test_samples_that_the_power_meter_ignores_get_a_warning(run, line, cure):
    run("solve mine.yaml --scheme mrt --output r.json")
    status, _, err = run(line)
    assert status == 0 and "warden_samples changes nothing" in err and cure in err
    assert "warning" not in run(f"{line} {cure}")[2]


def test_a_batch_shows_progress_and_its_first_failure(run, monkeypatch):
    monkeypatch.setattr(computing, "_SECONDS_BEFORE_PROGRESS", 0)
    channel = ck.draw_channel(SMALL, 0, 3)
    design = ck.solve(SMALL, channel, "ob")
    design.power_dbm[2] += 1
    ck.save_result("r.json", SMALL, channel, design)
    status, out, err = run("audit r.json")
    assert status == 1 and "2 of 3 draws pass against" in out and "Draw 2" in out and "FAILED" in out
    assert "Auditing OB" in err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_standard_output_on_a_full_disk(run, monkeypatch):
    with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        status, _, err = run("solve mine.yaml --scheme ob")
    assert (status, err) == (1, "covertkit: error: cannot write to standard output: No space left on device.\n")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("start", [["-m", "covertkit"], [str(Path(sys.executable).with_name("covertkit"))]])
def test_ctrl_c_during_start_up(tmp_path, start):
    (tmp_path / "numpy.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    done = subprocess.run(
        [sys.executable, *start, "solve"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job starts with it ignored.
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (130, "covertkit: interrupted\n")
