"""The chapters that ship with the package, in reading order."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from covertkit.errors import unknown_name

STUDIO = "studio"
# Each part of the book, and how the names of its pages begin. `_toc.yml` says the same for the static book.
PARTS = {
    "Start": ("01",),
    "Foundations": ("primer-detection", "primer-arrays", "primer-convexity"),
    "The model": ("02", "03"),
    "Detection": ("04", "05", "06", "07"),
    "Design": ("08", "09", "10", "11"),
    "Evidence": ("12", "13", "14"),
    "Further": ("15", "16", "17", "18", STUDIO),
    "Reference": ("teaching", "a-", "b-", "c-", "d-"),
}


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


def book_folder() -> Path:
    """Return the folder of the installed chapters."""
    return Path(str(files("covertkit_book")))


@cache
def all_parts() -> dict[str, tuple[Chapter, ...]]:
    """Return the pages of each part, in reading order."""
    return {
        part: tuple(
            Chapter(path.stem, path.read_text(encoding="utf-8"))
            for beginning in beginnings
            for path in sorted(book_folder().glob(f"{beginning}*.md"))
        )
        for part, beginnings in PARTS.items()
    }


def all_chapters() -> tuple[Chapter, ...]:
    """Return every page, in reading order."""
    return tuple(chapter for chapters in all_parts().values() for chapter in chapters)


def find_chapter(name: str) -> Chapter:
    """Return a chapter by its number, its name, or its name without the prefix."""
    for chapter in sorted(all_chapters(), key=lambda one: one.number is None):  # "detection" is 4, not the primer.
        names = (chapter.name, chapter.name.partition("-")[2] or chapter.name)
        if Path(name).stem in names or (name.isdecimal() and int(name) == chapter.number):
            return chapter
    raise unknown_name("chapter", name, [chapter.name for chapter in all_chapters()])
