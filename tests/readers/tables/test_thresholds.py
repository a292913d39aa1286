"""Each threshold of the rules for tables, with a table just on either side of it.

A case makes a table from a number, and says whether a rule took effect on it.
"""

import numpy as np
import pytest
from table_files import COUNTS, ITEMS, RATINGS, SITES, features, said, with_columns, written

from smacofcli.errors import InputError

RANDOM = np.random.default_rng(5)
NOISE = RANDOM.normal(size=(40, 60)).round(3)
LETTERS = [a + b + "x" for a in "bdfghjkl" for b in "aeiouyrw"]  # names that say nothing
JITTER = np.array([3, 0, 5, 1, 4, 2, 0, 6, 2, 5, 1, 3])
CASES = {}


def sides(without, with_effect):
    def register(case):
        CASES[case.__name__] = case, without, with_effect
        return case

    return register


def text_of(values, before=None, after=None, names=None):
    labels = {"site": [f"P{k}" for k in range(len(values))]}
    return with_columns(names or LETTERS[: values.shape[1]], values, labels | (before or {}), after)


def community(rows=20, columns=20, absent=0.6):
    """Each species is absent from that share of the sites."""
    random = np.random.default_rng(2)
    present = np.argsort(random.random((rows, columns)), axis=0) >= round(absent * rows)
    return present * random.integers(1, 9 + 6 * np.arange(columns) % 50, (rows, columns))


def dense(count, rows=20, zeros=0):
    values = np.random.default_rng(4).integers(1, 30, (count, rows))
    values[:, :zeros] = 0
    return dict(zip(LETTERS[-count:], values, strict=True))


def ratings(top, columns=8):
    values = np.random.default_rng(6).integers(1, top + 1, (12, columns))
    values[0] = top
    return values


# How a column's values stand to the majority's


@sides(2.9, 3.1)
def far_larger(read, times):
    column = (times * COUNTS.max() + JITTER).round()
    return "far larger" in said(read(text_of(COUNTS, {"z": column})))


@sides(10, 11)
def off_the_scale(read, median):
    column = median + np.array([0, -3, 0, 4, 0, -2, 0, 5, 0, 0, -1, 1])
    return "outside the others' scale" in said(read(text_of(ratings(5), {"z": column})))


@sides(7, 8)
def too_high_for_a_rating(read, top):
    return "age" in read(text_of(ratings(5), {"age": top - JITTER % 4})).annotations


@sides(12, 11)
def highest_rating(read, top):
    return "age" in read(text_of(ratings(top), {"age": 30 + JITTER})).annotations


@sides(4, 3)
def too_short_a_scale_beside_a_series(read, top):
    values, names = ratings(top, 7), [f"q{k}" for k in range(6)]
    return "weight" in read(text_of(values, names=[*names, "weight"])).annotations


@sides(4, 5)
def enough_columns_for_fractions_to_stand_out(read, columns):
    return "fractions" in said(read(text_of(ratings(5, columns), {"z": 1.13 + JITTER / 2})))


@sides(6, 7)
def columns_with_zeros(read, count):
    values = np.hstack([community(12, count), 1 + community(12, 10 - count, 0)])
    return "year" in read(text_of(values, {"year": 2010 + JITTER})).annotations


@sides(1, 3)
def cells_with_zeros(read, zeros):
    values = community(20, 10, zeros / 20)
    return "year" in read(text_of(values, {"year": 2010 + np.resize(JITTER, 20)})).annotations


@sides(2.5, 1.5)
def equal_sums(read, percent):
    shares = np.abs(NOISE[:12, :6]) / np.abs(NOISE[:12, :6]).sum(axis=1, keepdims=True)
    shares[1] *= 1 + percent / 100
    return "age" in read(text_of(shares, {"age": 30 + JITTER})).annotations


@sides(6, 8)
def a_majority_of_names(read, count):
    names = [*LETTERS[: 10 - count], *(f"Otu{k}" for k in range(count))]
    return "age" in read(text_of(NOISE[:12, :10], {"age": 30 + JITTER}, names=names)).annotations


@sides(25, 24)
def near_an_edge(read, place):
    names = [*LETTERS[:place], "sample_id", *LETTERS[place:59]]
    values = NOISE[:12].copy()
    values[:, place] = 100 + np.arange(12)
    return "sample_id" in read(text_of(values, names=names)).annotations


# Columns that stand apart


@sides(5, 6)
def the_main_run(read, count):
    after = {"": [""] * 12, **dict(zip(LETTERS[count:10], NOISE[:12, count:10].T, strict=True))}
    return "empty row or column" in said(read(text_of(NOISE[:12, :count], after=after)))


@sides(5, 6)
def a_series_long_enough(read, count):
    names = [f"Otu{k}" for k in range(count)]
    return "series" in said(read(text_of(NOISE[:12, :count], {"z": NOISE[:12, 9]}, names=names)))


@sides(2, 3)
def a_dense_run_by_chance(read, count):
    return "site variables" in said(read(text_of(community(columns=12), dense(count))))


@sides(5, 4)
def dense_columns(read, zeros):
    return "site variables" in said(read(text_of(community(), dense(4, zeros=zeros))))


@sides(9, 10)
def species_enough(read, count):
    return "site variables" in said(read(text_of(community(columns=count), dense(4))))


@sides(0.35, 0.45)
def absent_enough(read, share):
    return "site variables" in said(read(text_of(community(absent=share), dense(4))))


@sides(20, 6)
def sorted_by_abundance(read, count):
    """Only so many of the species are in order."""
    values = np.hstack([community(20, 1, 0.3 + 0.03 * k) * (k + 1) for k in range(20)])
    values = np.column_stack([np.roll(column, k) for k, column in enumerate(values.T)])
    order = [*range(count), *range(19, count - 1, -1)]
    return "site variables" in said(read(text_of(values[:, order], dense(4))))


