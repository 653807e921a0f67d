"""The reference pages' tables, derived from the code."""

import inspect
import re
from types import ModuleType

from IPython.display import HTML
from markdown_it import MarkdownIt
from markupsafe import Markup

from covertkit import Scenario
from covertkit.scenario import KEYS
from covertkit.scenario.keys import format_value

from .. import markup


def keys_table() -> HTML:
    """Every scenario key, with its symbol, default and range."""
    table_1 = Scenario()
    rows = (
        [
            Markup('<span class="math">\\({}\\)</span>').format(key.symbol) if key.symbol else "",
            key.label,
            Markup("<code>{}</code>").format(name),
            format_value(getattr(table_1, name)),
            key.allowed,
        ]
        for name, key in KEYS.items()
    )
    return HTML(
        f'<div class="ck-page-output">{markup.table(["Symbol", "Meaning", "Key", "Default", "Allowed"], rows)}</div>'
    )


def _entry(name: str, item: object) -> str:
    text = inspect.getdoc(item) or ""
    text = re.sub(r"(?ms)^(>>> .*?)(?=\n\n|\Z)", r"```\n\1\n```", text)
    signature = ""
    if callable(item) and not (inspect.isclass(item) and issubclass(item, BaseException | Scenario)):
        parameters = (one.replace(annotation=one.empty) for one in inspect.signature(item).parameters.values())
        signature = str(inspect.Signature([one for one in parameters if one.name != "self"]))
    title = Markup("<code>{}{}</code>").format(name, signature)
    return (
        '<div class="ck-api"><p'
        f' class="ck-api-name">{title}</p>{MarkdownIt("commonmark", {"html": False}).render(text)}</div>'
    )


def api(module: ModuleType) -> HTML:
    """A module's public functions and classes, with their methods, from their docstrings."""
    entries = []
    for name in module.__all__:
        item = getattr(module, name)
        if callable(item):
            entries.append(_entry(name, item))
        if inspect.isclass(item):
            members = ((key, member) for key, member in vars(item).items() if not key.startswith(("_", "model_")))
            entries += [
                _entry(f"{name}.{key}", member)
                for key, member in members
                if inspect.isfunction(member) or isinstance(member, property)
            ]
    return HTML(f'<div class="ck-page-output">{"".join(entries)}</div>')
