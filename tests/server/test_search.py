"""Searching the apps' text."""

import pytest

from covertkit_widgets.publishing.chapters import Chapter, find_chapter
from covertkit_widgets.server.chapter_text import chapter_text
from covertkit_widgets.server.recordings import Recording
from covertkit_widgets.server.search import search

FRONT_MATTER = find_chapter("5").source.partition("\n# ")[0]
BODY = r"""
# Birds

A heron stands still, for 0.25 hours, in Bézout's pond.

## The nest

The heron builds with $\varepsilon + \lambda < 1$ twigs, and `<b>` is not bold. Eggs come in 25 days.

```{code-cell} ipython3
:tags: [remove-input]
show_table()
```

## Eggs

They are blue.
"""
BIRDS = Chapter("birds", FRONT_MATTER + BODY)


@pytest.mark.parametrize(
    ("query", "anchors"),
    [
        ("HERON", ["", "the-nest"]),
        ("heron twig", ["the-nest"]),
        ("egg", ["eggs", "the-nest"]),
        ("birds blue", ["eggs"]),
        ("bezout", [""]),
        ("ε λ", ["the-nest"]),
        ("0.25", [""]),
        ("2", []),
        ("eron", []),
        ("span", []),
        ("(*", []),
    ],
)
def test_a_section_must_hold_every_word_and_a_heading_counts_most(query, anchors):
    assert [hit.anchor for hit in search(query, [(BIRDS, None)])] == anchors


def test_words_that_stand_together_come_first():
    body = "\n# Birds\n\nGrey skies, grey seas, and a heron.\n\n## Ponds\n\nA grey heron.\n"
    assert [hit.anchor for hit in search("grey heron", [(Chapter("grey", FRONT_MATTER + body), None)])] == ["ponds", ""]


def test_an_excerpt_marks_the_words_and_keeps_formulas_whole_and_text_as_text():
    (hit,) = search("twigs", [(BIRDS, None)])
    assert r"\(\varepsilon + \lambda &lt; 1\) <mark>twigs,</mark> and &lt;b&gt; is" in hit.excerpt


def test_what_the_code_showed_is_found_but_not_its_scripts():
    (cell,) = chapter_text(BIRDS).code_cells
    pages = [(BIRDS, Recording({cell: [{"html": "<td>stork</td><td>crane</td><script>ibis</script>"}]}, {}))]
    assert [hit.anchor for hit in search("crane", pages)] == ["the-nest"] and not search("ibis", pages)
