"""The matrix V = Σ w A of the weights: products with it and solutions, never dense when large."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .arrays import Array, centred
from .kernels import Kernel
from .pairs import Pairs

_MOST_DENSE_POINTS = 300
_MOST_INVERTED_POINTS = 500  # for compiled steps, which multiply faster
_MOST_NEIGHBOURS = 100  # of the average point in a network


class Laplacian:
    """Without weights the pairs must be complete.

    Every step of conjugate gradients lowers the majorizer, so a `rough` solution is safe too.
    """

    def __init__(
        self, pairs: Pairs, kernel: Kernel, weights: Array | None, rough: bool = False
    ) -> None:
        self.pairs, self.kernel, self.weights = pairs, kernel, weights
        self._stopping = (1e-3, 30) if rough else (1e-10, 1000)  # a tolerance, and the most steps

    @cached_property
    def degrees(self) -> Array:
        """The diagonal of V: each point's total weight."""
        return self.neighbours(np.ones((1, self.pairs.points)))[0]

    @property
    def largest_eigenvalue(self) -> float:
        """A bound on V's eigenvalues, exact for equal weights."""
        return float(self.pairs.objects if self.weights is None else 2 * self.degrees.max())

    def multiply(self, vectors: Array) -> Array:
        return self.degrees * vectors - self.neighbours(vectors)

    def precondition(self, vectors: Array) -> Array:
        """V⁺ times each row, up to a translation, where that is cheap; else an approximation."""
        pairs = self.pairs
        if self.weights is None and pairs.rows:
            rows, columns = vectors[:, : pairs.rows], vectors[:, pairs.rows :]
            return np.hstack([rows / columns.shape[1], centred(columns) / pairs.rows])
        if self.weights is None:
            return vectors / pairs.objects
        if pairs.points <= _MOST_DENSE_POINTS:
            return vectors @ self._inverse
        if self._far_reaching:
            return vectors / self.degrees
        return centred(
            np.ascontiguousarray(self._sparse_inverse(np.column_stack(list(centred(vectors)))).T)
        )

    def solve(self, vectors: Array) -> Array:
        if self.weights is None or self.pairs.points <= _MOST_DENSE_POINTS:
            return self.precondition(vectors)
        return _conjugate_gradients(self.multiply, self.precondition, vectors, *self._stopping)

    @cached_property
    def regular(self) -> Array:
        """Dense V, made invertible by a term that only translates each source."""
        pairs = self.pairs
        weights = np.ones(pairs.count) if self.weights is None else self.weights
        ones = np.full((pairs.objects,) * 2, self.degrees.min() / pairs.objects)
        diagonal = np.diag(self.degrees * (1 + 1e-14))
        return diagonal - pairs.square(weights) + np.kron(np.eye(pairs.sources), ones)

    @cached_property
    def dense_preconditioner(self) -> Array:
        """V⁺ if it is small and uneven weights call for it; else a row of 1 / V's diagonal."""
        points = self.pairs.points
        if self.weights is not None and points <= _MOST_INVERTED_POINTS:
            return self._inverse
        return (1 - 1 / points) / self.degrees[None]

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.inv(self.regular)

    @cached_property
    def _far_reaching(self) -> bool:
        """Whether a pull on one point reaches all others in a step or two, as in a triangle.

        V is then close to its diagonal. In a network it is not: whole regions move almost freely.
        """
        pairs = self.pairs
        return pairs.complete or 2 * pairs.count > _MOST_NEIGHBOURS * pairs.points

    @cached_property
    def _sparse_inverse(self) -> Callable[[Array], Array]:
        from .multigrid import approximate_inverse

        assert self.weights is not None
        return approximate_inverse(*self.pairs.all_ends, self.weights, self.pairs.points)

    def neighbours(self, vectors: Array) -> Array:
        """The matrix of the weights times each row."""
        if self.weights is not None:
            return self.kernel.multiply(self.weights, vectors)
        if self.pairs.rows:
            sizes = [self.pairs.rows, self.pairs.points - self.pairs.rows]
            sums = np.add.reduceat(vectors, [0, self.pairs.rows], axis=1)
            return np.repeat(sums[:, ::-1], sizes, axis=1)
        sources = vectors.reshape(len(vectors), self.pairs.sources, -1)
        return (sources.sum(axis=2, keepdims=True) - sources).reshape(vectors.shape)


