"""What the user has said about a file. Whatever is left open, the readers work out."""

from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array


@dataclass(frozen=True)
class Hints:
    encoding: str | None = None
    sheet: str | None = None
    separator: str = "auto"
    decimal: str = "auto"
    missing: tuple[str, ...] = ()  # further codes for a missing value, or lists of them
    header: bool | None = None
    row_names: bool | None = None
    transpose: bool | None = None  # whether a table's objects are its columns
    include: tuple[str, ...] = ()  # names or patterns of the columns that are data
    exclude: tuple[str, ...] = ()
    label_column: str | None = None  # a name, or a number from 1
    blank: float | None = None  # the value of an empty cell, and of a pair that a list leaves out
    blank_given: bool = False  # also where it says that an empty cell is missing
    features: bool = False  # the table is the data to fit, so only its features are kept
    text_features: bool = False  # columns of text are features too
    fitted_features: tuple[str, ...] = ()  # of the map into which these objects are placed
    layout: str = "auto"
    half: str = "both"  # of a square matrix; the other half may hold anything
    column: str | None = None  # of a pair list's values
    sparse: bool = False  # few pairs among many objects may stay a list
    edges: bool = False  # a list of pairs needs no values
    censored: bool = False  # cells such as <10 are values, not words
    cutoff: str | None = None  # which label of a mothur shared file
    sample_data: bool = False  # the table describes objects that are known
    keep_sparse: bool = False  # a table that arrives sparse may stay so
    objects: int | None = None
    sources: int | None = None
    stacked: bool = False  # the file may hold several sources
    similarities: bool | None = None  # if so, a diagonal holds the largest values, not zeros
    companion: str = ""  # the key, for weights or bounds
    counted_by: str = "nobj says"  # who says how many objects there are, for messages

    @property
    def told(self) -> bool:
        """Any count of objects comes from the job, not from the file itself."""
        return bool(self.companion) or self.counted_by == Hints.counted_by

    @property
    def missing_words(self) -> tuple[str, ...]:
        return tuple(code for code in self._codes(".") if _number(code) is None)

    def missing_numbers(self, decimal: str = ".") -> list[float]:
        return [number for number in map(_number, self._codes(decimal)) if number is not None]

    def _codes(self, decimal: str) -> list[str]:
        """Commas separate codes, but 99,9 is one number in a file with decimal commas."""
        listed = [code.strip() for text in self.missing for code in text.split(", ")]
        parted = [code for code in listed if decimal == "." or _number(code) is None]
        return [*listed, *(part.strip() for code in parted for part in code.split(","))]

    def with_gaps(self, values: Array, decimal: str = ".") -> Array:
        """The values with NaN for each missing code."""
        codes = self.missing_numbers(decimal)
        return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _number(code: str) -> float | None:
    try:
        return float(code.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
