"""Hundreds of wardens, and batches that are solved in stretches."""

import importlib
import tracemalloc

import numpy as np
import pytest

import covertkit as ck
from covertkit.designs import active_set, conic, exact, reweighting

solving = importlib.import_module("covertkit.designs.solve")


def belt(count, seed=0, **settings):
    """Return a scenario whose wardens are scattered along the orbit, a third of them inclined."""
    rng = np.random.default_rng(seed)
    latitudes = rng.normal(0, 4, count) * (rng.random(count) < 1 / 3)
    return ck.Scenario(warden_longitudes_deg=rng.uniform(60, 120, count), warden_latitudes_deg=latitudes, **settings)


@pytest.mark.parametrize("error_radius", [0, 0.05])
@pytest.mark.parametrize("seed", range(3))
def test_working_sets_lose_nothing(seed, error_radius, monkeypatch):
    scenario = belt(80, seed, alice_array=(4, 4), element_spacing_wavelengths=3, error_radius_warden=error_radius)
    channels = ck.draw_channel(scenario, seed, 2)
    quick = ck.solve(scenario, channels)
    monkeypatch.setattr(active_set, "_MAX_STEPS", 1)
    assert ck.solve(scenario, channels).rate == pytest.approx(quick.rate, rel=1e-6)
    monkeypatch.setattr(exact, "_MOST_LIMITS_IN_A_CONE_PROGRAM", 100)
    assert ck.solve(scenario, channels).rate == pytest.approx(quick.rate, rel=1e-6)


@pytest.mark.parametrize("test", ["power", "any", "pooled"])
def test_newton_needs_no_help_on_a_crowded_belt(test, monkeypatch):
    scenario = belt(300, warden_test=test)
    monkeypatch.setattr(conic, "solve_conic", None)
    design = ck.solve(scenario, ck.draw_channel(scenario), "jo-ba")
    assert design.gap <= 1e-6 and design.joint_gap <= 1e-4 and design.rate > 0


@pytest.mark.parametrize(("power_dbm", "binding"), [(-30, "power"), (0, "power; the pool"), (60, "the pool")])
def test_a_large_pool_with_errors_gets_the_cone_programs_rate_without_it(power_dbm, binding, monkeypatch):
    scenario = belt(40, warden_test="pooled", max_power_dbm=power_dbm, error_radius_bob=0.3, error_radius_warden=0.1)
    channel = ck.draw_channel(scenario)
    with monkeypatch.context() as patch:
        patch.setattr(conic, "solve_conic", None)
        quick = ck.solve(scenario, channel)
    audit = ck.audit(scenario, channel, quick, draws=0)
    assert audit.passed and audit.binding == binding
    monkeypatch.setattr(reweighting, "_MAX_STEPS", 1)
    assert ck.solve(scenario, channel).rate == pytest.approx(quick.rate, rel=1e-6)


@pytest.mark.parametrize("scheme", ck.SCHEMES)
def test_stretches_join_into_the_whole_batch(scheme, table_1, monkeypatch):
    channels = ck.draw_channel(table_1, 0, 5) * [[1], [1], [1], [0], [1]]
    options = {} if scheme == "jo-ba" else {"boresight": ck.model.tilted_boresight(table_1, np.arange(5.0))}
    whole = ck.solve(table_1, channels, scheme, **options)
    monkeypatch.setattr(solving, "_ENTRIES_AT_ONCE", 150)
    joined = ck.solve(table_1, channels, scheme, **options)
    assert joined.rate == pytest.approx(whole.rate) and list(joined.note) == list(whole.note)
    assert joined.boresight == pytest.approx(whole.boresight)
    own = ck.design_from_beam(table_1, channels, whole.beam, boresight=whole.boresight)
    assert own.rate == pytest.approx(whole.rate)


def test_a_batch_needs_little_more_memory_than_its_answer(monkeypatch):
    scenario = ck.Scenario(alice_array=(32, 32))
    channels = ck.draw_channel(scenario, 0, 1000)
    monkeypatch.setattr(solving, "_ENTRIES_AT_ONCE", 2**15)
    ck.solve(scenario, channels[0])
    tracemalloc.start()
    ck.solve(scenario, channels)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * channels.nbytes


def test_a_solve_holds_only_the_wardens_rows_and_one_basis():
    scenario = belt(48, alice_array=(64, 64))
    channel, rows_bytes = ck.draw_channel(scenario), 48 * 64 * 64 * 16
    ck.solve(ck.Scenario(), ck.draw_channel(ck.Scenario()))  # Loads the modules.
    tracemalloc.start()
    ck.solve(scenario, channel)
    tracemalloc.reset_peak()
    ck.solve(scenario, channel, "zf")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2.5 * rows_bytes


def test_too_large_a_batch_is_refused(monkeypatch, table_1, channel):
    monkeypatch.setattr(ck.limits, "BATCH_ENTRIES", 2 * table_1.alice_elements)
    with pytest.raises(ck.InputError, match=r"batch of 3 designs .* the limit is 2"):
        ck.solve(table_1, channel, boresight=np.eye(3))


def test_very_many_small_designs_are_solved_with_a_warning(monkeypatch, table_1):
    monkeypatch.setattr(ck.limits, "BATCH_DESIGNS", 2)
    with pytest.warns(UserWarning, match="batch of 3 designs may need more than 4 GB"):
        assert ck.solve(table_1, ck.draw_channel(table_1, 0, 3)).rate.shape == (3,)
