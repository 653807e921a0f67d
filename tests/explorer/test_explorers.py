"""Explorers, driven through their widgets. `covertkit check` pushes the chapters' own controls."""

import base64
import json
import re

import numpy as np
import pytest
import toy_explorers

import covertkit as ck
from covertkit_widgets import confirm
from covertkit_widgets.explorer import Explorer, Sampling, View
from covertkit_widgets.explorer.controls import slider
from covertkit_widgets.explorer.live import LivePanel
from covertkit_widgets.explorer.plot import Plot, xy
from covertkit_widgets.explorer.static import static_html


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


def test_a_move_after_refining_goes_back_to_the_quick_draws():
    panel = LivePanel(explorer(None, sampling=Sampling(2, 50)))
    for height in (2, 1):
        panel.button.click()
        assert panel.button.disabled
        panel.controls["height"].value = height
        assert panel.screen.view.layers["curve"]["y"][0] == 2 * height and not panel.button.disabled


def test_a_stored_first_view_is_not_computed_again():
    toy = toy_explorers.point()
    panel = LivePanel(toy, toy.first_view())
    assert "call 1" in panel.screen.readout.value and "<script" not in panel.placeholder_html()


def test_a_drag_along_two_axes_is_one_redraw():
    panel = LivePanel(toy_explorers.point())
    panel.screen.drags.value = json.dumps({"drag": ["spot", 0, {"east": 0.52, "north": -9}]})
    assert "at 0.5, -2; call 2" in panel.screen.readout.value and panel.controls["east"].value == 0.5


def test_a_layer_is_sent_only_once_it_has_changed():
    panel = LivePanel(toy_explorers.point())
    for name, value, sent in [("north", 1, {"spot"}), ("east", 1, {"map", "spot"}), ("east", 0, {"map", "spot"})]:
        panel.controls[name].value = value
        assert set(json.loads(panel.explorer.plots[0].figure.tags[0])) == sent


def test_a_handle_needs_its_slider():
    plot = Plot("", "", "").rules("rule", "").handle("rule", "", x="level")
    with pytest.raises(ValueError, match="slider named 'level'"):
        Explorer([plot], dict, "")


def test_the_manuals_example_works(root):
    example = {}
    exec(re.search(r"```python\n(.*?)```", (root / "docs" / "explorers.md").read_text("utf-8"), re.S)[1], example)
    assert "14% of readings" in example["tail"]().view({"threshold": 2}).readout
