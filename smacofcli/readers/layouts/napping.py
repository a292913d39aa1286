"""A napping sheet: a row for each object, and two columns for where each source placed it."""

import re
from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ..grid import Grid
from ..matrix import Matrix
from ..reading import Shape, some
from ..table import Table

_MOST_OBJECTS = 40
# X1, x_Ann and Ann.X; pandas heads the second X of a file X.1, and so leaves the first no stem.
_HEADINGS = (
    re.compile(r"(?i)(?P<axis>[xy])(?P<stem>.*)"),
    re.compile(r"(?i)(?P<stem>.*)(?P<axis>[xy])"),
)


def _coordinate_columns(names: Sequence[str]) -> dict[str, tuple[int, int]] | None:
    """Each source's x and y, if every heading is one of those, in whatever order they stand."""
    for heading in _HEADINGS:
        found = [match for name in names if (match := heading.fullmatch(name))]
        places = {(each["stem"], each["axis"].lower()): k for k, each in enumerate(found)}
        stems = dict.fromkeys(stem for stem, _ in places)
        if len(names) == len(places) == 2 * len(stems):
            return {stem.strip(" _.-:"): (places[stem, "x"], places[stem, "y"]) for stem in stems}
    return None


def is_napping_sheet(table: Table) -> bool:
    """Landmarks on specimens are headed alike, but there are more of those than fit on a sheet."""
    names = table.column_names or ()
    return len(names) > 4 and table.shape[0] <= _MOST_OBJECTS and bool(_coordinate_columns(names))


def refuse_napping_sheet(grid: Grid) -> None:
    """For a file that is no matrix."""
    names = grid.cells(0)
    if len(names) > 3 and _coordinate_columns(names[len(names) % 2 :]):
        raise InputError(
            f"{grid.origin}: this is no matrix, and its columns are pairs of x and y. For a "
            "napping sheet, set layout napping. If they are features, set layout features."
        )


def napping_matrices(table: Table) -> list[Matrix]:
    """The distances on each source's sheet. An object that a source did not place has gaps."""
    positions, (objects, width) = table.matrix(), table.shape
    names = [table.column_name(k) for k in range(width)]
    if width % 2 or width < 4 or objects < 3:
        raise InputError(
            f"{table.origin}: a napping sheet has three or more rows, and an x and a y for each "
            f"of two or more sources, but this has {objects} rows and {width} columns of numbers "
            f"({some(names)}). Name any other column with the key exclude."
        )
    sources = list((_coordinate_columns(names) or {}).items())
    if not sources:
        _refuse_two_of_one_axis(names, table.origin)
        pairs = [(k, k + 1) for k in range(0, width, 2)]
        sources = [(_common_name(names[x], names[y]), (x, y)) for x, y in pairs]
    later, earlier = np.tril_indices(objects, -1)
    steps = positions[later] - positions[earlier]
    return [
        Matrix(
            table.origin,
            np.hypot(steps[:, x], steps[:, y]),
            labels=table.row_labels,
            reading=table.reading,
            name=name,
            warnings=() if k else table.warnings,
        ).read_as(shape=Shape.NAPPING)
        for k, (name, (x, y)) in enumerate(sources)
    ]


def _refuse_two_of_one_axis(names: list[str], origin: str) -> None:
    """Columns are paired as they stand only if their headings do not say otherwise."""
    for one, other in zip(names[::2], names[1::2], strict=True):
        axes = [re.search(r"(?i)(?<![a-z])[xy](?![a-z])", name) for name in (one, other)]
        lettered = any(re.search(r"(?i)(?<![a-z])y(?![a-z])", name) for name in names)
        if lettered and axes[0] and axes[1] and axes[0][0].lower() == axes[1][0].lower():
            raise InputError(
                f"{origin}: the columns {one} and {other} are not one source's x and y. Put each "
                "x beside its y, or head them alike, as X1 and Y1."
            )


def _common_name(one: str, other: str) -> str:
    """Ann, of "Ann 1" and "Ann 2". Sources without different names are numbered later."""
    words = re.findall(r"[^\W_]+", other)
    return " ".join(word for word in re.findall(r"[^\W_]+", one) if word in words)
