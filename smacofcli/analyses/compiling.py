"""Filling the kernel cache ahead of time, by running a short job of each kind on synthetic data."""

import warnings
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..api import fit
from ..engine.arrays import Array
from ..errors import SmacofError, SmacofWarning
from .explain import explain

Job: TypeAlias = tuple[Any, dict[str, Any]]  # the data and the keys of a fit

_SMALL, _MEDIUM, _LARGE = 12, 110, 720  # objects: each size has kernels of its own
_LANDMARKS = {"landmarks": 30, "starts": "auto"}
_WEIGHTS: tuple[dict[str, Any], ...] = {}, {"weightpower": -1}


def compile(progress: Callable[[str], None] | None = None) -> Path:
    """Compile the kernels now, so that no fit has to wait for that.

    Parameters
    ----------
    progress : callable, optional
        Is told the name of each kind of work as it begins.

    Returns
    -------
    Path
        The folder of the cache.

    Raises
    ------
    SmacofError
        If no folder can be written.

    Examples
    --------
    >>> import smacofcli
    >>> smacofcli.compile().is_dir()
    True
    """
    from ..engine.kernels.small.descent import descend

    if descend.cache_folder is None:
        raise SmacofError(
            "the kernels cannot be kept. Set NUMBA_CACHE_DIR to a folder that you can write to."
        )
    announce = progress or (lambda work: None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SmacofWarning)
        for work, jobs in _FITS.items():
            announce(work)
            for data, keys in jobs():
                fit(data, **{"starts": 2, "itmax": 30, **keys})
        announce("long files and PERMANOVA")
        _read_and_test()
    return Path(descend.cache_folder)


def _points(objects: int) -> Array:
    return np.random.default_rng(0).random((objects, 4))


def _square(objects: int) -> Array:
    points = _points(objects)
    return np.linalg.norm(points[:, None] - points, axis=2)


def _small() -> Iterator[Job]:
    yield _square(_SMALL), {"model": "nonmetric"}


def _large() -> Iterator[Job]:
    square = _square(_LARGE)
    for weights, ndim in product(_WEIGHTS, (2, 3)):
        keys = weights | {"ndim": ndim}
        yield square, keys
        yield square, keys | {"transform": "interval"}
        yield square, keys | {"model": "nonmetric"}
        yield square.round(2), keys | {"model": "nonmetric"}


def _other_models() -> Iterator[Job]:
    square = _square(_MEDIUM)
    for weights, keys in product(_WEIGHTS, _MODELS):
        yield square, weights | keys
    for transform in "interval", "spline", "ordinal":
        yield square[:60], {"model": "unfolding", "transform": transform, "conditional": 1}
        yield square[:30, 80:], {"model": "unfolding", "transform": transform, "conditional": 1}


def _lists_and_landmarks() -> Iterator[Job]:
    square = _square(_LARGE)
    near = np.where(square < 0.4, square, np.nan)
    for weights in _WEIGHTS:
        yield near, weights
        yield near, weights | {"paths": 1, **_LANDMARKS}
        for model in "metric", "nonmetric":
            keys = {"layout": "features", "landmarks": 30, "model": model}
            yield _points(_LARGE), weights | keys
    yield near, {"model": "nonmetric"}
    yield np.where(square < 0.4, np.sign(square), np.nan), {"paths": 1, **_LANDMARKS}


def _read_and_test() -> None:
    from ..readers.text.dialect import Dialect
    from ..readers.text.number_scanner import scanned
    from ..readers.text.numbers import Notation

    scanned(["1,2"], Dialect(",", Notation()))
    result = fit(_square(_LARGE), model="classical")
    explain(result, {"group": [f"g{k % 20}" for k in range(_LARGE)]}, replicates=9)


_MODELS: tuple[dict[str, Any], ...] = (
    {"constant": 1},
    {"bounds": 3, "method": "plain"},
    {"bounds": 3, "constant": 1},
    {"model": "rstress", "r": 0.25},
    {"model": "rstress", "r": 0},
    {"model": "cityblock"},
    {"model": "sphere", "ndim": 3, "geodesic": 1},
)
_FITS = {
    "small fits": _small,
    "large fits": _large,
    "other models": _other_models,
    "lists of pairs and landmarks": _lists_and_landmarks,
}
