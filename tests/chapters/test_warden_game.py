"""Chapter 4's game: its decks against the formula for the DEP, and its play in a browser."""

import numpy as np
import pytest
from driving import Reader

from covertkit_widgets.chapters.warden_game import LEVELS, deck, game


@pytest.mark.parametrize("level", LEVELS, ids=lambda level: level.name)
def test_a_deck_has_the_wardens_dep_at_every_threshold(level):
    cards = deck(level, np.random.default_rng(0))
    silent, sending = np.array(cards["silent"]), np.add(cards["sendingNoise"], cards["sendingSignal"])
    thresholds = np.linspace(silent.min(), sending.max(), 200)[:, None]
    deps = (silent > thresholds).mean(axis=1) + (sending <= thresholds).mean(axis=1)
    tolerance = min(0.008, 0.3 * (1 - cards["leastDep"]))
    assert deps == pytest.approx(level.warden.dep(thresholds[:, 0]), abs=tolerance)
    assert deps.min() == pytest.approx(cards["leastDep"], abs=tolerance)


@pytest.fixture
def open_game(browser, tmp_path):
    """Return a function that opens the game, from disk, as a new reader."""
    path, readers = tmp_path / "game.html", []
    path.write_text(f"<!doctype html><meta charset='utf-8'>{game(0).data}", encoding="utf-8")

    def opened(width=900):
        readers.append(Reader(browser, width))
        readers[-1].page.goto(path.as_uri())
        frame = readers[-1].page.frames[1]
        frame.wait_for_selector("#reading")
        return frame

    yield opened
    for reader in readers:
        assert reader.problems == []
        reader.close()


def score(frame, player):
    return frame.locator(f"#score-{player} td").all_inner_texts()


@pytest.mark.browser
def test_the_keyboard_plays_and_the_dep_is_the_sum_of_two_rates(open_game):
    frame = open_game()
    frame.page.keyboard.press("Tab")
    outcomes = []
    for turn in range(40):
        frame.page.keyboard.press("ArrowRight" if turn % 3 else "ArrowLeft")
        outcomes.append((bool(turn % 3), "was sending" in frame.inner_text("#feedback")))
    said, truth = np.array(outcomes).T
    alarms, misses = said[~truth].mean(), (~said[truth]).mean()
    assert [float(cell) for cell in score(frame, "hand")] == pytest.approx(
        [40, alarms, misses, alarms + misses], abs=6e-4
    )
    frame.page.keyboard.press("3")
    assert "paper allows" in frame.inner_text("#story") and score(frame, "hand")[0] == "0"
    frame.page.keyboard.press("1")
    frame.focus("#threshold")
    before = frame.inner_text("#threshold-value")
    frame.page.keyboard.press("ArrowRight")
    assert frame.inner_text("#threshold-value") > before and score(frame, "hand")[0] == "40"


@pytest.mark.browser
def test_a_rule_approaches_its_dep(open_game):
    frame, warden = open_game(), LEVELS[0].warden
    for button, advice in (("#run", "Try a lower"), ("#reveal", "No rule does")):
        frame.press(button, "Enter")
        frame.get_by_text(advice).wait_for()
        rounds, *_, dep = score(frame, "rule")
        expected = warden.dep(float(frame.inner_text("#threshold-value")))
        assert rounds == "10,000" and float(dep) == pytest.approx(expected, abs=0.05)  # Over five standard errors.
    assert expected == pytest.approx(warden.best().dep, abs=1e-3)


@pytest.mark.browser
def test_readers_get_different_rounds_and_a_phone_shows_the_whole_game(open_game):
    dealt = []
    for frame in (open_game(), open_game(width=360)):
        dealt.append([])
        for _ in range(5):
            frame.click("#say-silent")
            dealt[-1].append(frame.inner_text("#reading"))
    assert dealt[0] != dealt[1] and len(set(dealt[0])) > 1
    frame.wait_for_function("document.body.scrollHeight <= innerHeight && document.body.scrollWidth <= innerWidth")
