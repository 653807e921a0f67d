"""An explorer as ipywidgets.

Each change is computed inside its message's handler. ipywidgets sends a control's next value only once the kernel
is idle, and then only the latest, so dragging never queues stale work.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
from jupyter_bokeh import BokehModel

from covertkit import InputError, SolverError

from . import markup
from .controls import Control
from .explorer import Explorer, View
from .plot import Plot


def box(css_class: str, *children: Any) -> Any:
    """Return a container that the style sheet lays out."""
    container = widgets.VBox(children)
    for name in css_class.split():
        container.add_class(name)
    return container


class Screen:
    """Plots, a readout and a message line. A setting that fails leaves the last good view in place."""

    def __init__(self, plots: Sequence[Plot], first: View) -> None:
        self.plots, self.view = plots, first
        self.failure: Exception | None = None
        self.message = widgets.HTML(markup.message(""))
        self.readout = widgets.HTML(first.readout).add_class("ck-readout")
        panes = []
        for plot in plots:
            plot.prepare(first.layers)
            css_class = "ck-plot ck-wide" if plot.wide else "ck-plot"
            panes.append(box(css_class, widgets.HTML(plot.heading()), BokehModel(plot.figure)))
        self.widget = box(
            "ck-plots", box("ck-plot ck-wide", self.message), *panes, box("ck-plot ck-wide", self.readout)
        )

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
        self.message.value = markup.message(" ".join(str(warning.message) for warning in caught))


def _control_widget(control: Control) -> Any:
    kind = widgets.Dropdown if control.is_menu else widgets.SelectionSlider
    return kind(options=list(control.options.items()), value=control.default, description=control.label)


class LivePanel:
    """The controls of one explorer, beside its screen."""

    def __init__(self, explorer: Explorer) -> None:
        self.explorer = explorer
        self.draws = min(explorer.sampling) if explorer.sampling else None
        self.screen = Screen(explorer.plots, explorer.view({}, self.draws))
        self.controls = {control.name: _control_widget(control) for control in explorer.controls}
        for control in self.controls.values():
            control.observe(lambda _: self.update(), "value")
        side = list(self.controls.values())
        if explorer.sampling and explorer.sampling.full > explorer.sampling.quick:
            self.button = widgets.Button(description=f"Refine to {explorer.sampling.full:,} draws")
            self.bar = widgets.FloatProgress(max=1, layout={"visibility": "hidden"})
            self.button.on_click(lambda _: self.refine())
            side += [self.button, self.bar]
        row = box(
            "ck-row" + " ck-stacked" * explorer.stacked,
            *([box("ck-controls", *side)] if side else []),
            self.screen.widget,
        )
        self.widget = box("ck-explorer", row, widgets.HTML(markup.caption(explorer.caption)))

    def update(self, progress: Any = None) -> None:
        """Redraw for the controls' present values."""
        settings = {name: control.value for name, control in self.controls.items()}
        self.screen.show(lambda: self.explorer.view(settings, self.draws, progress))

    def refine(self) -> None:
        """Redraw from the full number of draws, showing the progress."""
        self.button.disabled, self.bar.layout.visibility = True, "visible"
        self.draws = max(self.explorer.sampling or ())
        self.update(lambda done, total: setattr(self.bar, "value", done / total))
        self.button.description, self.bar.layout.visibility = f"Showing {self.draws:,} draws", "hidden"

    def exercise(self) -> None:
        """Push each slider to both ends and each menu through its options. Raise any failure but a bad setting."""
        for control in self.explorer.controls:
            values = list(control.options.values())
            for value in [*(values if control.is_menu else (values[0], values[-1])), control.default]:
                self.controls[control.name].value = value
                if self.screen.failure and not isinstance(self.screen.failure, InputError):
                    raise self.screen.failure
