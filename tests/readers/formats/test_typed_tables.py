"""BIOM, Parquet and Matrix Market files, written by their own libraries."""

import gzip
import io
import json
import sys
import zipfile

import biom
import h5py
import numpy as np
import pandas as pd
import pytest
from loading import DELTA, NAMES, load, lower, refusal
from scipy import sparse
from scipy.io import mmwrite
from scipy.spatial.distance import pdist, squareform

FULL = squareform([20.1, 14.6, 8.4, 6.9, 18.7, 15.9])
COUNTS = np.random.default_rng(1).poisson(2, (5, 7)).astype(float)
SAMPLES, TAXA = ("001", "1.10", "gut é", "NA", "s5"), [f"otu{k}" for k in range(7)]
FRAME = pd.DataFrame(COUNTS, SAMPLES, TAXA)
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def written(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def biom_json():
    return biom.Table(COUNTS.T, TAXA, SAMPLES).to_json("test").encode()


def biom_dense():
    table = json.loads(biom_json()) | {"matrix_type": "dense", "data": COUNTS.T.tolist()}
    return json.dumps(table, sort_keys=True, indent=1).encode()


def biom_hdf5():
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        biom.Table(COUNTS.T, TAXA, SAMPLES).to_hdf5(file, "test")
    return buffer.getvalue()


def artifact():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("0a/metadata.yaml", "type: FeatureTable[Frequency]")
        archive.writestr("0a/data/feature-table.biom", biom_hdf5())
    return buffer.getvalue()


def parquet():
    return FRAME.to_parquet()


def parquet_with_names():
    return FRAME.rename_axis("sample").reset_index().to_parquet(index=False)


def market(matrix, **options):
    return written(lambda buffer: mmwrite(buffer, matrix, **options))


def bray_curtis(counts):
    return pytest.approx(lower(squareform(pdist(counts, "braycurtis"))))


TABLES = [biom_json, biom_dense, biom_hdf5, artifact, parquet, parquet_with_names]


@pytest.mark.parametrize("make", TABLES)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_samples_are_the_objects(tmp_path, make, pack):
    inputs = load(tmp_path, pack(make()), distance="braycurtis")
    assert (inputs.labels, inputs.stored.delta) == (SAMPLES, bray_curtis(COUNTS))


@pytest.mark.parametrize("make", TABLES)
def test_include_and_exclude(tmp_path, make):
    for keys in ({"exclude": "otu5,otu6"}, {"include": ",".join(TAXA[:5])}):
        inputs = load(tmp_path, make(), distance="braycurtis", **keys)
        assert (inputs.labels, inputs.stored.delta) == (SAMPLES, bray_curtis(COUNTS[:, :5]))


def test_parquet_columns_have_the_roles_that_text_gives_them(tmp_path):
    frame = FRAME.where(FRAME > 0).assign(remark="wet", plot=[31, 12, 77, 40, 9])
    for content in (frame.to_parquet(index=False), frame.to_csv(index=False)):
        inputs = load(tmp_path, content, distance="braycurtis", labelcolumn="plot", blank=0)
        assert inputs.labels == ("31", "12", "77", "40", "9")
        assert inputs.stored.delta == bray_curtis(COUNTS)


@pytest.mark.parametrize("make", TABLES)
def test_a_pipe(tmp_path, make, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(make())))
    assert load(tmp_path, "-", distance="braycurtis").stored.delta == bray_curtis(COUNTS)


@pytest.mark.parametrize("make", [*TABLES, lambda: market(sparse.coo_array(COUNTS))])
def test_a_file_that_is_cut_short(tmp_path, make):
    content = make()
    assert "cut short" in refusal(tmp_path, content[: len(content) * 2 // 3], distance="cosine")


@pytest.mark.parametrize(("make", "module"), [(biom_hdf5, "h5py"), (parquet, "pyarrow.parquet")])
def test_without_its_library(tmp_path, monkeypatch, make, module):
    content = make()
    monkeypatch.setitem(sys.modules, module, None)
    assert refusal(tmp_path, content).endswith(f"pip install {module.split('.')[0]}")


def test_biom_needs_a_distance_and_can_be_transposed(tmp_path):
    assert "distance=braycurtis" in refusal(tmp_path, biom_json())
    inputs = load(tmp_path, biom_json(), distance="braycurtis", transpose=1)
    assert (inputs.labels, inputs.stored.delta) == (tuple(TAXA), bray_curtis(COUNTS.T))


def test_other_hdf5_files_are_named(tmp_path):
    with h5py.File(path := tmp_path / "other.h5", "w") as file:
        file["x"] = COUNTS
    assert "no BIOM table" in refusal(tmp_path, path)


def test_parquet_squares_pairs_and_vectors(tmp_path):
    square = pd.DataFrame(FULL, NAMES, NAMES)
    pairs = square.stack().rename("km").rename_axis(["from", "to"])
    for frame in (square, square.reset_index(), pairs.reset_index(), pairs.to_frame()):
        inputs = load(tmp_path, frame.to_parquet())
        assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)
    vectors = pd.DataFrame(
        {"name": SAMPLES, "kind": pd.Categorical([1, 1, 2, 2, 1]), "x": list(COUNTS)}
    )
    inputs = load(tmp_path, vectors.to_parquet(), distance="braycurtis")
    assert (inputs.labels, inputs.stored.delta) == (SAMPLES, bray_curtis(COUNTS))


def test_a_gene_called_par1_is_text(tmp_path):
    assert len(load(tmp_path, "PAR1,PAR2\n1.5,2\n3,4.5\n5,7\n", layout="features").labels) == 3


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market(tmp_path, form, symmetry):
    content = market(form(FULL), symmetry=symmetry, comment="Cities")
    for each in (content, gzip.compress(content), content.rstrip().replace(b"\n", b"\r\n")):
        assert load(tmp_path, each).stored.delta.tolist() == DELTA
    table = market(form(COUNTS.astype(int)))
    assert load(tmp_path, table, distance="braycurtis").stored.delta == bray_curtis(COUNTS)


def test_an_absent_entry_is_missing_and_a_stored_zero_is_not(tmp_path):
    entries = "4 4 5\n2 1 0\n3 1 +2.5D+00\n\n2 3 2.5\n% a remark\n4 2 1\n4 3 3e+0\n"
    np.testing.assert_equal(
        load(tmp_path, BANNER + entries).stored.delta, [0, 2.5, 2.5, np.nan, 1, 3]
    )


def test_a_pattern_has_values_of_one(tmp_path):
    data = load(tmp_path, market(sparse.coo_array(FULL * (FULL > 7)), field="pattern")).stored
    np.testing.assert_equal(data.delta, [1, 1, np.nan, 1, 1, 1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BANNER + "3 3 2\n2 1 1\n3 1 1,5\n", "line 4: '3 1 1,5'"),
        (BANNER.replace("real", "integer") + "3 3 1\n2 1 1.5\n", "line 3"),
        (BANNER.replace("real", "complex") + "3 3 1\n2 1 1 1\n", "real numbers"),
        (BANNER + "3 3 1\n4 1 1\n", "damaged"),
        (BANNER + "3 3 1\n2 1 1\n3 1 1\n", "damaged"),
        (BANNER + "3 3 99999999999\n2 1 1\n", "cut short"),
        (BANNER + "3 4 1\n2 1 1\n", "layout features"),
        (
            BANNER.replace("coordinate", "array").replace("general", "symmetric")
            + "3 3\n0\n1\n2\n0\n3\n",
            "cut short",
        ),
        (BANNER, "size is absent"),
    ],
)
def test_matrix_market_faults(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text).replace(' = "', " ")
