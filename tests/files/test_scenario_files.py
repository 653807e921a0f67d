"""Scenario files as people save them."""

import pytest

import covertkit as ck

CLEAN = ck.Scenario(epsilon_bob=0.02, noise_dbm=-95, alice_array=(4, 2), warden_longitudes_deg=[88])
TEXT = "# Café\nepsilon_bob: 0.02\nnoise_dbm: -95\nalice_array: 4×2\nwarden_longitudes_deg: [88]\n"


def load(tmp_path, contents, name="my scénario.yaml"):
    (tmp_path / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return ck.load_scenario(tmp_path / name)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    assert load(tmp_path, TEXT.replace("\n", ending).encode(encoding)) == CLEAN


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("epsilon_bob", "Epsilon-Bob"),
        ("0.02", "2e-2"),
        ("0.02", "'0.02'"),
        ("0.02", "“.02”"),
        (" -95", "\t−95 dBm"),
        ("4×2", "4 X 2"),
        ("4×2", "[04, 2.0]"),
        ("4×2", "!!python/tuple [4, 2]"),
        ("[88]", "088"),
        ("[88]", "448"),
        ("[88]", "\n  - -272°  # a warden"),
        ("# Café", "---\nformat: 1"),
    ],
)
def test_spellings(tmp_path, old, new):
    assert load(tmp_path, TEXT.replace(old, new)) == CLEAN


def test_json(tmp_path):
    text = '{\n\t"epsilon_bob":2e-2,"NOISE_DBM":"-95",\n\t"alice_array":[4,2],"warden_longitudes_deg":88}'
    assert load(tmp_path, text, "s.json") == CLEAN


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ("rician_k: 1\nRician-K: 2", "line 2: rician_k is repeated"),
        ('{"rician_k": 1, "rician_k": 1}', "rician_k is repeated"),
        ("rician_k: 1,5", "rician_k.*decimal point"),
        ('{"rician_k": 1,5}', "rician_k.*decimal comma"),
        ("warden_longitudes_deg: 91,5", "warden_longitudes_deg.*decimal comma"),
        ("warden_longitudes_deg: [91,5, 88,5]", "warden_longitudes_deg.*decimal comma"),
        ("warden_longitudes_deg:", "warden_longitudes_deg: has no value"),
        ("max_power_dbm: 100 W", "max_power_dbm: is in dBm"),
        ("max_power_w: 100", "Did you mean 'max_power_dbm'"),
        ("rician_k: .nan", "rician_k.*finite"),
        ("alice:\n  latitude_deg: 3", "flat"),
        ("rician_k: " + "[" * 5000, "nested too deeply"),
        ("rician_k: &k 1\nepsilon_bob: *k", "aliases"),
        ("rician_k: !!python/name:os.getcwd", "tags"),
        ("rician_k: 1\n---\nrician_k: 2", "more than one"),
        ("rician_k = 1", "key: value"),
        ("rician_k: [1", "not valid YAML"),
        ("format: 4", "Upgrade"),
        ("", "empty"),
        (b"\x93NUMPY\x01\x00v", "not a text file"),
        ("#" * 2**21, "limit"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_ambiguous_files_name_the_file_and_the_cause(tmp_path, contents, words):
    with pytest.raises(ck.InputError, match=f"my scénario.yaml: .*{words}"):
        load(tmp_path, contents)


@pytest.mark.parametrize("name", ["s.yaml", "s.json"])
def test_round_trip(tmp_path, name):
    scenario = CLEAN.replace(rician_k=1 / 3, warden_longitudes_deg=[], epsilon_warden=1e-9)
    ck.save_scenario(tmp_path / name, scenario)
    assert ck.load_scenario(tmp_path / name) == scenario


def test_examples_give_audited_designs(root):
    scenarios = [ck.load_scenario(path) for path in (root / "examples").iterdir()]
    assert len(scenarios) >= 3
    for scenario in scenarios:
        channel = ck.draw_channel(scenario)
        assert scenario.changes() and ck.audit(scenario, channel, ck.solve(scenario, channel, "jo-ba"), draws=1)
