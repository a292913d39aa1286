"""Maps matched to each other, and how alike they are."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ...engine.arrays import Array
from ...results import Table, dimension_columns, text_column
from ..procrustes import Freedom, agreement, displacements, match, onto_first, present
from ..result import AnalysisResult, Picture, plane_of, records
from ..workers import Workers
from .alignment import AlignedMaps, Map, align_by_label
from .permutation_test import procrustes_test

_MEASURES = ("congruence", "alienation", "procrustes")


def compare(
    maps: Sequence[Map],
    freedom: Freedom,
    replicates: int,
    seed: int,
    workers: Workers,
    dimensions: Sequence[int] = (),
) -> AnalysisResult:
    aligned = align_by_label(maps)
    names, stack = text_column(aligned.names), aligned.stack
    plane = plane_of(dimensions, stack.shape[2])
    matched = onto_first(stack, freedom)
    moved, consensus = displacements(matched), np.nanmean(matched, axis=0)
    pairs = _agreements(aligned, freedom)
    sets = {"set": aligned.sets} if any(aligned.sets) else {}
    result, member = np.nonzero(present(matched))
    tables: dict[str, Table] = {
        "compare": {
            "label": aligned.labels,
            **dimension_columns(consensus),
            **sets,
            "displacement": moved,
        },
        "matched": {
            "result": names[result],
            "label": aligned.labels[member],
            **dimension_columns(matched[result, member]),
            **{key: column[member] for key, column in sets.items()},
        },
        "agreement": pairs,
    }
    test = {}
    if replicates:
        each_pair, overall = procrustes_test(stack, freedom, replicates, seed, workers)
        tables["agreement"] = {**pairs, "p": each_pair}
        test = {"p": overall, "replicates": replicates, "seed": seed}
    furthest = np.argsort(-moved, kind="stable")[: min(5, np.isfinite(moved).sum())]
    statistics: dict[str, Any] = {
        "nobj": len(aligned.labels),
        "shared": present(stack).all(axis=0).sum(),
        "ndim": stack.shape[2],
        "scaling": freedom.scaling,
        "rotation": freedom.rotation,
        **{key: np.nanmean(pairs[key]) for key in _MEASURES},
        **test,
        "most_displaced": records(
            {"label": aligned.labels[furthest], "displacement": moved[furthest]}
            | {key: column[furthest] for key, column in sets.items()}
        ),
        "results": [
            {"name": name, "path": str(each.path), "ndim": each.points.shape[1]}
            | _move(before, after, freedom)
            for name, each, before, after in zip(names, maps, stack, matched, strict=True)
        ],
    }
    draw = Picture(
        f"{__package__}.picture:overlay",
        (matched, aligned.distinct_labels(), aligned.names, plane, furthest, statistics),
    )
    return AnalysisResult(statistics, tables, draw, aligned.warnings)


def _agreements(aligned: AlignedMaps, freedom: Freedom) -> Table:
    """For every two configurations that share enough objects."""
    has, stack = present(aligned.stack), aligned.stack
    rows = [
        {"first": aligned.names[one], "second": aligned.names[other], "shared": shared}
        | dict.fromkeys(_MEASURES, np.nan)
        | (agreement(stack[one], stack[other], freedom) if shared > 2 else {})
        for one, other in combinations(range(len(stack)), 2)
        for shared in [int((has[one] & has[other]).sum())]
    ]
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def _move(before: Array, after: Array, freedom: Freedom) -> dict[str, Any]:
    found = match(before, after, freedom)
    return {"scale": found.scale, "rotation": found.rotation, "shift": found.shift}
