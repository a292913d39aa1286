"""New objects' files as dissimilarities, derived in the way that the fit derived its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import positions
from ...readers.reading import some
from ...results import Result
from ..conversion import negative_data_fault
from ..files import delta_hints
from ..similarity import (
    BY_EXTREMES,
    column_bases,
    log_titres,
    out_of_range,
    outside,
    to_dissimilarities,
)
from .columns import new_labels
from .features import read_new_features
from .pairs import AlignedValues, from_pairs

_BY_WHOLE_TABLE = ("ranks", "cooccurrence", "gravity")


@dataclass(frozen=True, eq=False)
class NewObjects:
    """Their dissimilarities are `to_anchors(rows)`: with sources, those of one after the other."""

    labels: tuple[str, ...]
    rows: Array
    to_anchors: Callable[[Array], Array]
    anchors: Array  # the numbers of those fitted objects
    warnings: list[FitWarning]
    kind: str = ""  # `row` or `column` in an unfolding
    open_sides: Array | None = None  # -1 where a dissimilarity is at most that, 1 where at least


def load_new_objects(
    result: Result, keys: Parameters, placement_data: dict[str, Array]
) -> NewObjects:
    """`keys` are the fit's, with the new objects' data as `delta`."""
    if not keys.features:
        return _from_dissimilarities(result, keys, placement_data)
    if keys.model == "indiff":
        raise InputError(
            f"{shown(keys.delta[0])}: a result of model indiff does not keep its sources' "
            "features. Give the new objects' distances to the fitted ones, with --set "
            "layout=square."
        )
    _source_numbers(keys.delta, [""])  # refuses several files
    new = read_new_features(keys, placement_data, result.labels)
    landmark = result.tables["points"].get("landmark", np.ones(len(result.labels)))
    anchors = np.flatnonzero(landmark == 1)
    return NewObjects(new.labels, new.rows, new.to_fitted, anchors, new.warnings)


def _from_dissimilarities(
    result: Result, keys: Parameters, placement_data: dict[str, Array]
) -> NewObjects:
    sources = list(dict.fromkeys(result.tables.get("sources", {}).get("source", [""])))
    files = dict(zip(_source_numbers(keys.delta, sources), keys.delta, strict=True))
    parts = {
        number: _read(path, number, result, keys, placement_data) for number, path in files.items()
    }
    first, rows = next(iter(parts.values())), result.summary.get("nrows", 0)
    if first.columns and keys.conditional:
        raise InputError(
            f"{shown(keys.delta[0])}: these are new columns, but under conditional 1 each row "
            "has a transformation of its own, which a result does not keep. Fit them with the "
            "others."
        )
    names = {
        number: new_labels(part.labels, len(part.values), shown(files[number]))
        for number, part in parts.items()
    }
    labels = tuple(dict.fromkeys(label for own in names.values() for label in own))
    stack = np.full((len(labels), len(sources), first.values.shape[1]), np.nan)
    censored = np.zeros(stack.shape, np.int8)
    for number, part in parts.items():
        own = positions(names[number], labels), number
        stack[own], censored[own] = part.values, part.censored
    if keys.similarity != "none":  # every conversion reverses the order
        censored = -censored
    objects = np.arange(len(result.labels))
    kind = "column" if first.columns else "row"
    return NewObjects(
        labels,
        stack.reshape(len(labels), -1),
        np.asarray,
        objects[:rows] if first.columns else objects[rows:],
        [warning for part in parts.values() for warning in part.warnings],
        kind if rows else "",
        censored.reshape(len(labels), -1) if censored.any() else None,
    )


def _source_numbers(paths: Sequence[Any], sources: Sequence[str]) -> list[int]:
    """A file belongs to the source that it is named after; else they come in their order."""
    if sources == [""]:
        if len(paths) > 1:
            raise InputError(
                f"{shown(paths[1])}: only model indiff takes several files, one for each source. "
                "Put the new objects in one file, or place each file by itself."
            )
        return [0]
    files = [path for path in paths if isinstance(path, Path)]
    for names in (
        [path.name.split(".")[0] for path in files],
        [path.stem for path in files],
        [path.parent.name for path in files],
    ):
        if len(names) == len(paths) > 0 and (found := positions(names, sources)).min() >= 0:
            return found.tolist()
    if len(paths) != len(sources):
        raise InputError(
            f"{shown(paths[0])}: the fit has {len(sources)} sources ({some(sources)}). Give a "
            "file for each, in that order, or name each file after its source."
        )
    return list(range(len(paths)))


def _read(
    path: Any, source: int, result: Result, keys: Parameters, placement_data: dict[str, Array]
) -> AlignedValues:
    hints, method = replace(delta_hints(keys), objects=None, censored=True), keys.similarity
    new = from_pairs(path, hints, result)
    if method in _BY_WHOLE_TABLE:
        raise InputError(
            f"{shown(path)}: similarity {method} depends on the whole table, which new objects "
            "would change. Fit them with the others, or give their dissimilarities and add --set "
            "similarity=none."
        )
    for cell in np.argwhere(outside(new.values, method))[:1]:
        raise out_of_range(new.place(*cell), new.values[*cell], str(method))
    ends = tuple(placement_data["similarity_extremes"][source]) if method in BY_EXTREMES else None
    # More alike than any fitted pair, or than an object is to itself, is as alike as can be.
    capped = np.minimum(new.values, ends[1]) if ends and method != "reverse" else new.values
    if method == "titre":
        logarithms = log_titres(new.values, new.censored)
        own = column_bases(logarithms.T, keys.minbasis)[:, None]  # those of new sera
        delta = np.maximum((own if new.columns else placement_data["column_bases"]) - logarithms, 0)
    else:
        delta = to_dissimilarities(capped, method, ends)
    new = replace(new, values=delta)
    _refuse(new, np.isinf(delta), "overflows. Rescale the data.")
    if negative_data_fault(keys):
        remedy = "If it stands for a missing value, add --set missing=CODE."
        _refuse(new, delta < 0, f"is negative, which this fit does not allow. {remedy}")
    if keys.model == "classical" or (keys.model == "unfolding" and keys.conditional):
        model = "model classical" if keys.model == "classical" else "conditional 1"
        _refuse(new, new.censored != 0, f"is censored, but {model} needs exact values. Write NA.")
    if keys.logarithms:
        _refuse(new, delta == 0, "has no logarithm, which r 0 needs. Write NA.")
    return new


def shown(source: Any) -> str:
    return str(source) if isinstance(source, Path) else "the new data"


def _refuse(new: AlignedValues, wrong: Array, fault: str) -> None:
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        value = new.values[row, column]
        raise InputError(f"{new.place(row, column)}: the dissimilarity {value:g} {fault}")
