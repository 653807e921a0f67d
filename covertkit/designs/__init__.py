"""The schemes: MRT, ZF, optimal beamforming (OB), and joint beamforming and orientation (JO-BA)."""

from .design import Design
from .solve import METHODS, SCHEMES, design_from_beam, solve

__all__ = ["METHODS", "SCHEMES", "Design", "design_from_beam", "solve"]
