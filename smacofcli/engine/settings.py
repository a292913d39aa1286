"""What the engine is given: checked arrays, resolved settings, and someone to tell of progress."""

from collections.abc import Callable
from dataclasses import dataclass

from .arrays import Array
from .dissimilarities import Dissimilarities, OnDemand, Stored


@dataclass(frozen=True, eq=False)
class Data:
    """Checked float64 input. The engine trusts it and never writes to it."""

    dissimilarities: Dissimilarities
    start: Array | None = None  # (objects, ndim); for unfolding the rows, then the columns
    external: Array | None = None  # (objects, predictors)
    indicators: tuple[int, ...] = ()  # the columns of `external` that are levels of a factor
    covariates: tuple[int, ...] = ()  # those that a redundancy analysis partials out
    projection: Callable[[Array], Array] | None = None  # (objects, ndim) to the same shape
    fixed: Array | None = None  # (objects, ndim); NaN for an object that is free

    @property
    def stored(self) -> Stored:
        """The dissimilarities that are in memory."""
        if isinstance(self.dissimilarities, OnDemand):
            return self.dissimilarities.among_landmarks
        return self.dissimilarities


@dataclass(frozen=True)
class Settings:
    """The model and the search, with every implied value filled in."""

    model: str = "metric"
    ndim: int = 2

    correction: str = "none"
    transform: str = "ratio"
    constant: bool = False
    bounds: int = 0
    alpha: float = 10.0
    ties: str = "primary"
    degree: int = 2
    knots: int = 2
    negative: bool = False
    normalize: str = "squares"
    conditional: bool = False
    penalty_lambda: float = 0.5
    penalty_omega: float = 1.0
    prefscal: bool = False
    loss: str = "squares"
    tuning: float | None = None  # None: estimated from the residuals

    r: float = 0.5
    power_delta: bool = False
    geodesic: bool = False

    constraint: str = "none"  # or linear, diagonal, custom, fixed
    fixed_scale: bool = False
    circle: str = "none"
    external_transform: str = "linear"
    free_dimensions: int = 0
    sitescores: str = "lc"
    unique: bool = False
    individual: str = "indscal"
    surface: str = "sphere"  # sphere, ellipsoid, hyperboloid or paraboloid
    algorithm: str = "primal"
    penalty: float = 100.0

    method: str = "fast"
    init: str = "torgerson"
    starts: int | None = None  # None: set by the problem's size
    seed: int = 0
    max_iterations: int = 10000
    tolerance: float = 1e-10
    inner_iterations: int = 1
    inner_tolerance: float = 1e-10
    # One of so many fits that even small ones repay the loading of numba. Only its map, its
    # stress, and whether it converged or collapsed are wanted.
    replicate: bool = False
    shepard: int | None = 100000  # None: every pair


class Observer:
    """Hears of progress and may ask for a stop. This one ignores everything."""

    stopping = False  # once true, the fit returns the best that it has
    wants_middle = False  # the stress between the two half steps costs a pass, so it is optional

    def compiling(self) -> None:
        """A kernel is being compiled, which happens once for an installation."""

    def progress(self, step: str, done: int, total: int) -> None:
        """How far a long step outside the iterations has come."""

    def start(self, number: int, count: int) -> None:
        """Start `number` of `count` begins."""

    def iteration(self, number: int, old: float, middle: float, new: float) -> None:
        """Stress before an iteration, after its configuration step, and after it."""

    def inner_iteration(self, number: int, inner: int, old: float, new: float) -> None:
        """Stress before and after one of an iteration's Guttman transforms."""
