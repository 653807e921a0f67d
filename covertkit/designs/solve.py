"""`solve` and `design_from_beam`: from a scenario and Bob's channel to a design."""

import warnings
from collections.abc import Callable
from contextlib import nullcontext

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import AccuracyWarning, InputError, require_choice, require_seed
from ..model.channel import as_rows
from ..scenario import Scenario, require_scenario, require_supported
from ..units import Array, row_norms
from .design import Design, Fields, as_boresights, finish, one_draw, relative_gap, unit_beams
from .exact import solve_exact
from .one_thread import ONE_BLAS_THREAD
from .orientation import search_boresights
from .problem import Problem, problem_for
from .reduced import Reduction, split_off

SCHEMES = ("mrt", "zf", "ob", "jo-ba")
METHODS = ("exact", "paper")
_PROMISED_GAP = {"exact": 1e-6, "paper": 1e-3}
_PROMISED_JOINT_GAP = 1e-4
_ENTRIES_AT_ONCE = 2**18
_FEW_LINKS = 32  # A solve with no more is too quick to be worth changing the threads for.
_ZF_CUTOFF = 1e-10
_NO_NULL_SPACE = "Zero forcing has no room: nulling every warden leaves nothing of Bob's channel."


class _Batch:
    """A stretch of channels with their boresights, and the steps that the schemes share."""

    def __init__(self, problem: Problem, channels: Array, aim: Array, draws: slice) -> None:
        self.draws, self.channels = draws, channels[draws]
        self.problem = problem.given(self.channels[0])  # Where the channel matters, a stretch is one draw long.
        self.reduction = Reduction(self.channels, self.problem.basis)
        self.point_at(aim[draws] if aim.ndim == 2 else aim)

    def point_at(self, aim: Array) -> None:
        """Set one boresight for all draws, or one each."""
        self.boresights = np.zeros((len(self.channels), 1)) + aim
        snr_per_watt, radii = (
            self.problem.terms_on_bob if aim is self.problem.bob_direction else self.problem.terms(aim)
        )
        self.snr_per_watt = np.zeros(len(self.channels)) + snr_per_watt
        self.radii = np.zeros((len(self.channels), 1)) + radii

    def optimum(self) -> tuple[Array, Array]:
        """Return the best reduced points at the boresights, and upper bounds on Bob's SNR there."""
        if not self.problem.can_hide:
            return self.reduction.rows.conj(), np.zeros(len(self.channels))
        solution = solve_exact(self.problem.reduced, self.reduction.rows, self.radii)
        return solution.points, self.snr_per_watt * solution.bounds**2

    def fields(self, beams: Array, snr_bounds: Array, loads: Array | None = None, gains: Array | None = None) -> Fields:
        """Return the design's array fields. Loads and gains are the true worst case unless they are given."""
        loads = self.problem.loads(beams) if loads is None else loads
        gains = self.problem.bob_gains(self.channels, beams) if gains is None else gains
        terms = self.snr_per_watt, self.radii
        return finish(self.problem, beams, self.boresights, terms, loads, gains, snr_bounds)


