"""A fit on landmarks as users meet it: its folder, and all that follows."""

import numpy as np
import pytest
from networks import sensors
from scipy import sparse
from scipy.io import mmwrite
from scipy.spatial.distance import cdist
from support import read_rows, smacof, write_job

import smacofcli

TABLE = np.random.default_rng(0).gamma(2, size=(300, 6)) * [5, 3, 1, 1, 1, 1]
KEYS = {"layout": "features", "landmarks": 40, "starts": 1}


def assert_mostly_at(points, expected):
    """An object far from the plane can have two places that fit almost equally well."""
    assert np.mean(np.linalg.norm(points - expected, axis=1) < 0.05) >= 0.95


@pytest.mark.filterwarnings("ignore:The fit was still improving")
@pytest.mark.parametrize(
    "keys",
    [
        {"distance": "braycurtis", "standardize": "wisconsin"},
        {"distance": "gower"},
        {"standardize": "zscore", "model": "nonmetric"},
    ],
    ids=str,
)
def test_landmarks_fit_the_distances_of_the_exact_fit(keys):
    table = TABLE.copy()
    table[7, 2] = np.nan
    exact = smacofcli.fit(table, **KEYS | keys | {"landmarks": 0, "itmax": 3}).tables["shepard"]
    pairs = smacofcli.fit(table, **KEYS | keys).tables["shepard"]
    rows, columns = (pairs[end].astype(int) - 1 for end in ("row", "column"))
    np.testing.assert_allclose(pairs["delta"], exact["delta"][rows * (rows - 1) // 2 + columns])


def test_a_matrix_gives_the_map_of_its_features_and_a_start_keeps_its_orientation():
    result = smacofcli.fit(TABLE, **KEYS)
    square = smacofcli.fit(cdist(TABLE, TABLE), landmarks=40, starts=1)
    np.testing.assert_allclose(square.configuration, result.configuration, atol=1e-3)
    turned = result.configuration[:, ::-1]
    again = smacofcli.fit(TABLE, **KEYS, xini=turned)
    assert_mostly_at(again.configuration, turned)


def test_the_folder_keeps_the_landmarks_and_places_a_row_where_it_was(tmp_path):
    np.save(tmp_path / "rows.npy", TABLE)
    keys = [f"--set={key}={value}" for key, value in KEYS.items()]
    done = smacof("fit", "rows.npy", *keys, cwd=tmp_path)
    assert "not every pair" in done.stderr and "from a sample" in done.stdout
    result = smacofcli.load(folder := tmp_path / "results" / "rows")
    marked = result.tables["points"]["landmark"] == 1
    assert (np.load(folder / "placing.npz")["features"] == TABLE[marked]).all()
    np.save(tmp_path / "new.npy", TABLE[~marked][:20])
    (tmp_path / "rows.npy").unlink()
    assert smacof("place", folder, "new.npy", cwd=tmp_path).returncode == 0
    placed = [
        [float(row["dim1"]), float(row["dim2"])] for row in read_rows(folder / "place/place.csv")
    ]
    assert_mostly_at(placed, result.configuration[~marked][:20])


@pytest.mark.parametrize(
    "keys",
    [
        {"weightpower": -1},
        {"constant": 1},
        {"transform": "spline"},
        {"model": "nonmetric", "distance": "braycurtis"},
    ],
    ids=str,
)
def test_fitted_rows_are_placed_where_they_were(keys):
    table = np.maximum(TABLE - 2 * TABLE.std(axis=0), 0) if "distance" in keys else TABLE.copy()
    table = table[table.any(axis=1)]  # many of these rows share nothing, and so tie at 1
    table[5, 2] = np.nan
    result = smacofcli.fit(table, **KEYS | keys)
    others = result.tables["points"]["landmark"] == 0
    placed = smacofcli.place(result, table)
    apart = np.linalg.norm(placed.configuration - result.configuration, axis=1)[others]
    assert np.mean(apart < 1e-3 * result.configuration.std()) > 0.93
    assert placed.tables["place"]["stress1"].mean() < 1.2 * result.stress1


def test_a_new_row_with_two_equal_places_is_named_and_an_empty_one_refused():
    line = np.linspace(-1, 1, 200)[:, None] * [1, 0, 0]
    result = smacofcli.fit(line + [0, 1e-4, 0] * np.cos(np.arange(200))[:, None], **KEYS)
    placed = smacofcli.place(result, np.array([[0.2, 0, 0], [0.1, 0, 0.8]]))
    assert placed.tables["place"]["ambiguous"].tolist() == [0, 1]
    assert abs(placed.configuration[1, 1]) == pytest.approx(0.8, rel=1e-2)
    with pytest.raises(smacofcli.InputError):
        smacofcli.place(result, np.array([[0.2, 0, 0], [np.nan] * 3]))


def test_twins_under_a_negative_weightpower_are_named():
    chosen = np.flatnonzero(smacofcli.fit(TABLE, **KEYS).tables["points"]["landmark"])
    table, other = TABLE.copy(), np.setdiff1d(np.arange(300), chosen)[0]
    table[other] = table[chosen[0]]
    with pytest.raises(smacofcli.InputError, match=f"{other + 1} and {chosen[0] + 1}: weightpower"):
        smacofcli.fit(table, **KEYS, weightpower=-1)


def test_analyses_refuse_landmarks_and_take_a_list(tmp_path):
    np.save(tmp_path / "rows.npy", TABLE)
    job = write_job(tmp_path, "rows", delta="rows.npy", method="fast", **KEYS)
    refused = smacof("jackknife", job, cwd=tmp_path)
    assert refused.returncode == 1 and "landmarks 0" in refused.stderr
    _, pairs, ranges = sensors(1100)
    matrix = sparse.coo_array((ranges, pairs.all_ends), (1100, 1100))
    mmwrite(tmp_path / "ranges.mtx", matrix)
    job = write_job(tmp_path, "ranges", delta="ranges.mtx", method="fast", starts=1, itmax=5)
    done = smacof("permute", job, "--replicates=2", cwd=tmp_path)
    assert done.returncode == 0, done.stderr


def test_what_landmarks_cannot_do_is_blamed_on_its_cause():
    table = np.zeros((300, 2))
    table[[7, 100]] = [1, 1], [2, 0]
    with pytest.raises(smacofcli.InputError, match=r"10 landmarks .* all coincide"):
        smacofcli.fit(table, layout="features", landmarks=10)
    with pytest.raises(smacofcli.InputError, match="cannot go with ties tertiary"):
        smacofcli.fit(table, layout="features", landmarks=10, model="nonmetric", ties="tertiary")
