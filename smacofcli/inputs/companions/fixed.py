"""The coordinates of the objects that stay where they are."""

from dataclasses import replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Table, are_serial, positions, read_table
from ...readers.formats.ordination import leading_axes, named_axes
from ...readers.label_matching import Labels, Match, find_match
from ...readers.reading import some
from ..files import object_table
from ..inputs import Inputs
from ..objects import Objects, match_warnings

_SET_COLUMN = "Add a column named set, with row or column in each line."


def with_fixed(inputs: Inputs, keys: Parameters) -> Inputs:
    if keys.fixed is None:
        return inputs
    file, ndim, scaled = object_table(keys, "fixed"), keys.ndim, keys.fixedscale
    table = leading_axes(
        read_table(file.value, file.hints, inputs.objects.all_labels, file.key), ndim
    )
    table = _labelled(table, ndim)
    coordinates, (numbers, doubts) = _coordinates(table, ndim), _objects(table, inputs.objects)
    fixed = np.full((len(inputs.objects.all_labels), ndim), np.nan)
    fixed[numbers[numbers >= 0]] = coordinates[numbers >= 0]
    fixed, inputs = fixed[inputs.objects.kept], inputs.warned(doubts)
    given = fixed[~np.isnan(fixed[:, 0])]
    if not len(given):
        raise InputError(f"{table.origin}: no object has coordinates. Give some, or remove fixed.")
    if not np.ptp(given, axis=0).any() and (scaled or len(given) == len(fixed)):
        raise InputError(
            f"{table.origin}: the fixed points are all at one place, so they have no size. Fix "
            "points at different places" + (", or remove fixedscale." if scaled else ".")
        )
    if len(given) < len(fixed):
        inputs = inputs.warned(_frame_warnings(given, table.origin))
    return replace(inputs, data=replace(inputs.data, fixed=fixed)).noted(f"{len(given)} fixed")


def _labelled(table: Table, ndim: int) -> Table:
    """Labels that are numbers look like coordinates, and coordinates may look like labels."""
    numeric = table.shape[1] - len(table.text_columns())
    first = table.values[:, 0] if table.shape[1] else np.full(1, np.nan)
    named = 0 in named_axes(table)
    if table.row_labels is None and numeric == ndim + 1 and not named and (first % 1 == 0).all():
        return table.labelled_by(0)
    whole = table.without_labels()
    lacking = numeric == ndim - 1 and not whole.text_columns() and not table.label_name
    return whole if lacking else table


def _coordinates(table: Table, ndim: int) -> Array:
    dimensions = named_axes(table)
    table = table.columns(dimensions) if dimensions else table.without_columns(table.text_columns())
    if table.shape[1] != ndim:
        raise InputError(
            f"{table.origin}: the fixed points have {table.shape[1]} coordinates, but ndim is "
            f"{ndim}. Give a label and {ndim} numbers in each row, name those columns dim1 and so "
            "on, or change ndim."
        )
    coordinates = table.matrix()
    gaps = np.isnan(coordinates)
    if len(wrong := np.argwhere(gaps & ~gaps.all(axis=1, keepdims=True))):
        raise InputError(
            f"{table.place(*map(int, wrong[0]))}: the coordinate is missing. Give all the "
            "coordinates of a fixed point, or none to leave it free."
        )
    return coordinates


def _objects(table: Table, objects: Objects) -> tuple[Array, tuple[FitWarning, ...]]:
    """Each row's number among all the objects of the data, and any doubt of that match.

    It is -1 for a spare row of a map that covers a whole set.
    """
    labels, count, rows = table.row_labels, len(objects.all_labels), objects.all_rows
    sets = np.split(np.arange(count), [rows] if rows else [])
    fitted = [np.intersect1d(members, objects.kept) for members in sets]
    if labels is None:
        return _by_order(table, sets, fitted), ()
    doubts: tuple[FitWarning, ...] = ()
    if not rows:
        match = find_match(objects.known_as, Labels.of_rows(table)) or Match(np.full(count, -1))
        numbers, doubts = match.objects(len(labels)), match_warnings(match, table.origin)
    elif "set" in (table.column_names or ()):
        labels = tuple(map(" ".join, zip(table.texts("set"), labels, strict=True)))
        names = [f"{'row' if k < rows else 'column'} {x}" for k, x in enumerate(objects.all_labels)]
        numbers = positions(labels, names)
    else:
        numbers = _in_either_set(table, labels, objects, sets)
    if numbers.min() < 0:
        if rows and len(labels) in (count, *map(len, sets)) and are_serial(table.row_labels or ()):
            return _by_order(table, sets, fitted), ()
        _refuse_unmatched(table, labels, numbers, fitted)
    return numbers, doubts


def _refuse_unmatched(
    table: Table, labels: tuple[str, ...], objects: Array, sets: list[Array]
) -> None:
    """A spare row is harmless only beside a set that is fixed as a whole."""
    spare = np.flatnonzero(objects < 0).tolist()
    matched = {labels[row] for row in np.flatnonzero(objects >= 0).tolist()}
    if twice := [row for row in spare if labels[row] in matched]:
        raise InputError(f"{table.place(twice[0])}: this object is listed twice. Keep one row.")
    covered = [np.isin(members, objects) for members in sets]
    if not matched or any(each.any() and not each.all() for each in covered):
        raise InputError(
            f"{table.place(spare[0])}: delta has no object named "
            f"{some([labels[row] for row in spare])}. Fixed points are matched by label: use "
            "the labels of delta, or remove the row."
        )


def _by_order(table: Table, sets: list[Array], fitted: list[Array]) -> Array:
    size = table.shape[0]
    for each in sets, fitted:
        fitting = [members for members in each if len(members) == size]
        if size == sum(map(len, each)) or len(fitting) == 1:
            return fitting[0] if fitting else np.concatenate(each)
    raise InputError(
        f"{table.origin}: these {size} rows have no labels that say which objects they fix. Add "
        f"a column of labels, or give all {sum(map(len, sets))} objects a row, with NA for free "
        "ones."
    )


def _in_either_set(
    table: Table, labels: tuple[str, ...], objects: Objects, sets: list[Array]
) -> Array:
    """A row and a column of an unfolding may share a label."""
    found = [positions(labels, [objects.all_labels[k] for k in members]) for members in sets]
    rows, columns = (
        np.where(own < 0, -1, members[own]) for own, members in zip(found, sets, strict=True)
    )
    if not (shared := (rows >= 0) & (columns >= 0)).any():
        return np.maximum(rows, columns)
    whole = [own for own in (rows, columns) if own.min() >= 0]
    if len(whole) == 2:
        whole = [own for own, members in zip(whole, sets, strict=True) if len(own) == len(members)]
    if len(whole) == 1:
        return whole[0]
    raise InputError(
        f"{table.place(int(np.argmax(shared)))}: both a row and a column of delta have this "
        f"label. {_SET_COLUMN}"
    )


def _frame_warnings(given: Array, origin: str) -> list[FitWarning]:
    ndim = given.shape[1]
    sizes = np.linalg.svd(given - given[0], compute_uv=False)
    rank = int(np.count_nonzero(sizes > 1e-6 * sizes[0]))
    if rank == ndim:
        return []
    where = ["are at one place", "lie on one line", "lie in one plane"][rank : rank + 1]
    message = (
        f"{origin}: the fixed points {where[0] if where else f'span only {rank} dimensions'}, so "
        f"the others can be {'mirrored' if rank == ndim - 1 else 'turned or mirrored'} about them "
        f"at no cost in stress. To settle that, fix {ndim + 1} points that span the map."
    )
    return [FitWarning("undetermined", message)]
