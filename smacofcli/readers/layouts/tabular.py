"""From cells to a table with a header and row labels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ..column_names import LABELS
from ..grid import Grid
from ..hints import Hints
from ..table import ColumnType, Margin, Table
from ..tables.label_column import with_labels_found
from ..text.numbers import WORD, is_empty, is_word
from ..text.printouts import joined_panels, refuse_abridged
from .header import refuse_header_alone, table_sections, without_footer

_QUOTED_ROWS = 10


@np.errstate(all="ignore")  # infinite cells are refused later, by name
def to_table(grid: Grid, hints: Hints, known: Sequence[str] | None = None) -> Table:
    """`known` are the objects' labels, where the table describes objects that we have met."""
    table = _all_columns(grid, hints, known)
    if hints.row_names is None:
        return with_labels_found(table, known)
    return table.labelled_by(0) if hints.row_names else table


def _all_columns(grid: Grid, hints: Hints, known: Sequence[str] | None) -> Table:
    refuse_abridged(grid)
    if not (hints.fitted_features and hints.text_features):
        refuse_header_alone(grid)
    sections = table_sections(joined_panels(grid), hints, known)
    if sections.header and grid.spaced:  # a printout may stand below a title
        titled = without_footer(grid[grid.lines >= sections.header.lines[0]])
        if len(titled) < len(grid) and (printout := joined_panels(titled)) is not titled:
            sections = table_sections(printout, hints, known)
    body = sections.body
    header = sections.header.cells(0) if sections.header else None
    if body.spaced and hints.row_names is not False:
        body = _with_whole_labels(body, header)
    if sections.header:
        header = _one_name_a_column(sections.header, body)
    elif hints.header is not False:
        header = _header_in_comment(body)
    width = len(header) if header else int(body.lengths.max())
    _check_widths(body, width)
    values = body.with_missing(hints).block(width)
    names = tuple(header) if header else None
    headed = bool(sections.header) if sections.header or not names else None  # else in a comment
    reading = replace(body.reading, header=headed).noted(*sections.notes)
    unnamed = [
        k for k in range(width) if not (names and names[k]) and is_empty(values[0, k : k + 1])
    ]
    blank = [k for k in unnamed if is_empty(values[:, k]).all()]
    table = Table(body.origin, values, None, names, body.lines, reading, body.column_reader())
    if (sides := body.sides()) is not None:
        table = replace(table, censored=np.nan_to_num(sides.block(width)))
    if hints.transpose:  # only features are judged by their place
        table = replace(table, of_rows=_blocks(np.diff(body.lines, prepend=body.lines[0]) > 1))
    of_columns = _blocks(np.isin(np.arange(width), blank))
    table = replace(table, types=_quoted_digits(body, width), of_columns=of_columns)
    return table.without_columns(blank)


def _blocks(blank: Array) -> Margin:
    return Margin(blocks=tuple(np.cumsum(blank).tolist())) if blank.any() else Margin()


def _quoted_digits(body: Grid, width: int) -> tuple[ColumnType, ...]:
    """R quotes a factor's levels, and no number. Other programs quote every cell, or none."""
    first = body[:_QUOTED_ROWS]
    if not any('"' in first.written(row) for row in range(len(first))):
        return ()
    quoted, values = np.zeros((len(first), width), bool), first.block(width)
    for row in range(len(first)):
        quoted[row, : first.lengths[row]] = first.quoted(row)
    numbers = ~np.isnan(values)
    if not (numbers & ~quoted).any():
        return ()
    factors = np.asarray(numbers.any(axis=0) & (quoted | ~numbers).all(axis=0))
    for column in np.flatnonzero(factors).tolist():  # 1,5 needs its quotes between commas
        factors[column] = "," not in "".join(first.texts(column))
    return tuple(ColumnType.QUOTED if each else ColumnType.UNKNOWN for each in factors)


def _one_name_a_column(header: Grid, body: Grid) -> list[str]:
    names, width = header.cells(0), int(body.lengths.max())
    padded = header.widths[0] >= width and not body.spaced
    if len(names) == width - 1 and not padded:
        return ["", *names]  # as R's write.table has it
    if len(names) == width - 1 and names[0] and _is_shifted(header, body):
        return ["", *names]
    if body.spaced and len(names) == width + 1 and " ".join(names[:2]) in LABELS:
        return [" ".join(names[:2]), *names[2:]]
    return names + [""] * (width - len(names)) * bool(padded)


def _is_shifted(header: Grid, body: Grid) -> bool:
    """R's header has no corner, and a spreadsheet then pads it at the wrong end."""
    last = body.column(int(header.lengths[0]))
    labels_first = is_word(body.column(0)).any() and header.cells(0)[0] not in LABELS
    return bool(labels_first and not is_word(last).any())


def _header_in_comment(body: Grid) -> list[str] | None:
    cells = list(body.comment)
    return cells if not body.spaced and len(cells) == body.lengths.max() > 1 else None


def _with_whole_labels(grid: Grid, header: list[str] | None) -> Grid:
    """Where spaces separate the cells, a label of several words has spread over several."""
    if not is_word(grid.column(0)).any():
        return grid
    stems = Counter(firsts := grid.texts(0))
    extra = grid.lengths - grid.lengths.min()
    if not extra.any() and len(stems) < len(grid) and len(header or ()) < grid.lengths[0] > 2:
        extra += len(set(zip(firsts, grid.texts(1), strict=True))) == len(grid)
    records = grid.records.copy()
    for row in np.flatnonzero(extra).tolist():
        cells, words = grid.cells(row), is_word(grid.row(row)[: extra[row] + 1])
        numbered = cells[extra[row]].isdigit() and stems[cells[0]] > 1  # Site 1, Site 2
        if not (words[:-1].all() and (words[-1] or numbered)):
            return grid
        cells[: extra[row] + 1] = [" ".join(cells[: extra[row] + 1])]
        records[row] = " ".join('"' + cell.replace('"', '""') + '"' for cell in cells)
    if not extra.any():
        return grid
    values, starts, lengths = grid.values.copy(), grid.starts + extra, grid.lengths - extra
    values[starts[extra > 0]] = WORD
    return replace(
        grid, values=values, records=records, starts=starts, lengths=lengths, widths=lengths
    )


def _check_widths(grid: Grid, width: int) -> None:
    usual = int(np.median(np.minimum(grid.widths, width)))
    wrong = (grid.lengths > width) | (grid.widths < width)
    if wrong.any():
        odd = np.flatnonzero(np.maximum(grid.lengths, np.minimum(grid.widths, usual)) != usual)
        row, wanted = (odd[0], usual) if len(odd) else (np.argmax(wrong), width)
        count = max(grid.lengths[row], min(grid.widths[row], wanted))
        raise grid.refuse(
            int(row),
            f"this row has {count} cells, but the table has {wanted} columns. Write NA for a "
            "missing value, and put quotes round text that holds the separator.",
        )
