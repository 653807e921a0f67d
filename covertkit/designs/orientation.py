"""The exact joint design: branch and bound over every boresight.

The boresight changes only the reaches, so the prices from a solve at one boresight bound √SNR at every other, and
with the ceilings of `boresight_cells.py` over a whole cell. Each round solves at the corner that promises most, drops
the cells that cannot beat the best design in hand, and quarters those whose size is what keeps their bound high. The
highest bound among the dropped cells holds for the whole sky.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.channel import as_rows
from ..model.geometry import rotate_off_axis
from ..scenario import Scenario
from ..units import Array
from .boresight_cells import boresights_for, corners, quarter
from .exact import solve_exact
from .problem import Problem, problem_for
from .reduced import Reduction, Solution

# Tolerances are on √SNR; the gap on the rate is at most twice as large. A search aims for the fine one, and settles
# for the coarse one once it has many cells or has run many rounds.
_FINE, _COARSE = 4e-6, 4.5e-5
_MANY_CELLS, _MANY_ROUNDS = 400, 30
_MAX_ROUNDS = 400
_MAX_ENTRIES = 2**25  # Reaches held at once: 256 MiB.
_FIRST_ENTRIES = 2**20
_ROUNDING = 1e-7  # Covers the slivers that the cells leave at the pattern's edges.


class _Cells(NamedTuple):
    """The open cells of all draws in one list."""

    draws: Array  # (n,): whose cell it is.
    edges: Array  # (n, 2, 2)
    reaches: Array  # (n, 8, links)
    promises: Array  # (n, 4): the least bound at each corner.
    bounds: Array  # (n,): the least bound over the whole cell.

    def take(self, chosen: Array) -> "_Cells":
        """Return the cells that a mask picks."""
        return self if chosen.all() else _Cells(*(part.compress(chosen, axis=0) for part in self))


class _Search:
    """The state of the search for a batch of draws, starting from their solutions with the boresight on Bob."""

    def __init__(self, problem: Problem, rows: Array, on_bob: Solution) -> None:
        self.problem, self.sky, self.rows, self.best = problem, boresights_for(problem), rows, on_bob
        self.aims_deg = np.zeros((len(rows), 2))  # The best tilt and turn.
        self.tolerances = np.full(len(rows), _FINE)
        self.slack = on_bob.bounds - on_bob.values  # What a draw's own solves left unproven.
        self.proven = on_bob.bounds.copy()
        self.prices = np.stack([problem.reduced.prices_of_power(rows), on_bob.prices], axis=1)  # (draws, solves, links)

    def appraise(self, prices: Array, reaches: Array) -> tuple[Array, Array]:
        """Return the cells' promises and bounds, by the best of the prices (..., solves, links)."""
        worth = np.moveaxis(self.problem.wardens.worth(prices, reaches.mT), (-2, -1), (0, 1)).copy()
        return np.moveaxis(worth[:, :4].min(axis=0), 0, -1), worth[:, 4:].max(axis=1).min(axis=0)

    def target(self, share: float) -> Array:
        """Return each draw's best value, raised by a share of its tolerance."""
        return self.best.values * (1 + share * self.tolerances) + self.slack

    def retire(self, draws: Array, edges: Array, bounds: Array) -> None:
        """Count cells that will not be looked at again towards the proven bound."""
        np.maximum.at(self.proven, draws, bounds)

    def still_open(self, draws: Array, edges: Array, bounds: Array) -> Array:
        """Retire the cells that cannot beat their draw's best design, and return a mask of the others."""
        beaten = bounds <= self.target(1)[draws]
        self.retire(draws[beaten], edges[beaten], bounds[beaten])
        return ~beaten

    def prune(self, cells: _Cells) -> _Cells:
        """Return the cells that are still open."""
        return cells.take(self.still_open(cells.draws, cells.edges, cells.bounds))

    def first_cells(self) -> _Cells:
        """Return the open ones among the sky's first cells, which all draws share."""
        edges, reaches = self.sky.first_cells, self.sky.first_reaches
        promises, bounds = self.appraise(self.prices[:, None], reaches)
        draws, shared = np.indices(bounds.shape).reshape(2, -1)
        kept = self.still_open(draws, edges[shared], bounds.ravel())
        draws, shared = draws[kept], shared[kept]
        return _Cells(draws, edges[shared], reaches[shared], promises[draws, shared], bounds[draws, shared])

    def visit(self, draws: Array, aims_deg: Array, reaches: Array) -> None:
        """Solve at one new boresight for each of the draws, keep what is better, and add the new prices."""
        found = solve_exact(self.problem.reduced, self.rows[draws], reaches)
        better = found.values > self.best.values[draws] * (1 + _ROUNDING)
        for kept, new in zip((self.aims_deg, *self.best), (aims_deg, *found), strict=True):
            kept[draws[better]] = new[better]
        self.slack[draws] = np.maximum(self.slack[draws], found.bounds - found.values)
        self.prices = np.concatenate([self.prices, self.prices[:, -1:]], axis=1)
        self.prices[draws, -1] = found.prices

    def tighten(self, cells: _Cells) -> _Cells:
        """Visit each draw's most promising corner, and lower its cells' bounds by the prices found there."""
        northwards = 1 - 1e-11 * np.abs(cells.edges[:, 1, 0])  # Of two mirror images, take the northern one.
        scores, highest = cells.promises.max(axis=1) * northwards, self.target(0.4)
        np.maximum.at(highest, cells.draws, scores)
        winners = np.flatnonzero(scores == highest[cells.draws])
        if not len(winners):
            return cells
        draws, first = np.unique(cells.draws[winners], return_index=True)
        winners = winners[first]
        corner = cells.promises[winners].argmax(axis=1)
        self.visit(draws, corners(cells.edges[winners])[np.arange(len(draws)), corner], cells.reaches[winners, corner])
        promises, bounds = self.appraise(self.prices[cells.draws, -1:], cells.reaches)
        np.minimum(cells.promises, promises, out=cells.promises)
        np.minimum(cells.bounds, bounds, out=cells.bounds)
        return self.prune(cells)

    def split(self, cells: _Cells, chosen: Array) -> _Cells:
        """Replace the chosen cells by those of their quarters that are open."""
        draws, edges = cells.draws[chosen], quarter(cells.edges[chosen])
        reaches = self.sky.reaches(edges)
        promises, bounds = self.appraise(self.prices[draws, None], reaches.reshape(len(draws), 4, 8, -1))
        bounds = np.minimum(bounds, cells.bounds[chosen, None])
        quarters = self.prune(_Cells(draws.repeat(4), edges, reaches, promises.reshape(-1, 4), bounds.ravel()))
        return _Cells(*map(np.concatenate, zip(cells.take(~chosen), quarters, strict=True)))

    def run(self) -> Array:
        """Search until no cell is open, or time or room runs out. Return the draws that were cut short."""
        cells = self.first_cells()
        for round_number in range(_MAX_ROUNDS):
            cells = self.tighten(cells)
            # A cell is too large when its corners explain less than half of its lead over the best design.
            too_large = 2 * cells.promises.max(axis=1) < cells.bounds + self.target(0)[cells.draws]
            entries_each = self.problem.link_count * max(8, self.prices.shape[1] // 4) + 8 * self.prices.shape[1]
            if not len(too_large) or (len(too_large) + 3 * too_large.sum()) * entries_each > _MAX_ENTRIES:
                break
            if too_large.any():
                cells = self.split(cells, too_large)
            crowded = np.bincount(cells.draws, minlength=len(self.rows)) > _MANY_CELLS
            self.tolerances[crowded | (round_number >= _MANY_ROUNDS)] = _COARSE
        self.retire(cells.draws, cells.edges, cells.bounds)
        return np.unique(cells.draws)


def _solve_on_bob(problem: Problem, rows: Array) -> Solution:
    """Solve exactly as OB does, and scale the values to √SNR."""
    snr_per_watt, radii = problem.terms_on_bob
    points, values, prices, bounds = solve_exact(problem.reduced, rows, np.tile(radii, (len(rows), 1)))
    return Solution(points, values * np.sqrt(snr_per_watt), prices, bounds * np.sqrt(snr_per_watt))


def search_boresights(problem: Problem, rows: Array) -> tuple[Array, Solution, Array]:
    """Return each draw's best boresight, its solution there, and a bound over every boresight, both as √SNR."""
    on_bob = _solve_on_bob(problem, rows)
    best, aims_deg, proven = Solution(*map(np.copy, on_bob)), np.zeros((len(rows), 2)), np.zeros(len(rows))
    at_once = max(_FIRST_ENTRIES // boresights_for(problem).first_reaches.size, 1)
    groups = np.array_split(np.arange(len(rows)), -(-len(rows) // at_once))
    while groups:
        draws = groups.pop()
        search = _Search(problem, rows[draws], Solution(*(part[draws] for part in on_bob)))
        cut_short = draws[search.run()]
        for whole, part in zip((aims_deg, proven, *best), (search.aims_deg, search.proven, *search.best), strict=True):
            whole[draws] = part
        if len(draws) > 1:
            groups += list(cut_short[:, None])  # Alone, each has all the room.
    return rotate_off_axis(problem.bob_direction, *aims_deg.T), best, proven * (1 + _ROUNDING)


class SearchMap(NamedTuple):
    """How the search covered the sky. Angles are in degrees, as `tilted_boresight` takes them.

    - `tilts_deg`, `turns_deg`: the two ends of each final cell, shape (cells, 2). The cells tile the sphere.
    - `rate_bounds`: the proven bound on the rate over each cell, shape (cells,).
    - `visits_deg`: the tilt and turn of each solve in order, from Bob's direction on, shape (solves, 2).
    """

    tilts_deg: Array
    turns_deg: Array
    rate_bounds: Array
    visits_deg: Array


class _RecordedSearch(_Search):
    """A search for one draw that keeps its final cells and its visits."""

    def __init__(self, problem: Problem, rows: Array) -> None:
        super().__init__(problem, rows, _solve_on_bob(problem, rows))
        self.retired: list[tuple[Array, Array]] = []
        self.visits_deg = [np.zeros((1, 2))]

    def retire(self, draws: Array, edges: Array, bounds: Array) -> None:
        super().retire(draws, edges, bounds)
        self.retired.append((edges, bounds))

    def visit(self, draws: Array, aims_deg: Array, reaches: Array) -> None:
        super().visit(draws, aims_deg, reaches)
        self.visits_deg.append(aims_deg)


def map_search(scenario: Scenario, channel: ArrayLike) -> SearchMap:
    """Run the search of "jo-ba" for one channel, and return its cells and visits, for a picture or a check."""
    channels = as_rows(scenario, channel)
    if channels.ndim != 1:
        raise InputError("channel is a batch; a map shows the search for one channel.")
    problem = problem_for(scenario).given(channels)
    if not problem.can_hide:
        return SearchMap(np.array([[0.0, 180]]), np.array([[-180.0, 180]]), np.zeros(1), np.zeros((1, 2)))
    search = _RecordedSearch(problem, Reduction(channels[None], problem.basis).rows)
    search.run()
    edges, bounds = map(np.concatenate, zip(*search.retired, strict=True))
    rate_bounds = problem.rate((bounds * (1 + _ROUNDING)) ** 2)
    return SearchMap(edges[:, 0], edges[:, 1], rate_bounds, np.concatenate(search.visits_deg))
