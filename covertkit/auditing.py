"""An independent judge of designs.

Nothing here calls the solvers' limits. The audit rebuilds each link from the model, applies the estimation error
that is worst for Alice, and asks the exact laws, and a simulation, what the wardens and Bob then get. For a station
with errors it averages over the stations that could have measured the channel, which `detection/stations.py` builds.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .designs.design import Design, as_boresights
from .detection import Detector, covert_rate, outage_probability
from .detection.audited_deps import Judge, Signals, StationSignals, matched_to
from .detection.simulation import count_outages, proportion
from .detection.stations import STATIONS, Stations
from .errors import InputError, require_choice, require_count, require_seed
from .model.budget import link_budget
from .model.channel import as_rows, departure_vector, measured_rows
from .running_mean import Estimate
from .scenario import KEYS, Scenario, require_supported
from .units import Array, dbm_to_watts, row_norms, to_db, watts_to_dbm
from .wardens import warden_model

_ROUNDING = 1e-8
_BINDING = 1e-3
_LINKS_AT_ONCE = 2**13  # Draws times satellites: bounds the memory, and paces the progress reports.
_STATION_POWERS_AT_ONCE = 2**20
CONFIDENCE = 0.99


class ErrorMatrix(NamedTuple):
    """A rank-one estimation error, kept as its two factors because the whole matrix can be very large."""

    column: Array
    row: Array

    def dense(self) -> Array:
        """Return the M_sat × M_a matrix."""
        return np.outer(self.column, self.row)

    def times(self, beam: Array) -> Array:
        """Return the matrix times a beam."""
        return self.column * (self.row @ beam)


def worst_error(combiner: Array, beam: Array, received: complex, size: float) -> ErrorMatrix:
    """Return the error of Frobenius norm |size| that moves `received` furthest: outwards if size > 0."""
    return ErrorMatrix(size * np.exp(1j * np.angle(received)) * combiner, beam.conj())


@dataclass(frozen=True, eq=False)
class Audit:
    """The verdict on a design, under the worst estimation errors. A batch adds a leading axis to each result.

    - `passed`, `failures`: whether every requirement holds, and a sentence for each that does not.
    - `warden_test`, `against`: the warden that was judged, as a key's value and in words. See also `verdict`.
    - `power_dbm`: the power radiated.
    - `warden_dep`: each warden's least DEP on its own, averaged over fading and noise by quadrature.
    - `warden_dep_bound`: the linear bound on it, which for the power meter is Theorem 1's.
    - `warden_advantage_bound`: 1 minus that bound, and not cut off at 1.
    - `warden_dep_simulated`: the same DEP by simulation, as (value, low, high) at 99% confidence.
    - `least_dep`, `least_dep_simulated`: the DEP that decides, which is the lowest warden's or that of their pool.
    - `bob_snr_db`: Bob's signal over the nominal noise.
    - `outage`, `outage_simulated`: Bob's outage probability, by formula and by simulation.
    - `binding`: the limits that the design uses in full, such as "power; wardens 2, 3".
    - `mean_leak`: the mean power at the loudest warden, or at their pool, in budgets. A design promises at most 1.
    - `worst_station_leak`: the leak that one station in a hundred exceeds. Without the station's errors it is the mean.
    - `mean_leak_unknown_phase`: the mean leak when the channel's carrier phase is unknown too. Designs and the verdict
      take the likeliest phase as the true one, which is too hopeful for a wide array with much shared scattering.

    With those errors, each DEP and its bound is a mean over the stations that could have measured the channel.
    """

    passed: Any
    failures: Any
    power_dbm: Any
    warden_dep: Array
    warden_dep_bound: Array
    warden_dep_simulated: Estimate
    bob_snr_db: Any
    outage: Any
    outage_simulated: Estimate
    binding: Any
    warden_advantage_bound: Any = None
    least_dep: Any = None
    least_dep_simulated: Any = None
    warden_test: str = "power"
    against: str = "the paper's power meter"
    mean_leak: Any = None
    worst_station_leak: Any = None
    mean_leak_unknown_phase: Any = None

    def __bool__(self) -> bool:
        return bool(np.all(self.passed))

    @property
    def verdict(self) -> str:
        """The outcome, and against whom: "passed against the paper's power meter", or a batch's count of passes."""
        if np.ndim(self.passed):
            return f"{np.count_nonzero(self.passed):,} of {len(self.passed):,} draws pass against {self.against}"
        return f"{'passed' if self.passed else 'FAILED'} against {self.against}"


def _fading_share(scenario: Scenario) -> float:
    """Return the share of a warden's scattered power that is its own."""
    return 1 - scenario.shared_scattering**2


