"""The columns of a formula's terms, and the permutation test that suits each term."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ...engine.arrays import Array
from ...engine.linear_model import added_basis, basis_of, residual_products, unit_columns
from .design import Design, Permuted, Predictor, Scheme, codes_of, indicators
from .partial import PartialTest, subject_basis

_MOSTLY_WITHIN = 0.2  # the most of a column's sum of squares that then lies between subjects


class UntestableError(Exception):
    """Its text is the note in the term's row."""


@dataclass(frozen=True, eq=False)
class Term:
    variables: tuple[str, ...]
    between: frozenset[str]  # those of them that are constant within subjects
    of_between: Array  # the columns of those alone, and of the others alone
    of_others: Array
    scheme: Scheme

    @classmethod
    def of(
        cls,
        variables: tuple[str, ...],
        predictors: Mapping[str, Predictor],
        formula: Sequence[tuple[str, ...]],
        design: Design,
    ) -> "Term":
        schemes = {name: design.scheme(predictors[name]) for name in variables}
        between = [name for name in variables if schemes[name].permuted is Permuted.BETWEEN]
        others = [name for name in variables if name not in between]

        def columns(names: Sequence[str]) -> Array:
            """An indicator for each combination of groups that occurs, times the numbers."""
            groups, numbers = [np.zeros(len(predictors[variables[0]].objects))], []
            for each in (predictors[name] for name in names):
                rest = tuple(name for name in variables if name != each.name)
                if each.levels:
                    groups.append(each.values)
                elif not rest or rest in formula:  # centring is more exact, and changes nothing
                    numbers.append(each.unit_vector[:, None])
                else:
                    numbers.append(each.values[:, None] / np.abs(each.values).max())
            return reduce(np.multiply, numbers, indicators(codes_of(np.column_stack(groups))))

        scheme = schemes[(between or others)[0]]
        return cls(variables, frozenset(between), columns(between), columns(others), scheme)

    @property
    def others(self) -> frozenset[str]:
        return frozenset(self.variables) - self.between

    @property
    def columns(self) -> Array:
        products = self.of_between[:, :, None] * self.of_others[:, None]
        return unit_columns(products.reshape(len(products), -1))


def span(terms: Sequence[Term], count: int) -> Array:
    """An orthonormal basis of the terms and the intercept."""
    return basis_of(np.hstack([np.full((count, 1), count**-0.5), *(t.columns for t in terms)]))


def term_test(
    term: Term, before: Sequence[Term], terms: Sequence[Term], products: Array
) -> PartialTest:
    """Of a term after those `before` it. The other `terms` only lessen the error."""
    if not term.between:
        return _test_of_objects(term, before, terms, products)
    if not term.others:
        return _test_of_means(term, before, terms, products)
    return _test_of_changes(term, before, products)


def _test_of_objects(
    term: Term, before: Sequence[Term], terms: Sequence[Term], products: Array
) -> PartialTest:
    """Within subjects or strata, whose means are then no part of the error."""
    count, codes = len(products), term.scheme.blocks
    blocks = subject_basis(np.zeros(count, int) if codes is None else codes)
    others, tested = _split(blocks, span(before, count), term.columns, span(terms, count))
    products = residual_products(products, blocks)
    return PartialTest(products, others, tested, np.ones((count, 1)), spent=blocks.shape[1])


def _test_of_means(
    term: Term, before: Sequence[Term], terms: Sequence[Term], products: Array
) -> PartialTest:
    """Among the subjects' means, each weighted by its size."""
    scheme, count = term.scheme, len(products)
    means, roots = subject_basis(scheme.units).T, np.sqrt(np.bincount(scheme.units))[:, None]
    given = span([each for each in before if not each.others], count)
    whole = span([each for each in terms if not each.others], count)
    adjusted, covariates = _adjusted_means(means, added_basis(given, span(before, count)))
    blocks = unit_columns(roots if scheme.blocks is None else indicators(scheme.blocks) * roots)
    given = np.hstack([means @ given, covariates])
    others, tested = _split(blocks, given, means @ term.columns, means @ whole)
    products = adjusted @ products @ adjusted.T
    return PartialTest(products, np.hstack([blocks, others]), tested / roots, roots)


def _test_of_changes(term: Term, before: Sequence[Term], products: Array) -> PartialTest:
    """Whether groups of subjects change differently, as diet:week asks.

    Any two subjects change in their own ways. Permuting weeks within subjects would take that for
    an effect of the diet, so the diets are permuted between subjects.
    """
    count, firsts, subjects = len(products), term.scheme.firsts, subject_basis(term.scheme.units)
    others, _ = _split(subjects, span(before, count), term.columns, subjects)
    of_between = [each.of_between[firsts] for each in before if each.others == term.others]
    of_others = [each.of_others for each in before if each.between == term.between]
    moving = _beyond(of_between, term.of_between[firsts])
    staying = _beyond([subjects, *of_others], term.of_others)
    if basis_of(unit_columns(term.of_between[firsts])).shape[1] == len(firsts):
        raise UntestableError("each subject is its own group")
    products = residual_products(products, subjects)
    return PartialTest(products, others, moving, staying, term.scheme.units, len(firsts))


def _beyond(given: Sequence[Array], columns: Array) -> Array:
    basis = basis_of(unit_columns(np.hstack([columns[:, :0], *given])))
    return added_basis(basis, unit_columns(columns))


def _split(blocks: Array, given: Array, tested: Array, whole: Array) -> tuple[Array, Array]:
    """Beyond the blocks, bases of the rest of the whole model, and of what `tested` adds."""
    given = added_basis(blocks, given)
    tested = added_basis(np.hstack([blocks, given]), tested)
    others = np.hstack([given, added_basis(np.hstack([blocks, given, tested]), whole)])
    if tested.shape[1] == 0:
        raise UntestableError("the subjects, strata or other terms leave it nothing to permute")
    if blocks.shape[1] + others.shape[1] + tested.shape[1] >= len(blocks):
        raise UntestableError("too few subjects or objects for a test")
    return others, tested


def _adjusted_means(means: Array, within: Array) -> tuple[Array, Array]:
    """`means` without the effects of terms that vary within subjects, and covariates for the rest.

    Such a term moves the means where subjects have missed visits. Its effect is estimated within
    subjects, which costs none of their few degrees of freedom. That is too rough for the part of
    it, such as age, that varies much between subjects.
    """
    of_means, roots, directions = np.linalg.svd(means @ within, full_matrices=False)
    small = roots**2 <= _MOSTLY_WITHIN
    columns = within @ directions[small].T
    slopes = (columns - means.T @ (means @ columns)) / (1 - roots[small] ** 2)
    return means - (means @ columns) @ slopes.T, of_means[:, ~small]
