"""Files that Octave itself wrote, by running data/octave/write.m."""

from pathlib import Path

import numpy as np
import pytest

import covertkit as ck
from covertkit.files.channels.loading import read_channel

FOLDER = Path(__file__).parents[1] / "data" / "octave"
SCENARIO = ck.Scenario(alice_array=(3, 2), satellite_array=(2, 2))
COUNT = np.arange(1.0, 25).reshape(4, 6, order="F")
H = np.cos(COUNT**2) + 1j * np.sin(COUNT**3)
WORKSPACES = ["workspace.text", "workspace.v6", "workspace.v7", "workspace.hdf5"]


def read(name, variable=None):
    return read_channel((FOLDER / name).read_bytes(), name, SCENARIO, variable)


def check(found, variable, matrix):
    assert found.variable == variable
    np.testing.assert_allclose(found.channel, ck.model.combine(SCENARIO, matrix), atol=1e-12, strict=True)


@pytest.mark.parametrize("name", WORKSPACES)
def test_every_format_gives_the_same_names_and_numbers(name):
    thin = H * np.hstack([np.eye(4), np.eye(4, 2)])
    matrices = {"thin": thin, "users(1).H": 2 * H, "users(2).H": 3 * H, "runs{3}": 4 * H, "chan.H": 5 * H}
    for variable, matrix in matrices.items():
        check(read(name, variable), variable, matrix)


@pytest.mark.parametrize("name", WORKSPACES)
def test_the_plain_variable_is_read_and_the_others_are_named(name):
    found = read(name)
    check(found, "H", H)
    others = str(found.doubts[0]).partition("but ")[2].partition(" would fit")[0].split(", ")
    assert set(others) == {"thin", "users(1).H", "users(2).H", "runs{3}", "chan.H", "n (real)"}


@pytest.mark.parametrize("name", WORKSPACES)
def test_a_string_is_no_channel(name):
    with pytest.raises(ck.InputError, match=r"runs\{1\} is text"):
        read(name, "runs{1}")


@pytest.mark.parametrize("name", ["function.text", "function.hdf5"])
def test_what_a_function_carries_is_no_channel(name):
    found = read(name)
    check(found, "H", H)
    assert not found.doubts


def test_csvwrite():
    check(read("channel.csv"), "table", H)


def test_save_ascii_loses_the_imaginary_part_and_that_is_said():
    assert any("-ascii drops the imaginary part" in str(doubt) for doubt in read("real-part.txt").doubts)
    with pytest.raises(ck.InputError, match="real part above the imaginary part"):
        read("two-parts.txt")
