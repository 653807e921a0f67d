"""The audit against each kind of warden, in batches and in crowds, and the reports that it feeds."""

from dataclasses import replace

import numpy as np
import pytest
from scenarios import random_scenario

import covertkit as ck
from covertkit import auditing
from covertkit.designs.problem import Problem
from covertkit.report import remarks, report_rows, report_text


def test_the_table_1_design_fails_against_any_test(table_1, channel):
    design = ck.solve(table_1, channel)
    assert ck.audit(table_1, channel, design, draws=0).verdict == "passed against the paper's power meter"
    for samples, advantage in ((1, 0.03), (10**4, 0.99)):
        audit = ck.audit(table_1.replace(warden_samples=samples), channel, design, against="any", draws=0)
        assert audit.verdict.startswith("FAILED against any test") and 1 - audit.least_dep > advantage
    with pytest.raises(ck.InputError, match="Did you mean 'pooled'"):
        ck.audit(table_1, channel, design, against="pool")


@pytest.mark.parametrize("test", ["any", "pooled"])
@pytest.mark.parametrize("changes", [{}, {"noise_uncertainty": 1}, {"error_radius_warden": 0.3}])
def test_a_design_uses_its_allowance_and_no_more(channel, test, changes):
    scenario = ck.Scenario(warden_test=test, **changes)
    design = ck.solve(scenario, channel)
    audit = ck.audit(scenario, channel, design)
    assert audit and audit.least_dep == pytest.approx(0.99, abs=1e-5) and audit.binding != "none"
    assert abs(audit.least_dep_simulated.value - 0.99) < 1.3e-3
    assert not ck.audit(scenario, channel, design, power_dbm=design.power_dbm + 0.01, draws=0)


def test_hiding_from_one_sample_does_not_hide_from_an_endless_meter(channel):
    scenario = ck.Scenario(warden_test="any", warden_samples=1)
    design = ck.solve(scenario, channel)
    assert ck.audit(scenario, channel, design, draws=0) and not ck.audit(scenario, channel, design, against="power")


def test_wardens_who_each_fail_succeed_together(channel):
    scenario = ck.Scenario(warden_test="any")
    audit = ck.audit(scenario, channel, ck.solve(scenario, channel), against="pooled", draws=0)
    assert audit.warden_dep.min() >= 0.99 and audit.least_dep == pytest.approx(audit.warden_dep.sum() - 3, abs=1e-5)
    assert len(audit.failures) == 1 and audit.failures[0].startswith("The pool")


