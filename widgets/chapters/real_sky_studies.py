"""Chapter 18's computations: whom to study, one satellite's day, and a survey of many satellites."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

import covertkit as ck
from covertkit.catalogues import Sky, synthetic_belt
from covertkit.catalogues.orbits import longitude_and_latitude_deg, positions_km, site_km
from covertkit.catalogues.sky import PLACE_KEYS
from covertkit.model import angle_deg, link_budget, look_angles, tilted_boresight
from covertkit.model.geometry import alice_position_km, tilt_and_turn_deg, unit
from covertkit.scenario import read_setting
from covertkit.units import Array

from ..store import same_for_all

HOURS = tuple(range(25))
SURVEYED = 24
KEPT_INCLINATION_DEG = 0.2  # A satellite with less is taken to be held on the equator by its thrusters.
_WELL_UP = np.sin(np.radians(2))


def open_catalogue(path: str, seed: int) -> ck.Catalogue:
    """Return the reader's catalogue, or the synthetic belt if no file is named."""
    return ck.load_catalogue(path) if path else synthetic_belt(seed)


def source_sentence(catalogue: ck.Catalogue) -> str:
    """Say, for a caption, where the satellites come from."""
    is_synthetic = catalogue.entries[0].name.startswith("SYNTHETIC")
    return "The belt is synthetic." if is_synthetic else "The satellites are from your catalogue."


