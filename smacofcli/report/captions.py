"""Captions that the figures and the HTML report have in common."""

from collections.abc import Iterator

from ..parameters import Keys
from ..results import Result
from .formatting import counted, joined, p_value
from .options import Dimensions
from .permutation_tests import SIGNIFICANT
from .spec import PlotSpec
from .style import literal
from .surfaces import circle_name, surface_name

_OUTLINES = {
    "hull": "Each outline is the convex hull of a group.",
    "ellipse": "Each ellipse holds 95% of a normal distribution with its group's mean and "
    "covariance. It shows the spread of the group, and is not a confidence region for its mean.",
    "spider": "Lines join the points to the centroid of their group.",
}


def distance_name(result: Result) -> str:
    """What the column `distance` holds."""
    keys = Keys.stored(result.parameters)
    if keys.logarithms:
        return "Logarithm of distance"
    if result.model == "rstress" and keys.r != 0.5:
        return f"Distance to the power {2 * keys.r:g}"
    if keys.geodesic:
        return "Great-circle distance"
    if keys.unique:
        return "Distance, with uniquenesses"
    return "City-block distance" if result.model == "cityblock" else "Distance"


def map_caption(spec: PlotSpec, view: Dimensions) -> str:
    result = spec.result
    sentences = [how_to_read(result)]
    if len(view) < result.ndim:
        sentences.append(
            f"This shows dimension{'s' if len(view) > 1 else ''} {joined(view)} of {result.ndim}, "
            "so points that look close may lie apart in another."
        )
    return " ".join([*sentences, *_marks(spec, view), *_arrows(spec, view)])


def _marks(spec: PlotSpec, view: Dimensions) -> Iterator[str]:
    options = spec.options
    if spec.markers.fixed.any():
        yield "The points in a square frame were held fixed."
    if options.outline and len(view) == 2:
        yield _OUTLINES[options.outline]
    if options.centroids and spec.has_lines(view):
        yield "A large mark with a dark rim is the centroid of its group."
    if spec.columns.trajectories and spec.has_lines(view):
        yield f"Lines join each subject's points in the order of {spec.columns.time}."
    if options.grid and len(view) == 2:
        yield f"The grid lines are {options.grid:g} apart."
    if options.features:
        yield "A cross is a feature's score: the mean of the points, weighted by that feature."


def _arrows(spec: PlotSpec, view: Dimensions) -> Iterator[str]:
    kinds = set(spec.result.tables.get("biplot", {}).get("kind", ()))
    if "level" in kinds:
        yield "A white cross is the centroid of a predictor's group."
    if not spec.columns.vectors and "number" not in kinds:
        return
    yield (
        "An arrow points where its variable rises fastest; the longer it is, the better these "
        "dimensions predict the variable."
    )
    if spec.options.max_p is not None:
        yield f"Only variables with p ≤ {spec.options.max_p:g} in a permutation test are drawn."
    elif (
        spec.columns.vectors
        and spec.tests
        and spec.tests.summary["replicates"]
        and len(view) == spec.result.ndim
    ):
        yield "Any p is from a permutation test, and a grey arrow has p > 0.05."


def axis_title(result: Result, dimension: int) -> str:
    """An axis of classical scaling has its share of the positive eigenvalues, if that is known."""
    if (constrained := result.summary.get("constrained_dimensions")) is not None:
        name = f"dbRDA {dimension}"
        if dimension > constrained:
            name = f"Residual PCo {dimension - constrained}"
        return f"{name} ({result.explained[dimension - 1]:.1%} of the total)"
    for key, whole in ("explained_positive", ""), ("explained", " of the eigenvalue sum"):
        shares = result.summary.get(key)
        if shares and shares[dimension - 1] is not None:
            return f"PCo {dimension} ({100 * shares[dimension - 1]:.1f}%{whole})"
    if result.model == "classical":
        return f"PCo {dimension}"
    ordinal = Keys.stored(result.parameters).transform == "ordinal"
    nmds = ordinal and result.model in ("metric", "nonmetric") and "agreement" not in result.summary
    return f"{'NMDS' if nmds else 'Dimension'} {dimension}"


def map_notes(spec: PlotSpec) -> list[str]:
    """What a reader of the figure alone must be told, in a few words."""
    return [*_stress_note(spec.result), *_test_note(spec)]


def _stress_note(result: Result) -> Iterator[str]:
    summary = result.summary
    if "constrained_share" in summary:
        yield f"Predictors explain {summary['constrained_share']:.1%}"
    elif "agreement" in summary:
        yield f"Agreement = {result.agreement:.1%}"
    elif summary.get("landmarks"):
        yield f"Fitted to {summary['landmarks']:,} landmarks"
        if summary.get("stress1_sampled") is not None:
            yield f"sampled stress-1 = {result.stress1_sampled:.3f}"
    elif Keys.stored(result.parameters).transform == "ordinal" and result.stress1 is not None:
        yield f"Stress-1 = {result.stress1:.3f}"  # an NMDS is published with its stress
    if summary.get("outliers"):
        yield f"{counted(result.outliers, 'pair')} discounted"


def _test_note(spec: PlotSpec) -> Iterator[str]:
    """PERMANOVA of the very groups that the colours show, with its usual caveat if that holds."""
    colour, row = spec.columns.colour, spec.test_of_colours
    if colour is None or row is None or (spec.tests and spec.tests.pseudoreplicated):
        return
    name = f"{literal(colour.name, 20)}: " if spec.columns.shape or spec.facets else ""
    yield f"{name}PERMANOVA R² = {row['permanova_r2']:.2f}, p = {p_value(row['permanova_p'])}"
    if row["dispersion_p"] is not None and row["dispersion_p"] <= SIGNIFICANT:
        yield f"dispersion p = {p_value(row['dispersion_p'])}"


def how_to_read(result: Result) -> str:
    """How to read a map of this model."""
    keys = Keys.stored(result.parameters)
    if result.model == "unfolding":
        text = (
            "A row lies near the columns to which its dissimilarity is small. Distances between "
            "two rows, or two columns, were not fitted."
        )
        if keys.circle != "none":
            text += f" The {keys.circle} lie on a fitted {circle_name(result)}."
        return text
    text = "The more alike two objects are, the closer they lie."
    if result.model == "indiff":
        return f"{text} This is the group space, which the sources have in common."
    if result.model == "cityblock":
        return f"{text} Distance is the sum of the steps along the axes, not the straight line."
    if "surface" in result.summary:
        how = "along it" if keys.geodesic else "in straight lines, not along it"
        return f"{text} They lie on a fitted {surface_name(result)}; distances run {how}."
    if keys.unique:
        return f"{text} Each also has a uniqueness, not drawn, which adds to all its distances."
    if keys.constraint != "none":
        return f"{text} The places that they may take are constrained."
    if result.ndim > 1 and keys.fixed is None and result.model != "classical":
        text += " Only distances count: the map may be turned or mirrored."
    return text
