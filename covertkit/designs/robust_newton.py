"""The batched interior-point method of `newton.py`, carried over to a problem with error radii.

For a unit beam x and any t > 0, (|b x| + d)² ≤ (1 + d/t) |b x|² + d (t + d), with equality where |b x| = t. So with a
guess t_j of each leak the limits are quadratic again, and the best x is (ν₀ I + Σ ν_j b_jᴴ b_j)⁻¹ hᴴ, with

    ν_j = w_j (1 + d/t_j),    ν₀ = κ + Σ w_j (1 + d (t_j + d)),    w_j = λ_j / r_j².

Newton's method finds λ, t and κ together, from three conditions that are each nearly linear in them. The slack
1/√q_j − 1 vanishes unless λ_j does. The slack t_j ‖x‖ / |b_j x| − 1 vanishes unless t_j does, as in an exact null. And
κ = δ_b / ‖x‖ pays for Bob's error.
"""

from typing import NamedTuple

import numpy as np

from ..units import Array, row_norms, squared_modulus
from .reduced import ReducedProblem, Solution
from .stacks import largest, product, solve_definite, step_length, total

_MAX_STEPS = 40


class _State(NamedTuple):
    """The open draws' problems and unknowns, with the draws on the last axis."""

    draws: Array
    targets: Array  # (dimensions,): hᴴ, scaled to length one.
    error_radius: Array  # δ_b on that scale.
    scales: Array  # (links,): 1 / r_j².
    multipliers: Array  # (limits,): λ.
    slacks: Array  # (limits,)
    guesses: Array  # (links,): t. That of the power limit has no effect.
    guess_slacks: Array  # (links − 1,)
    ridge: Array  # κ.


class _Point:
    """The best x for a state, and what the links hear of it."""

    def __init__(self, problem: ReducedProblem, state: _State) -> None:
        margins = problem.margins[:, None]
        self.weights = state.multipliers[problem.limit_of_link] * state.scales
        self.floors = self.weights * (1 + margins * (state.guesses + margins))
        self.emphasis = self.weights * (1 + margins / state.guesses)  # The ν.
        self.emphasis[0] = total(self.floors) + state.ridge
        # Woodbury's identity moves the inverse to the links' space, where an exact null, ν_j = ∞, does no harm.
        identity, self.eases = np.eye(len(margins), dtype=complex)[..., None], self.emphasis[0] / self.emphasis
        overlaps = problem.coupling.dot(problem.adjoint)[..., None]
        self.inverses = solve_definite(overlaps + identity * self.eases, identity)
        pulls = product(self.inverses, problem.coupling.dot(state.targets)[:, None])[:, 0]
        self.x, self.heard = (state.targets - problem.adjoint.dot(pulls)) / self.emphasis[0], pulls / self.emphasis
        self.length = np.sqrt(total(squared_modulus(self.x)))
        self.leaks = np.maximum(np.abs(self.heard), 1e-100 * self.length)
        self.worst_leaks = self.leaks + margins * self.length
        self.roots = np.sqrt(problem.wardens.add_by_limit(state.scales * (self.length**2 + self.worst_leaks**2), 0))


def _start(problem: ReducedProblem, rows: Array, radii: Array) -> _State:
    """Return a state just inside the limits, with a κ large enough that Bob is sure of a signal."""
    lengths, scales = row_norms(rows), (radii.min(axis=1) / radii.T) ** 2
    targets, error_radius = rows.conj().T / lengths, problem.error_radius_bob / lengths
    multipliers, guesses = np.sqrt(problem.wardens.add_by_limit(scales, 0)), np.ones(scales.shape)
    margins = problem.margins[:, None]
    loads = 1 + (1 + margins) * (margins + squared_modulus(problem.coupling.dot(targets)))
    ridge = error_radius / (1 - error_radius) * total(multipliers[problem.limit_of_link] * scales * loads)
    draws = np.arange(len(rows))
    state = _State(draws, targets, error_radius, scales, multipliers, multipliers, guesses, guesses[1:], ridge)
    roots = _Point(problem, state).roots
    size = 1.1 * largest(roots)  # Scaling λ and κ scales x inversely.
    return state._replace(multipliers=multipliers * size, slacks=size / roots - 1, ridge=ridge * size)