def above_alice(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Move the paper's five satellites along with Alice, so that a reader can put her under any part of the belt."""
    table_1 = ck.Scenario()
    longitude = read_setting("alice_longitude_deg", namespace.get("alice_longitude_deg", table_1.alice_longitude_deg))
    wardens = np.array(table_1.warden_longitudes_deg) - table_1.bob_longitude_deg + longitude
    return {"bob_longitude_deg": longitude, "warden_longitudes_deg": wardens, **namespace}


def other_keys(scenario: ck.Scenario) -> dict[str, Any]:
    """Return a scenario's changes from Table I, without the satellites' places, which the catalogue supplies."""
    return {name: value for name, value in scenario.changes().items() if name not in PLACE_KEYS}


def sky_at(catalogue: ck.Catalogue, scenario: ck.Scenario, bob: str, hour: float = 0) -> Sky:
    """Return the sky some hours after the catalogue's epoch."""
    return catalogue.sky(bob, catalogue.epoch + timedelta(hours=hour), **other_keys(scenario))


@same_for_all
def nearest_neighbours_deg(catalogue: ck.Catalogue, scenario: ck.Scenario) -> dict[str, Array]:
    """Pick the satellites to survey, and return the separation of each one's nearest neighbour at every hour.

    They are those held on the equator whose longitudes are nearest to Alice's. No result plays a part in the choice.
    """
    objects = catalogue.geosynchronous
    positions = np.array([positions_km(objects, catalogue.epoch + timedelta(hours=hour)) for hour in HOURS])
    looks = unit(positions - site_km(scenario.alice_latitude_deg, scenario.alice_longitude_deg))
    always_up = (looks @ unit(alice_position_km(scenario)) > _WELL_UP).all(axis=0)
    if always_up.sum() < 2:
        raise ck.InputError(
            "Alice must have two of the catalogue's satellites in view all day. "
            "Set alice_latitude_deg and alice_longitude_deg to a place under them."
        )
    is_kept = np.array([one.inclination_deg < KEPT_INCLINATION_DEG for one in objects])
    candidates = np.flatnonzero(always_up & is_kept if (always_up & is_kept).any() else always_up)
    east = (longitude_and_latitude_deg(positions[0, candidates])[0] - scenario.alice_longitude_deg + 180) % 360 - 180
    return {
        objects[index].label: np.nanmin(np.delete(angle_deg(looks[:, [index]], looks), index, axis=1), axis=1)
        for index in candidates[np.argsort(abs(east))[:SURVEYED]]
    }


def choose_bobs(catalogue: ck.Catalogue, scenario: ck.Scenario, own: str | int = "") -> dict[str, str]:
    """Return the satellites whose days the chapter follows, each under a description. The reader's `own` is first."""
    nearest = nearest_neighbours_deg(catalogue, scenario)
    by_room = sorted(nearest, key=lambda bob: nearest[bob].mean())
    return ({"Your choice": sky_at(catalogue, scenario, str(own)).bob.elements.label} if own else {}) | {
        "Typical": by_room[len(by_room) // 2],
        "With a visitor": max(nearest, key=lambda bob: nearest[bob][0] - nearest[bob].min()),
    }


def on_the_equator(scenario: ck.Scenario) -> ck.Scenario:
    """Move every satellite north or south to the equator. A warden that this takes below the horizon is dropped."""
    longitudes = np.array(scenario.warden_longitudes_deg)
    in_view = look_angles(scenario, longitudes, np.zeros_like(longitudes))[1] > 1e-6
    return scenario.replace(bob_latitude_deg=0, warden_longitudes_deg=longitudes[in_view], warden_latitudes_deg=[])


def audit_elsewhere(design: ck.Design, made_for: ck.Scenario, used_in: ck.Scenario, channel: Array) -> ck.Audit:
    """Judge a design in another sky. Alice follows Bob, and keeps her weights, her power and her tilt from him."""
    tilt, turn = tilt_and_turn_deg(link_budget(made_for).directions[0], design.boresight)
    boresight = tilted_boresight(used_in, tilt, turn)
    return ck.audit(used_in, channel, design.beam, power_dbm=design.power_dbm, boresight=boresight, draws=0)


def best_advantage(verdict: ck.Audit) -> float:
    """Return 1 − DEP for the warden who does best."""
    return 1 - float(verdict.least_dep)


class Hour(NamedTuple):
    """One hour of a day: the designs made for it, and the audits of its own JO-BA design and of hour 0's."""

    sky: Sky
    on_bob: ck.Design
    joint: ck.Design
    fresh: ck.Audit
    held: ck.Audit


@same_for_all
def day(catalogue: ck.Catalogue, scenario: ck.Scenario, bob: str, seed: int) -> list[Hour]:
    """Design afresh every hour. One channel draw serves all day, so that only the satellites' motion shows."""
    skies = [sky_at(catalogue, scenario, bob, hour) for hour in HOURS]
    channel = ck.draw_channel(skies[0].scenario, seed)
    joints = [ck.solve(sky.scenario, channel, "jo-ba") for sky in skies]
    return [
        Hour(
            sky,
            ck.solve(sky.scenario, channel, "ob"),
            joint,
            ck.audit(sky.scenario, channel, joint, draws=0),
            audit_elsewhere(joints[0], skies[0].scenario, sky.scenario, channel),
        )
        for sky, joint in zip(skies, joints, strict=True)
    ]


class Survey(NamedTuple):
    """One entry for each surveyed satellite as Bob, at the catalogue's epoch."""

    nearest_deg: Array
    ob_rate: Array
    joint_rate: Array
    advantage: Array  # The best warden's 1 − DEP against JO-BA.
    flat_advantage: Array  # The same, when JO-BA was made as if every satellite were on the equator.
    culprit_deg: Array  # That warden's separation from Bob.
    culprit_inclination_deg: Array

    @property
    def gain(self) -> Array:
        """The share by which JO-BA's rate exceeds OB's."""
        return self.joint_rate / np.where(self.ob_rate > 0, self.ob_rate, np.nan) - 1


@same_for_all
def survey(catalogue: ck.Catalogue, scenario: ck.Scenario, seed: int) -> Survey:
    """Design for each surveyed satellite, with the wardens at their true places and on the equator."""
    rows = []
    for bob, nearest in nearest_neighbours_deg(catalogue, scenario).items():
        sky = sky_at(catalogue, scenario, bob)
        true, flat, channel = sky.scenario, on_the_equator(sky.scenario), ck.draw_channel(sky.scenario, seed)
        joint = ck.solve(true, channel, "jo-ba")
        sound = ck.audit(true, channel, joint, draws=0)
        flawed = audit_elsewhere(ck.solve(flat, channel, "jo-ba"), flat, true, channel)
        culprit = sky.wardens[flawed.warden_dep.argmin()]
        rates = (ck.solve(true, channel, "ob").rate, joint.rate)
        advantages = (best_advantage(sound), best_advantage(flawed))
        rows.append((nearest[0], *rates, *advantages, culprit.separation_deg, culprit.elements.inclination_deg))
    return Survey(*np.array(rows).T)