def _signals(scenario: Scenario, channels: Array, beams: Array, powers_w: Array, boresights: Array) -> Signals:
    """Return what unit beams deliver to the wardens, on average over the station's errors.

    The direct field over a warden's elements has the length √M_sat |dᴴw|. An error of norm δ adds at most δ to it, as
    `worst_error` does, and a longer field helps every warden that the audit knows.
    """
    require_supported(scenario)
    snrs = powers_w[..., None] * link_budget(scenario).snr_per_watt(boresights)[..., 1:]
    if scenario.has_station_errors:
        lasting = Stations(scenario, *np.broadcast_arrays(*np.atleast_2d(channels, beams))).mean_lasting_powers()
        kappa = (lasting if beams.ndim == 2 else lasting[0]) + _fading_share(scenario) - 1
        return Signals(snrs / (1 + scenario.rician_k), kappa)
    departures = departure_vector(scenario, *scenario.warden_places_deg)
    direct = np.sqrt(scenario.satellite_elements) * np.abs(beams @ departures.conj().T) + scenario.error_radius_warden
    return Signals(snrs / (1 + scenario.rician_k), scenario.rician_k * direct**2)


def warden_signals(
    scenario: Scenario, design: Design, power_dbm: float | None = None, *, channel: ArrayLike | None = None
) -> Signals:
    """Return what reaches each warden under a design or a batch, at its own power or at `power_dbm`."""
    powers_w = np.asarray(dbm_to_watts(design.power_dbm if power_dbm is None else power_dbm))
    beams, channels = as_rows(scenario, design.beam, "beam"), measured_rows(scenario, channel)
    if channels.ndim == 2 and channels.shape != beams.shape:
        raise InputError(f"beam has shape {beams.shape}, but channel has {channels.shape}.")
    return _signals(scenario, channels, beams, powers_w, as_boresights(design.boresight))


def warden_detectors(
    scenario: Scenario, design: Design, power_dbm: float | None = None, *, channel: ArrayLike | None = None
) -> list[Detector]:
    """Return each warden's detection problem under one design, at its own power or at `power_dbm`.

    A scenario with the station's errors needs the `channel`. Each detector then has the true mean power, but its Rician
    law only stands in for the mixture over stations that `audit` uses.
    """
    signals = warden_signals(scenario, design, power_dbm, channel=channel)
    if signals.kappa.ndim != 1:
        raise InputError("design is a batch; pick one with design.draw(index).")
    pairs = zip(signals.omega.tolist(), signals.kappa.tolist(), strict=True)
    return [Detector(scenario.noise_uncertainty, max(omega, 0.0), max(kappa, 0.0)) for omega, kappa in pairs]


def advantage_bounds(scenario: Scenario, design: Design, *, channel: ArrayLike | None = None) -> Array:
    """Return the linear bound on each warden's 1 − DEP. Designs hold each to ε, or for pooled wardens their sum."""
    return warden_model(scenario).judge.advantage_bounds(warden_signals(scenario, design, channel=channel))


def _leaks(scenario: Scenario, bounds: Array, pools: bool) -> Array:
    """Return the loudest warden's mean power, or the pool's, in budgets. The wardens lie along the last axis."""
    loudest = bounds.sum(axis=-1) if pools else bounds.max(axis=-1, initial=0)
    return loudest / scenario.epsilon_warden if scenario.epsilon_warden else np.where(loudest > 0, np.inf, 0.0)


def _examine_stations(
    scenario: Scenario, judge: Judge, stations: Stations, means: Signals, draws: int, seed: int
) -> tuple[Array, ...]:
    """Return what `Judge.examine` does, and the leak of the worst station in a hundred."""
    fading, findings = _fading_share(scenario), []
    for lasting, scattered, kappa in zip(stations.draw_lasting_powers(), *means, strict=True):
        signals = StationSignals(scattered[:, None], matched_to(lasting, np.maximum(kappa + 1 - fading, 0)), fading)
        leaks = _leaks(scenario, judge.advantage_bounds(signals.means).T, judge.pools)
        findings.append((*judge.examine_stations(signals, draws, seed), np.quantile(leaks, 0.99, method="higher")))
    return tuple(map(np.array, zip(*findings, strict=True)))


def uses_allowance(scenario: Scenario, advantages: Array) -> Array:
    """Return whether bounds on 1 − DEP take all of the covertness level, or more."""
    return (advantages >= scenario.epsilon_warden * (1 - _BINDING)) & (advantages > 0)


