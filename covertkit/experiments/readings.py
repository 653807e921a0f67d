"""Other ways to read the paper's Section V, each of which changes one thing.

They exist to show how much a verdict depends on a choice. None changes a default.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..scenario import Scenario
from ..units import to_db

OPEN, PRINTED, DEPARTS = "The text leaves it open", "As printed", "Departs from the text"
Link = Literal["rician", "line of sight", "whole array"]

_RATE_FIGURES = (5, 6, 7, 8, 9, 10)


@dataclass(frozen=True)
class Reading:
    """One way to set up the experiments.

    `standing` says how it relates to the paper's text, and `figures` which figures it is applied to. The other
    fields are switches, whose defaults are this project's conventions.
    """

    title: str
    standing: str
    description: str
    figures: tuple[int, ...]
    even_wardens: bool = False
    zf_by_sight: bool = False
    start: Literal["ob", "printed"] | None = None  # If given, every JO-BA curve is Algorithm 3's from this start.
    link: Link = "rician"
    noise_adds_up: bool = False
    radius: Literal["norm", "squared", "relative"] = "norm"
    cost_as_share: bool = False
    gap_as_share: bool = False
    redesign: bool = False

    def adjust(self, scenario: Scenario) -> Scenario:
        """Return the scenario whose noise and error radii have this reading's meaning."""
        changes = {}
        if self.noise_adds_up:
            changes["noise_dbm"] = scenario.noise_dbm + float(to_db(scenario.satellite_elements))
        for name in ("error_radius_bob", "error_radius_warden"):
            if self.radius == "squared":
                changes[name] = np.sqrt(getattr(scenario, name))
            elif self.radius == "relative":
                changes[name] = getattr(scenario, name) * np.sqrt(_entries(scenario) / _entries(Scenario()))
        return scenario.replace(**changes) if changes else scenario


@dataclass(frozen=True)
class SpacedReading(Reading):
    """A reading that also sets the elements' spacing, whatever the scenario says."""

    spacing_wavelengths: float = field(kw_only=True)

    def adjust(self, scenario: Scenario) -> Scenario:
        """Return the scenario at this spacing, with the other switches applied."""
        return super().adjust(scenario).replace(element_spacing_wavelengths=self.spacing_wavelengths)


def _entries(scenario: Scenario) -> int:
    """The number of entries in a channel matrix, which is also its mean squared norm."""
    return scenario.alice_elements * scenario.satellite_elements


OURS = Reading("Our conventions", "", "These are the choices that the rest of the book makes.", (3, 4, *_RATE_FIGURES))
EVEN_WARDENS = Reading(
    "Evenly spaced wardens",
    DEPARTS,
    "The wardens of Fig. 5 stand at equal steps, the outermost 2° from Bob, instead of at random.",
    (5,),
    even_wardens=True,
)
READINGS = {
    "ours": OURS,
    "gap-share": Reading(
        "The gap as a share",
        OPEN,
        "A bound's distance from the least DEP is divided by the warden's advantage, 1 − DEP.",
        (4,),
        gap_as_share=True,
    ),
    "zf-by-sight": Reading(
        "ZF aimed by sight",
        OPEN,
        "Zero forcing is aimed with Bob's direct path alone, while the other schemes know his whole channel.",
        (5,),
        zf_by_sight=True,
    ),
    "cost-share": Reading(
        "The cost as a share",
        OPEN,
        "The rate lost to estimation errors is divided by the rate without them.",
        (9, 10),
        cost_as_share=True,
    ),
    "algorithm-3": Reading(
        "Algorithm 3 throughout",
        "Nearer to the text",
        "JO-BA in Figs. 5 to 7 is not the best design but Algorithm 3's, started from OB's as in Figs. 8 to 10.",
        (5, 6, 7),
        start="ob",
    ),
    "printed-start": Reading(
        "The printed start",
        PRINTED,
        "Every JO-BA curve comes from Algorithm 3, started at zero power.",
        _RATE_FIGURES,
        start="printed",
    ),
    "squared-radius": Reading(
        "δ bounds the square",
        PRINTED,
        "δ limits the squared size of an error, as the paper's definition has it, and not the size, as its"
        " derivation does. The radius is then √δ.",
        (8, 9, 10),
        radius="squared",
    ),
    "redesign": Reading(
        "A new design at each ρ",
        DEPARTS,
        "In Fig. 4, 50 dBm is only the limit: at each ρ Alice sends the best covert design, at its own power.",
        (4,),
        redesign=True,
    ),
    "even-wardens": EVEN_WARDENS,
    "line-of-sight": Reading(
        "No scattering to Bob",
        DEPARTS,
        "Bob's channel is his direct path alone. The wardens' channels still scatter.",
        (4, *_RATE_FIGURES),
        link="line of sight",
    ),
    "summed-noise": Reading(
        "Noise adds over elements",
        DEPARTS,
        "After a satellite has combined its elements, the noise power is that of one element times their number.",
        (4, *_RATE_FIGURES),
        noise_adds_up=True,
    ),
    "whole-array": Reading(
        "Satellites collect all power",
        DEPARTS,
        "Every satellite adds up the signal power on all its elements, instead of listening along the direct path.",
        _RATE_FIGURES,
        link="whole array",
    ),
    "relative-radius": Reading(
        "Errors grow with the arrays",
        DEPARTS,
        "The error radius is a fixed share of the channel matrix's size: δ for Table I's arrays, and in proportion to"
        " the square root of the number of entries for others.",
        (9,),
        radius="relative",
    ),
    "elements-that-fit": SpacedReading(
        "Elements that fit",
        OPEN,
        "The elements stand 11 wavelengths apart, about the least room that a gain of 32 dBi needs, instead of half a"
        " wavelength.",
        OURS.figures,
        spacing_wavelengths=11,
    ),
}
