"""Histories, namesakes, damage and encodings: an object that could be a warden is one, or is spoken of."""

import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from catalogue_forms import NOON, WRITERS, as_json, as_kvn, as_tle, as_xml, record, satellite, tle_lines

import covertkit as ck
from covertkit.catalogues import parse_catalogue
from covertkit.cli import main

BOB, NEAR, LOW = satellite("ALPHA 1", 1, 90), satellite("BRAVO 2", 2, 90.2), satellite("LOW", 3, 0, turns=15.2)
DAY = timedelta(days=1)


def load(text, **options):
    return parse_catalogue(text if isinstance(text, bytes) else text.encode(), "sky", **options)


def longitudes(sky):
    return [round(one.longitude_deg, 1) for one in sky.wardens]


def random_objects(rng):
    """Lists of element sets, one list for each true object. Each set has a longitude of its own."""
    places = iter(rng.permutation([*range(30, 90), *range(91, 150), *range(-120, -60)]))
    for index in range(rng.integers(1, 9)):
        number = [10 + index, 10 + index, 80_000, 99_999, 0, None][rng.integers(6)]
        name = f"OBJECT {index}" if number == 80_000 else str(rng.choice([f"OBJECT {index}", "DEBRIS", "UNKNOWN"]))
        designator = f"2021-{index:03}A" if number == 80_000 else str(rng.choice([f"2021-{index:03}A", "UNKNOWN", ""]))
        yield [
            replace(
                satellite(name, number, next(places), NOON + int(day) * DAY, rng.choice([1.00271, 0.88], p=[0.7, 0.3])),
                designator=designator,
            )
            for day in rng.choice([-3, -1, 0, 2], rng.integers(1, 4))
        ]


def test_every_visible_geosynchronous_entry_is_bob_a_warden_or_another_set_of_one():
    rng, required = np.random.default_rng(0), 0
    for _ in range(150):
        objects = list(random_objects(rng))
        entries = [BOB, *(entry for sets in objects for entry in sets)]
        rng.shuffle(entries)
        time = NOON + rng.uniform(-4, 4) * DAY
        sky = load(as_json(entries, lambda entry: record(entry) | {"OBJECT_ID": entry.designator})).sky("ALPHA 1", time)
        wardens = [one.elements for one in sky.wardens]
        assert sky.bob.elements == BOB and all(one.is_geosynchronous for one in wardens)
        assert 1 + len(wardens) + sum(sky.left_out.values()) == len(entries)
        for sets in objects:
            gap = min(abs(entry.epoch - time) for entry in sets)
            used = [entry for entry in sets if abs(entry.epoch - time) == gap]
            seen = [one for one in used if one.turns_per_day > 1 and ck.Catalogue([one]).longitude_deg(one.label) > 0]
            assert set(seen) <= set(wardens)
            required += len(seen)
            if sets[0].number not in (None, 0, 99_999):  # A number settles it, so no older set haunts the sky.
                assert set(sets) & set(wardens) == set(seen)
    assert required > 200


def test_an_object_is_judged_at_the_time_asked_for():
    later = NOON + 183 * DAY
    catalogue = load(
        as_tle([BOB, satellite("ALPHA 1", 1, 90, later), NEAR, replace(NEAR, epoch=later, turns_per_day=0.88)])
    )
    then = catalogue.sky(1, NOON)
    assert [one.separation_deg for one in then.wardens] == pytest.approx([0.2357], abs=1e-4)
    assert catalogue.sky(1, later).wardens == () and catalogue.sky(1, later).left_out["not geosynchronous"] == 1
    assert catalogue.sky("BRAVO 2", NOON).bob.elements == NEAR and "BRAVO 2" in catalogue.names
    with pytest.raises(ck.InputError, match=r"0\.88 times a day by its elements of 2026-10-27"):
        catalogue.sky("BRAVO 2", later)


def test_objects_of_unknown_name_are_told_apart_by_their_designators():
    unknown = [replace(satellite("UNKNOWN", None, 91 + j), designator=f"2020-00{j}A") for j in range(3)]
    catalogue = ck.Catalogue([BOB, *unknown])
    assert longitudes(catalogue.sky(1)) == [91, 92, 93] and not catalogue.sky(1).doubts()
    assert [round(catalogue.longitude_deg(name)) for name in (*catalogue.names, "2020-001a")] == [90, 91, 92, 93, 92]
    with pytest.raises(ck.InputError, match="could be UNKNOWN 2020-000A, UNKNOWN 2020-001A"):
        catalogue.sky("unknown")


