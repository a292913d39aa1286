"""The stress in each number of dimensions, of the data and of permuted data."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters.keys import CONICS
from ...results import text_column
from ..context import AnalysisContext
from ..permute.null_distribution import mean_and_range, permuted_fits, permuting_study
from ..replicate_fits import Replicate
from ..replicates import replicate_warnings, stresses_of
from ..result import AnalysisResult, Picture, records


def scree(
    context: AnalysisContext, max_ndim: int, replicates: int, within: str | None
) -> AnalysisResult:
    dimensions, name = _dimensions(context, max_ndim), context.keys.name
    study = permuting_study(context, within) if replicates else context.study
    observed = context.full_fits(dimensions)
    items = [(number + 1, ndim) for ndim in dimensions for number in range(replicates)]
    others = context.replicates(permuted_fits, study, items)
    stresses = stresses_of(others).reshape(len(dimensions), replicates)
    table = {
        "ndim": np.array(dimensions),
        "stress1": stresses_of(observed),
        "stress": np.array([each.stress for each in observed]),
        **(mean_and_range(stresses) if others else {}),
        "warnings": text_column([" ".join(w.code for w in each.warnings) for each in observed]),
    }
    tables = {"scree": table}
    if others:
        numbers, ndims = np.array(items).T
        tables["replicates"] = {"replicate": numbers, "ndim": ndims, "stress1": stresses.ravel()}
    draw = Picture(
        f"{__package__}.picture:scree_plot", (name, table["ndim"], table["stress1"], stresses)
    )
    statistics = {"replicates": replicates, "within": study.within, "scree": records(table)}
    warnings = [*_warnings(context, dimensions, observed), *replicate_warnings(others, ["itmax"])]
    return AnalysisResult(statistics, tables, draw, warnings)


def _dimensions(context: AnalysisContext, most: int) -> list[int]:
    """Those that the model can have."""
    keys, external = context.keys, context.inputs.data.external
    context.require_free_frame("fixed points set the number of dimensions, so none can be chosen")
    if keys["constraint"] in ("diagonal", "custom"):
        owner = "predictors fix" if keys["constraint"] == "diagonal" else "projection fixes"
        raise keys.refuse(
            "constraint",
            f"under constraint {keys['constraint']} the {owner} the number of dimensions, so "
            "there is none to choose. Run scree on a file with constraint linear, or none.",
        )
    if keys["surface"] in CONICS:
        raise keys.refuse(
            "surface",
            f"surface {keys['surface']} has two dimensions only. For a scree, add --set "
            f"surface={CONICS[keys['surface']]}.",
        )
    least = 2 if keys["model"] == "sphere" or keys["circle"] != "none" else keys["nfree"] + 1
    limit = len(context.inputs.labels) - 1
    if external is not None:
        limit = min(limit, keys["nfree"] + _rank(external))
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
    penalised = keys["model"] == "unfolding" and keys["transform"] != "ratio"
    if not (penalised or keys.loss != "squares" or keys["model"] == "classical"):
        for ndim, (lower, higher) in zip(dimensions[1:], pairwise(observed), strict=True):
            if higher.stress1 > 1.02 * lower.stress1 + 1e-4 and higher.stress > lower.stress:
                message = (
                    f"Stress is higher with ndim {ndim} than with {ndim - 1}, so that fit stopped "
                    "in a poor local minimum. Raise starts, or use method fast."
                )
                found.append(FitWarning("local-minimum", message))
    return found
