"""Saved results come back whole."""

import csv
import json
import os
from dataclasses import fields, replace

import numpy as np
import pytest

import covertkit as ck

SUFFIXES = [".json", ".csv", ".mat"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("draws", [None, 1, 3])
@pytest.mark.parametrize(
    "changes",
    [
        {"alice_array": (2, 2)},
        {"noise_uncertainty": 1, "warden_longitudes_deg": 91},
        {"alice_array": (1, 1), "warden_longitudes_deg": []},
    ],
)
def test_round_trip(tmp_path, suffix, draws, changes):
    scenario, seed = ck.Scenario(**changes), draws and 2**53
    channel = ck.draw_channel(scenario, 1, draws)
    designs = [ck.solve(scenario, channel, "jo-ba", "paper"), ck.solve(scenario, channel, "zf")]
    for chosen in (designs[:1], designs):
        ck.save_result(tmp_path / f"résult 1{suffix}", scenario, channel, chosen, seed)
        saved = ck.load_result(tmp_path / f"résult 1{suffix}")
        assert (saved.scenario, saved.seed, saved.version) == (scenario, seed, ck.__version__)
        np.testing.assert_array_equal(saved.channel, channel, strict=True)
        for before, after in zip(chosen, saved.designs, strict=True):
            for field in fields(before):
                np.testing.assert_array_equal(getattr(after, field.name), getattr(before, field.name), strict=True)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_format_1_still_opens(root, suffix):
    folder = root / "tests" / "data" / "format-1"
    saved = ck.load_result(folder / f"result{suffix}")
    assert saved.scenario == ck.load_scenario(folder / "scenario.yaml") and saved.seed == 7
    np.testing.assert_allclose(saved.channel, ck.draw_channel(saved.scenario, 7, 2))
    for design in saved.designs:
        assert ck.audit(saved.scenario, saved.channel, design, draws=1)
        assert ck.solve(saved.scenario, saved.channel, design.scheme, design.method).rate == pytest.approx(
            design.rate, rel=1e-3
        )


def test_zero_power_is_strict_json(tmp_path, channel):
    scenario = ck.Scenario(noise_uncertainty=1)
    ck.save_result(tmp_path / "r.json", scenario, channel, ck.solve(scenario, channel))
    stored = json.loads((tmp_path / "r.json").read_text(), parse_constant=pytest.fail)
    assert (stored["rate"], stored["power_w"], stored["power_dbm"], stored["format"]) == (0, 0, None, 3)


def test_text_stays_text_in_a_spreadsheet(tmp_path, table_1, channel):
    design = replace(ck.solve(table_1, channel), scheme="=1+1", note="'quoted, and\nlong")
    ck.save_result(tmp_path / "r.csv", table_1, channel, design)
    with (tmp_path / "r.csv").open(newline="") as file:
        assert next(csv.DictReader(file))["scheme"] == "'=1+1"
    loaded = ck.load_result(tmp_path / "r.csv").designs[0]
    assert (loaded.scheme, loaded.note) == (design.scheme, design.note)


def test_a_failed_write_keeps_the_old_file(tmp_path, table_1, channel, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.json").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(ck.InputError, match=r"r\.json: No space"):
        ck.save_result(tmp_path / "r.json", table_1, channel, ck.solve(table_1, channel))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda text: text.replace('"format": 3', '"format": 4'), "Upgrade"),
        (lambda text: text.replace('"beam"', '"bean"'), "'beam' is missing"),
        (lambda text: text.replace('"gap"', '"rate"'), "rate is repeated"),
        (lambda text: text[:500], "not a readable"),
        (lambda text: "[" * 10**5, "levels deep"),
    ],
)
def test_damaged_results(tmp_path, table_1, channel, edit, words):
    path = tmp_path / "r.json"
    ck.save_result(path, table_1, channel, ck.solve(table_1, channel))
    path.write_text(edit(path.read_text()))
    with pytest.raises(ck.InputError, match=words):
        ck.load_result(path)
