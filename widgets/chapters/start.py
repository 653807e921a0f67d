"""Chapter 1, the tour. Its scenes about the warden are in `start_warden`, and those about the beam in `start_beam`."""

from typing import NamedTuple

import numpy as np

import covertkit as ck
from covertkit.model import line_of_sight_channel, link_budget
from covertkit.model.channel import mix_rician
from covertkit.units import Array

from .start_beam import aiming, arrows, beat_the_solver, spreading, turning
from .start_warden import cleverer_warden, doubt, turning_up

__all__ = [
    "aiming",
    "amplitudes",
    "arrows",
    "beat_the_solver",
    "cleverer_warden",
    "doubt",
    "main_result",
    "mechanism",
    "spreading",
    "turning",
    "turning_up",
]

mechanism, main_result = arrows, beat_the_solver  # The names that saved notebooks use.


class Amplitudes(NamedTuple):
    """What a design delivers, in units of the nominal noise's amplitude."""

    bob_direct: complex
    bob_scattered: complex
    warden_direct: float
    warden_scattered_rms: float


def amplitudes(scenario: ck.Scenario, channel: Array, design: ck.Design) -> Amplitudes:
    """Split the amplitudes at Bob, and at the warden who hears most, into direct and scattered parts."""
    scale = np.sqrt(design.power_w * link_budget(scenario).snr_per_watt(design.boresight)[0])
    total = scale * channel @ design.beam
    direct = scale * mix_rician(scenario, line_of_sight_channel(scenario), np.zeros(1)) @ design.beam
    turn = np.exp(-1j * np.angle(total))  # A common phase means nothing, so Bob's sum is laid along the page.
    wardens = ck.warden_detectors(scenario.replace(error_radius_warden=0), design)
    omega, kappa = max(((one.omega, one.kappa) for one in wardens), default=(0, 0))
    spread = np.sqrt(omega / (1 + kappa))
    return Amplitudes(direct * turn, (total - direct) * turn, np.sqrt(kappa) * spread, spread)
