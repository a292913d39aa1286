"""Fits of permuted data, for `permute` and `scree`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..context import AnalysisContext
from ..replicate_fits import Replicate
from ..replicates import PERMUTATION_STREAM, Study


def permuting_study(context: AnalysisContext, within: str | None) -> Study:
    keys, inputs = context.keys, context.inputs
    context.require_dissimilarities()
    if keys.loss != "squares":
        raise keys.refuse(
            "loss",
            f"permutations compare least-squares stress, which loss {keys.loss} does not minimise. "
            "Add --set loss=squares; or, for a scree, --replicates 0.",
        )
    usual = "rows" if inputs.rows else "columns" if inputs.features is not None else "all"
    within = within or usual
    if within != "all" and usual == "all":
        raise InputError(
            f"{keys.origin}: --within {within} is for an unfolding or a single table of features. "
            "These data are pairs, which change places among themselves: remove the option."
        )
    if within == "all" and inputs.rows and keys.conditional:
        raise InputError(
            f"{keys.origin}: with conditional 1 each row has its own scale, so values cannot move "
            "between rows. Use --within rows."
        )
    if within == "rows" and inputs.features and inputs.features.distance.categorical:
        raise InputError(
            f"{keys.origin}: some features are text, which cannot move to another column. Use "
            "--within columns."
        )
    if within != "all" and inputs.features is not None:
        context.require_resamplable_features()
    return replace(context.study.afresh(), within=within)


def permuted_fits(
    study: Study, items: Sequence[tuple[int, int]], threads: int | None
) -> list[Replicate]:
    """For each (number of the permutation, ndim). Number 0 is the data as they were observed."""
    shuffled, found = partial(study.sample.shuffled, study.within), []
    for ndim, group in groupby(items, key=lambda item: item[1]):
        draws = [
            study.draw(shuffled, PERMUTATION_STREAM, number) if number else (study.sample.data, 0)
            for number, _ in group
        ]
        own = replace(study, settings=replace(study.settings, ndim=ndim))
        fits = own.fit([data for data, _ in draws], threads)
        found += [
            each._replace(configuration=np.empty((0, ndim)), redrawn=redrawn)
            for each, (_, redrawn) in zip(fits, draws, strict=True)
        ]
    return found


def mean_and_range(stresses: Array) -> dict[str, Array]:
    return {
        "permuted_mean": stresses.mean(axis=-1),
        "permuted_min": stresses.min(axis=-1),
        "permuted_max": stresses.max(axis=-1),
    }
