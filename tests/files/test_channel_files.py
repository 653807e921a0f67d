"""Channels from NumPy and MATLAB."""

import numpy as np
import pytest
from scipy.io import savemat

import covertkit as ck

pytestmark = pytest.mark.filterwarnings("ignore:.*is ambiguous:covertkit.ChannelWarning")

SCENARIO = ck.Scenario(alice_array=(3, 2), satellite_array=(2, 2), satellite_pointing="nadir", alice_latitude_deg=40)
MATRICES = ck.model.draw_channel_matrix(SCENARIO, 0, 5)
ROWS = ck.model.combine(SCENARIO, MATRICES)


def save(tmp_path, suffix, **arrays):
    path = tmp_path / f"channel{suffix}"
    if suffix == ".npy":
        np.save(path, *arrays.values())
    elif suffix == ".npz":
        np.savez_compressed(path, **arrays)
    else:
        savemat(path, arrays, do_compression=True)
    return path


@pytest.mark.parametrize("suffix", [".npy", ".npz", ".mat"])
@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        (ROWS[0], ROWS[0]),
        (ROWS[:1], ROWS[0]),
        (ROWS[:1].T, ROWS[0]),
        (np.asfortranarray(MATRICES[0]), ROWS[0]),
        (MATRICES.astype(">c8"), ROWS),
        (np.moveaxis(MATRICES, 0, 2), ROWS),
    ],
    ids=["vector", "row", "column", "matrix", "stack", "MATLAB stack"],
)
def test_layouts(tmp_path, suffix, stored, expected):
    np.testing.assert_allclose(
        ck.load_channel(save(tmp_path, suffix, H=stored), SCENARIO), expected, rtol=1e-6, strict=True
    )


def test_a_cube_follows_its_formats_habit(tmp_path):
    square = SCENARIO.replace(alice_array=(2, 2))
    cube = ck.model.draw_channel_matrix(square, 0, 4)
    for path in (save(tmp_path, ".npy", H=cube), save(tmp_path, ".mat", H=np.moveaxis(cube, 0, 2))):
        np.testing.assert_allclose(ck.load_channel(path, square), ck.model.combine(square, cube))


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
def test_choosing_among_arrays(tmp_path, suffix):
    assert np.array_equal(
        ck.load_channel(save(tmp_path, suffix, h=ROWS[0], carrier=18.0, note="text"), SCENARIO), ROWS[0]
    )
    path = save(tmp_path, suffix, first=ROWS[0], second=ROWS[1])
    with pytest.raises(ck.InputError, match="first, second"):
        ck.load_channel(path, SCENARIO)
    assert np.array_equal(ck.load_channel(path, SCENARIO, variable="second"), ROWS[1])


def test_a_batch_of_rows_must_be_announced(tmp_path):
    path = save(tmp_path, ".npy", H=ROWS)
    with pytest.raises(ck.InputError, match="rows=True"):
        ck.load_channel(path, SCENARIO)
    assert np.array_equal(ck.load_channel(path, SCENARIO, rows=True), ROWS)


def test_path_loss_is_noticed(tmp_path):
    with pytest.warns(ck.ScaleWarning, match="path loss"):
        ck.load_channel(save(tmp_path, ".mat", H=1e-7 * MATRICES[0]), SCENARIO)


@pytest.mark.parametrize(
    ("stored", "words"),
    [
        (MATRICES[0].T, "transposed"),
        (np.ones(7), r"shape \(7,\).*alice_array"),
        (ROWS[0] * np.nan, "NaN"),
        (np.array(list("abcdef")), "no plain array"),
    ],
)
def test_wrong_arrays(tmp_path, stored, words):
    with pytest.raises(ck.InputError, match=f"channel.npy: .*{words}"):
        ck.load_channel(save(tmp_path, ".npy", H=stored), SCENARIO)


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    for suffix in (".npy", ".npz"):
        with pytest.raises(ck.InputError, match="never loaded"):
            ck.load_channel(save(tmp_path, suffix, H=np.array([Trap()] * 6)), SCENARIO)
    assert not (tmp_path / "sprung").exists()


def test_a_huge_header_is_refused_before_allocating(tmp_path):
    with (tmp_path / "huge.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<c16", "fortran_order": False, "shape": (10**10, 4, 6)})
    with pytest.raises(ck.InputError, match="limit"):
        ck.load_channel(tmp_path / "huge.npy", SCENARIO)


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(512), "'-v7'"),
        (b"Octave-1-L\0\1\0\0\0H", "'-v7'"),
        (b"# Created by Octave 9", "no table of numbers"),
        (b"", "not a readable"),
        (b"1,2,3\n" * 50, r"shape \(50, 3\)"),
        (b"PK\3\4", "not a readable"),
    ],
)
def test_unreadable_files(tmp_path, contents, words):
    (tmp_path / "h.mat").write_bytes(contents)
    with pytest.raises(ck.InputError, match=words):
        ck.load_channel(tmp_path / "h.mat", SCENARIO)
