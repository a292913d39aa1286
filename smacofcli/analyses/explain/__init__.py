"""`smacof explain`: how well other variables explain a map and its dissimilarities."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from ...jobs.typed_keys import Data
from ...options import Option, names
from ..command import Fit, Invocation, Lines, Subject, Summary, command, path_or_data
from ..result import AnalysisResult

_HEADINGS = {
    "objects": "objects",
    "r2": "map R2",
    "p": "p",
    "permanova_f": "PERMANOVA F",
    "permanova_r2": "R2",
    "permanova_p": "p",
    "dispersion_f": "dispersion F",
    "dispersion_p": "p",
}


def _summary_lines(summary: Summary) -> Lines:
    rows = summary["variables"]
    keys = [key for key in _HEADINGS if any(row[key] is not None for row in rows)]
    yield "variable", "kind", *(_HEADINGS[key] for key in keys), ""
    for row in rows:
        yield row["variable"], row["kind"], *(_cell(row[key]) for key in keys), row["note"]
    within = f", within {summary['strata']}" if summary["strata"] else ""
    yield "permutations", f"{summary['replicates']}{within}"


def _cell(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.0f}" if isinstance(value, int) or value >= 1000 else f"{value:.3g}"


@command(
    Subject.FIT,
    [
        "smacof explain results/meadows data/meadow-sites.csv",
        "smacof explain results/plots sites.csv --factor year --strata block --replicates 9999",
    ],
    _summary_lines,
    further_files=["centroids.csv"],
)
def explain(
    invocation: Invocation,
    result: Fit,
    table: Annotated[
        Data,
        Option(
            "A row for each object, with its label, and a column for each variable.",
            "TABLE",
            typed_as=Path,
        ),
    ],
    *,
    replicates: Annotated[int, Option("Permutations; 0 for none.", "N", least=0)] = 999,
    strata: Annotated[
        str | None, Option("Permute only among objects that agree in this column.", "COLUMN")
    ] = None,
    factors: Annotated[
        Iterable[str],
        Option(
            "Take the numbers of this column as groups. Repeatable.",
            "COLUMN",
            flag="--factor",
            typed_as=list[str],
            parse=names,
        ),
    ] = (),
    seed: Annotated[
        int | None, Option("Of the permutations; by default the fit's.", "N", least=0)
    ] = None,
    threads: int | None = None,
) -> AnalysisResult:
    """Test groups and gradients: fitted vectors and factors, PERMANOVA and dispersion.

    Rows are matched by label. Text and categorical columns are factors. A gap drops that object
    for that variable.

    Returns
    -------
    Analysis
        Its table ``explain`` has the fitted vectors and factors, PERMANOVA and dispersion, and
        its table ``centroids`` has the groups.

    Examples
    --------
    >>> import pandas, smacofcli
    >>> counts = [[9, 1, 0], [8, 3, 1], [7, 1, 2], [1, 8, 5], [0, 9, 3], [2, 6, 7]]
    >>> result = smacofcli.fit(counts, distance="braycurtis", labels=list("abcdef"))
    >>> sites = pandas.DataFrame({"soil": ["sand"] * 3 + ["clay"] * 3}, index=list("abcdef"))
    >>> round(smacofcli.explain(result, sites).variables[0]["permanova_p"], 1)
    0.1
    """
    from ...report.permutation_tests import map_digest
    from .analysis import explain
    from .dissimilarities import dissimilarities_of
    from .variables import read_design

    table = path_or_data(table)
    types = getattr(table, "dtypes", {}) if hasattr(table, "columns") else {}
    categorical = [str(name) for name, kind in dict(types).items() if str(kind) == "category"]
    design = read_design(table, result, [*factors, *categorical], strata)
    data = dissimilarities_of(result, invocation.folder)
    found = explain(result, data, design, replicates, seed, invocation.workers)
    if not isinstance(table, Path):
        return found
    origins = {"table": table.name, "map_digest": map_digest(result)}
    return replace(found, statistics=origins | found.statistics)
