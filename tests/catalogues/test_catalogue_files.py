"""The catalogue readers: every form loads back equal, and damage is named."""

import gzip
import json
import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from catalogue_forms import WRITERS, as_csv, as_json, as_kvn, as_tle, as_xml, random_entries, record, tle_lines

import covertkit as ck
from covertkit.catalogues import ElementSet, is_catalogue, parse_catalogue
from covertkit.files.scenarios import scenario_bytes

EPOCH = datetime(2026, 4, 27, 12, tzinfo=UTC)
THREE = tuple(
    ElementSet(name, number, EPOCH, 1.00271234, 0.0002345, tilt, 105.25, 20.5, 300.75, 1e-5)
    for name, number, tilt in (("ALPHA", 5, 0.0625), ("BETA 2", 60_086, 3.5), ("GAMMA", 182_931, 12.25))
)


def load(text):
    return parse_catalogue(text if isinstance(text, bytes) else text.encode(), "sky.txt").entries


def unnamed(entries):
    return tuple(replace(entry, name="") for entry in entries)


@pytest.mark.parametrize("form", WRITERS)
def test_what_is_written_loads_back_equal(form):
    rng = np.random.default_rng(1)
    for _ in range(40):
        entries = tuple(random_entries(rng, rng.integers(1, 5)))
        text = WRITERS[form](entries).replace("\n", str(rng.choice(["\n", "\r\n", "\r"])))
        data = text.encode(str(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])))
        assert load(data) == entries
        assert is_catalogue(data)


def small_change(rng, data):
    start = int(rng.integers(len(data)))
    lines = data.splitlines(keepends=True)
    row = int(rng.integers(len(lines)))
    byte = bytes([rng.choice(list(b'0123456789 \n\t.,-+eE"{}[]<>&=#:\0\xff\x1bA'))])
    return [
        data[:start] + byte + data[start + 1 :],
        data[:start] + byte + data[start:],
        data[:start] + data[start + 1 :],
        data[:start],
        b"".join(lines[:row] + lines[row + 1 :]),
        b"".join(lines[: row + 1] + lines[row:]),
    ][rng.choice(6, p=[0.3, 0.25, 0.25, 0.1, 0.05, 0.05])]


@pytest.mark.parametrize("form", WRITERS)
def test_any_small_change_gives_a_result_or_an_input_error(form):
    rng, data, refused = np.random.default_rng(2), WRITERS[form](THREE).encode(), 0
    for _ in range(300):
        try:
            catalogue = parse_catalogue(small_change(rng, data), "sky.txt")
            bob = catalogue.entries[0].label
            catalogue.sky(bob, alice_longitude_deg=catalogue.longitude_deg(bob))
        except ck.InputError:
            refused += 1
    assert 30 < refused < 300


def test_no_change_of_one_character_moves_a_tle_in_silence():
    text = as_tle(THREE[1:], name="")
    for place in range(140):
        for new in ("", " ", "0", "1", "7", "-", ".", "O", text[place] * 2):
            try:
                entries = load(text[:place] + new + text[place + 1 :])
            except ck.InputError:
                continue
            # Only the drag term can change unseen: the checksum counts "-" as 1, and cannot tell 0 from a space.
            assert tuple(replace(entry, drag=1e-5) for entry in entries) == unnamed(THREE[1:]), (place, new)


def renamed(fields, **changes):
    return lambda entry: fields(entry) | changes


TLE, KVN, CSV, XML, JSON = (write(THREE) for write in (as_tle, as_kvn, as_csv, as_xml, as_json))
AS_PEOPLE_HAVE_THEM = {
    "a header, a rule and comments": f"Geosynchronous objects\nas of today\n-----\n# a note\n\n{TLE}\n# end\n",
    "spaces squeezed by a web page": re.sub(" +", " ", TLE),
    "one space lost from each first line": TLE.replace("0  999", "0 999"),
    "the end mark of a bulletin": f"{as_tle(THREE[:1])}NNNN\n{as_tle(THREE[1:])}/EX\n",
    "Gpredict's files": "".join(
        "[Satellite]\nVERSION=1.1\nNAME={}\nTLE1={}\nTLE2={}\n".format(entry.name, *tle_lines(entry)) for entry in THREE
    ),
    **{
        f"the date as {date}": KVN.replace("2026-04-27T", f"{date} ")
        for date in ("27 Apr 2026", "27-APR-2026", "April 27, 2026", "2026-Apr-27")
    },
    "no-break spaces": TLE.replace(" ", "\u00a0"),
    "indented and double spaced": TLE.replace("\n", "  \n\n    "),
    "no checksums": re.sub(r"(?m)^(.{68})\d$", r"\1", TLE),
    "notes after column 69": re.sub(r"(?m)^(2 .{67})$", r"\1   0.0  1440.0", TLE),
    "numbers padded with spaces": TLE.replace("00005", "    5"),
    "files joined with their byte-order marks": "".join("\ufeff" + as_tle([entry]) for entry in THREE),
    "one record on each line": "\n".join(json.dumps(record(entry)) for entry in THREE),
    "a wrapper": json.dumps({"request": {"name": "geo"}, "data": [record(entry) for entry in THREE]}),
    "records that hold only a TLE": as_json(
        THREE, lambda entry: dict(zip(("name", "line1", "line2"), (entry.name, *tle_lines(entry)), strict=True))
    ),
    "an epoch with Z and no fraction": as_json(THREE, renamed(record, EPOCH="2026-04-27T12:00:00Z")),
    "an epoch by the day of the year": KVN.replace("2026-04-27T", "2026-117T"),
    "numbers with no leading zero": as_csv(THREE, renamed(record, BSTAR=".1E-4", ECCENTRICITY=".0002345")),
    "semicolons and decimal commas": re.sub(r"(?<!:00)\.", ",", as_csv(THREE, delimiter=";")),
    "tabs and a lower-case header": re.sub("^.*", lambda line: line[0].lower(), as_csv(THREE, delimiter="\t")),
    "a title, empty rows and a repeated header": f"My list\n{as_csv(THREE[:1])},,,\n\n{as_csv(THREE[1:])}",
    "KVN without its version lines": re.sub("CCSDS.*", "", KVN),
    "XML with prefixes": re.sub(r"<(/?)(?=\w)", r"<\1n:", XML),
    "XML with units, after a blank line": "\n" + XML.replace("<INCLINATION>", '<INCLINATION units="deg">'),
}


