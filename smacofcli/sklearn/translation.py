"""scikit-learn's parameters as our keys, and our stress as scikit-learn's."""

import math
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from ..errors import InputError
from ..resources import available_cores
from ..results import Result

_OF_FEATURES = ("standardize", "pseudocount", "include", "exclude", "rank", "minprevalence")
# The metrics that scikit-learn defines as smacof does.
_DISTANCES = {"l1": "cityblock", "manhattan": "cityblock", "l2": "euclidean"} | {
    name: name
    for name in (
        *("cityblock", "chebyshev", "canberra", "braycurtis", "cosine", "correlation"),
        *("sqeuclidean", "seuclidean", "hamming", "jaccard"),
    )
}


def _is_switch(value: Any) -> bool:
    return isinstance(value, bool | np.bool_)


def _is_count(value: Any) -> bool:
    return isinstance(value, Integral) and int(value) >= 1


def _among(*words: str) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, str) and value in words


_COUNT = _is_count, "a whole number, 1 or more"
_ALLOWED: dict[str, tuple[Callable[[Any], bool], str]] = {
    "n_components": _COUNT,
    "n_init": _COUNT,
    "max_iter": _COUNT,
    "metric_mds": (_is_switch, "True or False"),
    "init": (_among("classical_mds", "random", "warn"), "'classical_mds' or 'random'"),
    "eps": (lambda value: isinstance(value, Real) and float(value) >= 0, "a number, 0 or more"),
    "n_jobs": (lambda n: n is None or (isinstance(n, Integral) and n != 0), "a number of threads"),
    "metric": (lambda m: isinstance(m, str) or callable(m) or _is_switch(m), "a metric"),
    "dissimilarity": (_among("deprecated", "euclidean", "precomputed"), "'precomputed', or unset"),
    "normalized_stress": (lambda v: _is_switch(v) or _among("auto")(v), "True, False or 'auto'"),
}


def check_parameters(parameters: Mapping[str, Any]) -> None:
    for name, (allowed, wanted) in _ALLOWED.items():
        if not allowed(parameters[name]):
            raise InputError(f"{name} cannot be {parameters[name]!r}. It must be {wanted}.")
    metric = parameters["metric"]
    chosen = not (_is_switch(metric) or metric == "euclidean")
    if chosen and parameters["dissimilarity"] != "deprecated":
        raise InputError("dissimilarity is the former name of metric. Give only metric.")
    if parameters.get("model") in ("unfolding", "indiff"):
        raise InputError(f"MDS maps the rows of X. For model {parameters['model']}, use fit().")
    if parameters.get("distance") and chosen_metric(parameters) != "euclidean":
        raise InputError("metric and distance both choose the dissimilarity. Give only one.")


def chosen_metric(parameters: Mapping[str, Any]) -> Any:
    if parameters["dissimilarity"] != "deprecated":
        return parameters["dissimilarity"]
    return "euclidean" if _is_switch(parameters["metric"]) else parameters["metric"]


def own_distance(parameters: Mapping[str, Any], keys: Mapping[str, Any]) -> str | None:
    """The key `distance`, if smacof is to be given the features and not scikit-learn's matrix."""
    metric = chosen_metric(parameters)
    if metric == "euclidean" and not parameters["metric_params"]:
        return "euclidean"
    of_features = [name for name in _OF_FEATURES if keys.get(name) is not None]
    if not of_features:
        return None
    if not isinstance(metric, str) or metric not in _DISTANCES or parameters["metric_params"]:
        raise InputError(
            f"{of_features[0]} prepares features for smacof's own distances, so it cannot go with "
            "this metric. Prepare X first, or use the key distance in place of metric."
        )
    return _DISTANCES[metric]


def index_labels(X: Any) -> list[str] | None:
    """A repeated index, as of a bootstrap sample, names nothing."""
    if not (hasattr(X, "iloc") and X.index.nlevels == 1):
        return None
    labels = list(map(str, X.index))
    return labels if len(set(labels)) == len(labels) else None


def fit_keys(parameters: Mapping[str, Any], keys: Mapping[str, Any], start: Any) -> dict[str, Any]:
    """The keys that the parameters stand for, with the user's own `keys` over them."""
    keys = {name: value for name, value in keys.items() if value is not None}
    for name in "where", "drop", "mintotal", "rarefy":
        if name in keys:
            raise InputError(
                f"the key {name} may leave rows out, but an estimator returns a point for each "
                "row. Choose the rows of X first, or use smacofcli.fit."
            )
    metric = parameters["metric"] if _is_switch(parameters["metric"]) else parameters["metric_mds"]
    random = parameters["init"] == "random"
    found = {
        "model": "metric",
        "ndim": parameters["n_components"],
        "seed": _seed(parameters["random_state"], random),
    }
    if not metric:
        found |= {"model": "nonmetric"} if "model" not in keys else {"transform": "ordinal"}
    if keys.get("model") != "classical":
        found |= {
            "starts": parameters["n_init"],
            "itmax": parameters["max_iter"],
            "epsi": max(-math.log10(max(parameters["eps"], 1e-300)), 0),
        }
        if random and start is None and "xini" not in keys:
            found["init"] = "random"
    if start is not None:  # as in scikit-learn, it also sets the number of dimensions
        found |= {"xini": start, "ndim": np.shape(start)[-1], "starts": 1}
    return found | keys


def _seed(random_state: Any, random: bool) -> int:
    if isinstance(random_state, Integral):
        return int(random_state)
    if random_state is None and not random:
        return 0
    return int(check_random_state(random_state).randint(2**31 - 1))


def threads(n_jobs: int | None) -> int | None:
    """As in joblib, -1 is every core and -2 all but one."""
    return n_jobs if n_jobs is None or n_jobs > 0 else max(available_cores() + 1 + n_jobs, 1)


def stress(result: Result, normalized: bool | str) -> float:
    """Normalized, it divides by the squared distances, where `stress1` has the disparities."""
    if not (result.transform == "ordinal" if normalized == "auto" else normalized):
        return 2 * result.stress
    pairs = result.tables["shepard"]
    if 0 < len(pairs["weight"]) != result.parameters["shepard"]:  # it holds every pair
        squares = float(pairs["weight"] @ pairs["distance"] ** 2)
        return math.sqrt(2 * result.stress / squares) if squares else math.inf
    # At a minimum the residuals are orthogonal to the distances.
    return result.stress1 / math.sqrt(1 - result.stress1**2)
