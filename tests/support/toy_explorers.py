"""Small explorers with every feature of the mechanism, whose right answers are plain to see."""

import time

import numpy as np

from covertkit_widgets import markup
from covertkit_widgets.explorer import Explorer, Sampling, View
from covertkit_widgets.explorer.controls import menu, slider
from covertkit_widgets.explorer.plot import Plot, raster, xy


def threshold():
    def compute(level, slope, draws, progress):
        layers = {"line": xy([0, 10], [0, 10 * slope], note=["=1+1", 'a "b", c']), "level": {"x": [level]}}
        return View(layers, markup.paragraph(f"level {level:g}"))

    plot = Plot("A line, and a rule that the reader can take hold of and move along it", "Across (m)", "Up (m)")
    plot.line("line", "The line", "#0072B2", note="Remark").rules("level", "Level", "#D55E00", "solid")
    controls = [
        slider("level", "A level with a name so long that it takes two lines", np.arange(0, 10.1, 0.5), 5, [2, 8]),
        menu("slope", "Slope", {"Gentle": 1, "Steep": 3}),
    ]
    return Explorer([plot.handle("level", "Level", x="level")], compute, "Words. " * 30, controls, Sampling(2, 50))


def point(seconds=0.0):
    calls = []

    def compute(east, north):
        time.sleep(seconds)
        calls.append((east, north))
        layers = {"map": raster([-2, 0, 2], [-1, 1], [[1, 2, 3], [4, 5, 6 + east]]), "spot": xy(east, north)}
        readout = markup.paragraph(f"at {east:g}, {north:g}; call {len(calls)}") + markup.table(["a", "b"], [[1, 2]])
        return View(layers | {"echo": xy([0, 1], [east, north])}, readout)

    plot = Plot("A map", "East", "North", x_range=(-3, 3), y_range=(-2, 2)).image("map", "Height")
    plot.points("spot", "Spot", "#CC79A7").handle("spot", "Spot", x="east", y="north")
    controls = [slider(name, name.title(), np.arange(-2, 2.01, 0.1), 0, [-1, 1]) for name in ("east", "north")]
    return Explorer([plot, Plot("An echo", "", "", height=150).line("echo", "", "black")], compute, "Words.", controls)
