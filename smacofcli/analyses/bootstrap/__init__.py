"""`smacof bootstrap`: confidence regions for the points."""

from typing import Annotated, Unpack

from ...jobs.typed_keys import Data, FitKeys
from ...options import Option, UsageError
from ..command import Invocation, Lines, Plane, Subject, Summary, command, first_three, number
from ..result import AnalysisResult


def _level(value: float) -> float:
    if not 0 < value < 1:
        raise UsageError("It must lie between 0 and 1, such as 0.95.")
    return value


def _summary_lines(summary: Summary) -> Lines:
    yield "stress-1", number(summary["stress1"])
    drawn = f"{summary['units']} {summary['resampled']}"
    yield "replicates", f"{summary['replicates']}, each of {drawn}"
    yield "stability", number(summary["stability"])
    if summary.get("rivals"):
        yield "rival maps", f"{summary['rivals']} of the replicates"
    yield "least stable", first_three(summary["least_stable"], "spread")
    if "assumes" in summary:
        yield "assumes", summary["assumes"]


@command(
    Subject.JOB,
    [
        "smacof bootstrap params/harman-interval.toml",
        "smacof bootstrap params/judges-unfolding.toml",
        "smacof bootstrap params/states-features.toml --level 0.9 --replicates 1000 --jobs 4",
    ],
    _summary_lines,
)
def bootstrap(
    invocation: Invocation,
    delta: Data,
    *,
    replicates: Annotated[int, Option("Draws.", "N", least=10)] = 200,
    level: Annotated[float, Option("The confidence of each ellipse.", "P", parse=_level)] = 0.95,
    dims: Plane = None,
    threads: int | None = None,
    **keys: Unpack[FitKeys],
) -> AnalysisResult:
    """Confidence ellipses, by resampling residuals, features, sources, rows or judgements.

    Returns
    -------
    Analysis
        With ``stability``, and each point's ellipse in its table ``bootstrap``.

    Examples
    --------
    >>> import numpy, smacofcli
    >>> random = numpy.random.default_rng(0)
    >>> features = random.normal(size=(8, 2)) @ random.normal(size=(2, 40))
    >>> smacofcli.bootstrap(features, layout="features", replicates=10, starts=1).stability > 0.9
    True
    """
    from .analysis import bootstrap

    return invocation.refit(bootstrap, delta, keys, replicates, level, dims or ())
