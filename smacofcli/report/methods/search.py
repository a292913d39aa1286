"""How the map was found, from the summary's record of the search."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...parameters import Keys
from ...results import Result
from ..diagnostics import all_fixed
from ..formatting import counted, joined
from .model import is_penalised

STARTS = {
    "file": "a given configuration",
    "torgerson": "classical scaling (Torgerson, 1958)",
    "torgerson-rooted": "classical scaling (Torgerson, 1958) of the data with the power undone",
    "seriation": "the best order of the objects, found by exact seriation",
    "random": "random points",
    "annealed": "random points in more dimensions, which were then pressed flat",
    "metric": "a metric fit that began at random points",
    "sample": "a fit to a random sample of the objects",
    "paths": "classical scaling of the shortest paths through the observed pairs",
    "sources": "each source's own best configuration",
}


def describe_search(result: Result) -> Iterator[str]:
    yield from _landmarks(result)
    if result.model == "classical":
        return
    if all_fixed(result):
        yield "With every point fixed, there was no map to search for."
        return
    keys = Keys.stored(result.parameters)
    search = result.summary.get("search") or _known_without_record(result)
    faster = ""
    if search["quasi_newton"]:
        faster = ", accelerated by quasi-Newton steps (Liu & Nocedal, 1989)"
    loss = "Penalised stress" if is_penalised(result) else "Stress"
    if result.summary.get("landmark_method") == "placement":
        loss = f"Among the landmarks, {loss.lower()}"
    yield f"{loss} was minimised by majorization (De Leeuw, 1977){faster}."
    yield from _starts(result, search)
    yield from _escapes(search)
    drawn = search.get("first") == "random" or result.starts > 1 or result.method == "fast"
    if drawn or result.summary.get("landmarks"):
        yield f"The random seed was {keys.seed}."
    yield _ending(result)


def _known_without_record(result: Result) -> dict[str, Any]:
    """Older folders hold only the keys, and the fast method may have chosen another first start."""
    init, fast = Keys.stored(result.parameters).init, result.method == "fast"
    return {"quasi_newton": fast} | ({"first": init} if init == "file" or not fast else {})


def _landmarks(result: Result) -> Iterator[str]:
    if not (landmarks := result.summary.get("landmarks")):
        return
    if result.summary.get("landmark_method") == "pivots":
        yield (
            "Not every pair was fitted, but only near pairs and those between each object and "
            f"{landmarks:,} landmarks (Ortmann, Klimenta & Brandes, 2017)."
        )
    else:
        yield (
            f"Not every pair was fitted: {landmarks:,} objects were fitted to each other as "
            "landmarks, and every other object was placed by its dissimilarities to them."
        )


def _start(kind: str) -> str:
    return STARTS.get(kind, f"a start of the kind “{kind}”")  # from a later release


def _starts(result: Result, search: Mapping[str, Any]) -> Iterator[str]:
    first = _start(search["first"]) if "first" in search else None
    if result.starts == 1:
        yield f"There was one start{f', from {first}' if first else ''}."
        return
    origins = [f"the first was from {first}"] if first else []
    origins += [
        f"{count:,} from {_start(kind)}" for kind, count in search.get("further", {}).items()
    ]
    if first and set(search.get("further", ())) == {search["first"]}:
        origins = [f"each was from {first}"]
    detail = f": {joined(origins)}" if origins else ""
    yield f"The best of {result.starts:,} starts was kept{detail}."
    agreeing = result.starts_at_best
    if search.get("screened"):
        yield (
            "The starts were compared before they had converged, and only the most promising went "
            f"on; {agreeing:,} of them had come close to the best map."
        )
    else:
        yield f"The best map was found by {agreeing:,} of them."


def _escapes(search: Mapping[str, Any]) -> Iterator[str]:
    means = {
        "smoothing": "the distances were smoothed at first",
        "relocation": "single points were relocated wherever that lowered the loss",
        "perturbations": "the best configuration was perturbed and refitted "
        + counted(search.get("perturbations", 0), "time"),
    }
    if used := [text for name, text in means.items() if search.get(name)]:
        yield f"To escape local minima, {joined(used)}."


def _ending(result: Result) -> str:
    iterations = counted(result.iterations, "iteration")
    if result.status == "converged":
        tolerance = 10.0 ** -Keys.stored(result.parameters).epsi
        if any(warning["code"] == "small-units" for warning in result.warnings):
            return f"The fit stopped after {iterations}, while it was still improving."
        return f"The fit converged in {iterations}, at a tolerance of {tolerance:g}."
    if result.status == "stalled":
        return f"The fit stalled after {iterations}, on a step that did not lower the loss."
    return f"The fit was stopped after {iterations}, before it had converged."
