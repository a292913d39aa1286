"""`smacofcli.sklearn.MDS` beside scikit-learn's own."""

import inspect

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn import manifold
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import smacofcli
from smacofcli.sklearn import MDS

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=(25, 4)) * [3, 2, 1, 0.5]
FLAT = RANDOM.normal(size=(24, 2)) @ RANDOM.normal(size=(2, 4))  # in a plane

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@pytest.mark.filterwarnings("ignore::smacofcli.SmacofWarning")
@parametrize_with_checks([MDS(), MDS(metric="precomputed", method="fast")])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_it_has_the_parameters_and_the_fitted_attributes_of_scikit_learns():
    assert manifold.MDS().get_params().keys() <= MDS().get_params().keys()
    for method in "fit", "fit_transform":
        theirs, ours = (inspect.signature(getattr(kind, method)) for kind in (manifold.MDS, MDS))
        assert list(theirs.parameters) == list(ours.parameters)
    frame, start = pd.DataFrame(X, columns=list("abcd")), X[:, :2]
    theirs = manifold.MDS(n_init=1, eps=1e-14, max_iter=5000).fit(frame, init=start)
    ours = MDS(eps=1e-14, method="plain", max_iter=5000).fit(frame, init=start)
    fitted = [name for name in vars(theirs) if name.endswith("_") and name[0] != "_"]
    for name in set(fitted) - {"embedding_", "n_iter_", "feature_names_in_"}:
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), abs=1e-4), name
    assert pdist(ours.embedding_) == pytest.approx(pdist(theirs.embedding_), abs=1e-4)
    assert ours.n_iter_ > 1 and list(ours.feature_names_in_) == list("abcd")


@pytest.mark.parametrize("shepard", [100000, 0])
def test_the_stress_of_a_nonmetric_fit_is_scikit_learns(shepard):
    mds = MDS(metric_mds=False, eps=1e-12, shepard=shepard).fit(X)
    nonmetric = {"metric_mds" if hasattr(manifold.MDS(), "metric_mds") else "metric": False}
    theirs = manifold.MDS(**nonmetric, n_init=1, eps=1e-14, max_iter=5000)
    assert mds.stress_ == pytest.approx(theirs.fit(X, init=mds.embedding_).stress_, rel=1e-4)
    assert MDS(metric=False, eps=1e-12, shepard=shepard).fit(X).stress_ == mds.stress_


@pytest.mark.parametrize("metric", ["euclidean", "precomputed", "seuclidean", "mahalanobis"])
def test_new_points_are_placed_at_their_true_distances(metric):
    points = FLAT[:, :2] if metric == "mahalanobis" else FLAT
    old, new = points[:20], points[20:]
    scales = {"seuclidean": {"V": old.var(axis=0, ddof=1)}}
    scales["mahalanobis"] = {"VI": np.linalg.pinv(np.cov(old.T))}
    true = cdist(new, old, metric.replace("precomputed", "euclidean"), **scales.get(metric, {}))
    if metric == "precomputed":
        old, new = squareform(pdist(old)), true
    mds = MDS(metric=metric, eps=1e-14).fit(old)
    assert cdist(mds.transform(new), mds.embedding_) == pytest.approx(true, abs=1e-4)


def test_it_works_in_a_pipeline_and_a_grid_search_over_our_keys():
    groups = np.arange(len(X)) % 2
    data = pd.DataFrame(X + 20 * groups[:, None], columns=list("abcd"))
    pipeline = make_pipeline(StandardScaler(), MDS(), KNeighborsClassifier(1))
    grid = {"mds__transform": ["ratio", "interval"], "mds__n_components": [2]}
    search = GridSearchCV(pipeline.set_output(transform="pandas"), grid, cv=2, error_score="raise")
    assert search.fit(data, groups).best_score_ == 1
    best = search.best_estimator_
    assert best["mds"].result_.transform == search.best_params_["mds__transform"]
    assert list(best[:2].transform(data).columns) == ["mds0", "mds1"]


def test_our_keys_are_parameters_like_the_others():
    counts = np.abs(X)
    mds = clone(MDS(distance="braycurtis", transform="ordinal")).fit(counts)
    assert mds.dissimilarity_matrix_ == pytest.approx(squareform(pdist(counts, "braycurtis")))
    assert mds.result_.transform == "ordinal" and "braycurtis" in repr(mds) + mds._repr_html_()
    assert MDS(model="classical").fit(X).result_.eigenvalues
    with pytest.raises(ValueError, match="Invalid parameter"):
        mds.set_params(distnace="cosine")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"n_components": 0}, "n_components cannot be 0"),
        ({"metric": "cosine", "distance": "jaccard"}, "only one"),
        ({"metric": "precomputed"}, "must be square"),
        ({"model": "unfolding"}, "use fit"),
        ({"ndmi": 2}, "Did you mean ndim"),
    ],
)
def test_a_wrong_parameter_is_explained(options, words):
    with pytest.raises(smacofcli.InputError, match=words):
        MDS(**options).fit(X)


@pytest.mark.parametrize("index", [range(24), range(48, 0, -2), [f"p{k}" for k in range(24)]])
def test_the_index_of_x_says_which_rows_are_fixed(index):
    frame = pd.DataFrame(FLAT[:, :2], index, ["x", "y"])
    mds = MDS(fixed=frame.iloc[[9, 2, 5, 14]], eps=1e-14).fit(frame)
    assert mds.embedding_ == pytest.approx(frame.to_numpy(), abs=1e-4)
    assert mds.result_.labels == tuple(map(str, index))


def test_features_are_standardized_before_any_metric():
    scores = (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)
    mds = MDS(metric="cityblock", standardize="zscore").fit(X)
    assert mds.dissimilarity_matrix_ == pytest.approx(cdist(scores, scores, "cityblock"))
    assert mds.embedding_ == pytest.approx(MDS(metric="l1").fit(scores).embedding_, abs=1e-6)
    assert mds.transform(X[:3]) == pytest.approx(mds.embedding_[:3], abs=0.05)
    with pytest.raises(smacofcli.InputError, match="standardize prepares features"):
        MDS(metric="precomputed", standardize="zscore").fit(cdist(X, X))


def test_keys_that_leave_rows_out_are_refused():
    with pytest.raises(ValueError, match="a point for each row"):
        MDS(mintotal=1).fit(np.eye(4))
