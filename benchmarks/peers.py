"""What a reader would otherwise write: the same beamforming problem in cvxpy, and in Clarabel called directly.

Each function takes Bob's row h, the wardens' rows √K·a_j and the squared radii (the power limit first), in units
that make the power limit 1, and returns the largest |h x|².
"""

import clarabel
import cvxpy as cp
import numpy as np
from scipy.sparse import csc_array

from covertkit.units import Array


def printed_sdp(channel: Array, wardens: Array, limits: Array) -> float:
    """The M_a × M_a SDP of Section III-C, scaled to order one, in cvxpy with SCS."""
    direction = channel / np.linalg.norm(channel)
    matrix = cp.Variable((len(channel), len(channel)), hermitian=True)
    power = cp.real(cp.trace(matrix))
    constraints = [matrix >> 0, power <= limits[0]]
    constraints += [
        power + cp.real(row @ matrix @ row.conj()) <= limit for row, limit in zip(wardens, limits[1:], strict=True)
    ]
    program = cp.Problem(cp.Maximize(cp.real(direction @ matrix @ direction.conj())), constraints)
    return float(program.solve(solver="SCS") * np.linalg.norm(channel) ** 2)


def _reduce(channel: Array, wardens: Array) -> tuple[Array, Array]:
    basis = np.linalg.qr(np.vstack([channel, wardens]).conj().T)[0]
    return channel @ basis, wardens @ basis


def cone_program_cvxpy(channel: Array, wardens: Array, limits: Array) -> float:
    """The reduced second-order cone program, through cvxpy."""
    channel, wardens = _reduce(channel, wardens)
    x = cp.Variable(len(channel), complex=True)
    constraints = [cp.norm(x) <= np.sqrt(limits[0])]
    constraints += [
        cp.norm(np.vstack([np.eye(len(channel)), row]) @ x) <= np.sqrt(limit)
        for row, limit in zip(wardens, limits[1:], strict=True)
    ]
    return float(cp.Problem(cp.Maximize(cp.real(channel @ x)), constraints).solve(solver="CLARABEL") ** 2)


def cone_program_clarabel(channel: Array, wardens: Array, limits: Array) -> float:
    """The reduced second-order cone program, with its matrices built by hand for Clarabel."""
    channel, wardens = _reduce(channel, wardens)
    size = 2 * len(channel)
    blocks = np.zeros((1 + len(wardens), size + 3, size))
    blocks[:, 1 : size + 1] = np.eye(size)
    blocks[1:, -2], blocks[1:, -1] = (np.hstack([wardens.real, -wardens.imag]), np.hstack([wardens.imag, wardens.real]))
    constants = np.zeros(blocks.shape[:2])
    constants[:, 0] = np.sqrt(limits)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solver = clarabel.DefaultSolver(
        csc_array((size, size)),
        np.concatenate([-channel.real, channel.imag]),
        csc_array(-blocks.reshape(-1, size)),
        constants.ravel(),
        [clarabel.SecondOrderConeT(size + 3)] * len(blocks),
        settings,
    )
    return float(solver.solve().obj_val ** 2)
