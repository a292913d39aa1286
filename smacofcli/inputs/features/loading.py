"""From a table of features, or one for each source, to dissimilarities."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...engine import Data, Observer
from ...parameters import Parameters
from ...readers import Matrix, Reading
from ...readers.list_matrix import ListMatrix
from ..checks.matrix import refuse_cells
from ..checks.memory import require_room_for_triangle
from ..edges import EdgeRule
from ..files import InputFile, delta_file
from ..inputs import Inputs
from ..labels import Objects
from ..landmarks import landmark_count
from ..triangles import objects_of_sources, packed
from .distances import FeatureOptions
from .on_demand import near_pairs, on_demand
from .table import Features, read_features


def load_features(keys: Parameters, observer: Observer, threads: int | None) -> Inputs:
    file, options = delta_file(keys), FeatureOptions.of(keys)
    files = _source_files(file) if keys.model == "indiff" else [file]
    tables = [read_features(each, options) for each in files]
    first = tables[0]
    objects = objects_of_sources(keys, tables)
    if keys.paths:
        rule = EdgeRule(keys.toolong, keys.neighbours)
        pairs, lengths = near_pairs(first, rule, observer, threads)
        matrices: list[Matrix] = [ListMatrix(first.origin, lengths, pairs=pairs)]
    elif count := landmark_count(keys, first.objects):
        return _on_landmarks(first, objects, keys, count)
    else:
        matrices = [_distance_matrix(features, keys) for features in tables]
    matrices = [
        replace(
            matrix,
            labels=features.labels,
            reading=Reading(remarks=features.notes),
            warnings=features.warnings,
            name=each.source_name,
        )
        for matrix, features, each in zip(matrices, tables, files, strict=True)
    ]
    inputs = packed(matrices, objects, keys)
    return inputs if inputs.sources else replace(inputs, features=first, reading=first.reading)


def _source_files(file: InputFile) -> list[InputFile]:
    if not isinstance(file.value, Path | list | tuple) and np.ndim(file.value) == 3:
        file = file._replace(value=list(file.value))
    return file.members() or [file]


def _on_landmarks(features: Features, objects: Objects, keys: Parameters, count: int) -> Inputs:
    require_room_for_triangle(keys, count, features.origin)
    return Inputs(
        Data(on_demand(features, count, keys.seed, keys.weightpower)),
        objects,
        features.origin,
        (f"{features.objects} objects", *features.notes),
        (*objects.warnings, *features.warnings),
        reading=features.reading,
        features=features,
    )


def _distance_matrix(features: Features, keys: Parameters) -> Matrix:
    require_room_for_triangle(keys, features.objects, features.origin)
    triangle = features.distance.triangle(features.values)
    matrix = Matrix(features.origin, triangle, labels=features.labels)
    if not np.isfinite(triangle.max()):  # with gaps, NaN is a pair that shares too few features
        overflows = np.isinf if features.gaps else lambda part: ~np.isfinite(part)
        refuse_cells(matrix, overflows, "the distance overflows. Rescale the features.")
    return matrix
