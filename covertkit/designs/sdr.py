"""The paper's Algorithm 2: semidefinite relaxation in cvxpy, then Gaussian randomisation.

With estimation errors it solves the paper's conservative problem (Section IV-D), with Alice's element gain
restored to the covertness limits.
"""

import signal
import threading
from functools import lru_cache
from typing import Any

import cvxpy as cp
import numpy as np

from .. import limits
from ..errors import InputError, SolverError
from ..model.channel import complex_normal
from ..model.geometry import unit
from ..units import Array, squared_modulus
from .problem import Problem

_RANDOM_BEAMS = 200
_LARGEST_FOR_CLARABEL = 16
_SCS_INTERRUPTED = -5
# The programs are kept and filled in anew, and cvxpy and SCS hold global state, so threads take turns.
_ONE_AT_A_TIME = threading.Lock()


@lru_cache(maxsize=16)
def _program(size: int, limit_count: int, piece_count: int, fixed_trace: bool) -> tuple[cp.Problem, cp.Variable]:
    """Build "maximise the least Tr(C_p W) subject to Tr(Q_j W) ≤ 1", with C and Q left as parameters."""
    matrix, value = cp.Variable((size, size), hermitian=True), cp.Variable()
    entries = cp.hstack([cp.vec(cp.real(matrix), order="C"), cp.vec(cp.imag(matrix), order="C")])
    sides = cp.Parameter((limit_count, 2 * size**2), name="limits") @ entries
    pieces = cp.Parameter((piece_count, 2 * size**2), name="pieces") @ entries
    constraints = [matrix >> 0, pieces >= value, sides[0] == 1 if fixed_trace else sides[0] <= 1]
    if limit_count > 1:
        constraints.append(sides[1:] <= 1)
    return cp.Problem(cp.Maximize(value), constraints), matrix


def _trace_forms(identity_weights: Array, lengths: Array, row_weights: Array, rows: Array) -> Array:
    """Flatten α diag(lengths) + β bᴴ b so that a dot product with W's entries is the trace of their product."""
    forms = row_weights[:, None, None] * rows.conj()[:, :, None] * rows[:, None, :]
    flat = (forms + identity_weights[:, None, None] * np.diag(lengths)).reshape(len(rows), -1)
    return np.concatenate([flat.real, flat.imag], axis=1)


