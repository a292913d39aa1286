"""The estimator."""

from pathlib import Path
from typing import Any, Literal, Self, Unpack

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.metrics import pairwise_distances
from sklearn.utils.validation import check_is_fitted, validate_data

from .. import fit, place
from ..analyses.fitted_data import read_again
from ..engine.arrays import Array
from ..errors import InputError
from ..jobs.typed_keys import EstimatorKeys
from . import translation

_FEATURES = {"layout": "features", "transpose": 0}


class MDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Multidimensional scaling with the parameters of `sklearn.manifold.MDS`.

    Parameters
    ----------
    n_components : int, default 2
        The number of dimensions.
    metric_mds : bool, default True
        False fits nonmetric MDS.
    n_init : int, default 1
        The number of starts.
    init : {"classical_mds", "random"}, default "classical_mds"
        The first start.
    max_iter : int, default 300
        The most iterations of a start.
    verbose : int, default 0
        Above 0, prints a line when the fit ends.
    eps : float, default 1e-6
        The fit stops when an iteration gains less than this share of the sum of squares.
    n_jobs : int, optional
        The number of threads. None and -1 use every core.
    random_state : int or RandomState, optional
        Seeds the starts. Without it, only ``init="random"`` differs from fit to fit.
    dissimilarity : str, optional
        scikit-learn's former name for `metric`.
    metric : str or callable, default "euclidean"
        ``"precomputed"``, or any metric of `sklearn.metrics.pairwise_distances`. True and False
        stand for `metric_mds`, as they did before scikit-learn 1.8.
    metric_params : dict, optional
        Further arguments of the metric.
    normalized_stress : bool or "auto", default "auto"
        Whether ``stress_`` is normalized. With "auto" it is for nonmetric MDS.
    **keys
        Keys of `smacofcli.fit`, such as ``distance="braycurtis"`` or ``transform="spline"``. A key
        overrides the parameter with the same meaning.

    Attributes
    ----------
    embedding_ : ndarray of shape (n_samples, n_components)
        The map.
    stress_ : float
        The sum of squared residuals over the pairs. Normalized, it is the root of that sum
        divided by the sum of squared distances.
    n_iter_ : int
        The iterations of the best start.
    dissimilarity_matrix_ : ndarray of shape (n_samples, n_samples)
        The dissimilarities. For features it is computed each time that it is asked for.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : ndarray of str
        Their names, if X had any.
    result_ : smacofcli.Result
        The whole result.

    Examples
    --------
    >>> import numpy as np
    >>> from smacofcli.sklearn import MDS
    >>> X = np.random.default_rng(0).normal(size=(40, 3)) * [3, 2, 0.5]
    >>> mds = MDS(n_components=2).fit(X[:30])
    >>> mds.embedding_.shape, mds.transform(X[30:]).shape
    ((30, 2), (10, 2))
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric_mds: bool = True,
        n_init: int = 1,
        init: Literal["classical_mds", "random"] = "classical_mds",
        max_iter: int = 300,
        verbose: int = 0,
        eps: float = 1e-6,
        n_jobs: int | None = None,
        random_state: Any = None,
        dissimilarity: str = "deprecated",
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
        normalized_stress: bool | Literal["auto"] = "auto",
        **keys: Unpack[EstimatorKeys],
    ) -> None:
        self.n_components = n_components
        self.metric_mds = metric_mds
        self.n_init = n_init
        self.init = init
        self.max_iter = max_iter
        self.verbose = verbose
        self.eps = eps
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.dissimilarity = dissimilarity
        self.metric = metric
        self.metric_params = metric_params
        self.normalized_stress = normalized_stress
        self._keys: dict[str, Any] = dict(keys)  # as attributes, `transform` would hide the method

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters, and the keys that were given."""
        return super().get_params(deep) | self._keys

    def set_params(self, **params: Any) -> Self:
        """Set parameters and keys, as a grid search does."""
        keys = {
            name: params.pop(name) for name in list(params) if name in EstimatorKeys.__annotations__
        }
        self._keys = self._keys | keys
        return super().set_params(**params)

    def fit(self, X: Any, y: Any = None, init: Any = None) -> Self:
        """Fit the map of X: features, or with ``metric="precomputed"`` a square matrix.

        Parameters
        ----------
        X : array of shape (n_samples, n_features) or (n_samples, n_samples)
            The index of a DataFrame labels the objects, for keys such as ``fixed``.
        y : ignored
        init : array of shape (n_samples, n_components), optional
            The start.

        Returns
        -------
        MDS
            This estimator.
        """
        parameters = self.get_params()
        translation.check_parameters(parameters)
        self._metric = translation.chosen_metric(parameters)
        labels = translation.index_labels(X)
        self._X = X = self._validated(X, ensure_min_samples=2, copy=True)
        if self._metric == "precomputed" and X.shape[0] != X.shape[1]:
            raise InputError(f"a precomputed X must be square, but its shape is {X.shape}.")
        # Given the features, smacof needs no square matrix, and for many points not every pair.
        distance = translation.own_distance(parameters, self._keys)
        self._from_features = distance is not None
        keys: dict[str, Any] = {"labels": labels, "distance": distance}
        keys |= translation.fit_keys(parameters, self._keys, init)
        delta, keys = (X, _FEATURES | keys) if self._from_features else (self._distances(X), keys)
        try:
            self.result_ = fit(delta, threads=translation.threads(self.n_jobs), **keys)
        except InputError as error:
            if "is negative" in str(error):  # in the words that scikit-learn's callers look for
                raise InputError(f"Negative values in data: {error}") from None
            raise
        self.embedding_ = np.array(self.result_.configuration)
        self.stress_ = translation.stress(self.result_, self.normalized_stress)
        self.n_iter_ = max(self.result_.iterations, 1)
        self._n_features_out = self.result_.ndim
        if self.verbose:
            print(f"{self.result_.status} at iteration {self.n_iter_}, stress {self.stress_:.6g}")
        return self

    def fit_transform(self, X: Any, y: Any = None, init: Any = None) -> Array:
        """As `fit`, but returns `embedding_`."""
        return self.fit(X, init=init).embedding_

    def transform(self, X: Any) -> Array:
        """Place new points, each where its own stress is least. The map stays as it is.

        Parameters
        ----------
        X : array of shape (n_new, n_features) or (n_new, n_samples)
            Their features, or with ``metric="precomputed"`` their dissimilarities to the fitted
            points.

        Returns
        -------
        ndarray of shape (n_new, n_components)
        """
        check_is_fitted(self)
        X = self._validated(X, reset=False)
        new = X if self._from_features else self._distances(X)
        return np.array(place(self.result_, new).configuration)

    @property
    def dissimilarity_matrix_(self) -> Array:
        check_is_fitted(self)
        if not self._from_features:
            return self._distances(self._X)
        matrix = np.zeros((len(self._X),) * 2)
        lower = np.tri(len(matrix), k=-1, dtype=bool)
        matrix[lower] = read_again(self.result_, Path())[1].stored.delta
        return matrix + matrix.T

    def _validated(self, X: Any, **options: Any) -> Array:
        finite = "allow-nan" if self._metric == "precomputed" else True
        return validate_data(self, X, dtype=np.float64, ensure_all_finite=finite, **options)

    def _distances(self, X: Array) -> Array:
        """From the rows of X to the fitted points."""
        if self._metric == "precomputed":
            return X
        options = dict(self.metric_params or {})
        # These two scale by the data, which must be the fitted ones for new points too.
        if self._metric == "seuclidean" and "V" not in options:
            options["V"] = self._X.var(axis=0, ddof=1)
        if self._metric == "mahalanobis" and "VI" not in options:
            options["VI"] = np.linalg.inv(np.atleast_2d(np.cov(self._X.T)))
        return pairwise_distances(X, self._X, metric=self._metric, **options)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        precomputed = translation.chosen_metric(self.get_params()) == "precomputed"
        tags.input_tags.pairwise = tags.input_tags.allow_nan = precomputed
        tags.input_tags.positive_only = precomputed and not self._keys.get("negative")
        return tags
