"""Which shapes can be Bob's channel, and how each is turned into his rows."""

import math
from typing import Literal, NamedTuple

import numpy as np

from ...model.channel import combine
from ...scenario import Scenario
from ...units import Array
from .stored import Shape, StoredArray, from_parts

Kind = Literal["row", "rows", "matrix", "draws first", "draws last"]


class Layout(NamedTuple):
    """One way to read an array.

    - `shape`: the shape that it is given, which adds or drops axes of length 1 unless `is_exact`.
    - `parts_axis`: the axis that holds the real and the imaginary part, if one does.
    """

    kind: Kind
    shape: Shape
    is_exact: bool = True
    parts_axis: int | None = None

    @property
    def draws(self) -> int:
        return {"row": 1, "matrix": 1, "draws last": self.shape[-1]}.get(self.kind, self.shape[0])

    def arrange(self, array: Array) -> Array:
        """Return the array in this layout's shape, with any draws first."""
        if self.parts_axis is not None:
            array = from_parts(*np.moveaxis(array.real, self.parts_axis, 0))
        array = array.reshape(self.shape)
        return np.moveaxis(array, 2, 0) if self.kind == "draws last" else array

    def rows(self, scenario: Scenario, arranged: Array) -> Array:
        """Return Bob's row, or a batch of them."""
        return arranged if self.kind in ("row", "rows") else combine(scenario, arranged)

    def describe(self) -> str:
        """Say how the array is read, as the end of a sentence that starts "H, read as"."""
        draws = f"{self.draws:,} draw{'s' * (self.draws != 1)}"
        if self.kind == "row":
            return f"Bob's row of {self.shape[0]}"
        if self.kind == "rows":
            return f"{draws} of Bob's row of {self.shape[1]}"
        height, length = self.shape[:2] if self.kind == "draws last" else self.shape[-2:]
        if self.kind == "matrix":
            return f"one {height}×{length} matrix"
        return f"{draws} of the {height}×{length} matrix, along the {self.kind.removeprefix('draws ')} axis"


def without_ones(shape: Shape) -> Shape:
    """Return a shape without its axes of length 1."""
    return tuple(side for side in shape if side != 1)


def _by_shape(scenario: Scenario, shape: Shape, rows: bool, from_matlab: bool) -> Layout | None:
    row, matrix = (scenario.alice_elements,), (scenario.satellite_elements, scenario.alice_elements)
    if min(shape, default=0) < 1:
        return None
    if not rows and shape in (row, (1, *row), (*row, 1)):
        return Layout("row", row)
    for is_exact in (True, False) if 1 in shape else (True,):
        sides = shape if is_exact else without_ones(shape)
        first, last = (sides[0], sides[-1]) if sides else (1, 1)
        stacks = [Layout("draws first", (first, *matrix)), Layout("draws last", (*matrix, last))]
        options = [Layout("row", row), Layout("matrix", matrix), *(stacks[::-1] if from_matlab else stacks)]
        for layout in [Layout("rows", (first, *row)), Layout("rows", (1, *row))] if rows else options:
            if sides == (layout.shape if is_exact else without_ones(layout.shape)):
                return layout._replace(is_exact=is_exact)
    return None


def find_layout(scenario: Scenario, array: StoredArray, rows: bool) -> Layout | None:
    """Return the way to read an array, if its shape fits. `rows` asks for a batch of Bob's rows."""
    whole = _by_shape(scenario, array.shape, rows, array.from_matlab)
    if array.is_complex or (whole and (whole.draws != 2 or rows)):
        return whole
    long_axes = [axis for axis, side in enumerate(array.shape) if side != 1]
    for axis in long_axes[-1:] + long_axes[:1]:
        rest = array.shape[:axis] + array.shape[axis + 1 :]
        could_be_parts = array.shape[axis] == 2 and not (array.is_headed and axis == len(array.shape) - 1)
        if could_be_parts and (layout := _by_shape(scenario, rest, rows, array.from_matlab)):
            return layout._replace(is_exact=False, parts_axis=axis)
    return whole


def near_fit(scenario: Scenario, array: StoredArray, rows: bool) -> str:
    """Say what is wrong with an array that nearly fits, and how to mend it. Return "" for one that is far off."""
    length, height = scenario.alice_elements, scenario.satellite_elements
    sides = without_ones(array.shape)
    if rows and _by_shape(scenario, array.shape, False, False):
        return "fits without rows=True or --channel-rows"
    if len(sides) > 1 and (length, height) in (sides[:2], sides[-2:]):
        return "looks transposed: Alice's elements go along the columns, so save its transpose, without conjugating"
    if not array.is_complex and sides == (2 * height, length):
        return "could hold the real part above the imaginary part; if so, save them as one complex array"
    if len(sides) == 2 and sides[1] == length:
        return "could hold one draw of Bob's row in each row; if so, say rows=True or --channel-rows"
    if len(sides) == 2 and sides[0] == length:
        return "could hold one draw in each column; if so, save its transpose and say rows=True or --channel-rows"
    if not array.is_complex and sides[-1:] == (2 * length,):
        return "could hold real and imaginary parts side by side; if so, save them as one complex array"
    if len(sides) > 1 and (length in sides or math.prod(sides) == length):
        return "has other axes than a channel; keep only Bob's elements, Alice's elements and the draws"
    if sides == (length * height,):
        return f"could be a flattened matrix; if so, save it with the shape ({height}, {length})"
    return ""
