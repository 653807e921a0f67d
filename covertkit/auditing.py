"""An independent judge of designs.

Nothing here calls the solvers' limits. The audit rebuilds each link from the model, applies the error matrix
that is worst for Alice, and asks the true Rician law, and a simulation, what the wardens and Bob then get.
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .designs.design import Design, as_boresights
from .detection import Detector, covert_rate, outage_probability, simulate_dep, simulate_outage, theorem1_dep
from .errors import InputError, require_count, require_seed
from .model.budget import link_budget
from .model.channel import arrival_vector, as_rows, departure_vector
from .model.geometry import unit
from .moments import Estimate
from .scenario import Scenario
from .units import Array, dbm_to_watts, to_db, watts_to_dbm

_ROUNDING = 1e-8
_BINDING = 1e-3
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
    """The verdict on a design, under the worst estimation errors. A batch adds a leading axis to each field.

    - `passed`, `failures`: whether every requirement holds, and a sentence for each that does not.
    - `power_dbm`: the power radiated.
    - `warden_dep`: each warden's least DEP under the true Rician law, by quadrature.
    - `warden_dep_bound`: Theorem 1's bound on it.
    - `warden_dep_simulated`: the same DEP by simulation, as (value, low, high) at 99% confidence.
    - `bob_snr_db`: Bob's signal over the nominal noise.
    - `outage`, `outage_simulated`: Bob's outage probability, by formula and by simulation.
    - `binding`: the limits that the design uses in full, such as "power; wardens 2, 3".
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

    def __bool__(self) -> bool:
        return bool(np.all(self.passed))


def _detectors(scenario: Scenario, beam: Array, power_w: float, boresight: Array) -> list[Detector]:
    detectors = []
    snrs = power_w * link_budget(scenario).snr_per_watt(boresight)[1:]
    longitudes = scenario.warden_longitudes_deg
    arrivals, departures = arrival_vector(scenario, longitudes), departure_vector(scenario, longitudes)
    for snr, arrival, departure in zip(snrs, arrivals, departures, strict=True):
        combiner, at_elements = unit(arrival), arrival * np.vdot(departure, beam)
        error = worst_error(combiner, beam, np.vdot(combiner, at_elements), scenario.error_radius_warden)
        kappa = scenario.rician_k * abs(np.vdot(combiner, at_elements + error.times(beam))) ** 2
        omega = snr * (1 + kappa) / (1 + scenario.rician_k)
        detectors.append(Detector(scenario.noise_uncertainty, float(omega), float(kappa)))
    return detectors


def warden_detectors(scenario: Scenario, design: Design, power_dbm: float | None = None) -> list[Detector]:
    """Return each warden's detection problem under one design, at its own power or at `power_dbm`."""
    beam = as_rows(scenario, design.beam, "beam")
    if beam.ndim != 1:
        raise InputError("design is a batch; pick one with design.draw(index).")
    power_w = float(dbm_to_watts(design.power_dbm if power_dbm is None else power_dbm))
    return _detectors(scenario, beam, power_w, as_boresights(design.boresight))


def _bob_snr(scenario: Scenario, channel: Array, beam: Array, power_w: float, boresight: Array) -> float:
    combiner, received = unit(arrival_vector(scenario, scenario.bob_longitude_deg)), complex(channel @ beam)
    error = worst_error(combiner, beam, received, -min(scenario.error_radius_bob, abs(received)))
    worst = received + np.vdot(combiner, error.times(beam))
    return float(power_w * link_budget(scenario).snr_per_watt(boresight)[0] * abs(worst) ** 2)


def _binding(scenario: Scenario, power_dbm: float, bounds: Array) -> str:
    wardens = 1 + np.flatnonzero(1 - bounds >= scenario.epsilon_warden * (1 - _BINDING))
    names = ["power"] if power_dbm >= scenario.max_power_dbm + to_db(1 - _BINDING) else []
    if len(wardens) and power_dbm > -np.inf:
        names.append(f"warden{'s' if len(wardens) > 1 else ''} {', '.join(map(str, wardens))}")
    return "; ".join(names) or "none"


