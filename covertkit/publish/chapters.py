"""The chapters that ship with the package, in reading order."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from ..errors import unknown_name

STUDIO = "studio"


@dataclass(frozen=True)
class Chapter:
    """One source file. Its name gives its place: a number for a chapter, a letter for a reference page."""

    name: str
    source: str

    @property
    def number(self) -> int | None:
        """The chapter's number, or None for the studio and the reference pages."""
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


def book_folder() -> Path:
    """Return the folder of the installed chapters."""
    return Path(str(files("covertkit_book")))


@cache
def all_chapters() -> tuple[Chapter, ...]:
    """Return the numbered chapters, then the studio, then the reference pages."""
    paths = (path for path in book_folder().glob("*.md") if path.stem != "index")
    chapters = (Chapter(path.stem, path.read_text(encoding="utf-8")) for path in paths)
    return tuple(sorted(chapters, key=lambda one: (one.number is None, one.name != STUDIO, one.name)))


def find_chapter(name: str) -> Chapter:
    """Return a chapter by its number, its name, or its name without the prefix."""
    for chapter in all_chapters():
        names = (chapter.name, chapter.name.partition("-")[2] or chapter.name)
        if Path(name).stem in names or (name.isdecimal() and int(name) == chapter.number):
            return chapter
    raise unknown_name("chapter", name, [chapter.name for chapter in all_chapters()])
