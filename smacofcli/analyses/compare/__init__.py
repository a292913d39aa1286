"""`smacof compare`: Procrustes matching of maps."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from ...jobs.typed_keys import Data
from ...options import Option, UsageError
from ..command import (
    Invocation,
    Lines,
    Plane,
    Subject,
    Summary,
    command,
    first_three,
    number,
    path_or_data,
)
from ..result import AnalysisResult


def _summary_lines(summary: Summary) -> Lines:
    names = [result["name"] for result in summary["results"]]
    few = len(names) < 6
    yield "matched", f"{', '.join(names[1:])} to {names[0]}" if few else f"{len(names)} maps"
    yield "objects", f"{summary['nobj']}, of which {summary['shared']} are in every map"
    mean = " (mean over pairs)" * (len(names) > 2)
    for key in "procrustes", "congruence", "alienation":
        yield key, number(summary[key]) + mean
    if "p" in summary:
        yield "p-value", f"{number(summary['p'])}, from {summary['replicates']} permutations"
    moved = [
        row | {"label": f"{row['set']} {row['label']}"} if "set" in row else row
        for row in summary["most_displaced"]
    ]
    yield "moved most", first_three(moved, "displacement")


def _without_other_results(sources: list[Any], notify: Callable[[str], None]) -> list[Any]:
    """A second `compare results/*` would otherwise trip over what the first one wrote."""
    from ...jobs.batch_table import BATCH
    from ..output import is_analysis

    kept = []
    for source in sources:
        if isinstance(source, Path) and (source.name == BATCH or is_analysis(source)):
            notify(f"{source} is not a fit, so it is left out.")
        else:
            kept.append(source)
    return kept


def _map(source: Any, name: Path) -> Any:
    from ...readers import read_table
    from ...results import Result
    from .reading import map_from_result, map_from_table, read_map

    if isinstance(source, Result):
        return map_from_result(source, name)
    if isinstance(source, Path):
        return read_map(source)
    return map_from_table(read_table(source, name=str(name)), name)


@command(
    Subject.FILES,
    [
        "smacof compare results/gruijter-ac1 results/gruijter-ac2",
        "smacof compare results/gruijter-rstress_r-* --name powers --format pdf",
        "smacof compare results/survey published.csv --no-scale",
    ],
    _summary_lines,
    folder="comparison",
)
def compare(
    invocation: Invocation,
    *maps: Annotated[
        Data,
        Option(
            "Results, their summary.json, or tables of coordinates.", "RESULT", typed_as=list[Path]
        ),
    ],
    scale: Annotated[bool, Option("Whether a map may be resized.")] = True,
    rotate: Annotated[
        bool, Option("Whether a map may be turned; its axes may always swap and flip.")
    ] = True,
    replicates: Annotated[
        int, Option("Permutations for a test of the match; 0 for none.", "N", least=0)
    ] = 0,
    seed: Annotated[int, Option("Of the permutations.", "N", least=0)] = 0,
    dims: Plane = None,
) -> AnalysisResult:
    """Match maps to each other by label, and say how alike they are.

    Returns
    -------
    Analysis
        With ``procrustes``, ``congruence``, ``alienation`` and, after permutations, ``p``.

    Examples
    --------
    >>> import smacofcli
    >>> triangle = [[0, 0], [3, 0], [0, 4]]
    >>> round(smacofcli.compare(smacofcli.fit([3, 4, 5]), triangle).procrustes, 6)
    0.0
    """
    from ..procrustes import Freedom
    from .analysis import compare

    sources = [path_or_data(each) for each in maps]
    if len(sources) > 2:
        sources = _without_other_results(sources, invocation.notify)
    if len(sources) < 2:
        raise UsageError("compare needs two maps or more, each as an argument of its own.")
    read = [_map(each, Path(f"map {number}")) for number, each in enumerate(sources, 1)]
    return compare(read, Freedom(scale, rotate), replicates, seed, invocation.workers, dims or ())
