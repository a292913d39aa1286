"""`smacof place`: new objects in a fitted map, from nothing but its result folder."""

from pathlib import Path
from typing import Annotated, Any

from ...jobs.typed_keys import Data
from ...options import Option
from ...parameters import Entry
from ..command import (
    Fit,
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
    yield "placed", f"{summary['placed']} among {summary['nobj']}"
    yield "stress-1", f"{number(summary['stress1'])}; the fit had {number(summary['fit_stress1'])}"
    yield "worst", first_three(summary["worst"], "stress1")


@command(
    Subject.FIT,
    [
        "smacof place results/uscities-sammon towns.csv",
        "smacof place results/states-features territories.csv --name territories",
    ],
    _summary_lines,
)
def place(
    invocation: Invocation,
    result: Fit,
    data: Annotated[
        Data,
        Option(
            "A row for each new object, with its dissimilarities to the fitted ones or its "
            "features; for indiff, a table for each source.",
            "DATA",
            typed_as=list[Path],
        ),
    ],
    *,
    dims: Plane = None,
    **keys: Any,
) -> AnalysisResult:
    """Put new objects into a fitted map, which stays as it is.

    Of the keys, it takes those that say how to read the data, such as ``layout`` and ``missing``.

    Returns
    -------
    Analysis
        Its ``configuration`` has the positions of the new objects.

    Examples
    --------
    >>> import smacofcli
    >>> result = smacofcli.fit([3, 4, 5])
    >>> placed = smacofcli.place(result, [[5, 4, 3]])
    >>> placed.configuration.shape, round(placed.stress1, 4)
    ((1, 2), 0.0)
    """
    from ...jobs.pipes import rereadable
    from ...results import placement_arrays
    from .analysis import place
    from .reading import reading_keys

    data, folder = path_or_data(data), invocation.folder
    files = isinstance(data, list) and all(isinstance(each, Path) for each in data)
    several = files or (result.model == "indiff" and not isinstance(data, Path))
    sources = [path_or_data(each) for each in (data if several else [data])]
    entries = [Entry(key, value, f"argument {key}", Path()) for key, value in keys.items()]
    reading = rereadable(reading_keys(result, folder, sources, [*invocation.overrides, *entries]))
    origin = result.name if folder == Path() else str(folder)
    return place(result, origin, reading, placement_arrays(result), invocation.workers, dims or ())
