"""All that one panel of a map shows, in the map's coordinates. Both kinds of map draw from this."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..engine.arrays import Array
from ..results import Table, coordinates, text_column
from .biplot import Arrows, arrows_for, biplot_scores
from .markers import Group, LegendEntry, Markers
from .options import Dimensions
from .outlines import Outline, outlines_for
from .spec import Facet, PlotSpec
from .style import GREY
from .taxa import taxon_labels
from .trajectories import Trajectory

MOST_FEATURES = 300  # more would hide the objects
MOST_FEATURE_LABELS = 40
_Row: TypeAlias = tuple[Mapping[str, object], Array]  # its cells, and its point


class FeatureScores(NamedTuple):
    """The most important features come first."""

    features: list[str]
    names: list[str]  # as they are labelled
    points: Array
    available: int  # how many the result has


class Centroid(NamedTuple):
    group: LegendEntry
    point: Array


class TrajectoryLine(NamedTuple):
    trajectory: Trajectory
    colour: str
    line: Array  # (times, dimensions)


class Layers(NamedTuple):
    view: Dimensions
    points: Array  # of all objects
    markers: Markers
    facet: Facet  # the objects that it shows
    arrows: Arrows | None = None
    features: FeatureScores | None = None
    outlines: Sequence[Outline] = ()
    centroids: Sequence[Centroid] = ()
    levels: Sequence[Centroid] = ()  # of the factors among a dbRDA's predictors
    trajectories: Sequence[TrajectoryLine] = ()
    drift: Array | None = None  # the tip of each object's drift vector

    @property
    def arrow_ends(self) -> Array:
        """(arrows, 2, dimensions): from tail to tip."""
        if self.arrows is None:
            return np.empty((0, 2, len(self.view)))
        return np.stack(np.broadcast_arrays(self.arrows.origin, self.arrows.tips), axis=1)

    def extent(self) -> Array:
        """Points that the axes must include."""
        parts = [self.points, *self.arrow_ends]
        parts += [line for outline in self.outlines for line in outline.lines]
        parts += [self.features.points] if self.features else []
        return np.vstack(parts if self.drift is None else [*parts, self.drift])


def all_objects(spec: PlotSpec) -> Facet:
    return Facet("", np.ones(len(spec.result.labels), bool))


def layers_for(spec: PlotSpec, view: Dimensions, facets: Sequence[Facet]) -> list[Layers]:
    """Arrows and features are those of the whole map. All else is of a facet's own objects."""
    points, markers = spec.points(view), spec.markers
    arrows, features, found = arrows_for(spec, view), feature_scores(spec, view), []
    levels = [
        Centroid(LegendEntry(name, "#ffffff", "X"), point)
        for name, point in zip(*biplot_scores(spec.result, "level", view), strict=True)
    ]
    for facet in facets:
        groups = [Group(entry, members & facet.members) for entry, members in markers.groups]
        outlines, centroids, trajectories = [], [], []
        if spec.options.outline and len(view) == 2:
            outlines = outlines_for(spec.options.outline, points, groups)
        if spec.options.centroids and spec.has_lines(view):
            centroids = [Centroid(g, points[own].mean(axis=0)) for g, own in groups if own.any()]
        if spec.has_lines(view):
            trajectories = [
                TrajectoryLine(each, _common_colour(markers, each.objects), each.line(points))
                for each in spec.columns.trajectories
                if facet.members[each.objects].all()
            ]
        found.append(
            Layers(
                view,
                points,
                markers,
                facet,
                arrows,
                features,
                outlines,
                centroids,
                levels,
                trajectories,
            )
        )
    return found


def _common_colour(markers: Markers, objects: list[int]) -> str:
    colours = set(markers.colours[objects])
    return colours.pop() if len(colours) == 1 else GREY


def feature_scores(spec: PlotSpec, view: Dimensions) -> FeatureScores | None:
    if not spec.options.features:
        return None
    table = spec.result.tables["feature_scores"]
    scores = coordinates(table)
    placed = np.flatnonzero(np.isfinite(scores).all(axis=1))
    # Rare features lie furthest out but say least, so abundance decides where it is known.
    centred = scores - spec.result.configuration.mean(axis=0)
    importance = table["total"] if "total" in table else np.abs(centred).max(axis=1)
    order = placed[np.argsort(-importance[placed], kind="stable")][:MOST_FEATURES]
    features = list(table["feature"][order])
    names = taxon_labels(features, list(table["taxonomy"][order]) if "taxonomy" in table else None)
    return FeatureScores(features, names, scores[order][:, np.array(view) - 1], len(placed))


def layer_tables(panels: Sequence[Layers]) -> dict[str, Table]:
    """The numbers of what is drawn beside the objects, by the names of their files."""
    first = panels[0]
    tables = {"vectors": first.arrows.table} if first.arrows else {}
    rows: dict[str, list[_Row]] = {}
    if features := first.features:
        rows["features"] = [
            ({"feature": feature, "label": name}, point)
            for feature, name, point in zip(*features[:3], strict=True)
        ]
    for layers in panels:
        facet = {"facet": layers.facet.name} if layers.facet.name else {}
        for group, lines, _ in layers.outlines:
            vertices = [({"group": group.name, **facet}, each) for line in lines for each in line]
            rows.setdefault("outlines", []).extend(vertices)
        for group, point in layers.centroids:
            rows.setdefault("centroids", []).append(({"group": group.name, **facet}, point))
        for (subject, times, _), _, line in layers.trajectories:
            for time, point in zip(times, line, strict=True):
                cells = {"subject": subject, "time": time, **facet}
                rows.setdefault("trajectories", []).append((cells, point))
    return tables | {name: _table(own, first.view) for name, own in rows.items()}


def _table(rows: list[_Row], view: Dimensions) -> Table:
    names = rows[0][0] if rows else ["group"]  # every group may be too small for an outline
    points = np.reshape([point for _, point in rows], (-1, len(view)))
    return {
        **{name: text_column([cells[name] for cells, _ in rows]) for name in names},
        **{f"dim{number}": column for number, column in zip(view, points.T, strict=True)},
    }
