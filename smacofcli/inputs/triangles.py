"""The data of every model but unfolding: one matrix, or one for each source."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..engine import Data, FitWarning
from ..engine.arrays import Array
from ..engine.dissimilarities import Listed, Stored, Triangle
from ..errors import InputError
from ..parameters import Parameters
from ..readers import Matrix, positions, read_matrices
from ..readers.label_matching import Labels, Match, numbered
from ..readers.limits import require_memory
from ..readers.list_matrix import ListMatrix, on_pairs
from ..readers.matrix import pairs_of, rearranged
from ..readers.reading import some
from . import symmetry
from .checks.matrix import refuse_cells
from .conversion import NEGATIVE_WEIGHT, checked_layout, matrix_dissimilarities
from .files import InputFile, delta_file, pair_files
from .inputs import Inputs
from .objects import Objects, match_warnings
from .open_bounds import open_matrix, stacked, with_censoring
from .selection import objects_of_sources


def load_triangles(keys: Parameters) -> Inputs:
    file = delta_file(keys)
    matrices = _read(file, keys, keys.nsources)
    owns = [Labels(matrix.objects, matrix.labels) for matrix in matrices]
    objects = objects_of_sources(keys, owns, [matrix.origin for matrix in matrices])
    matrices = [_labelled(matrix, objects) for matrix in matrices]
    sides = []
    if any(matrix.censored for matrix in matrices):
        sides = [_aligned(open_matrix(matrix, keys), objects) for matrix in matrices]
    matrices = [_aligned(checked_layout(matrix, keys), objects) for matrix in matrices]
    converted = [matrix_dissimilarities(matrix, keys, file.hints) for matrix in matrices]
    inputs = packed([matrix for matrix, _ in converted], objects, keys)
    if not file.members() or not inputs.sources:
        inputs = replace(inputs, reading=converted[0][0].reading)
    if keys.similarity != "none":
        inputs = replace(inputs, similarity_extremes=np.array([ends for _, ends in converted]))
    if sides:
        inputs = with_censoring(inputs, stacked(sides, inputs.stored.delta.shape), keys)
    return inputs


def _read(file: InputFile, keys: Parameters, sources: int | None = None) -> list[Matrix]:
    if keys.model != "indiff":
        return read_matrices(file.value, file.hints, file.key)
    if not (members := file.members()):
        hints = replace(file.hints, stacked=True, sources=sources)
        return read_matrices(file.value, hints, file.key)
    # A labelled source may lack some objects, so the count is checked once all are read.
    return [
        replace(read_matrices(each.value, each.hints, each.key)[0], name=each.source_name)
        for each in members
    ]


def _labelled(matrix: Matrix, objects: Objects) -> Matrix:
    """Messages then call its objects by the labels that a key gives."""
    if matrix.labels or objects.known_as.made_up or matrix.objects != len(objects.all_labels):
        return matrix
    return replace(matrix, labels=tuple(objects.known_as.shown))


def _aligned(matrix: Matrix, objects: Objects) -> Matrix:
    """With the fitted objects in their order, and gaps for those that it lacks."""
    match = objects.match(Labels(matrix.objects, matrix.labels), matrix.origin, partial=True)
    return in_order(matrix, match, objects)


def in_order(matrix: Matrix, match: Match, objects: Objects) -> Matrix:
    moved = rearranged(replace(matrix, labels=None), match.rows)
    if not len(moved.lower):
        raise InputError(f"{matrix.origin}: it has no pair of two objects that are fitted.")
    if matrix.diagonal is not None:
        moved = replace(
            moved, diagonal=np.where(match.rows < 0, np.nan, matrix.diagonal[match.rows])
        )
    warnings = (*moved.warnings, *match_warnings(match, matrix.origin))
    return replace(moved, labels=objects.shown, warnings=warnings)


def packed(deltas: list[Matrix], objects: Objects, keys: Parameters) -> Inputs:
    """Matrices of the fitted objects, with their weights and bounds, as one value for each pair."""
    first, stacks = deltas[0], {"delta": deltas}
    for file in pair_files(keys):
        stacks[file.key] = _read_companions(file, deltas, objects, keys)
        if isinstance(first, ListMatrix):
            stacks[file.key] = [on_pairs(stacks[file.key][0], first.pairs)]
    arrays, warnings = _symmetrised(stacks)
    # Only the means of naming a cell are kept: the halves themselves may be large.
    locators = {
        key: [replace(m, lower=arrays[key][0], upper=None) for m in stack]
        for key, stack in stacks.items()
    }
    sources = _source_names(deltas) if keys.model == "indiff" else ()

    def place(key: str, position: int) -> str:
        source, slot = divmod(position, pairs_of(len(objects.labels)))
        where = locators[key][source].place(slot)
        return f"{where} in source {sources[source]}" if sources else where

    notes = [f"{len(objects.labels)} objects", *objects.notes()]
    notes += dict.fromkeys(note for matrix in deltas for note in matrix.reading.notes())
    stored: Stored = Triangle(**arrays)
    if sources:
        notes.insert(0, f"{len(sources)} sources")
    else:
        stored = stored.mapped(lambda stack: stack[0])
    if isinstance(first, ListMatrix):
        stored = Listed(**stored.arrays(), pairs=first.pairs)
    return Inputs(
        Data(stored),
        objects,
        some(list(dict.fromkeys(matrix.origin for matrix in deltas)), 3),
        tuple(notes),
        (*objects.warnings, *warnings),
        place,
        sources=sources,
        similarity_heading=first.similarity_heading,
        skew=symmetry.skew_part(deltas, stacks.get("weights")),
    )


def _read_companions(
    file: InputFile, deltas: list[Matrix], objects: Objects, keys: Parameters
) -> list[Matrix]:
    """One for each source, or one that serves them all."""
    key, half = file.key, keys.half
    hints = replace(
        file.hints, objects=len(objects.all_labels), sparse=isinstance(deltas[0], ListMatrix)
    )
    matrices = _read(file._replace(hints=hints), keys)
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
        if half != "both" and (matrix := symmetry.without_blank_half(matrix)).upper is not None:
            matrix = symmetry.one_half(matrix, half)
        # Beside data that differ by direction, a half of zero weights means what it says.
        deliberate = key == "weights" and delta.upper is not None and symmetry.asymmetry(delta, key)
        matrix = _aligned(matrix if deliberate else symmetry.without_blank_half(matrix), objects)
        if key == "weights":
            refuse_cells(matrix, lambda values: values < 0, NEGATIVE_WEIGHT)
        checked.append(matrix)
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
