"""The scenario and its keys, which `scenario.py` declares, and the reading of their values as people write them."""

from .scenario import KEYS, Scenario, read_setting, require_scenario, require_supported

__all__ = ["KEYS", "Scenario", "read_setting", "require_scenario", "require_supported"]
