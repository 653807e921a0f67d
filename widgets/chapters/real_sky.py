"""Chapter 18's figures, gathered under the one name that the chapter imports."""

from .real_sky_day import held_design, sky_map
from .real_sky_orbits import belt, figure_of_eight, ground_track_deg
from .real_sky_studies import open_catalogue
from .real_sky_survey import ignoring_inclination, surviving_gain

__all__ = [
    "belt",
    "figure_of_eight",
    "ground_track_deg",
    "held_design",
    "ignoring_inclination",
    "open_catalogue",
    "sky_map",
    "surviving_gain",
]
