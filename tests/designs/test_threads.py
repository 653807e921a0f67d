"""Every public function gives the same answer from threads, and leaves the process's settings as they were."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import covertkit as ck
from covertkit.catalogues import synthetic_belt

SMALL = ck.Scenario(alice_array=(3, 3))
ROBUST = SMALL.replace(error_radius_bob=0.05, error_radius_warden=0.05)
STATION = SMALL.replace(calibration_error=0.1, shared_scattering=0.3, warden_position_error_deg=0.1)


def solved(scenario, scheme="ob", method="exact", draws=None):
    return lambda seed, _: ck.solve(scenario, ck.draw_channel(scenario, seed, draws), scheme, method).beam


def audited(scenario):
    def job(seed, _):
        channel = ck.draw_channel(scenario, seed)
        audit = ck.audit(scenario, channel, ck.design_from_beam(scenario, channel, channel.conj()), draws=500)
        return audit.warden_dep, audit.warden_dep_simulated.value

    return job


def swept(seed, _):
    return ck.sweep(SMALL, {"rician_k": [1, 7]}, "ob", draws=9, seed=seed, workers=1, progress=False).rate_mean


def saved(seed, folder):
    channel, path = ck.draw_channel(SMALL, seed), folder / f"{seed}.{['json', 'csv', 'mat'][seed % 3]}"
    ck.save_result(path, SMALL, channel, ck.solve(SMALL, channel))
    ck.save_scenario(folder / f"{seed}.yaml", SMALL)
    np.save(folder / f"{seed}.npy", channel)
    row = ck.load_channel(folder / f"{seed}.npy", ck.load_scenario(folder / f"{seed}.yaml"))
    return ck.load_result(path).designs[0].beam, row


def placed(seed, _):
    belt = synthetic_belt()
    time = belt.epoch + timedelta(hours=7 * seed - 30)
    return belt.scenario("SYNTHETIC 287", time, alice_latitude_deg=48, alice_longitude_deg=11).warden_longitudes_deg


JOBS = {
    "paper": solved(SMALL, method="paper", draws=3),
    "joint": solved(SMALL, "jo-ba"),
    "robust": solved(ROBUST),
    "robust batch": solved(ROBUST, draws=9),
    "station": solved(STATION),
    "audit": audited(SMALL.replace(warden_test="pooled")),
    "station's audit": audited(STATION),
    "sweep": swept,
    "files": saved,
    "catalogue": placed,
}


@pytest.fixture
def restless():
    """Make threads take turns as often as they can."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


@pytest.mark.parametrize("name", JOBS)
def test_threads_give_the_same_answers(name, tmp_path, restless):
    expected = [JOBS[name](seed, tmp_path) for seed in range(12)]
    filters = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(JOBS[name], range(12), [tmp_path] * 12))
    assert all(map(np.array_equal, found, expected)) and warnings.filters == filters


def test_sweeps_that_overlap_give_the_linear_algebra_its_threads_back(restless):
    with threadpool_limits(2), ThreadPoolExecutor(4) as pool:
        before = [library["num_threads"] for library in threadpool_info()]
        list(pool.map(swept, range(12), range(12)))
        assert [library["num_threads"] for library in threadpool_info()] == before


def test_many_wardens_are_solved_on_one_thread_and_the_setting_is_restored(monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    module, seen = sys.modules["covertkit.designs.solve"], []
    best_beams = module._best_beams
    monkeypatch.setattr(module, "_best_beams", lambda batch: seen.append(threads()) or best_beams(batch))
    crowd = ck.Scenario(warden_longitudes_deg=np.linspace(80, 89, 40))
    with threadpool_limits(2):
        before = threads()
        ck.solve(crowd, ck.draw_channel(crowd))
        assert threads() == before and seen[0] <= {1}
