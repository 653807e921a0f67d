"""Orbit catalogues: read element sets, and turn the satellites that Alice sees into a scenario."""

from .catalogue import Catalogue
from .elements import ElementSet
from .loading import is_catalogue, load_catalogue, parse_catalogue
from .sky import Sighting, Sky
from .synthetic import synthetic_belt

__all__ = [
    "Catalogue",
    "ElementSet",
    "Sighting",
    "Sky",
    "is_catalogue",
    "load_catalogue",
    "parse_catalogue",
    "synthetic_belt",
]
