"""Covert uplink beamforming to a GEO satellite among wardens: the model, the designs and their audit."""

from . import _startup  # noqa: F401 - First, so that it is there for the slow imports.

# isort: split
from . import detection, model, moved  # noqa: F401 - `moved` keeps old import paths alive.
from .auditing import Audit, audit, warden_detectors
from .catalogues import Catalogue, load_catalogue
from .designs import METHODS, SCHEMES, Design, design_from_beam, solve
from .errors import AccuracyWarning, CatalogueWarning, ChannelWarning, InputError, ScaleWarning, SolverError
from .files import Result, load_channel, load_result, load_scenario, save_result, save_scenario
from .model import draw_channel
from .scenario import Scenario
from .sweeps import sweep
from .version import __version__

__all__ = [
    "METHODS",
    "SCHEMES",
    "AccuracyWarning",
    "Audit",
    "Catalogue",
    "CatalogueWarning",
    "ChannelWarning",
    "Design",
    "InputError",
    "Result",
    "ScaleWarning",
    "Scenario",
    "SolverError",
    "__version__",
    "audit",
    "design_from_beam",
    "detection",
    "draw_channel",
    "load_catalogue",
    "load_channel",
    "load_result",
    "load_scenario",
    "model",
    "save_result",
    "save_scenario",
    "solve",
    "sweep",
    "warden_detectors",
]
