"""A design, and the last step of every scheme: power and rate computed from the beam itself."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.channel import as_complex
from ..units import TINY, Array, dbm_to_watts, row_norms, watts_to_dbm
from .problem import Problem

Fields = dict[str, Array]

ARRAY_FIELDS = ("rate", "power_dbm", "beam", "boresight", "gap", "note", "history")
_NOTHING_HEARD = "Bob is sure of no signal: his channel along this beam is zero or lost in its error radius."


@dataclass(frozen=True, eq=False)
class Design:
    """What Alice does. For a batch of channels each field but `scheme` and `method` gains a leading axis.

    - `rate`: the covert rate in bit/s/Hz.
    - `power_dbm`: the transmit power; minus infinity when she stays silent.
    - `beam`: the unit-norm weights w, shape (M_a,).
    - `boresight`: a unit vector in Earth-centred axes, shape (3,).
    - `gap`: (bound − rate) / bound, for a proven upper bound on any beam's rate at this boresight.
    - `note`: why the rate is zero, or an empty string.
    - `history`: Algorithm 3's rate at the start and after each iteration; empty for other designs.
    - `scheme`, `method`: what made it.
    - `joint_gap`: (bound − rate) / bound, for a proven upper bound over every beam and every boresight. Only
      "jo-ba" by method "exact" proves one; for other designs it is None.

    A gap near 0 means best under Theorem 1's linear bound, or under its counterpart against any test. That bound is
    cautious, so the audit's exact test passes a slightly louder design, whose rate can exceed both of these bounds.
    """

    rate: Any
    power_dbm: Any
    beam: Array = field(repr=False)
    boresight: Array = field(repr=False)
    gap: Any
    note: Any
    history: Array = field(repr=False)
    scheme: str
    method: str
    joint_gap: Any = None

    @property
    def power_w(self) -> Any:
        """The transmit power in watts."""
        return dbm_to_watts(self.power_dbm)[()]

    def draw(self, index: int) -> "Design":
        """Return one design of a batch."""
        names = ARRAY_FIELDS if self.joint_gap is None else (*ARRAY_FIELDS, "joint_gap")
        return replace(self, **one_draw({name: getattr(self, name) for name in names}, index))


def one_draw(fields: Fields, index: int) -> dict[str, Any]:
    """Return one draw's share of each field, with plain Python numbers for scalars."""
    picked = {name: values[index] for name, values in fields.items()}
    return {name: value.item() if isinstance(value, np.generic) else value for name, value in picked.items()}


def as_boresights(boresight: object) -> Array:
    """Validate one direction or a batch of them, and scale each to length one."""
    array = as_complex("boresight", boresight)
    if array.ndim not in (1, 2) or array.shape[-1] != 3 or not array.size or array.imag.any():
        raise InputError(f"boresight must be real, of shape (3,) or (draws, 3); got shape {array.shape}.")
    lengths = row_norms(array)[..., None]
    if not lengths.all():
        raise InputError("boresight must not be the zero vector.")
    return array.real / lengths


def unit_beams(vectors: Array) -> Array:
    """Scale each row to unit norm. A zero row becomes the uniform beam."""
    lengths = row_norms(vectors)
    beams = vectors * (1 / np.maximum(lengths, TINY))[:, None]
    beams[lengths == 0] = 1 / np.sqrt(vectors.shape[1])
    return beams


def relative_gap(rate: Array, bound: Array) -> Array:
    """Return (bound − rate) / bound, or 0 where the bound is 0."""
    return np.maximum(bound - rate, 0) / np.maximum(bound, TINY)


def finish(
    problem: Problem,
    beams: Array,
    boresights: Array,
    terms: tuple[Array, Array],
    loads: Array,
    bob_gains: Array,
    snr_bounds: Array,
) -> Fields:
    """Give each unit beam the largest power that its limits allow, and return the array fields of its design."""
    snr_per_watt, radii = terms
    power_w = np.zeros(len(beams))
    if problem.can_hide:
        usage = problem.usage_per_watt(loads, radii)[:, 1:].max(axis=1, initial=TINY)
        power_w = np.minimum((1 - 1e-12) / usage, problem.max_power_w) * (bob_gains > 0)
    rate, bound = problem.rate(power_w * snr_per_watt * bob_gains), problem.rate(snr_bounds)
    note = np.full(len(beams), "", dtype=object)
    note[power_w == 0] = _NOTHING_HEARD if problem.can_hide else f"Nothing can be hidden: {problem.wardens.why_silent}."
    return {
        "rate": rate,
        "power_dbm": np.minimum(watts_to_dbm(power_w), problem.scenario.max_power_dbm),
        "beam": beams,
        "boresight": boresights,
        "gap": relative_gap(rate, bound),
        "note": note,
        "history": np.empty((len(beams), 0)),
    }
