"""What an analysis that refits is given: the keys, the data, and workers for the replicates."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..engine import FitWarning
from ..engine.blas import single_threaded_blas
from ..inputs import Inputs, load_inputs
from ..inputs.checks.memory import fitting_elsewhere
from ..inputs.features.blocks import dense
from ..inputs.features.resampling import Measure
from ..jobs.executors.tasks import Function
from ..jobs.progress import StoppableObserver
from ..parameters import Parameters
from ..readers.limits import require_memory
from ..results import Table, text_column
from .large_data import with_every_pair
from .replicate_fits import Replicate, batch_size
from .replicates import Study, observed_fits
from .resampling import Sample
from .result import AnalysisResult
from .workers import Workers


@dataclass(frozen=True, eq=False)
class AnalysisContext:
    keys: Parameters
    inputs: Inputs
    workers: Workers

    @classmethod
    def load(cls, keys: Parameters, workers: Workers, allow_code: bool) -> "AnalysisContext":
        with fitting_elsewhere(workers.executor.remote):
            return cls(keys, load_inputs(keys, allow_code), workers)

    @cached_property
    def study(self) -> Study:
        keys, inputs = self.keys, self.inputs
        sample = Sample(with_every_pair(keys, inputs), inputs.rows, keys.weightpower)
        if features := inputs.features:
            if not isinstance(features.values, np.ndarray):
                size = 8 * features.objects * len(features.names)
                require_memory(3 * size, features.origin, "resampling the table")
            measure = Measure.of(features.distance, keys)
            sample = replace(sample, features=dense(features.values), measure=measure)
        return Study(sample, keys.settings(), observer=StoppableObserver())

    @cached_property
    def objects(self) -> Table:
        """The columns that name the objects."""
        labels, rows = self.inputs.labels, self.inputs.rows
        sets = {"set": text_column(["row"] * rows + ["column"] * (len(labels) - rows))}
        return {"label": text_column(labels), **(sets if rows else {})}

    def run(self, analysis: Callable[..., AnalysisResult], *options: Any) -> AnalysisResult:
        """The analysis's result, with what every one of them says of the job and its data."""
        began = time.perf_counter()
        with single_threaded_blas():  # or each replicate would set the limit and lift it again
            found = analysis(self, *options)
        job = {key: self.keys[key] for key in ("model", "ndim", "method", "transform", "seed")}
        job |= {"nobj": len(self.inputs.labels), **found.statistics}
        warnings = [*self.inputs.warnings, *found.warnings]
        return replace(
            found,
            statistics=job | {"seconds": time.perf_counter() - began},
            warnings=[
                FitWarning(each.code, each.entry(self.inputs.labels)["message"])
                for each in warnings
            ],
        )

    def full_fits(self, dimensions: Sequence[int]) -> list[Replicate]:
        return self.workers.map(observed_fits, self.study, dimensions, 1)

    def full_fit(self) -> Replicate:
        return self.full_fits([self.keys.ndim])[0]

    def replicates(self, function: Function, study: Study, items: Sequence[Any]) -> list[Any]:
        return self.workers.map(function, study, items, batch_size(self.inputs.data))

    def require_dissimilarities(self) -> None:
        if self.keys.comparisons:
            raise self.keys.refuse(
                "layout",
                "this analysis needs a dissimilarity for each pair, which comparisons do not "
                "give. Use `smacof bootstrap`, or `smacof scree --folds 5`.",
            )

    def require_free_frame(self, reason: str) -> None:
        if self.keys.fixed is not None:
            raise self.keys.refuse(
                "fixed", f"{reason}. Use `smacof permute`, or a file without the key fixed."
            )

    def require_resamplable_features(self) -> None:
        if self.keys.rarefactions > 1:
            raise self.keys.refuse(
                "rarefactions",
                "the distances are the mean of several draws, so there is no one table to shuffle "
                "or resample. Add --set rarefactions=1.",
            )
        if self.keys.bounds == 1:
            raise self.keys.refuse(
                "bounds",
                "bounds from files do not fit distances that are computed from other features. "
                "Use bounds 2 or 3, which follow the distances.",
            )
