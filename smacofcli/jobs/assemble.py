"""A solution with its labels put back on: the summary and the tables of a result."""

from typing import Any

import numpy as np

from ..engine import Shepard, Solution
from ..engine.arrays import Array
from ..engine.drift import drift_vectors
from ..inputs import Inputs
from ..inputs.pins import pinned_keys
from ..parameters import Parameters
from ..results import FORMAT, Result, Table, dimension_columns, text_column
from ..version import __version__
from .checksum import delta_checksum


def assemble(parameters: Parameters, inputs: Inputs, solution: Solution, seconds: float) -> Result:
    keys = parameters.in_effect()
    if "starts" in keys and solution.statistics["status"] != "interrupted":
        keys["starts"] = solution.statistics["starts"]  # a later release may choose another default
    if "landmarks" in solution.statistics:
        keys["landmarks"] = solution.statistics["landmarks"]
    keys |= pinned_keys(inputs.pins, parameters)
    summary = _summary(parameters, inputs, solution, seconds)
    return Result(summary, _tables(inputs, solution), keys)


def _summary(
    parameters: Parameters, inputs: Inputs, solution: Solution, seconds: float
) -> dict[str, Any]:
    summary: dict[str, Any] = {"format": FORMAT, "version": __version__}
    summary |= {
        key: parameters.values[key] for key in ("name", "model", "ndim", "method", "transform")
    }
    summary |= {"input": inputs.description, "nobj": len(inputs.labels)}
    summary["labels_from"] = inputs.objects.known_as.naming.value
    if left_out := inputs.objects.left_out:
        summary["left_out"] = {key: list(labels) for key, labels in left_out.items()}
    if inputs.rows:
        summary |= {"nrows": inputs.rows, "ncols": len(inputs.labels) - inputs.rows}
    if inputs.sources:
        summary["nsources"] = len(inputs.sources)
    if inputs.features:
        summary |= {"nfeatures": len(inputs.features.names), "feature_gaps": inputs.features.gaps}
        summary |= inputs.features.sizes
    rereadable = inputs.landmarks is None  # `explain` reads the same values again
    if rereadable and len(solution.shepard.delta) < inputs.stored.delta.size:
        summary["delta_checksum"] = delta_checksum(inputs.stored.delta)
    if inputs.censored:
        summary["censored"] = inputs.censored
    if inputs.skew:
        summary["asymmetry"] = inputs.skew.share
    warnings = [
        each.entry(inputs.labels, parameters.drop)
        for each in (*inputs.warnings, *solution.warnings)
    ]
    return (
        summary
        | solution.statistics
        | {"seconds": seconds, "warnings": warnings, "worst_pairs": _worst_pairs(inputs, solution)}
    )


def _worst_pairs(inputs: Inputs, solution: Solution) -> list[dict[str, Any]]:
    pairs = solution.worst
    table = dict(_shepard(inputs, pairs, text_column(inputs.labels)))
    misfits = pairs.weight * (pairs.disparity - pairs.distance) ** 2
    table["stress_share"] = 50 * misfits / (solution.statistics["stress"] or 1.0)
    for side in {"lower", "upper"} & table.keys():  # JSON has no infinity
        table[side] = np.where(np.isinf(table[side]), np.array(None), table[side])
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


