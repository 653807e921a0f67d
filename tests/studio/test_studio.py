"""The studio, driven as its page drives it."""

import base64
import html
import io
import re

import numpy as np
import pytest
import scipy.io
from catalogue_forms import as_json

import covertkit as ck
from covertkit.catalogues import synthetic_belt
from covertkit.cli import main
from covertkit.scenario import KEYS
from covertkit.scenario.keys import format_value
from covertkit_widgets.environment import MODE_VARIABLE
from covertkit_widgets.explorer.controls import SLIDER_KEYS, key_control
from covertkit_widgets.explorer.live import Drag
from covertkit_widgets.studio import Studio


@pytest.fixture
def studio(table_1, monkeypatch):
    monkeypatch.setenv(MODE_VARIABLE, "app")
    return Studio(table_1)


@pytest.mark.parametrize("name", KEYS)
def test_every_studio_control_at_both_ends(studio, name):
    key = KEYS[name]
    ends = {
        "array": ["1x1", "64x64"],
        "latitudes": ["[]", "[-5, 5, 0, 1]"],
        "longitudes": ["[]", format_value([80 + step / 2 for step in range(40)])],
        "choice": key.choices,
    }
    for value in ends.get(key.kind, [str(key.low), str(key.high)]):
        studio.edit(name, value)
        if studio.screen.failure:
            assert "horizon" in studio.screen.message.value
        else:
            assert (
                getattr(studio.state.scenario, name) == key.read(value) and "FAILED" not in studio.screen.readout.value
            )
    studio.reset()
    steps = key_control(ck.Scenario(), name).values if name in SLIDER_KEYS else []
    for place in {0, len(steps) - 1} if steps else ():
        studio.edit(name, format_value(steps[place]))
        assert getattr(studio.state.scenario, name) == steps[place] and studio.values[f"{name} slider"] == place


def test_the_studios_python_and_downloads_reproduce_the_view(studio, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    studio.load("mine.yaml", "alice_array: 3×3".encode("utf-16"))
    file = io.BytesIO()
    np.save(file, ck.model.draw_channel_matrix(studio.state.scenario, 4, 3))
    (tmp_path / "it's.npy").write_bytes(file.getvalue())
    studio.load("it's.npy", file.getvalue())
    studio.edit("seed", "2")
    studio.drag(Drag("yours", 0, {"east": 0.3, "north": -0.5}))
    shown = studio.screen.view.layers["rates"]["x"].tolist()
    exec(studio.state.python(), {})
    assert [float(line.split()[1]) for line in capsys.readouterr().out.splitlines()] == pytest.approx(shown)

    files = dict(re.findall(r'download="(.+?)" href=".*?base64,(.*?)"', studio.regions["files"].value))
    assert len(files) == 4
    for name, data in files.items():
        studio.reset()
        assert studio.state.scenario == ck.Scenario() and studio.values["alice_array"] == "8x8"
        studio.load(name, base64.b64decode(data))
        assert studio.values["alice_array"] == "3x3"
        assert name == "scenario.yaml" or studio.screen.view.layers["rates"]["x"] == pytest.approx(shown)


def test_a_bad_upload_changes_nothing_and_stays_text(studio):
    studio.edit("rician_k", "3")
    studio.load("<img src=x>.yaml", b"<b>: 1")
    assert "&lt;img" in studio.screen.message.value and "<b>" not in studio.screen.message.value
    assert studio.state.scenario.rician_k == 3


def words(widget):
    return html.unescape(re.sub("<.*?>", "", widget.value))


def query(studio):
    return html.unescape(re.search(r'query="(.*?)"', studio.regions["share"].value)[1])


def rates(studio):
    return [design.rate for design in studio.result.designs]


def test_dragging_moves_one_warden_or_the_boresight(studio, table_1, channel):
    studio.drag(Drag("yours", 0, {"east": 0, "north": 1}))
    assert rates(studio)[2] == pytest.approx(ck.solve(table_1, channel, "jo-ba").rate, rel=1e-4)
    studio.drag(Drag("wardens", 1, {"east": 0, "north": 0}))
    assert studio.values["warden_longitudes_deg"] == "[92, 90, 89, 88]"
    studio.drag(Drag("wardens", 1, {"east": 0, "north": -2}))
    assert np.sign(studio.state.scenario.warden_latitudes_deg).tolist() == [0, -1, 0, 0]


def test_the_address_reproduces_the_view(studio, table_1, monkeypatch):
    assert query(studio) == ""
    typed = {"alice_array": "4x2", "warden_test": "any", "warden_samples": "1e9", "warden_longitudes_deg": "91°E"}
    for name, text in (typed | {"seed": 7}).items():
        studio.edit(name, text)
    studio.drag(Drag("wardens", 0, {"east": -0.35, "north": 1.2}))
    studio.drag(Drag("yours", 0, {"east": 0.1, "north": -0.7}))
    assert "any test on 1,000,000,000 samples" in studio.screen.readout.value
    monkeypatch.setenv("QUERY_STRING", query(studio) + "&voila-theme=light")
    opened = Studio(table_1)
    assert opened.state == studio.state and rates(opened) == rates(studio) and words(opened.screen.message) == ""
    opened.reset()
    opened.edit("warden_longitudes_deg", "[]")
    assert Studio(table_1, query=query(opened)).state.scenario.warden_longitudes_deg == ()


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("rican_k=3", "rician_k"),
        ("rician_k=<b>", "rician_k: "),
        ("seed=-1", "seed: "),
        ("rician_k=1&rician_k=2", "twice"),
        ("bob_longitude_deg=270", "horizon"),
        ("%ff%00", "setting"),
    ],
)
def test_a_bad_address_is_explained(table_1, address, cause):
    studio = Studio(table_1, query=address)
    assert "This address cannot be used" in words(studio.screen.message) and cause in words(studio.screen.message)
    assert studio.state.scenario == table_1 and "<b>" not in studio.screen.message.value


