"""A fit's dissimilarities in the forms that the tests need."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers.limits import require_memory
from ...readers.matrix import triangle_rows
from ...results import Result
from ..fitted_data import NoTriangleError, fitted_triangle, has_one_matrix

# The squares, and what the eigenvectors for a test of dispersion take beside them.
_SQUARE_MATRICES = 4
_NEGLIGIBLE = 1.5e-8  # of the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Dissimilarities:
    """Square matrices, filled below the diagonal. Without `squares` there are no tests."""

    squares: Array | None  # of the dissimilarities over their largest; 0 where a pair is missing
    unit: float = 1.0
    missing: Array | None = None
    reason: str = ""  # why there are no squares
    warnings: Sequence[FitWarning] = ()
    _coordinates: dict[bytes, tuple[Array, Array]] = field(default_factory=dict)  # the last ones

    @classmethod
    def of(cls, delta: Array, objects: int) -> "Dissimilarities":
        """From the row-major lower triangle, with NaN for a missing pair."""
        if np.nanmin(delta) < 0:
            return _unavailable("some dissimilarities are negative. Add a constant to the data")
        squares, unit = np.zeros((objects, objects)), float(np.nanmax(delta)) or 1.0
        for row, part in triangle_rows(objects):
            np.square(delta[part] / unit, out=squares[row, :row])
        if not np.isnan(delta.max()):
            return cls(squares, unit)
        squares[missing := np.isnan(squares)] = 0
        return cls(squares, unit, missing)

    def complete_for(self, objects: Array) -> bool:
        return self.missing is None or not self.missing[np.ix_(objects, objects)].any()

    def require_squares(self, purpose: str) -> Array:
        if self.squares is None:
            raise InputError(f"{purpose} needs one matrix of dissimilarities, but {self.reason}.")
        return self.squares

    def among(self, objects: Array) -> "Dissimilarities":
        """`objects` rise, so that the filled half stays below the diagonal."""
        assert self.squares is not None
        block = np.ix_(objects, objects)
        missing = None if self.missing is None else self.missing[block]
        return Dissimilarities(self.squares[block], self.unit, missing)

    def products(self, objects: Array) -> Array:
        """Gower's doubly centred -½D²."""
        assert self.squares is not None
        products = self.squares[np.ix_(objects, objects)]
        products += products.T
        means = products.mean(axis=0)
        products -= means
        products -= means[:, None] - means.mean()
        products *= -0.5
        return products

    def coordinates(self, objects: Array) -> tuple[Array, Array]:
        """The principal coordinates with positive eigenvalues, and those with negative ones."""
        from scipy.linalg import eigh

        if (key := objects.tobytes()) not in self._coordinates:
            self._coordinates.clear()
            # The transpose has LAPACK's order.
            values, vectors = eigh(self.products(objects).T, overwrite_a=True, driver="evd")
            least = _NEGLIGIBLE * values[-1]
            vectors *= np.sqrt(np.abs(values))
            self._coordinates[key] = vectors[:, values > least], vectors[:, values < -least]
        return self._coordinates[key]


def dissimilarities_of(result: Result, folder: Path) -> Dissimilarities:
    """`folder` is where the paths among the result's keys begin."""
    objects = len(result.labels)
    if not has_one_matrix(result):  # by its nature, so there is nothing to warn of
        return Dissimilarities(None, reason=f"the model {result.model} has none")
    try:
        remedy = "Use a machine with more memory, or fit a sample of the objects"
        require_memory(8 * _SQUARE_MATRICES * objects**2, result.name, "testing all pairs", remedy)
    except InputError as error:
        return _unavailable(str(error))
    try:
        return Dissimilarities.of(fitted_triangle(result, folder), objects)
    except NoTriangleError as error:
        return _unavailable(str(error))


def _unavailable(reason: str) -> Dissimilarities:
    message = f"There is no PERMANOVA and no test of dispersion: {reason.rstrip('.')}."
    return Dissimilarities(
        None, reason=reason.rstrip("."), warnings=[FitWarning("no-permanova", message)]
    )
