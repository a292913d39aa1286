"""MATLAB's files, in the format that SciPy writes and in HDF5."""

import io

import h5py
import numpy as np
import pytest
from loading import DELTA, NAMES, load, refusal
from scipy.io import savemat
from scipy.sparse import csc_array
from scipy.spatial.distance import squareform

CONDENSED = np.array([20.1, 14.6, 8.4, 6.9, 18.7, 15.9])
SQUARE = squareform(CONDENSED)
LABELS = np.array(NAMES, object)
STACK = [DELTA, [2 * each for each in DELTA]]


def version_5(**variables):
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


def version_7_3(**variables):
    """As MATLAB writes it: axes reversed, text as UTF-16 numbers, and cells as references."""

    def write(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, member in value.items():
                write(node, field, member)
        elif isinstance(value, str):
            text = np.frombuffer(value.encode("utf-16-le"), "<u2")[:, None]
            node, kind = group.create_dataset(name, data=text), "char"
        elif hasattr(value, "tocoo"):
            node, kind = group.create_group(name), "double"
            node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            node["data"] = value.data
            node["ir"], node["jc"] = value.indices.astype("u8"), value.indptr.astype("u8")
        elif np.asarray(value).dtype == object:
            cells = group.file.require_group("#refs#")
            links = [write(cells, str(len(cells)), member).ref for member in value]
            node, kind = group.create_dataset(name, data=[links], dtype=h5py.ref_dtype), "cell"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as root:
        for name, value in variables.items():
            write(root, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(512) + file.getvalue()[512:]


def cells(*members):
    array = np.empty(len(members), object)
    for k, member in enumerate(members):
        array[k] = member
    return array


@pytest.fixture(params=[version_5, version_7_3])
def mat(request):
    return request.param


@pytest.mark.parametrize("array", [SQUARE, CONDENSED, CONDENSED[:, None], csc_array(SQUARE)])
def test_one_matrix_with_its_labels(tmp_path, mat, array):
    kinds = cells("north", "south", "south", "north")
    inputs = load(tmp_path, mat(D=array, cities=LABELS, kinds=kinds, n=4.0, title="air"))
    assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)
    assert "MATLAB file, variable D, labels from cities" in inputs.description


@pytest.mark.parametrize(
    "stack",
    [
        np.dstack([SQUARE, 2 * SQUARE]),
        np.array([SQUARE, 2 * SQUARE]),
        np.array([CONDENSED, 2 * CONDENSED]),
        np.column_stack([CONDENSED, 2 * CONDENSED]),
        cells(SQUARE, 2 * SQUARE),
    ],
)
def test_stacks(tmp_path, mat, stack):
    content = mat(study={"rdms": stack, "labels": LABELS, "subjects": cells("Zoë", "Bob")})
    inputs = load(tmp_path, content, model="indiff")
    assert (inputs.labels, inputs.sources) == (NAMES, ("Zoë", "Bob"))
    assert inputs.stored.delta.tolist() == STACK


def test_a_struct_array_of_named_matrices(tmp_path):
    rdms = np.array([(SQUARE, "V1"), (2 * SQUARE, "IT")], [("RDM", object), ("name", object)])
    inputs = load(tmp_path, version_5(RDMs=rdms), model="indiff")
    assert (inputs.stored.delta.tolist(), inputs.sources) == (STACK, ("V1", "IT"))


def test_as_many_sources_as_objects(tmp_path, mat):
    stack = np.dstack([k * SQUARE for k in (1, 2, 4, 8)])
    for array in (stack, np.moveaxis(stack, 2, 0)):
        assert load(tmp_path, mat(D=array), model="indiff").stored.delta[:2].tolist() == STACK


def test_sheet_chooses_among_variables(tmp_path, mat):
    content = mat(air=SQUARE, road=2 * SQUARE)
    assert "Set sheet to one of: air (4 × 4), road (4 × 4)" in refusal(tmp_path, content)
    assert load(tmp_path, content, sheet="road").stored.delta.tolist() == STACK[1]
    assert "no array 'rail'" in refusal(tmp_path, content, sheet="rail")


def test_a_table_keeps_its_rows_and_columns(tmp_path, mat):
    content = mat(X=SQUARE[:, :3] + 1, cities=LABELS, scales=cells("a", "b", "c"))
    inputs = load(tmp_path, content, model="unfolding")
    assert inputs.labels == (*NAMES, "a", "b", "c")
    assert inputs.stored.delta.tolist() == (SQUARE[:, :3] + 1).tolist()
    assert load(tmp_path, content, distance="euclidean").features.names == ("a", "b", "c")


def test_faults(tmp_path, mat):
    assert "damaged or cut short" in refusal(tmp_path, mat(D=SQUARE)[:-30])
    assert "no array of real numbers" in refusal(tmp_path, mat(names=LABELS))
    pairs = mat(D=np.arange(1.0, 19).reshape(3, 6))
    assert "3 sources of 4 objects or 6 sources of 3" in refusal(tmp_path, pairs, model="indiff")