def _audit_one(
    scenario: Scenario,
    channel: Array,
    beam: Array,
    power_w: float,
    rate: float,
    boresight: Array,
    draws: int,
    seed: int,
) -> Audit:
    length = float(np.linalg.norm(beam))
    power_w, beam = power_w * length**2, beam / (length or 1.0)
    rho, power_dbm = scenario.noise_uncertainty, float(watts_to_dbm(power_w))
    detectors = _detectors(scenario, beam, power_w, boresight)
    optima = [detector.best() for detector in detectors]
    simulated = [
        simulate_dep(detector, optimum.threshold, draws, (seed + 1 + index) % 2**53, CONFIDENCE)
        for index, (detector, optimum) in enumerate(zip(detectors, optima, strict=True))
    ]
    snr = _bob_snr(scenario, channel, beam, power_w, boresight)
    rate = float(covert_rate(rho, scenario.epsilon_bob, snr)) if np.isnan(rate) else rate
    outage = float(outage_probability(rho, snr * (1 + _ROUNDING), rate))

    failures = [
        f"Warden {number} reaches a DEP of {optimum.dep:.6g}, below the required {1 - scenario.epsilon_warden:g}."
        for number, optimum in enumerate(optima, start=1)
        if 1 - optimum.dep > scenario.epsilon_warden * (1 + _ROUNDING) + 1e-15
    ]
    if power_dbm > scenario.max_power_dbm + _ROUNDING:
        failures.append(f"The power is {power_dbm:.6g} dBm, above the limit of {scenario.max_power_dbm:g} dBm.")
    if outage > scenario.epsilon_bob:
        failures.append(f"Bob's outage is {outage:.6g}, above the allowed {scenario.epsilon_bob:g}.")
    bounds = np.array([theorem1_dep(detector) for detector in detectors])
    return Audit(
        passed=not failures,
        failures=tuple(failures),
        power_dbm=power_dbm,
        warden_dep=np.array([optimum.dep for optimum in optima]),
        warden_dep_bound=bounds,
        warden_dep_simulated=Estimate(*np.reshape(simulated, (-1, 3)).T),
        bob_snr_db=float(to_db(snr)),
        outage=outage,
        outage_simulated=simulate_outage(rho, snr * (1 + _ROUNDING), rate, draws, seed, CONFIDENCE),
        binding=_binding(scenario, power_dbm, bounds),
    )


def _stack(audits: list[Audit]) -> Audit:
    columns: dict[str, Any] = {field.name: [getattr(one, field.name) for one in audits] for field in fields(Audit)}
    for name, column in columns.items():
        if isinstance(column[0], Estimate):
            columns[name] = Estimate(*map(np.array, zip(*column, strict=True)))
        elif name != "failures":
            columns[name] = np.array(column)
    return Audit(**columns)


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
    draws: int = 100_000,
    seed: int = 0,
) -> Audit:
    """Judge a design against the scenario's covertness, outage and power requirements.

    `design` is a `Design`, or a bare beam together with `power_dbm`. The keywords `power_dbm`, `rate` and
    `boresight` override the design's own. A bare beam points at Bob and claims the rate that Bob can bear unless
    they say otherwise. A beam whose norm is not 1 scales the power. `draws` and `seed` set the simulations, which
    are reported beside the quadrature that gives the verdict.

    >>> from covertkit import draw_channel, solve
    >>> scenario = Scenario()
    >>> channel = draw_channel(scenario, seed=0)
    >>> design = solve(scenario, channel, "ob")
    >>> audit(scenario, channel, design).passed
    True
    >>> audit(scenario, channel, design, power_dbm=design.power_dbm + 1).passed
    False
    """
    channels, seed = as_rows(scenario, channel), require_seed(seed)
    draws = require_count("draws", draws, 1, limits.SIMULATION_DRAWS)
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
    rows = zip(*(np.broadcast_to(part, (count, part.shape[-1])) for part in parts), strict=True)
    audits = [_audit_one(scenario, h, w, power[0], claim[0], aim, draws, seed) for h, w, power, claim, aim in rows]
    return _stack(audits) if counts else audits[0]
