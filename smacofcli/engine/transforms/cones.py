"""What a family of admissible functions must do: project distances onto itself."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from ..arrays import Array
from .groups import Groups


class Regression(NamedTuple):
    """The weighted least-squares fit to a table of distances."""

    values: Array
    warm_start: Any
    # Given a column t: the fit to (distances - t), and the rate at which its Σ w·value falls in t.
    lowered: Callable[[Array], tuple[Array, Array]]


class Cone(Protocol):
    def regress(self, distances: Array, warm_start: Any) -> Regression:
        """It may overwrite the distances."""
        ...

    def reweighted(self, groups: Groups) -> "Cone":
        """The same functions, fitted under the weights of these groups."""
        ...

    def curve(self, group: int, disparities: Array) -> tuple[Array, Array]:
        """One group's fitted function, as corners (data, disparity) of a broken line."""
        ...
