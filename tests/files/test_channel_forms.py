"""Channels as researchers really have them are read right, or the doubt is said aloud."""

import pickle
import struct
import tracemalloc
import zlib

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from channel_forms import cell, element, forms_of, hdf5, mat, mat_v73, npy, npz, octave, text, written

import covertkit as ck
from covertkit.files.channels.loading import read_channel
from covertkit.files.uploads import kind_of

SCENARIO = ck.Scenario(alice_array=(3, 2), satellite_array=(2, 2), satellite_pointing="nadir", alice_latitude_deg=40)
STACK = ck.model.draw_channel_matrix(SCENARIO, 0, 3)
ROWS = ck.model.combine(SCENARIO, STACK)
H, ROW, INDEX = STACK[0], ROWS[0], np.arange(6.0)
FORMS = forms_of(H)


def read(data, scenario=SCENARIO, **options):
    return read_channel(data, "file", scenario, **options)


def check(found, expected, variable=None, doubt=None):
    np.testing.assert_allclose(found.channel, expected, rtol=1e-13, strict=True)
    assert variable in (None, found.variable) and found.description.startswith(found.variable)
    assert [doubt in str(one) for one in found.doubts] == ([True] if doubt else [])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_row(form):
    found = read(FORMS[form])
    check(found, ROW)
    assert "read as one 4×6 matrix" in found.description


@pytest.mark.parametrize("write", [mat, mat_v73, octave])
def test_a_matlab_stack_says_that_its_last_axis_may_be_paths(write):
    found = read(write(coeff=np.moveaxis(STACK, 0, 2)))
    check(found, ROWS, "coeff", "paths")
    assert "3 draws of the 4×6 matrix, along the last axis" in found.description


def test_matlab_formats_agree_to_the_last_digit(table_1):
    matrix = ck.model.draw_channel_matrix(table_1, 0)
    oldest = written(lambda file: scipy.io.savemat(file, {"H": matrix}, format="4"))
    np.testing.assert_array_equal(read(oldest, table_1).channel, read(mat(H=matrix), table_1).channel)


def test_stacks_and_rows_with_axes_of_length_1():
    check(read(npy(STACK[:, None, :, None, :, None])), ROWS)
    check(read(npy(ROWS[:, None]), rows=True), ROWS)
    check(read(npy(ROW[None, None])), ROW)


@pytest.mark.parametrize("write", [mat, mat_v73, octave])
def test_an_index_is_never_taken_for_the_channel(write):
    with pytest.raises(ck.InputError, match=r"H, of shape \(6, 4\), looks transposed.* n fits, but it is real"):
        read(write(H=H.T, n=INDEX))
    workspace = write(chan={"coeff": H}, idx=INDEX)
    check(read(workspace), ROW, "chan.coeff", "idx (real) would fit too")
    for name in ("chan.coeff", "chan", "/chan/coeff"):
        check(read(workspace, variable=name), ROW, "chan.coeff")
    check(read(workspace, variable="idx"), INDEX + 0j, "idx", "idx is real")


def test_a_plain_variable_comes_before_a_field_and_the_rest_are_named():
    check(read(mat(H=H, setup={"steering": ROWS[1]})), ROW, "H", "setup.steering would fit too")
    check(read(mat(w=ROWS[1], H=H.T)), ROWS[1], "w", "H was passed over")


def test_cells_and_struct_arrays_are_named_as_in_matlab():
    users = np.array([(STACK[0],), (STACK[1],)], [("H", object)])
    data = mat(users=users, runs=cell(1.0, STACK[2]))
    with pytest.raises(ck.InputError, match=r"users\(1\)\.H, users\(2\)\.H, runs\{2\}"):
        read(data)
    check(read(data, variable="users(2).H"), ROWS[1])
    check(read(data, variable="runs{2}"), ROWS[2])
    with pytest.raises(ck.InputError, match="unknown variable 'user'"):
        read(data, variable="user")


@pytest.mark.parametrize("axis", [0, -1])
def test_parts_along_an_axis_are_joined_aloud(axis):
    for array in (H, ROW):
        check(read(mat(H=np.stack([array.real, array.imag], axis))), ROW, doubt="real and imaginary parts")
    check(read(npy(np.stack([ROWS.real, ROWS.imag], axis)), rows=True), ROWS, doubt="real and imaginary parts")


