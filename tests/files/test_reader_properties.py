"""For each reader: what is saved loads back equal, and a damaged file gives a result or an InputError."""

import contextlib
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from channel_forms import forms_of

import covertkit as ck
from covertkit.files.channels.loading import read_channel
from covertkit.files.results.formats import parse_result, result_bytes
from covertkit.files.scenarios import parse_scenario, scenario_bytes
from covertkit.scenario import KEYS
from covertkit.scenario.series import read_series

SMALL = ck.Scenario(alice_array=(3, 1), satellite_array=(2, 1))
FORMS = forms_of(ck.model.draw_channel_matrix(SMALL, 0))
SNIPPETS = [
    *(bytes([byte]) for byte in b"\0\xff\x7f\n \t,;:-.\"'[]{}()#%&*!eEiW019"),
    b"1e999",
    b"nan",
    b"null",
    b"9" * 30,
]


def damaged(data, rng, count):
    """Yield copies with one small change each: bytes replaced, added, dropped or repeated, or the end lost."""
    for _ in range(count):
        at, span, snippet = rng.integers(len(data)), rng.integers(1, 9), SNIPPETS[rng.integers(len(SNIPPETS))]
        start, rest = data[:at], data[at:]
        yield [
            start + bytes([rest[0] ^ 1 << (span - 1)]) + rest[1:],
            start + rng.bytes(1) + rest[1:],
            start + snippet + rest[len(snippet) :],
            start + snippet + rest,
            start + rest[span:],
            start + rest[:span] + rest,
            start,
        ][rng.integers(7)]


def survives(read, data, count, seed=0):
    """Read damaged copies. Any exception but an InputError escapes, and so does a message of several lines."""
    refusals = 0
    for copy in damaged(data, np.random.default_rng(seed), count):
        try:
            read(copy)
        except ck.InputError as error:
            assert "\n" not in str(error), copy
            refusals += 1
    assert refusals


def random_scenario(rng):
    wardens = rng.integers(4)
    numbers = {name: rng.uniform(key.low, key.high) for name, key in KEYS.items() if key.kind == "number"}
    return ck.Scenario(
        **numbers | {"earth_radius_km": 6378, "satellite_altitude_km": rng.uniform(2e4, 4e4)},
        **{name: str(rng.choice(key.choices)) for name, key in KEYS.items() if key.choices},
        alice_array=rng.integers(1, 4, 2),
        warden_samples=rng.integers(1, 10**9),
        bob_latitude_deg=rng.normal(),
        warden_longitudes_deg=rng.normal(90, 5, wardens),
        warden_latitudes_deg=rng.normal(0, 5, wardens * rng.integers(2)),
    )


def random_result(rng):
    scenario, count = random_scenario(rng), rng.integers(1, 4)
    channel = ck.draw_channel(scenario, int(rng.integers(99)), count)
    designs = [
        ck.Design(
            rate=10 ** rng.uniform(-12, 1, count),
            power_dbm=np.where(rng.random(count) < 0.2, -np.inf, rng.normal(0, 30, count)),
            beam=channel.conj() * rng.normal(),
            boresight=rng.normal(size=(count, 3)),
            gap=rng.random(count),
            note=rng.choice(np.array(["", "=1+1", ' é, "a";\nb', "'"], object), count),
            history=rng.random((count, rng.integers(3))),
            scheme="jo-ba",
            method="exact",
            joint_gap=rng.random(count) * 1e-4 if rng.integers(2) else None,
        )
        for _ in range(rng.integers(1, 3))
    ]
    if rng.integers(2):
        channel, designs = channel[0], [design.draw(0) for design in designs]
    seed, source = [None, int(rng.integers(2**53))][rng.integers(2)], ["", "-é.mat: H, 2×3"][rng.integers(2)]
    return ck.Result(scenario, channel, tuple(designs), seed, channel_source=source)


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
def test_scenarios(suffix):
    rng = np.random.default_rng(1)
    for _ in range(5):
        scenario = random_scenario(rng)
        assert parse_scenario(scenario_bytes(scenario, suffix), "s") == scenario
    typed = {
        ".yaml": "%YAML 1.2\n---\nbob_longitude_deg: 91°12'E #\nwarden_longitudes_deg: [88 89E]\nalice_array: 2x2\n",
        ".json": '{"format": 2, "warden_samples": 1e4, "warden_latitudes_deg": ["1N", 0, -1, 2]}',
    }
    survives(lambda data: parse_scenario(data, "s"), typed[suffix].encode(), 150)


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.mat"])
def test_results(name):
    rng = np.random.default_rng(2)
    for _ in range(12):
        result = random_result(rng)
        loaded = parse_result(data := result_bytes(result, name), name)
        for before, after in [(result, loaded), *zip(result.designs, loaded.designs, strict=True)]:
            for field in {field.name for field in fields(before)} - {"designs", "scenario"}:
                np.testing.assert_array_equal(getattr(after, field), getattr(before, field), strict=True)
        assert loaded.scenario == result.scenario
        survives(lambda data: parse_result(data, name), data, 15, rng)


def test_channels_load_back_equal():
    rng = np.random.default_rng(3)
    for seed in range(4):
        scenario = ck.Scenario(alice_array=rng.integers(1, 5, 2), satellite_array=rng.integers(1, 3, 2))
        matrix = ck.model.draw_channel_matrix(scenario, seed) * 10 ** rng.uniform(-9, 9)
        for form, data in forms_of(matrix).items():
            found = read_channel(data, form, scenario)
            np.testing.assert_allclose(found.channel, ck.model.combine(scenario, matrix), rtol=1e-12, err_msg=form)


@pytest.mark.parametrize("form", FORMS)
def test_damaged_channels(form):
    def read(data):
        channel = read_channel(data, form, SMALL).channel
        assert channel.shape[-1] == 3 and np.isfinite(channel).all()

    survives(read, FORMS[form], 40)


@pytest.mark.parametrize("form", ["text", "v6", "v7", "hdf5"])
def test_damaged_workspaces_from_octave(form):
    scenario = ck.Scenario(alice_array=(3, 2), satellite_array=(2, 2))
    data = (Path(__file__).parents[1] / "data" / "octave" / f"workspace.{form}").read_bytes()
    survives(lambda copy: read_channel(copy, form, scenario, "thin"), data, 40)


@pytest.mark.parametrize("name", ["max_power_dbm", "warden_samples", "bob_latitude_deg", "warden_longitudes_deg"])
def test_damaged_sweep_values(name):
    for copy in damaged(b"10:5:20,[1 2],3\xb030'N", np.random.default_rng(4), 150):
        with contextlib.suppress(ck.InputError):
            values = [KEYS[name].read(value) for value in read_series(KEYS[name], copy.decode("latin-1"))]
            assert np.isfinite(np.hstack(values)).all()