def _tables(inputs: Inputs, solution: Solution) -> dict[str, Table]:
    labels, arrays = text_column(inputs.labels), solution.arrays
    objects, ndim = solution.configuration.shape
    sets = {}
    if inputs.rows:
        sets["set"] = np.repeat(
            text_column(["row", "column"]), [inputs.rows, objects - inputs.rows]
        )
    of_points = "landmark", "comparisons", "agreement", "trustworthiness", "continuity"
    marked = {name: arrays[name] for name in of_points if name in arrays}
    own: Table = {name: arrays[name] for name in ("uniqueness", "fixed") if name in arrays}
    stresses, losses, iterations, statuses, kinds, differences = zip(*solution.starts, strict=True)
    tables: dict[str, Table] = {
        "configuration": {
            "label": labels,
            **dimension_columns(solution.configuration),
            **sets,
            **own,
        },
        "trace": {
            "iteration": np.arange(len(solution.trace)),
            "stress": solution.trace[:, 0],
            "loss": solution.trace[:, 1],
        },
        "shepard": _shepard(inputs, solution.shepard, labels),
        "points": {"label": labels, "stress_share": solution.shares, **sets, **marked},
        "starts": {
            "start": np.arange(1, len(stresses) + 1),
            "stress": np.array(stresses),
            "iterations": np.array(iterations),
            "status": text_column(statuses),
            "loss": np.array(losses),
            "init": text_column(kinds),
            "procrustes": np.array(differences),
        },
    }
    if solution.curves:
        delta, disparities = map(np.concatenate, zip(*solution.curves, strict=True))
        tables["transformation"] = {"delta": delta, "dhat": disparities}
        if len(solution.curves) > 1:
            names = np.repeat(text_column(inputs.sources), [len(x) for x, _ in solution.curves])
            tables["transformation"] = {"source": names, **tables["transformation"]}
    if inputs.skew:
        drift = drift_vectors(solution.configuration, inputs.skew.values, inputs.skew.pairs)
        tables["drift"] = {"label": labels, **dimension_columns(drift)}
    if "predictors" in arrays:
        headings = [f"{name}_" if name == "label" else name for name in inputs.predictors]
        scaled = dict(zip(headings, arrays["predictors"].T, strict=True))
        tables["predictors"] = {"label": labels, **scaled}
    if "coefficients" in arrays:
        columns = dimension_columns(
            arrays["coefficients"], ndim + 1 - arrays["coefficients"].shape[1]
        )
        tables["coefficients"] = {"predictor": text_column(inputs.predictors), **columns}
    if "biplot" in arrays:
        tables["biplot"] = _biplot(inputs, arrays["biplot"])
    if inputs.features and (scores := inputs.features.scores(solution.configuration)):
        features = {
            "feature": text_column(inputs.features.names)[scores.features],
            **dimension_columns(scores.points),
            "total": scores.totals,
        }
        if lineages := inputs.features.lineages:
            features["taxonomy"] = text_column(lineages)[scores.features]
        tables["feature_scores"] = features
    return tables | (_source_tables(inputs, arrays, labels) if inputs.sources else {})


def _biplot(inputs: Inputs, scores: Array) -> Table:
    data = inputs.data
    shown = [k for k in range(len(scores)) if k not in data.covariates]
    return {
        "predictor": text_column(inputs.predictors)[shown],
        "kind": text_column(["level" if k in data.indicators else "number" for k in shown]),
        **dimension_columns(scores[shown]),
    }


def _shepard(inputs: Inputs, pairs: Shepard, labels: Array) -> Table:
    table = {
        "row": labels[pairs.row],
        "column": labels[pairs.column],
        "delta": pairs.delta,
        "weight": pairs.weight,
        "dhat": pairs.disparity,
        "distance": pairs.distance,
    }
    if inputs.sources:
        table["source"] = text_column(inputs.sources)[pairs.source]
    if pairs.lower is not None and pairs.upper is not None:
        table |= {"lower": pairs.lower, "upper": pairs.upper}
    if pairs.robust_weight is not None:
        table["robust_weight"] = pairs.robust_weight
    return table


def _source_tables(inputs: Inputs, arrays: dict[str, Array], labels: Array) -> dict[str, Table]:
    names, ndim = text_column(inputs.sources), arrays["sources"].shape[2]

    def stacked(name: str, rows: dict[str, Array]) -> Table:
        """One block of rows for each source."""
        sources = np.repeat(names, arrays[name].shape[1])
        return {"source": sources, **rows, **dimension_columns(arrays[name].reshape(-1, ndim))}

    axis = {"axis": np.tile(np.arange(1, ndim + 1), len(names))}
    tables = {
        "sources": stacked("sources", {"label": np.tile(labels, len(names))}),
        "source_weights": stacked("source_weights", axis),
        "source_stress": {"source": names, "stress_share": arrays["source_shares"]},
    }
    if "carroll_chang_axes" in arrays:
        values = {"eigenvalue": arrays["carroll_chang_values"].ravel()}
        deviations = {"deviation": arrays["tucker_harshman_deviations"].ravel()}
        tables["carroll_chang"] = stacked("carroll_chang_axes", axis | values)
        tables["tucker_harshman"] = stacked("tucker_harshman_correlations", axis | deviations)
    return tables
