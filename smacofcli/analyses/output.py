"""An analysis's folder: tables, a picture, and `summary.json` last of all."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..engine import FitWarning
from ..errors import InputError, SmacofError
from ..jobs import stopping
from ..results import (
    FORMAT,
    SUMMARY,
    Table,
    check_writable,
    csv_pieces,
    read_summary,
    result_folder,
    store,
)
from ..results.folder import Content
from ..version import __version__
from .result import AnalysisResult, json_values


class Written(NamedTuple):
    summary: Mapping[str, Any]
    folder: Path
    skipped: bool = False  # it was up to date


@dataclass(frozen=True)
class Destination:
    analysis: str  # also names the picture and the main table
    name: str
    folder: Path
    formats: tuple[str, ...]

    def check(self, *further: str) -> None:
        """Refuse before the work what would be refused after it."""
        names = [f"{self.analysis}.{ending}" for ending in ("csv", *self.formats)]
        check_writable(self.folder, [SUMMARY, *names, *further])
        if (self.folder / SUMMARY).is_file() and not is_analysis(self.folder):
            raise SmacofError(
                f"{self.folder} holds a fit, which this would replace. Choose another place with "
                "--out or --name."
            )

    def fingerprint(self, *parts: Any) -> str:
        text = json.dumps(
            [__version__, self.analysis, self.name, self.formats, *parts], default=str
        )
        return hashlib.sha256(text.encode()).hexdigest()

    def write(
        self, found: AnalysisResult, fingerprint: str, further: Mapping[str, bytes] | None = None
    ) -> Written:
        from ..report.style import figure_bytes, missing_letters

        figure, warnings = found.draw(), list(found.warnings)
        if set(self.formats) != {"svg"} and (letters := sorted(missing_letters(figure))):
            message = (
                f"No installed font has the letters {''.join(letters[:10])}, so the picture shows "
                "boxes for them. Install a font that has them, or use --format svg."
            )
            warnings.append(FitWarning("missing-letters", message))
        files: dict[str, Content] = {
            **{f"{name}.csv": csv_pieces(_gaps(table)) for name, table in found.tables.items()},
            **{f"{self.analysis}.{kind}": figure_bytes(figure, kind) for kind in self.formats},
            **(further or {}),
        }
        summary = {
            "format": FORMAT,
            "version": __version__,
            "analysis": self.analysis,
            "name": self.name,
            **json_values(found.statistics),
            "warnings": [warning.entry() for warning in warnings],
            "fingerprint": fingerprint,
            "files": sorted(name for name in [*files, SUMMARY] if not name.startswith(".")),
        }
        text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
        with stopping.deferred():
            store(self.folder, {**files, SUMMARY: text.encode(errors="replace")}, fingerprint)
        return Written(summary, self.folder)


def is_analysis(path: Path) -> bool:
    try:
        return "analysis" in read_summary(result_folder(path))
    except InputError:
        return False


def digest(table: Table) -> str:
    """For the fingerprint of an analysis whose input is in no parameter file."""
    return hashlib.sha256(repr([column.tolist() for column in table.values()]).encode()).hexdigest()


def _gaps(table: Table) -> Table:
    """An undefined number is an empty cell, which every program reads as missing."""
    columns = dict(table)
    for name, column in table.items():
        if column.dtype.kind == "f" and (undefined := np.isnan(column)).any():
            columns[name] = column.astype(object)
            columns[name][undefined] = None
    return columns
