"""Chapter 4's game, in which the reader is the warden.

The library simulates a deck of readings for each level, and the browser deals from it at random. So the game needs no
kernel, and no two readers get the same rounds. It lives in a frame of its own, which keeps its keys from reaching
JupyterLab's shortcuts and the book's page turning.
"""

from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from IPython.display import HTML
from jinja2 import Environment
from markupsafe import Markup

from covertkit.detection import Detector, covert_omega
from covertkit.detection.noise import draw_noise
from covertkit.detection.simulation import draw_signal
from covertkit.plotting import theme

_CARDS = 1000  # In each deck.
_DRAWS_PER_CARD = 100


class Level(NamedTuple):
    """A warden to play, and the decimals that its meter shows."""

    name: str
    story: str
    warden: Detector
    decimals: int


_COVERT_OMEGA = covert_omega(1.5, 0.01)
LEVELS = (
    Level("Careless", "Alice's signal is as strong as your nominal noise.", Detector(1.5, 1, 5), 3),
    Level("Careful", "Alice has turned her power down to a quarter.", Detector(1.5, 0.25, 5), 3),
    Level("Covert", "Alice uses only the power that the paper allows.", Detector(1.5, _COVERT_OMEGA, 5), 4),
    Level("Calibrated", "The same Alice, but you know your noise to 0.1%.", Detector(1.001, _COVERT_OMEGA, 5), 5),
)


def deck(level: Level, rng: np.random.Generator) -> dict[str, Any]:
    """Return a level's readings under each hypothesis, and the best that a warden can do on it.

    Many draws are sorted and evenly spaced ones kept, so that a small deck follows the law closely.
    """
    warden, count = level.warden, _CARDS * _DRAWS_PER_CARD
    noise, signal = draw_noise(warden.noise_uncertainty, rng, count), draw_signal(warden, rng, count)
    spaced = slice(_DRAWS_PER_CARD // 2, None, _DRAWS_PER_CARD)
    kept, best = np.argsort(noise + signal)[spaced], warden.best()
    cards = {"silent": np.sort(noise)[spaced], "sendingNoise": noise[kept], "sendingSignal": signal[kept]}
    return {name: values.round(level.decimals).tolist() for name, values in cards.items()} | {
        "story": f"{level.story} Here ρ = {warden.noise_uncertainty:g}, ω = {warden.omega:.2g}, κ = {warden.kappa:g}.",
        "decimals": level.decimals,
        "noiseRange": [warden.noise_floor, warden.noise_ceiling],
        "bestThreshold": best.threshold,
        "leastDep": best.dep,
    }


def _source(suffix: str) -> str:
    return files("covertkit_widgets.chapters").joinpath(f"warden_game.{suffix}").read_text(encoding="utf-8")


def game(seed: int) -> HTML:
    """The game, as HTML that needs nothing else on the page."""
    rng = np.random.default_rng(seed)
    page = (
        Environment(autoescape=True)
        .from_string(_source("html.j2"))
        .render(
            levels=LEVELS,
            decks=[deck(level, rng) for level in LEVELS],
            theme=theme,
            style=Markup(_source("css")),
            script=Markup(_source("js")),
        )
    )
    frame = Markup(
        '<div class="ck-game"><iframe title="Game: you are the warden" allowfullscreen'
        ' style="display: block; width: 100%; height: 700px; border: 0" srcdoc="{}"></iframe></div>'
    )
    return HTML(str(frame.format(page)))
