"""Reading and writing scenarios, channels and results."""

from .channels import load_channel
from .record import Result
from .results import load_result, save_result
from .scenarios import load_scenario, save_scenario

__all__ = ["Result", "load_channel", "load_result", "load_scenario", "save_result", "save_scenario"]
