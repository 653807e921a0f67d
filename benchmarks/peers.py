"""What a reader would otherwise write: the same beamforming problem in cvxpy, and in Clarabel called directly.

Each peer takes Bob's row h, the wardens' rows √K·a_j and the squared radii (the power limit first), in units
that make the power limit 1, and returns the largest |h x|².
"""

import clarabel
import cvxpy as cp
import numpy as np
from scipy.sparse import csc_array

import covertkit as ck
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
    return _clarabel(channel, blocks, np.sqrt(limits))


def station_clarabel(scenario: ck.Scenario, channel: Array, wardens: Array, limits: Array) -> float:
    """The cone program of a station with all three errors, against the power meter, built by hand for Clarabel."""
    rician_k, spread, share = scenario.rician_k, scenario.calibration_error, scenario.shared_scattering
    bob, places = ck.model.line_of_sight_channel(scenario), ck.model.element_positions(scenario)
    surplus = np.sqrt(1 + rician_k) * channel * np.exp(-1j * np.angle(np.vdot(bob, channel))) - np.sqrt(rician_k) * bob
    variance = 1 + rician_k * scenario.satellite_elements * spread**2
    expected = wardens * (1 + spread**2 * np.sqrt(rician_k) * bob.conj() * surplus / variance)
    squared_distances = ((places[:, None] - places) ** 2).sum(axis=2)
    blur = np.exp(-2 * (np.pi * np.radians(scenario.warden_position_error_deg)) ** 2 * squared_distances)
    identity = np.eye(len(channel))
    common = (2 - (1 + share**2) / variance) * identity + (share / variance) ** 2 * np.outer(surplus.conj(), surplus)
    factors = np.linalg.cholesky([identity, *(common + blur * np.outer(row.conj(), row) for row in expected)]).conj().mT
    blocks = np.block([[factors.real, -factors.imag], [factors.imag, factors.real]])
    return _clarabel(channel, np.pad(blocks, [(0, 0), (1, 0), (0, 0)]), np.sqrt(limits))


def _clarabel(channel: Array, blocks: Array, radii: Array) -> float:
    """Maximise |h x|² with ‖block @ x‖ ≤ radius for each block, whose first row is zero. x holds real parts first."""
    size, constants = blocks.shape[2], np.zeros(blocks.shape[:2])
    constants[:, 0] = radii
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solver = clarabel.DefaultSolver(
        csc_array((size, size)),
        np.concatenate([-channel.real, channel.imag]),
        csc_array(-blocks.reshape(-1, size)),
        constants.ravel(),
        [clarabel.SecondOrderConeT(blocks.shape[1])] * len(blocks),
        settings,
    )
    return float(solver.solve().obj_val ** 2)
