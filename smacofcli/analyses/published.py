"""The result of an analysis, as a Python user holds it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..api.result import table_frame
from ..engine.arrays import Array
from ..jobs.arguments import issue_warnings
from ..results import Table, coordinates
from .result import AnalysisResult, Picture, json_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What an analysis such as `explain`, `compare` or `bootstrap` found.

    Each entry of the summary is also an attribute, such as ``stability`` or ``warnings``.

    Attributes
    ----------
    summary : mapping
        The statistics that the command writes to ``summary.json``.
    tables : mapping
        Each CSV file of the command by its name without ``.csv``, as arrays by column.
    configuration : ndarray of shape (objects, ndim)
        The points of the main table, for `place`, `compare`, `jackknife` and `bootstrap`.

    Examples
    --------
    >>> import smacofcli
    >>> found = smacofcli.scree([3, 4, 5], replicates=0)
    >>> found.analysis, found.tables["scree"]["ndim"].tolist()
    ('scree', [1, 2])
    """

    summary: Mapping[str, Any]
    tables: Mapping[str, Table]
    _picture: Picture

    @property
    def configuration(self) -> Array:
        table = self.tables[self.summary["analysis"]]
        if "label" not in table:
            raise AttributeError("configuration")
        return coordinates(table)

    def to_frame(self, table: str | None = None) -> "DataFrame":
        """One of the tables as a pandas DataFrame.

        Parameters
        ----------
        table : str, optional
            A name in ``tables``. The default is the main table, which has the analysis's name.

        Returns
        -------
        DataFrame
            A copy. A table with a row for each object or variable is indexed by its name.

        Examples
        --------
        >>> import smacofcli
        >>> list(smacofcli.scree([3, 4, 5], replicates=0).to_frame()["ndim"])
        [1, 2]
        """
        name = self.summary["analysis"]
        frame = table_frame(self.tables, table or name, name)
        return frame.set_index("variable") if "variable" in frame else frame

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the picture of the analysis.

        Parameters
        ----------
        path : path, optional
            A ``.png``, ``.svg`` or ``.pdf`` file to write.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure. pyplot does not know of it, so it needs no closing.

        Examples
        --------
        >>> import smacofcli
        >>> smacofcli.scree([3, 4, 5], replicates=0).plot().axes[0].get_ylabel()
        'Stress-1'
        """
        from ..api.drawing import deliver

        return deliver(self._picture(), path)

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("summary", ()):
            return self.summary[name]
        raise AttributeError(f"this analysis has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.summary]

    def __repr__(self) -> str:
        shown = [
            f"{key}={value:.4g}"
            for key, value in self.summary.items()
            if isinstance(value, float) and key != "seconds"
        ]
        codes = [warning["code"] for warning in self.summary["warnings"]]
        parts = [repr(self.summary["analysis"]), *shown, f"tables={list(self.tables)}"]
        if codes:
            parts.append(f"warnings={codes}")
        return f"Analysis({', '.join(parts)})"


def published(name: str, found: AnalysisResult) -> Analysis:
    warnings = [warning.entry() for warning in found.warnings]
    issue_warnings(warnings)
    summary = {"analysis": name, **json_values(found.statistics), "warnings": warnings}
    return Analysis(summary, found.tables, found.draw)
