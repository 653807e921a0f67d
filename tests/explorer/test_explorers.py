"""Explorers with a kernel, driven as their pages drive them. `covertkit check` pushes the chapters' own controls."""

import base64
import re
import warnings

import ipywidgets
import numpy as np
import pytest
import toy_explorers

import covertkit as ck
from covertkit_widgets import confirm
from covertkit_widgets.explorer import Explorer, Sampling, View
from covertkit_widgets.explorer.controls import slider
from covertkit_widgets.explorer.live import Drag, LivePanel, Parts, Screen
from covertkit_widgets.explorer.plot import Plot, xy


def explorer(failure, at=3, **options):
    def compute(height, **sampling):
        if height == at and isinstance(failure, Warning):
            warnings.warn(failure, stacklevel=1)
        elif height == at:
            raise failure
        if sampling.get("progress"):
            sampling["progress"](1, 2)
        return View({"curve": xy([0, 1], height * sampling.get("draws", 1))})

    return Explorer(
        [Plot("", "", "").line("curve", "", "black")], compute, "", [slider("height", "", [1, 2, 3], 1)], **options
    )


def ask(screen, name, *arguments):
    screen.widget._handle_custom_msg({"name": name, "arguments": arguments, "id": name}, [])
    assert screen.widget.answered == name


def height_sent(panel):
    return np.frombuffer(base64.b64decode(panel.widget.layers["curve"]["y"]), "<f4")[0]


def test_an_impossible_setting_keeps_the_last_good_plot():
    panel = LivePanel(explorer(ck.InputError("Too <high>.")))
    ask(panel.screen, "move", {"height": 1})
    assert height_sent(panel) == 2
    ask(panel.screen, "move", {"height": 2})
    assert "Too &lt;high&gt;." in panel.widget.regions["ck-notice"] and height_sent(panel) == 2
    ask(panel.screen, "move", {"height": 0})
    assert "Too" not in panel.widget.regions["ck-notice"] and panel.widget.settings == {"height": 0}


def test_a_warning_is_shown_with_its_view():
    panel = LivePanel(explorer(UserWarning("Rather high.")))
    panel.move({"height": 3})
    assert "Rather high." in panel.screen.message.value and height_sent(panel) == 3


def test_exercising_raises_what_a_handler_would_swallow():
    LivePanel(explorer(ZeroDivisionError(), at=2)).exercise()
    for options in ({}, {"at": 2, "presets": {"middle": {"height": 2}}}):
        with pytest.raises(ZeroDivisionError):
            LivePanel(explorer(ZeroDivisionError(), **options)).exercise()


def test_refining_uses_all_draws_until_the_next_move():
    panel, shares = LivePanel(explorer(None, sampling=Sampling(2, 50))), []
    panel.widget.observe(lambda change: shares.append(change.new), "progress")
    assert panel.screen.view.layers["curve"]["y"][0] == 2
    for before, after in ((1, 2), (2, 1)):
        ask(panel.screen, "refine")
        assert height_sent(panel) == 50 * before
        panel.move({"height": after})
        assert height_sent(panel) == 2 * after
    assert shares == [0.5, 1, 0] * 2


@pytest.mark.parametrize("holds", [False, [True, False], []])
def test_confirm_fails_on_a_false_or_empty_check(holds):
    with pytest.raises(AssertionError):
        confirm("a statement", holds)


def test_a_stored_first_view_is_not_computed_again():
    toy = toy_explorers.point()
    panel = LivePanel(toy, toy.first_view())
    assert "call 1" in panel.placeholder_html() and panel.widget.value == panel.placeholder_html()


def test_a_layer_is_sent_only_once_it_has_changed():
    panel = LivePanel(toy_explorers.point())
    for settings, sent in [({"north": 1}, {"spot"}), ({"east": 1}, {"map", "spot"}), ({}, {"map", "spot"})]:
        panel.move(settings)
        assert set(panel.widget.layers) - {"echo"} == sent


def test_a_panel_of_ones_own_has_a_screen_among_its_widgets():
    toy, parts, drags = toy_explorers.point(), Parts(), []
    screen = Screen(toy.plots, toy.first_view(), parts, drags.append)
    assert isinstance(parts.box("ck-row", parts.html("Words"), screen.widget), ipywidgets.VBox)
    ask(screen, "drag", "spot", 0, {"east": 0.5, "north": 1})
    screen.show(lambda: toy.view(drags[0].values))
    assert drags == [Drag("spot", 0, {"east": 0.5, "north": 1})] and "at 0.5, 1" in screen.readout.value


def test_a_handle_needs_its_slider():
    plot = Plot("", "", "").rules("rule", "").handle("rule", "", x="level")
    with pytest.raises(ValueError, match="slider named 'level'"):
        Explorer([plot], dict, "")


def test_the_manuals_example_works(root):
    example = {}
    exec(re.search(r"```python\n(.*?)```", (root / "docs" / "explorers.md").read_text("utf-8"), re.S)[1], example)
    assert "14% of readings" in example["tail"]().view({"threshold": 2}).readout
