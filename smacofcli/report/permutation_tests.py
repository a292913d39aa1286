"""The table that `smacof explain` left in a result folder, if it belongs to that very map."""

import csv
import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..readers.variables import Variable
from ..results import SUMMARY, Result, Table
from ..results.folder import reading
from ..results.statistics import WarningEntry
from ..results.text import unguard

_TABLES = ("explain", "permanova", "pairwise")
_TEXTS = ("variable", "kind", "note", "term", "contrast", "permuted")
_STATISTICS = (
    *("objects", "df", "sum_of_squares", "f", "f_tested", "r2", "p", "p_holm"),
    *("permanova_f", "permanova_r2", "permanova_p", "dispersion_f", "dispersion_p"),
    "dispersion_p_holm",
)
SIGNIFICANT = 0.05
Row: TypeAlias = dict[str, Any]  # None where a statistic does not apply


class Explained(Protocol):
    """What `smacofcli.explain` returns."""

    @property
    def summary(self) -> Mapping[str, Any]: ...

    @property
    def tables(self) -> Mapping[str, Table]: ...


@dataclass(frozen=True, eq=False)
class PermutationTests:
    rows: list[Row]  # of explain.csv
    summary: Mapping[str, Any]
    terms: Sequence[Row] = ()  # of permanova.csv
    pairs: Sequence[Row] = ()  # of pairwise.csv

    def row_of(self, variable: Variable, configuration: Array) -> Row | None:
        """The same name is not enough: the variable may come from another or an edited table."""
        kind = "number" if variable.levels is None else "factor"
        wanted = variable.name, kind, variable.known.sum()
        for row in self.rows:
            same = (row["variable"], row["kind"], row["objects"]) == wanted
            if same and abs((row["r2"] or 0) - _explained(variable, configuration)) < 1e-7:
                return row
        return None

    @property
    def warnings(self) -> list[WarningEntry]:
        """Without those about explain's own picture, which the report does not hold."""
        stored = self.summary.get("warnings", [])
        return [warning for warning in stored if warning["code"] != "missing-letters"]

    @property
    def pseudoreplicated(self) -> bool:
        return any(warning["code"] == "pseudoreplication" for warning in self.warnings)

    def factors(self) -> list[str]:
        return [row["variable"] for row in self.rows if row["kind"] == "factor"]


def _explained(variable: Variable, configuration: Array) -> float:
    """The R² in the map, which changes if any object has another value or another group."""
    values, points = variable.values[variable.known], configuration[variable.known]
    points = points - points.mean(axis=0)
    points /= np.abs(points).max() or 1.0
    if variable.levels is None:
        target = (values - values.mean()) / (np.abs(values).max() or 1.0)
        fitted = points @ np.linalg.lstsq(points, target, rcond=1e-10)[0]
    else:
        groups, target = np.unique(values, return_inverse=True)[1], points
        sums = np.column_stack([np.bincount(groups, column) for column in points.T])
        fitted = (sums / np.bincount(groups)[:, None])[groups]
    return float(np.sum(fitted**2) / (np.sum(target**2) or 1.0))


def map_digest(result: Result) -> str:
    """The fingerprint alone would not tell an interrupted fit from the finished one."""
    job = str(result.summary.get("fingerprint")).encode()
    return hashlib.sha256(job + result.configuration.astype("<f8").tobytes()).hexdigest()


def read_tests(result_folder: Path, result: Result) -> tuple[PermutationTests | None, list[str]]:
    """The tests, or a warning that says why those in the folder cannot be used."""
    folder = result_folder / "explain"
    if not (folder / SUMMARY).is_file():
        return None, []
    try:
        with reading(folder):
            summary = json.loads((folder / SUMMARY).read_bytes())
            tables = {name: _read_rows(folder / f"{name}.csv") for name in _TABLES}
        if not tables["explain"]:
            raise ValueError
        if summary["map_digest"] == map_digest(result):
            return _tests(summary, tables), []
        cause = "belongs to an earlier fit"
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        cause = "cannot be read"
    return None, [f"{folder} {cause}, so its tests are left out. Run `smacof explain` again."]


def tests_in_memory(explained: Explained, result: Result) -> PermutationTests:
    summary, tables = explained.summary, explained.tables
    if "explain" not in tables or summary.get("map_digest") != map_digest(result):
        raise InputError("tests must be what explain returned for this very result.")
    rows = {
        name: [dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]
        for name, table in tables.items()
        if name in _TABLES
    }
    return _tests(summary, rows)


def _read_rows(path: Path) -> list[Row]:
    if not path.exists():
        return []
    with open(path, encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file, restval="")
        return [{name: unguard(cell) for name, cell in row.items() if name} for row in rows]


def _tests(summary: Mapping[str, Any], tables: Mapping[str, list[Row]]) -> PermutationTests:
    rows, terms, pairs = (list(_typed(tables.get(name, ()))) for name in _TABLES)
    return PermutationTests(rows, summary, terms, pairs)


def _typed(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        typed: Row = {name: str(row.get(name) or "") for name in _TEXTS}
        for name in _STATISTICS:
            value = math.nan if row.get(name) in (None, "") else float(row[name])
            typed[name] = None if math.isnan(value) else value
        yield typed
