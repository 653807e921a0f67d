"""A channel as a table of text: its header decides what the columns are."""

import itertools

import numpy as np
import pytest

import covertkit as ck
from covertkit.files.channels.loading import read_channel

SCENARIO = ck.Scenario(alice_array=(2, 2))
ROW = np.array([3 + 4j, -4 + 3j, 4j, -3])
COLUMNS = {
    "real": ROW.real,
    "imag": ROW.imag,
    "complex": [f"{one.real:g}{one.imag:+g}i" for one in ROW],
    "magnitude": abs(ROW),
    "phase": np.angle(ROW),
    "index": range(1, 5),
    "label": ["A1", "A2", "B1", "B2"],
}


def table(header, columns, separator=","):
    rows = zip(*(COLUMNS[name] for name in columns.split()), strict=True)
    return "\n".join([header, *(separator.join(map(str, row)) for row in rows)])


def read(text, scenario=SCENARIO, **options):
    return read_channel(text.encode(), "h.txt", scenario, **options)


@pytest.mark.parametrize(
    ("real", "imag"), [("real", "imag"), ("Re(h)", "Im(h)"), ("I", "Q"), ("Real part", "Imaginary part")]
)
def test_a_header_decides_in_any_order_case_and_form(real, imag):
    names = {"real": real, "imag": imag, "index": "element", "label": "which"}
    for columns in (*itertools.permutations(names), ("real", "imag"), ("imag", "real")):
        for mark, separator, case in itertools.product(("", "# ", "%"), ", \t", (str, str.upper)):
            header = mark + case(separator.join(names[name] for name in columns))
            found = read(table(header, " ".join(columns), separator))
            assert found.channel.tolist() == ROW.tolist() and not found.doubts, header


READ = [
    table("element,h", "index complex"),
    table("Unnamed: 0,h", "index complex"),
    table("slot,h", "index complex"),
    table("", "index complex"),
    table("", "label complex"),
    table("h,abs(h),phase", "complex magnitude phase"),
    table("re,im,mag,phase", "real imag magnitude phase"),
    table("slot,re,im", "index real imag"),
    table('"im","re"', "index imag real"),  # As R writes it.
    table("# Measured on the roof\n# columns: imag real\n# second run", "imag real", " "),
    table("imag,real\nV,V", "imag real"),
    "imag,4,3,4,0\nreal,3,-4,0,-3",
    "0\n" + table("", "complex"),
    "[3+4i -4+3i 0+4i -3+0i]",
    "[3+4i;-4+3i;0+4i;-3+0i];\n",
]


@pytest.mark.parametrize("text", READ, ids=range(len(READ)))
def test_labels_and_indices_are_dropped(text):
    found = read(text)
    assert found.channel.tolist() == ROW.tolist() and not found.doubts


REMARKS = ["# my channel", "# run 7", "# seed=1, K=7", "# seed=1 K=7", "% Roof, by Ana", "# Date: today", "# ---- ----"]
REMARKS += ["# Rician fading", "# measured today"]
LOOSE_NAMES = ["# the real and imaginary parts", "# [real imag]", "# real imag (V)", "Real,Im"]


@pytest.mark.parametrize("above", ["", "0,1", "Var1,Var2", *REMARKS, *LOOSE_NAMES])
def test_columns_without_names_are_parts_with_a_warning(above):
    found = read(table(above, "real imag"), variable="table")
    assert found.channel.tolist() == ROW.tolist() and "axis of length 2" in str(found.doubts[0])


def test_what_looks_like_a_header_or_an_index_is_data_if_the_table_fits():
    assert read("0,1\n1,0\n0,-1\n-1,0").channel.tolist() == [1j, 1, -1j, -1]
    assert read("1,5\n2,6\n3,7\n4,8").channel.tolist() == [1 + 5j, 2 + 6j, 3 + 7j, 4 + 8j]
    pair = SCENARIO.replace(alice_array=(2, 1))
    assert read("1,1i\n2,2i\n3,3i", pair, rows=True).channel.tolist() == [[1, 1j], [2, 2j], [3, 3j]]
    assert read("0,1\n(1+2j),(3+4j)", pair, rows=True).channel.tolist() == [[1 + 2j, 3 + 4j]]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("# magnitude phase", "headed 'magnitude, phase'"),
        ("gainDb,phaseDeg", "headed 'gainDb, phaseDeg'"),
        ("% MAG [dB]  ANG [deg]", r"headed 'MAG \[dB\], ANG \[deg\]'"),
        ("# the magnitudes and phases of h", "headed 'the magnitudes and phases of h'"),
        ("# imaginary parts before the real ones", "names the imaginary part first"),
        ("# column 1 is the magnitude\n# column 2 is the phase", "headed 'column 1 is the magnitude column 2"),
        ("# first the imaginary part\n# then the real part", "names the imaginary part first"),
        ("Im,Real", "names the imaginary part first"),
        ("# gain of h, angle of h", "headed 'gain of h, angle of h'"),
        ("rho,theta", r"not understood.*\(rho, theta\)"),
        ("# Betrag Winkel", r"not understood.*\(Betrag, Winkel\)"),
        ("# column 1: rho, column 2: theta", "not understood"),
        ("h,h", r"not understood.*\(1, 2\)"),
    ],
)
def test_a_header_that_is_not_understood_is_never_read_as_parts(header, words):
    with pytest.raises(ck.InputError, match=words):
        read(table(header, "magnitude phase"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rho,5,5,4,3\ntheta,1,2,2,3", r"not understood.*\(rho, theta\)"),
        ("# magnitude then phase\n5,5,4,3\n1,2,2,3", "magnitudes and phases are not read"),
        ("# im, re\n4,3,4,0\n3,-4,0,-3", "names the imaginary part first"),
    ],
)
def test_the_same_holds_for_a_table_on_its_side(text, words):
    with pytest.raises(ck.InputError, match=words):
        read(text)


def test_columns_can_be_named_as_parts():
    assert read(table("y,x", "imag real"), variable="x,y").channel.tolist() == ROW.tolist()
    assert read(table("# real imag", "real imag"), variable="table").channel.tolist() == ROW.tolist()


def test_a_bad_first_cell_is_no_label():
    with pytest.raises(ck.InputError, match="row 1, column 1: 'x' is not a number"):
        read("x,4\n-4,3\n0,4\n-3,0")


def test_an_index_out_of_order_is_mentioned():
    assert "out of order" in str(read("element,h\n2,1i\n1,2\n3,3\n4,4").doubts[0])
