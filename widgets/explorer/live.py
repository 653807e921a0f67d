"""An explorer as ipywidgets.

Each change is computed inside its message's handler. ipywidgets sends a widget's next value only once the kernel
is idle, and then only the latest, so dragging never queues stale work.
"""

import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets
from jupyter_bokeh import BokehModel

from covertkit import InputError, SolverError

from .. import markup
from . import frame
from .controls import Control
from .description import Description, View
from .plot import Plot


class Parts:
    """Makes widgets that share their layout and styles, each of which would otherwise be one more widget to send."""

    def __init__(self) -> None:
        self._layout = widgets.Layout()
        self._styles: dict[type, Any] = {}

    def make(self, kind: Any, css_class: str = "", **options: Any) -> Any:
        """Return a widget of some kind, with classes for the style sheet."""
        if style := kind.class_traits().get("style"):
            if style.klass not in self._styles:
                self._styles[style.klass] = style.klass()
            options["style"] = self._styles[style.klass]
        return kind(**{"layout": self._layout, "_dom_classes": css_class.split()} | options)

    def box(self, css_class: str, *children: Any) -> Any:
        """Return a container that the style sheet lays out."""
        return self.make(widgets.VBox, css_class, children=children)

    def html(self, value: str = "", css_class: str = "") -> Any:
        """Return a piece of HTML."""
        return self.make(widgets.HTML, css_class, value=value)


def box(css_class: str, *children: Any) -> Any:
    """Return a container that the style sheet lays out, for a panel too small to need `Parts`."""
    return Parts().box(css_class, *children)


class Drag(NamedTuple):
    """Where the reader has put the handle on one row of a layer: a value for each name that it is bound to."""

    layer: str
    row: int
    values: Mapping[str, float]


class Screen:
    """Plots, a readout and a message line. A setting that fails leaves the last good view in place.

    `on_drag` hears of the plots' handles, and `steps` lists the values at which they may rest, by name.
    """

    def __init__(
        self,
        plots: Sequence[Plot],
        first: View,
        parts: Parts | None = None,
        on_drag: Callable[[Drag], None] | None = None,
        steps: Mapping[str, Sequence[Any]] | None = None,
    ) -> None:
        parts = parts or Parts()
        self.plots, self.view = plots, first
        self.failure: Exception | None = None
        self.message = parts.html(markup.message(""), "ck-notice")
        self.readout = parts.html(first.readout, "ck-readout")
        children = []
        for plot in plots:
            plot.prepare(first.layers, steps)
            canvas = BokehModel(plot.figure, layout={"height": f"{plot.height}px"}, _dom_classes=["ck-canvas"])
            children.append(parts.box(frame.pane_class(plot), parts.html(plot.heading()), canvas))
        children += [self.message, self.readout]
        if on_drag and any(plot.handles for plot in plots):
            # The page types each drag into this hidden box, so a move along two axes is one message.
            self.drags = parts.make(widgets.Text, "ck-drags")
            self.drags.observe(lambda change: on_drag(Drag(*json.loads(change.new)["drag"])), "value")
            children.append(self.drags)
        self.widget = parts.box("ck-plots", *children)

    def show(self, compute: Callable[[], View], afterwards: Callable[[], None] | None = None) -> None:
        """Draw what `compute` returns, or say why there is nothing new to draw.

        `afterwards` writes a slow readout while the browser is already painting the plots.
        """
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                view = compute()
            for plot in self.plots:
                plot.redraw(view.layers)
            if afterwards:
                afterwards()
            else:
                self.readout.value = view.readout
        except Exception as error:  # A handler's exception would otherwise vanish into the log.
            self.failure = error
            is_expected = isinstance(error, InputError | SolverError)
            cause = str(error) if is_expected else f"Unexpected {type(error).__name__}: {error}."
            self.message.value = markup.message(f"{cause} The plots show the last setting that worked.")
            return
        self.view, self.failure = view, None
        self.message.value = markup.message(" ".join(dict.fromkeys(str(warning.message) for warning in caught)))


def _control_widget(parts: Parts, control: Control) -> Any:
    kind = widgets.Dropdown if control.is_menu else widgets.SelectionSlider
    options = list(control.options.items())
    return parts.make(kind, "ck-control", options=options, value=control.default, description=control.label)


class LivePanel:
    """The controls of one explorer, beside its screen. `first` is its `first_view`, if that is already known."""

    def __init__(self, explorer: Description, first: View | None = None) -> None:
        parts = Parts()
        self.explorer, self.first = explorer, first or explorer.first_view()
        self._is_dragging = False
        steps = {control.name: list(control.options.values()) for control in explorer.controls}
        self.screen = Screen(explorer.plots, self.first, parts, self.drag, steps)
        self.controls = {control.name: _control_widget(parts, control) for control in explorer.controls}
        for control in self.controls.values():
            control.observe(lambda _: None if self._is_dragging else self.update(), "value")
        side = list(self.controls.values())
        if explorer.refine_label:
            self.button = parts.make(widgets.Button, "ck-button", description=explorer.refine_label)
            self.bar = parts.make(widgets.FloatProgress, "ck-progress", max=1, layout={"visibility": "hidden"})
            self.button.on_click(lambda _: self.refine())
            side += [self.button, self.bar]
        row = parts.box(
            frame.row_class(explorer), *([parts.box("ck-controls", *side)] if side else []), self.screen.widget
        )
        self.widget = parts.box("ck-explorer", row, parts.html(frame.footer(explorer.caption)))

    def placeholder_html(self) -> str:
        """Return HTML with no scripts that takes the same room as the widget."""
        return frame.placeholder_html(self.explorer, self.first)

    def _show(self, draws: int | None, progress: Any = None) -> None:
        settings = {name: control.value for name, control in self.controls.items()}
        self.screen.show(lambda: self.explorer.view(settings, draws, progress))

    def _offer_to_refine(self) -> None:
        if self.explorer.refine_label:
            self.button.description, self.button.disabled = self.explorer.refine_label, False

    def update(self) -> None:
        """Redraw for the controls' present values, from the quick number of draws."""
        self._show(self.explorer.quick_draws)
        self._offer_to_refine()

    def drag(self, drag: Drag) -> None:
        """Move a handle's sliders to their nearest steps, and redraw once."""
        self._is_dragging = True
        try:
            for name, value in drag.values.items():
                distances = [abs(step - value) for _, step in self.controls[name].options]
                self.controls[name].index = distances.index(min(distances))
        finally:
            self._is_dragging = False
        self.update()

    def refine(self) -> None:
        """Redraw from the full number of draws, showing the progress."""
        assert self.explorer.sampling
        draws = self.explorer.sampling.full
        self.button.disabled, self.bar.value, self.bar.layout.visibility = True, 0, "visible"
        self._show(draws, lambda done, total: setattr(self.bar, "value", done / total))
        self.button.description, self.bar.layout.visibility = f"Showing {draws:,} draws", "hidden"
        if self.screen.failure:
            self._offer_to_refine()

    def exercise(self) -> None:
        """Push each slider to both ends and each menu through its options. Raise any failure but a bad setting."""
        for control in self.explorer.controls:
            values = list(control.options.values())
            for value in [*(values if control.is_menu else (values[0], values[-1])), control.default]:
                self.controls[control.name].value = value
                if self.screen.failure and not isinstance(self.screen.failure, InputError):
                    raise self.screen.failure
