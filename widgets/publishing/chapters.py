"""The chapters that ship with the package, in reading order."""

import re
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

from ruamel.yaml import YAML

from covertkit.errors import unknown_name

STUDIO = "studio"
_CONTENTS = "_toc.yml"


@dataclass(frozen=True)
class Chapter:
    """One source file. A chapter's name begins with its number."""

    name: str
    source: str

    @property
    def number(self) -> int | None:
        """The chapter's number, or None for the primers, the studio and the reference pages."""
        prefix = self.name.split("-")[0]
        return int(prefix) if prefix.isdigit() else None

    @property
    def title(self) -> str:
        """The first heading, after the chapter's number if it has one."""
        heading = re.findall(r"^# (.+)", self.source, re.MULTILINE)[0]
        return f"{self.number}. {heading}" if self.number else heading

    @property
    def summary(self) -> str:
        """The line that describes it on the contents page."""
        return re.findall(r'^description: "(.+)"', self.source, re.MULTILINE)[0]

    @property
    def is_on_short_road(self) -> bool:
        """Whether its front matter says `road: short`, which puts it on the quickest way to the two theorems."""
        front_matter = self.source.partition("\n---\n")[0]
        return "road: short" in front_matter.splitlines()


def book_folder() -> Path:
    """Return the folder of the installed chapters."""
    return Path(str(files("covertkit_book")))


def contents_path() -> Path:
    """Return `_toc.yml`, the one list of chapters: beside the book in a clone, and a data file in an installation."""
    if (in_clone := book_folder().with_name(_CONTENTS)).exists():
        return in_clone
    return next(Path(str(entry.locate())) for entry in metadata.files("covertkit") or () if entry.name == _CONTENTS)


@cache
def all_parts() -> dict[str, tuple[Chapter, ...]]:
    """Return the pages of each part, in reading order."""

    def chapter(entry: dict[str, str]) -> Chapter:
        name = Path(entry["file"]).name
        return Chapter(name, (book_folder() / f"{name}.md").read_text(encoding="utf-8"))

    parts = YAML(typ="safe").load(contents_path())["parts"]
    return {part["caption"]: tuple(map(chapter, part["chapters"])) for part in parts}


def all_chapters() -> tuple[Chapter, ...]:
    """Return every page, in reading order."""
    return tuple(chapter for chapters in all_parts().values() for chapter in chapters)


def short_road() -> tuple[Chapter, ...]:
    """Return the pages on the short road, in reading order."""
    return tuple(chapter for chapter in all_chapters() if chapter.is_on_short_road)


def next_on_short_road(chapter: Chapter) -> Chapter | None:
    """Return the page that follows this one on the short road, or None if it is the last or is not on the road."""
    return dict(pairwise(short_road())).get(chapter)


def find_chapter(name: str) -> Chapter:
    """Return a chapter by its number, its name, or its name without the prefix."""
    for chapter in sorted(all_chapters(), key=lambda one: one.number is None):  # "detection" is 4, not the primer.
        names = (chapter.name, chapter.name.partition("-")[2] or chapter.name)
        if Path(name).stem in names or (name.isdecimal() and int(name) == chapter.number):
            return chapter
    raise unknown_name("chapter", name, [chapter.name for chapter in all_chapters()])
