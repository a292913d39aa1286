"""PERMANOVA with 999 permutations, of one factor and of a formula, beside scikit-bio and vegan."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist, squareform

from smacofcli.analyses.explain.design import Design, Predictor
from smacofcli.analyses.explain.dissimilarities import Dissimilarities
from smacofcli.analyses.explain.permanova import Permanova, f_ratio
from smacofcli.analyses.explain.significance import Row as TableRow
from smacofcli.analyses.explain.significance import fill_p_values
from smacofcli.analyses.explain.statistics import fit_variables
from smacofcli.analyses.explain.terms import term_rows
from smacofcli.analyses.workers import Workers
from smacofcli.engine.arrays import Array

from .peers import has_vegan
from .timing import Row, faster, race

_OBJECTS, _PERMUTATIONS = 2000, 999
# All 999 would take minutes, so its time is a lower bound.
_ADONIS_PERMUTATIONS = 99
_ADONIS = """
arguments <- commandArgs(TRUE)
setwd(arguments[1])
sheet <- read.csv("sheet.csv", stringsAsFactors = TRUE)
delta <- readBin("delta", "double", choose(nrow(sheet), 2))
delta <- structure(delta, Size = nrow(sheet), class = "dist")
test <- vegan::adonis2
count <- as.integer(arguments[2])
timing <- system.time(result <- test(delta ~ ., sheet, permutations = count, by = "terms"))
seconds <- timing[["elapsed"]]
writeBin(c(seconds, result$F[1]), "result")
"""


def permanova() -> Iterator[Row]:
    """Synthetic counts under Bray-Curtis. Every program starts from the distances in memory."""
    from skbio import DistanceMatrix
    from skbio.stats import distance

    random = np.random.default_rng(0)
    condensed = pdist(random.poisson(random.gamma(1, 3, (_OBJECTS, 40))), "braycurtis")
    matrix = DistanceMatrix(squareform(condensed))
    delta = matrix.data[np.tril_indices(_OBJECTS, -1)]
    for count in 20, 4:
        codes = random.integers(count, size=_OBJECTS)
        groups = _factor("groups", codes)
        # Its numba engine is many times faster than its default. The median skips the compiling.
        theirs = partial(
            distance.permanova, matrix, codes, permutations=_PERMUTATIONS, seed=0, engine="numba"
        )
        seconds, found = race({"smacof": partial(_permanova, delta, groups), "peer": theirs}, 5)
        _require_equal(found["smacof"], found["peer"]["test statistic"])
        work = f"PERMANOVA, 2,000 objects in {count} groups"
        yield faster(work, seconds["smacof"], "scikit-bio with numba", seconds["peer"])
    if has_vegan():
        peer, f = _adonis(condensed, {"groups": codes}, _ADONIS_PERMUTATIONS)
        _require_equal(found["smacof"], f)
        name = f"adonis2 with only {_ADONIS_PERMUTATIONS} permutations"
        yield faster(work, seconds["smacof"], name, peer)
        whole = race({"smacof": partial(_all_tests, delta, groups)}, 1)[0]["smacof"]
        yield faster("the same with the fitted factor and dispersion", whole, name, peer)


def formula() -> Iterator[Row]:
    """Two factors and a number on 1,000 objects, tested in order, which is adonis2's faster way."""
    if not has_vegan():
        return
    random, objects = np.random.default_rng(0), 1000
    condensed = pdist(random.poisson(random.gamma(1, 3, (objects, 40))), "braycurtis")
    delta = squareform(condensed)[np.tril_indices(objects, -1)]
    sheet = {"site": random.integers(4, size=objects), "diet": random.integers(3, size=objects)}
    predictors = {name: _factor(name, codes) for name, codes in sheet.items()}
    sheet["age"] = random.normal(size=objects)
    predictors["age"] = Predictor("age", np.arange(objects), sheet["age"])

    def ours() -> float:
        data, terms = Dissimilarities.of(delta, objects), [(name,) for name in sheet]
        rows = term_rows(terms, predictors, data, Design(objects), "terms")
        fill_p_values(rows, _PERMUTATIONS, 0, Workers())
        return rows[0].cells["f"]

    seconds, found = race({"smacof": ours}, 3)
    peer, f = _adonis(condensed, sheet, _PERMUTATIONS)
    _require_equal(found["smacof"], f)
    yield faster("PERMANOVA of three terms, 1,000 objects", seconds["smacof"], "adonis2", peer)


def _factor(name: str, codes: Array) -> Predictor:
    return Predictor(name, np.arange(len(codes)), codes, tuple(map(str, np.unique(codes))))


def _permanova(delta: Array, groups: Predictor) -> float:
    row, permanova = TableRow(), Permanova(Dissimilarities.of(delta, _OBJECTS).squares, groups)
    row.add_test("p", permanova, Design(_OBJECTS).scheme(groups))
    fill_p_values([row], _PERMUTATIONS, 0, Workers())
    return f_ratio(row.tests["p"].observed, groups)


def _all_tests(delta: Array, groups: Predictor) -> None:
    points = np.random.default_rng(1).normal(size=(_OBJECTS, 2))
    (fit,) = fit_variables(points, Dissimilarities.of(delta, _OBJECTS), [groups], Design(_OBJECTS))
    fill_p_values([fit.row], _PERMUTATIONS, 0, Workers())


def _adonis(condensed: Array, sheet: dict[str, Array], permutations: int) -> Array:
    """Seconds inside adonis2 alone, and the F of its first term."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        condensed.tofile(folder / "delta")
        columns = [
            [name, *(f"group {x}" if isinstance(x, int) else repr(x) for x in values.tolist())]
            for name, values in sheet.items()
        ]
        lines = map(",".join, zip(*columns, strict=True))
        (folder / "sheet.csv").write_text("\n".join(lines) + "\n")
        (folder / "test.R").write_text(_ADONIS)
        command = ["Rscript", str(folder / "test.R"), temporary, str(permutations)]
        subprocess.run(command, check=True, capture_output=True)
        return np.fromfile(folder / "result")


def _require_equal(ours: float, theirs: float) -> None:
    if not np.isclose(ours, theirs, rtol=1e-6):
        raise RuntimeError(f"The programs disagree on F: {ours} and {theirs}.")
