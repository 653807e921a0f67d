"""The choice of what a cell displays, by where its kernel runs."""

from typing import Any, Protocol

from IPython.display import HTML, display

from ..environment import PRESETS_MIME_TYPE, mode
from ..store import stored_in_turn
from .description import Description
from .frame import explorer_html
from .live import LivePanel
from .static import static_html

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
PLACEHOLDER = "application/vnd.covertkit.placeholder+html"


class Panel(Protocol):
    """Anything that is shown as a widget."""

    widget: Any

    def placeholder_html(self) -> str:
        """Return the HTML that an app shows until its kernel answers, which should take the widget's room."""

    def exercise(self) -> None:
        """Work the controls, and raise any failure."""


def _hold_place(placeholder: str) -> None:
    display({WIDGET_VIEW: {}, PLACEHOLDER: placeholder}, raw=True)


def show_explorer(explorer: Description) -> None:
    """Display an explorer as a widget, or as plain HTML where there is no kernel or it needs none."""
    if mode() == "check":
        display({PRESETS_MIME_TYPE: {"names": list(explorer.presets)}}, raw=True)
    needs_kernel = bool(explorer.controls or explorer.refine_label)
    if mode() == "static" or (mode() == "record" and not needs_kernel):
        display(HTML(static_html(explorer)))
    elif mode() == "record":
        _hold_place(explorer_html(explorer, explorer.controls, stored_in_turn(explorer.first_view)))
    elif mode() != "app":
        show_panel(LivePanel(explorer))
    elif needs_kernel:  # The others are in the reader's page already.
        show_panel(LivePanel(explorer, stored_in_turn(explorer.first_view)))


def show_panel(panel: Panel) -> None:
    """Display something that needs a kernel."""
    if mode() == "check":
        panel.exercise()
    if mode() == "record":
        _hold_place(panel.placeholder_html())
    else:
        display(panel.widget)
