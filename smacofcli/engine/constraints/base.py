"""Where the points may lie: a map from a vector of free parameters to coordinates."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..arrays import Array, Random
from ..laplacian import Laplacian
from ..units import Units


@dataclass(frozen=True, eq=False)
class CanonicalForm:
    """A solution in its standard position."""

    points: Array  # as the kernels take them, in working units
    configuration: Array  # (ndim, objects), in working units
    statistics: dict[str, Any] = field(default_factory=dict)  # for the summary, in the data's units
    arrays: dict[str, Array] = field(default_factory=dict)  # for tables, in the data's units


class Trials(NamedTuple):
    """Sites to which objects might move."""

    sites: Array
    points: Array  # as the kernels take them
    allowed: Array | bool = True  # broadcasts to (objects, sites)


class Constraint(ABC):
    """Gradients reach the parameters by the chain rule, so the steps need know no constraint."""

    unconstrained = False  # the parameters are one set of points, which may move and turn freely
    immobile = False  # the layout is given, and there is nothing to search for

    @abstractmethod
    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        """Parameters whose points resemble a free layout (ndim, objects), in one way or several."""

    @abstractmethod
    def points(self, parameters: Array) -> Array: ...

    @abstractmethod
    def pull_back(self, parameters: Array, gradient: Array) -> Array:
        """A gradient by the points as a gradient by the parameters."""

    @abstractmethod
    def precondition(self, parameters: Array, vector: Array, metric: Laplacian) -> Array:
        """About (J′VJ)⁻¹ times the vector, where J is the derivative of `points`."""

    @abstractmethod
    def canonical_form(self, parameters: Array, units: Units, start: Array | None) -> CanonicalForm:
        """The standard position, or the orientation of the user's `start` if there is one."""

    def project(self, parameters: Array, gradient: Array, metric: Laplacian) -> Array | None:
        """The projected Guttman transform, where it has a closed form."""
        return None

    def retract(self, parameters: Array) -> Array:
        """The parameters after a step, made admissible again."""
        return parameters

    def penalty(self, parameters: Array) -> float:
        return 0.0

    def stretch(self, parameters: Array) -> float:
        """The size of the canonical configuration, as a multiple of that of the points."""
        return 1.0


class Movable(Constraint):
    """A constraint under which each object has a site of its own, and can be moved alone."""

    @abstractmethod
    def sites(self, parameters: Array) -> Array:
        """(ndim, objects)"""

    @abstractmethod
    def with_sites(self, parameters: Array, sites: Array) -> Array:
        """The parameters with the objects at, or as near as allowed to, their sites."""

    def trials(self, parameters: Array, sites: Array) -> Trials:
        """Any number of sites, each moved to where an object may lie."""
        trial = self.with_sites(parameters, sites)
        return Trials(self.sites(trial), self.points(trial))
