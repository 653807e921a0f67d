"""The short road from the tour to the two theorems stays short, and needs no page that it skips."""

import re

import jupytext
import pytest

from covertkit_widgets.explorer import Explorer
from covertkit_widgets.publishing.chapters import short_road
from covertkit_widgets.publishing.myst import BOXES

ROAD = [chapter for chapter in short_road() if chapter.number != 1]
FOLDED = "|".join(kind for kind, (_, is_folded) in BOXES.items() if is_folded)
FOLD = re.compile(rf"^(:{{3,}})\{{(?:{FOLDED})\}}(.*?)$.*?^\1$", re.DOTALL | re.MULTILINE)


def count(text):
    return sum(any(sign.isalnum() for sign in word) for word in text.split())


def prose_words(markdown):
    """Count the words outside folds. A fold's title counts, and a formula is one word."""
    text = re.sub(r"\$\$.*?\$\$( \([\w-]+\))?|\$.*?\$", "formula", FOLD.sub(r"\2", markdown), flags=re.DOTALL)
    return count(re.sub(r"^:+\{\w+\}| <[\w-]+>`", "", text, flags=re.MULTILINE))


def figure_words(figure):
    if not isinstance(figure, Explorer):
        return count(re.sub(r"<(style|script).*?</\1>|<.*?>", " ", figure.data, flags=re.DOTALL))
    labels = [plot.title for plot in figure.plots] + [control.label for control in figure.controls]
    return count(" ".join([figure.caption, *labels]))


def visible_words(chapter):
    """Count the prose, the code that is shown, and the figures' captions, titles and controls."""
    total, names = 0, {}
    for cell in jupytext.reads(chapter.source, "md:myst").cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            total += prose_words(cell.source)
        elif not tags:
            total += count(cell.source)
        elif "parameters" in tags or "start(globals())" in cell.source:
            exec(cell.source.replace("start(globals())", "ck.Scenario()"), names)
        elif "remove-input" in tags:
            total += figure_words(eval(cell.source, names))
    return total


def test_a_fold_counts_for_its_title_alone():
    text = "One $a + b$.\n\n:::{proof} Three four\nUnseen\n:::\n\n:::{try}\n- {try}`Five six <name>`\n:::"
    assert prose_words(text) == 6


def test_the_road_has_both_theorems_in_8000_words():
    sources = "".join(chapter.source for chapter in ROAD)
    assert "{theorem} Theorem 1\n" in sources and "{theorem} Theorem 2\n" in sources
    words = {chapter.name: visible_words(chapter) for chapter in ROAD}
    assert sum(words.values()) <= 8000, words


@pytest.mark.parametrize("chapter", ROAD, ids=lambda chapter: chapter.name)
def test_a_chapter_needs_only_the_road_before_it(chapter):
    needs = chapter.source.partition("## What you need")[2].partition("\n## ")[0]
    earlier = {"01-start", *(one.name for one in ROAD[: ROAD.index(chapter)])}
    assert set() < set(re.findall(r"\]\(([\w-]+)\.md", needs)) <= earlier
