"""Lists that stay lists, paths, and landmarks, from the file to the engine's arrays."""

import tracemalloc

import numpy as np
import pytest
from loading import codes, load, lower, refusal
from networks import lattice, sensors
from scipy import sparse
from scipy.io import mmwrite
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist, pdist, squareform

from smacofcli.engine import Triangle
from smacofcli.inputs import landmarks
from smacofcli.inputs.features import on_demand
from smacofcli.inputs.features.whole_numbers import WholeRows
from smacofcli.readers import pairs as pair_reader
from smacofcli.readers.list_matrix import triangle_slots

_, PAIRS, RANGES = sensors(1100)
LATER, EARLIER = PAIRS.all_ends


def listed(one, other, values):
    rows = zip(one.tolist(), other.tolist(), values.tolist(), strict=True)
    return "from,to,value\n" + "".join(f"s{a},s{b},{value!r}\n" for a, b, value in rows)


def assert_like_the_triangle(tmp_path, monkeypatch, delta, **keys):
    """The same data, with the list and with the triangle that holds every pair."""
    found = load(tmp_path, delta, **keys)
    monkeypatch.setattr(pair_reader, "_MOST_PACKED", 10**6)
    packed = load(tmp_path, delta, **keys)
    assert isinstance(packed.stored, Triangle) and found.labels == packed.labels
    assert codes(found) == codes(packed)
    slots = triangle_slots(*found.stored.pairs.all_ends)
    assert np.isnan(np.delete(packed.stored.delta, slots)).all()
    for key in "delta", "weights", "lower", "upper":
        if (whole := getattr(packed.stored, key)) is not None:
            np.testing.assert_allclose(getattr(found.stored, key), whole[slots])
    return found


@pytest.mark.parametrize(
    "keys",
    [{}, {"weightpower": -1}, {"similarity": "cooccurrence"}, {"similarity": "ranks"}],
    ids=str,
)
def test_a_list_stays_a_list(tmp_path, monkeypatch, keys):
    assert_like_the_triangle(tmp_path, monkeypatch, listed(LATER, EARLIER, RANGES), **keys)


def test_both_directions_and_weights_in_another_order(tmp_path, monkeypatch):
    one, other = np.r_[LATER, EARLIER], np.r_[EARLIER, LATER]
    values, weights = np.r_[RANGES, 1.1 * RANGES], 1 + np.arange(len(one)) % 7.0
    values[5] = np.nan
    companion = listed(one[::-1], other[::-1], weights[::-1])
    delta = listed(one, other, values)
    found = assert_like_the_triangle(tmp_path, monkeypatch, delta, weights=companion)
    assert "asymmetric" in codes(found)


@pytest.mark.parametrize("as_file", [False, True])
def test_a_sparse_matrix_stays_sparse(tmp_path, monkeypatch, as_file):
    matrix = sparse.coo_array((RANGES, (LATER, EARLIER)), (1100, 1100))
    weights = sparse.coo_array((RANGES[1:], (EARLIER[1:], LATER[1:])), (1100, 1100))
    mmwrite(tmp_path / "ranges.mtx", matrix)
    delta = tmp_path / "ranges.mtx" if as_file else matrix
    assert_like_the_triangle(tmp_path, monkeypatch, delta, weights=weights)


def test_faults_in_a_list_name_their_place(tmp_path):
    values = RANGES.copy()
    values[3] = -1
    assert "line 5" in refusal(tmp_path, listed(LATER, EARLIER, values))
    island = listed(LATER, EARLIER, RANGES) + "x,y,0.1\n"
    assert "2 groups" in refusal(tmp_path, island)
    assert "set paths 1" in refusal(tmp_path, listed(LATER, EARLIER, RANGES), landmarks=50)


def test_a_quarter_of_a_million_objects_need_no_triangle(tmp_path):
    later, earlier = (pairs := lattice(500)).all_ends
    matrix = sparse.coo_array((np.ones(pairs.count), (later, earlier)), (250000, 250000))
    assert len(load(tmp_path, matrix, ndim=1).stored.delta) == pairs.count


@pytest.mark.parametrize(
    "text",
    [
        "from,to\na,b\nb,c\nc,d\n",
        "a b\nb c\nc d\n",
        "# a chain\n1\t2\n2\t3\n3\t4\n",
        "1 2\n2 1\n2 3\n3 3\n3 4\n",
        "Source,Target,Type\na,b,Undirected\nb,c,Undirected\nc,d,Undirected\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n",
        np.array([[0, 1], [1, 2], [2, 3]]),
        [("a", "b"), ("b", "c"), ("c", "d")],
    ],
)
def test_edges_without_values_have_length_one(tmp_path, text):
    inputs = load(tmp_path, text, paths=1)
    assert inputs.stored.delta.tolist() == [1, 2, 1, 3, 2, 1] and not inputs.warnings


def test_a_small_triangle_is_no_edge_list(tmp_path):
    assert load(tmp_path, "1\n5 2\n", paths=1).stored.delta.tolist() == [1, 3, 2]


def paths_through(square, kept):
    return lower(shortest_path(sparse.csr_array(np.where(kept | kept.T, square, 0))))


