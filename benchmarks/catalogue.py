"""Time the way from a catalogue file to an audited joint design, in a new process with its imports.

With no arguments the catalogue is the synthetic belt. For your own, give the file, Bob and Alice's place:

    python benchmarks/catalogue.py geo.json "ASTRA 1P" 48 11
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from covertkit.catalogues import synthetic_belt

ERRORS = {"calibration_error": 0.1, "shared_scattering": 0.3, "warden_position_error_deg": 0.02}
STATIONS = {
    "Table I's array": {},
    "A sunflower at 16 wavelengths, with all three errors": ERRORS
    | {"alice_layout": "sunflower", "element_spacing_wavelengths": 16},
}
PROGRAM = """
import json, resource, sys, time
import covertkit as ck

path, bob, latitude, longitude, changes = sys.argv[1:]
place = {"alice_latitude_deg": latitude, "alice_longitude_deg": longitude}
scenario = ck.load_catalogue(path).scenario(bob, **place, **json.loads(changes))
channel = ck.draw_channel(scenario)
design = ck.solve(scenario, channel, "jo-ba")
if not ck.audit(scenario, channel, design):
    sys.exit("The design failed its audit.")
peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(len(scenario.warden_longitudes_deg), time.process_time(), peak_bytes / 1e6)
"""


def write_synthetic_belt(path: Path) -> None:
    """Save the synthetic belt as OMM in JSON."""
    entries = [
        {
            "OBJECT_NAME": one.name,
            "NORAD_CAT_ID": one.number,
            "EPOCH": one.epoch.isoformat(),
            "MEAN_MOTION": one.turns_per_day,
            "ECCENTRICITY": one.eccentricity,
            "INCLINATION": one.inclination_deg,
            "RA_OF_ASC_NODE": one.node_deg,
            "ARG_OF_PERICENTER": one.perigee_deg,
            "MEAN_ANOMALY": one.anomaly_deg,
        }
        for one in synthetic_belt().entries
    ]
    path.write_text(json.dumps(entries), encoding="utf-8")


def main() -> None:
    """Run the program once for each station, and print its time and memory."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = sys.argv[1:]
        if not arguments:
            write_synthetic_belt(path := Path(folder, "synthetic.json"))
            arguments = [str(path), "SYNTHETIC 287", "48", "11"]
        print(f"\n| From {Path(arguments[0]).name} to an audited JO-BA design | Wardens | Time | CPU | Peak memory |")
        print("|---" * 5 + "|")
        for name, changes in STATIONS.items():
            started = time.perf_counter()
            output = subprocess.check_output([sys.executable, "-c", PROGRAM, *arguments, json.dumps(changes)])
            seconds, (wardens, cpu_seconds, peak_mb) = time.perf_counter() - started, map(float, output.split())
            print(f"| {name} | {wardens:.0f} | {seconds:.1f} s | {cpu_seconds:.1f} s | {peak_mb:.0f} MB |")


if __name__ == "__main__":
    main()