@pytest.mark.parametrize("form", AS_PEOPLE_HAVE_THEM)
def test_files_as_people_have_them(form):
    assert load(AS_PEOPLE_HAVE_THEM[form]) == THREE


def test_a_title_is_not_taken_for_a_name_in_a_file_without_names():
    assert load("My satellites\n" + as_tle(THREE, name="")) == unnamed(THREE)


def test_nine_digit_and_alpha_5_numbers():
    for written, number in ((799_500_001, 799_500_001), ("T0001", 270_001)):
        assert load(as_json(THREE[:1], renamed(record, NORAD_CAT_ID=written)))[0].number == number


def without_lines(text, *rows):
    return "".join(line for row, line in enumerate(text.splitlines(keepends=True), 1) if row not in rows)


DAMAGED = [
    (TLE.replace("3.5000", "3.6000"), r"line 6 \('BETA 2'\): the checksum"),
    (TLE.replace("  3.5000", " 3.5000"), "line 6 .*68 characters"),
    (without_lines(TLE, 3, 4, 5), "line 3 .*for object 60086, but the one before is for 5"),
    (without_lines(TLE, 5), "line 5 .*should be line 1"),
    (without_lines(TLE, 6), "line 6 .*should be line 2"),
    (without_lines(TLE, 5, 6), "line 4: 'BETA 2' has no element lines"),
    (without_lines(TLE, 9), "line 8 .*ends with half an element set"),
    (JSON.replace("3.5", '"3.5x"'), r"line 17 \(entry 2, 'BETA 2'\): INCLINATION: needs a number"),
    (JSON.replace("3.5", "NaN"), "entry 2.*needs a number"),
    (JSON.replace("3.5", "null"), "entry 2.*no value for INCLINATION"),
    (JSON.replace("3.5", '3.5, "INCLINATION": 4'), "entry 2.*given twice"),
    (JSON.replace("3.5", "3.5.1"), "line 23, column .*not valid JSON"),
    (json.dumps([record(THREE[0]), {"OBJECT_NAME": "LOST"}]), "entry 2, 'LOST'.*no value for EPOCH"),
    (json.dumps({key: {"0": value} for key, value in record(THREE[0]).items()}), 'orient="records"'),
    (CSV.replace("3.5", "3,5"), "line 3: the row has 14 cells"),
    (CSV.replace("3.5", "190"), "line 3 .*inclination must be from 0 to 180"),
    (CSV.replace("BETA", '"BETA').replace("GAMMA", 'GAMMA"'), "line 3: a quotation mark"),
    (CSV.replace("T12:00:00.000000", " 12:00"), "line 2 .*has no seconds"),
    (CSV.replace("2026-04-27T", "04/05/2026 "), "line 2 .*not a date and time"),
    (KVN.replace("3.5 [deg]", "3.5 [rad]"), "line 27 .*given in 'rad'"),
    (KVN.replace("= UTC", "= TAI"), "line 3 .*SGP4 needs UTC"),
    (KVN.replace("MEAN_ANOMALY       =", "MEAN_ANOMALY"), "line 13: .*neither KEY = VALUE"),
    (as_json(THREE, renamed(record, MEAN_ELEMENT_THEORY="SGP4-XP")), "SGP4 needs SGP4"),
    (XML.replace(">3.5<", ">three<"), r"line 24 \(entry 2, 'BETA 2'\): INCLINATION"),
    (XML[:-20], "line 47: not valid XML"),
    (XML.replace("<ndm>", '<!DOCTYPE ndm [<!ENTITY a "ALPHA">]><ndm>'), "line 2: XML entities"),
    (XML.replace("<ndm>", '<!DOCTYPE ndm [<!ENTITY a SYSTEM "other.txt">]><ndm>'), "XML entities"),
    ("[" * 100_000, "nested too deeply"),
    ("No GP data found", "found no element sets.*No GP data found"),
    ("<!DOCTYPE html><html>", "a web page"),
    (gzip.compress(TLE.encode()), "an archive"),
    (" \n", "empty"),
]


@pytest.mark.parametrize(("text", "message"), DAMAGED, ids=[message for _, message in DAMAGED])
def test_damage_is_named_with_its_line(text, message):
    with pytest.raises(ck.InputError, match=f"^sky.txt: .*{message}"):
        load(text)


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    (tmp_path / "sky.tle").write_text(TLE)
    assert ck.load_catalogue(tmp_path / "sky.tle").entries == THREE
    monkeypatch.setattr(ck.limits, "CATALOGUE_FILE_BYTES", 100)
    with pytest.raises(ck.InputError, match="the limit is 100"):
        ck.load_catalogue(tmp_path / "sky.tle")


def test_other_files_are_not_taken_for_catalogues(root):
    others = [path.read_bytes() for path in (root / "tests/data/format-1").iterdir()]
    assert not any(map(is_catalogue, [*others, scenario_bytes(ck.Scenario(), ".json")]))
