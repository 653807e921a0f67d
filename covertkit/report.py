"""Designs and their audits, side by side, as rows of text."""

from collections.abc import Sequence

import numpy as np

from .auditing import Audit, uses_allowance
from .designs import Design
from .model import angle_deg, element_width_wavelengths, link_budget
from .scenario import Scenario
from .units import to_db
from .wardens import warden_model

WARDENS_SHOWN = 8
_NUMBERS_IN_A_CELL = 4
_FAILURES_SHOWN = 4
_LEAK_WORTH_A_REMARK = 1.02
_SNUG_FIT = 0.975  # An element this much narrower loses 0.2 dB, so 32 dBi counts as fitting at 11 wavelengths.


def _decibels(level: float) -> str:
    return f"{round(level, 2) + 0.0:.2f}" if np.isfinite(level) else "none"


def _gap(gap: float | None) -> str:
    if gap is None:
        return "-"
    return f"{gap:.1%}" if gap > 1e-3 else f"{gap:.0e}"


def _short_list(binding: str) -> str:
    """Cut "wardens 1, 2, 3, 4, 5, 6" to "wardens 1, 2, 3 and 3 more"."""
    parts, kept = binding.split(", "), _NUMBERS_IN_A_CELL - 1
    return binding if len(parts) <= _NUMBERS_IN_A_CELL else f"{', '.join(parts[:kept])} and {len(parts) - kept} more"


def leading_wardens(scenario: Scenario, audits: Sequence[Audit], count: int = WARDENS_SHOWN) -> list[int]:
    """Return the indices of at most `count` wardens. A few keep their order; a crowd is led by those that bind."""
    wardens = len(scenario.warden_longitudes_deg)
    if wardens <= count or not audits:
        return list(range(min(wardens, count)))
    binds = uses_allowance(scenario, np.array([one.warden_advantage_bound for one in audits])).sum(axis=0)
    return np.lexsort((np.mean([one.warden_dep for one in audits], axis=0), -binds))[:count].tolist()


def _warden_rows(scenario: Scenario, audits: Sequence[Audit]) -> dict[str, list[str]]:
    (longitudes, latitudes), shown, rows = scenario.warden_places_deg, leading_wardens(scenario, audits), {}
    for index in shown:
        place = f"{longitudes[index]:.6g} deg" + (f", lat {latitudes[index]:.3g}" if any(latitudes) else "")
        rows[f"DEP, warden {index + 1} at {place}"] = [f"{one.warden_dep[index]:.5f}" for one in audits]
    if len(shown) < len(longitudes):
        label = f"DEP, lowest of {len(longitudes) - len(shown):,} more"
        rows[label] = [f"{np.delete(one.warden_dep, shown).min():.5f}" for one in audits]
    return rows


def report_rows(scenario: Scenario, designs: Sequence[Design], audits: Sequence[Audit]) -> dict[str, list[str]]:
    """Return, for single designs, each row's label and its cell for every design."""
    bob = link_budget(scenario).directions[0]
    judges = [warden_model(scenario.replace(warden_test=one.warden_test)).judge for one in audits]
    rows = {
        "Covert rate (bit/s/Hz)": [f"{design.rate:.4g}" for design in designs],
        "Power (dBm)": [_decibels(design.power_dbm) for design in designs],
        "Tilt from Bob (deg)": [f"{angle_deg(bob, design.boresight):.2f}" for design in designs],
        "Bob's SNR (dB)": [_decibels(one.bob_snr_db) for one in audits],
        "Bob's outage": [f"{one.outage:.4f}" for one in audits],
    } | _warden_rows(scenario, audits)
    if any(judge.pools for judge in judges):
        pairs = zip(judges, audits, strict=True)
        rows["DEP, all wardens pooled"] = [f"{one.least_dep:.5f}" if judge.pools else "-" for judge, one in pairs]
    if scenario.has_station_errors:
        rows["Mean leak (budgets)"] = [f"{one.mean_leak:.2f}" for one in audits]
        rows["Leak, worst station in 100"] = [f"{one.worst_station_leak:.2f}" for one in audits]
    rows["Binding limit"] = [_short_list(one.binding) for one in audits]
    rows["Gap to the best beam"] = [_gap(design.gap) for design in designs]
    if any(design.joint_gap is not None for design in designs):
        rows["Gap over all boresights"] = [_gap(design.joint_gap) for design in designs]
    return rows | {
        "Audit": ["passed" if one.passed else "FAILED" for one in audits],
        "Judged against": [judge.label for judge in judges],
    }


