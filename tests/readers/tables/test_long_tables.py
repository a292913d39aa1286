"""Rows of object, feature and value; and features in text."""

import numpy as np
import pytest
from loading import load
from table_files import COUNTS, SITES, SPECIES, features, said, with_columns, written

from smacofcli.errors import InputError

ROWS = [(SITES[i], SPECIES[j], COUNTS[i, j]) for i, j in np.argwhere(COUNTS)]
LONG = {
    "plain": [("sample", "taxon", "count"), *ROWS],
    "no header": ROWS,
    "feature first": [("species", "site", "n"), *((b, a, n) for a, b, n in ROWS)],
    "from R": [("", "Var1", "Var2", "Freq"), *((k, *row) for k, row in enumerate(ROWS, 1))],
    "annotated": [
        ("year", "site", "soil", "taxon", "family", "cover", "notes"),
        *((2020, a, "wet" if a < "P4" else "dry", b, b[0], n, "") for a, b, n in ROWS),
    ],
}


def in_order(table):
    return table.columns([table.index(name) for name in SPECIES]).values.tolist()


@pytest.mark.parametrize("layout", ["features", "long"])
@pytest.mark.parametrize("kind", LONG)
def test_an_absent_combination_is_zero(tmp_path, kind, layout):
    table = features(tmp_path, written(LONG[kind]), layout=layout)
    assert (table.row_labels, in_order(table), said(table)) == (SITES, COUNTS.tolist(), "")


def test_a_site_in_two_years_is_two_objects(tmp_path):
    rows = [(a, year, b, n + year % 2) for year in (2020, 2021) for a, b, n in ROWS]
    table = features(tmp_path, written([("site", "year", "species", "count"), *rows]))
    assert (table.row_labels[12], in_order(table)[:12]) == ("P1 2021", COUNTS.tolist())


def test_several_columns_of_values(tmp_path):
    text = written([("site", "species", "count", "biomass"), *((*row, row[2] / 2) for row in ROWS)])
    assert "layout long" in said(features(tmp_path, text))
    with pytest.raises(InputError, match="count, biomass could hold the values"):
        features(tmp_path, text, layout="long")
    assert in_order(features(tmp_path, text, column="biomass")) == (COUNTS / 2).tolist()


def test_without_values_a_row_is_a_presence(tmp_path):
    table = features(tmp_path, written(row[:2] for row in LONG["plain"]), layout="long")
    assert in_order(table) == (COUNTS > 0).tolist()


def test_a_repeated_combination_is_refused(tmp_path):
    with pytest.raises(InputError, match=rf"line {len(ROWS) + 2}, row P1: .* in line 2 already"):
        features(tmp_path, written([*LONG["plain"], ROWS[0]]))


def test_in_an_unfolding_an_absent_combination_is_missing(tmp_path):
    rows = [(i, "ab"[i % 2], 101 + j, (i + j) % 4 + 1) for i in range(9) for j in range(4)]
    text = written([("judge", "group", "product", "rank"), *rows[:-1]])
    delta = load(tmp_path, text, model="unfolding").stored.delta
    np.testing.assert_array_equal(delta.ravel(), [row[3] for row in rows[:-1]] + [np.nan])


def test_new_objects_get_every_feature_of_the_fit(tmp_path):
    text = written(LONG["plain"][:4])
    table = features(tmp_path, text, layout="long", fitted_features=SPECIES)
    assert sorted(table.column_names) == sorted(SPECIES)
    assert table.values.sum() == sum(row[2] for row in ROWS[:3])


def test_categories_are_equal_where_their_texts_are(tmp_path):
    piles = np.array(["+", "-", "none", "weak"])[COUNTS % 4]
    text = with_columns(values=piles, after={"remarks": ["ok", "late"] * 6})
    table = features(tmp_path, text, text_features=True)
    assert (table.column_names, table.categorical) == (SPECIES, tuple(range(9)))
    assert ((table.values[:, None] == table.values) == (piles[:, None] == piles)).all()
    turned = features(
        tmp_path, with_columns(SITES, piles.T, {"": SPECIES}), text_features=True, transpose=True
    )
    assert turned.values.tolist() == table.values.tolist()
    new = features(
        tmp_path, "\n".join(text.split("\n")[:3]), text_features=True, fitted_features=SPECIES
    )
    assert new.values[:, :9].tolist() == table.values[:2].tolist()


@pytest.mark.parametrize(("yes", "no"), [("TRUE", "FALSE"), ("yes", "no"), ("x", "")])
def test_answers_of_yes_and_no(tmp_path, yes, no):
    table = features(tmp_path, with_columns(values=np.where(COUNTS > 0, yes, no)))
    assert table.values.tolist() == (COUNTS > 0).tolist()


def test_a_card_sort_has_text_as_its_values(tmp_path):
    piles = np.array(["red", "blue", "odd"])[COUNTS % 3]
    rows = [(k + 1, card, piles[k, j]) for k in range(12) for j, card in enumerate(SPECIES)]
    text = written([("participant", "card", "pile"), *rows])
    inputs = load(tmp_path, text, distance="hamming", transpose=1)
    apart = (piles[:, :, None] != piles[:, None, :]).mean(axis=0)
    assert inputs.labels == SPECIES
    assert inputs.stored.delta == pytest.approx(apart[np.tril_indices(9, -1)])


def test_text_that_may_be_meant_otherwise(tmp_path):
    answers = np.array(["agree", "neutral", "disagree"])[COUNTS % 3]
    text = with_columns(values=answers, after={"height": np.arange(12) * 1.5})
    assert "gower or hamming" in said(features(tmp_path, text))
    text = with_columns(after={"height": ["n.d.", *range(30, 140, 10)]})
    assert "also 'n.d.'" in said(features(tmp_path, text, text_features=True))
