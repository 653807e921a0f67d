"""From a catalogue to a scenario: positions, Bob's name, the time, and the `sky` command."""

import warnings
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from catalogue_forms import NOON, as_json, as_tle, satellite

import covertkit as ck
from covertkit.catalogues import ElementSet, synthetic_belt
from covertkit.cli import main
from covertkit.model import angle_deg, link_budget, look_angles

# Elements of the US Space Force, by way of CelesTrak; then the azimuth, elevation (deg) and range (km) that Skyfield
# 1.55 gives for them at NOON from 48° N, 11° E on WGS 84. The last is below the horizon.
SKYFIELD = [
    ("ASTRA 1P", 60086, "04-26T23:55:35.143392", (1.00280132, 0.00033304, 0.0821, 43.3286, 280.3888, 269.3719)),
    ("ASTRA 1N", 37775, "04-27T07:37:38.753760", (1.00271042, 0.0005578, 0.0997, 50.6225, 9.4925, 288.8042)),
    ("METEOSAT-9", 28912, "04-26T22:20:29.264064", (1.00275091, 5.12e-05, 9.2489, 54.663, 343.3476, 197.694)),
    ("INMARSAT 3-F5", 25153, "04-27T06:44:59.841024", (1.00271752, 0.0005049, 9.5828, 53.7576, 341.6791, 227.099)),
    ("INMARSAT 4-F1", 28628, "04-27T11:04:51.599712", (1.00273892, 0.0002971, 5.1019, 42.6894, 350.4331, 166.6395)),
]
SEEN = np.array(
    [
        (168.9365, 34.3412, 38225.9052),
        (169.0194, 34.3339, 38205.2547),
        (135.0047, 29.6378, 38636.0940),
        (244.9271, 0.7419, 41577.9789),
    ]
)


ENTRIES = [
    satellite("ORION 1 (STAR-7)", 101, 90),
    satellite("ORION 10", 102, 93),
    satellite("TWIN", 103, 89),
    satellite("TWIN", 104, 80),
    satellite("FAR SIDE", 105, -90),
    satellite("LOW", 106, 90, turns=15.5),
    satellite("ORION 10", 102, 60, NOON - timedelta(days=100)),
]
CATALOGUE = ck.Catalogue(ENTRIES)


@pytest.mark.parametrize("model", [{}, {"satellite_altitude_km": 20_000, "earth_radius_km": 6000}])
def test_the_scenario_shows_alice_the_sky_that_skyfield_does(model):
    catalogue = ck.Catalogue(
        ElementSet(name, number, datetime.fromisoformat(f"2026-{epoch}Z"), *elements)
        for name, number, epoch, elements in SKYFIELD
    )
    sky = catalogue.sky("Astra 1P", NOON, alice_latitude_deg=48, alice_longitude_deg=11, **model)
    assert sky.left_out == {"below the horizon": 1}
    azimuth, elevation, _ = look_angles(sky.scenario, *sky.scenario.satellite_places_deg)
    assert np.c_[azimuth, elevation] == pytest.approx(SEEN[:, :2], abs=0.001)
    assert [one.range_km for one in (sky.bob, *sky.wardens)] == pytest.approx(SEEN[:, 2], abs=0.2)

    turn, rise = np.radians(SEEN[:, :2].T)
    looks = np.c_[np.cos(rise) * np.sin(turn), np.cos(rise) * np.cos(turn), np.sin(rise)]
    separations = angle_deg(looks[0], looks[1:])
    assert link_budget(sky.scenario).off_axis_deg()[1:] == pytest.approx(separations, abs=0.0005)
    assert [one.separation_deg for one in sky.wardens] == pytest.approx(separations, abs=0.0005)


def test_every_entry_is_bob_a_warden_or_counted():
    sky = CATALOGUE.sky(101)
    assert [one.elements.number for one in sky.wardens] == [103, 102, 104]
    assert sky.scenario.warden_longitudes_deg == pytest.approx([89, 93, 80], abs=0.05)
    assert 1 + len(sky.wardens) + sum(sky.left_out.values()) == len(ENTRIES)
    assert "3 wardens at 2026-04-27 12:00:00 UTC. Left out: 1 below the horizon, 1 not geosync" in sky.summary()


def test_of_several_element_sets_the_nearest_in_time_is_used():
    assert CATALOGUE.longitude_deg(102) == pytest.approx(93, abs=0.05)
    assert CATALOGUE.longitude_deg(102, NOON - timedelta(days=99)) == pytest.approx(60, abs=0.05)


def test_objects_that_share_a_stand_in_number_are_all_wardens():
    catalogue = ck.Catalogue([ENTRIES[0], satellite("NEW A", 99999, 91), satellite("NEW B", 99999, 92)])
    assert [one.name for one in catalogue.sky(101).wardens] == ["NEW A", "NEW B"]


def test_one_number_for_two_objects_at_once_is_refused():
    with pytest.raises(ck.InputError, match="'ORION 10' and 'OTHER' have the same catalogue number, 102"):
        ck.Catalogue([*ENTRIES, satellite("OTHER", 102, 95)])
    assert len(ck.Catalogue([*ENTRIES, replace(ENTRIES[1], name="RENAMED")])) == len(CATALOGUE)


def test_a_docked_twin_is_a_warden_on_top_of_bob():
    scenario = ck.Catalogue([replace(ENTRIES[0], name="TUG", number=1), ENTRIES[0]]).scenario(101)
    assert link_budget(scenario).off_axis_deg().tolist() == [0, 0]