def _jacobian(problem: ReducedProblem, state: _State, point: _Point) -> Array:
    """Return the slopes of the conditions on the limits, on κ and on the guesses, against ln λ, κ / ν₀ and ln t."""
    add_by_limit, margins, links = problem.wardens.add_by_limit, problem.margins[:, None], len(problem.coupling)
    identity = np.eye(links)[..., None]
    by_multiplier, by_guess = add_by_limit(identity * point.emphasis, 1), -identity * (point.emphasis - point.weights)
    by_multiplier[0], by_guess[0] = add_by_limit(point.floors, 0), point.weights * margins * state.guesses
    by_guess[0, 0] = point.emphasis[0]

    # A change in ν moves x, and with it the logarithms of ‖x‖, in row 0, and of each |b_j x|.
    pushes, amplitudes = problem.adjoint[..., None] * point.heard, point.leaks.copy()
    pushes[:, 0], amplitudes[0] = point.x, point.length
    pulls = point.inverses * (point.eases * point.heard)
    pulls[:, 0] = -product(point.inverses, point.heard[:, None])[:, 0]
    moves = np.tensordot(problem.adjoint, pulls, 1)
    moves[:, 0] += point.x
    response = product((pushes / amplitudes**2).conj().swapaxes(0, 1), moves).real / point.emphasis[0]
    slopes = -product(response, np.concatenate([by_multiplier, by_guess], axis=1))

    by_length = state.scales * point.length * (point.length + margins * point.worst_leaks)
    by_leak = state.scales * point.leaks * point.worst_leaks
    limits = -add_by_limit(by_length[:, None] * slopes[0] + by_leak[:, None] * slopes, 0) / point.roots[:, None] ** 3
    ridge = state.error_radius / (point.length * point.emphasis[0]) * slopes[:1]
    guesses = (state.guesses * point.length / point.leaks)[1:, None] * (slopes[0] - slopes[1:])
    return np.concatenate([limits, ridge, guesses])


def _step(problem: ReducedProblem, state: _State, point: _Point, gaps: Array) -> _State:
    """Take one Newton step towards the central path."""
    limits, guesses = problem.limit_count, state.guesses[1:]
    centre = np.minimum(gaps + 1e-3, 0.1) * total(state.multipliers * state.slacks) / limits
    centred = centre / state.multipliers
    centred_guess = centre / total(state.multipliers) * (1 + problem.margins[1:, None] / guesses)
    ratios = guesses * point.length / point.leaks[1:]
    ridge_shortfall = (state.error_radius / point.length - state.ridge) / point.emphasis[:1]
    sides = np.concatenate([centred + 1 - 1 / point.roots, ridge_shortfall, centred_guess + 1 - ratios])

    matrices, diagonal = _jacobian(problem, state, point), (np.arange(len(sides)),) * 2
    matrices[diagonal] *= 1 + 1e-13  # Twin wardens make it singular.
    matrices[diagonal] += np.concatenate([state.slacks, np.ones_like(ridge_shortfall), ratios + state.guess_slacks])
    sizes = np.abs(matrices).max(axis=1)
    changes = np.linalg.solve((matrices / sizes[:, None]).transpose(2, 0, 1), (sides / sizes).T[..., None])[..., 0].T

    shares = np.delete(changes, limits, axis=0)
    slack_shares = np.concatenate([centred / state.slacks, centred_guess / state.guess_slacks]) - 1 - shares
    most = 1 - np.clip(gaps, 1e-3, 0.1)
    length = step_length(shares, most)
    factors, slack_factors = 1 + length * shares, 1 + step_length(slack_shares, most) * slack_shares
    return state._replace(
        multipliers=state.multipliers * factors[:limits],
        slacks=state.slacks * slack_factors[:limits],
        guesses=np.concatenate([state.guesses[:1], guesses * factors[limits:]]),
        guess_slacks=state.guess_slacks * slack_factors[limits:],
        ridge=np.maximum(state.ridge + length * changes[limits] * point.emphasis[0], 0.1 * state.ridge),
    )


def solve_robust(problem: ReducedProblem, rows: Array, radii: Array, gap: float) -> Solution:
    """Solve a batch to a relative `gap`, or as far as the method gets. Each row must be longer than δ_b."""
    state, lengths = _start(problem, rows, radii), row_norms(rows)
    answer = Solution(np.empty_like(rows), np.empty(len(rows)), np.empty(radii.shape), np.empty(len(rows)))
    for _ in range(_MAX_STEPS):
        point, draws = _Point(problem, state), state.draws
        duals = point.emphasis * point.heard.conj(), point.weights * point.length, point.weights * point.worst_leaks
        found = problem.certify(rows[draws], radii[draws], point.x.T, *((part * lengths[draws]).T for part in duals))
        for whole, part in zip(answer, found, strict=True):
            whole[draws] = part
        gaps = 1 - found.values / found.bounds
        if not (going := gaps > gap).any():
            break
        try:
            state = _State(*(part.compress(going, axis=-1) for part in _step(problem, state, point, gaps)))
        except np.linalg.LinAlgError:  # The certificate shows which draws are not solved.
            break
    return answer
