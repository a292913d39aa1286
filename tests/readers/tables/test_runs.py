"""What stands beside the features in a study's table, and is none of them."""

import numpy as np
import pytest
from loading import load, refusal
from table_files import COUNTS, RATINGS, SITES, SPECIES, features, said, with_columns, written

GENES = tuple(f"ENSG{k:05}" for k in range(9))
TAXA = tuple(f"d__Bacteria;p__P{k % 3};g__{name}" for k, name in enumerate(SPECIES))
BMI = [24, 31, 22, 27, 25, 30, 21, 23, 28, 26, 29, 20]


@pytest.mark.parametrize("counter", ["__no_feature", "N_unmapped", "alignment_not_unique"])
def test_counters_are_no_genes(tmp_path, counter):
    text = with_columns(SITES, np.vstack([COUNTS.T, BMI]), {"gene": (*GENES, counter)})
    for hints in ({}, {"include": ("P*",)}):
        table = features(tmp_path, text, transpose=True, **hints)
        assert (table.values.tolist(), said(table)) == (COUNTS.tolist(), "")
        assert f"counters left out ({counter})" in table.notes
    assert features(tmp_path, text, transpose=True, include=("*",)).shape == (12, 10)


def test_what_follows_lineages_is_left_out_but_for_the_remainder(tmp_path):
    text = with_columns(TAXA, after={"Unassigned;__": BMI[::-1], "bmi": BMI})
    table = features(tmp_path, text)
    assert table.column_names == (*TAXA, "Unassigned;__")
    assert 'exclude = "bmi"' in said(table)
    assert features(tmp_path, text, include=("*",)).column_names[-1] == "bmi"


@pytest.mark.parametrize("names", [[f"Otu{k}" for k in range(9)], [f"{k:032x}" for k in range(9)]])
def test_what_follows_a_series_of_taxa_is_doubted(tmp_path, names):
    assert "column silt " in said(features(tmp_path, with_columns(names, after={"silt": BMI})))
    assert said(features(tmp_path, with_columns(names, after={"Other": BMI}))) == ""


@pytest.mark.parametrize("turned", [False, True])
def test_factors_beyond_a_blank(tmp_path, turned):
    after = {"": [""] * 12, "Creek": ["R", "M"] * 6, "Exposure": [1, 2] * 6, "silt": BMI}
    rows = [line.split(",") for line in with_columns(after=after).splitlines()]
    text = written(zip(*rows, strict=True) if turned else rows)
    table = features(tmp_path, text, transpose=turned)
    assert table.column_names == (*SPECIES, "silt")
    assert 'left out. Confirm that with exclude = "Exposure"' in said(table)
    assert 'counts as data. Set exclude = "silt"' in said(table)


def test_every_site_variable_is_named(tmp_path):
    random = np.random.default_rng(0)
    species = random.poisson(random.gamma(0.2, 9, (12, 40)))
    site = {f"soil {name}": random.integers(0, 9, 12) for name in "abcdefghijklmn"}
    names = [a + b for a in SPECIES[:8] for b in "vwxyz"]
    text = with_columns(names, species, {"site": SITES, **site, "use": ["hay", "grazed"] * 6})
    assert f'exclude = "{",".join(site)}"' in said(features(tmp_path, text))
    assert said(features(tmp_path, text, exclude=("soil*",))) == ""


def test_a_rating_called_weight(tmp_path):
    text = with_columns(("q1", "q2", "q3", "q4", "q5", "weight"), RATINGS[:12, :6])
    table = features(tmp_path, text)
    assert (table.values.tolist(), said(table)) == (RATINGS[:12, :6].tolist(), "")


def test_a_column_that_counts_the_rows(tmp_path):
    text = with_columns(before={"dose": range(1, 13)})
    assert "column dose counts the rows" in said(features(tmp_path, text))
    assert said(features(tmp_path, text, row_names=True)) == ""
    for patterns in (("*",), ("dose", "P*"), ("do*", "P*")):
        table = features(tmp_path, text, include=patterns)
        assert (table.row_labels, table.column_names[0], said(table)) == (None, "dose", "")
    named = features(tmp_path, text.replace("dose", "plot"), include=("*",))
    assert (named.column_names, said(named)) == (SPECIES, "")


def test_quoted_digits_among_bare_numbers(tmp_path):
    text = with_columns(after={"soil": [f'"{k % 4}"' for k in BMI]})
    assert "column soil has its digits as text" in said(features(tmp_path, text))
    all_quoted = with_columns(values=[[f'"{cell}"' for cell in row] for row in COUNTS])
    assert said(features(tmp_path, all_quoted)) == ""
    needed = with_columns(after={"mass": [f'"{k},5"' for k in BMI]})
    assert "as text" not in said(features(tmp_path, needed))


def test_a_long_table_of_numbered_features_without_a_header(tmp_path):
    text = written((4100 + j, SITES[i], COUNTS[i, j]) for j, i in np.argwhere(COUNTS.T))
    assert "long table has no header" in said(features(tmp_path, text))
    table = features(tmp_path, text, transpose=True)
    order = [table.row_labels.index(site) for site in SITES]
    assert (table.values[order].tolist(), said(table)) == (COUNTS.tolist(), "")


@pytest.mark.parametrize("again", [False, True])
def test_mothurs_cutoffs(tmp_path, again):
    header = ["label", "Group", "numOtus", *(f"Otu{k}" for k in range(9))]
    fine = [["unique", site, 9, *row] for site, row in zip(SITES, COUNTS, strict=True)]
    coarse = [["0.10", site, 6, *row[:6]] for site, row in zip(SITES, COUNTS, strict=True)]
    text = written([header, *fine, *[header[:9]] * again, *coarse], "\t")
    assert "one of: unique, 0.10" in refusal(tmp_path, text, distance="braycurtis")
    assert "no cutoff 0.2" in refusal(tmp_path, text, distance="braycurtis", cutoff=0.2)
    assert "6 features" in load(tmp_path, text, distance="euclidean", cutoff=0.1).description
    table = features(tmp_path, text, cutoff="unique")
    assert (table.row_labels, table.values.tolist()) == (SITES, COUNTS.tolist())
    assert "Remove the key cutoff" in refusal(tmp_path, with_columns(), layout="features", cutoff=1)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"clade": TAXA}, {}),
        ({"#OTU ID": GENES}, {"taxonomy": TAXA}),
        (
            {"ASV": GENES, "Domain": ["Bacteria"] * 9},
            {"Phylum": [f"P{k % 3}" for k in range(9)], "Genus": SPECIES},
        ),
    ],
)
def test_lineages_follow_their_features(tmp_path, before, after):
    first = next(iter(before.values()))[0]
    text = with_columns(SITES, COUNTS.T, before, after)
    table = features(tmp_path, text, transpose=True, exclude=(first,))
    assert (table.values.tolist(), table.lineages) == (COUNTS[:, 1:].tolist(), TAXA[1:])


def test_lineages_in_a_long_table(tmp_path):
    rows = [(SITES[i], GENES[j], TAXA[j], COUNTS[i, j]) for i, j in np.argwhere(COUNTS)]
    table = features(tmp_path, written([("sample", "asv", "taxonomy", "count"), *rows]))
    assert dict(zip(table.column_names, table.lineages, strict=True)) == dict(
        zip(GENES, TAXA, strict=True)
    )
