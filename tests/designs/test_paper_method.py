"""Algorithms 2 and 3, with and without estimation errors."""

import numpy as np
import pytest
from scenarios import random_scenario

import covertkit as ck


@pytest.mark.parametrize("seed", range(500, 520))
def test_algorithm_2_finds_the_optimum(seed):
    scenario = random_scenario(seed)
    channel = ck.draw_channel(scenario, seed)
    assert ck.solve(scenario, channel, "ob", "paper").rate == pytest.approx(
        ck.solve(scenario, channel).rate, rel=1e-5, abs=0
    )


@pytest.mark.parametrize(
    "changes", [{}, {"alice_array": (5, 4), "error_radius_bob": 0.05, "error_radius_warden": 0.05}]
)
def test_full_size_agrees_with_reduced(changes):
    scenario = ck.Scenario(**changes)
    reduced, full = (
        ck.solve(scenario, ck.draw_channel(scenario), "ob", "paper", full_size=flag).rate for flag in (False, True)
    )
    assert full == pytest.approx(reduced, rel=1e-4)


def test_an_oversized_sdp_is_refused():
    scenario = ck.Scenario(alice_array=(32, 32))
    with pytest.raises(ck.InputError, match="1024x1024"):
        ck.solve(scenario, ck.draw_channel(scenario), "ob", "paper", full_size=True)


def test_algorithm_3_from_both_starts(table_1, channel):
    from_ob, printed = (ck.solve(table_1, channel, "jo-ba", "paper", start=start) for start in ("ob", "printed"))
    assert from_ob.history[0] == pytest.approx(ck.solve(table_1, channel).rate, rel=1e-5)
    assert from_ob.rate == pytest.approx(ck.solve(table_1, channel, "jo-ba").rate, rel=1e-3)
    assert printed.history[0] == 0 and printed.rate == pytest.approx(0.016, abs=5e-4)
    assert abs(channel @ printed.beam) == pytest.approx(np.linalg.norm(channel), rel=1e-6)
    for design in (from_ob, printed):
        assert np.all(np.diff(design.history) >= 0) and design.history[-1] == pytest.approx(design.rate, rel=1e-4)


@pytest.mark.parametrize("seed", range(600, 630))
def test_paper_method_is_safe_and_never_above_exact(seed):
    scenario = random_scenario(seed, errors=seed % 3 > 0)
    channel = ck.draw_channel(scenario, seed)
    papers = {scheme: ck.solve(scenario, channel, scheme, "paper") for scheme in ("ob", "jo-ba")}
    assert papers["jo-ba"].rate >= papers["ob"].rate * (1 - 1e-9)
    for scheme, paper in papers.items():
        assert paper.rate <= ck.solve(scenario, channel, scheme).rate * (1 + 1e-5)
        assert ck.audit(scenario, channel, paper, draws=1)


def test_robust_rate_is_the_papers_bound_at_the_returned_beam(channel):
    scenario = ck.Scenario(error_radius_bob=0.05, error_radius_warden=0.05)
    design, snr_per_watt = (ck.solve(scenario, channel, "ob", "paper"), ck.model.link_budget(scenario).snr_per_watt())
    gain, leaks = (
        abs(channel @ design.beam) ** 2,
        abs(ck.model.line_of_sight_channel(scenario, [92, 91, 89, 88]) @ design.beam) ** 2,
    )
    omegas = design.power_w * snr_per_watt[1:] * (1 + 14 * leaks + 14 * 0.05**2) / 8
    assert omegas.max() == pytest.approx(0.02 * np.log(1.5) / 1.5)
    snr = design.power_w * snr_per_watt[0] * (gain - 0.1 * max(gain, 1) + 0.05**2)
    assert design.rate == pytest.approx(np.log2(1 + 1.5**-0.98 * snr))
