"""Chapter 1: its pace, the numbers behind its pictures, and the film of its arrows."""

import html
import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import covertkit as ck
from covertkit.detection import covert_omega
from covertkit_widgets.chapters import start
from covertkit_widgets.pictures import arrows, film
from covertkit_widgets.publishing.chapters import find_chapter

SCENE = re.compile(r"^scenes\.(\w+)\((.*)\)$", re.MULTILINE)
SOURCE = find_chapter("1").source


def build(name, arguments, scenario):
    return getattr(start, name)(*(scenario, 0)[: arguments.count(",") + 1])


def count_words(text):
    text = re.sub(r"\{try\}|\]\(.*?\)|<.*?>", " ", html.unescape(text))
    return sum(any(letter.isalnum() for letter in word) for word in text.split())


def words_in(explorer):
    """Count the words before the controls (titles, axes, legends and labels), and those from the controls on."""
    view, above = explorer.view({}), []
    for plot in explorer.plots:
        plot.prepare(view.layers)
        above += [plot.heading(), *(axis.axis_label or "" for axis in plot.figure.axis)]
        above += [text for one in plot.figure.renderers for text in one.data_source.data.get("text", [])]
    beneath = [*(f"{control.label} 1 {control.unit}" for control in explorer.controls), view.readout, explorer.caption]
    return [count_words(" ".join(map(str, texts))) for texts in (above, beneath)]


def test_the_tour_is_short_and_never_long_without_something_to_move(table_1):
    stretches = [0]
    for index, piece in enumerate(re.split(r"(?ms)^```\{code-cell\}(.*?)^```$", SOURCE.split("---\n", 2)[2])):
        if index % 2 == 0:
            stretches[-1] += count_words(piece)
        elif scene := SCENE.search(piece):
            explorer = build(*scene.groups(), table_1)
            assert 1 <= len(explorer.controls) <= 2
            above, beneath = words_in(explorer)
            stretches[-1:] = stretches[-1] + above, beneath
        else:
            stretches[-1] += sum(map(count_words, re.findall(r'confirm\(\s*"(.*)"', piece)))
    assert len(stretches) > 7 and stretches[0] <= 120 and max(stretches[:-1]) <= 350 and sum(stretches) <= 2200, (
        stretches
    )


@pytest.mark.parametrize(
    "changes", [{"noise_uncertainty": 1}, {"warden_longitudes_deg": []}, {"rician_k": 0, "alice_array": (1, 1)}]
)
def test_every_scene_is_drawn_at_the_edges_of_the_model(changes):
    for scene in SCENE.findall(SOURCE):
        explorer = build(*scene, ck.Scenario(**changes))
        assert "nan" not in explorer.view(next(iter(explorer.presets.values()))).readout


@pytest.mark.parametrize(("share", "scheme"), [(0, "mrt"), (1, "zf")])
def test_the_slider_runs_from_aiming_to_nulling(table_1, channel, share, scheme):
    beam = arrows.nulling_beam(table_1, channel, share)
    assert abs(np.vdot(beam, ck.solve(table_1, channel, scheme).beam)) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("scheme", ["mrt", "zf", "ob"])
def test_the_arrows_add_up_to_what_the_audit_hears(table_1, scheme):
    channel = ck.draw_channel(table_1, 3)
    design = ck.solve(table_1, channel, scheme)
    parts = start.amplitudes(table_1, channel, design)
    bob_db = 20 * np.log10(abs(parts.bob_direct + parts.bob_scattered))
    assert bob_db == pytest.approx(ck.audit(table_1, channel, design).bob_snr_db)
    assert parts.warden_direct**2 + parts.warden_scattered_rms**2 == pytest.approx(covert_omega(1.5, 0.01))

    # The chains have those sums too, once the magnification is undone.
    drawn, magnified = arrows.chains(table_1, channel, design.beam, 0), np.sqrt(7 * 16)
    ratio = magnified * drawn.bob_direct[-1] / drawn.bob_scattered[-1]
    assert ratio == pytest.approx(parts.bob_direct / parts.bob_scattered, abs=1e-9)
    kappa = ck.warden_detectors(table_1, design)[1].kappa
    assert abs(8 * magnified * drawn.warden_direct[-1]) ** 2 == pytest.approx(kappa, abs=1e-9)


def test_a_channel_that_is_all_direct_has_no_scattered_arrow(table_1):
    channel = np.sqrt(7 / 8) * ck.model.line_of_sight_channel(table_1)
    parts = start.amplitudes(table_1, channel, ck.solve(table_1, channel))
    assert abs(parts.bob_scattered) < 1e-9 * abs(parts.bob_direct)


def test_at_the_null_only_bobs_scattering_lines_up(table_1):
    sums = []
    for seed, channel in enumerate(ck.draw_channel(table_1, 0, 100)):
        drawn = arrows.chains(table_1, channel, arrows.nulling_beam(table_1, channel, 1), seed)
        sums.append([abs(joints[-1]) for joints in drawn])
    bob_direct, bob_scattered, warden_direct, warden_scattered = np.sqrt(np.mean(np.square(sums), axis=0))
    assert max(bob_direct, warden_direct) < 1e-3
    assert (64 * bob_scattered, 64 * warden_scattered) == pytest.approx((64, 8), rel=0.1)


def test_the_game_agrees_with_the_audit_and_cannot_be_won(table_1, channel):
    game, best = start.beat_the_solver(table_1, 0), ck.solve(table_1, channel).rate
    for nulling, power_w in itertools.product((0, 50, 85, 95, 100), (0.002, 0.02, 5, 18.5, 20)):
        view = game.view({"nulling": nulling, "power_w": power_w})
        beam = arrows.nulling_beam(table_1, channel, nulling / 100)
        verdict = ck.audit(table_1, channel, beam, power_dbm=30 + 10 * np.log10(power_w), draws=0)
        is_caught = verdict.warden_advantage_bound.max() > 0.01
        rate = 0 if is_caught else ck.detection.covert_rate(1.5, 0.01, 10 ** (verdict.bob_snr_db / 10))
        assert ("Caught" in view.readout) == is_caught and rate < best
        assert view.layers["rates"]["x"][0] == pytest.approx(rate)


def test_the_film_is_what_its_command_makes(root):
    kept, made = (root / "book" / "arrows.svg").read_bytes(), film.film()
    assert kept.split() == made.split() and len(kept) < 100_000, "Run the command in film.py's docstring."
    animations = list(ElementTree.fromstring(kept).iter("{http://www.w3.org/2000/svg}animate"))
    assert animations and all(one.get("values").count(";") == one.get("keyTimes").count(";") for one in animations)
