"""Channel files as other programs write them, built in memory."""

import io
import struct

import h5py
import numpy as np
import scipy.sparse
from scipy.io import savemat


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def npy(array):
    return written(lambda file: np.save(file, array))


def npz(**arrays):
    return written(lambda file: np.savez_compressed(file, **arrays))


def mat(compress=True, **variables):
    return written(lambda file: savemat(file, variables, do_compression=compress))


def cell(*entries):
    array = np.empty(len(entries), object)
    array[:] = entries
    return array


def element(kind, contents):
    return struct.pack("<II", kind, len(contents)) + contents + bytes(-len(contents) % 8)


def matlab_object(name, class_name):
    """A string or a table, to put after a .mat file's other variables."""
    handle = mat(False, x=np.array([[0xDD000000], [2], [1], [1], [1], [1]], "u4"))[128:]
    texts = b"".join(element(1, text) for text in (name, b"MCOS", class_name))
    return element(14, element(6, struct.pack("<II", 17, 0)) + texts + handle)


def compound(array, fields=("real", "imag")):
    records = np.empty(array.shape, [(name, float) for name in fields])
    records[fields[0]], records[fields[1]] = array.real, array.imag
    return records


def hdf5(fill, **options):
    def write(file):
        with h5py.File(file, "w", **options) as root:
            fill(root)

    return written(write)


def _put_v73(group, name, value):
    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for field, inner in value.items():
            _put_v73(node, field, inner)
    elif isinstance(value, list):
        store = group.file.require_group("#refs#")
        references = [_put_v73(store, str(len(store)), inner).ref for inner in value]
        node, kind = group.create_dataset(name, data=[references], dtype=h5py.ref_dtype), "cell"
    elif isinstance(value, str):
        node, kind = group.create_dataset(name, data=np.array([list(map(ord, value))], "u2").T), "char"
    elif scipy.sparse.issparse(value):
        node, kind = group.create_group(name), "double"
        node["data"], node["ir"], node["jc"] = (
            compound(value.data),
            value.indices.astype("u8"),
            value.indptr.astype("u8"),
        )
        node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
    else:
        array = np.atleast_2d(value).T
        data = compound(array) if np.iscomplexobj(array) else array
        node, kind = group.create_dataset(name, data=data, compression="gzip"), "double"
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def mat_v73(**variables):
    data = hdf5(lambda root: [_put_v73(root, *pair) for pair in variables.items()], userblock_size=512)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + data[128:]


def _octave_value(name, value):
    def number(entry):
        return f"({entry.real:.17g},{entry.imag:.17g})" if np.iscomplexobj(value) else f"{entry:.17g}"

    kind = "complex matrix" if hasattr(value, "dtype") and np.iscomplexobj(value) else "matrix"
    if isinstance(value, dict):
        kind, lines = "scalar struct", ["# ndims: 2", " 1 1", f"# length: {len(value)}"]
        lines += [_octave_value(*pair) for pair in value.items()]
    elif isinstance(value, list):
        kind, lines = "cell", ["# rows: 1", f"# columns: {len(value)}"]
        lines += [_octave_value("<cell-element>", inner) for inner in value]
    elif isinstance(value, str):
        kind, lines = "sq_string", ["# elements: 1", f"# length: {len(value)}", value]
    elif scipy.sparse.issparse(value):
        kind, stored = f"sparse {kind}", value.tocoo()
        lines = [f"# nnz: {value.nnz}", f"# rows: {value.shape[0]}", f"# columns: {value.shape[1]}"]
        lines += [f"{i + 1} {j + 1} {number(x)}" for i, j, x in zip(stored.row, stored.col, stored.data, strict=True)]
    elif np.ndim(value) == 0:
        kind, lines = "scalar", [number(value)]
    elif value.ndim > 2:
        lines = [f"# ndims: {value.ndim}", " " + " ".join(map(str, value.shape))]
        lines += [f" {number(entry)}" for entry in value.ravel("F")]
    else:
        rows = np.atleast_2d(value)
        lines = [f"# rows: {len(rows)}", f"# columns: {rows.shape[1]}"]
        lines += [" " + " ".join(map(number, row)) for row in rows]
    return "\n".join([f"# name: {name}", f"# type: {kind}", *lines, "", ""])


def octave(**variables):
    return ("# Created by Octave 9.2.0\n" + "".join(_octave_value(*pair) for pair in variables.items())).encode()


def text(array, form="{0.real!r}{0.imag:+}i", separator=","):
    return "".join(separator.join(map(form.format, row)) + "\n" for row in np.atleast_2d(array).tolist()).encode()


def forms_of(matrix):
    """Return, by name, files that each hold this one matrix and leave no doubt about it."""
    sparse = scipy.sparse.csc_array(matrix)
    return {
        "npy": npy(matrix),
        "npy with axes of length 1": npy(matrix[None, None, :, None, :, None]),
        "npy of records": npy(compound(matrix)),
        "npz in parts": npz(Hr=matrix.real, Hi=matrix.imag),
        **{
            f"npz {kind}": written(lambda file, kind=kind: scipy.sparse.save_npz(file, sparse.asformat(kind)))
            for kind in ("csr", "csc", "coo")
        },
        "mat v4": written(lambda file: savemat(file, {"H": matrix, "note": "text"}, format="4")),
        "mat struct": mat(False, fc=18e9, run={"chan": {"coeff": matrix, "unit": "none"}}),
        "mat cell": mat(results=cell("first", matrix)),
        "mat sparse": mat(False, H=sparse),
        "mat with objects": mat(H=matrix) + matlab_object(b"label", b"string") + matlab_object(b"log", b"table"),
        "mat in parts": mat(H_real=matrix.real, H_imag=matrix.imag),
        "mat struct in parts": mat(H={"im": matrix.imag, "re": matrix.real}),
        "v7.3": mat_v73(H=matrix, note="abcdef", fc=18e9),
        "v7.3 struct and cell": mat_v73(run={"all": ["abcdef", matrix]}),
        "v7.3 sparse": mat_v73(H=sparse),
        "hdf5": hdf5(lambda root: root.create_dataset("run/H", data=matrix)),
        "octave": octave(note="# rows: 3", H=matrix, fc=18e9),
        "octave struct and cell": octave(run={"all": ["text", matrix], "fc": 1.0}, last=2.0),
        "octave sparse": octave(H=sparse),
        "csv": text(matrix),
        "csv with decimal commas": text(matrix, separator=";").replace(b".", b","),
        "utf-16 with tabs": text(matrix, '"{}"', "\t").decode().replace("\n", "\r\n").encode("utf-16"),
        "numpy.savetxt": written(lambda file: np.savetxt(file, matrix, header="H")),
        "as MATLAB shows it": text(matrix, "{0.real!r} {0.imag:+}i", "   ")
        .replace(b" +", b" + ")
        .replace(b" -", b" - ")
        .replace(b"  - ", b"  -"),
        "pairs": text(matrix, "({0.real!r},{0.imag!r})", " "),
    }
