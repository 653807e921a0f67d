"""Reading and writing scenarios, channels and results."""

from .channels.loading import load_channel
from .results.formats import load_result, save_result
from .results.record import Result
from .scenarios import load_scenario, save_scenario

__all__ = ["Result", "load_channel", "load_result", "load_scenario", "save_result", "save_scenario"]