@pytest.mark.parametrize("given", ["features", "square", "list", "tree"])
def test_isomap_and_step_across_are_the_paths_through_near_pairs(tmp_path, monkeypatch, given):
    points = np.random.default_rng(0).permutation(np.mgrid[:36, :30].reshape(2, -1).T)[:1050]
    square, delta, keys = cdist(points, points), points, {"layout": "features"}
    monkeypatch.setattr(on_demand, "_FEWEST_TREE_ROWS", 0 if given == "tree" else 10**6)
    if given in ("square", "list"):
        delta, keys = square if given == "square" else sparse.csr_array(square * (square < 4)), {}
    near = square <= np.sort(square)[:, [5]]  # whole coordinates make many ties, which all stay
    for limits, kept in ({"neighbours": 5}, near), ({"toolong": 2}, square < 2):
        found = load(tmp_path, delta, paths=1, **keys, **limits).stored.delta
        np.testing.assert_allclose(found, paths_through(square, kept))


@pytest.mark.parametrize("rows", [3000, 6000], ids=["by panels", "by a tree"])
def test_neighbours_among_repeated_rows_are_refused_before_memory_ends(tmp_path, monkeypatch, rows):
    monkeypatch.setattr("smacofcli.readers.limits.available_memory", lambda: 2 * 10**7)
    table = np.random.default_rng(0).integers(0, 2, (rows, 2))
    assert "repeated" in refusal(tmp_path, table, layout="features", paths=1, neighbours=3)


def test_paths_refuse_what_they_cannot_use(tmp_path):
    line = np.array([[0.0], [1], [2], [10], [11]])
    assert "Raise toolong" in refusal(tmp_path, line, layout="features", paths=1, toolong=5)
    assert "set missing 0" in refusal(tmp_path, np.eye(6, k=1) + np.eye(6, k=-1), paths=1)
    assert "length" in refusal(tmp_path, np.array([1.0, -2, 3]), paths=1, negative=1)
    assert "weightpower" in refusal(tmp_path, np.ones(3), paths=1, weights=np.ones(3))
    assert "only with paths 1" in refusal(tmp_path, np.ones(3), neighbours=2)


@pytest.mark.parametrize(
    "keys",
    [{"model": "classical"}, {"model": "sphere"}, {"bounds": 3}, {"negative": 1}, {"unique": 1}],
    ids=str,
)
def test_landmarks_refuse_other_models_and_auto_leaves_them_exact(tmp_path, monkeypatch, keys):
    table = np.random.default_rng(0).random((40, 3))
    monkeypatch.setattr(landmarks, "_AUTO_FEATURES", 30)
    assert load(tmp_path, table, layout="features").landmarks is not None
    assert load(tmp_path, table, layout="features", **keys).landmarks is None
    assert "cannot go with" in refusal(tmp_path, table, layout="features", landmarks=10, **keys)


def test_a_large_exact_fit_and_its_refusal_mention_landmarks(tmp_path, monkeypatch):
    table = np.random.default_rng(0).random((40, 3))
    assert "landmarks" not in load(tmp_path, table, layout="features").description
    monkeypatch.setattr(landmarks, "_MENTION", 30)
    assert "landmarks" in load(tmp_path, table, layout="features").description
    monkeypatch.setattr("smacofcli.readers.limits.available_memory", lambda: 10**8)
    for rows in 30000, 300000:
        table = np.random.default_rng(0).random((rows, 2))
        assert "landmarks 2000" in refusal(tmp_path, table, layout="features", landmarks=0)


def test_a_large_npy_is_mapped_and_not_loaded(tmp_path):
    np.save(tmp_path / "rows.npy", np.random.default_rng(0).integers(0, 9, (30000, 600), np.uint8))
    tracemalloc.start()
    inputs = load(tmp_path, tmp_path / "rows.npy", layout="features", landmarks=50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not inputs.features.values.flags.writeable and peak < 4 * 30000 * 600


@pytest.mark.parametrize(("most", "taken"), [(3, True), (256, True), (4000, False)])
def test_single_precision_is_used_only_where_it_is_exact(most, taken):
    rows = np.random.default_rng(0).integers(0, 2, (50, 1500)) * (most - 1)
    rows[1] = rows[0]
    found = WholeRows.of(rows[:20]).distances_to(rows.astype(float))
    assert (found == cdist(rows, rows[:20])).all() if taken else found is None
    assert WholeRows.of(rows + 0.5) is None


@pytest.mark.parametrize("kind", ["whole", "fractions", "gap"])
def test_the_panels_of_a_wide_table_make_up_its_triangle(tmp_path, kind):
    table = np.random.default_rng(0).integers(0, 256, (2300, 600)) / (1 + 6 * (kind == "fractions"))
    expected = squareform(pdist(table))
    if kind == "gap":
        table[2000, 0] = np.nan
        shorter = cdist(table[[2000], 1:], table[:, 1:])[0] * np.sqrt(600 / 599)
        expected[2000] = expected[:, 2000] = shorter
    delta = load(tmp_path, table, layout="features").stored.delta
    np.testing.assert_allclose(delta, expected[np.tril_indices(2300, -1)], rtol=1e-12)


@pytest.mark.parametrize(
    "text", ["from,to\na,b\nb,c\nc,d\nd,a\n", "1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n7 1\n"]
)
def test_edges_without_paths_are_told_of_that_key(tmp_path, text):
    assert "set paths 1" in refusal(tmp_path, text)
