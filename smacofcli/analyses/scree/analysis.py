"""The stress in each number of dimensions, of the data and of permuted data."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...engine import Comparisons, FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters.keys import CONICS
from ...results import text_column
from ..context import AnalysisContext
from ..permute.null_distribution import mean_and_range, permuted_fits, permuting_study
from ..replicate_fits import Replicate
from ..replicates import replicate_warnings, stresses_of
from ..result import AnalysisResult, Picture, records
from .folds import JudgementFolds, PairFolds, fold_scores

_RESOLVED = 1e-4  # a lesser gain is that of a fit that has gone on for longer


def scree(
    context: AnalysisContext, max_ndim: int, replicates: int, within: str | None, folds: int
) -> AnalysisResult:
    dimensions, name = _dimensions(context, max_ndim), context.keys.name
    if isinstance(context.inputs.stored, Comparisons):
        replicates = 0  # permuted judgements would only show the agreement of chance
    study = permuting_study(context, within) if replicates else context.study
    predicted = _cross_validated(context, dimensions, folds) if folds else None
    observed = context.full_fits(dimensions)
    items = [(number + 1, ndim) for ndim in dimensions for number in range(replicates)]
    others = context.replicates(permuted_fits, study, items)
    stresses = stresses_of(others).reshape(len(dimensions), replicates)
    table = {
        "ndim": np.array(dimensions),
        "stress1": stresses_of(observed),
        "stress": np.array([each.stress for each in observed]),
        **_agreements(observed),
        **(mean_and_range(stresses) if others else {}),
        **(predicted.columns if predicted else {}),
        "warnings": text_column([" ".join(w.code for w in each.warnings) for each in observed]),
    }
    tables = {"scree": table}
    if others:
        numbers, ndims = np.array(items).T
        tables["replicates"] = {"replicate": numbers, "ndim": ndims, "stress1": stresses.ravel()}
    statistics: dict[str, Any] = {"replicates": replicates, "within": study.within, "folds": folds}
    warnings = [*_warnings(context, dimensions, observed), *replicate_warnings(others, ["itmax"])]
    if predicted:
        statistics["best_ndim"] = predicted.best_ndim
        statistics["methods"] = _methods(context, dimensions, folds, predicted.best_ndim)
        fitted = dict(zip(dimensions, table["stress1"].tolist(), strict=True))
        statistics["fit_stress1"] = fitted.get(context.keys.ndim)
        warnings += predicted.warnings
    draw = Picture(
        f"{__package__}.picture:scree_plot", (name, table, stresses, statistics.get("best_ndim"))
    )
    return AnalysisResult(statistics | {"scree": records(table)}, tables, draw, warnings)


def _agreements(observed: Sequence[Replicate]) -> dict[str, Array]:
    agreements = [each.agreement for each in observed]
    return {} if None in agreements else {"agreement": np.array(agreements)}


class _Predicted(NamedTuple):
    columns: dict[str, Array]
    best_ndim: int
    warnings: list[FitWarning]


def _cross_validated(context: AnalysisContext, dimensions: list[int], count: int) -> _Predicted:
    """The best are the fewest dimensions within one standard error of the least error."""
    items = [(fold, ndim) for ndim in dimensions for fold in range(count)]
    scores = context.workers.map(fold_scores, _folds(context, count), items, 1)
    sums = np.array([score[:2] for score in scores]).reshape(len(dimensions), count, 2)
    with np.errstate(invalid="ignore", divide="ignore"):  # a fold may hold nothing but zeros
        pooled = sums[..., 0].sum(axis=1) / sums[..., 1].sum(axis=1)
        each = np.ma.masked_invalid(sums[..., 0] / sums[..., 1])
    if isinstance(context.inputs.stored, Comparisons):
        name, misfits = "heldout_agreement", 1 - pooled
    else:
        pooled, each = np.sqrt(pooled), np.ma.sqrt(each)
        name, misfits = "heldout_stress1", pooled
    errors = (each.std(axis=1, ddof=1) / np.sqrt(each.count(axis=1))).filled(0.0)
    best = misfits.argmin()
    enough = misfits <= misfits[best] + max(errors[best], _RESOLVED)
    columns = {name: pooled, "heldout_error": errors}
    return _Predicted(columns, dimensions[enough.argmax()], replicate_warnings(scores, ["itmax"]))


def _methods(context: AnalysisContext, dimensions: list[int], folds: int, best: int) -> str:
    if context.keys.comparisons:
        things, measure = "judgements", "share of held-out judgements that was reproduced"
    else:
        things, measure = "pairs", "stress-1 of the held-out pairs"
    return (
        f"Maps of {dimensions[0]} to {dimensions[-1]} dimensions were compared by {folds}-fold "
        f"cross-validation of the {things}; the fewest dimensions for which the {measure} lay "
        f"within one standard error of the best were {best}."
    )


def _folds(context: AnalysisContext, count: int) -> PairFolds | JudgementFolds:
    keys, stored = context.keys, context.inputs.stored
    if isinstance(stored, Comparisons):
        if stored.total < count:
            raise InputError(
                f"{keys.origin}: there are only {stored.total} judgements. Lower --folds."
            )
        return JudgementFolds.of(context.study.afresh(), count)
    if keys.model == "classical":
        raise keys.refuse(
            "model",
            "--folds leaves pairs out, and model classical needs them all. Add --set model=metric.",
        )
    if keys.ties == "tertiary":
        raise keys.refuse(
            "ties",
            "ties tertiary predicts no disparity for a pair that --folds leaves out. Use ties "
            "primary or secondary.",
        )
    folds = PairFolds.of(context.study.afresh(), count)
    if len(np.unique(folds.numbers[folds.numbers >= 0])) < count:
        raise InputError(
            f"{keys.origin}: only {np.count_nonzero(folds.numbers >= 0)} pairs can be left out "
            f"without cutting objects off, which is too few for {count} folds. Lower --folds."
        )
    return folds


def _dimensions(context: AnalysisContext, most: int) -> list[int]:
    """Those that the model can have."""
    keys, external = context.keys, context.inputs.data.external
    context.require_free_frame("fixed points set the number of dimensions, so none can be chosen")
    if keys.constraint in ("diagonal", "custom"):
        owner = "predictors fix" if keys.constraint == "diagonal" else "projection fixes"
        raise keys.refuse(
            "constraint",
            f"under constraint {keys.constraint} the {owner} the number of dimensions, so "
            "there is none to choose. Run scree on a file with constraint linear, or none.",
        )
    if keys.surface in CONICS:
        raise keys.refuse(
            "surface",
            f"surface {keys.surface} has two dimensions only. For a scree, add --set "
            f"surface={CONICS[keys.surface]}.",
        )
    least = 2 if keys.model == "sphere" or keys.circle != "none" else keys.nfree + 1
    limit = len(context.inputs.labels) - 1
    if external is not None:
        limit = min(limit, keys.nfree + _rank(external))
    if most < least:
        raise InputError(
            f"{keys.origin}: this model has at least {least} dimensions. Raise --max-ndim."
        )
    return list(range(least, min(most, limit) + 1))


def _rank(predictors: Array) -> int:
    varying = predictors[:, np.ptp(predictors, axis=0) > 0]
    centred = (varying - varying.mean(axis=0)) / np.ptp(varying, axis=0)
    return int(np.linalg.matrix_rank(centred / np.linalg.norm(centred, axis=0), 1e-9))


def _warnings(
    context: AnalysisContext, dimensions: Sequence[int], observed: Sequence[Replicate]
) -> list[FitWarning]:
    """Nearly every scree has too few and too many dimensions: the table alone warns of those."""
    keys = context.keys
    found = [
        warning._replace(message=f"With ndim {ndim}: {warning.message}")
        for ndim, each in zip(dimensions, observed, strict=True)
        for warning in each.warnings
        if warning.code not in ("few-objects", "unstable", "poor-fit", "negative-eigenvalues")
    ]
    # Classical scaling, a robust loss and a penalised unfolding minimise something else.
    penalised = keys.model == "unfolding" and keys.transform != "ratio"
    if not (penalised or keys.loss != "squares" or keys.model == "classical"):
        for ndim, (lower, higher) in zip(dimensions[1:], pairwise(observed), strict=True):
            if higher.stress1 > 1.02 * lower.stress1 + 1e-4 and higher.stress > lower.stress:
                message = (
                    f"Stress is higher with ndim {ndim} than with {ndim - 1}, so that fit stopped "
                    "in a poor local minimum. Raise starts, or use method fast."
                )
                found.append(FitWarning("local-minimum", message))
    return found
