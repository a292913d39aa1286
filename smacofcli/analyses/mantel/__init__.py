"""`smacof mantel`: the correlation between two sets of dissimilarities."""

from pathlib import Path
from typing import Annotated, Any, Literal

from ...jobs.typed_keys import Data
from ...options import Option
from ..command import Invocation, Lines, Subject, Summary, command, number, path_or_data
from ..result import AnalysisResult


def _summary_lines(summary: Summary) -> Lines:
    yield "compared", f"{summary['first']} and {summary['second']}"
    yield "objects", f"{summary['objects']}, in {summary['pairs']:,} pairs"
    yield "r", f"{number(summary['r'])} ({summary['method'].capitalize()})"
    if summary["replicates"]:
        yield "p-value", f"{number(summary['p'])}, from {summary['replicates']} permutations"


@command(
    Subject.FILES,
    [
        "smacof mantel results/uscities-map data/uscities.csv",
        "smacof mantel results/soils places.csv --set distance=euclidean --method spearman",
    ],
    _summary_lines,
)
def mantel(
    invocation: Invocation,
    first: Annotated[
        Data, Option("A result, whose data are used, or dissimilarities.", "A", typed_as=Path)
    ],
    second: Annotated[Data, Option("Another, matched to it by label.", "B", typed_as=Path)],
    *,
    method: Annotated[
        Literal["pearson", "spearman"],
        Option(
            "pearson (the default), or spearman for ranks.",
            "KIND",
            typed_as=str,
            choices=("pearson", "spearman"),
        ),
    ] = "pearson",
    replicates: Annotated[int, Option("Permutations; 0 for none.", "N", least=0)] = 999,
    seed: Annotated[int, Option("Of the permutations.", "N", least=0)] = 0,
    threads: int | None = None,
    **keys: Any,
) -> AnalysisResult:
    """Test whether two sets of dissimilarities among the same objects are correlated.

    The keys, such as ``distance`` and ``similarity``, say how to read whichever is not a result.

    Returns
    -------
    Analysis
        With ``r``, the one-sided ``p`` and ``objects``.

    Examples
    --------
    >>> import smacofcli
    >>> round(smacofcli.mantel([1, 2, 3, 1, 2, 1], [3, 5, 7, 3, 5, 3]).r, 6)
    1.0
    """
    from ...parameters import Entry
    from .analysis import mantel
    from .reading import read_sides

    entries = [Entry(key, value, f"argument {key}", Path()) for key, value in keys.items()]
    sources = path_or_data(first), path_or_data(second)
    one, other = read_sides(sources, [*invocation.overrides, *entries])
    return mantel(one, other, method, replicates, seed, invocation.workers)
