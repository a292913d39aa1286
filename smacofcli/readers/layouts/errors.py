"""The error of a layout that the cells suggest but do not fit. Another layout may still fit."""

from enum import IntEnum

from ...errors import InputError

OTHER_SHAPES = (
    "If each row describes an object by its features, set layout features. If the rows rate or "
    "rank the columns, use model unfolding."
)


class Fault(IntEnum):
    """What is wrong, from the widest to the narrowest. The user hears of the narrowest."""

    TEXT = 1  # words stand where bare numbers were expected
    SHAPE = 2  # the values form no square or triangle
    ROW = 3  # they would, but for a few rows
    MARGIN = 4  # they do, but the header, the labels or a count disagree
    CELL = 5  # everything fits, but for a few cells


class Misfit(InputError):
    def __init__(self, message: str, fault: Fault = Fault.MARGIN) -> None:
        super().__init__(message)
        self.fault = fault


def narrowest(misfits: list[Misfit], origin: str) -> Misfit:
    """Among equals, the first."""
    nothing = (
        f"{origin}: no matrix is found here. Check the file, and the keys header and rownames."
    )
    return max(misfits, key=lambda misfit: misfit.fault, default=Misfit(nothing, Fault.TEXT))


def not_square(origin: str, rows: int, columns: int) -> Misfit:
    listed = (
        " If each row is a pair and its value, set layout pairs." if columns == 3 < rows else ""
    )
    return Misfit(
        f"{origin}: {rows} rows by {columns} columns are not a square matrix or a triangle. "
        f"{OTHER_SHAPES}{listed} Several matrices need model indiff.",
        Fault.SHAPE,
    )
