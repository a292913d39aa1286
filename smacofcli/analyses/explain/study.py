"""What the user asks of a sheet of sample data: its variables, a formula and contrasts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...engine import FitWarning
from ...errors import InputError
from ...readers.sample_data import SampleData
from ...readers.variables import Variable
from .design import Design
from .formula import parse_formula


@dataclass(frozen=True, eq=False)
class Study:
    design: Design
    sheet: Sequence[Variable]  # every column
    tested: Sequence[Variable]  # each by itself
    formula: Sequence[tuple[str, ...]]  # the variables of each term
    in_formula: Sequence[Variable]
    pairwise: Sequence[Variable]
    warnings: Sequence[FitWarning]


def read_study(
    data: SampleData,
    columns: Sequence[str],
    factors: Sequence[str],
    strata: str | None,
    subject: str | None,
    formula: str | None,
    pairwise: Sequence[str],
) -> Study:
    if not data.names:
        raise InputError(f"{data.origin}: it has labels alone. Add a column for each variable.")

    def numbers(names: Sequence[str | None]) -> list[int]:
        return list(dict.fromkeys(data.index(name) for name in names if name is not None))

    terms = []
    if formula is not None:
        terms = parse_formula(formula, data.names, lambda name: data.names[data.index(name)])
    chosen = numbers([part for each in columns for part in _listed(each, data.names)])
    in_formula = numbers([name for term in terms for name in term])
    grouped = numbers([*factors, strata, subject, *pairwise])
    tested = chosen or range(len(data.names))
    used = {*tested, *in_formula, *numbers([strata, subject, *pairwise])}

    sheet, warnings = [], list(data.warnings)
    for column, name in enumerate(data.names):
        try:
            variable = data.variable(column, column in grouped)
        except InputError as error:
            # One cell of a column that nobody asked for must not cost the tests of the others.
            if column in (*chosen, *in_formula) or len(data.names) == 1:
                raise
            slip = FitWarning("not-tested", f"{error} Until then the column is not tested.")
            variable = Variable(name, np.full(data.count, np.nan), None, (slip,))
        sheet.append(variable)
        if column in used:
            warnings += variable.warnings
    blocks, subjects = (sheet[data.index(name)] if name else None for name in (strata, subject))
    design = Design(data.count, blocks, subjects)
    for each in filter(None, (blocks, subjects)):
        if absent := len(data.objects) - np.count_nonzero(each.known):
            message = (
                f"{data.origin}: the column {each.name} is empty for {absent} of the objects. They "
                "cannot be permuted, so they are left out of every test."
            )
            warnings.append(FitWarning("unmatched", message))
    return Study(
        design,
        sheet,
        [sheet[column] for column in tested],
        terms,
        [sheet[column] for column in in_formula],
        [sheet[column] for column in numbers(pairwise)],
        warnings,
    )


def _listed(text: str, names: Sequence[str]) -> list[str]:
    """Commas separate names, unless a column has the whole text as its name."""
    return [text] if text in names else [part.strip() for part in text.split(",")]