def test_two_places_at_one_epoch_are_said_aloud():
    catalogue = ck.Catalogue([BOB, NEAR, satellite("BRAVO 2", 2, 110)])
    assert longitudes(catalogue.sky(1)) == [90.2, 110]
    with pytest.warns(ck.CatalogueWarning, match="puts BRAVO 2 #2 in more than one place"):
        catalogue.scenario(1)
    with pytest.warns(ck.CatalogueWarning, match="puts Bob, BRAVO 2 #2, in more than one place"):
        catalogue.scenario(2)
    reissued = ck.Catalogue([BOB, NEAR, satellite("BRAVO 2", 2, 90.201)]).sky(1)
    assert longitudes(reissued) == [90.2] and not reissued.doubts()


def test_a_copied_number_stops_the_reading_only_in_the_belt():
    assert longitudes(ck.Catalogue([BOB, NEAR, LOW, satellite("COPY", 3, 40, turns=15.2)]).sky(1)) == [90.2]
    with pytest.raises(ck.InputError, match="same catalogue number, 3"):
        ck.Catalogue([BOB, LOW, satellite("COPY", 3, 91)])


def test_a_name_never_picks_another_satellite():
    names = ["RADUGA 16", "RADUGA 1-7", "RADUGA 17", "SL-12 R/B(9)"]
    catalogue = ck.Catalogue(satellite(name, 100 + j, 90 + j) for j, name in enumerate(names))
    assert [catalogue.sky(bob).bob.name for bob in ("raduga 1 7", "Raduga-17")] == names[1:3]
    for bob, nearest in (("RADUGA 1-6", "RADUGA 16"), (9, "SL-12")):
        with pytest.raises(ck.InputError, match=f"there is no .* nearest names are {nearest}"):
            catalogue.sky(bob)


def test_a_former_name_works_unless_it_could_mean_two():
    renamed = [BOB, satellite("NEW NAME", 1, 90, NOON + 2 * DAY)]
    assert ck.Catalogue(renamed).sky("alpha 1").bob.elements.label == "NEW NAME #1"
    passed_on = ck.Catalogue([*renamed, satellite("ALPHA 1", 7, 95, NOON + 2 * DAY)])
    assert passed_on.sky("ALPHA 1").bob.elements.number == 7
    with pytest.raises(ck.InputError, match="could be NEW NAME #1, ALPHA 1 #7"):
        passed_on.sky("ALPHA 1", NOON)


def damage_epoch(form, entry):
    """Write the sound objects around one whose epoch has lost a digit."""
    text = WRITERS[form]([BOB, replace(entry, epoch=NOON + DAY), satellite("LAST", 4, 92)])
    return text.replace("26118.5", "2611x.5").replace("04-28T", "04-2xT")


@pytest.mark.parametrize("form", WRITERS)
def test_damage_stops_the_reading_only_if_it_could_hide_a_warden(form):
    sky = load(damage_epoch(form, LOW)).sky(1)
    assert longitudes(sky) == [92] and sky.left_out == {"unreadable but not geosynchronous": 1} and not sky.doubts()
    with pytest.raises(ck.InputError, match=r"BRAVO 2.*--skip-damaged"):
        load(damage_epoch(form, NEAR))
    with pytest.warns(ck.CatalogueWarning, match="may be missing.* 1 unreadable and skipped.*BRAVO 2"):
        assert len(load(damage_epoch(form, NEAR), skip_damaged=True).scenario(1).warden_longitudes_deg) == 1


@pytest.mark.parametrize(
    "text",
    [
        as_tle([BOB, NEAR]).replace(tle_lines(NEAR)[1], tle_lines(LOW)[1]),
        as_tle([BOB, NEAR]).replace(tle_lines(NEAR)[1], tle_lines(NEAR)[1].replace(" 1.0027", "11.0027")),
        as_kvn([BOB]) + as_kvn([NEAR]) + as_kvn([LOW]).split("LOW\n")[1],
        json.dumps([record(BOB), record(NEAR) | {"EPOCH": 1.00271, "MEAN_MOTION": 0.0001}]),
        json.dumps([record(BOB), record(NEAR) | {"MEAN_MOTION": 100271}]),
        json.dumps([record(BOB), {"satellite": "BRAVO 2", "turns": 1.00271}]),
    ],
    ids=["another's line", "checksum", "run together", "shifted", "impossible", "other keys"],
)
def test_a_damaged_mean_motion_proves_nothing(text):
    with pytest.raises(ck.InputError, match="could be a warden"):
        load(text)


