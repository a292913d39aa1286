"""Linear models as orthonormal bases, in which aliased columns simply add nothing."""

import numpy as np

from .arrays import Array

ALIASED = 1e-7  # of a column's length, as in R


def added_basis(basis: Array, columns: Array) -> Array:
    """An orthonormal basis of what columns of at most length 1 add to an orthonormal basis."""
    for _ in range(2):  # once leaves the rounding of nearly aliased columns
        columns = columns - basis @ (basis.T @ columns)
    left, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, lengths > ALIASED]


def basis_of(columns: Array) -> Array:
    return added_basis(columns[:, :0], columns)


def unit_columns(columns: Array) -> Array:
    """Each of length 1, and without those that hold only zeros."""
    lengths = np.linalg.norm(columns, axis=0)
    return columns[:, lengths > 0] / lengths[lengths > 0]


def residual_products(products: Array, basis: Array) -> Array:
    """(I - QQ') G (I - QQ')."""
    products = products - basis @ (basis.T @ products)
    products -= (products @ basis) @ basis.T
    return products
