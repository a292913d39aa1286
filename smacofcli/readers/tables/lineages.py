"""The lineage of each feature, such as k__Bacteria;p__Firmicutes, and features that hold others."""

import re
from dataclasses import replace

from ..column_names import LINEAGES, RANKS, is_lineage, plain_name
from ..reading import some
from ..table import Table
from .totals import is_sum

_RANK_MARK = re.compile(r"[|;]")
_COMPARED_PARENTS = 50


def row_lineages(table: Table) -> tuple[str, ...]:
    """For a table with one feature a row: from a column of lineages, or from one for each rank."""
    if table.read_texts is None:
        return ()
    text = table.text_columns()
    for column in text:
        named = table.column_name(column) in LINEAGES
        if named or is_lineage(table.read_texts(column)[0]):
            return tuple(table.texts(column))
    ranks = [_prefixed(table, k) for k in text if table.column_name(k) in RANKS]
    return tuple(map(";".join, zip(*ranks, strict=True))) if len(ranks) > 1 else ()


def _prefixed(table: Table, column: int) -> list[str]:
    """As g__Bacillus, since the columns need not be all the ranks."""
    prefix = plain_name(table.column_name(column))[0] + "__"
    return [name if name[1:3] == "__" else prefix + name for name in table.texts(column)]


def with_named_lineages(table: Table) -> Table:
    """Where the features' own names are their lineages."""
    names = table.column_names
    if table.lineages or not names or sum(map(is_lineage, names)) <= len(names) / 2:
        return table
    return replace(table, of_columns=replace(table.of_columns, lineages=names))


def without_higher_ranks(table: Table, included: tuple[str, ...]) -> Table:
    """A profile that lists every rank of a taxonomy holds each read once for each rank."""
    names = table.column_names or ()
    parents = _parents(names)
    if not parents or "*" in included or any(names[k] in included for k in parents):
        return table
    values = table.sample(30)
    compared = list(parents.items())[:: max(len(parents) // _COMPARED_PARENTS, 1)]
    if all(is_sum(values[:, k], values[:, below].T, fewest=1) for k, below in compared):
        return table.leaving_out(list(parents), "higher ranks")
    smaller = any(
        (values[:, k] < 0.99 * values[:, below].sum(axis=1)).any() for k, below in compared
    )
    if smaller and "|" not in "".join(names):
        return table  # such a name holds what could not be classified further
    return table.warned(
        f"the features {some([names[k] for k in parents], 3)} are higher ranks of others, so their "
        "members count more than once. Keep one rank, with the key include or exclude."
    )


def _parents(names: tuple[str, ...]) -> dict[int, list[int]]:
    """For each name that begins others, the lowest ranks below it."""
    if not _RANK_MARK.search("".join(names)):
        return {}
    place = {name: k for k, name in enumerate(names)}
    ancestors = []
    for name in names:
        starts = (name[: mark.start()] for mark in _RANK_MARK.finditer(name))
        ancestors.append([place[start] for start in starts if start in place])
    parents: dict[int, list[int]] = {k: [] for k in sorted(set().union(*ancestors))}
    for column, above in enumerate(ancestors):
        if column not in parents:
            for parent in above:
                parents[parent].append(column)
    return parents
