"""From a table as it was read to the data in it: one object a row, one feature a column."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..column_names import IDENTIFIERS
from ..hints import Hints
from ..label_matching import are_serial
from ..layouts.napping import is_napping_sheet
from ..reading import AS_TOLD, some
from ..table import Table
from ..text.numbers import is_word
from . import lineages, redundancy, text_features, totals
from .gaps import with_blanks_filled, with_doubts_about_cells
from .label_column import labelled_as_told, labels_are_only_counted, with_labels_in_two_parts
from .long_tables import widened, with_absent_features, with_doubts_about_length
from .orientation import with_doubts_about_orientation
from .roles import Decision, Role, column_roles, counter_roles, type_roles
from .selection import Selection, matching


@np.errstate(all="ignore")  # infinite cells are refused later, by name
def arranged(table: Table, hints: Hints) -> Table:
    """One object a row; with `hints.features`, only the columns that are data."""
    if not hints.features:
        if hints.label_column is not None:
            table = labelled_as_told(table, hints.label_column)
        return table.transposed() if hints.transpose else table
    if not table.is_sparse:
        table = replace(table, values=np.asarray(table.values, float))
    wide = None if table.oriented else widened(table, hints)
    table = wide or _labelled(table, hints)
    if not hints.fitted_features:
        return _features(table, hints)
    table = _as_fitted(table, hints)
    return with_absent_features(table, hints) if wide else table


def _labelled(table: Table, hints: Hints) -> Table:
    if hints.column is not None and not table.oriented:
        raise InputError(
            f"{table.origin}: this is neither a pair list nor a long table. Remove the key column."
        )
    if hints.label_column is not None:
        table = labelled_as_told(table, hints.label_column)
    elif table.unlabelled and not hints.row_names and _labels_are_data(table, hints):
        table = table.without_labels()
    elif hints.row_names is None:
        table = with_doubts_about_length(with_labels_in_two_parts(table))
        settled = hints.include or hints.fitted_features or table.label_name in hints.exclude
        if labels_are_only_counted(table) and not settled:
            table = table.warned(
                f"column {table.label_name} counts the rows, and was taken for their labels. "
                "Confirm that with rownames 1, or set rownames 0 if it is data."
            )
    return table.noted(f"labels from column {table.label_name}") if table.label_name else table


def _labels_are_data(table: Table, hints: Hints) -> bool:
    """Numbers that the user includes, or a first column of categories."""
    name, labels = table.label_name, table.row_labels or ()
    if name in hints.include:
        return hints.text_features or not table.without_labels().has_text(name)
    if any(matching(each, [name]) for each in hints.include) and labels_are_only_counted(table):
        return True
    categories = hints.text_features and len(set(labels)) <= len(labels) / 2
    return name in hints.fitted_features or (categories and name not in IDENTIFIERS)


def _features(table: Table, hints: Hints) -> Table:
    bare = table.column_names is None and table.lines is None  # an array is as it was meant
    if hints.transpose:
        table = replace(
            table, of_rows=replace(table.of_rows, lineages=lineages.row_lineages(table))
        )
    selection = Selection(table, hints)
    table = table.leaving_out_rows(selection.rows_left_out(), AS_TOLD)
    table = table.leaving_out(selection.columns_left_out(), AS_TOLD)
    table = totals.without_total_rows(_with_text_read(table, hints))
    if hints.transpose:  # first the objects, and then the features by the same rules
        table = _with_roles(table, hints, included=bool(selection.included))
        if table.column_names and not (selection.included or table.oriented):
            table = redundancy.with_doubts_about_multiples(table)
        table = _with_numbers_only(table, hints, bare).transposed()
        table = lineages.without_higher_ranks(table, hints.include)
        included = bool(selection.included_rows) or "*" in hints.include
        if table.column_names:
            table = _with_roles(table, replace(hints, transpose=False), included)
    else:
        table = lineages.without_higher_ranks(table, hints.include)
        table = _with_numbers_only(_with_roles(table, hints, bool(selection.included)), hints, bare)
    table = lineages.with_named_lineages(table)
    if hints.text_features:
        table = text_features.with_categories_marked(table)
    return table if bare else _with_doubts_about_whole(table, hints)


def _as_fitted(table: Table, hints: Hints) -> Table:
    """A few new objects say nothing about their columns' roles, and the fit has decided them."""
    table = totals.without_total_rows(_with_text_read(table, hints))
    if table.column_names is None or hints.transpose:
        table = _with_decisions(table, type_roles(table, hints))
    table = _with_cells_filled(totals.without_text_rows(table, hints), hints)
    table = table.transposed() if hints.transpose else table
    return text_features.with_categories_marked(table) if hints.text_features else table


def _with_text_read(table: Table, hints: Hints) -> Table:
    if hints.text_features:
        return text_features.with_signs_as_text(table)
    return text_features.with_answers_as_numbers(table)


