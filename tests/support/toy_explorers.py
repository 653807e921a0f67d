"""Small explorers with every feature of the mechanism, whose right answers are plain to see."""

import time

import numpy as np

from covertkit import InputError
from covertkit_widgets import markup
from covertkit_widgets.explorer import Explorer, Sampling, View
from covertkit_widgets.explorer.controls import button, menu, slider
from covertkit_widgets.explorer.plot import Plot, raster, xy

PROMPTS = "{try}`Make it <b>steep</b> <steep>`, or {try}`go to the corner <corner>`, or {try}`try nothing <missing>`."


def threshold():
    def compute(level, slope, draws, progress):
        layers = {"line": xy([0, 10], [0, 10 * slope], note=["=1+1", 'a "b", c']), "level": {"x": [level]}}
        return View(layers | {"dot": xy(9, 1)}, markup.paragraph(f"level {level:g}; {draws} draws"))

    plot = Plot("A line, and a rule that the reader can take hold of and move along it", "Across (m)", "Up (m)")
    plot.line("line", "The line", "#0072B2", note="Remark").rules("level", "Level", "#D55E00", "solid")
    plot.points("dot", "A dot", "#009E73").handle("level", "Level", x="level")
    controls = [
        slider("level", "Level", np.arange(0, 10.1, 0.5), 5, [2, 8], unit="m"),
        menu("slope", "Slope", {"Gentle": 1, "Steep": 3}),
    ]
    return Explorer([plot], compute, "Words. " * 30, controls, Sampling(2, 50), presets={"steep": {"slope": 3}})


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
    plots = [plot, Plot("An echo", "", "", height=150).line("echo", "", "black")]
    return Explorer(plots, compute, "Words.", controls, presets={"corner": {"east": 1.7, "north": -0.3}})


def clock():
    """A bare drawing, with a play button, a stepping button, a menu, and one setting that is impossible."""

    def compute(hour, seed, size):
        if size == 3:
            raise InputError("Too <large>.")
        hand = size * np.exp(2j * np.pi * hour / 12) * np.linspace(0, 1, 400)
        return View({"hand": xy(hand.imag, hand.real)}, markup.paragraph(f"hour {hour}; seed {seed}"))

    plot = Plot("A clock", "", "", bare=True, x_range=(-2, 2), y_range=(-2, 2)).line("hand", "", "black")
    controls = [
        slider("hour", "Hour", range(4), 0, unit="h", play=True),
        button("seed", "Draw again", [7, 8]),
        menu("size", "Size", {"Small": 1, "Middling": 2, "Large": 3}),
    ]
    return Explorer([plot], compute, "Words.", controls)