def test_a_channel_is_described_and_doubted_as_on_the_command_line(studio, channel, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    scipy.io.savemat("both.mat", {"first": channel, "second": 1000 * channel})
    studio.load("both.mat", (tmp_path / "both.mat").read_bytes())
    assert studio.state.source is None and "second" in words(studio.screen.message)
    studio.edit("variable", "second")
    assert studio.result.channel == pytest.approx(1000 * channel) and "variable='second'" in words(
        studio.regions["python"]
    )
    assert "not the channel from both.mat" in words(studio.regions["share"])

    main(["solve", "--channel", "both.mat", "--channel-variable", "second"])
    printed = " ".join("".join(capsys.readouterr()).split())
    description, doubt = (
        words(studio.regions["notes"]).removeprefix("Channel: both.mat: ").rstrip("."),
        words(studio.screen.message),
    )
    assert description.startswith("second") and description in printed and doubt and doubt in printed


def test_a_saved_channel_that_no_longer_fits_is_doubted(studio):
    saved = re.search(r'download="result.json" href=".*?base64,(.*?)"', studio.regions["files"].value)[1]
    studio.load("result.json", base64.b64decode(saved))
    assert words(studio.screen.message) == ""
    studio.edit("rician_k", "2")
    assert "no longer fits" in words(studio.screen.message)


def test_a_catalogue_places_the_satellites_once_bob_is_chosen(studio, table_1, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "belt.json").write_text(as_json(synthetic_belt().entries))
    belt = ck.load_catalogue("belt.json")
    studio.load("belt.json", (tmp_path / "belt.json").read_bytes())
    assert studio.state.scenario == table_1 and "choose Bob" in words(studio.regions["notes"])
    bob = next(name for name in belt.names if abs(belt.longitude_deg(name) - 90) < 20)
    studio.edit("bob", bob)
    studio.edit("time", "2026-01-01T06:00")
    studio.edit("alice_latitude_deg", "20")
    assert studio.state.scenario == belt.scenario(bob, "2026-01-01T06:00", alice_latitude_deg=20)
    assert "below the horizon" in words(studio.regions["notes"]) and "do not fit in a link" in words(
        studio.regions["share"]
    )
    assert query(studio) == "" and studio.screen.readout.value.count("<tr>") < 25
    assert len(studio.screen.view.layers["wardens"]["x"]) == 8 and "all boresights" in studio.screen.readout.value
    exec(studio.state.python(), {})
    assert [float(line.split()[1]) for line in capsys.readouterr().out.splitlines()] == rates(studio)

    studio.edit("time", "2026-06-01")
    assert "days from the epoch" in words(studio.screen.message)
    studio.drag(Drag("wardens", 0, {"east": 5, "north": 5}))
    assert studio.values["bob"] == "" and studio.screen.view.layers["wardens"]["y"][0] == pytest.approx(5, abs=0.01)