def test_parts_by_name():
    check(read(FORMS["mat in parts"], variable="H"), ROW, "H_real + i·H_imag")
    check(read(FORMS["mat in parts"], variable="H_real"), ROW, doubt="only one part")
    with pytest.raises(ck.InputError, match="name both"):
        read(mat(A=H.real, B=H.imag))
    check(read(mat(A=H.real, B=H.imag), variable="A,B"), ROW)


def test_tables_from_pandas():
    check(read(pd.DataFrame(H).to_csv().encode()), ROW)
    check(read(pd.DataFrame(H).to_csv(index=False).encode()), ROW)
    check(read(pd.Series(ROW).to_csv().encode()), ROW)
    check(read(pd.DataFrame({"Imag": ROW.imag, "Real": ROW.real}).to_csv().encode()), ROW, "Real + i·Imag")
    for real, imaginary in (("re", "im"), ("I", "Q")):
        table = pd.DataFrame({real: ROW.real, imaginary: ROW.imag}).to_csv(index=False)
        check(read(f"My channel\n\n{table}".encode()), ROW, f"{real} + i·{imaginary}")
    with pytest.raises(ck.InputError, match="magnitudes and phases"):
        read(pd.DataFrame({"mag": abs(ROW), "phase_deg": np.angle(ROW, deg=True)}).to_csv(index=False).encode())


def test_load_channel_warns_of_a_real_array(tmp_path):
    np.save(tmp_path / "db.npy", 20 * np.log10(abs(ROW)))
    with pytest.warns(ck.ChannelWarning, match=r"db\.npy: array is real") as caught:
        ck.load_channel(tmp_path / "db.npy", SCENARIO)
    assert caught[0].filename == __file__


def test_as_many_rows_as_bob_has_elements(table_1):
    rows = ck.draw_channel(table_1, 0, 16)
    check(read(npy(rows), table_1), ck.model.combine(table_1, rows), doubt="--channel-rows")
    check(read(npy(rows), table_1, rows=True), rows)


def test_a_square_matrix_may_be_transposed():
    square = SCENARIO.replace(alice_array=(2, 2))
    matrix = ck.model.draw_channel_matrix(square, 0)
    check(read(npy(matrix), square), ck.model.combine(square, matrix), doubt="transposed")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (text(H).replace(b"i,", b"x,", 1), "row 1, column 1: .* is not a number"),
        (text(H) + text(ROW[:5]), "row 5 has 5 cells, but row 1 has 6"),
        (text(H) + b"#DIV/0!,1,1,1,1,1", "row 5, column 1"),
        (text(H) + b"1,(0.5),1,1,1,1", "row 5, column 2"),
        (text(ROWS.T), "one draw in each column"),
        (npy(np.hstack([H.real, H.imag])), "side by side"),
        (npy(H.ravel()), "flattened"),
        (mat(name="text", flags=np.ones(6, bool)), "flags is logical"),
        (pickle.dumps(H), "pickle, which is never loaded"),
        (mat(False, H=H)[:-40], "cut short"),
        (octave(H=H).replace(b"rows: 4", b"rows: 1"), "header gives the shape"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value,
)
def test_refusals_name_the_cause(data, words):
    with pytest.raises(ck.InputError, match=words):
        read(data)


@pytest.mark.parametrize("way", ["link", "soft link", "storage", "virtual"])
def test_nothing_outside_an_hdf5_file_is_read(tmp_path, way):
    outside, raw = str(tmp_path / "outside.h5"), str(tmp_path / "raw")
    with h5py.File(outside, "w") as file:
        file["H"] = H
    H.tofile(raw)
    with h5py.File(tmp_path / "h.h5", "w") as file:
        if way == "storage":
            file.create_dataset("H", H.shape, H.dtype, external=[(raw, 0, H.nbytes)])
        elif way == "virtual":
            layout = h5py.VirtualLayout(H.shape, H.dtype)
            layout[:] = h5py.VirtualSource(outside, "H", H.shape)
            file.create_virtual_dataset("H", layout)
        elif way == "link":
            file["H"] = h5py.ExternalLink(outside, "H")
        else:
            file["other"], file["H"] = h5py.ExternalLink(outside, "/"), h5py.SoftLink("/other/H")
    with h5py.File(tmp_path / "h.h5") as file:
        assert np.array_equal(file["H"], H)  # h5py itself does follow it.
    for variable in (None, "H"):
        with pytest.raises(ck.InputError, match=r"H is .*never (followed|opened)"):
            ck.load_channel(tmp_path / "h.h5", SCENARIO, variable=variable)


