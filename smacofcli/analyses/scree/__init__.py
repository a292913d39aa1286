"""`smacof scree`: stress against the number of dimensions."""

from typing import Annotated, Unpack

from ...jobs.typed_keys import Data, FitKeys
from ...options import Option
from ..command import Invocation, Lines, Subject, Summary, Within, command, number
from ..result import AnalysisResult


def _summary_lines(summary: Summary) -> Lines:
    keys = ("stress1", "permuted_mean", "permuted_min")[: 3 if summary["replicates"] else 1]
    yield *["ndim", "stress-1", "permuted: mean", "least"][: len(keys) + 1], ""
    for row in summary["scree"]:
        yield str(row["ndim"]), *(number(row[key]) for key in keys), row["warnings"]
    yield "permutations", str(summary["replicates"])


@command(
    Subject.JOB,
    [
        "smacof scree params/harman-nonmetric.toml",
        "smacof scree params/states-features.toml --max-ndim 8 --replicates 50 --jobs 4",
    ],
    _summary_lines,
)
def scree(
    invocation: Invocation,
    delta: Data,
    *,
    max_ndim: Annotated[int, Option("The most dimensions to try.", "N", least=1)] = 6,
    replicates: Annotated[int, Option("Permutations; 0 for none.", "N", least=0)] = 10,
    within: Within = None,
    threads: int | None = None,
    **keys: Unpack[FitKeys],
) -> AnalysisResult:
    """Stress against dimension, beside that of permuted data.

    Returns
    -------
    Analysis
        Its table ``scree`` has a row for each number of dimensions.

    Examples
    --------
    >>> import smacofcli
    >>> smacofcli.scree([3, 4, 5], replicates=0).tables["scree"]["stress1"].round(2).tolist()
    [0.16, 0.0]
    """
    from .analysis import scree

    return invocation.refit(scree, delta, keys, max_ndim, replicates, within)