def _brief_failures(one: Audit) -> tuple[str, ...]:
    """Return an audit's failures, with one sentence in place of a long run about single wardens."""
    exposed = [text for text in one.failures if text.startswith("Warden ")]
    if len(exposed) <= _FAILURES_SHOWN:
        return one.failures
    count, worst, dep = len(exposed), np.argmin(one.warden_dep) + 1, one.warden_dep.min()
    summary = f"{count:,} wardens get below the required DEP. The lowest is warden {worst}'s, {dep:.6g}."
    return (summary, *one.failures[len(exposed) :])


def _doubt_about_phase(one: Audit) -> str:
    """Say so if a design passes only because Alice's estimate of the carrier phase is taken as exact."""
    leak = one.mean_leak_unknown_phase
    if not one.passed or leak is None or not leak > _LEAK_WORTH_A_REMARK * max(one.mean_leak, 1):
        return ""
    return (
        f"Counting the carrier phase's error too, the mean leak is {leak:.2f} budgets. Send {to_db(leak):.2f} dB less."
    )


def assumptions(scenario: Scenario) -> list[str]:
    """Say in one line what the scenario takes for granted, and in another if Alice's elements could not fit."""
    spread, share = scenario.calibration_error, scenario.shared_scattering
    array = f"a calibration error of {spread:g}" if spread else "a perfectly calibrated array"
    scattering = f"scattering shared by {share:g}" if share else "independent scattering"
    off_deg = scenario.warden_position_error_deg
    places = f"wardens misplaced by {off_deg:g} deg" if off_deg else "wardens exactly where listed"
    lines = [f"Assumed: {array}, {scattering}, and {places}."]
    width, spacing = element_width_wavelengths(scenario), scenario.element_spacing_wavelengths
    if scenario.alice_elements > 1 and spacing < _SNUG_FIT * width:
        lines.append(
            f"Note: elements of {scenario.alice_max_gain_dbi:g} dBi are at least {width:.1f} wavelengths wide, and "
            f"cannot fit at a spacing of {spacing:g}."
        )
    return lines


def remarks(designs: Sequence[Design], audits: Sequence[Audit], scenario: Scenario | None = None) -> list[str]:
    """Say against whom the audits judged and what a `scenario` assumes, then give each design's note and failures."""
    lines = [f"The audit judges against {against}." for against in dict.fromkeys(one.against for one in audits)]
    lines += [] if scenario is None else assumptions(scenario)
    for design, one in zip(designs, audits, strict=True):
        texts = design.note, *_brief_failures(one), _doubt_about_phase(one)
        lines += [f"{design.scheme.upper()}: {text}" for text in texts if text]
    return lines


def report_text(scenario: Scenario, designs: Sequence[Design], audits: Sequence[Audit]) -> str:
    """Return the rows as an aligned table, followed by the remarks."""
    rows = {"": [design.scheme.upper() for design in designs], "Method": [design.method for design in designs]}
    rows |= report_rows(scenario, designs, audits)
    label_width, widths = (max(map(len, rows)), [max(map(len, column)) for column in zip(*rows.values(), strict=True)])
    lines = ["   ".join([label.ljust(label_width), *map(str.rjust, cells, widths)]) for label, cells in rows.items()]
    return "\n".join([*lines, *remarks(designs, audits, scenario)])
