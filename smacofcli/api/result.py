"""The result that a Python user holds: a fit that can be saved, drawn and tabulated."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import results
from ..errors import InputError
from .saving import save_result

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from ..report.permutation_tests import Explained


@dataclass(frozen=True, eq=False, repr=False)
class Result(results.Result):
    """A finished fit, as `fit` and `load` return it. It is frozen, and its arrays are read-only.

    Each entry of ``summary.json`` is also an attribute, such as ``stress1``, ``status`` and
    ``warnings``. In a notebook, a result shows its summary and its map.

    Attributes
    ----------
    configuration : ndarray of shape (objects, ndim)
        The map, in the order of the input.
    labels : tuple of str
        The objects' names, in the same order.
    summary : mapping
        The contents of ``summary.json``.
    tables : mapping
        Each CSV file of the result by its name without ``.csv``, as arrays by column.
    parameters : mapping
        The keys in effect.

    Examples
    --------
    >>> import smacofcli
    >>> result = smacofcli.fit([3, 4, 5])
    >>> result.status, result.tables["shepard"]["delta"].tolist()
    ('converged', [3.0, 4.0, 5.0])
    """

    _input_checksum: int | None = None

    def to_frame(self, table: str = "configuration") -> "DataFrame":
        """One of the result's tables as a pandas DataFrame.

        Parameters
        ----------
        table : str, default "configuration"
            A name in ``tables``, such as ``"shepard"`` or ``"points"``.

        Returns
        -------
        DataFrame
            A copy. A table with a row for each object is indexed by label.

        Examples
        --------
        >>> import smacofcli
        >>> frame = smacofcli.fit([3, 4, 5], labels=["a", "b", "c"]).to_frame()
        >>> list(frame.index), list(frame.columns)
        (['a', 'b', 'c'], ['dim1', 'dim2'])
        """
        return table_frame(self.tables, table, self.name)

    def save(self, folder: str | os.PathLike[str], *, data: bool = True) -> Path:
        """Write a result folder, which every command and `load` can read.

        Parameters
        ----------
        folder : path
            The result's own folder. An earlier result there is replaced, and other files are kept.
        data : bool, default True
            Whether data that were given in memory are saved too, so that the folder can be fitted
            again. False also leaves out a table of features, which placing new objects needs.

        Returns
        -------
        Path
            The folder.

        Examples
        --------
        >>> import smacofcli
        >>> folder = smacofcli.fit([3, 4, 5]).save("results/triangle")
        >>> (folder / "configuration.csv").is_file()
        True
        """
        save_result(self, Path(folder), data, self._input_checksum)
        return Path(folder)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        figure: str = "map",
        dims: Sequence[int] | None = None,
        color: Any = None,
        labels: bool = True,
        tests: "Explained | None" = None,
        **options: Any,
    ) -> "Figure":
        """Draw one of the figures of `smacof plot`.

        Parameters
        ----------
        path : path, optional
            A ``.png``, ``.svg`` or ``.pdf`` file to write.
        figure : str, default "map"
            Which figure, such as ``"shepard"``, ``"stress"`` or ``"trace"``.
        dims : sequence of int, optional
            One, two or three dimensions to show, counted from 1.
        color : sequence, mapping, Series or str, optional
            A group or a number for each object: in their order, by label, or as ``"FILE:COLUMN"``.
        labels : bool, default True
            Whether the map names its points.
        tests : Analysis, optional
            What `explain` found for this result, for the p-values of groups and arrows.
        **options
            The other options of `smacof plot`, such as ``shape``, ``outline="hull"``,
            ``vectors=frame``, ``max_p=0.05`` and ``size=(89, 89)``.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure. pyplot does not know of it, so it needs no closing.

        Examples
        --------
        >>> import smacofcli
        >>> figure = smacofcli.fit([3, 4, 5]).plot("map.png", color=["wet", "dry", "dry"])
        >>> figure.axes[0].get_xlabel()
        'Dimension 1'
        """
        from .drawing import draw

        given = {"dims": dims, "color": color, "no_labels": not labels, **options}
        return draw(self, figure, path, tests, given)

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        dims: Sequence[int] | None = None,
        color: Any = None,
        labels: bool = True,
        tests: "Explained | None" = None,
        **options: Any,
    ) -> Path:
        """Write the self-contained page of `smacof report`.

        Parameters
        ----------
        path : path
            The HTML file to write.
        dims, color, labels, tests, **options
            As for `plot`, but without ``size``.

        Returns
        -------
        Path
            The file.

        Examples
        --------
        >>> import smacofcli
        >>> smacofcli.fit([3, 4, 5]).report("triangle.html").name
        'triangle.html'
        """
        from .drawing import write_report

        given = {"dims": dims, "color": color, "no_labels": not labels, **options}
        write_report(self, path, tests, given)
        return Path(path)

    def _repr_html_(self) -> str:
        from .notebook import notebook_view

        return notebook_view(self)


def table_frame(tables: Mapping[str, results.Table], table: str, owner: str) -> "DataFrame":
    if table not in tables:
        names = ", ".join(tables)
        raise InputError(f"{owner} has no table {table!r}. Choose one of: {names}.")
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas. Install it: pip install pandas") from None
    frame = pandas.DataFrame(dict(tables[table]), copy=True)
    index = [name for name in frame.columns[:2] if name in ("source", "label", "feature")]
    return frame.set_index(index) if index else frame
