"""A pair list that was pivoted, so that its rows and its columns are different objects."""

from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ..hints import Hints
from ..label_matching import coded
from ..matrix import Matrix
from ..pairs import LabelledPairs
from ..reading import Shape
from .row_labels import LabelledRows

_PADDING = 0.2  # of the cells are zero, at the least, where zeros stand for pairs that are absent


def pivoted_pairs(labelled: LabelledRows, header: list[str], hints: Hints) -> Matrix | None:
    """None unless each pair has one cell at most, and no object is paired with itself."""
    labels, body = labelled.labels, labelled.body.with_missing(hints)
    names = header[1:] if len(header) > body.widths.min() else header
    if len(labels) < 2 or not 0 < body.lengths.max() <= len(names):
        return None
    if not _overlap(labels, names) or body.words.any() or (body.widths < len(names)).any():
        return None
    block = body.block(len(names))
    objects, codes = coded([*labels, *names])
    filled = _filled(block, codes[: len(labels), None] == codes[len(labels) :])
    # A row and a column of different names that meet in an empty diagonal are one object.
    misspelt = len(labels) == len(names) and not np.nan_to_num(block.diagonal()).any()
    if misspelt or not (filled.any(axis=0).all() and filled.any(axis=1).all()):
        return None
    rows, columns = np.nonzero(filled)
    first, second = codes[rows], codes[len(labels) + columns]
    pairs = np.maximum(first, second) * len(objects) + np.minimum(first, second)
    if (first == second).any() or len(np.unique(pairs)) < len(pairs):
        return None
    # The list's first object is first in most pairs, and its last in none.
    order = np.argsort(-np.bincount(first, minlength=len(objects)), kind="stable")
    place, ordered = np.argsort(order), tuple(objects[k] for k in order)
    values, lines = block[rows, columns], body.lines[rows]
    listed = LabelledPairs(body.origin, ordered, place[first], place[second], values, lines)
    if (sides := body.sides()) is not None:
        listed = replace(listed, censored=sides.block(len(names))[rows, columns])
    return listed.matrix(hints.blank).read_as(shape=Shape.PIVOTED)


def _overlap(labels: list[str], names: list[str]) -> bool:
    rows, columns = set(labels), set(names)
    distinct = len(rows) == len(labels) and len(columns) == len(names) and "" not in rows | columns
    return distinct and rows != columns and 2 * len(rows & columns) >= min(len(rows), len(columns))


def _filled(block: Array, own: Array) -> Array:
    """A pivot table may have been told to write 0 where the list has no pair."""
    filled = ~np.isnan(block)
    padded = filled.all() and not block[own].any() and (block == 0).mean() > _PADDING
    return block != 0 if padded else filled