class Reweighted(Laplacian):
    """V with further weight on some pairs: V(Y) of Heiser (1987), equations 31 and 36."""

    def __init__(self, base: Laplacian, later: Array, earlier: Array, extra: Array) -> None:
        super().__init__(base.pairs, base.kernel, base.weights, rough=True)
        self._base, self._later, self._earlier, self._extra = base, later, earlier, extra
        self.degrees = base.degrees + self._totals(extra)

    @property
    def largest_eigenvalue(self) -> float:
        return float(2 * self.degrees.max())

    def multiply(self, vectors: Array) -> Array:
        return self._base.multiply(vectors) + self.pull(self._extra, vectors)

    def pull(self, coefficients: Array, vectors: Array) -> Array:
        """(Σ coefficient·A) over the reweighted pairs, times each row."""
        forces = coefficients * (vectors.take(self._later, 1) - vectors.take(self._earlier, 1))
        size = self.pairs.points
        return np.array(
            [
                np.bincount(self._later, f, size) - np.bincount(self._earlier, f, size)
                for f in forces
            ]
        )

    def precondition(self, vectors: Array) -> Array:
        if self.pairs.points <= _MOST_DENSE_POINTS:
            return vectors @ self._inverse
        cluster, reach = self._clusters
        together = np.array([np.bincount(cluster, row) * reach for row in vectors])
        return vectors / self.degrees + together[:, cluster]

    def solve(self, vectors: Array) -> Array:
        if self.pairs.points <= _MOST_DENSE_POINTS:
            return self.precondition(vectors)
        return _conjugate_gradients(self.multiply, self.precondition, vectors, *self._stopping)

    @cached_property
    def regular(self) -> Array:
        matrix = self._base.regular + np.diag(self._totals(self._extra) * (1 + 1e-15))
        matrix[self._later, self._earlier] -= self._extra
        matrix[self._earlier, self._later] -= self._extra
        return matrix

    @cached_property
    def _clusters(self) -> tuple[Array, Array]:
        """Points that huge weights glue together, and how freely each such cluster moves."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        stiff = self._extra > self._base.degrees[self._later]
        links = (self._extra[stiff], (self._later[stiff], self._earlier[stiff]))
        cluster = connected_components(coo_array(links, (self.pairs.points,) * 2), False)[1]
        crossing = self._extra * (cluster[self._later] != cluster[self._earlier])
        resistance = np.bincount(cluster, self._base.degrees + self._totals(crossing))
        return cluster, (np.bincount(cluster) > 1) / resistance

    def _totals(self, values: Array) -> Array:
        size = self.pairs.points
        return np.bincount(self._later, values, size) + np.bincount(self._earlier, values, size)


def _conjugate_gradients(
    multiply: Callable[[Array], Array],
    precondition: Callable[[Array], Array],
    vectors: Array,
    tolerance: float,
    most_steps: int,
) -> Array:
    from scipy.sparse.linalg import LinearOperator, cg

    def operator(function: Callable[[Array], Array]) -> LinearOperator:
        def apply(flat: Array) -> Array:
            return function(flat.reshape(vectors.shape)).ravel()

        return LinearOperator((vectors.size,) * 2, apply, dtype=float)

    right = centred(vectors).ravel()  # rounding leaves a part that V cannot reach
    options = {"rtol": tolerance, "maxiter": most_steps, "M": operator(precondition)}
    return cg(operator(multiply), right, **options)[0].reshape(vectors.shape)
