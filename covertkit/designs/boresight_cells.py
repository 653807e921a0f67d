"""Cells of boresights, and a ceiling on the reaches over each.

A cell is a range of tilts from Bob and a range of turns about him. At a tilt t, and an angle θ from warden j, that
warden's reach is a constant times √(G(t) / G(θ)). Each cell gets a ceiling at its four corners, such that the reach
anywhere inside is at most a weighted mean of the four, with the same weights for every link. The worth of any
prices is convex and rising in the reaches, so over the cell it is at most its largest value at the ceilings.

In decibels, a function whose second derivative is at least −c lies at most c·h²/8 above its chord over a length h.
No cell crosses an edge of Bob's pattern, so his gain is convex in t and needs no such allowance. A warden's gain is
replaced by the better of two floors: its least value over the cell, or the side-lobe law less that allowance.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..model.antennas import (
    BACK_LOBE_DBI,
    BACK_LOBE_START_DEG,
    EDGE_TOLERANCE_DEG,
    SIDE_LOBE_DB_PER_DECADE,
    alice_gain_dbi,
    full_gain_edge_deg,
    side_lobe_law_dbi,
)
from ..model.geometry import tilt_and_turn_deg
from ..scenario import Scenario
from ..units import Array
from .problem import Problem, problem_for

_FIRST_TURNS = 16
_FIRST_TILT_RATIO = 2.0
_ENTRIES_AT_ONCE = 2**13


def _haversine(angle_deg: Array) -> Array:
    return np.sin(angle_deg * (np.pi / 360)) ** 2


def _angle_deg(haversine: Array) -> Array:
    return np.arcsin(np.sqrt(haversine.clip(0, 1))) * (360 / np.pi)


def _extent(cells: Array) -> tuple[Array, ...]:
    """Return, as columns, the two tilts in degrees, the widths in tilt and turn in radians, and the largest sin t."""
    low, high, first_turn, last_turn = cells.reshape(-1, 4).T[..., None]
    tilt_sine = np.sin(np.radians(np.minimum(np.maximum(low, 90), high)))
    return low, high, np.radians(high - low), np.radians(last_turn - first_turn), tilt_sine


def quarter(cells: Array) -> Array:
    """Halve each cell in tilt and in turn. Cells have shape (n, 2, 2): the two tilts, then the two turns."""
    marks = np.concatenate([cells, cells.mean(axis=2, keepdims=True)], axis=2).reshape(-1, 6)
    return marks[:, [0, 2, 3, 5, 0, 2, 5, 4, 2, 1, 3, 5, 2, 1, 5, 4]].reshape(-1, 2, 2)


def corners(cells: Array) -> Array:
    """Return each corner's tilt and turn in degrees, shape (n, 4, 2)."""
    return cells.reshape(-1, 4)[:, [[0, 2], [0, 3], [1, 2], [1, 3]]]