# Labels and text


@sides(9, 10)
def rows_counted(read, rows):
    return bool(read(with_columns("abc", NOISE[:rows, :3], {"z": range(1, rows + 1)})).row_labels)


@sides(8, 7)
def leading_columns(read, place):
    names, values = [*LETTERS[:place], "plot"], NOISE[:12, : place + 1].copy()
    values[:, place] = 100 + 7 * np.arange(12)
    return bool(read(with_columns(names, values, {})).row_labels)


@sides(7, 8)
def labels_filled(read, count):
    plots = [100 + 7 * k for k in range(count)] + [""] * (10 - count)
    return bool(read(with_columns("abc", NOISE[:10, :3], {"plot": plots})).row_labels)


@sides(4, 5)
def identifiers_repeated(read, count):
    plots = [100 + k % count for k in range(10)]
    return bool(read(with_columns("abc", NOISE[:10, :3], {"plot": plots})).row_labels)


@sides(9, 8)
def labels_in_two_parts(read, count):
    before = {"site": [LETTERS[k % count] for k in range(10)], "z": list("aaaaabbbbb")}
    return read(with_columns("abc", NOISE[:10, :3], before)).label_name == "site and z"


@sides(12, 13)
def names_rather_than_categories(read, rows):
    table = read(text_of(NOISE[:rows, :3], after={"z": LETTERS[:rows]}), text_features=True)
    return "z" in table.annotations


@sides(9, 7)
def stray_words(read, count):
    column = ["n.d."] * count + list(range(40 - count))
    return "'n.d.'" in said(read(text_of(NOISE[:, :3], after={"z": column}), text_features=True))


@sides(12, 11)
def levels_of_a_scale(read, count):
    answers = np.array(LETTERS)[(np.arange(30)[:, None] + np.arange(5)) % count]
    return "gower" in said(read(text_of(answers, after={"z": NOISE[:30, 0]})))


# Totals, copies and codes


@sides(6, 5)
def a_total_near_the_end(read, below):
    rows = [["Total", *COUNTS.sum(axis=0)], *([f"E{k}", *[0] * 9] for k in range(below))]
    return "Total" not in read(with_columns() + written(rows)).row_labels


@sides(2, 1)
def a_total_near_the_top(read, above):
    lines = with_columns().splitlines(keepends=True)
    lines.insert(1 + above, written([["Total", *COUNTS.sum(axis=0)]]))
    return "Total" not in read("".join(lines)).row_labels


@sides(3, 4)
def levels_of_a_copy(read, levels):
    column = 1 + np.arange(30) % levels
    return "a copy" in said(read(text_of(NOISE[:30, :3], {"y1": column}, {"y2": column})))


@sides(4, 5)
def cells_of_a_multiple(read, filled):
    column = np.array([17, 5, 31, 9, 23][:filled] + [0] * (12 - filled))
    return "a multiple" in said(read(text_of(NOISE[:12, :3], {"y1": column}, {"y2": 3 * column})))


@sides(0.8, 1.6)
def clear_of_rounding(read, spread):
    column = (30 + spread * np.array([-5, 3, -1, 4, 0, -2, 1, 5, -4, 2, -3, 0.5])).round(1)
    after = {"y2": (column / 0.937).round(1)}
    return "a multiple" in said(read(text_of(NOISE[:12, :3], {"y1": column}, after)))


@sides(200, 199)
def a_code_far_from_the_rest(read, largest):
    values = RATINGS[:12].copy()
    values[3, 3], values[5, 5] = 999, largest
    return "missing = 999" in said(read(text_of(values)))


@sides(2, 4)
def zeros_under_species(read, zeros):
    return "transpose 1" in said(
        read(with_columns(SITES, community(20, 12, zeros / 20), {"species": LETTERS[:20]}))
    )


# Long tables


def long_text(objects, features, rows, header=("u", "v", "w")):
    """The rows go through the objects, and each time on through the features."""
    lines = [
        (objects[k % len(objects)], features[(k + k // len(objects)) % len(features)], 0.5 + k)
        for k in range(rows)
    ]
    return written([header, *lines] if header else lines)


@sides(12, 13)
def repeated_objects(read, rows):
    return read(long_text(LETTERS[:10], ITEMS[:5], rows)).oriented


@sides(5, 4)
def repeated_pairs(read, repeats):
    lines = long_text(LETTERS[:5], ITEMS[:5], 20).splitlines(keepends=True)
    try:
        read("".join(lines + lines[1 : 1 + repeats]))
    except InputError as error:
        return "has a value in line 2 already" in str(error)
    return False


@sides(41, 40)
def columns_of_a_long_table(read, count):
    header, *lines = long_text(LETTERS[:5], ITEMS[:5], 20).splitlines()
    text = [
        ",".join([header, *LETTERS[3 - count :]]),
        *(line + ",ok" * (count - 3) for line in lines),
    ]
    return read("\n".join(text)).oriented


@sides(19, 20)
def rows_of_numbered_keys(read, rows):
    return "layout long" in said(read(long_text(range(5), range(5), rows, None)))


@sides(29, 30)
def repeats_of_numbered_keys(read, rows):
    return "layout long" in said(read(long_text(range(10), range(5), rows, None)))


@pytest.mark.parametrize("name", CASES)
def test_either_side(tmp_path, name):
    case, without, with_effect = CASES[name]

    def read(text, **hints):
        return features(tmp_path, text, **hints)

    assert (case(read, without), case(read, with_effect)) == (False, True)
