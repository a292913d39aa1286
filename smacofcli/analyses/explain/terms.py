"""PERMANOVA of several terms: the table of vegan's adonis2, with a valid test for each row."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from ...engine.arrays import Array
from ...engine.linear_model import added_basis
from ...errors import InputError
from ...readers.limits import require_memory
from .design import Design, Predictor
from .dissimilarities import Dissimilarities
from .model import Term, UntestableError, span, term_test
from .significance import Row

By = Literal["margin", "terms"]


def term_rows(
    formula: Sequence[tuple[str, ...]],
    predictors: Mapping[str, Predictor],
    data: Dissimilarities,
    design: Design,
    by: By,
) -> list[Row]:
    """A row for each term, then `Residual` and `Total`. The predictors have the same objects."""
    objects = next(iter(predictors.values())).objects
    count = len(objects)
    require_memory(8 * (len(formula) + 4) * count**2, "the formula", "testing its terms")
    products = data.products(objects)
    terms = [Term.of(variables, predictors, formula, design) for variables in formula]
    whole = span(terms, count)
    total, free = np.trace(products), count - whole.shape[1]
    if free == 0:
        raise InputError(
            f"the formula takes all {count - 1} degrees of freedom of its {count} objects, so none "
            "is left for a test. Leave out an interaction, or a factor with many groups."
        )
    residual = total - _explained(products, whole)

    def row(name: str, degrees: int, squares: float) -> Row:
        share = squares / (total or np.nan)
        squares *= data.unit**2
        return Row({"term": name, "df": degrees, "sum_of_squares": squares, "r2": share})

    rows = []
    for number, term in enumerate(terms):
        before = terms[:number]
        if by == "margin":
            before = [other for other in terms if not set(term.variables) <= set(other.variables)]
        basis = added_basis(span(before, count), term.columns)
        degrees, squares = basis.shape[1], _explained(products, basis)
        rows.append(row(":".join(term.variables), degrees, squares))
        if degrees == 0:
            rows[-1].cells["note"] = "aliased: the other terms leave it nothing"
            continue
        if abs(residual) > 1e-12 * total:
            rows[-1].cells["f"] = squares / degrees / (residual / free)
        try:
            rows[-1].add_test("p", term_test(term, before, terms, products), term.scheme)
            share = rows[-1].tests["p"].observed
            rows[-1].cells["permuted"] = term.scheme.permuted.value
            rows[-1].cells["f_tested"] = share / (1 - abs(share) or np.nan)
        except UntestableError as error:
            rows[-1].cells["note"] = str(error)
    return [*rows, row("Residual", free, residual), row("Total", count - 1, total)]


def _explained(products: Array, basis: Array) -> float:
    return float(np.vdot(basis, products @ basis))
