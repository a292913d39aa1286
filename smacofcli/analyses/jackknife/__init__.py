"""`smacof jackknife`: how far the points move when one object is left out."""

from typing import Annotated, Unpack

from ...jobs.typed_keys import Data, FitKeys
from ...options import Option
from ..command import Invocation, Lines, Plane, Subject, Summary, command, first_three, number
from ..result import AnalysisResult


def _summary_lines(summary: Summary) -> Lines:
    yield "stress-1", number(summary["stress1"])
    yield "left out", f"{summary['replicates']} of {summary['nobj']} objects, one at a time"
    for key in "stability", "cross_validity", "dispersion":
        yield key.replace("_", "-"), number(summary[key])
    if summary.get("rivals"):
        yield "rival maps", f"{summary['rivals']} of the replicates"
    yield "least stable", first_three(summary["least_stable"], "spread")


@command(
    Subject.JOB,
    [
        "smacof jackknife params/gruijter-ac2.toml",
        "smacof jackknife params/harman-interval.toml --dims 1,3 --format pdf",
    ],
    _summary_lines,
)
def jackknife(
    invocation: Invocation,
    delta: Data,
    *,
    replicates: Annotated[
        int, Option("The most objects to leave out; of more, a sample.", "N", least=3)
    ] = 300,
    dims: Plane = None,
    threads: int | None = None,
    **keys: Unpack[FitKeys],
) -> AnalysisResult:
    """Leave out each object in turn, and see how far the others move.

    Returns
    -------
    Analysis
        With ``stability``, ``cross_validity`` and ``dispersion``.

    Examples
    --------
    >>> import smacofcli
    >>> points = [[0, 0], [3, 1], [1, 4], [5, 5], [2, 7]]
    >>> round(smacofcli.jackknife(points, layout="features", starts=1).stability, 6)
    1.0
    """
    from .analysis import jackknife

    return invocation.refit(jackknife, delta, keys, replicates, dims or ())
