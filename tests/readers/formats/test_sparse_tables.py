"""Tables that list only their non-zero cells, and AnnData files."""

import json
import tracemalloc

import h5py
import numpy as np
import pytest
from loading import codes, load
from scipy import io, sparse
from table_files import COUNTS, SITES, SPECIES, written

from smacofcli.errors import InputError
from smacofcli.readers import Hints, read_table
from smacofcli.readers.table import ColumnType

TAXA = tuple(f"k__Plantae;g__{name}" for name in SPECIES)


def read(source, **hints):
    return read_table(source, Hints(features=True, layout="features", keep_sparse=True, **hints))


def names(counts):
    return [f"P{k + 1}" for k in range(counts.shape[0])], [f"t{k}" for k in range(counts.shape[1])]


def compressed(group, matrix):
    for part in ("data", "indices", "indptr"):
        group[part] = getattr(matrix, part)
    group.attrs.update({"encoding-type": f"{matrix.format}_matrix", "shape": matrix.shape})


def frame(group, index, **columns):
    group.attrs.update({"_index": "_index", "column-order": list(columns)})
    group["_index"] = list(index)
    for name, cells in columns.items():
        if isinstance(cells, dict):
            group.create_group(name).update(cells)
            kind = "categorical" if "codes" in cells else "nullable-integer"
            group[name].attrs["encoding-type"] = kind
        else:
            group[name] = cells


def biom_json(path, counts, **changes):
    samples, features = names(counts)
    entries = counts.T.tocoo()
    table = {
        "rows": [{"id": name, "metadata": None} for name in features],
        "columns": [{"id": name} for name in samples],
        "shape": entries.shape,
        "data": np.column_stack([entries.row, entries.col, entries.data]).tolist(),
    }
    path.write_text(json.dumps(table | changes))


def biom_hdf5(path, counts):
    with h5py.File(path, "w") as root:
        root["sample/ids"], root["observation/ids"] = names(counts)
        compressed(root.create_group("sample/matrix"), counts)


def anndata(path, counts):
    with h5py.File(path, "w") as root:
        compressed(root.create_group("X"), counts)
        for axis, index in zip(("obs", "var"), names(counts), strict=True):
            frame(root.create_group(axis), index)


def matrix_market(path, counts):
    with path.open("wb") as stream:
        io.mmwrite(stream, counts)


def long_table(path, counts):
    (samples, features), entries = names(counts), counts.tocoo()
    rows = zip(entries.row, entries.col, entries.data, strict=True)
    rows = [(samples[i], features[j], value) for i, j, value in rows]
    path.write_text(written([("sample", "taxon", "count"), *rows]))


WRITERS = [biom_json, biom_hdf5, anndata, matrix_market, long_table]


@pytest.mark.parametrize("write", WRITERS)
def test_sparse_and_dense_agree(tmp_path, write):
    write(path := tmp_path / "t", sparse.csr_array(COUNTS))
    for hints in ({}, {"transpose": True}, {"exclude": ("?3" if write != matrix_market else "3",)}):
        table = read(path, **hints)
        full = read_table(path, Hints(features=True, layout="features", **hints))
        assert (table.is_sparse, full.is_sparse) == (True, False)
        assert table.dense().values.tolist() == full.values.tolist()
    assert np.sort(read(path).dense().values).tolist() == np.sort(COUNTS).tolist()
    with_gaps = read(path, missing=("1",))
    assert np.isnan(with_gaps.values).sum() == (COUNTS == 1).sum()


@pytest.mark.parametrize("write", WRITERS)
def test_the_whole_table_is_never_held(tmp_path, write):
    rows, columns = 3000, 3000
    places = np.arange(2 * rows) // 2, np.arange(2 * rows) * 7 % columns
    write(path := tmp_path / "t", sparse.csr_array((np.ones(2 * rows), places), (rows, columns)))
    read(path)  # imports take memory too
    tracemalloc.start()
    table = read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert table.shape == (rows, columns)
    assert peak < 8 * rows * columns / 2


def test_biom_without_a_matrix_type(tmp_path):
    path, counts = tmp_path / "t.biom", sparse.csr_array(COUNTS)
    biom_json(path, counts, data=COUNTS.T.tolist())
    assert read(path).dense().values.tolist() == COUNTS.tolist()
    biom_json(path, sparse.csr_array(np.eye(3)))
    with pytest.raises(InputError, match="dense or sparse"):
        read(path)


def test_lineages_of_biom(tmp_path):
    path, counts = tmp_path / "t.biom", sparse.csr_array(COUNTS)
    rows = [{"id": k, "metadata": {"taxonomy": each.split(";")}} for k, each in enumerate(TAXA)]
    biom_json(path, counts, rows=rows)
    assert read(path, exclude=("0",)).lineages == TAXA[1:]
    biom_hdf5(path, counts)
    assert read(path).lineages is None
    with h5py.File(path, "a") as root:
        root["observation/metadata/taxonomy"] = [[*each.split(";"), ""] for each in TAXA]
    assert read(path).lineages == TAXA


@pytest.fixture
def study(tmp_path):
    with h5py.File(path := tmp_path / "study.h5ad", "w") as root:
        root["X"] = np.log1p(COUNTS)
        compressed(root.create_group("layers/counts"), sparse.csc_array(COUNTS))
        root["obsm/X_pca"] = COUNTS[:, :3] / 2
        cluster = {"codes": [0, 1, -1] * 4, "categories": ["7", "10"]}
        dose = {"values": [5, 0] * 6, "mask": [False, True] * 6}
        frame(root.create_group("obs"), SITES, cluster=cluster, dose=dose)
        frame(root.create_group("var"), SPECIES, Kingdom=["Plantae"] * 9, Genus=list(SPECIES))
    return path


def test_a_sheet_of_anndata(study):
    table = read(study)
    assert (table.row_labels, table.column_names, table.lineages) == (SITES, SPECIES, TAXA)
    assert table.values.tolist() == np.log1p(COUNTS).tolist()
    for sheet in ("counts", "layers/counts"):
        assert read(study, sheet=sheet).dense().values.tolist() == COUNTS.tolist()
    assert read(study, sheet="X_pca").values.tolist() == (COUNTS[:, :3] / 2).tolist()
    with pytest.raises(InputError, match="one of: X, obs, layers/counts, obsm/X_pca"):
        read(study, sheet="X_umap")


def test_obs_describes_the_objects(study):
    table = read_table(study)
    assert table.types == (ColumnType.CATEGORY, ColumnType.NUMBER)
    assert (table.texts("cluster"), table.texts("dose")) == (["7", "10", ""] * 4, ["5", ""] * 6)


@pytest.mark.parametrize("form", ["dia", "bsr"])
def test_a_stored_zero_is_a_value(tmp_path, form):
    rows, columns = np.triu_indices(4, 1)
    matrix = sparse.coo_array(([3.0, 4, 5, 0, 6, 7], (rows, columns)), (4, 4))
    padded = matrix.todia() if form == "dia" else matrix.tobsr((2, 2))
    inputs = load(tmp_path, padded)
    assert inputs.stored.delta.tolist() == [3, 4, 0, 5, 6, 7]
    assert "padding" in inputs.warnings[0].message
    exact = load(tmp_path, matrix.tobsr((1, 1)))
    assert (exact.stored.delta.tolist(), "layout" in codes(exact)) == ([3, 4, 0, 5, 6, 7], False)