class Relaxation:
    """One channel's relaxed problem. A matrix W is held as rows f with W = Σ fᵀ f̄, so a beam is a single row."""

    def __init__(self, problem: Problem, channel: Array, full_size: bool) -> None:
        scenario = problem.scenario
        size = len(channel) if full_size else min(len(channel), problem.basis.shape[1] + 2)
        if size > limits.SDP_SIZE or size**2 * problem.link_count > limits.BATCH_ENTRIES // 8:
            raise InputError(
                f"method 'paper' would need a {size}x{size} matrix variable under {problem.link_count} limits, "
                "which is too large. Use the reduced size, or method 'exact'."
            )
        # One spare direction lets a beam of fixed norm spend power where nobody hears it, as at full size.
        spanning = np.column_stack([problem.basis, channel.conj(), np.arange(len(channel)) == 0])
        self.space = np.eye(size) if full_size else np.linalg.qr(spanning)[0]
        self.problem, self.channel = problem, channel
        self.coupling = np.sqrt(problem.direct_weight) * np.vstack([np.zeros_like(channel), problem.warden_rows])
        # (x + y)² ≤ 2x² + 2y² doubles the leak, and g ≤ max(g², 1) splits Bob's gain into two linear pieces.
        self.leak_weight = 2.0 if scenario.has_estimation_errors else 1.0
        self.floors = 1 + 2 * problem.margins**2
        delta = scenario.error_radius_bob
        self.pieces = np.array([[delta**2, 1 - 2 * delta], [delta**2 - 2 * delta, 1]] if delta else [[0.0, 1.0]])

    def loads(self, factors: Array) -> Array:
        """Return each link's load for one watt, for W of trace one and shape (..., rank, M_a)."""
        return self.floors + self.leak_weight * squared_modulus(factors @ self.coupling.T).sum(axis=-2)

    def bob_gains(self, factors: Array) -> Array:
        """Return the paper's lower bound on Bob's gain, which cannot exceed the true worst case."""
        gain = squared_modulus(factors @ self.channel).sum(axis=-1)
        bound = (self.pieces[:, 0] + self.pieces[:, 1] * gain[..., None]).min(axis=-1)
        return np.clip(bound, 0, np.maximum(np.sqrt(gain) - self.problem.scenario.error_radius_bob, 0) ** 2)

    def objective(self, factors: Array, radii: Array) -> Array:
        """Return Bob's gain times the largest power that the limits allow."""
        return self.bob_gains(factors) / self.problem.usage_per_watt(self.loads(factors), radii).max(axis=-1)

    def solve(self, radii: Array, fixed_trace: bool = False) -> Array:
        """Solve the SDP, and return W over its trace as rows, strongest first. `fixed_trace` sets Tr W = r₀²."""
        coupling = self.coupling @ self.space
        whitener = self.problem.reduced.whitener(radii, coupling)
        lengths, size = squared_modulus(whitener).sum(axis=0), len(whitener)
        if size == 1:
            return self.space.T.astype(complex)
        row = self.channel @ self.space @ whitener
        pieces = _trace_forms(self.pieces[:, 0], lengths, self.pieces[:, 1], np.tile(row, (len(self.pieces), 1)))
        forms = _trace_forms(self.floors / radii**2, lengths, self.leak_weight / radii**2, coupling @ whitener)
        with _ONE_AT_A_TIME:
            program, matrix = _program(size, self.problem.reduced.limit_count, len(pieces), fixed_trace)
            program.param_dict["pieces"].value = pieces / (np.linalg.norm(pieces) or 1.0)
            program.param_dict["limits"].value = self.problem.wardens.add_by_limit(forms, 0)
            strengths, vectors = np.linalg.eigh(_run(program, matrix))
        factors = (self.space @ whitener @ (vectors * np.sqrt(np.maximum(strengths, 1e-30)))).T[::-1]
        return factors / np.linalg.norm(factors)

    def randomise(self, factors: Array, radii: Array, rng: np.random.Generator) -> Array:
        """Return the best unit beam among W's strongest direction and Gaussian draws with covariance W."""
        beams = unit(np.vstack([factors[:1], complex_normal(rng, _RANDOM_BEAMS, len(factors)) @ factors]))
        return beams[self.objective(beams[:, None], radii).argmax()]


def _run(program: cp.Problem, matrix: cp.Variable) -> Array:
    """Return W, by Clarabel when the matrix is small, and otherwise, or if that fails, by SCS.

    These are the steps of `program.solve`, which would take Ctrl-C in SCS for a failure, and would warn of an
    inaccurate answer. That is safe here: power and rate are recomputed from the beam, and its gap is reported.
    """
    attempts: list[tuple[str, dict[str, Any]]] = [("SCS", {"eps": 1e-7, "max_iters": 20_000})]
    if matrix.shape[0] <= _LARGEST_FOR_CLARABEL:
        attempts.insert(0, ("CLARABEL", {"max_threads": 1}))
    for solver, options in attempts:
        try:
            data, chain, inverse_data = program.get_problem_data(
                solver, ignore_dpp=solver == "SCS", solver_opts=options
            )
            answer = chain.solve_via_data(program, data, warm_start=False, solver_opts=options)
        except cp.SolverError:
            continue
        if solver == "SCS" and answer["info"]["status_val"] == _SCS_INTERRUPTED:
            signal.raise_signal(signal.SIGINT)  # SCS took the signal for itself, so hand it on to the main thread.
            raise KeyboardInterrupt
        solution = chain.invert(answer, inverse_data)
        if solution.status in cp.settings.SOLUTION_PRESENT:
            program.unpack(solution)
            if np.isfinite(matrix.value).all():
                return matrix.value
    raise SolverError("cvxpy could not solve the paper's SDP for this scenario. Use method 'exact'.")
