"""From a table of features, or one for each source, to dissimilarities."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...readers import Matrix, Reading
from ...readers.limits import require_objects
from ...readers.matrix import pairs_of
from ..checks.matrix import refuse_cells
from ..checks.memory import require_room_to_fit
from ..dataset import Dataset
from ..options import DataFile, FeatureOptions, LabelOptions, MemoryNeeds, Setting
from ..triangles import load_triangles, source_name, with_names
from .table import Features, read_features


def load_features(
    file: DataFile,
    pair_files: Sequence[DataFile],
    labels: LabelOptions,
    sources: Setting | None,
    options: FeatureOptions,
    memory: MemoryNeeds,
    instead: Callable[[Features], Dataset | None] = lambda features: None,
) -> Dataset:
    """`instead` may make the dataset of a table without forming its triangle."""
    tables = with_names(_source_tables(file) if sources else [file.value], file.key)
    matrices = []
    for table, name in tables:
        features = read_features(table, name, file.hints, options)
        if (dataset := instead(features)) is not None:
            return dataset
        matrices.append(replace(_distance_matrix(features, memory), name=source_name(table)))
    dataset = load_triangles(matrices, pair_files, labels, sources)
    return dataset if sources else replace(dataset, features=features)


def _source_tables(file: DataFile) -> list[Any]:
    if not isinstance(file.value, Path | list | tuple) and np.ndim(file.value) == 3:
        return list(file.value)
    return file.members() or [file.value]


def _distance_matrix(features: Features, memory: MemoryNeeds) -> Matrix:
    objects, origin = len(features.values), features.origin
    require_objects(objects, origin)
    require_room_to_fit(memory, pairs_of(objects), origin, held=False)
    triangle = features.distance.triangle(features.values)
    matrix = Matrix(
        origin,
        triangle,
        labels=features.labels,
        reading=Reading(remarks=features.notes),
        warnings=features.warnings,
    )
    if not np.isfinite(triangle.max()):  # with gaps, NaN is a pair that shares too few features
        overflows = np.isinf if features.gaps else lambda part: ~np.isfinite(part)
        refuse_cells(matrix, overflows, "the distance overflows. Rescale the features.")
    return matrix
