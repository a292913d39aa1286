"""A header disagrees with the types of the columns below it."""

import numpy as np
import pytest
from loading import load, refusal
from table_files import (
    COUNTS,
    ITEMS,
    RATINGS,
    SITES,
    SPECIES,
    features,
    said,
    with_columns,
    written,
)

MEASURES = (np.random.default_rng(2).random((12, 6)) * 50).round(1)
NUMBERS = {
    "years": ("country", range(1900, 1906), MEASURES),
    "uneven years": ("Land", (2000, 2005, 2012), (MEASURES[:, :3] * 900).astype(int)),
    "wavelengths": ("Probe", np.arange(400, 415, 2.5), MEASURES),
    "1, 2, 3": ("Art", range(1, 10), COUNTS),
    "plot numbers": ("Art", (1516, 1485, 1526, 1101, 1877, 1300, 1299, 1754, 1494), COUNTS),
    "after a name": ("Land", ("area", 1990, 1991, 1992, 1993, 1994), MEASURES),
}


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_header_of_numbers(tmp_path, kind):
    corner, names, values = NUMBERS[kind]
    table = features(tmp_path, with_columns(names, values, {corner: SITES}))
    assert (table.row_labels, table.column_names) == (SITES, tuple(map(str, names)))


@pytest.mark.parametrize(
    "values",
    [
        np.vstack([np.arange(1, 9), np.argsort(RATINGS[:11], axis=1) + 1]),  # rankings
        np.cumsum(MEASURES, axis=1).round(1),  # growth curves
        COUNTS,
    ],
)
def test_a_first_row_of_data_is_kept(tmp_path, values):
    table = features(
        tmp_path, written([label, *row] for label, row in zip(SITES, values, strict=True))
    )
    assert (table.values.tolist(), said(table)) == (values.tolist(), "")


def test_a_first_row_that_may_be_either_is_doubted(tmp_path):
    text = with_columns((5101, 5007, 5342), MEASURES[:, :3].astype(int) + 1, {"Art": SITES})
    assert "header 1" in said(features(tmp_path, text))
    assert features(tmp_path, text, header=True).row_labels == SITES


@pytest.mark.parametrize(
    "above",
    [
        "12,plots,,,,,,,,\n9,species,,,,,,,,\n" + ",Q" * 9 + "\n",  # PC-ORD
        ",herbs,,,trees,,,shrubs,,\n",
        "Year:,2019,,,,,,,,\nSurveyor:,Ann,,,,,,,,\n",
    ],
)
def test_rows_above_the_header(tmp_path, above):
    table = features(tmp_path, above + with_columns())
    assert (table.values.tolist(), table.column_names) == (COUNTS.tolist(), SPECIES)


def test_questions_in_full_below_the_header(tmp_path):
    header, body = with_columns(ITEMS, RATINGS, {"ResponseId": range(30)}).split("\n", 1)
    questions = written([["Response ID", *(f"How {item} are you?" for item in ITEMS)]])
    table = features(tmp_path, f"{header}\n{questions}{body}")
    assert (table.values.tolist(), table.column_names) == (RATINGS.tolist(), ITEMS)


@pytest.mark.parametrize("keys", [{}, {"layout": "features"}, {"model": "unfolding"}])
@pytest.mark.parametrize("text", ["from,to,distance\n", "Survey\nsite,oak,elm,ash\n"])
def test_a_header_alone(tmp_path, text, keys):
    assert "a header with no rows" in refusal(tmp_path, text, **keys)


def test_an_object_without_numbers_is_no_header(tmp_path):
    message = refusal(tmp_path, "id,x,y\na,n.d.,n.d.\nb,1,2\nc,3,4\nd,5,7\n", layout="features")
    assert "line 2, row a, column x: 'n.d.'" in message


@pytest.mark.parametrize(
    ("text", "names", "shape"),
    [
        ("Trees\n,h\nash,1.5\nelm,2.5\n", ("h",), (2, 1)),
        ("h,kind\n1,wet,x\n2,dry,y\n3,wet,x\n", ("h", "kind"), (3, 2)),
        ("h\nNA\n1.5\n2.5\n", ("h",), (3, 1)),
        ("ash,NA,NA\nelm,1,2\nfir,3,4\n", None, (3, 2)),
    ],
)
def test_narrow_tables_lose_no_row(tmp_path, text, names, shape):
    table = features(tmp_path, text, features=False)
    assert (table.column_names, table.shape) == (names, shape)


@pytest.mark.parametrize(
    "names", [range(6), [0, 0.5, 1, 2, 5, 10], [400.5, 402.1, 403.8, 405.4, 407.1], [1, 2, 3]]
)
@pytest.mark.parametrize("mean", [0.5, 6])
def test_a_header_of_numbers_is_never_data_in_silence(tmp_path, names, mean):
    counts = np.random.default_rng(0).poisson(mean, (20, len(names)))
    inputs = load(tmp_path, written([names, *counts]), distance="euclidean")
    assert len(inputs.labels) == 20 or "Set header 1" in inputs.warnings[0].message
