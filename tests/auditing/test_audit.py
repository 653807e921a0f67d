"""The audit must pass what is sound, and catch each way of cheating."""

from dataclasses import replace

import numpy as np
import pytest

import covertkit as ck
from covertkit.designs.problem import Problem


@pytest.mark.parametrize("scheme", ck.SCHEMES)
def test_one_decibel_louder_fails(table_1, channel, scheme):
    design = ck.solve(table_1, channel, scheme)
    louder = ck.audit(table_1, channel, replace(design, power_dbm=design.power_dbm + 1))
    assert ck.audit(table_1, channel, design) and not louder
    assert "Warden 2" in louder.failures[0] and louder.warden_dep_simulated.high[1] < 0.99


def test_each_requirement_is_judged(table_1, channel):
    design = ck.solve(table_1, channel)
    assert "outage" in ck.audit(table_1, channel, design, rate=1.001 * design.rate).failures[0]
    assert "power" in ck.audit(table_1.replace(max_power_dbm=40), channel, design).failures[0]
    assert "outage" in ck.audit(table_1.replace(error_radius_bob=0.01), channel, design).failures[0]
    assert "Warden" in ck.audit(table_1.replace(error_radius_warden=0.1), channel, design).failures[0]
    assert "Warden" in ck.audit(table_1, channel, replace(design, beam=1.2 * design.beam)).failures[0]
    assert not ck.audit(table_1, channel, ck.solve(table_1, channel, "jo-ba"), boresight=[0, 1, 0])


def test_simulation_brackets_the_quadrature(channel):
    scenario = ck.Scenario(error_radius_bob=0.1, error_radius_warden=0.1, epsilon_warden=0.1, epsilon_bob=0.2)
    audit = ck.audit(scenario, channel, ck.solve(scenario, channel, "jo-ba"))
    for value, (_, low, high) in (
        (audit.warden_dep, audit.warden_dep_simulated),
        (audit.outage, audit.outage_simulated),
    ):
        assert np.all((np.abs(value - (low + high) / 2) < high - low) & (high - low < 0.01))


def test_it_catches_a_fault_in_the_solvers_limits(channel, monkeypatch):
    scenario, honest = ck.Scenario(carrier_ghz=17.5), Problem.loads
    monkeypatch.setattr(Problem, "loads", lambda self, beams: honest(self, beams) / 2)
    assert not ck.audit(scenario, channel, ck.solve(scenario, channel))


def test_a_bare_beam(table_1, channel):
    own = ck.design_from_beam(table_1, channel, 3 * channel.conj())
    assert own.rate == pytest.approx(ck.solve(table_1, channel, "mrt").rate)
    assert own.gap == pytest.approx(1 - own.rate / ck.solve(table_1, channel).rate)
    assert ck.audit(table_1, channel, own.beam, power_dbm=own.power_dbm).binding == "warden 2"
    with pytest.raises(ck.InputError, match="power_dbm"):
        ck.audit(table_1, channel, own.beam)
    with pytest.raises(ck.InputError, match="rate"):
        ck.audit(table_1, channel, replace(own, rate=np.nan))


def test_a_batch_is_judged_draw_by_draw(table_1):
    channels = ck.draw_channel(table_1, 0, 3)
    design = ck.solve(table_1, channels)
    audit = ck.audit(table_1, channels, design, power_dbm=design.power_dbm + np.array([0, 1, 0]), draws=100)
    assert audit.passed.tolist() == [True, False, True] and audit.warden_dep_simulated.low.shape == (3, 4) and not audit
    with pytest.raises(ck.InputError, match="same number of draws"):
        ck.audit(table_1, channels[:2], design)
