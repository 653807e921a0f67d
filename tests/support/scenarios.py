"""Seeded random scenarios for the property tests."""

import numpy as np

import covertkit as ck
from covertkit.scenario import KEYS


def _log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_scenario(seed, errors=False, inclined=False, station=False):
    """Draw a scenario. Even seeds stay near what people study; odd seeds span every key's allowed range."""
    rng = np.random.default_rng(seed)
    wide = seed % 2 == 1
    while True:
        bob = rng.uniform(-180, 180)
        spread = _log_uniform(rng, 0.05, 50 if wide else 8)
        settings = {
            "alice_latitude_deg": rng.uniform(-75, 75),
            "alice_longitude_deg": bob + rng.uniform(-40, 40),
            "bob_longitude_deg": bob,
            "warden_longitudes_deg": bob + rng.uniform(-spread, spread, rng.integers(0, 13)),
            "alice_array": rng.integers(1, 13, 2),
            "satellite_array": rng.integers(1, 9, 2),
            "element_spacing_wavelengths": _log_uniform(rng, 0.25, 12),
            "rician_k": _log_uniform(rng, 0.1, 100),
            "noise_uncertainty": 1 + _log_uniform(rng, 0.01, 3),
            "max_power_dbm": rng.uniform(20, 70),
            "epsilon_warden": _log_uniform(rng, 1e-3, 0.2),
            "epsilon_bob": _log_uniform(rng, 1e-3, 0.2),
            "satellite_pointing": rng.choice(["alice", "nadir"]),
            "antenna_patterns": rng.choice(["paper", "itu"]),
        }
        if wide:
            for name, key in KEYS.items():
                if key.kind == "number" and name != "alice_latitude_deg" and key.group != "Estimation errors":
                    by_ratio = key.low >= 0 and key.unit != "dBi"
                    low = key.low or 1e-6
                    settings[name] = _log_uniform(rng, low, key.high) if by_ratio else rng.uniform(key.low, key.high)
        if errors:
            for name in ("error_radius_bob", "error_radius_warden"):
                settings[name] = _log_uniform(rng, 1e-4, 100 if wide else 1)
        if inclined:
            north = settings["bob_latitude_deg"] = rng.uniform(-10, 10)
            count = len(settings["warden_longitudes_deg"])
            settings["warden_latitudes_deg"] = north + rng.uniform(-spread, spread, count)
        if station:
            settings["alice_layout"] = rng.choice(["grid", "sunflower"])
            highest = {"calibration_error": 0.3, "shared_scattering": 1, "warden_position_error_deg": 0.2}
            for name in rng.permutation(list(highest))[: rng.integers(1, 4)]:
                settings[str(name)] = _log_uniform(rng, 1e-3, KEYS[name].high if wide else highest[name])
            settings["warden_test"] = rng.choice(KEYS["warden_test"].choices)
        try:
            return ck.Scenario(**settings)
        except ck.InputError as error:
            if "horizon" not in str(error):
                raise
