"""Explorers and the studio, driven through their widgets. `covertkit check` pushes the chapters' own controls."""

import base64
import io
import json
import re

import numpy as np
import pytest

import covertkit as ck
from covertkit.keys import format_value
from covertkit.scenario import KEYS
from covertkit_widgets import confirm
from covertkit_widgets.controls import slider
from covertkit_widgets.explorer import Explorer, Sampling, View
from covertkit_widgets.live import LivePanel
from covertkit_widgets.plot import Plot, xy
from covertkit_widgets.static import static_html
from covertkit_widgets.studio import Studio


def explorer(failure, **options):
    def compute(height, **sampling):
        if height == 3:
            raise failure
        if sampling.get("progress"):
            sampling["progress"](1, 2)
        return View({"curve": xy([0, 1], height * sampling.get("draws", 1))})

    return Explorer(
        [Plot("", "", "").line("curve", "", "black")], compute, "", [slider("height", "", [1, 2, 3], 1)], **options
    )


def test_an_impossible_setting_keeps_the_last_good_plot():
    panel = LivePanel(explorer(ck.InputError("Too <high>.")))
    panel.controls["height"].value = 2
    drawn = list(panel.explorer.plots[0].figure.tags)
    assert np.frombuffer(base64.b64decode(json.loads(drawn[0])["curve"]["y"]), "<f4").tolist() == [2, 2]
    panel.controls["height"].value = 3
    assert "Too &lt;high&gt;." in panel.screen.message.value and panel.explorer.plots[0].figure.tags == drawn
    panel.controls["height"].value = 1
    assert "Too" not in panel.screen.message.value


def test_exercising_raises_what_a_handler_would_swallow():
    with pytest.raises(ZeroDivisionError):
        LivePanel(explorer(ZeroDivisionError())).exercise()


def test_refining_uses_all_draws_and_moves_the_bar():
    panel = LivePanel(explorer(None, sampling=Sampling(2, 50)))
    assert panel.screen.view.layers["curve"]["y"][0] == 2
    panel.button.click()
    assert panel.screen.view.layers["curve"]["y"][0] == 50 and panel.bar.value == 0.5


def test_the_static_page_holds_every_state():
    page = static_html(explorer(ck.InputError("</script>")))
    states = json.loads(re.search(r'class="ck-results">(.*?)</script>', page)[1])["states"]
    assert (
        states["1"]["layers"] != states["2"]["layers"]
        and "</script>" in states["3"]["message"]
        and "covertkit serve" in page
    )


@pytest.mark.parametrize("holds", [False, [True, False], []])
def test_confirm_fails_on_a_false_or_empty_check(holds):
    with pytest.raises(AssertionError):
        confirm("a statement", holds)


@pytest.fixture
def studio(table_1):
    return Studio(table_1)


@pytest.mark.parametrize("name", KEYS)
def test_every_studio_control_at_both_ends(studio, name):
    key = KEYS[name]
    ends = {
        "array": ["1x1", "64x64"],
        "longitudes": ["[]", format_value([80 + step / 2 for step in range(40)])],
        "choice": key.choices,
    }
    for value in ends.get(key.kind, [str(key.low), str(key.high)]):
        studio.fields[name].value = value
        if studio.screen.failure:
            assert "horizon" in studio.screen.message.value
        else:
            assert (
                getattr(studio.state.scenario, name) == key.read(value) and "FAILED" not in studio.screen.readout.value
            )
    for _, value in (
        studio.sliders[name].options[:: len(studio.sliders[name].options) - 1] if name in studio.sliders else ()
    ):
        studio.sliders[name].value = value
        assert getattr(studio.state.scenario, name) == value


def test_the_studios_python_and_downloads_reproduce_the_view(studio, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    studio.load("mine.yaml", "alice_array: 3×3".encode("utf-16"))
    file = io.BytesIO()
    np.save(file, ck.model.draw_channel_matrix(studio.state.scenario, 4, 3))
    (tmp_path / "it's.npy").write_bytes(file.getvalue())
    studio.load("it's.npy", file.getvalue())
    studio.seed.value = 2
    shown = studio.screen.view.layers["rates"]["x"].tolist()
    exec(studio.state.python(), {})
    assert [float(line.split()[1]) for line in capsys.readouterr().out.splitlines()] == shown

    files = dict(re.findall(r'download="(.+?)" href=".*?base64,(.*?)"', studio.downloads.value))
    assert len(files) == 4
    for name, data in files.items():
        studio.reset.click()
        assert studio.state.scenario == ck.Scenario() and studio.fields["alice_array"].value == "8x8"
        studio.load(name, base64.b64decode(data))
        assert studio.fields["alice_array"].value == "3x3"
        assert name == "scenario.yaml" or studio.screen.view.layers["rates"]["x"] == pytest.approx(shown)


def test_a_bad_upload_changes_nothing_and_stays_text(studio):
    studio.fields["rician_k"].value = "3"
    studio.load("<img src=x>.yaml", b"<b>: 1")
    assert "&lt;img" in studio.screen.message.value and "<b>" not in studio.screen.message.value
    assert studio.state.scenario.rician_k == 3
