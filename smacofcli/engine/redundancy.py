"""Distance-based redundancy analysis (McArdle and Anderson 2001): classical scaling with X = ZC.

The axes are the eigenvectors of HGH, where G holds the scalar products and H projects on the
predictors. Covariates are first projected out of both.
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import Array, axis_signs
from .linear_model import added_basis, basis_of, residual_products, unit_columns
from .settings import Data, Settings
from .solution import FitWarning

_NEGLIGIBLE = 1.5e-8  # of the sum of all eigenvalues


class ConstrainedAxes(NamedTuple):
    layout: Array  # (ndim, objects)
    eigenvalues: Array  # all the constrained ones
    statistics: dict[str, Any]
    coefficients: Array  # (predictors, ndim), of the linear combinations
    biplot: (
        Array  # (predictors, ndim): a number's correlations with the axes, or a group's centroid
    )
    warnings: list[FitWarning]


def constrained_axes(products: Array, data: Data, settings: Settings) -> ConstrainedAxes:
    """Dimensions beyond those that the predictors can fill are the leading residual axes."""
    assert data.external is not None
    objects, ndim, total = len(products), settings.ndim, np.trace(products)
    centred = data.external - data.external[0]  # a constant column becomes exactly zero
    centred = centred - centred.mean(axis=0)
    given = basis_of(unit_columns(centred[:, list(data.covariates)]))
    basis = added_basis(given, unit_columns(centred))
    products = residual_products(products, given)
    eigenvalues, mixtures = np.linalg.eigh(basis.T @ products @ basis)
    kept = np.flatnonzero(np.abs(eigenvalues) > _NEGLIGIBLE * total)[::-1]
    eigenvalues, vectors = eigenvalues[kept], basis @ mixtures[:, kept]

    constrained = min(int(np.count_nonzero(eigenvalues > 0)), ndim)
    shown, vectors = eigenvalues[:constrained], vectors[:, :constrained]
    if constrained < ndim:
        left, axes = np.linalg.eigh(residual_products(products, basis))
        more = ndim - constrained
        shown, vectors = np.r_[shown, left[::-1][:more]], np.c_[vectors, axes[:, ::-1][:, :more]]
    lengths = np.sqrt(np.where(shown > _NEGLIGIBLE * total, shown, 0))
    vectors = vectors * axis_signs(vectors.T)
    layout = combinations = vectors * lengths
    if settings.sitescores == "wa":  # each object's own data, projected on the axes
        layout = combinations.copy()
        layout[:, :constrained] = products @ vectors[:, :constrained] / lengths[:constrained]

    sizes = np.linalg.norm(centred, axis=0)[:, None]
    standard = centred / np.where(sizes > 0, sizes, 1).T
    coefficients = np.linalg.lstsq(standard, combinations, rcond=1e-9)[0]
    biplot = standard.T @ vectors
    for column in data.indicators:
        biplot[column] = layout[data.external[:, column] > 0].mean(axis=0)
    share, rest = eigenvalues.sum() / total, np.trace(products) / total
    degrees = objects - 1 - given.shape[1]
    statistics: dict[str, Any] = {
        "explained": (shown / total).tolist(),
        "constrained_dimensions": constrained,
        "constrained_share": float(share),
    }
    if degrees > basis.shape[1]:  # Ezekiel's adjustment, of the two nested models
        unexplained = (rest - share) / (degrees - basis.shape[1])
        statistics["adjusted_share"] = float((objects - 1) * (rest / degrees - unexplained))
    if data.covariates:
        statistics["covariate_share"] = float(1 - rest)
    return ConstrainedAxes(
        layout.T,
        eigenvalues,
        statistics,
        coefficients / np.where(sizes > 0, sizes, 1),
        biplot,
        _warnings(layout, basis.shape[1], degrees),
    )


def _warnings(layout: Array, rank: int, degrees: int) -> list[FitWarning]:
    found = []
    places = len(np.unique(np.round(layout / (np.abs(layout).max() or 1.0), 8) + 0.0, axis=0))
    if 2 * places <= len(layout):
        message = (
            f"Objects with the same predictors lie at one point, so the map has only {places} "
            "points. Set sitescores wa to see how the objects scatter about them."
        )
        found.append(FitWarning("coinciding", message))
    if 2 * rank > degrees:
        message = (
            f"The predictors take {rank} of the {degrees} degrees of freedom, so even noise would "
            f"explain about {rank / degrees:.0%}. Choose fewer with the key predictors."
        )
        found.append(FitWarning("many-predictors", message))
    return found
