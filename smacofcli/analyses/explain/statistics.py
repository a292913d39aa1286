"""Each variable by itself: its fit to the map, PERMANOVA and the test of dispersion."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import factorial, prod

import numpy as np

from ...engine.arrays import Array
from .design import Design, Permuted, Predictor, Scheme, is_constant_within
from .dispersion import Dispersion, DispersionOfSubjects, distances_to_medians
from .dissimilarities import Dissimilarities
from .envfit import FittedFactor, FittedVector, group_means
from .partial import between_subjects, subject_basis
from .permanova import Permanova, f_ratio
from .significance import Row, unpermuted

MISSING_PAIRS = "missing dissimilarities"
SIGNIFICANT = 0.05


@dataclass(eq=False)
class VariableFit:
    predictor: Predictor
    row: Row = field(default_factory=Row)
    scheme: Scheme | None = None  # none if it cannot be tested
    centroids: Array | None = None
    dispersions: Array | None = None  # each group's mean distance to its median

    @property
    def constant_in_blocks(self) -> bool:
        """So that no permutation changes it."""
        if self.scheme is None or self.scheme.blocks is None:
            return False
        return is_constant_within(self.predictor.values[self.scheme.firsts], self.scheme.blocks)


def fit_variables(
    configuration: Array | None,
    data: Dissimilarities,
    predictors: Sequence[Predictor],
    design: Design,
) -> list[VariableFit]:
    """Without a `configuration` only the dissimilarities are tested."""
    fits = [VariableFit(predictor) for predictor in predictors]
    # Variables of the same objects follow each other, since they share the costly step.
    for fit in sorted(fits, key=lambda fit: fit.predictor.objects.tobytes()):
        if reason := _untestable(fit.predictor):
            fit.row.cells["note"] = reason
            continue
        fit.scheme = scheme = design.scheme(fit.predictor)
        fit.row.cells["permuted"] = scheme.permuted.value
        if configuration is not None:
            _fit_to_map(fit, scheme, configuration)
        if data.squares is not None:
            _fit_to_dissimilarities(fit, scheme, data)
        if scheme.permuted is Permuted.BETWEEN:
            _note_few_subjects(fit, scheme)
    return fits


def _untestable(predictor: Predictor) -> str:
    if len(predictor.objects) < 3:
        return "fewer than 3 values"
    if predictor.values.min() == predictor.values.max():
        return "constant"
    if predictor.degrees + 1 == len(predictor.objects):
        return "each object is its own group"
    return ""


def _fit_to_map(fit: VariableFit, scheme: Scheme, configuration: Array) -> None:
    predictor, cells = fit.predictor, fit.row.cells
    fitted: FittedFactor | FittedVector
    if predictor.levels is not None:
        fitted = FittedFactor(configuration[predictor.objects], predictor)
        fit.centroids = group_means(configuration[predictor.objects], predictor)
    elif len(predictor.objects) < configuration.shape[1] + 2:  # any values would fit perfectly
        cells["note"] = "too few values for a direction"
        return
    else:
        fitted = FittedVector(configuration, predictor)
        cells |= {f"dim{number}": value for number, value in enumerate(fitted.direction, 1)}
    cells["r2"] = unpermuted(fitted, len(predictor.objects))
    if scheme.permuted is Permuted.BETWEEN:
        means = subject_basis(scheme.units).T @ fitted.points
        fit.row.add_test(
            "p", between_subjects(means @ means.T, predictor.columns(), scheme), scheme
        )
    else:
        fit.row.add_test("p", fitted, scheme, cells["r2"])


def _fit_to_dissimilarities(fit: VariableFit, scheme: Scheme, data: Dissimilarities) -> None:
    predictor, row = fit.predictor, fit.row
    assert data.squares is not None
    if not data.complete_for(predictor.objects):
        row.cells["note"] = MISSING_PAIRS
        return
    permanova = Permanova(data.squares, predictor)
    share = unpermuted(permanova, len(predictor.objects))
    row.cells |= {"permanova_r2": share, "permanova_f": f_ratio(share, predictor)}
    if scheme.permuted is Permuted.BETWEEN:
        basis = subject_basis(scheme.units)
        products = basis.T @ data.products(predictor.objects) @ basis
        row.add_test("permanova_p", between_subjects(products, predictor.columns(), scheme), scheme)
    else:
        row.add_test("permanova_p", permanova, scheme, share)
    if predictor.levels is not None:
        _test_dispersion(fit, scheme, data)


def _test_dispersion(fit: VariableFit, scheme: Scheme, data: Dissimilarities) -> None:
    predictor, row = fit.predictor, fit.row
    distances = distances_to_medians(data.coordinates(predictor.objects), predictor)
    dispersion = Dispersion(distances, predictor, scheme.blocks is not None)
    fit.dispersions = data.unit * dispersion.means
    if not dispersion.testable:
        row.cells["note"] = "no variance for a test of dispersion"
        return
    row.cells["dispersion_f"] = f_ratio(dispersion.observed, predictor)
    if scheme.permuted is Permuted.FREE:
        row.add_test("dispersion_p", dispersion, scheme, dispersion.observed)
    else:
        statistic = DispersionOfSubjects(data.products(predictor.objects), predictor, scheme)
        row.add_test("dispersion_p", statistic, scheme)


def _note_few_subjects(fit: VariableFit, scheme: Scheme) -> None:
    if fit.predictor.degrees + 1 == scheme.count:
        fit.row.tests.clear()
        fit.row.cells["note"] = "each subject is its own group"
    elif (least := _least_p(fit.predictor, scheme)) > SIGNIFICANT:
        fit.row.cells["note"] = f"few subjects: p cannot be far below {least:.2g}"


def _least_p(predictor: Predictor, scheme: Scheme) -> float:
    """One in the number of different ways to share out the values."""
    values = predictor.values[scheme.firsts]
    blocks = np.zeros(scheme.count, int) if scheme.blocks is None else scheme.blocks
    alike = np.unique(np.c_[blocks, values], axis=0, return_counts=True)[1].tolist()
    if scheme.blocks is None and predictor.levels:  # groups of one size may swap their names
        alike += np.unique(alike, return_counts=True)[1].tolist()
    orders = prod(map(factorial, np.bincount(blocks).tolist()))
    return float(Fraction(prod(map(factorial, alike)), orders))
