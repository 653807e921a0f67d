"""Chapter 19: its length, and what its pictures show."""

import re

import numpy as np
import pytest

from covertkit_widgets.chapters import station_errors
from covertkit_widgets.publishing.chapters import find_chapter


def prose_words(source):
    """Count the words outside code, with the proof and the solutions unfolded. A formula is one word."""
    text = re.sub(r"(?ms)^```.*?^```$", "", source.split("---\n", 2)[2])
    text = re.sub(r"(?s)\$\$.*?\$\$( \([\w-]+\))?|\$.*?\$", "formula", text)
    text = re.sub(r"(?m)^:+\{\w+\}| <[\w-]+>`", "", text)
    return sum(any(sign.isalnum() for sign in word) for word in text.split())


def test_the_chapter_has_2000_words_or_fewer():
    sample = "---\nkey: value\n---\nOne $a + b$.\n```python\nx\n```\n:::{proof}\n- {try}`Three four <name>`\n:::"
    assert prose_words(sample) == 4
    assert prose_words(find_chapter("19").source) <= 2000


def test_the_null_fills_and_the_rate_is_drawn_only_as_far_as_the_reader_has_gone(table_1):
    explorer = station_errors.calibration(table_1, 0)
    sound, spoilt = (explorer.view(settings).layers for settings in ({}, explorer.presets["spoil"]))
    assert sound["true"]["y"] == pytest.approx(sound["believed"]["y"]) and sound["true"]["y"].max() < 0.2
    at_wardens = np.interp(spoilt["wardens"]["x"], spoilt["true"]["x"], spoilt["true"]["y"])
    assert at_wardens.max() == pytest.approx(spoilt["wardens"]["y"].max() - 1, rel=0.03)  # Scattering brings the 1.
    assert [layers["claimed"]["x"].max() for layers in (sound, spoilt)] == [0, 10]
