"""The data of every model but unfolding: one matrix, or one for each source."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..readers import Hints, Matrix, positions, read_matrices
from ..readers.limits import require_memory
from ..readers.list_matrix import ListMatrix, on_pairs
from ..readers.matrix import pairs_of, rearranged
from ..readers.text.censoring import CensoredCells
from . import symmetry
from .checks.matrix import refuse_cells
from .conversion import matrix_dissimilarities
from .dataset import Dataset
from .labels import ObjectLabels, listed, match_labels, numbered, object_labels
from .open_bounds import open_matrix, stacked
from .options import Conversion, DataFile, LabelOptions, Setting
from .skew import skew_part
from .weights import NEGATIVE_WEIGHT


def read_proximities(file: DataFile, sources: Setting | None) -> list[Matrix]:
    """`sources` is the key nsources, for a model that has sources."""
    members = file.members() if sources else None
    if members is None:
        hints = replace(file.hints, stacked=bool(sources), sources=sources and sources.value)
        return read_matrices(file.value, hints, file.key)
    # A labelled source may lack some objects, so the count is checked once all are read.
    return [
        replace(read_matrices(source, file.hints, name)[0], name=source_name(source))
        for source, name in with_names(members, file.key)
    ]


def load_triangles(
    matrices: list[Matrix],
    pair_files: Sequence[DataFile],
    label_options: LabelOptions,
    sources: Setting | None,
    conversion: tuple[Conversion, Hints] | None = None,
    censored: CensoredCells | None = None,
) -> Dataset:
    """Without a `conversion` the matrices are distances already, and need no check."""
    own = _all_labels(matrices)
    objects = len(own) if own else matrices[0].objects
    label_options.count.require_count(objects, "objects", matrices[0].origin)
    if sources:
        sources.require_count(len(matrices), "sources", matrices[0].origin)
    labels = object_labels(label_options, own, objects)
    matrices = [
        m if m.labels or m.objects != objects else replace(m, labels=labels.shown) for m in matrices
    ]
    extremes, half = None, conversion[1].half if conversion else "both"
    sides = []
    if conversion and censored:
        sides = [_aligned(open_matrix(each, censored, *conversion), labels) for each in matrices]
        matrices = [matrix.mapped(censored.limits) for matrix in matrices]
    if conversion:
        converted = [matrix_dissimilarities(matrix, *conversion) for matrix in matrices]
        matrices = [matrix for matrix, _ in converted]
        extremes = np.array([ends for _, ends in converted]) if converted[0][1] else None
    stacks = {"delta": [_aligned(matrix, labels) for matrix in matrices]}
    for file in pair_files:
        companions = _read_companions(file, stacks["delta"], sources, half)
        stacks[file.key] = [_aligned(matrix, labels) for matrix in companions]
        if isinstance(delta := stacks["delta"][0], ListMatrix):
            stacks[file.key] = [on_pairs(stacks[file.key][0], delta.pairs)]
    names = _source_names(matrices) if sources else ()
    dataset = replace(_dataset(stacks, labels, names), similarity_extremes=extremes)
    dataset.open_sides = stacked(sides, dataset.arrays["delta"].shape) if sides else None
    return dataset


def _aligned(matrix: Matrix, labels: ObjectLabels) -> Matrix:
    """In the order of the labels, with gaps for the objects that it lacks."""
    order = match_labels(
        labels.aliases, matrix.labels, matrix.objects, len(labels.final), matrix.origin, True
    )
    return replace(rearranged(replace(matrix, labels=None), order), labels=labels.shown)


def _dataset(
    stacks: dict[str, list[Matrix]], labels: ObjectLabels, sources: tuple[str, ...]
) -> Dataset:
    objects, deltas = len(labels.final), stacks["delta"]
    arrays, warnings = _symmetrised(stacks)
    # Only the means of naming a cell are kept: the halves themselves may be large.
    locators = {
        key: [replace(m, lower=arrays[key][0], upper=None) for m in stack]
        for key, stack in stacks.items()
    }

    def place(key: str, position: int) -> str:
        source, slot = divmod(position, pairs_of(objects))
        return locators[key][source].place(slot) + (
            f" in source {sources[source]}" if sources else ""
        )

    notes = [*([f"{len(sources)} sources"] if sources else []), f"{objects} objects"]
    notes += dict.fromkeys(note for matrix in deltas for note in matrix.reading.notes())
    return Dataset(
        listed(list(dict.fromkeys(matrix.origin for matrix in deltas)), 3),
        {key: array if sources else array[0] for key, array in arrays.items()},
        place,
        labels.final,
        labels.aliases,
        notes,
        labels.warnings + warnings,
        sources=sources,
        skew=skew_part(deltas, stacks.get("weights")),
        pairs=deltas[0].pairs if isinstance(deltas[0], ListMatrix) else None,
        similarity_heading=deltas[0].similarity_heading,
    )


def with_names(sources: list[Any], key: str) -> list[tuple[Any, str]]:
    return [(source, f"{key}[{k}]" if sources[1:] else key) for k, source in enumerate(sources)]


def source_name(source: Any) -> str:
    return (
        Path(re.sub(r"(?i)\.(gz|bz2|xz)$", "", source.name)).stem
        if isinstance(source, Path)
        else ""
    )


def _all_labels(matrices: list[Matrix]) -> tuple[str, ...] | None:
    """The objects of all sources, in the order in which they first appear."""
    union: list[str] = []
    for matrix in matrices:
        if matrix.labels and list(matrix.labels) != union:
            order = positions(matrix.labels, union)
            if union and order.max() < 0:
                raise InputError(
                    f"{matrix.origin}: its objects ({listed(matrix.labels, 3)}) are in no earlier "
                    f"source ({listed(union, 3)}). Sources are matched by label: use the same "
                    "labels."
                )
            union += [matrix.labels[k] for k in np.flatnonzero(order < 0)]
    return tuple(union) or None


def _read_companions(
    file: DataFile, deltas: list[Matrix], sources: Setting | None, half: str
) -> list[Matrix]:
    """One for each source, or one that serves them all."""
    key, hints = (
        file.key,
        replace(file.hints, objects=deltas[0].objects, sparse=isinstance(deltas[0], ListMatrix)),
    )
    matrices = read_proximities(
        file._replace(hints=hints), sources and sources._replace(value=None)
    )
    if len(matrices) not in (1, len(deltas)):
        raise InputError(
            f"{matrices[0].origin}: {key} has {len(matrices)} sources, but delta has "
            f"{len(deltas)}. Give one for each source, or one for all."
        )
    order = positions([m.name for m in deltas], [m.name for m in matrices])
    if order.min() >= 0:
        matrices = [matrices[place] for place in order]
    checked = []
    for matrix, delta in zip(matrices * (len(deltas) // len(matrices)), deltas, strict=True):
        if matrix.labels is None and matrix.objects == delta.objects:
            matrix = replace(matrix, labels=delta.labels)
        if half != "both" and (matrix := symmetry.without_blank_half(matrix)).upper is not None:
            matrix = symmetry.one_half(matrix, half)
        if key == "weights":
            refuse_cells(matrix, lambda values: values < 0, NEGATIVE_WEIGHT)
        # Beside data that differ by direction, a half of zero weights means what it says.
        deliberate = key == "weights" and delta.upper is not None and symmetry.asymmetry(delta, key)
        checked.append(matrix if deliberate else symmetry.without_blank_half(matrix))
    return checked


def _symmetrised(stacks: dict[str, list[Matrix]]) -> tuple[dict[str, Array], list[FitWarning]]:
    """Each key's (sources, pairs)."""
    arrays = {}
    warnings: list[FitWarning] = []
    uneven: list[FitWarning] = []
    for key, stack in stacks.items():
        parts = []
        for source, matrix in enumerate(stack):
            warnings += matrix.warnings
            uneven += symmetry.asymmetry(matrix, key)
            if key == "weights":
                parts.append(symmetry.symmetrised_weights(matrix, stacks["delta"][source]))
            else:
                parts.append(
                    symmetry.symmetrised(
                        matrix, stacks["weights"][source] if "weights" in stacks else None
                    )
                )
        if len(parts) > 1:
            require_memory(parts[0].nbytes * len(parts), stack[0].origin, f"stacking the {key}")
        arrays[key] = np.array(parts) if len(parts) > 1 else parts[0][None]
    return arrays, warnings + uneven[:1]


def _source_names(matrices: list[Matrix]) -> tuple[str, ...]:
    names = tuple(matrix.name for matrix in matrices)
    if len(set(names)) < len(names):  # anna/ratings.csv and ben/ratings.csv
        names = tuple(Path(matrix.origin).parent.name for matrix in matrices)
    return names if all(names) and len(set(names)) == len(names) else numbered(len(names))