class _Request:
    """Validated channels and boresights, worked through in stretches so that only the answer takes much memory."""

    def __init__(self, scenario: Scenario, channel: ArrayLike, boresight: ArrayLike | None) -> None:
        channels = as_rows(scenario, channel)
        self.problem = problem_for(scenario)
        self.aim = self.problem.bob_direction if boresight is None else as_boresights(boresight)
        self.is_single = channels.ndim == self.aim.ndim == 1
        if channels.ndim == self.aim.ndim == 2 and len(channels) != len(self.aim):
            raise InputError(f"boresight has {len(self.aim)} rows, but channel has {len(channels)}.")
        if channels.ndim == 1:
            channels = channels[None] if self.is_single else np.broadcast_to(channels, (len(self.aim), len(channels)))
        most = limits.BATCH_ENTRIES // scenario.alice_elements
        if len(channels) > most:
            raise InputError(
                f"a batch of {len(channels):,} designs is too large for this scenario; the limit is {most:,}. "
                "Use sweep."
            )
        if len(channels) > limits.BATCH_DESIGNS:
            message = (
                f"A batch of {len(channels):,} designs may need more than 4 GB of memory. "
                f"Solve at most {limits.BATCH_DESIGNS:,} at a time, or use sweep."
            )
            warnings.warn(message, stacklevel=3)
        self.channels = channels

    def fields(self, make: Callable[[_Batch], Fields], all_at_once: bool = False) -> Fields:
        """Return the array fields that `make` gives for every stretch, joined."""
        count, elements = self.channels.shape
        at_once = count if all_at_once else max(_ENTRIES_AT_ONCE // (elements + self.problem.link_count), 1)
        at_once = 1 if self.problem.scenario.has_station_errors else at_once
        joined: Fields = {}
        for start in range(0, count, at_once):
            draws = slice(start, start + at_once)
            with ONE_BLAS_THREAD if self.problem.link_count > _FEW_LINKS else nullcontext():
                fields = make(_Batch(self.problem, self.channels, self.aim, draws))
            if count <= at_once:
                return fields
            for name, part in fields.items():
                if name not in joined:
                    joined[name] = np.empty((count, *part.shape[1:]), part.dtype)
                joined[name][draws] = part
        return joined

    def design(self, fields: Fields, scheme: str, method: str) -> Design:
        """Wrap the fields, without the batch axis when the input had none."""
        return Design(**(one_draw(fields, 0) if self.is_single else fields), scheme=scheme, method=method)


def _given_beams(batch: _Batch, vectors: Array) -> Fields:
    return batch.fields(unit_beams(vectors), batch.optimum()[1])


def _zero_forcing(batch: _Batch) -> Fields:
    clear = split_off(batch.channels, batch.problem.warden_span(_ZF_CUTOFF))[1]
    blocked = row_norms(clear) < _ZF_CUTOFF * row_norms(batch.channels)
    beams = unit_beams(np.where(blocked[:, None], batch.channels, clear).conj())
    gains = batch.problem.bob_gains(batch.channels, beams) * ~blocked
    fields = batch.fields(beams, batch.optimum()[1], gains=gains)
    fields["note"][blocked] = _NO_NULL_SPACE
    return fields


def _best_beams(batch: _Batch) -> Fields:
    points, snr_bounds = batch.optimum()
    return batch.fields(unit_beams(batch.reduction.beams(points)), snr_bounds)


def _joint(batch: _Batch) -> Fields:
    if not batch.problem.can_hide:
        return _best_beams(batch) | {"joint_gap": np.zeros(len(batch.channels))}
    boresights, solution, joint_bounds = search_boresights(batch.problem, batch.reduction.rows)
    batch.point_at(boresights)
    fields = batch.fields(unit_beams(batch.reduction.beams(solution.points)), solution.bounds**2)
    return fields | {"joint_gap": relative_gap(fields["rate"], batch.problem.rate(joint_bounds**2))}


def _paper(batch: _Batch, turn_boresight: bool, full_size: bool, start: str, seed: int) -> Fields:
    from .alternating import alternate  # These load cvxpy.
    from .sdr import Relaxation

    results, histories = [], []
    for channel, radii, boresight in zip(batch.channels, batch.radii, batch.boresights, strict=True):
        relaxation, rng = Relaxation(batch.problem, channel, full_size), np.random.default_rng(seed)
        history: list[float] = []
        if turn_boresight:
            beam, boresight, history = alternate(relaxation, start, rng)
        else:
            beam = relaxation.randomise(relaxation.solve(radii), radii, rng)
        results.append((beam, boresight, relaxation.loads(beam[None]), relaxation.bob_gains(beam[None])))
        histories.append(history)
    beams, boresights, loads, gains = (np.array(column) for column in zip(*results, strict=True))
    batch.point_at(boresights)
    longest = max(map(len, histories))
    padded = np.array([history + history[-1:] * (longest - len(history)) for history in histories])
    return batch.fields(beams, batch.optimum()[1], loads, gains) | {"history": padded}


def solve(
    scenario: Scenario,
    channel: ArrayLike,
    scheme: str = "ob",
    method: str = "exact",
    *,
    boresight: ArrayLike | None = None,
    full_size: bool = False,
    start: str = "ob",
    seed: int = 0,
) -> Design:
    """Design Alice's beam, power, boresight and rate for Bob's channel.

    Bob receives √P · `channel @ beam` times the link's amplitude. The design keeps each warden's DEP at
    1 − ε_w or more against the scenario's `warden_test`, and Bob's outage at ε_b or less, for every error within
    the scenario's radii. With a `calibration_error`, `shared_scattering` or a `warden_position_error_deg`, the DEP
    holds on average over the stations that could have measured this channel.

    - `channel`: Bob's row, shape (M_a,), or a batch (draws, M_a).
    - `scheme`: "mrt", "zf", "ob" (the best beam) or "jo-ba" (the best beam and boresight).
    - `method`: "exact", or "paper" for Algorithms 2 and 3 in cvxpy. MRT and ZF are the same under both.
    - `boresight`: where the elements point, shape (3,) or (draws, 3); by default at Bob. Not for "jo-ba".
    - `full_size`: with "paper", solve the M_a × M_a SDP instead of the reduced one.
    - `start`: with "paper" and "jo-ba", "ob", or "printed" for the paper's start from zero power.
    - `seed`: with "paper", seeds the Gaussian randomisation.

    >>> from covertkit import draw_channel
    >>> design = solve(Scenario(), draw_channel(Scenario(), seed=0), "jo-ba")
    >>> design.gap < 1e-6, design.joint_gap < 1e-4
    (True, True)
    """
    require_choice("scheme", scheme, SCHEMES)
    require_choice("method", method, METHODS)
    require_choice("start", start, ("ob", "printed"))
    seed, turn_boresight = require_seed(seed), scheme == "jo-ba"
    if turn_boresight and boresight is not None:
        raise InputError("boresight cannot be given with scheme 'jo-ba', which chooses it. Use scheme 'ob'.")
    if full_size and method != "paper":
        raise InputError("full_size applies only to method 'paper'.")
    if start != "ob" and not (turn_boresight and method == "paper"):
        raise InputError("start applies only to scheme 'jo-ba' with method 'paper'.")
    require_scenario(scenario)
    require_supported(scenario, method)

    request = _Request(scenario, channel, boresight)
    if scheme == "mrt":
        return request.design(request.fields(lambda batch: _given_beams(batch, batch.channels.conj())), scheme, method)
    if scheme == "zf":
        return request.design(request.fields(_zero_forcing), scheme, method)
    if method == "paper" and request.problem.can_hide:
        # At once, because every history is padded to the longest.
        fields = request.fields(lambda batch: _paper(batch, turn_boresight, full_size, start, seed), all_at_once=True)
    else:
        fields = request.fields(_joint if turn_boresight and method == "exact" else _best_beams)

    claims_optimum = method == "exact" or not (turn_boresight or scenario.has_estimation_errors)
    if claims_optimum and (worst := fields["gap"].max()) > _PROMISED_GAP[method]:
        message = f"The design meets its limits, but is proven only within {worst:.1e} of the optimum."
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    if "joint_gap" in fields and (worst := fields["joint_gap"].max()) > _PROMISED_JOINT_GAP:
        message = f"The design meets its limits, but is proven only within {worst:.1e} of the best boresight's rate."
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return request.design(fields, scheme, method)


def design_from_beam(
    scenario: Scenario, channel: ArrayLike, beam: ArrayLike, *, boresight: ArrayLike | None = None
) -> Design:
    """Complete a beam of your own with the largest covert power and its rate, as `solve` does for its schemes.

    `beam` has the channel's shape, or shape (M_a,) to serve every draw, and is scaled to unit norm. The design's
    `gap` is the share of the best possible rate that the beam gives up.
    """
    request, beams = _Request(scenario, channel, boresight), as_rows(scenario, beam, "beam")
    if beams.ndim == 2 and (request.is_single or len(beams) != len(request.channels)):
        raise InputError(f"beam has shape {beams.shape}, but channel has shape {np.shape(channel)}.")
    if not row_norms(beams).all():
        raise InputError("beam must not be the zero vector.")
    beams = np.broadcast_to(beams, request.channels.shape)
    return request.design(request.fields(lambda batch: _given_beams(batch, beams[batch.draws])), "custom", "exact")