def _with_cells_filled(table: Table, hints: Hints) -> Table:
    if hints.text_features:
        table = text_features.with_text_coded(table)
    if hints.blank is None or table.is_sparse:
        return table
    return with_blanks_filled(table, hints.blank)


def _with_roles(table: Table, hints: Hints, included: bool) -> Table:
    """`included`: the key include has chosen these columns."""
    if included:  # a pattern such as * says nothing of the empty and text columns that it matches
        roles = type_roles(table, hints)
        roles = {k: each for k, each in roles.items() if table.column_name(k) not in hints.include}
        return _with_decisions(table, roles)
    if table.oriented:
        return _with_decisions(table, type_roles(table, hints) | counter_roles(table))
    if not hints.text_features:
        table = text_features.with_doubts_about_categories(table)
    return _with_decisions(table, column_roles(table, hints))


def _with_decisions(table: Table, decisions: dict[int, Decision]) -> Table:
    """Leaves out the annotations, and says what was decided."""
    for kept in (False, True):
        doubts: dict[str, list[str]] = {}
        for column, (role, doubt) in sorted(decisions.items()):
            if doubt and kept == (role is Role.FEATURE):
                doubts.setdefault(doubt, []).append(table.column_name(column))
        if doubts:
            table = table.warned(_doubt_in_words(doubts, kept, table.row_labels is None))
    columns = list(range(table.shape[1]))
    for role in Role:
        gone = {k for k, decision in decisions.items() if decision.role is role}
        if gone and role is not Role.FEATURE:
            table = table.leaving_out([at for at, k in enumerate(columns) if k in gone], role.value)
            columns = [k for k in columns if k not in gone]
    return table


def _doubt_in_words(doubts: dict[str, list[str]], kept: bool, unlabelled: bool) -> str:
    """Every suspect is named, since one that was not would seem to have been cleared."""
    reasons = "; ".join(
        f"{'each of the columns' if names[1:] else 'column'} {some(names)} {doubt}"
        for doubt, names in doubts.items()
    )
    names = [name for each in doubts.values() for name in each]
    exclude = f'exclude = "{",".join(names)}"'
    if not kept:
        return (
            f"{reasons}. {'They were' if names[1:] else 'It was'} left out. Confirm that with "
            f"{exclude}, or name the features with the key include."
        )
    remedy = f'Set {exclude} if that is wrong, or else include = "*".'
    if names[1:]:
        return f"{reasons}. They count as data. {remedy}"
    if unlabelled:
        remedy += " Set labelcolumn if it names the rows."
    return f"{reasons}. It counts as data. {remedy}"


def _with_numbers_only(table: Table, hints: Hints, bare: bool) -> Table:
    table = _with_cells_filled(totals.without_text_rows(table, hints), hints)
    if not table.shape[1]:
        cause = f" ({some(table.annotations)} were left out)" if table.annotations else ""
        raise InputError(
            f"{table.origin}: no column holds numbers to fit{cause}. Check the keys include and "
            "exclude. For categories in text, set distance hamming or gower."
        )
    if table.read_texts and (words := is_word(table.values)).any():
        row, column = map(int, np.argwhere(words)[0])
        remedy = "If it is no data, name the column with the key exclude."
        if words[row].sum() > 1 and np.isnan(table.values[row]).all():
            remedy = "If the row holds units or remarks, remove it."
        raise InputError(
            f"{table.place(row, column)}: {table.texts(column)[row][:40]!r} is not a number. "
            f"Correct it or write NA; if it stands for a missing value, set missing to it. {remedy}"
        )
    if bare:
        return table
    table = totals.with_doubts_about_totals(table, columns=not hints.include)
    return with_doubts_about_cells(table, hints)


def _with_doubts_about_whole(table: Table, hints: Hints) -> Table:
    if hints.transpose is None and not table.oriented:
        table = with_doubts_about_orientation(table, hints)
    if "*" in hints.include or (hints.include and not hints.transpose):
        return table
    if hints.layout not in ("features", "long"):
        return table  # in an unfolding, equal columns are objects that everyone rates alike
    if is_napping_sheet(table):
        return table.warned(
            "the columns are pairs of x and y, as on a napping sheet, but were taken for the "
            "features of one source. Set layout napping, and remove distance; or confirm it with "
            'include = "*".'
        )
    table = redundancy.with_doubts_about_redundancy(table)
    if not _is_matrix(table):
        return table
    return table.warned(
        "this is a matrix of dissimilarities already, but its rows were taken for features. Remove "
        'the keys layout and distance, or confirm it with include = "*".'
    )


def _is_matrix(table: Table) -> bool:
    """Symmetric with a zero diagonal, and with more values than a network's 0 and 1."""
    labels = table.row_labels
    if not labels or labels != table.column_names or len(labels) < 4 or are_serial(labels):
        return False
    first = list(range(min(len(labels), 100)))
    corner = table.rows(first).columns(first).dense().values
    symmetric = np.array_equal(corner, corner.T) and not corner.diagonal().any()
    return symmetric and len(np.unique(corner)) > 3
