"""The book's MyST, turned into Markdown and HTML that Jupyter and Voilà can show.

Chapters keep to a small part of MyST: the boxes below, labelled equations, the `eq` and `try` roles and links to
other chapters. Anything else is refused, so that no raw MyST can reach a reader.
"""

import html
import re
from collections.abc import Iterable

from markdown_it import MarkdownIt
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

# Each box's default title, and whether it starts folded.
BOXES = {
    "question": ("", False),
    "theorem": ("", False),
    "proof": ("The complete proof", True),
    "remark": ("Note", False),
    "try": ("Things to try", False),
    "exercise": ("Exercise", False),
    "solution": ("Solution", True),
    "check": ("The check", True),
}
_PYTHON_LISTING = re.compile(r"^```python\n(.*?)\n```$", re.DOTALL | re.MULTILINE)
_ON_ASSERT = (
    "A line with <code>assert</code> stops with an error if its claim is false, so silence means that it holds."
)
# The HTML around a Python listing in a solution.
SOLUTION_CHECK = (
    f'<details class="ck-solution-check"><summary>Check it in Python</summary><p>{_ON_ASSERT}</p>',
    "</details>",
)


def box_html(kind: str, title: str) -> tuple[str, str]:
    """Return the HTML that opens and closes a box. The book, the notebooks and the apps all use it."""
    default_title, folded = BOXES[kind]
    title = html.escape(title or default_title)
    if folded:
        return f'<details class="ck-box ck-{kind}"><summary>{title}</summary>', "</details>"
    heading = f'<p class="ck-box-title">{title}</p>' if title else ""
    return f'<div class="ck-box ck-{kind}">{heading}', "</div>"


def try_button(content: str) -> str:
    """Return the button of a `try` role, whose content is its words and then a preset's name in angle brackets.

    The name goes in `value`, since JupyterLab strips data attributes. Signs that Markdown would act on become entities.
    """
    match = re.fullmatch(r"(.+?) <([\w-]+)>", " ".join(content.split()))
    if not match:
        raise ValueError(f"a try role needs words and then <a-preset>, not {content!r}")
    words = re.sub(r"[&<>*_$\\[\]|~]", lambda sign: f"&#{ord(sign[0])};", match[1])
    return f'<button type="button" class="ck-preset" value="{match[2]}">{words}</button>'


def highlighted(code: str, language: str = "python") -> str:
    """Return a code listing as HTML."""
    return highlight(code, get_lexer_by_name(language or "text"), HtmlFormatter(cssclass="ck-code"))


def _parser() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("table").use(colon_fence_plugin).use(dollarmath_plugin)


def equation_numbers(chapter_number: int | None, texts: Iterable[str]) -> dict[str, str]:
    """Number the labelled equations in order, as Sphinx does."""
    labels = [label for text in texts for label in re.findall(r"\$\$ \(([\w-]+)\)$", text, re.MULTILINE)]
    return {label: f"{chapter_number}.{index}" for index, label in enumerate(labels, start=1)}


def _inline(text: str, equations: dict[str, str]) -> str:
    text = re.sub(r"\{eq\}`([\w-]+)`", lambda match: f"({equations[match[1]]})", text)
    text = re.sub(r"\{try\}`([^`]+)`", lambda match: try_button(match[1]), text)
    if role := re.search(r"\{[\w:]+\}`[^`\s]", text):
        raise ValueError(f"the MyST role in {role[0]!r} cannot be shown in a notebook")
    return re.sub(r"\]\(([\w-]+)\.md\)", r"](\1.ipynb)", text)


def to_markdown(text: str, equations: dict[str, str], solutions: list[str] | None = None) -> str:
    """Convert a Markdown cell. If `solutions` is a list, the code of each solution moves there."""
    lines, pieces, done = text.splitlines(), [], 0
    for token in _parser().parse(text):
        if token.type == "math_block_label":
            replacement = f"$$\n{token.content.strip()}\n\\tag{{{equations[token.info]}}}\n$$"
        elif token.type in ("fence", "colon_fence") and (box := re.match(r"\{(.+?)\}(.*)", token.info)):
            if box[1] not in BOXES:
                raise ValueError(f"the MyST directive {box[1]!r} cannot be shown in a notebook")
            content = token.content
            if box[1] == "solution" and solutions is not None:
                solutions.extend(_PYTHON_LISTING.findall(content))
                content = _PYTHON_LISTING.sub(f"*The collapsed cell below checks it in Python.* {_ON_ASSERT}", content)
            elif box[1] == "solution":
                content = _PYTHON_LISTING.sub(
                    lambda listing: f"\n\n{listing[0]}\n\n".join(SOLUTION_CHECK) + "\n", content
                )
            opening, closing = box_html(box[1], box[2].strip())
            replacement = f"{opening}\n\n{to_markdown(content, equations)}\n\n{closing}"
        else:
            continue
        start, stop = token.map or (done, done)
        pieces += [_inline("\n".join(lines[done:start]), equations), replacement]
        done = stop
    pieces.append(_inline("\n".join(lines[done:]), equations))
    return "\n\n".join(piece.strip("\n") for piece in pieces if piece.strip())


def without_solutions(text: str) -> str:
    """Return a Markdown cell with its solution boxes left out."""
    lines = text.splitlines()
    for token in reversed(_parser().parse(text)):
        if token.type in ("fence", "colon_fence") and token.info.startswith("{solution}") and token.map:
            del lines[slice(*token.map)]
    return "\n".join(lines)


def to_html(markdown: str) -> str:
    """Render converted Markdown by the book's CommonMark rules, leaving the mathematics for MathJax."""
    parser = _parser()
    rules = {
        "math_inline": lambda token: f'<span class="math">\\({html.escape(token.content)}\\)</span>',
        "math_block": lambda token: f'<div class="math">\\[{html.escape(token.content)}\\]</div>',
        "fence": lambda token: highlighted(token.content, token.info.strip()),
    }
    for name, rule in rules.items():
        parser.add_render_rule(name, lambda _, tokens, index, *__, rule=rule: rule(tokens[index]))
    return parser.render(markdown)