def _binding(scenario: Scenario, power_dbm: Array, bounds: Array, pools: bool) -> Array:
    at_power_limit = power_dbm >= scenario.max_power_dbm + to_db(1 - _BINDING)
    used = uses_allowance(scenario, bounds.sum(axis=1, keepdims=True) if pools else bounds)
    patterns, pattern_of_draw = np.unique(np.column_stack([at_power_limit, used]), axis=0, return_inverse=True)
    texts = []
    for pattern in patterns:
        names, wardens = ["power"] if pattern[0] else [], 1 + np.flatnonzero(pattern[1:])
        if len(wardens):
            names.append("the pool" if pools else f"warden{'s' * (len(wardens) > 1)} {', '.join(map(str, wardens))}")
        texts.append("; ".join(names) or "none")
    return np.array(texts)[pattern_of_draw.ravel()]


def _failures(scenario: Scenario, advantages: Array, power_dbm: Array, outage: Array) -> list[tuple[str, ...]]:
    found: list[list[str]] = [[] for _ in advantages]
    for draw, index in np.argwhere(advantages > scenario.epsilon_warden * (1 + _ROUNDING) + 1e-15).tolist():
        is_pool = index == len(scenario.warden_longitudes_deg)
        found[draw].append(
            f"{'The pool of wardens' if is_pool else f'Warden {index + 1}'} reaches a DEP of "
            f"{1 - advantages[draw, index]:.6g}, below the required {1 - scenario.epsilon_warden:g}."
        )
    for draw in np.flatnonzero(power_dbm > scenario.max_power_dbm + _ROUNDING).tolist():
        found[draw].append(
            f"The power is {power_dbm[draw]:.6g} dBm, above the limit of {scenario.max_power_dbm:g} dBm."
        )
    for draw in np.flatnonzero(outage > scenario.epsilon_bob).tolist():
        found[draw].append(f"Bob's outage is {outage[draw]:.6g}, above the allowed {scenario.epsilon_bob:g}.")
    return list(map(tuple, found))


def _simulated(hits: Array, draws: int) -> Estimate:
    """Return shares of the draws with their intervals, working out each distinct count once."""
    counts, places = np.unique(hits, return_inverse=True)
    estimate = proportion(counts, draws, CONFIDENCE) if draws else np.full((len(counts), 3), [np.nan, 0, 1]).T
    return Estimate(*(part[places].reshape(hits.shape) for part in estimate))


def _audit_rows(
    scenario: Scenario, channels: Array, beams: Array, powers_w: Array, rates: Array, aims: Array, draws: int, seed: int
) -> Audit:
    model, rho, wardens = warden_model(scenario), scenario.noise_uncertainty, len(scenario.warden_longitudes_deg)
    lengths = row_norms(beams)
    powers_w, beams = powers_w * lengths**2, beams / np.where(lengths > 0, lengths, 1.0)[:, None]
    power_dbm, signals = watts_to_dbm(powers_w), _signals(scenario, channels, beams, powers_w, aims)
    bounds = model.judge.advantage_bounds(signals)
    mean_leak = worst_leak = unknown_phase_leak = _leaks(scenario, bounds, model.judge.pools)
    if scenario.has_station_errors and wardens:
        stations = Stations(scenario, channels, beams)
        advantages, flips, worst_leak = _examine_stations(scenario, model.judge, stations, signals, draws, seed)
        louder = signals._replace(kappa=signals.kappa + stations.added_by_unknown_phase())
        unknown_phase_leak = _leaks(scenario, model.judge.advantage_bounds(louder), model.judge.pools)
    else:
        advantages, flips = model.judge.examine(signals, draws, seed)
    deciding_flips = flips[np.arange(len(flips)), advantages.argmax(axis=1)] if wardens else np.zeros(len(flips), int)

    field = np.maximum(np.abs(np.einsum("nm,nm->n", channels, beams)) - scenario.error_radius_bob, 0)
    snr = powers_w * link_budget(scenario).snr_per_watt(aims)[:, 0] * field**2
    rates = np.where(np.isnan(rates), covert_rate(rho, scenario.epsilon_bob, snr), rates)
    outage = outage_probability(rho, snr * (1 + _ROUNDING), rates)
    outages = count_outages(rho, snr * (1 + _ROUNDING), rates, draws, seed) if draws else np.zeros(len(snr), int)

    failures = _failures(scenario, advantages, power_dbm, outage)
    return Audit(
        passed=np.array([not sentences for sentences in failures]),
        failures=failures,
        power_dbm=power_dbm,
        warden_dep=1 - advantages[:, :wardens],
        warden_dep_bound=np.maximum(1 - bounds, 0),
        warden_dep_simulated=_simulated(draws - flips[:, :wardens], draws),
        bob_snr_db=to_db(snr),
        outage=outage,
        outage_simulated=_simulated(outages, draws),
        binding=_binding(scenario, power_dbm, bounds, model.judge.pools),
        warden_advantage_bound=bounds,
        least_dep=1 - advantages.max(axis=1, initial=0),
        least_dep_simulated=_simulated(draws - deciding_flips, draws),
        warden_test=scenario.warden_test,
        against=model.description,
        mean_leak=mean_leak,
        worst_station_leak=worst_leak,
        mean_leak_unknown_phase=unknown_phase_leak,
    )


