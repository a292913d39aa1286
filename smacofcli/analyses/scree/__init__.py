"""`smacof scree`: stress against the number of dimensions."""

from numbers import Integral
from typing import Annotated, Unpack

from ...jobs.typed_keys import Data, FitKeys
from ...options import Option, UsageError
from ..command import Invocation, Lines, Subject, Summary, Within, command, number
from ..result import AnalysisResult

_HEADINGS = {
    "stress1": "stress-1",
    "agreement": "agreement",
    "heldout_stress1": "held out",
    "heldout_agreement": "held out",
    "heldout_error": "its error",
    "permuted_mean": "permuted: mean",
    "permuted_min": "least",
}


def _folds(value: int) -> int:
    if not isinstance(value, Integral) or value < 0 or value == 1:
        raise UsageError("Give a whole number, 2 or more, such as 5; or 0 for none.")
    return value


def _summary_lines(summary: Summary) -> Lines:
    rows = summary["scree"]
    shown = [key for key in _HEADINGS if key in rows[0]]
    yield "ndim", *(_HEADINGS[key] for key in shown), ""
    for row in rows:
        yield str(row["ndim"]), *(number(row[key]) for key in shown), row["warnings"]
    yield "permutations", str(summary["replicates"])
    if best := summary.get("best_ndim"):
        last = ", the most that were tried" if best == rows[-1]["ndim"] else ""
        yield "best ndim", f"{best}{last}"


@command(
    Subject.JOB,
    [
        "smacof scree params/harman-nonmetric.toml",
        "smacof scree params/harman-interval.toml --folds 5 --replicates 0",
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
    folds: Annotated[
        int, Option("Predict each K-th part of the data from the rest.", "K", parse=_folds)
    ] = 0,
    within: Within = None,
    threads: int | None = None,
    **keys: Unpack[FitKeys],
) -> AnalysisResult:
    """Stress against dimension, beside that of permuted or held-out data.

    Returns
    -------
    Analysis
        Its table ``scree`` has a row for each number of dimensions. With ``folds`` it also has
        ``best_ndim``.

    Examples
    --------
    >>> import smacofcli
    >>> smacofcli.scree([3, 4, 5], replicates=0).tables["scree"]["stress1"].round(2).tolist()
    [0.16, 0.0]
    """
    from .analysis import scree

    return invocation.refit(scree, delta, keys, max_ndim, replicates, within, folds)
