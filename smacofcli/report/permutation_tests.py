"""The table that `smacof explain` left in a result folder, if it belongs to that very map."""

import csv
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from ..results import SUMMARY, Result
from ..results.folder import reading
from ..results.statistics import WarningEntry
from ..results.text import unguard

_STATISTICS = (
    *("objects", "r2", "p", "permanova_f", "permanova_r2", "permanova_p"),
    *("dispersion_f", "dispersion_p"),
)
SIGNIFICANT = 0.05
Row: TypeAlias = dict[str, Any]  # None where a statistic does not apply


@dataclass(frozen=True, eq=False)
class PermutationTests:
    rows: list[Row]  # of explain.csv
    summary: Mapping[str, Any]

    def p_of_arrow(self, name: str, objects: int, r2: float) -> float | None:
        """The same name is not enough: the arrow may come from another or an edited table."""
        for row in self.rows:
            same = (row["variable"], row["kind"], row["objects"]) == (name, "number", objects)
            if same and row["r2"] is not None and abs(row["r2"] - r2) < 1e-7:
                return row["p"]
        return None

    @property
    def warnings(self) -> list[WarningEntry]:
        """Without those about explain's own picture, which the report does not hold."""
        stored = self.summary.get("warnings", [])
        return [warning for warning in stored if warning["code"] != "missing-letters"]

    def factors(self) -> list[str]:
        return [row["variable"] for row in self.rows if row["kind"] == "factor"]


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
            with open(folder / "explain.csv", encoding="utf-8-sig", newline="") as file:
                rows = [_parsed(row) for row in csv.DictReader(file)]
        if summary["map_digest"] == map_digest(result):
            return PermutationTests(rows, summary), []
        cause = "belongs to an earlier fit"
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        cause = "cannot be read"
    return None, [f"{folder} {cause}, so its tests are left out. Run `smacof explain` again."]


def _parsed(row: dict[str, str]) -> Row:
    cells = {name: row.get(name) for name in _STATISTICS}
    numbers = {
        name: float(cell) if cell and cell != "nan" else None for name, cell in cells.items()
    }
    return {
        "variable": unguard(row["variable"]),
        "kind": row["kind"],
        "note": unguard(row.get("note") or ""),
        **numbers,
    }