def _gather(audits: list[Audit], join: Callable[[Any], Any]) -> Audit:
    """Make one audit of several, by applying `join` to the list of their values for each field."""
    columns = {field.name: [getattr(one, field.name) for one in audits] for field in fields(Audit)}
    joined: dict[str, Any] = {
        name: Estimate(*map(join, zip(*column, strict=True))) if isinstance(column[0], Estimate) else join(column)
        for name, column in columns.items()
        if not isinstance(column[0], str)
    }
    return replace(audits[0], **joined)


def _end_to_end(parts: Any) -> Any:
    return [entry for part in parts for entry in part] if isinstance(parts[0], list) else np.concatenate(parts)


def _only_draw(parts: Any) -> Any:
    value = parts[0][0]
    return value.item() if isinstance(value, np.generic) else value


def _real(name: str, value: object, low: float, high: float) -> Array:
    array = np.asarray(value)
    if array.dtype.kind not in "iuf" or array.ndim > 1 or not ((array >= low) & (array <= high)).all():
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, or one for each draw.")
    return array.astype(float)


def audit(
    scenario: Scenario,
    channel: ArrayLike,
    design: Design | ArrayLike,
    *,
    power_dbm: ArrayLike | None = None,
    rate: ArrayLike | None = None,
    boresight: ArrayLike | None = None,
    against: str | None = None,
    draws: int = 100_000,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> Audit:
    """Judge a design against the scenario's covertness, outage and power requirements.

    `design` is a `Design`, or a bare beam together with `power_dbm`. The keywords `power_dbm`, `rate` and
    `boresight` override the design's own. A bare beam points at Bob and claims the rate that Bob can bear unless
    they say otherwise. A beam whose norm is not 1 scales the power.

    The warden is the scenario's `warden_test`, unless `against` names another: "power", "any" or "pooled". `draws`
    and `seed` set the simulations, which are reported beside the quadrature that gives the verdict; `draws=0` skips
    them. `progress` is called with the number of channels judged so far, and their total.

    The scenario is the world in which the design is judged, and need not be the one that it was made for. With the
    station's errors, the verdict is on the mean over the stations that could have measured `channel`.

    >>> from covertkit import draw_channel, solve
    >>> scenario = Scenario()
    >>> channel = draw_channel(scenario, seed=0)
    >>> design = solve(scenario, channel, "ob")
    >>> audit(scenario, channel, design).passed
    True
    >>> audit(scenario, channel, design, power_dbm=design.power_dbm + 1).passed
    False
    >>> audit(scenario, channel, design, against="any").verdict
    'FAILED against any test on 10,000 samples'
    """
    channels, seed = as_rows(scenario, channel), require_seed(seed)
    draws = require_count("draws", draws, 0, limits.SIMULATION_DRAWS)
    if against is not None:
        require_choice("warden test", against, KEYS["warden_test"].choices)
        scenario = scenario.replace(warden_test=against)
    if isinstance(design, Design):
        power_dbm = design.power_dbm if power_dbm is None else power_dbm
        rate = design.rate if rate is None else rate
        boresight = design.boresight if boresight is None else boresight
    beams = as_rows(scenario, design.beam if isinstance(design, Design) else design, "beam")
    if power_dbm is None:
        raise InputError("power_dbm is needed with a bare beam. design_from_beam finds its largest covert power.")
    powers_w = dbm_to_watts(_real("power_dbm", power_dbm, -np.inf, 300))
    rates = np.array(np.nan) if rate is None else _real("rate", rate, 0, np.inf)
    aims = link_budget(scenario).directions[0] if boresight is None else as_boresights(boresight)

    parts = [channels, beams, powers_w[..., None], rates[..., None], aims]
    counts = {len(part) for part in parts if part.ndim == 2}
    if len(counts) > 1:
        raise InputError(f"channel and design must hold the same number of draws; got {sorted(counts)}.")
    count = max(counts, default=1)
    parts = [np.broadcast_to(part, (count, part.shape[-1])) for part in parts]
    links_at_once = _STATION_POWERS_AT_ONCE // STATIONS if scenario.has_station_errors else _LINKS_AT_ONCE
    at_once = max(min(links_at_once // len(link_budget(scenario).directions), 2**20 // scenario.alice_elements), 1)
    audits = []
    for start in range(0, count, at_once):
        rows, weights, power, claim, aim = (part[start : start + at_once] for part in parts)
        audits.append(_audit_rows(scenario, rows, weights, power[:, 0], claim[:, 0], aim, draws, seed))
        if progress:
            progress(start + len(rows), count)
    return _gather(audits, _end_to_end if counts else _only_draw)
