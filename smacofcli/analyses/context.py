"""What an analysis that refits is given: the keys, the data, and workers for the replicates."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from ..engine import FitWarning
from ..engine.arrays import Array
from ..engine.blas import single_threaded_blas
from ..inputs import Inputs, load_inputs
from ..inputs.checks.memory import fitting_elsewhere
from ..inputs.features import FeatureDistance
from ..jobs.executors.tasks import Function
from ..jobs.progress import StoppableObserver
from ..parameters import Parameters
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
        if (features := inputs.features) and not keys.paths:  # `measure` would take no paths
            measure = partial(_distances, features.distance)
            sample = replace(sample, features=features.values, measure=measure)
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

    def require_free_frame(self, reason: str) -> None:
        if self.keys.fixed is not None:
            raise self.keys.refuse(
                "fixed", f"{reason}. Use `smacof permute`, or a file without the key fixed."
            )

    def require_derived_bounds(self) -> None:
        if self.keys.bounds == 1:
            raise self.keys.refuse(
                "bounds",
                "bounds from files do not fit distances that are computed from other features. "
                "Use bounds 2 or 3, which follow the distances.",
            )


def _distances(distance: FeatureDistance, features: Array, columns: Array | None) -> Array:
    with single_threaded_blas():  # the order of its sums must not depend on the worker
        return distance.resampled(features, columns)
