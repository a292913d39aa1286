"""`smacof permute`: the stress of the data beside that of the same values in random order."""

from typing import Annotated, Unpack

from ...jobs.typed_keys import Data, FitKeys
from ...options import Option
from ..command import Invocation, Lines, Subject, Summary, Within, command, number
from ..result import AnalysisResult


def _summary_lines(summary: Summary) -> Lines:
    yield "stress-1", number(summary["stress1"])
    if abs(summary["tested_stress1"] - summary["stress1"]) > 1e-5:
        yield "as tested", f"{number(summary['tested_stress1'])}, with the permutations' search"
    spread = f"mean {number(summary['permuted_mean'])}, least {number(summary['permuted_min'])}"
    yield "permuted", spread
    yield "permutations", f"{summary['replicates']}, within {summary['within']}"
    least = " (the least that so many can show)" if summary["as_good"] == 0 else ""
    yield "p-value", number(summary["p_value"]) + least


@command(
    Subject.JOB,
    [
        "smacof permute params/harman-nonmetric.toml",
        "smacof permute params/judges-unfolding.toml --replicates 999 --jobs 4",
    ],
    _summary_lines,
)
def permute(
    invocation: Invocation,
    delta: Data,
    *,
    replicates: Annotated[int, Option("Permutations.", "N", least=1)] = 99,
    within: Within = None,
    threads: int | None = None,
    **keys: Unpack[FitKeys],
) -> AnalysisResult:
    """Test whether the stress is lower than that of permuted data.

    Returns
    -------
    Analysis
        With ``p_value``, and the stress of each permutation in its table ``permute``.

    Examples
    --------
    >>> import smacofcli
    >>> line = [abs(a - b) for a in range(8) for b in range(a + 1, 8)]
    >>> smacofcli.permute(line, replicates=9, starts=1).p_value
    0.1
    """
    from .analysis import permute

    return invocation.refit(permute, delta, keys, replicates, within)
