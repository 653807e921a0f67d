"""The paper's Section II: geometry, antennas, link budget and channel."""

from .antennas import alice_gain_dbi, satellite_gain_dbi
from .budget import LinkBudget, free_space_loss_db, link_budget
from .channel import combine, draw_channel, draw_channel_matrix, line_of_sight_channel
from .geometry import angle_deg, look_angles, steering_vector, tilted_boresight
from .layout import element_positions, element_width_wavelengths

__all__ = [
    "LinkBudget",
    "alice_gain_dbi",
    "angle_deg",
    "combine",
    "draw_channel",
    "draw_channel_matrix",
    "element_positions",
    "element_width_wavelengths",
    "free_space_loss_db",
    "line_of_sight_channel",
    "link_budget",
    "look_angles",
    "satellite_gain_dbi",
    "steering_vector",
    "tilted_boresight",
]
