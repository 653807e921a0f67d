"""The web book's positions, the presets among them, and the pieces that hold their results."""

import hashlib
import itertools
import json
import re

import numpy as np
import pytest
import toy_explorers

from covertkit_widgets.explorer import Explorer, Sampling, static
from covertkit_widgets.explorer.controls import menu, slider
from covertkit_widgets.explorer.description import DENSITY_VARIABLE
from covertkit_widgets.explorer.plot import Plot, encode_layers


@pytest.fixture(autouse=True)
def _full_density(monkeypatch):
    monkeypatch.delenv(DENSITY_VARIABLE, raising=False)


def stored_values(handle=None, count=101, stops=None, play=False, **options):
    plot = Plot("", "", "").points("spot", "", "black")
    if handle:
        plot.handle("spot", "", **handle)
    controls = [slider(name, "", range(count), 3, stops, play=play) for name in "ab"]
    return Explorer([plot], dict, "", controls, **options).stored_controls()[0].values


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ({}, 9),
        ({"count": 7}, 7),
        ({"handle": {"x": "a"}}, 40),
        ({"handle": {"x": "a", "y": "b"}}, 20),
        ({"play": True}, 40),
        ({"sampling": Sampling(1, 2)}, 5),
    ],
)
def test_one_rule_gives_the_positions(options, count):
    last = options.get("count", 101) - 1
    values = stored_values(presets={"some": {"a": 4}}, **options)
    assert len(values) == count and {0, 3, 4, last} <= set(values) and values == sorted(values)
    assert np.diff(values).max() <= 3 * last / (count - 1)


def test_stops_and_a_coarse_build_keep_the_default_and_the_presets(monkeypatch):
    assert stored_values(stops=[50, 70], presets={"some": {"a": 4}}) == [3, 4, 50, 70]
    monkeypatch.setenv(DENSITY_VARIABLE, "coarse")
    assert stored_values(presets={"some": {"a": 4}}) == [0, 3, 4, 100] and stored_values(count=4) == [0, 2, 3]


@pytest.mark.parametrize(("density", "draws"), [("full", {"50", "20"}), ("coarse", {"2"})])
def test_a_coarse_build_keeps_to_the_quick_draws(monkeypatch, density, draws):
    monkeypatch.setenv(DENSITY_VARIABLE, density)
    monkeypatch.delenv(static.RESULTS_VARIABLE, raising=False)
    toy = toy_explorers.threshold()
    toy.sampling = Sampling(2, 50, 20)
    assert set(re.findall(r"; (\d+) draws", static.static_html(toy))) == draws


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"c": 1}, "no control has that name"), ({"a": 0.35}, "cannot take 0.35"), ({"b": "One"}, "cannot take 'One'")],
)
def test_a_preset_that_no_control_can_take_is_refused(settings, cause):
    controls = [slider("a", "", np.arange(0, 1, 0.1), 0), menu("b", "", {"One": 1, "Two": 2})]
    assert Explorer([], dict, "", controls, presets={"fine": {"a": 0.1 + 0.2}}).presets == {"fine": {"a": 0.3}}
    with pytest.raises(ValueError, match=f"'odd'.*{cause}"):
        Explorer([], dict, "", controls, presets={"odd": settings})


def test_every_stored_state_is_what_the_explorer_computes(tmp_path, monkeypatch):
    monkeypatch.setenv(static.RESULTS_VARIABLE, str(tmp_path))
    monkeypatch.setattr(static, "PIECE_BYTES", 4000)
    toy = toy_explorers.clock()
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', static.static_html(toy))[1])
    states, items = [], []
    for piece in data["pieces"]:
        text = (tmp_path / f"{piece['name']}.js").read_text("utf-8").partition("=")[2].strip()
        assert hashlib.sha256(text.encode()).hexdigest().startswith(piece["name"])
        assert (piece["state"], piece["item"]) == (len(states), len(items))
        states += json.loads(text)["states"]
        items += json.loads(text)["items"]
    assert len(data["pieces"]) > 2 and len({json.dumps(item) for item in items}) == len(items)

    everything = itertools.product(range(4), [7, 8], [1, 2, 3])
    for state, (hour, seed, size) in zip(states, everything, strict=True):
        if size == 3:
            assert len(state) == 1 and "Too <large>." in items[state[0]]
            continue
        view, first = toy.view({"hour": hour, "seed": seed, "size": size}), data["layers"]["hand"]
        columns = {key: first[key] if item is None else items[item] for key, item in zip("xy", state[3:], strict=True)}
        assert columns == encode_layers(toy.plots, view.layers)["hand"] and items[state[1]] == view.readout


def test_text_cannot_end_the_pages_script(monkeypatch):
    monkeypatch.delenv(static.RESULTS_VARIABLE, raising=False)
    toy = toy_explorers.clock()
    toy.plots[0].title = "</script><img>"
    page = static.static_html(toy)
    assert page.count("</script>") == 1 and "<img" not in page and "Too \\u003clarge>." in page
