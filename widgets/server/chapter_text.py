"""A chapter as the apps need it: its prose as HTML, and the code cells between."""

import hashlib
import html
import re
from dataclasses import dataclass
from functools import cache

from markupsafe import Markup

from ..publishing.chapters import Chapter
from ..publishing.notebooks import app_notebook

DIGEST_LENGTH = 12


@dataclass(frozen=True)
class ChapterText:
    """What can be known of a chapter without running it."""

    version: str  # Its name and a digest of its code. A recording is filed under this, and outlasts a change of prose.
    pieces: list[tuple[str, Markup | None]]  # In order: a code cell's name with None, or no name with prose.
    code_cells: dict[str, str]
    sections: dict[str, Markup]  # The headings, by anchor.


@cache
def chapter_text(chapter: Chapter) -> ChapterText:
    """Convert a chapter, giving each of its sections an anchor."""
    cells = app_notebook(chapter).cells
    code = repr([cell.source for cell in cells if cell.cell_type == "code"])
    text = ChapterText(f"{chapter.name}-{hashlib.sha256(code.encode()).hexdigest()[:DIGEST_LENGTH]}", [], {}, {})

    def anchored(heading: re.Match[str]) -> str:
        words = re.findall(r"[a-z0-9]+", html.unescape(re.sub("<[^>]+>", "", heading[1])).lower())
        anchor = "-".join(words) or "section"
        while anchor in text.sections:
            anchor += "-again"
        text.sections[anchor] = Markup(re.sub("</?a( [^>]*)?>", "", heading[1]))
        return f'<h2 id="{anchor}">{heading[1]}</h2>'

    for cell in cells:
        if cell.cell_type == "code":
            name = f"{text.version}-{len(text.code_cells)}"
            text.code_cells[name] = cell.source
            text.pieces.append((name, None))
        else:
            text.pieces.append(("", Markup(re.sub("<h2>(.*?)</h2>", anchored, cell.source))))
    return text
