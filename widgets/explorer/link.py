"""The widget through which an explorer's HTML and its kernel talk. `js/kernel.js` is the other end.

The page sends one request at a time, as a custom message, and the kernel answers in the widget's traits.
"""

from functools import cache
from typing import Any

import ipywidgets as widgets
from traitlets import Dict, Float, HasTraits, Unicode

from ..environment import mode

_MODULE = """export default {
  render({model, el}) {
    el.innerHTML = model.get("value")
    const screen = el.firstElementChild
    customElements.whenDefined(screen.localName).then(() => {
      customElements.upgrade(screen)
      screen.connect(model)
    })
    return () => screen.forget?.()
  },
}"""


class _Answers(HasTraits):
    value = Unicode().tag(sync=True)  # The HTML.
    layers = Dict().tag(sync=True)  # Each layer that has ever differed from the first view.
    regions = Dict().tag(sync=True)  # New HTML for parts of the page, by their class.
    settings = Dict().tag(sync=True)  # What the controls show, by name.
    progress = Float().tag(sync=True)  # Of refining a sweep, from 0 to 1.
    answered = Unicode().tag(sync=True)  # The id of the last request.


class _AppLink(_Answers, widgets.HTML):
    """The apps' script can ask Voilà for any widget, so they need no extension."""


@cache
def _notebook_link() -> type:
    """JupyterLab hands a widget only to an extension, and anywidget is the one that passes it on."""
    from anywidget import AnyWidget

    return type("NotebookLink", (_Answers, AnyWidget), {"_esm": _MODULE})


def new_link() -> Any:
    """Return a link that suits the place where this kernel runs."""
    return (_notebook_link() if mode() == "notebook" else _AppLink)(_dom_classes=["ck-link"])
