"""Solving in place, a station with errors, and Ctrl-C inside a solver."""

import os
import signal
import sys
import threading
from pathlib import Path

import pytest
import scs

import covertkit as ck
from covertkit.cli import main

ERRORS = "--set calibration_error=0.1 --set shared_scattering=0.3 --set warden_position_error_deg=0.02"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.mat"])
def test_a_result_is_solved_again_in_place(run, name, monkeypatch):
    run(f"solve --set alice_array=3x3 --seed 4 --scheme mrt --output {name}")
    before, channel = Path(name).read_bytes(), ck.load_result(name).channel

    def fail(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        assert run(f"solve {name} --scheme zf --output {name}")[0] == 2
    assert Path(name).read_bytes() == before and list(Path().iterdir()) == [Path(name)]
    assert run(f"solve {name} --scheme zf --output {name}")[0] == 0
    saved = ck.load_result(name)
    assert [design.scheme for design in saved.designs] == ["zf"] and (saved.channel == channel).all()


def test_a_saved_design_is_audited_in_a_world_with_errors(run):
    assert run("solve --scheme ob --output r.json")[0] == 0
    status, out, _ = run(f"audit r.json {ERRORS}")
    assert status == 1 and "FAILED" in out and "Leak, worst station in 100" in out
    assert run(f"solve r.json {ERRORS} --output r.json")[0] == run("audit r.json")[0] == 0
    status, _, err = run("solve r.json --method paper")
    assert status == 2 and "calibration_error" in err


@pytest.mark.skipif(sys.platform == "win32", reason="A process cannot send itself Ctrl-C there.")
def test_ctrl_c_inside_scs_is_an_interruption(run, monkeypatch):
    solve, statuses = scs.SCS.solve, []

    def interrupted_solve(solver, *arguments, **options):
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        answer = solve(solver, *arguments, **options)
        statuses.append(answer["info"]["status"])
        return answer

    def endless(solver, data, cones, start=scs.SCS.__init__, **settings):
        start(solver, data, cones, **settings | {"eps_abs": 0, "eps_rel": 0, "max_iters": 10**6})

    monkeypatch.setattr(scs.SCS, "__init__", endless)
    monkeypatch.setattr(scs.SCS, "solve", interrupted_solve)
    status, _, err = run("solve --set alice_array=5x4 --scheme ob --method paper --full-size")
    assert (status, err.strip(), statuses) == (130, "covertkit: interrupted", ["interrupted"])
