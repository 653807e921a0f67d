"""The command line."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import covertkit as ck
from covertkit.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(list(arguments)), *capsys.readouterr())


def test_solve_prints_the_schemes_side_by_side(run, table_1, channel):
    status, out, _ = run("solve")
    rates = re.search(r"Covert rate \(bit/s/Hz\)(.*)", out)[1].split()
    assert status == 0 and list(map(float, rates)) == pytest.approx(
        [ck.solve(table_1, channel, one).rate for one in ck.SCHEMES], rel=1e-3
    )
    assert all(label in out for label in ("Power (dBm)", "Bob's SNR", "Bob's outage", "warden 4", "wardens 2, 3"))


def test_json_is_one_object(run):
    status, out, _ = run("solve", "--scheme", "JO-BA", "--json", "--seed", "4", "--set", "Alice-Array=4x4")
    scenario = ck.Scenario(alice_array=(4, 4))
    assert status == 0 and json.loads(out)["rate"] == ck.solve(scenario, ck.draw_channel(scenario, 4), "jo-ba").rate


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.mat"])
def test_from_files_to_a_result_and_back(run, tmp_path, name):
    (tmp_path / "s.yaml").write_text("alice_array: 3x2")
    np.save(tmp_path / "h.npy", ck.model.draw_channel_matrix(ck.Scenario(alice_array="3x2"), 9, 3))
    assert "3 of 3 draws pass" in run("solve", "s.yaml", "--channel", "h.npy", "--scheme", "ob", "--output", name)[1]
    saved = ck.load_result(name)
    assert run("audit", name)[0] == 0
    assert json.loads(run("solve", name, "--json")[1])["rate"] == pytest.approx(saved.designs[0].rate)
    ck.save_result(name, saved.scenario.replace(epsilon_warden=0.001), saved.channel, saved.designs)
    status, out, _ = run("audit", name)
    assert status == 1 and "FAILED" in out


def test_sweep_writes_a_table_and_a_plot(run, tmp_path, table_1):
    arguments = [
        "sweep",
        "--vary",
        "max_power_dbm=30,50",
        "--vary",
        "warden_longitudes_deg=[91],[91, 89]",
        "--scheme",
        "ob",
        "--draws",
        "9",
    ]
    status, out, _ = run(*arguments)
    assert status == 0 and "[91, 89]" in out
    table = pd.read_csv(tmp_path / "sweep.csv")
    expected = ck.sweep(table_1, {"max_power_dbm": [30, 50], "warden_longitudes_deg": [[91], [91, 89]]}, "ob", draws=9)
    assert table.rate_mean.tolist() == pytest.approx(expected.rate_mean.tolist())
    assert {"seed", "version", "format", "rician_k"} <= set(table) and (tmp_path / "sweep.html").stat().st_size > 10**5
    assert "--overwrite" in run(*arguments)[2] and run(*arguments, "--overwrite")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve --set rician=3", "rician_k"),
        ("solve --set rician_k=nan", "rician_k"),
        ("solve --set rician_k", "KEY=VALUE"),
        ("solve --set rician_k=1 --set rician_k=2", "twice"),
        ("solve --set alice_latitude_deg=89", "horizon"),
        ("solve --seed -1", "seed"),
        ("solve missing.yaml", "missing.yaml: No such file"),
        ("solve --channel .", "this is a folder"),
        ("solve --output r.txt", ".json, .csv or .mat"),
        ("solve --output no/r.json", "folder does not exist"),
        ("sweep --vary rician_k=1,,2", "rician_k"),
        ("sweep --vary rician_k=1 --draws 0", "draws"),
        ("check --set drawz=3", "Did you mean 'draws'"),
        ("check 5 --set draws=3", "unknown parameter"),
        ("check --set noise_uncertainty=0", "noise_uncertainty"),
        ("check lema-1", "05-lemma-1"),
        ("check --renew-baseline --set seed=3", "default scenario"),
        ("serve --port 99999", "port"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, words):
    status, out, err = run(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and words in err


def test_notebooks_never_overwrites(run, tmp_path):
    folder = tmp_path / "mes cahiers é"
    run("notebooks", str(folder))
    edited, deleted = folder / "05-lemma-1.ipynb", folder / "06-lemma-2.ipynb"
    edited.write_text("my edits")
    deleted.unlink()
    assert "Wrote 1 " in run("notebooks", str(folder))[1]
    assert edited.read_text() == "my edits" and deleted.exists()
