"""An explorer whose views come from a kernel."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets

from covertkit import InputError

from .. import markup
from ..environment import mode
from . import frame
from .controls import places_of
from .description import Description, View, attempt, excuse
from .link import new_link
from .plot import Plot


class Parts:
    """Makes the ipywidgets of a panel of your own. They share their layout and styles, so there are fewer to send."""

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


class Region:
    """The part of a screen that has some class. Its `value` is its HTML."""

    def __init__(self, link: Any, css_class: str, value: str = "") -> None:
        self._link, self._class, self._value = link, css_class, value

    @property
    def value(self) -> str:
        """The HTML."""
        return self._value

    @value.setter
    def value(self, html: str) -> None:
        if html != self._value:
            self._value, self._link.regions = html, self._link.regions | {self._class: str(html)}


class Screen:
    """Plots, a readout and a message line. A setting that fails leaves the last good view in place.

    `on_drag` hears of the plots' handles, and `steps` lists the values at which they may rest, by name. A screen with
    `own_html` is given it by `set_html`, and `handlers` take the requests that its page makes, by their names.
    """

    def __init__(
        self,
        plots: Sequence[Plot],
        first: View,
        parts: Parts | None = None,
        on_drag: Callable[[Drag], None] | None = None,
        steps: Mapping[str, Sequence[Any]] | None = None,
        *,
        own_html: bool = False,
    ) -> None:
        self.plots, self.view = plots, first
        self.failure: Exception | None = None
        self.widget = link = new_link()
        self.message = Region(link, "ck-notice", markup.message(""))
        self.readout = Region(link, "ck-readout", first.readout)
        self.handlers: dict[str, Callable[..., None]] = {}
        if on_drag:
            self.handlers["drag"] = lambda *drag: on_drag(Drag(*drag))
        link.on_msg(lambda _, request, buffers: self.answer(request, buffers))
        for plot in plots:
            plot.prepare(first.layers, steps)
        if not own_html:
            inside = frame.plots_html(plots, first.readout), frame.data_html(plots, first)
            link.value = frame.element("ck-screen", "", *inside, data_link=link.model_id)

    def set_html(self, html: Callable[[], str]) -> None:
        """Give the screen its HTML, unless it is in an app, whose page has that already."""
        if mode() not in ("app", "record"):
            self.widget.value = html()

    def answer(self, request: Mapping[str, Any], buffers: Sequence[Any] = ()) -> None:
        """Do what the page asks, and let it ask again."""
        try:
            self.handlers[request["name"]](*request["arguments"], *map(bytes, buffers))
        finally:
            self.widget.answered = request["id"]

    def show(self, compute: Callable[[], View], afterwards: Callable[[], None] | None = None) -> None:
        """Draw what `compute` returns, or say why there is nothing new to draw.

        `afterwards` writes a slow readout while the browser is already painting the plots.
        """
        try:
            view, remark = attempt(compute)
            self.widget.layers = {name: one for plot in self.plots for name, one in plot.redraw(view.layers).items()}
            with self.widget.hold_sync():
                if afterwards:
                    afterwards()
                else:
                    self.readout.value = view.readout
                self.message.value = markup.message(remark)
        except Exception as error:  # A handler's exception would otherwise vanish into the log.
            self.failure, self.message.value = error, markup.message(excuse(error))
        else:
            self.view, self.failure = view, None


class LivePanel:
    """One explorer and its present settings. `first` is its `first_view`, if that is already known."""

    def __init__(self, explorer: Description, first: View | None = None) -> None:
        self.explorer, self.first = explorer, first or explorer.first_view()
        self.settings: dict[str, Any] = {}
        self.screen = Screen(explorer.plots, self.first, own_html=True)
        self.screen.handlers |= {"move": self._move_to_places, "refine": self.refine}
        self.screen.set_html(self.placeholder_html)
        self.widget = self.screen.widget
        self.widget.settings = places_of(explorer.controls, {})

    def placeholder_html(self) -> str:
        """Return the explorer's HTML, which shows its first view until a kernel answers."""
        return frame.explorer_html(self.explorer, self.explorer.controls, self.first)

    def _move_to_places(self, places: Mapping[str, int]) -> None:
        self.move({control.name: control.values[places[control.name]] for control in self.explorer.controls})

    def move(self, settings: Mapping[str, Any]) -> None:
        """Show a whole state, from the quick number of draws. Controls that are not named take their defaults."""
        self.settings = dict(settings)
        self.screen.show(lambda: self.explorer.view(settings, self.explorer.quick_draws))
        self.widget.progress = 0
        self.widget.settings = places_of(self.explorer.controls, settings)

    def refine(self) -> None:
        """Redraw from the full number of draws, showing the progress."""

        def report(done: int, total: int) -> None:
            self.widget.progress = min(done / total, 0.99)

        self.screen.show(lambda: self.explorer.view(self.settings, None, report))
        self.widget.progress = 0 if self.screen.failure else 1

    def exercise(self) -> None:
        """Try each slider's ends, each menu's options and each preset. Raise any failure but a bad setting."""
        states = [
            {control.name: value}
            for control in self.explorer.controls
            for value in (control.values if control.is_menu else (control.values[0], control.values[-1]))
        ]
        for settings in (*states, *self.explorer.presets.values(), {}):
            self.move(settings)
            if self.screen.failure and not isinstance(self.screen.failure, InputError):
                raise self.screen.failure