class Boresights:
    """Every boresight of one scenario: the first cells, and the reaches over any cell."""

    def __init__(self, problem: Problem) -> None:
        self.scenario = scenario = problem.scenario
        self.edge_deg = full_gain_edge_deg(scenario)
        self.apart_deg, self.bearing_deg = tilt_and_turn_deg(problem.bob_direction, problem.budget.directions)
        self.apart_sine = np.sin(np.radians(self.apart_deg))
        self.reaches_on_bob = problem.reaches(problem.bob_direction)
        gains_dbi = alice_gain_dbi(scenario, self.apart_deg)
        self.ratios_on_bob_db = self._over_wardens_db(gains_dbi, gains_dbi)
        self.first_cells = self._cover()
        self.first_reaches = self.reaches(self.first_cells)

    def _cover(self) -> Array:
        """Cover the whole sphere in three bands, leaving out only the width of rounding at the pattern's edges."""
        inside, outside = -EDGE_TOLERANCE_DEG, 2 * EDGE_TOLERANCE_DEG
        rings = int(np.ceil(np.log(BACK_LOBE_START_DEG / self.edge_deg) / np.log(_FIRST_TILT_RATIO)))
        bands = (
            np.linspace(0, self.edge_deg + inside, 3),
            np.geomspace(self.edge_deg + outside, BACK_LOBE_START_DEG + inside, rings + 1),
            np.array([BACK_LOBE_START_DEG + outside, 90, 180]),
        )
        turns = list(pairwise(np.linspace(-180, 180, _FIRST_TURNS + 1)))
        return np.array([(tilts, turn) for band in bands for tilts in pairwise(band) for turn in turns])

    @staticmethod
    def _over_wardens_db(true_dbi: Array, taken_dbi: Array) -> Array:
        """Return Bob's true gain over the gain taken for each warden. Link 0, the power limit, has Bob's alone."""
        ratios_db = true_dbi[..., :1] - taken_dbi
        ratios_db[..., 0] = true_dbi[..., 0]
        return ratios_db

    def reaches(self, cells: Array) -> Array:
        """Return the reaches at each cell's four corners and then its four ceilings, shape (n, 8, links)."""
        reaches = np.empty((len(cells), 8, len(self.apart_deg)))
        at_once = max(_ENTRIES_AT_ONCE // len(self.apart_deg), 1)
        for start in range(0, len(cells), at_once):
            gains_dbi, floors_dbi = self._gains_and_floors_dbi(cells[start : start + at_once])
            ratios_db = np.hstack([self._over_wardens_db(gains_dbi, taken) for taken in (gains_dbi, floors_dbi)])
            reaches[start : start + at_once] = np.exp((ratios_db - self.ratios_on_bob_db) * (np.log(10) / 20))
        reaches *= self.reaches_on_bob
        return reaches

    def angles_deg(self, cells: Array) -> tuple[Array, Array, Array]:
        """Return θ at the corners, shape (n, 4, links), and bounds below and above it over each cell, (n, links)."""
        tilts, turns = cells[:, 0, :, None], cells[:, 1, :, None]
        along, across = _haversine(tilts - self.apart_deg), np.sin(np.radians(tilts)) * self.apart_sine
        around = _haversine(turns - self.bearing_deg)
        haversines = (along[:, :, None] + across[:, :, None] * around[:, None]).reshape(len(cells), 4, -1)

        # The haversine of θ bends by at most 1/2 in tilt and sin t · sin s / 2 in turn, where s is the satellite's
        # separation from Bob. Between tilts of s and 180° − s it only rises with t, so that bend does not count.
        # The triangle inequality also holds θ between |t − s| and t + s.
        low, high, tilt_width, turn_width, tilt_sine = _extent(cells)
        may_turn_back = (low < self.apart_deg) | (high > 180 - self.apart_deg)
        bend = (may_turn_back * tilt_width**2 + tilt_sine * turn_width**2 * self.apart_sine) / 16
        by_triangle = np.maximum(low - self.apart_deg, self.apart_deg - high)
        nearest = np.maximum(_angle_deg(haversines.min(axis=1) - bend), by_triangle)
        farthest = np.minimum(_angle_deg(haversines.max(axis=1) + bend), high + self.apart_deg)
        return _angle_deg(haversines), nearest, farthest

    def _gains_and_floors_dbi(self, cells: Array) -> tuple[Array, Array]:
        """Return the gain towards each satellite at the corners, and its floor, each of shape (n, 4, links)."""
        scenario, (angles, nearest, farthest) = self.scenario, self.angles_deg(cells)

        # The pattern falls up to 48° and is flat beyond, so its least value is at the far end or at that step.
        at_step = np.minimum(np.maximum(nearest, BACK_LOBE_START_DEG), farthest)
        least_dbi = alice_gain_dbi(scenario, np.array([farthest, at_step])).min(axis=0)

        # The side-lobe law, held level inside the main lobe, is below the pattern except past a step down at 48°.
        step_down_db = max(float(side_lobe_law_dbi(scenario, BACK_LOBE_START_DEG)) - BACK_LOBE_DBI, 0.0)
        lowered_db = step_down_db * (farthest > BACK_LOBE_START_DEG + EDGE_TOLERANCE_DEG)
        lowered_db += self._bulge(cells, nearest) * (SIDE_LOBE_DB_PER_DECADE / np.log(10))
        law_dbi = side_lobe_law_dbi(scenario, np.maximum(angles, self.edge_deg)) - lowered_db[:, None]

        follows_law = (farthest <= 90) & (law_dbi.mean(axis=1) > least_dbi)
        return alice_gain_dbi(scenario, angles), np.where(follows_law[:, None], law_dbi, least_dbi[:, None])

    def _bulge(self, cells: Array, nearest: Array) -> Array:
        """Return how far ln θ − ln t can rise above its interpolation between the corners, for θ up to 90°.

        (ln θ)″ = θ″/θ − (θ′/θ)². In tilt, |θ′| ≤ 1 and θ″ ≥ 0. Where Bob is on the side lobe too, −ln t gives back
        1/t², and t ≤ θ + s. In turn, |θ′| and −θ″ are at most the smaller of sin t and sin s. So both bounds vanish
        for a warden on top of Bob.
        """
        low, high, tilt_width, turn_width, tilt_sine = _extent(cells)
        angle = np.radians(np.maximum(nearest, self.edge_deg))
        tilt = np.minimum(angle + np.radians(self.apart_deg), np.radians(high))
        bob_on_side_lobe = (low > self.edge_deg) & (high < BACK_LOBE_START_DEG)
        swing = np.minimum(tilt_sine, self.apart_sine) / angle
        in_tilt, in_turn = np.maximum(1 / angle**2 - bob_on_side_lobe / tilt**2, 0), swing + swing**2
        return (in_tilt * tilt_width**2 + in_turn * turn_width**2) / 8


@lru_cache(maxsize=4)
def _boresights_of(scenario: Scenario) -> Boresights:
    return Boresights(problem_for(scenario))


def boresights_for(problem: Problem) -> Boresights:
    """Return the problem's boresights, which all channels of a scenario share, keeping the last few."""
    return _boresights_of(problem.scenario)
