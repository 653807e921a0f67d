"""Designs and their audits, side by side, as rows of text."""

from collections.abc import Sequence

import numpy as np

from .auditing import Audit
from .designs import Design
from .model import angle_deg, link_budget
from .scenario import Scenario


def _decibels(level: float) -> str:
    return f"{round(level, 2) + 0.0:.2f}" if np.isfinite(level) else "none"


def report_rows(scenario: Scenario, designs: Sequence[Design], audits: Sequence[Audit]) -> dict[str, list[str]]:
    """Return, for single designs, each row's label and its cell for every design."""
    bob = link_budget(scenario).directions[0]
    rows = {
        "Covert rate (bit/s/Hz)": [f"{design.rate:.4g}" for design in designs],
        "Power (dBm)": [_decibels(design.power_dbm) for design in designs],
        "Tilt from Bob (deg)": [f"{angle_deg(bob, design.boresight):.2f}" for design in designs],
        "Bob's SNR (dB)": [_decibels(one.bob_snr_db) for one in audits],
        "Bob's outage": [f"{one.outage:.4f}" for one in audits],
    }
    for index, longitude in enumerate(scenario.warden_longitudes_deg):
        rows[f"DEP, warden {index + 1} at {longitude:.6g} deg"] = [f"{one.warden_dep[index]:.5f}" for one in audits]
    return rows | {
        "Binding limit": [one.binding for one in audits],
        "Gap to the best beam": [
            f"{design.gap:.1%}" if design.gap > 1e-3 else f"{design.gap:.0e}" for design in designs
        ],
        "Audit": ["passed" if one.passed else "FAILED" for one in audits],
    }


def remarks(designs: Sequence[Design], audits: Sequence[Audit]) -> list[str]:
    """Return each design's note and each audit's failures, under the scheme's name."""
    pairs = zip(designs, audits, strict=True)
    return [
        f"{design.scheme.upper()}: {text}" for design, one in pairs for text in (design.note, *one.failures) if text
    ]


def report_text(scenario: Scenario, designs: Sequence[Design], audits: Sequence[Audit]) -> str:
    """Return the rows as an aligned table, followed by the remarks."""
    rows = {"": [design.scheme.upper() for design in designs], "Method": [design.method for design in designs]}
    rows |= report_rows(scenario, designs, audits)
    label_width, widths = (max(map(len, rows)), [max(map(len, column)) for column in zip(*rows.values(), strict=True)])
    lines = ["   ".join([label.ljust(label_width), *map(str.rjust, cells, widths)]) for label, cells in rows.items()]
    return "\n".join([*lines, *remarks(designs, audits)])
