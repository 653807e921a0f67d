"""Latitudes, longitudes and lists, as satellite engineers and MATLAB users write them."""

import pytest

import covertkit as ck
from covertkit.cli.assignments import read_grid
from covertkit.files.scenarios import parse_scenario
from covertkit.scenario import read_setting
from covertkit.scenario.keys import Key

LATITUDE = Key("", "", "", "deg", -90, 90, kind="latitude")
LATITUDES = Key("", "", "", "deg", -90, 90, kind="latitudes")


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("19.2°E", 19.2),
        ("19.2 deg E", 19.2),
        ("19.2 degrees east", 19.2),
        ("E19.2", 19.2),
        ("101W", -101),
        ("101 w", -101),
        ("W 101°", -101),
        ("259E", -101),
        ("19°12'E", 19.2),
        ("5° 30′ 36″ West", -5.51),
        ("-0°30'", -0.5),
        ("9E1", 90),
        ("1e-2W", -0.01),
    ],
)
def test_longitudes(text, degrees):
    assert read_setting("bob_longitude_deg", text) == degrees


def test_latitudes():
    assert [LATITUDE.read(text) for text in ("41N", "33.9 S", "S 33°54'", "0S")] == [41, -33.9, -33.9, 0]
    assert LATITUDES.read("[1N 2 S 0° 30' N -4]") == (1, -2, 0.5, -4) and LATITUDES.read("[]") == ()
    for text, words in (("[1N, 2E]", "takes N or S"), ("[91N]", "from -90 to 90 deg")):
        with pytest.raises(ck.InputError, match=words):
            LATITUDES.read(text)


def test_whole_numbers():
    key = Key("", "", "", "", 1, 1e9, kind="count")
    assert key.read("1E+04") == key.read("10^4") == key.read("10_000") == 10_000 and isinstance(key.read(3.0), int)
    with pytest.raises(ck.InputError, match="whole number from 1 to 1,000,000,000"):
        key.read(2.5)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("bob_longitude_deg", "19N", "longitude, which takes E or W"),
        ("warden_longitudes_deg", "[13E, 5S]", "E or W"),
        ("main_lobe_edge_deg", "1E", "not a latitude or a longitude"),
        ("max_power_dbm", "10W", "is in dBm"),
        ("bob_longitude_deg", "-5W", "both a minus sign and a compass point"),
        ("bob_longitude_deg", "19E2", r"19\.2°E"),
        ("bob_longitude_deg", "19,2E", "decimal point"),
        ("bob_longitude_deg", "E5W", "compass point"),
        ("bob_longitude_deg", "19°75'E", "one number"),
        ("max_power_dbm", "30:10:50", "one number"),
        ("warden_longitudes_deg", "[88:92]", "Write out a range"),
        ("epsilon_warden", "1/100", "work out a formula"),
        ("warden_samples", "2^10", "work out a formula"),
        ("warden_samples", "10,000", "no thousands separator"),
        ("warden_samples", "1_5", "one number"),
    ],
)
def test_refusals(name, text, words):
    with pytest.raises(ck.InputError, match=f"{name}: .*{words}"):
        read_setting(name, text)


@pytest.mark.parametrize("wardens", ["[88 89 91 92]", "[88; 89; 91; 92]", "[88E 89 E, 91°E E92]", "88 89 91 92"])
def test_matlab_lists_in_a_file(wardens):
    scenario = parse_scenario(f"warden_longitudes_deg: {wardens}\nalice_array: [4 2]".encode(), "s.yaml")
    assert (scenario.warden_longitudes_deg, scenario.alice_array) == ((88, 89, 91, 92), (4, 2))


def test_a_yaml_directive_is_read_or_named():
    assert parse_scenario(b"%YAML 1.3\n---\nrician_k: 5", "s.yaml").rician_k == 5
    with pytest.raises(ck.InputError, match="not valid YAML"):
        parse_scenario(b"%YAML 1.3 # odd\n---\nrician_k: 5", "s.yaml")


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("max_power_dbm", "30:10:50", [30, 40, 50]),
        ("max_power_dbm", "50 : -10 : 25", [50, 40, 30]),
        ("max_power_dbm", "[30 40:42],45 dBm", [30, 40, 41, 42, 45]),
        ("max_power_dbm", "[30, 40]", [30, 40]),
        ("epsilon_bob", "0:0.1:0.3", [0, 0.1, 0.2, 0.3]),
        ("bob_longitude_deg", "5W:5:5E,19.2°E", [-5, 0, 5, 19.2]),
        ("warden_longitudes_deg", "[88 89],[91E, 92E],[],93:94", [(88, 89), (91, 92), (), (93,), (94,)]),
        ("alice_array", "2x2,[4, 2],(3,3)", [(2, 2), (4, 2), (3, 3)]),
    ],
)
def test_sweep_values(name, text, values):
    assert [read_setting(name, value) for value in read_grid([f"{name}={text}"])[name,]] == values


@pytest.mark.parametrize("text", ["30:50:10", "0:10:2", "30:0:50", "1:2:3:4", "50:30"])
def test_a_range_in_another_order_is_refused(text):
    with pytest.raises(ck.InputError, match=r"max_power_dbm: .*start:step:stop"):
        read_grid([f"max_power_dbm={text}"])


def test_an_endless_range_is_refused():
    with pytest.raises(ck.InputError, match="limit"):
        read_grid(["max_power_dbm=0:1e-300:1e300"])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp1251", "gbk", "cp932", "cp949"])
def test_compass_points_in_a_file(encoding):
    text = "alice_latitude_deg: 33.9 S\nalice_longitude_deg: 2E\nbob_longitude_deg: 19.2°E\nbob_latitude_deg: 0°30'N\n"
    text += "warden_longitudes_deg: [13E, 5W]\nwarden_latitudes_deg: [1N 2S]"
    assert parse_scenario(text.encode(encoding), "s.yaml").changes() == {
        "alice_latitude_deg": -33.9,
        "alice_longitude_deg": 2,
        "bob_longitude_deg": 19.2,
        "bob_latitude_deg": 0.5,
        "warden_longitudes_deg": (13, -5),
        "warden_latitudes_deg": (1, -2),
    }