@pytest.mark.parametrize("lost", [(4,), (5,), (4, 5)])
@pytest.mark.parametrize("name", ["{}\n", "# {}\n"])
def test_skipping_lost_lines_keeps_the_next_entry(lost, name):
    last = satellite("LAST", 4, 92)
    lines = as_tle([BOB, NEAR, last], name).splitlines(keepends=True)
    catalogue = load("".join(line for row, line in enumerate(lines) if row not in lost), skip_damaged=True)
    assert [entry.number for entry in catalogue.entries] == [1, 4] and catalogue.entries[
        1
    ].anomaly_deg == last.anomaly_deg


def test_empty_entries_are_counted():
    blank = "<omm><segment><OBJECT_NAME/><CENTER_NAME>EARTH</CENTER_NAME><EPOCH> </EPOCH></segment></omm>"
    for text in (
        as_xml([BOB, NEAR]).replace("<ndm>", f"<ndm><omm><body><segment></segment></body></omm>{blank}"),
        json.dumps([record(BOB), dict.fromkeys(record(BOB)), record(NEAR), None]),
    ):
        sky = load(text).sky(1)
        assert longitudes(sky) == [90.2] and sky.left_out == {"empty": 2}


@pytest.mark.parametrize("kind", range(7))
def test_only_sgp4s_elements_are_read_in_either_form(kind):
    first, second = (line[:68] for line in tle_lines(BOB))
    for text in (f"{first[:62]}{kind}{first[63:]}\n{second}", json.dumps(record(BOB) | {"EPHEMERIS_TYPE": kind})):
        if kind < 3:
            assert len(load(text)) == 1
        else:
            with pytest.raises(ck.InputError, match=f"(?i)ephemeris.type:? is '?{kind}.*SGP4"):
                load(text)


def test_a_drag_term_with_a_long_exponent():
    first, second = (line[:68] for line in tle_lines(LOW))
    assert load(f"{first[:53]}51000-10{first[61:]}\n{second}").entries[0].drag == 0.51e-10


@pytest.mark.parametrize(
    ("name", "encoding"), [("Маяк 1", "windows-1251"), ("ソラ 1", "Shift_JIS"), ("ソラ 1", "ISO-2022-JP")]
)
def test_a_declared_encoding_is_obeyed(name, encoding):
    text = as_xml([replace(BOB, name=name)]).replace("UTF-8", encoding)
    assert load(text.encode(encoding)).sky(name).doubts() == []
    assert "suit UTF-8" in load(text.encode()).sky(name).doubts()[0]  # An editor has saved it again.


def test_a_guessed_encoding_is_mentioned_where_it_matters():
    catalogue = load(as_tle([replace(BOB, name="Маяк 1")]).encode("cp1251"))
    with pytest.warns(ck.CatalogueWarning, match="garbled.*guessed to be Windows-1252"):
        catalogue.scenario(1)
    with pytest.raises(ck.InputError, match=r"there is no 'Маяк 1'.*guessed"):
        catalogue.sky("Маяк 1")
    with pytest.raises(ck.InputError, match=r"not valid JSON.*guessed"):
        load(as_json([BOB]).replace("ALPHA", "ソラ").encode("shift_jis"))
    assert load(f"# Маяк\n{as_tle([BOB])}".encode("cp1251")).sky(1).doubts() == []


def test_the_command_offers_its_flag_and_saves_the_warning(tmp_path, capsys):
    (source := tmp_path / "sky.tle").write_text(damage_epoch("tle", NEAR))
    command = ["sky", str(source), "--bob", "1", "--output", str(tmp_path / "sky.yaml")]
    assert main(command) == 2 and "--skip-damaged" in capsys.readouterr().err
    assert main([*command, "--skip-damaged"]) == 0 and "A warden may be missing" in capsys.readouterr().err
    assert "# A warden may be missing" in (tmp_path / "sky.yaml").read_text()
