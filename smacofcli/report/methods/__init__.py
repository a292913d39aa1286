"""A methods paragraph for a paper. It claims only what the result folder records."""

from ...parameters import Keys
from ...results import Result
from ..formatting import counted
from ..permutation_tests import PermutationTests
from .data import describe_data
from .fit import describe_fit
from .model import describe_model
from .references import cited_in
from .search import describe_search
from .tests import describe_tests

__all__ = ["cited_in", "methods_paragraph", "model_name", "objects_phrase"]


def model_name(result: Result) -> str:
    if "constrained_share" in result.summary:
        return "distance-based redundancy analysis"
    ordinal = Keys.stored(result.parameters).transform == "ordinal"
    level = "nonmetric" if ordinal else "metric"
    return {
        "classical": "classical multidimensional scaling",
        "unfolding": f"{level} multidimensional unfolding",
        "indiff": f"{level} individual differences scaling",
        "cityblock": f"{level} city-block scaling",
    }.get(result.model, f"{level} multidimensional scaling")


def objects_phrase(result: Result) -> str:
    if "nrows" in result.summary:
        return f"{counted(result.nrows, 'row')} and {counted(result.ncols, 'column')}"
    sources = f" from {counted(result.nsources, 'source')}" if "nsources" in result.summary else ""
    return counted(result.nobj, "object") + sources


def methods_paragraph(result: Result, tests: PermutationTests | None = None) -> str:
    classical = result.model == "classical"
    source = "De Leeuw & Mair, 2009"
    if "constrained_share" in result.summary:
        source = "dbRDA; McArdle & Anderson, 2001"
    elif classical:
        source = "principal coordinates analysis, PCoA; Torgerson, 1958"
    elif model_name(result) == "nonmetric multidimensional scaling":
        source = f"NMDS; {source}"
    sentences = [
        f"Data on {objects_phrase(result)} were mapped in {counted(result.ndim, 'dimension')} by "
        f"{model_name(result)} ({source}), with the command-line program smacof {result.version} "
        "(the Python package smacofcli).",
        *describe_data(result),
        *describe_model(result),
        *describe_search(result),
        *describe_fit(result),
        *(describe_tests(tests) if tests else ()),
    ]
    return " ".join(sentences)
