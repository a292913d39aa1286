"""Signs in a sheet that its objects are repeated samples of fewer subjects (Hurlbert 1984)."""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...readers.column_names import Names
from ...readers.reading import some
from ...readers.variables import Variable
from .design import Design, codes_of, is_constant_within

_SUBJECTS = Names(
    "(.* )?(subj(ect)?|host|patient|participant|person|donor|volunteer|individual|animal|mouse|"
    "rat|cow|pig|bird|fish|plant|tree|colony|nest|litter|cage|tank|pen|reactor|mesocosm|plot)"
    "( ?(id|no|nr|number|name|code))?"
)
_TIMES = Names(r"(.* )?(date|time ?(point)?|hour|day|week|month|year|visit|age)s?( .*)?")
# A column needs more groups to pass for subjects if its name does not say so.
_FEWEST_NAMED, _FEWEST_UNNAMED = 3, 6
_BY_CHANCE = 0.002


def pseudoreplication(
    tested: Sequence[Variable], sheet: Sequence[Variable], design: Design
) -> Iterator[FitWarning]:
    """With subjects given, it looks for larger groups of whole subjects, such as cages."""
    given = {each.name for each in (design.strata, design.subjects) if each}
    found = []
    for column in sheet:
        if column.name not in given and (units := _units(column, design)) is not None:
            nested = [each for each in sheet if _is_nested(each, column, units)]
            names = [each.name for each in nested if each in tested]
            if names and not _only_combines(nested, column, units):
                groups = len(np.unique(column.values[units]))
                found.append(((column.name in _SUBJECTS, len(names), groups), column, names))
    if found:
        (_, _, groups), column, names = max(found, key=lambda each: each[0])
        yield FitWarning(
            "pseudoreplication",
            f"The values of {some(names)} are constant within each of the {groups} groups of "
            f"{column.name}. If such a group is one animal, person, plot or tank, its objects are "
            "not independent, and these p-values are too small. "
            f"Add --subject {_word(column.name)}.",
        )


def _word(name: str) -> str:
    return f'"{name}"' if " " in name else name


def _units(column: Variable, design: Design) -> Array | None:
    """An object for each unit that counts as independent, if the column could group those."""
    units = np.flatnonzero(column.known & design.usable)
    if not len(units) or (column.values[units] % 1).any():
        return None
    if design.subjects:
        subjects = codes_of(design.subjects.values[units])
        if not is_constant_within(column.values[units], subjects):
            return None
        units = units[np.unique(subjects, return_index=True)[1]]
    sizes = np.unique(column.values[units], return_counts=True)[1]
    if column.name in _SUBJECTS:
        return units if _FEWEST_NAMED <= len(sizes) < len(units) else None
    repeated = sizes[sizes > 1].sum() >= 0.7 * len(units)
    return (
        units if len(sizes) >= _FEWEST_UNNAMED and repeated and column.name not in _TIMES else None
    )


def _is_nested(variable: Variable, column: Variable, units: Array) -> bool:
    units = units[variable.known[units]]
    if variable is column or not len(units):
        return False
    values, groups = variable.values[units], codes_of(column.values[units])
    shares, count = np.unique(values, return_counts=True)[1] / len(units), groups.max() + 1
    if column.name not in _SUBJECTS:
        most = count / 2
    else:  # a measurement may differ for every subject, but such a factor only renames them
        most = count if variable.levels is None else count - 1
    unlikely = (shares @ shares) ** (len(units) - count) < _BY_CHANCE
    return bool(1 < len(shares) <= most and unlikely and is_constant_within(values, groups))


def _only_combines(nested: Sequence[Variable], column: Variable, units: Array) -> bool:
    """A column of treatments such as "high, fenced" has a group for each cell of a design."""
    if column.name in _SUBJECTS or len(nested) > 4:
        return False
    values = np.nan_to_num([each.values[units] for each in nested], nan=np.inf)
    cells, groups = codes_of(values.T).max() + 1, len(np.unique(column.values[units]))
    return bool(cells == groups > prod(len(np.unique(each)) for each in values) / 2)
