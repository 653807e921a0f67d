"""Scenario keys: what is accepted, and how the rest is refused."""

import pickle

import numpy as np
import pytest

import covertkit as ck
from covertkit.scenario import KEYS
from covertkit.scenario.keys import format_value

NUMBERS = [name for name, key in KEYS.items() if key.kind in ("number", "count", "latitude")]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"noise_uncertanty": 2}, "Did you mean 'noise_uncertainty'"),
        ({"rician_k": True}, "rician_k: needs one number"),
        ({"rician_k": None}, "rician_k: needs one number"),
        ({"rician_k": 10**400}, "rician_k: needs a finite number"),
        ({"rician_k": "7 dB"}, "rician_k: is a plain number"),
        ({"carrier_ghz": "18000 MHz"}, "carrier_ghz: is in GHz"),
        ({"noise_uncertainty": "1,5"}, "decimal point"),
        ({"bob_longitude_deg": -90}, "bob_longitude_deg.*horizon"),
        ({"warden_longitudes_deg": [91, 175]}, "warden_longitudes_deg.*175.*horizon"),
        ({"warden_longitudes_deg": [91, np.nan]}, "warden_longitudes_deg.*finite"),
        ({"warden_longitudes_deg": "91,5"}, "decimal comma"),
        ({"warden_longitudes_deg": "91,5; 88,5"}, "decimal comma"),
        ({"warden_longitudes_deg": [91] * 2049}, "the limit is 2,?048"),
        ({"alice_array": 64}, "alice_array: needs two sides"),
        ({"alice_array": (8, 2.5)}, "alice_array.*whole number"),
        ({"alice_array": (0, 8)}, "alice_array.*whole number"),
        ({"satellite_array": (256, 256)}, "satellite_array.*limit"),
        ({"satellite_pointing": "moon"}, "alice or nadir"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, words):
    with pytest.raises(ck.InputError, match=words):
        ck.Scenario(**settings)


@pytest.mark.parametrize("name", NUMBERS)
def test_ranges_are_enforced(name):
    for value in (np.nan, np.inf, KEYS[name].low - 1, KEYS[name].high + 1):
        with pytest.raises(ck.InputError, match=name):
            ck.Scenario(**{name: value})


@pytest.mark.parametrize(
    "text", ["92,91,89,88", "92, 91, 89, 88", "[92,91,89,88]", "92 91 89 88", "452°; 91°; -271°; 088°"]
)
def test_lists_as_typed(text):
    assert ck.Scenario(warden_longitudes_deg=text) == ck.Scenario()


def test_every_value_survives_being_written_as_text():
    scenario = ck.Scenario(rician_k=1 / 3, epsilon_bob=1e-7, warden_longitudes_deg=[91, 89], alice_array=(3, 5))
    assert ck.Scenario(**{name: format_value(value) for name, value in scenario}) == scenario


def test_a_scenario_is_a_frozen_value(table_1):
    with pytest.raises(ValueError, match="frozen"):
        table_1.rician_k = 3
    with pytest.raises(ck.InputError, match="rician_k"):
        table_1.model_copy(update={"rician_k": -1})
    assert {table_1, pickle.loads(pickle.dumps(table_1)), ck.Scenario(alice_array=np.array([8, 8]))} == {table_1}
    assert table_1.replace(rician_k=3).changes() == {"rician_k": 3}
