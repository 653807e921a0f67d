"""Write element sets in each form that catalogues come in. Nothing here shares code with the readers."""

import csv
import io
import json
import math
from datetime import UTC, datetime, timedelta
from xml.sax.saxutils import escape

from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

from covertkit.catalogues import ElementSet
from covertkit.catalogues.orbits import sidereal_angle_deg

NOON = datetime(2026, 4, 27, 12, tzinfo=UTC)
NAMES = ["ALPHA 1", "2 BETA", "GAMMA (G-3)", "1KUNS-PF", 'R/B "D", E & <F>', "ÉTOILE=1; #2", "1 2345"]


def satellite(name, number, longitude_deg, epoch=NOON, turns=1.00271):
    anomaly = round((longitude_deg + sidereal_angle_deg(epoch)) % 360, 4)
    return ElementSet(name, number, epoch, turns, 0.0001, 0.05, 0.0, 0.0, anomaly)


def random_entries(rng, count):
    """Element sets of all kinds of orbit, with no more digits than a TLE holds."""

    def angle(top=360):
        return int(rng.integers(top * 10**4)) / 1e4

    return [
        ElementSet(
            NAMES[rng.integers(len(NAMES))],
            int(number),
            datetime(rng.integers(1957, 2057), 1, 1, tzinfo=UTC)
            + timedelta(microseconds=864 * int(rng.integers(365 * 10**8))),
            int(rng.choice([rng.integers(95_000_000, 105_000_000), rng.integers(2 * 10**8, 15 * 10**8)])) / 1e8,
            int(rng.integers(10 ** rng.integers(1, 6))) / 1e7,
            *(angle(180), angle(), angle(), angle()),
            float(f"{rng.integers(-99_999, 99_999)}e-9"),
        )
        for number in rng.choice([5, 23_581, 60_086, 100_000, 182_931, 339_999], count, replace=False)
    ]


def tle_lines(entry):
    """The two lines, as the `sgp4` package writes them."""
    satellite = Satrec()
    days = (entry.epoch - datetime(1949, 12, 31, tzinfo=UTC)) / timedelta(days=1)
    angles = [math.radians(one) for one in (entry.perigee_deg, entry.inclination_deg, entry.anomaly_deg)]
    motion, node = entry.turns_per_day * math.pi / 720, math.radians(entry.node_deg)
    satellite.sgp4init(WGS72, "i", entry.number, days, entry.drag, 0, 0, entry.eccentricity, *angles, motion, node)
    satellite.classification, satellite.intldesg, satellite.elnum, satellite.revnum = "U", "24001A", 999, 123
    return export_tle(satellite)


def record(entry):
    """The fields of one message, in CelesTrak's order."""
    return {
        "OBJECT_NAME": entry.name,
        "OBJECT_ID": "2024-001A",
        "EPOCH": f"{entry.epoch:%Y-%m-%dT%H:%M:%S.%f}",
        "MEAN_MOTION": entry.turns_per_day,
        "ECCENTRICITY": entry.eccentricity,
        "INCLINATION": entry.inclination_deg,
        "RA_OF_ASC_NODE": entry.node_deg,
        "ARG_OF_PERICENTER": entry.perigee_deg,
        "MEAN_ANOMALY": entry.anomaly_deg,
        "EPHEMERIS_TYPE": 0,
        "NORAD_CAT_ID": entry.number,
        "BSTAR": entry.drag,
        "MEAN_MOTION_DOT": 0,
    }


def space_track_record(entry):
    """Every value is a string or null, and the TLE comes along."""
    lines = dict(zip(("TLE_LINE0", "TLE_LINE1", "TLE_LINE2"), (f"0 {entry.name}", *tle_lines(entry)), strict=True))
    frame = {"CCSDS_OMM_VERS": "3.0", "CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "MEAN_ELEMENT_THEORY": "SGP4"}
    return frame | {key: str(value) for key, value in record(entry).items()} | {"OBJECT_ID": None} | lines


def as_tle(entries, name="{:<24}\n"):
    return "".join(name.format(entry.name) + "\n".join(tle_lines(entry)) + "\n" for entry in entries)


def as_json(entries, fields=record, indent=1):
    return json.dumps([fields(entry) for entry in entries], indent=indent)


def as_csv(entries, fields=record, **dialect):
    text = io.StringIO()
    rows = [fields(entry) for entry in entries]
    csv.writer(text, lineterminator="\n", **dialect).writerows([rows[0], *(row.values() for row in rows)])
    return text.getvalue()


def as_kvn(entries):
    units = {"MEAN_MOTION": " [rev/day]", "INCLINATION": " [deg]", "BSTAR": " [1/ER]"}
    return "".join(
        "CCSDS_OMM_VERS = 2.0\nCOMMENT made up\nTIME_SYSTEM = UTC\n\n"
        + "".join(f"{key:<18} = {value}{units.get(key, '')}\n" for key, value in record(entry).items())
        for entry in entries
    )


def as_xml(entries):
    def message(entry):
        fields = [f"<{key}>{escape(str(value))}</{key}>\n" for key, value in record(entry).items()]
        return (
            f'<omm id="CCSDS_OMM_VERS" version="2.0"><header><ORIGINATOR/></header><body><segment>\n'
            f"<metadata>{''.join(fields[:2])}</metadata><data><meanElements>{''.join(fields[2:9])}</meanElements>"
            f"<tleParameters>{''.join(fields[9:])}</tleParameters></data></segment></body></omm>\n"
        )

    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>\n{"".join(map(message, entries))}</ndm>\n'


WRITERS = {
    "tle": as_tle,
    "json": as_json,
    "csv": as_csv,
    "kvn": as_kvn,
    "xml": as_xml,
    "space-track tle": lambda entries: as_tle(entries, "0 {}\n"),
    "space-track json": lambda entries: as_json(entries, space_track_record, indent=None),
    "space-track csv": lambda entries: as_csv(entries, space_track_record, quoting=csv.QUOTE_ALL),
}