@pytest.mark.parametrize("seed", range(40))
def test_designs_pass_and_the_bound_holds_over_the_allowed_ranges(seed):
    changes = {"warden_test": ("any", "pooled")[seed // 2 % 2], "warden_samples": 10 ** (seed // 4)}
    corner = [{}, {"noise_uncertainty": 1}, {"satellite_array": (1, 1)}, {"alice_array": (1, 1)}, {}][seed % 5]
    scenario = random_scenario(seed, errors=seed % 3 == 0).replace(**changes, **corner)
    channels = ck.draw_channel(scenario, seed, 2)
    audit = ck.audit(scenario, channels, ck.solve(scenario, channels, "mrt"), draws=100)
    assert audit and np.all(audit.warden_dep >= audit.warden_dep_bound - 1e-12)
    assert np.all(audit.least_dep <= audit.warden_dep.min(axis=1, initial=1) + 1e-12)


@pytest.mark.parametrize("test", ["power", "any", "pooled"])
def test_no_wardens_and_no_signal(channel, test):
    for scenario in (ck.Scenario(warden_longitudes_deg=[]), ck.Scenario(epsilon_warden=0)):
        scenario = scenario.replace(warden_test=test)
        design = ck.solve(scenario, channel)
        audit = ck.audit(scenario, channel, design, draws=10)
        assert audit and audit.least_dep == audit.least_dep_simulated.value == 1 and audit.binding in ("power", "none")
        assert "passed" in report_text(scenario, [design], [audit])


def test_it_catches_a_fault_in_the_solvers_new_limits(channel, monkeypatch):
    scenario, honest = ck.Scenario(warden_test="pooled", carrier_ghz=17.5), Problem.loads
    monkeypatch.setattr(Problem, "loads", lambda self, beams: honest(self, beams) * 0.999)
    assert not ck.audit(scenario, channel, ck.solve(scenario, channel, "mrt"), draws=0)


def test_the_wardens_get_what_the_worst_error_matrix_gives(channel):
    scenario = ck.Scenario(warden_latitudes_deg=[1, -2, 0, 3], error_radius_warden=0.2, rician_k=1e6)
    design, place = ck.solve(scenario, channel, "mrt"), (91, -2)
    direct = ck.model.draw_channel_matrix(scenario, 0, None, *place) @ design.beam
    error = auditing.worst_error(direct / np.linalg.norm(direct), design.beam, 1, 0.2)
    length = np.linalg.norm(direct + error.times(design.beam))
    assert np.sqrt(ck.warden_detectors(scenario, design)[1].kappa / 1e6) == pytest.approx(length, abs=0.005)


@pytest.mark.parametrize("test", ["power", "pooled"])
def test_a_batch_in_pieces_equals_its_draws_and_reports_progress(test, monkeypatch):
    monkeypatch.setattr(auditing, "_LINKS_AT_ONCE", 10)
    scenario, calls = ck.Scenario(warden_test=test), []
    channels = ck.draw_channel(scenario, 0, 5)
    design = ck.solve(scenario, channels, "mrt")
    design = replace(design, power_dbm=design.power_dbm + np.array([0, 1, 0, -1, 0]))  # Exposed, then in outage.
    batch = ck.audit(scenario, channels, design, draws=2000, progress=lambda *counts: calls.append(counts))
    assert calls == [(2, 5), (4, 5), (5, 5)] and batch.verdict.startswith("3 of 5 draws pass against")
    for index, channel in enumerate(channels):
        one = ck.audit(scenario, channel, design.draw(index), draws=2000)
        assert (one.passed, one.failures, one.binding) == (
            batch.passed[index],
            batch.failures[index],
            batch.binding[index],
        )
        assert one.warden_dep == pytest.approx(batch.warden_dep[index], abs=1e-12)
        assert one.least_dep_simulated.low == batch.least_dep_simulated.low[index]


def test_a_report_on_300_wardens_is_short_and_leads_with_those_that_bind(channel):
    rng = np.random.default_rng(0)
    scenario = ck.Scenario(warden_longitudes_deg=rng.uniform(20, 160, 300), warden_latitudes_deg=rng.normal(0, 1, 300))
    design = ck.solve(scenario, channel, "mrt")
    audits = [ck.audit(scenario, channel, design, power_dbm=power, draws=0) for power in (design.power_dbm, 70)]
    labels = [label for label in report_rows(scenario, [design], audits[:1]) if label.startswith("DEP")]
    assert labels[0].startswith(f"DEP, {audits[0].binding} at") and "lat" in labels[0]
    assert len(labels) == 9 and labels[-1] == "DEP, lowest of 292 more"
    lines = report_text(scenario, [design] * 2, audits).splitlines()
    assert len(audits[1].failures) > 20 and len(lines) < 27 and max(map(len, lines)) <= 100
    assert "wardens get below" in lines[-2] and "The power is" in lines[-1]


def test_a_report_says_against_whom_and_shows_the_joint_gap(table_1, channel):
    design = ck.solve(table_1, channel)
    designs = [design, replace(design, joint_gap=3e-5)]
    audits = [ck.audit(table_1, channel, design, against=test, draws=0) for test in ("power", "pooled")]
    rows = report_rows(table_1, designs, audits)
    assert rows["Audit"] == ["passed", "FAILED"] and rows["Judged against"] == ["power meter", "pooled test"]
    assert rows["Gap over all boresights"] == ["-", "3e-05"] and rows["DEP, all wardens pooled"] == ["-", "0.00000"]
    assert all(one.against in line for one, line in zip(audits, remarks(designs, audits), strict=False))
    assert "Gap over all boresights" not in report_rows(table_1, designs[:1], audits[:1])