@pytest.mark.parametrize("bob", [101, np.int64(101), "00101", "#101", "orion 1", " Orion-1 ", "star 7"])
def test_bob_by_name_or_number(bob):
    assert CATALOGUE.sky(bob).bob.elements.number == 101


def test_each_listed_name_finds_its_own_satellite():
    assert CATALOGUE.names == ["FAR SIDE", "ORION 1 (STAR-7)", "ORION 10", "TWIN #103", "TWIN #104"]
    assert [round(CATALOGUE.longitude_deg(name)) for name in CATALOGUE.names] == [-90, 90, 93, 89, 80]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bob": "Oroin 10"}, "nearest names are ORION 10 #102, ORION 1 "),
        ({"bob": "twin"}, "could be TWIN #103, TWIN #104"),
        ({"bob": "LOW"}, "must be geosynchronous"),
        ({"bob": "FAR SIDE"}, "over longitude -90.0 .* below the horizon for alice_latitude_deg 0"),
        ({"bob": None}, "name or its catalogue number"),
        ({"time": "27/04/2026"}, "time: .* not a date and time"),
        ({"time": "2026-04-27+02:00"}, "not a date and time"),
        ({"time": 12}, "time: needs a datetime"),
        ({"time": "9999-01-01"}, "year must be from"),
        ({"warden_longitudes_deg": [91]}, "the catalogue places the satellites"),
        ({"alice_latitude_deg": 100}, "^alice_latitude_deg"),
        ({"alice_lattitude_deg": 10}, "Did you mean 'alice_latitude_deg'"),
    ],
)
def test_bad_requests_name_their_cause(arguments, message):
    with pytest.raises(ck.InputError, match=message):
        CATALOGUE.scenario(**{"bob": 101} | arguments)


def test_the_time_is_utc_and_defaults_to_the_epoch():
    east = NOON.astimezone(timezone(timedelta(hours=2)))
    times = (None, east, NOON.replace(tzinfo=None), "2026-04-27 12:00", "2026-04-27T14:00+02:00", "2026-04-27T12:00Z")
    with warnings.catch_warnings(action="error"):
        assert len({CATALOGUE.scenario(101, time) for time in times}) == 1
        assert CATALOGUE.scenario(101, "2026-04-27T18:00") != CATALOGUE.scenario(101)


def test_stale_elements_give_a_warning():
    with pytest.warns(ck.CatalogueWarning, match="33 days from the epoch of Bob's"):
        CATALOGUE.scenario(101, NOON + timedelta(days=33))
    old = satellite("OLD", 7, 91, NOON - timedelta(days=20))
    with pytest.warns(ck.CatalogueWarning, match="The nearest is OLD.* 20 days"):
        ck.Catalogue([*ENTRIES, old]).scenario(101)


def test_an_object_that_cannot_be_placed_is_reported():
    buried = replace(satellite("BURIED", 8, 91), eccentricity=0.95, anomaly_deg=0.0)
    with pytest.warns(ck.CatalogueWarning, match="1 that SGP4 cannot place"):
        ck.Catalogue([*ENTRIES, buried]).scenario(101)


def test_the_synthetic_belt_is_seeded_and_holds_its_longitudes():
    belt = synthetic_belt(0)
    assert belt.entries == synthetic_belt(0).entries != synthetic_belt(1).entries
    inclinations = np.array([one.inclination_deg for one in belt.entries])
    assert np.mean(inclinations > 1) == pytest.approx(0.34, abs=0.04)
    for entry in belt.entries[100:500:40]:
        today, tomorrow = (belt.longitude_deg(entry.name, belt.epoch + timedelta(days)) for days in (0, 0.99727))
        assert tomorrow == pytest.approx(today, abs=0.05)


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
def test_the_command_saves_the_scenario_and_keeps_names_as_text(tmp_path, capsys, suffix):
    source, output = tmp_path / "sky.json", tmp_path / f"scenario{suffix}"
    source.write_text(as_json([*ENTRIES, satellite("@", 9, 90.5)]).replace("@", r"\u001b[2J\u202e\nrician_k: 0"))
    assert main(["sky", str(source), "--bob", "star-7", "--set", "max_power_dbm=40", "--output", str(output)]) == 0
    printed = capsys.readouterr().out
    assert "4 wardens" in printed and "rician_k: 0" in printed and printed.replace("\n", "").isprintable()
    assert ck.load_scenario(output) == ck.load_catalogue(source).scenario(101, max_power_dbm=40)


def test_the_command_stays_short_with_hundreds_of_wardens(tmp_path, capsys):
    (tmp_path / "belt.tle").write_text(as_tle(synthetic_belt().entries))
    assert main(["sky", str(tmp_path / "belt.tle"), "--bob", "synthetic 400", "--time", "2026-03-01"]) == 0
    printed, warned = capsys.readouterr()
    assert len(printed.splitlines()) < 24 and "lists them all" in printed
    assert "59 days from the epoch" in warned


def test_the_command_leaves_its_input_alone(tmp_path, capsys):
    source = tmp_path / "sky.json"
    source.write_text(as_json(ENTRIES))
    for extra in (["--output", f"{tmp_path}/./sky.json"], ["--output", f"{tmp_path}/a.csv"], ["--set", "time=1"]):
        assert main(["sky", str(source), "--bob", "101", *extra]) == 2
        assert capsys.readouterr().err.count("\n") == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == [as_json(ENTRIES)]
