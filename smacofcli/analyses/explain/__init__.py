"""`smacof explain`: how well other variables explain a map and its dissimilarities."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from ...jobs.typed_keys import Data
from ...options import Option, UsageError, names
from ...readers.sample_options import Missing, Separator, Sheet, missing_codes
from ..command import Fit, Invocation, Lines, Subject, Summary, command, path_or_data
from ..result import AnalysisResult

_OF_VARIABLES = {
    "variable": "variable",
    "kind": "kind",
    "objects": "objects",
    "r2": "map R2",
    "p": "p",
    "permanova_f": "PERMANOVA F",
    "permanova_r2": "R2",
    "permanova_p": "p",
    "dispersion_f": "dispersion F",
    "dispersion_p": "p",
}
_OF_TERMS = {
    "term": "term",
    "df": "df",
    "sum_of_squares": "sum of squares",
    "r2": "R2",
    "f": "F",
}
_OF_CONTRASTS = {
    "contrast": "contrast",
    "variable": "variable",
    "objects": "objects",
    "f": "F",
    "r2": "R2",
    "p": "p",
    "p_holm": "Holm's p",
    "dispersion_f": "dispersion F",
    "dispersion_p": "p",
}
_BY = {"margin": "each after all others that do not contain it", "terms": "each after those above"}


def _summary_lines(summary: Summary) -> Lines:
    last = {"permuted": "permuted", "note": ""} if summary["subject"] else {"note": ""}
    yield from _table_lines(summary["variables"], _OF_VARIABLES | last)
    if "terms" in summary:
        tested = {"f_tested": "F tested"} if summary["subject"] or summary["strata"] else {}
        yield "", ""
        yield from _table_lines(summary["terms"], _OF_TERMS | tested | {"p": "p"} | last)
        yield "terms tested", _BY[summary["by"]]
    if "contrasts" in summary:
        yield "", ""
        yield from _table_lines(summary["contrasts"], _OF_CONTRASTS | last)
    permutations = str(summary["replicates"])
    if summary["subject"]:
        permutations += f", for {summary['subjects']} subjects ({summary['subject']})"
    if summary["strata"]:
        permutations += f", within {summary['strata']}"
    yield "permutations", permutations


def _table_lines(rows: Sequence[Summary], headings: dict[str, str]) -> Lines:
    keys = [key for key in headings if any(row[key] is not None for row in rows)]
    yield [headings[key] for key in keys]
    for row in rows:
        yield [_cell(row[key]) for key in keys]


def _cell(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.0f}" if isinstance(value, int) or value >= 1000 else f"{value:.3g}"


def _columns(help: str, metavar: str = "COLUMN", flag: str | None = None) -> Option:
    return Option(help, metavar, flag=flag, typed_as=list[str], parse=names)


@command(
    Subject.FIT,
    [
        "smacof explain results/meadows data/meadow-sites.csv",
        "smacof explain results/plots sites.csv --factor year --strata block --replicates 9999",
        'smacof explain results/mice --subject mouse --formula "diet * week" --pairwise diet',
    ],
    _summary_lines,
    further_files=["centroids.csv"],
)
def explain(
    invocation: Invocation,
    result: Fit,
    table: Annotated[
        Data | None,
        Option(
            "A row for each object, with its label, and a column for each variable. By default "
            "the fit's metadata.",
            "[TABLE]",
            typed_as=Path,
        ),
    ] = None,
    *,
    columns: Annotated[Iterable[str], _columns("Test only these columns one by one.", "A,B")] = (),
    formula: Annotated[
        str | None, Option('PERMANOVA of several terms, such as "site + diet * sex".', "TERMS")
    ] = None,
    by: Annotated[
        Literal["margin", "terms"] | None,
        Option(
            "margin (the default) tests each term after all that do not contain it; terms tests "
            "them in order.",
            "HOW",
            typed_as=str,
            choices=tuple(_BY),
        ),
    ] = None,
    pairwise: Annotated[
        Iterable[str], _columns("Compare every two groups of this column. Repeatable.")
    ] = (),
    subject: Annotated[
        str | None,
        Option("Objects that agree in this column are one animal, person or tank.", "COLUMN"),
    ] = None,
    strata: Annotated[
        str | None, Option("Permute only among objects that agree in this column.", "COLUMN")
    ] = None,
    factors: Annotated[
        Iterable[str],
        _columns("Take the numbers of this column as groups. Repeatable.", flag="--factor"),
    ] = (),
    missing: Missing = (),
    sheet: Sheet = None,
    separator: Separator = "auto",
    replicates: Annotated[int, Option("Permutations; 0 for none.", "N", least=0)] = 999,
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
        its table ``centroids`` has the groups. A formula adds the table ``permanova``, and
        `pairwise` the table of that name.

    Examples
    --------
    >>> import pandas, smacofcli
    >>> counts = [[9, 1, 0], [8, 3, 1], [7, 1, 2], [1, 8, 5], [0, 9, 3], [2, 6, 7]]
    >>> result = smacofcli.fit(counts, distance="braycurtis", labels=list("abcdef"))
    >>> sites = pandas.DataFrame({"soil": ["sand"] * 3 + ["clay"] * 3}, index=list("abcdef"))
    >>> round(smacofcli.explain(result, sites).variables[0]["permanova_p"], 1)
    0.1
    """
    from ...parameters import Keys
    from ...readers import Hints
    from ...readers.sample_data import sample_data_for
    from ...report.permutation_tests import map_digest
    from .analysis import explain
    from .dissimilarities import dissimilarities_of
    from .study import read_study

    if by and formula is None:
        raise UsageError("--by says how the terms of a formula are tested. Add --formula.")
    keys = Keys.stored(result.parameters)
    hints = Hints(sheet=sheet, separator=separator, missing=missing_codes(missing))
    if table is None:
        table = keys.metadata
        hints = replace(hints, encoding=keys.encoding, decimal=keys.decimal)
        if table is None:
            raise UsageError("name a TABLE of sample data, or fit with the key metadata.")
        table = invocation.folder / table if isinstance(table, str | Path) else table
    table = path_or_data(table)
    sample_data = sample_data_for(table, result, hints)
    study = read_study(
        sample_data, names(columns), names(factors), strata, subject, formula, names(pairwise)
    )
    data = dissimilarities_of(result, invocation.folder)
    seed = keys.seed if seed is None else seed
    found = explain(result, data, study, by or "margin", replicates, seed, invocation.workers)
    origins = {"table": table.name} if isinstance(table, Path) else {}
    return replace(
        found, statistics=origins | {"map_digest": map_digest(result)} | found.statistics
    )
