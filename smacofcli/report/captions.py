"""Captions that the figures and the HTML report have in common."""

from ..results import Result
from .formatting import joined
from .spec import Dimensions, PlotSpec
from .surfaces import circle_name, surface_name

_OUTLINES = {
    "hull": "Each outline is the convex hull of a group.",
    "ellipse": "Each ellipse holds 95% of a normal distribution with its group's mean and "
    "covariance. It shows the spread of the group, and is not a confidence region for its mean.",
    "spider": "Lines join the points to the centroid of their group.",
}


def distance_name(result: Result) -> str:
    """What the column `distance` holds."""
    keys = result.parameters
    if keys.get("r") == 0:
        return "Logarithm of distance"
    if keys.get("r", 0.5) != 0.5:
        return f"Distance to the power {2 * keys['r']:g}"
    if keys.get("geodesic"):
        return "Great-circle distance"
    if keys.get("unique"):
        return "Distance, with uniquenesses"
    return "City-block distance" if result.model == "cityblock" else "Distance"


def map_caption(spec: PlotSpec, view: Dimensions) -> str:
    result = spec.result
    sentences = [how_to_read(result)]
    if len(view) < result.ndim:
        sentences.append(
            f"This shows dimension{'s' * (len(view) > 1)} {joined(view)} of {result.ndim}, so "
            "points that look close may lie apart in another."
        )
    if spec.markers.fixed.any():
        sentences.append("The points in a square frame were held fixed.")
    if spec.outline and len(view) == 2:
        sentences.append(_OUTLINES[spec.outline])
    if spec.features:
        sentences.append(
            "A cross is a feature's score: the mean of the points, weighted by that feature."
        )
    if spec.variables:
        sentences.append(
            "An arrow points where its variable rises fastest; the longer it is, the better "
            "these dimensions predict the variable."
        )
    if (
        spec.variables
        and spec.tests
        and spec.tests.summary["replicates"]
        and len(view) == result.ndim
    ):
        sentences.append("Any p is from a permutation test, and a grey arrow has p > 0.05.")
    return " ".join(sentences)


def axis_title(result: Result, dimension: int) -> str:
    """An axis of classical scaling has its share of the positive eigenvalues, if that is known."""
    for key, whole in ("explained_positive", ""), ("explained", " of the eigenvalue sum"):
        shares = result.summary.get(key)
        if shares and shares[dimension - 1] is not None:
            return f"PCoA {dimension} ({100 * shares[dimension - 1]:.1f}%{whole})"
    return f"Dimension {dimension}"


def map_note(result: Result) -> str:
    """What a reader of the figure alone must be told, in a few words."""
    summary = result.summary
    if summary.get("landmarks"):
        note = f"Fitted to {summary['landmarks']:,} landmarks"
        sampled = summary.get("stress1_sampled")
        return note if sampled is None else f"{note}; sampled stress-1 = {sampled:.3f}"
    if result.parameters.get("transform") == "ordinal" and summary["stress1"] is not None:
        return f"Stress-1 = {summary['stress1']:.3f}"  # an NMDS is published with its stress
    return ""


def how_to_read(result: Result) -> str:
    """How to read a map of this model."""
    keys = result.parameters
    if result.model == "unfolding":
        circle = keys.get("circle", "none")
        return (
            "A row lies near the columns to which its dissimilarity is small. Distances between "
            "two rows, or two columns, were not fitted."
        ) + f" The {circle} lie on a fitted {circle_name(result)}." * (circle != "none")
    text = "The more alike two objects are, the closer they lie."
    if result.model == "indiff":
        return f"{text} This is the group space, which the sources have in common."
    if result.model == "cityblock":
        return f"{text} Distance is the sum of the steps along the axes, not the straight line."
    if "surface" in result.summary:
        how = "along it" if keys.get("geodesic") else "in straight lines, not along it"
        return f"{text} They lie on a fitted {surface_name(result)}; distances run {how}."
    if keys.get("unique"):
        return f"{text} Each also has a uniqueness, not drawn, which adds to all its distances."
    if keys.get("constraint", "none") != "none":
        return f"{text} The places that they may take are constrained."
    if result.ndim > 1 and not ("fixed" in keys or result.model == "classical"):
        text += " Only distances count: the map may be turned or mirrored."
    return text
