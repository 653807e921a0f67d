"""The best rate as a map over boresights."""

import itertools

import numpy as np

import covertkit as ck
from covertkit.designs.exact import solve_exact
from covertkit.designs.problem import Problem, problem_for
from covertkit.designs.reduced import Reduction
from covertkit.units import Array

from ..explorer.plot import Columns, Plot, raster
from ..store import same_for_all
from .sky_view import AXES, direction_at

REACH_DEG = (4.0, 3.5)  # How far a map extends east and west of Bob, and north and south.
_CELL_DEG = 0.0625
_JUMP = 0.4  # A change in the logarithm of a reach that the gain's slope alone does not make between solves.
QUICK_STRIDE = 4


def map_axes_deg(cell_deg: float = _CELL_DEG) -> list[Array]:
    """Return the centres of a map's cells, eastwards and northwards."""
    return [np.linspace(-reach, reach, round(2 * reach / cell_deg) + 1) for reach in REACH_DEG]


def map_plot(title: str, colour_label: str, height: int, limits: tuple[float, float] | None = None) -> Plot:
    """Return a plot of the sky that the image "map" fills."""
    east, north = REACH_DEG
    plot = Plot(title, *AXES, x_range=(-east, east), y_range=(-north, north), height=height)
    plot.figure.grid.visible, plot.figure.axis.ticker = False, list(range(-4, 5))
    return plot.image("map", colour_label, limits).crop_to_equal_scales()


def _bound(problem: Problem, prices: Array, reaches: Array) -> Array:
    return problem.wardens.worth(prices[..., None, :], reaches[..., None])[..., 0, 0]


@same_for_all
def rate_image(scenario: ck.Scenario, seed: int, stride: int = 1) -> Columns:
    """Return the map for one draw of Bob's channel.

    The optimal beam is solved for at every `stride`-th cell each way. Each solve's prices bound the rate at any other
    boresight, and closely at those nearby, so the cells between take the least bound from the four solves around them.
    A cell that a jump in the antenna's gain parts from all four is solved for itself.
    """
    east, north = map_axes_deg()
    channel = ck.draw_channel(scenario, seed)
    problem = problem_for(scenario).given(channel)
    if not problem.can_hide:
        return raster(east, north, np.zeros((len(north), len(east))))
    reaches = problem.reaches(direction_at(scenario, *np.meshgrid(east, north)))
    row = Reduction(channel[None], problem.basis).rows

    def prices_at(chosen: Array) -> Array:
        listed = chosen.reshape(-1, problem.link_count)
        return solve_exact(problem.reduced, row.repeat(len(listed), axis=0), listed).prices.reshape(chosen.shape)

    solved = reaches[::stride, ::stride]
    prices = prices_at(solved)
    root_snr, least_change = np.full((2, len(north), len(east)), np.inf)
    down, across = np.indices(root_snr.shape) / stride
    for round_down, round_across in itertools.product((np.floor, np.ceil), repeat=2):
        corner = round_down(down).astype(int), round_across(across).astype(int)
        root_snr = np.minimum(root_snr, _bound(problem, prices[corner], reaches))
        least_change = np.minimum(least_change, np.abs(np.log(reaches / solved[corner])).max(axis=-1))
    if (parted := least_change > _JUMP).any():
        root_snr[parted] = _bound(problem, prices_at(reaches[parted]), reaches[parted])
    return raster(east, north, problem.rate(root_snr**2))
