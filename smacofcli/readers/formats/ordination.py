"""Maps that other programs made, whose axes come in order of importance."""

import re
from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ..reading import Reading
from ..table import Table


def leading_axes(table: Table, ndim: int) -> Table:
    """An ordination's map in `ndim` dimensions, and any other table as it is."""
    if not table.ordered_axes:
        return table
    return table.columns(list(range(min(ndim, table.shape[1]))))


def named_axes(table: Table) -> list[int]:
    """The columns dim1, dim2, …, or else x, y and z, in that order wherever they stand."""
    names = [name.casefold() for name in table.column_names or ()]
    numbered = [k for k, name in enumerate(names) if re.fullmatch(r"dim\d+", name)]
    if numbered:
        return sorted(numbered, key=lambda k: int(names[k][3:]))
    numeric = sorted(set(range(len(names))) - set(table.text_columns()), key=names.__getitem__)
    return numeric if [names[k] for k in numeric] in (["x", "y"], ["x", "y", "z"]) else []


def ordination(
    origin: str, kind: str, labels: Sequence[str], rows: Sequence[Sequence[str]], axes: int
) -> Table:
    if not (rows and axes):
        raise InputError(f"{origin}: this {kind} holds no coordinates. Check that it is whole.")
    values = np.empty((len(rows), axes))
    for row, (label, cells) in enumerate(zip(labels, rows, strict=True)):
        try:
            values[row] = np.array(cells, float).reshape(axes)
        except ValueError:
            raise InputError(
                f"{origin}, row {label}: this {kind} needs {axes} numbers in each row. Check that "
                "the file is whole."
            ) from None
    names = tuple(f"PC{axis + 1}" for axis in range(axes))
    return Table(
        origin,
        values,
        tuple(labels),
        names,
        reading=Reading(format=kind),
        oriented=True,
        ordered_axes=True,
    )
