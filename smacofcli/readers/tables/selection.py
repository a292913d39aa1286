"""The keys `include` and `exclude`."""

from collections.abc import Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

from ...errors import InputError
from ..hints import Hints
from ..reading import some
from ..table import Table


def matching(pattern: str, names: Sequence[str]) -> set[int]:
    """A name as it is written comes first, since it may hold brackets or a star."""
    folded = pattern.casefold()
    tests = (
        lambda name: name == pattern,
        lambda name: fnmatchcase(name, pattern),
        lambda name: name.casefold() == folded or fnmatchcase(name.casefold(), folded),
    )
    found = ({k for k, name in enumerate(names) if test(name)} for test in tests)
    return next(filter(None, found), set())


class Selection:
    """The columns that the keys name; where the rows are the features, also such rows."""

    def __init__(self, table: Table, hints: Hints) -> None:
        self.table = table
        self.names = table.names_of(range(table.shape[1]))
        self.labels = (table.row_labels or ()) if hints.transpose else ()
        self.included, self.included_rows = self._named("include", hints.include)
        self.excluded, self.excluded_rows = self._named("exclude", hints.exclude)

    def _named(self, key: str, patterns: Sequence[str]) -> tuple[set[int], set[int]]:
        exact = {name: k for k, name in enumerate(self.names)}
        unique = len(exact) == len(self.names)
        columns: set[int] = set()
        rows: set[int] = set()
        for pattern in patterns:
            found = (
                {exact[pattern]} if unique and pattern in exact else matching(pattern, self.names)
            )
            columns |= found
            if not found and (labelled := matching(pattern, self.labels)):
                rows |= labelled
            elif not found and not matching(pattern, self.table.label_name.split(" and ")):
                raise self._unknown(key, pattern)
        return columns, rows

    def _unknown(self, key: str, pattern: str) -> InputError:
        close = get_close_matches(pattern, [*self.names[:5000], *self.labels[:5000]], 1)
        remedy = (
            f"Did you mean {close[0]}?" if close else f"The columns are {some(self.names, 12)}."
        )
        return InputError(
            f"{self.table.origin}: {key} names {pattern}, which matches no column. {remedy}"
        )

    def columns_left_out(self) -> list[int]:
        return _left_out(len(self.names), self.included, self.excluded)

    def rows_left_out(self) -> list[int]:
        return _left_out(len(self.labels), self.included_rows, self.excluded_rows)


def _left_out(count: int, included: set[int], excluded: set[int]) -> list[int]:
    return [k for k in range(count) if k in excluded or (included and k not in included)]
