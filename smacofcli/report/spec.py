"""The specification of a plot, and the finished plot."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..options import UsageError
from ..results import Result, Table
from .markers import Markers, markers_for
from .options import Dimensions, MapOptions, PlotOptions
from .permutation_tests import PermutationTests, Row
from .sample_columns import SampleColumns, read_columns
from .style import Page
from .surfaces import is_globe
from .taxa import taxon_labels

MOST_POINTS = 20000  # a map of more objects shows their density
_MOST_ROWS = 200000
_MOST_FACETS = 36


class Plot(NamedTuple):
    figure: Figure
    table: Table  # the numbers that it shows
    caption: str  # how to read it
    unlabelled: int = 0  # points or features whose labels found no room
    further_tables: Mapping[str, Table] = MappingProxyType({})  # by the names of their files


class Facet(NamedTuple):
    name: str
    members: Array  # a mask


@dataclass(frozen=True, eq=False)
class PlotSpec:
    """A result, with the options for its figures and the sample data that they name."""

    result: Result
    options: MapOptions = field(default_factory=MapOptions)
    columns: SampleColumns = field(default_factory=SampleColumns)
    tests: PermutationTests | None = None

    @property
    def main_view(self) -> Dimensions:
        """A flat view of a curved surface would lay its two sides over each other."""
        if self.result.ndim == 3 and "surface" in self.result.summary:
            return (1, 2, 3)
        return (1, 2)[: self.result.ndim]

    @property
    def views(self) -> tuple[Dimensions, ...]:
        usual = (self.main_view, (1, 2, 3)[: self.result.ndim])
        return tuple(dict.fromkeys(self.options.dims or usual))

    @property
    def page(self) -> Page:
        """In a report, the title heads the whole page and not each figure."""
        if isinstance(self.options, PlotOptions):
            return Page(self.options.size, self.options.title)
        return Page()

    @cached_property
    def markers(self) -> Markers:
        columns = self.columns
        return markers_for(self.result, columns.colour, columns.shape, self.options.palette)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """As a map shows them: objects may be taxa too."""
        labels = self.result.labels
        return tuple(taxon_labels(labels)) if "__" in labels[0] + labels[-1] else labels

    @cached_property
    def facets(self) -> list[Facet]:
        """Every panel shows the rows or columns of an unfolding that the table leaves out."""
        if (facet := self.columns.facet) is None:
            return []
        columns = self.markers.outlined
        described = np.where(columns, facet.known[columns].any(), facet.known[~columns].any())
        sets = [(name, facet.values == code) for code, name in enumerate(facet.levels or ())]
        sets.append(("no value", described & ~facet.known))
        return [Facet(name, members | ~described) for name, members in sets if members.any()]

    @cached_property
    def test_of_colours(self) -> Row | None:
        """PERMANOVA of these very groups."""
        colour = self.columns.colour
        if self.tests is None or colour is None or colour.levels is None:
            return None
        row = self.tests.row_of(colour, self.result.configuration)
        return row if row and row["permanova_p"] is not None else None

    @property
    def labelled(self) -> bool:
        return not self.options.no_labels

    @property
    def as_density(self) -> bool:
        return len(self.result.labels) > MOST_POINTS

    @property
    def copies_tables(self) -> bool:
        """Writing a row for each of very many objects again would take longer than drawing them."""
        return len(self.result.labels) <= _MOST_ROWS or "nrows" in self.result.summary

    def points(self, view: Dimensions) -> Array:
        return self.result.configuration[:, [number - 1 for number in view]]

    def has_lines(self, view: Dimensions) -> bool:
        """Trajectories and centroids would leave the surface of a globe."""
        return len(view) > 1 and not is_globe(self.result, view)


def plot_spec(
    result: Result, options: MapOptions, tests: PermutationTests | None = None
) -> tuple[PlotSpec, list[FitWarning]]:
    """Reads the sample data, and refuses what cannot be drawn."""
    columns, warnings = read_columns(result, options, tests.factors() if tests else ())
    spec = PlotSpec(result, options, columns, tests)
    _refuse_impossible(spec)
    doubts = list(_without_effect(spec))
    if tests and tests.pseudoreplicated and (spec.test_of_colours or columns.vectors):
        doubts.append(
            "`smacof explain` warned of pseudoreplication, so the corner of the map has no test, "
            "and an arrow's p may be too small. Run it again with --subject."
        )
    return spec, [*warnings, *(FitWarning("figure", text) for text in doubts)]


def _refuse_impossible(spec: PlotSpec) -> None:
    result, options, colour = spec.result, spec.options, spec.columns.colour
    if (highest := max(map(max, spec.views))) > result.ndim:
        raise InputError(
            f"--dims asks for dimension {highest}, but {result.name} has only {result.ndim}. "
            f"Choose from 1 to {result.ndim}, or fit again with ndim {highest}."
        )
    if options.outline or options.centroids:
        flag = "--outline" if options.outline else "--centroids"
        if colour is None:
            raise UsageError(f"{flag} needs the groups of --color FILE:COLUMN.")
        if colour.levels is None:
            raise InputError(
                f"{flag} needs groups, but {colour.name} holds measurements. If its numbers name "
                f"groups, add --factor {colour.name}."
            )
    if options.features and "feature_scores" not in result.tables:
        raise InputError(
            f"--features needs feature_scores.csv, which {result.name} does not have. It is "
            "written by a fit to a table of features without negative values, such as counts. "
            "For other features, use --vectors with the table."
        )
    if len(spec.facets) > _MOST_FACETS:
        raise InputError(
            f"--facet would make {len(spec.facets):,} panels, and at most {_MOST_FACETS} can be "
            "read. Choose a column with fewer groups."
        )
    if options.grid and (span := np.ptp(result.configuration, axis=0).max()) > 200 * options.grid:
        raise InputError(
            f"--grid {options.grid:g} would blacken a map that is {span:.3g} across. Choose a "
            "wider spacing."
        )


def _without_effect(spec: PlotSpec) -> Iterator[str]:
    options, sizes = spec.options, set(map(len, spec.views))
    flat, lines = 2 in sizes, any(map(spec.has_lines, spec.views))
    no_plane, no_lines = "no map of two dimensions is drawn", "the map is a line or a globe"
    for flag, given, possible, cause in (
        ("--view", options.view, 3 in sizes, "no map of three dimensions is drawn"),
        ("--outline", options.outline, flat, no_plane),
        ("--facet", options.facet, flat, no_plane),
        ("--grid", options.grid, flat, no_plane),
        ("--connect", options.connect, lines, no_lines),
        ("--centroids", options.centroids or None, lines, no_lines),
        ("--shape", options.shape, not spec.as_density, "the points are too many to draw"),
    ):
        if given is not None and not possible:
            yield f"{flag} has no effect, since {cause}."
