"""The cap on readers under other systems' limits."""

import sys

import pytest

from covertkit_widgets.server.capacity import make_room


@pytest.mark.parametrize(
    ("hard", "kernels_most", "asked", "raised_to", "admitted"),
    [
        (-1, 10_240, 60, 4096, 60),
        (-1, 10_240, 1000, 4096, 161),
        (-1, 10**6, 1000, 38_000, 1000),
        (1024, 10**6, 60, 1024, 40),
    ],
)
def test_the_limit_on_files_is_raised_as_far_as_it_goes(
    monkeypatch, capsys, hard, kernels_most, asked, raised_to, admitted
):
    resource, limits = pytest.importorskip("resource"), [256, hard]

    def set_limits(_, new):
        if new[0] > kernels_most or new[1] != hard:
            raise ValueError("not allowed")
        limits[:] = new

    monkeypatch.setattr(resource, "getrlimit", lambda _: tuple(limits))
    monkeypatch.setattr(resource, "setrlimit", set_limits)
    assert make_room(asked) == admitted and limits[0] == raised_to
    assert (f"takes {admitted} readers at once, not {asked}" in capsys.readouterr().out) == (admitted < asked)


def test_windows_stays_within_its_sockets(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "win32")
    assert make_room(30) == 30 and not capsys.readouterr().out
    assert make_room(60) == 32 and "512 sockets" in capsys.readouterr().out