def test_a_group_that_holds_itself_is_listed_in_bounded_time():
    def fill(root):
        group = root.create_group("loop")
        group["a"] = group["b"] = group["c"] = group
        root["H"] = H

    check(read(hdf5(fill)), ROW)


def _claiming(data, old, new):
    old, new = (struct.pack(f"<{len(sides)}i", *sides) for sides in (old, new))
    assert data.count(old) == 1
    return data.replace(old, new)


@pytest.mark.parametrize("kind", [0, 8, 14, 19, 255])
def test_entries_of_an_unknown_type_are_refused(kind):
    data = bytearray(mat(False, H=np.arange(4.0) + 1j))
    data[176] = kind  # SciPy's loadmat crashes on this.
    with pytest.raises(ck.InputError, match=r"unknown type.*Save it again"):
        read(bytes(data), SCENARIO.replace(alice_array=(4, 1)))


def test_a_cell_array_that_claims_to_be_huge_takes_no_memory():
    sides = [element(5, struct.pack("<ii", *shape)) for shape in ((1, 2), (10_000, 10_000))]
    data = mat(False, chan={"c": cell(1.0, "a")}).replace(*sides)
    tracemalloc.start()
    try:
        with pytest.raises(ck.InputError, match="chan is damaged"):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_a_compressed_variable_that_runs_on_is_damaged():
    data = mat(False, H=H)
    packed = zlib.compress(data[128:] + bytes(64))
    with pytest.raises(ck.InputError, match="more than its stated size"):
        read(data[:128] + struct.pack("<II", 15, len(packed)) + packed)


def _padded_variable():
    """H, in a compressed variable that goes on with 8 MB of zeros."""
    data = mat(False, H=H)
    packed = zlib.compress(element(14, data[136:] + bytes(2**23)))
    return data[:128] + struct.pack("<II", 15, len(packed)) + packed


@pytest.mark.parametrize(
    "make",
    [
        lambda: _claiming(mat(False, chan={"H": STACK}), (3, 4, 6), (10**9, 4, 6)),
        lambda: _claiming(mat(False, H=scipy.sparse.csc_array(ROWS)), (8, 3, 6), (8, 10**9, 6)),
        lambda: hdf5(lambda root: root.create_dataset("H", (10**10, 6), complex, chunks=(1, 6))),
        lambda: octave(H=scipy.sparse.csc_array(ROWS)).replace(b"rows: 3", b"rows: 999999999"),
        lambda: npz(format="coo", shape=[10**9, 6], data=[1j], row=[0], col=[0]),
        _padded_variable,
    ],
    ids=["field", "sparse", "hdf5", "octave", "npz", "compressed"],
)
def test_sizes_are_checked_before_allocating(make, request):
    data, rows = make(), not request.node.callspec.id.startswith(("field", "compressed"))
    tracemalloc.start()
    try:
        with pytest.raises(ck.InputError, match="limit"):
            read(data, rows=rows)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_files_that_share_a_suffix_are_told_apart(root):
    saved = root / "tests" / "data" / "format-1"
    assert {kind_of(path.read_bytes(), path) for path in saved.glob("result.*")} == {"result"}
    channels = {"h.csv": text(H), "h.mat": FORMS["mat with objects"], "h.txt": FORMS["octave"], "v.mat": FORMS["v7.3"]}
    assert {kind_of(data, name) for name, data in channels.items()} == {"channel"}
    assert {kind_of(b'{"rician_k": 3}', name) for name in ("s.json", "s.yaml", "s.yaml.txt")} == {"scenario"}
