"""`covertkit figures`."""

import csv
import re
import subprocess
import sys

import numpy as np
import pytest

import covertkit as ck
from covertkit.cli import main
from covertkit.experiments import chart_numbers
from covertkit.experiments.charts import chart
from covertkit.experiments.readings import READINGS
from covertkit.scenario import KEYS

QUICK = ["--figure=7", "--draws=2"]


def test_a_row_of_the_csv_can_be_computed_again_from_its_own_settings(tmp_path, capsys):
    folder = tmp_path / "new" / "figures"
    assert main(["figures", str(folder), *QUICK, "--seed=3", "--set=rician_k=3"]) == 0
    assert sorted(path.name for path in folder.iterdir()) == ["figure-7.csv", "figure-7.pdf", "figure-7.svg"]
    assert "[1/1]" in capsys.readouterr().out

    pdf = (folder / "figure-7.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == 3.5 * 72 and b"/Type3" not in pdf
    assert "Limit 40 dBm" in (folder / "figure-7.svg").read_text(encoding="utf-8")
    rows = list(csv.DictReader((folder / "figure-7.csv").read_text(encoding="utf-8-sig").splitlines()))
    row = rows[11]
    scenario = ck.Scenario(**{name: row[name] for name in KEYS})
    assert (len(rows), scenario.rician_k, scenario.max_power_dbm, row["seed"]) == (24, 3, 40, "3")
    again = ck.sweep(scenario, {}, row["scheme"], row["method"], int(row["draws"]), int(row["seed"])).iloc[0]
    assert np.allclose([float(row["y"]), float(row["y_ci_high"])], [again.rate_mean, again.rate_ci_high], rtol=1e-3)


def test_nothing_is_overwritten_unasked(tmp_path, capsys):
    mine = tmp_path / "figure-4.svg"
    mine.write_text("mine")
    assert main(["figures", str(tmp_path)]) == 2 and "--overwrite" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [mine] and mine.read_text() == "mine"
    assert main(["figures", str(tmp_path), "--figure=4", "--overwrite"]) == 0
    assert "<svg" in mine.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--draws=1"], "--draws"),
        (["--seed=-1"], "seed"),
        (["--set=rician=3"], "rician_k"),
        (["--reading=even"], "even-wardens"),
        (["--set=warden_longitudes_deg=[]"], "Fig. 3: warden_longitudes_deg"),
        (["--figure=4", "--figure=5", "--set=alice_longitude_deg=10", "--set=warden_longitudes_deg=[89]"], "horizon"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(tmp_path, capsys, arguments, words):
    assert main(["figures", str(tmp_path / "out"), *arguments]) == 2
    assert words in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_a_file_is_not_a_folder(tmp_path, capsys):
    (tmp_path / "file").touch()
    for folder in (tmp_path / "file", tmp_path / "file" / "inside"):
        assert main(["figures", str(folder), "--figure=4"]) == 2 and str(folder) in capsys.readouterr().err


@pytest.mark.parametrize("number", range(3, 11))
def test_every_line_has_numbers_and_can_be_told_apart_in_grey(table_1, monkeypatch, number):
    monkeypatch.setattr(chart_numbers, "point_rates", lambda *_: np.array([1.0, 2.0]))
    traces, panels = chart_numbers.figure_traces(number, table_1, 2, 0, simulation_draws=100), chart(number)
    assert sorted(line.name for panel in panels for line in panel.lines) == sorted(traces)
    assert all(len(trace.x) == len(trace.y) == len(trace.settings) for trace in traces.values())
    assert all(len({(line.dash, line.marker) for line in panel.lines}) == len(panel.lines) for panel in panels)


def test_the_parser_and_the_numbers_load_no_plotting_package():
    code = (
        "import sys, covertkit.cli, covertkit.experiments.table; covertkit.cli.build_parser();"
        " assert not {'matplotlib', 'bokeh'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_manual_lists_every_reading(root):
    manual = (root / "docs/figures.md").read_text(encoding="utf-8")
    assert [name for name in READINGS if f"`{name}`" not in manual] == []
