"""What every chapter calls: the set-up, the checks and the headline numbers."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.io import output_notebook
from bokeh.resources import Resources
from IPython.display import HTML, Javascript, display

from covertkit import Scenario
from covertkit.scenario import KEYS

from . import markup
from .assets import explorer_script, shared_styles
from .environment import HEADLINE_MIME_TYPE, mode


def start(namespace: Mapping[str, Any]) -> Scenario:
    """Load the scripts and the style sheet, and return the scenario set by any scenario keys in `namespace`."""
    if mode() == "notebook":  # The book and the apps have both in the page already.
        output_notebook(Resources(mode="inline", components=["bokeh"]), hide_banner=True)
        # The style goes in the page's head, because JupyterLab detaches outputs that scroll out of view.
        style = json.dumps(f"<style>{shared_styles()}</style>")
        display(Javascript(f"document.head.insertAdjacentHTML('beforeend', {style});\n{explorer_script()}"))
    return Scenario(**{name: namespace[name] for name in KEYS if name in namespace})


def confirm(statement: str, holds: Any) -> None:
    """Show a statement with a tick if it holds everywhere, and fail the notebook if it does not."""
    if np.size(holds) == 0 or not np.all(holds):
        raise AssertionError(f"does not hold: {statement}")
    display(HTML(f'<p class="ck-confirmed">{markup.verdict("", True)}{markup.Markup.escape(statement)}</p>'))


def headline(name: str, value: float, relative_tolerance: float = 1e-5) -> None:
    """Report a number for `covertkit check` to compare with the stored baseline."""
    if mode() == "check":
        entry = {"value": float(f"{value:.9g}"), "relative_tolerance": relative_tolerance}
        display({HEADLINE_MIME_TYPE: {name: entry}}, raw=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Show a table in the book's style."""
    display(HTML(f'<div class="ck-page-output">{markup.table(header, rows)}</div>'))
