"""Finding the sections of the book that hold some words."""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from markupsafe import Markup

from ..publishing.chapters import Chapter
from .chapter_text import chapter_text
from .recordings import Recording

_MOST_TERMS, _MOST_HITS = 12, 30
_WORDS_BEFORE, _WORDS_AFTER = 10, 26  # The length of an excerpt.
_UNSEARCHED = re.compile(r'<(script|style|svg|h1)\b.*?</\1>|<div class="math">.*?</div>', re.DOTALL)
_HEADING = re.compile(r'<h2 id="([^"]+)">.*?</h2>')
_INLINE_TAG, _TAG = re.compile(r"</?(?:a|b|code|em|i|span|strong|su[bp])\b[^>]*>"), re.compile("<[^>]+>")
_WORD = re.compile(r"(?:\\\(.*?\\\)|\S)+", re.DOTALL)  # A formula is one word, so that no excerpt cuts it.
_TERM = re.compile(r"\w+(?:\.\d+)?")


@dataclass(frozen=True)
class Hit:
    """A section that holds every word. The opening of a chapter has no anchor or heading."""

    chapter: Chapter
    anchor: str
    heading: str
    excerpt: Markup
    score: float


def _plain(text: str) -> str:
    """Drop case and accents, and spell Greek letters out as the formulas do."""
    letters = "".join(one for one in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(one))
    spelt = re.sub("[α-ω]", lambda letter: f" {unicodedata.name(letter[0]).split()[-1].lower()} ", letters)
    return spelt.replace("lamda", "lambda").replace("\\var", "\\")


@lru_cache(maxsize=128)
def _sections(page: str) -> list[tuple[str, list[str], list[str]]]:
    """Return the anchor of each section of some HTML, with its words as they are shown and as they are matched."""
    pieces, sections = ["", *_HEADING.split(_UNSEARCHED.sub(" ", page))], []
    for anchor, body in zip(pieces[::2], pieces[1::2], strict=True):
        words = _WORD.findall(html.unescape(_TAG.sub(" ", _INLINE_TAG.sub("", body))))
        sections.append((anchor, words, [_plain(word) for word in words]))
    return sections


def _page(chapter: Chapter, recording: Recording | None) -> str:
    """Return the prose, and the tables that the code has shown if it has run."""
    outputs = recording.outputs if recording else {}
    return "".join(
        prose or "".join(one["html"] for one in outputs.get(cell, []) if "slot" not in one)
        for cell, prose in chapter_text(chapter).pieces
    )


def _excerpt(words: list[str], places: list[set[int]]) -> Markup:
    """Quote the passage where the terms, found at `places`, stand closest together."""
    found = set[int]().union(*places)

    def closeness(place: int) -> list[int]:
        return [sum(not one.isdisjoint(range(place, place + span)) for one in places) for span in (_WORDS_AFTER, 3)]

    middle = max(sorted(found), key=closeness, default=0)
    start, stop = max(0, middle - _WORDS_BEFORE), min(len(words), middle + _WORDS_AFTER)
    quoted = Markup(" ").join(
        Markup("<mark>{}</mark>" if place in found else "{}").format(words[place]) for place in range(start, stop)
    )
    return Markup("{}{}{}").format("… " * (start > 0), quoted, " …" * (stop < len(words)))


def _hits(chapter: Chapter, recording: Recording | None, terms: list[re.Pattern[str]]) -> Iterator[Hit]:
    for anchor, words, plain_words in _sections(_page(chapter, recording)):
        heading = chapter_text(chapter).sections.get(anchor, Markup())
        title, named = _plain(chapter.title), _plain(heading.striptags() or chapter.title)
        places = [{place for place, word in enumerate(plain_words) if term.search(word)} for term in terms]
        scores = [
            4 * bool(term.search(named)) + 2 * bool(term.search(title)) + len(found) ** 0.5
            for term, found in zip(terms, places, strict=True)
        ]
        if all(scores) and (any(places) or any(term.search(named) for term in terms)):
            is_phrase = any(all(start + step in found for step, found in enumerate(places)) for start in places[0])
            yield Hit(chapter, anchor, heading, _excerpt(words, places), sum(scores) + 4 * is_phrase * (len(terms) - 1))


def search(query: str, pages: Iterable[tuple[Chapter, Recording | None]]) -> list[Hit]:
    """Return the sections in which each word of the query begins a word, the best first. A number must match whole."""
    words = _TERM.findall(_plain(query))[:_MOST_TERMS]
    terms = [re.compile(rf"(?<![a-z\d]){re.escape(word)}(?!(?<=\d)\.?\d)") for word in words]
    hits = [hit for chapter, recording in pages for hit in _hits(chapter, recording, terms)] if terms else []
    return sorted(hits, key=lambda hit: -hit.score)[:_MOST_HITS]
