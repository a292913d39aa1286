"""From a table of features, or one for each source, to dissimilarities."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...engine import Data, Observer
from ...parameters import Parameters
from ...readers import Matrix, Reading, Table, read_table
from ...readers.label_matching import Labels
from ...readers.list_matrix import ListMatrix
from ..checks.matrix import refuse_cells
from ..checks.memory import require_room_for_triangle
from ..edges import EdgeRule
from ..files import InputFile, delta_file
from ..inputs import Inputs
from ..landmarks import landmark_count
from ..objects import Objects
from ..selection import objects_of_sources
from ..triangles import in_order, packed
from .on_demand import near_pairs, on_demand
from .table import Features, feature_notes, prepared_features


def load_features(keys: Parameters, observer: Observer, threads: int | None) -> Inputs:
    file = delta_file(keys)
    files = _source_files(file) if keys.model == "indiff" else [file]
    hints = replace(file.hints, keep_sparse=True)
    tables = [read_table(each.value, hints, name=each.key) for each in files]
    owns = [Labels.of_rows(table) for table in tables]
    objects = objects_of_sources(keys, owns, [table.origin for table in tables])
    if keys.model == "indiff":
        sources = zip(tables, files, strict=True)
        return packed([_of_source(*each, objects, keys) for each in sources], objects, keys)

    table = tables.pop()
    table = table.rows(objects.kept) if objects.left_out else table
    features, objects = prepared_features(table, objects, keys)
    del table
    if keys.paths and features.draws == 1:
        rule = EdgeRule(keys.toolong, keys.neighbours)
        pairs, lengths = near_pairs(features, rule, observer, threads)
        matrix: Matrix = ListMatrix(features.origin, lengths, pairs=pairs)
    elif count := landmark_count(keys, features.objects):
        return _on_landmarks(features, objects, keys, count)
    else:
        matrix = _distance_matrix(features, keys)
    matrix = _described(replace(matrix, labels=objects.shown), features, keys)
    return replace(packed([matrix], objects, keys), features=features, reading=features.reading)


def _of_source(table: Table, file: InputFile, objects: Objects, keys: Parameters) -> Matrix:
    """A source may lack some objects."""
    match = objects.match(Labels.of_rows(table), table.origin, partial=True)
    present = match.rows >= 0
    own = objects.without(~present, "delta")
    features, _ = prepared_features(table.rows(match.rows[present]), own, keys)
    matrix = replace(_distance_matrix(features, keys), name=file.source_name)
    match = replace(match, rows=np.where(present, np.cumsum(present) - 1, -1))
    return in_order(_described(matrix, features, keys), match, objects)


def _described(matrix: Matrix, features: Features, keys: Parameters) -> Matrix:
    reading = Reading(remarks=feature_notes(features, keys))
    return replace(matrix, reading=reading, warnings=features.warnings)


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
        (f"{features.objects} objects", *objects.notes(), *feature_notes(features, keys)),
        (*objects.warnings, *features.warnings),
        reading=features.reading,
        features=features,
    )


def _distance_matrix(features: Features, keys: Parameters) -> Matrix:
    require_room_for_triangle(keys, features.objects, features.origin)
    triangle = features.triangle()
    matrix = Matrix(features.origin, triangle, labels=features.labels)
    if not np.isfinite(triangle.max()):  # with gaps, NaN is a pair that shares too few features
        overflows = np.isinf if features.gaps else lambda part: ~np.isfinite(part)
        refuse_cells(matrix, overflows, "the distance overflows. Rescale the features.")
    return matrix
