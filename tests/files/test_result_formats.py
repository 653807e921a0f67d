"""Results of each format open whole, also after a spreadsheet has saved them."""

import csv
import io
import json
import re

import numpy as np
import pytest
from scipy.io import loadmat

import covertkit as ck
from covertkit.files.results.formats import parse_result, result_bytes

SUFFIXES = [".json", ".csv", ".mat"]
SCENARIO = ck.Scenario(alice_array=(3, 2), warden_longitudes_deg=[91.5, 89], warden_test="any", rician_k=20 / 3)


@pytest.fixture(scope="module")
def result():
    channel = ck.draw_channel(SCENARIO, 0, 2)
    return ck.Result(SCENARIO, channel, tuple(ck.solve(SCENARIO, channel, one) for one in ("jo-ba", "mrt")), 2**52 + 1)


@pytest.fixture
def cells(result):
    return list(csv.reader(io.StringIO(result_bytes(result, "r.csv").decode())))


def load(cells, separator=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(cells)
    return parse_result(text.getvalue().encode(encoding), "r.csv")


def shown(cells, form, mark="."):
    """Write every number as a spreadsheet shows it."""
    is_number = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?").fullmatch
    return [[form(float(cell)).replace(".", mark) if is_number(cell) else cell for cell in row] for row in cells]


def general(number):
    """Excel's General format, which has room for 11 characters."""
    if number and not 1e-4 <= abs(number) < 1e11:
        return f"{number:.2E}"
    return f"{number:.{max(10 - len(str(int(number))), 1)}f}".rstrip("0").rstrip(".")


def passes(saved):
    return all(ck.audit(saved.scenario, saved.channel, design, draws=0) for design in saved.designs)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_format_1_gains_what_it_meant(root, suffix):
    saved = ck.load_result(root / "tests" / "data" / "format-1" / f"result{suffix}")
    scenario = saved.scenario
    assert (scenario.warden_test, scenario.bob_latitude_deg, scenario.warden_latitudes_deg) == ("power", 0, ())
    assert all(design.joint_gap is None for design in saved.designs) and passes(saved)
    assert result_bytes(parse_result(result_bytes(saved, f"r{suffix}"), f"r{suffix}"), "r.json") == result_bytes(
        saved, "r.json"
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_format_2_opens(root, suffix):
    folder = root / "tests" / "data" / "format-2"
    saved, plain = ck.load_result(folder / f"result{suffix}"), json.loads((folder / "result.json").read_text())
    scenario, (joint, zero_forcing) = saved.scenario, saved.designs
    assert scenario == ck.load_scenario(folder / "scenario.yaml") and passes(saved)
    assert (scenario.warden_test, scenario.warden_samples, scenario.bob_latitude_deg) == ("any", 400, 0.5)
    assert (scenario.warden_latitudes_deg, saved.seed) == ((1.25, -0.5), 7)
    assert saved.channel_source == "channel.npy: array, read as 2 draws of Bob's row of 6"
    assert joint.joint_gap.tolist() == plain["designs"][0]["joint_gap"] and zero_forcing.joint_gap is None
    assert ck.solve(scenario, saved.channel, "jo-ba").rate == pytest.approx(joint.rate, rel=1e-3)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("folder", ["format-1", "format-2"])
def test_earlier_formats_mean_a_grid_without_errors(root, folder, suffix):
    scenario = ck.load_result(root / "tests" / "data" / folder / f"result{suffix}").scenario
    assert scenario.alice_layout == "grid" and not scenario.has_station_errors


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_format_3_opens(root, suffix):
    folder = root / "tests" / "data" / "format-3"
    saved = ck.load_result(folder / f"result{suffix}")
    scenario = saved.scenario
    assert scenario == ck.load_scenario(folder / "scenario.yaml") and passes(saved)
    assert (scenario.alice_layout, scenario.calibration_error, scenario.shared_scattering) == ("sunflower", 0.1, 0.3)
    assert scenario.warden_position_error_deg == 0.02
    np.testing.assert_allclose(ck.draw_channel(scenario, saved.seed, 2), saved.channel, rtol=1e-12)
    assert ck.solve(scenario, saved.channel, "jo-ba").rate == pytest.approx(saved.designs[0].rate, rel=1e-3)


@pytest.mark.parametrize("name", ["warden_test", "calibration_error"])
def test_a_default_is_never_taken_for_a_lost_key(result, cells, name):
    record = json.loads(result_bytes(result, "r.json"))
    del record["scenario"][name]
    with pytest.raises(ck.InputError, match=f"'{name}' is missing"):
        parse_result(json.dumps(record).encode(), "r.json")
    at = cells[0].index(name)
    with pytest.raises(ck.InputError, match=f"columns are missing: {name}"):
        load([row[:at] + row[at + 1 :] for row in cells])


def test_format_2_never_takes_a_default_for_a_lost_key(root):
    record = json.loads((root / "tests" / "data" / "format-2" / "result.json").read_text())
    del record["scenario"]["warden_test"]
    with pytest.raises(ck.InputError, match="'warden_test' is missing"):
        parse_result(json.dumps(record).encode(), "r.json")


def test_another_reader_finds_the_new_fields(result):
    stored = loadmat(io.BytesIO(result_bytes(result, "r.mat")), simplify_cells=True)
    assert (stored["format"], stored["scenario"]["warden_test"]) == (3, "any")
    assert stored["designs"][0]["joint_gap"].tolist() == result.designs[0].joint_gap.tolist()


@pytest.mark.parametrize(
    "save",
    [
        lambda cells: load(shown(cells, "{:.15G}".format, ","), ";", "utf-8-sig"),
        lambda cells: load(shown(cells, general, ",")),
        lambda cells: load(shown(cells, general), "\t", "utf-16"),
        lambda cells: load([[name.upper().replace("_", " ") for name in cells[0]], *cells[1:]]),
        lambda cells: load([["sep=;"], ["My designs"], [], *cells[:2], [""] * 9, *cells[2:], [" "]], ";"),
        lambda cells: load([["", *row[::-1], "", "mine"] for row in (cells[0], *cells[:0:-1])]),
    ],
    ids=["semicolons", "rounded", "tabs", "header case", "title and empty rows", "rearranged"],
)
def test_after_a_spreadsheet(result, cells, save):
    assert result_bytes(save(cells), "r.json") == result_bytes(result, "r.json")


def test_rounding_would_fail_the_audit_without_the_full_digits(cells):
    at = cells[0].index("full_digits")
    assert passes(load(shown(cells, general)))
    with pytest.warns(UserWarning, match="rounded"):
        assert not passes(load([row[:at] + row[at + 1 :] for row in shown(cells, general)]))


@pytest.mark.parametrize("digits", [0, 1, 2, 3])
def test_an_edited_cell_counts(cells, digits):
    at = cells[0].index("power_dbm")
    cells[1][at] = f"{float(cells[1][at]):.{digits}f}"
    assert load(cells).designs[0].power_dbm[0] == float(cells[1][at])


@pytest.mark.parametrize(
    ("row", "column", "cell", "words"),
    [
        (3, "rate", "#VALUE!", "needs a finite number"),
        (3, "rate", "", "no value"),
        (2, "power_dbm", "high", "'high'"),
        (4, "draw", "0.5", "whole number"),
        (3, "draw", "0", "once"),
        (2, "beam", '{"real": [1', "JSON"),
        (2, "boresight", "[1, 0]", "three numbers"),
        (5, "channel", "[1, 2, 3, 4, 5, 6]", "the same for every design"),
        (3, "joint_gap", "", "for all of a design's draws"),
        (4, "rician_k", "8", "differs from"),
        (2, "warden_samples", "10,000", "thousands"),
        (2, "epsilon_bob", "2", "from 0 to 1"),
    ],
)
def test_a_bad_cell_is_named(cells, row, column, cell, words):
    cells[row - 1][cells[0].index(column)] = cell
    with pytest.raises(ck.InputError, match=f"r.csv: row {row}, column {column}: .*{words}"):
        load(cells)


def test_a_lost_row_is_noticed(cells):
    with pytest.raises(ck.InputError, match="design 1 has 1 of its 2 draws"):
        load(cells[:-1])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_most_wardens_and_a_large_array_fit_a_spreadsheet(suffix):
    rng, count = np.random.default_rng(0), ck.limits.WARDENS
    places = {"warden_longitudes_deg": rng.uniform(40, 140, count), "warden_latitudes_deg": rng.normal(0, 3, count)}
    scenario = ck.Scenario(alice_array=(40, 40), **places)
    channel = ck.draw_channel(scenario)
    design = ck.Design(0.5, 30.0, channel.conj(), np.ones(3), 0.0, "", np.empty(0), "mrt", "exact")
    data = result_bytes(ck.Result(scenario, channel, (design,)), f"r{suffix}")
    saved = parse_result(data, f"r{suffix}")
    assert saved.scenario == scenario and np.array_equal(saved.designs[0].beam, design.beam)
    if suffix == ".csv":
        header, row = csv.reader(io.StringIO(data.decode()))
        assert max(map(len, row)) <= 32_767 and {"beam_2", "warden_latitudes_deg_2"} <= set(header)
