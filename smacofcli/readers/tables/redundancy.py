"""Features that are sums or copies of others, and so would count twice."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Array
from ..reading import some
from ..table import Table
from .totals import is_sum, rounding_unit

# Rare species and binary items agree with one another by chance.
FEWEST_LEVELS, FEWEST_FILLED = 4, 5
CLEAR_OF_ROUNDING = 20  # values must vary by so many times their rounding
_MOST_COLUMNS, _MOST_FOR_QR, _MOST_FINDINGS = 4000, 150, 60


class _Finding(NamedTuple):
    column: int
    relation: str
    others: list[int]  # the columns that it repeats


def with_doubts_about_redundancy(table: Table) -> Table:
    values = _complete_sample(table)
    return _warned(table, [*_shares(values), *_multiples(values), *_sums(values)], "count twice")


def with_doubts_about_multiples(table: Table) -> Table:
    """For columns that will be the objects: two may be equal, but not counts and fractions."""
    return _warned(table, list(_multiples(_complete_sample(table), copies=False)), "appear twice")


def _warned(table: Table, findings: list[_Finding], effect: str) -> Table:
    if not findings:
        return table
    column, relation, others = findings[0]
    more = sorted({each.column for each in findings} - {column, *others})
    also = f" So it is with {some(table.names_of(more))}." if more else ""
    return table.warned(
        f"{table.column_name(column)} is {relation} {some(table.names_of(others))}, so the same "
        f"data {effect}.{also} Leave one out with the key exclude, or confirm them all with "
        'include = "*".'
    )


def _complete_sample(table: Table) -> Array:
    table = table.columns(list(range(min(table.shape[1], _MOST_COLUMNS))))
    values = table.sample()
    values = np.where(np.abs(values) < 1e100, values, np.nan)
    values[:, list(table.categorical)] = 0
    complete = ~np.isnan(values).any(axis=1)
    return values[complete] if complete.sum() >= 6 else np.nan_to_num(values)


def _informative(values: Array) -> Array:
    distinct = 1 + (np.diff(np.sort(values, axis=0), axis=0) != 0).sum(axis=0)
    return (distinct >= FEWEST_LEVELS) & (np.count_nonzero(values, axis=0) >= FEWEST_FILLED)


def _projection(values: Array) -> Array:
    """One number for each column, which is linear in it and differs for different columns."""
    return (1 + np.sqrt(2) * np.arange(len(values)) ** 2 % 1) @ values


def _is_multiple(one: Array, other: Array) -> bool:
    """Whether `one` is a multiple of `other` but for rounding that is too fine for chance."""
    factor = np.abs(one).sum() / max(np.abs(other).sum(), 1e-300)
    # The remainder is 0 for whole numbers, which are taken to be exact.
    slack = 0.75 * (rounding_unit(one) % 1 + factor * (rounding_unit(other) % 1))
    if np.median(np.abs(one - np.median(one))) <= CLEAR_OF_ROUNDING * slack:
        slack = 0
    return bool(factor and (np.abs(one - factor * other) <= slack + 1e-6 * np.abs(one)).all())


def _multiples(values: Array, copies: bool = True) -> Iterator[_Finding]:
    columns = np.flatnonzero(_informative(values))
    shapes = values[:, columns] / np.abs(values[:, columns]).sum(axis=0)
    order = np.argsort(_projection(shapes), kind="stable")
    # Multiples have the same shape, and so are neighbours in that order.
    near = np.flatnonzero(np.abs(np.diff(shapes[:, order], axis=1)).sum(axis=0) < 0.02)
    pairs = sorted(sorted(columns[order[k : k + 2]].tolist()) for k in near[:_MOST_FINDINGS])
    for other, column in pairs:
        one, two = values[:, column], values[:, other]
        if (one == two).all():
            # Among many columns of few rows, small counts agree by chance.
            unlikely = np.count_nonzero(one) * np.log(len(set(one))) > 9 + 2 * np.log(len(columns))
            if copies and unlikely:
                yield _Finding(column, "a copy of", [other])
        elif _is_multiple(one, two):
            yield _Finding(column, "a multiple of", [other])


def _shares(values: Array) -> Iterator[_Finding]:
    """Counts, and beside or after them the same as shares of each row's total."""
    half = values.shape[1] // 2
    if half < 2 or len(values) < 4 or (values < 0).any():
        return
    for start in {0, values.shape[1] - 2 * half}:
        columns = start + np.arange(2 * half)
        for first, second in (columns.reshape(2, half), columns.reshape(half, 2).T):
            for counts, shares in ((first, second), (second, first)):
                if _are_shares(values[:, shares], values[:, counts]):
                    for count, share in zip(counts, shares, strict=True):
                        yield _Finding(share, "the share of", [count])


def _are_shares(shares: Array, counts: Array) -> bool:
    whole = 100 if shares.max() > 1 else 1
    expected = whole * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
    slack = 0.51 * rounding_unit(shares.ravel()) + 1e-6 * whole
    return bool(
        np.ptp(shares, axis=0).max() > 10 * slack and (abs(shares - expected) <= slack).all()
    )


def _sums(values: Array) -> Iterator[_Finding]:
    informative = _informative(values)
    found = {}
    if not (values < 0).any():
        found = dict(_sums_of_neighbours(values, informative))
    if not found and values.shape[1] <= min(_MOST_FOR_QR, len(values) - 5):
        found = dict(_sums_of_earlier_columns(values, informative))
    yield from (_Finding(column, "the sum of", parts) for column, parts in found.items())
    last = values.shape[1] - 1
    spread = np.ptp(values[:, last]) > CLEAR_OF_ROUNDING * rounding_unit(values[:, last])
    if informative[last] and spread and is_sum(values[:, last], values[:, :last].T, mean=True):
        yield _Finding(last, "the mean of", list(range(last)))


def _sums_of_neighbours(values: Array, informative: Array) -> Iterator[tuple[int, list[int]]]:
    """A total stands just before or just after its parts. Running sums find them all at once."""
    keys, columns = _projection(values), np.arange(values.shape[1])
    running = np.concatenate([[0], np.cumsum(keys)])
    for edge, target in ((columns, running[:-1] - keys), (columns + 1, running[1:] + keys)):
        far = np.minimum(np.searchsorted(running, target - 1e-4 * keys), len(keys))
        hits = informative & (np.abs(running[far] - target) <= 1e-4 * keys) & (abs(far - edge) > 1)
        for column in np.flatnonzero(hits)[:_MOST_FINDINGS].tolist():
            run = range(*sorted((far[column], edge[column])))
            parts = [k for k in run if keys[k]]
            if is_sum(values[:, column], values[:, parts].T):
                yield column, parts


def _sums_of_earlier_columns(values: Array, informative: Array) -> Iterator[tuple[int, list[int]]]:
    """A scale's score need not stand beside its items."""
    norms = np.linalg.norm(values, axis=0)
    used = np.flatnonzero(norms)
    left = np.abs(np.diagonal(np.linalg.qr(values[:, used] / norms[used], "r")))
    for place in np.flatnonzero((left < 1e-9) & informative[used])[:20]:
        earlier = used[:place][left[:place] >= 1e-9]
        weights = np.linalg.lstsq(values[:, earlier], values[:, used[place]])[0]
        parts = earlier[np.abs(weights) > 1e-6].tolist()
        if is_sum(values[:, used[place]], values[:, parts].T):
            yield int(used[place]), parts
