"""NEXUS and MEGA distances, written in every way that their formats allow."""

import gzip
import itertools

import numpy as np
import pytest
from loading import DELTA, NAMES, load, lower, refusal
from scipy.spatial.distance import pdist, squareform

FIVE = squareform(pdist(np.random.default_rng(0).normal(size=(5, 2)))).round(3)
TAXA = ("a", "b c", "it's", "4", "e[1]")
WRITTEN = ("a", "'b c'", "'it''s'", "4", "'e[1]'")
FOUR = "#NEXUS\nbegin taxa; dimensions ntax=4; taxlabels Oslo Rome Bern Riga; end;\n"
ROWS = "Oslo\nRome 20.1\nBern 14.6 6.9\nRiga 8.4 18.7 15.9\n"
MEGA_TAXA = "#Oslo\n#Rome\n#Bern\n#Riga\n"
MEGA_LOWER, MEGA_UPPER = "20.1\n14.6 6.9\n8.4 18.7 15.9\n", "20.1 14.6 8.4\n6.9 18.7\n15.9\n"


def nexus(triangle, diagonal, labels, width):
    inside = {"lower": np.tri(5), "upper": np.tri(5).T, "both": np.ones((5, 5))}[triangle] > 0
    np.fill_diagonal(inside, diagonal)
    lines = []
    for low in range(0, 5, width):
        for row in range(5):
            cells = [str(FIVE[row, k]) for k in range(low, min(low + width, 5)) if inside[row, k]]
            if cells or low == 0:
                lines.append(" ".join([WRITTEN[row]] * labels + cells))
    options = ["nodiagonal"] * (not diagonal) + ["nolabels"] * (not labels)
    options += ["interleave"] * (width < 5)
    return (
        f"#NEXUS\n[a [nested] comment; it's long]\nBEGIN TAXA;\nDIMENSIONS NTAX=5;\nTAXLABELS "
        f"{' '.join(WRITTEN)};\nEND;\nBEGIN DISTANCES;\nFORMAT TRIANGLE = {triangle.upper()} "
        f"{' '.join(options)};\nMATRIX\n" + "\n".join(lines) + "\n;\nEND;\n"
    )


def distances(options, rows=ROWS, taxa=FOUR):
    return f"{taxa}begin distances; {options};\nmatrix\n{rows};\nend;\n"


@pytest.mark.parametrize("triangle", ["lower", "upper", "both"])
def test_every_nexus_layout(tmp_path, triangle):
    for options in itertools.product([True, False], [True, False], [5, 3, 2, 1]):
        if triangle == "both" and options[:2] == (False, False) and options[2] < 5:
            assert "labels or its diagonal" in refusal(tmp_path, nexus(triangle, *options))
            continue
        inputs = load(tmp_path, nexus(triangle, *options))
        assert (inputs.labels, inputs.stored.delta.tolist()) == (TAXA, lower(FIVE).tolist()), (
            options
        )


@pytest.mark.parametrize(
    "text",
    [
        distances("format triangle=lower no diagonal labels=left"),
        distances("format diagonal=no", ROWS.replace("\n", " ")),
        distances("format nodiagonal", "1\n2 20.1\n3 14.6 6.9\n4 8.4 18.7 15.9\n"),
        distances("dimensions newtaxa ntax=4 nchar=90; format nodiagonal", taxa="#nexus\n"),
        distances(
            "format nodiagonal", taxa=FOUR.replace("4;", "5;").replace("Bern", "Bern Kiev")
        ).replace("format", "dimensions ntax=4; format"),
        distances("format nodiagonal") + "begin trees; tree t = ((Oslo,Rome),Bern); end;\n",
        gzip.compress(distances("format nodiagonal").replace("\n", "\r\n").encode("utf-16")),
    ],
    ids=["SplitsTree", "one line", "numbers", "no taxa block", "subset", "trees", "packed"],
)
def test_nexus_as_programs_write_it(tmp_path, text):
    inputs = load(tmp_path, text)
    assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)


@pytest.mark.parametrize(
    "text",
    [
        distances("format nodiagonal", ROWS.replace("6.9", "?")),
        distances("format nodiagonal missing=x", ROWS.replace("6.9", "x")),
        distances("format nodiagonal missing=9", ROWS.replace("6.9", "9")),
        "#mega\n!Title t;\n" + MEGA_TAXA + MEGA_LOWER.replace("6.9", "?"),
        "#mega\n!Title t;\n" + MEGA_TAXA + MEGA_LOWER.replace("6.9", "n/c"),
        "#mega\n!Format Missing=*;\n" + MEGA_TAXA + MEGA_LOWER.replace("6.9", "*"),
    ],
)
def test_missing_distances(tmp_path, text):
    assert np.isnan(load(tmp_path, text).stored.delta).tolist() == [d == 6.9 for d in DELTA]


def test_several_nexus_blocks_are_sources(tmp_path):
    text = distances("title air; format nodiagonal") + distances(
        "title road; format nodiagonal", taxa=""
    )
    assert "2 matrices" in refusal(tmp_path, text)
    assert load(tmp_path, text, model="indiff").stored.delta.tolist() == [DELTA, DELTA]


@pytest.mark.parametrize(
    "text",
    [
        "#mega\n!Title: t;\n!Format DataType=Distance DataFormat=LowerLeft NTaxa=4;\n!Description\n"
        "  No. of Taxa : 4\n  #1 method [d]\n;\n\n[1] #Oslo_{north}\n[2] #Rome{south}\n[3] #Bern\n"
        "[4] #Riga\n\n[   1 2 3 4 ]\n[1]  [0.1] [0.2][0.3]\n[2] 20.1 [0.1]\n[3] 14.6 6.9\n"
        "[4] 8.4 18.7 15.9\n\nTable. Estimates of divergence\nThe number of differences are shown.",
        "#MEGA\n!Format\n DataType = distance\n DataFormat = upperright;\n"
        + MEGA_TAXA
        + MEGA_UPPER,
        "#mega\n!Format DataFormat=UpperRight;\n" + MEGA_TAXA + MEGA_UPPER.replace("\n", " "),
        "#mega\nTITLE: 4 cities\nA remark\n" + MEGA_TAXA + MEGA_UPPER,
        "#mega\n!Title t;\n" + MEGA_TAXA + MEGA_LOWER.replace(".", ","),
        "#mega\n!Title t;\n" + MEGA_TAXA + "0\n" + MEGA_LOWER.replace("\n", " 0\n"),
    ],
    ids=["export", "upper", "one line", "version 1", "commas", "diagonal"],
)
def test_mega(tmp_path, text):
    inputs = load(tmp_path, text)
    assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (distances("format diagonal"), "10 entries, but 4 taxa need 14"),
        (distances("format nodiagonal triangle=upper"), "form the lower triangle"),
        (distances("format nodiagonal", ROWS.replace("6.9", "6.o")), "row Bern: '6.o'"),
        (distances("format nodiagonal")[:-12], "no complete DISTANCES block"),
        (FOUR + "[ begin", "line 3: this [ is never closed"),
        ("#mega\n!Format DataFormat=LowerLeft;\n" + MEGA_TAXA + MEGA_UPPER, "upper triangle"),
        ("#mega\n!Format NTaxa=5;\n" + MEGA_TAXA + MEGA_UPPER, "NTaxa is 5"),
        ("#mega\n" + MEGA_TAXA + MEGA_UPPER.replace("\n", " "), "DataFormat=LowerLeft"),
        ("#mega\n" + MEGA_TAXA[6:] + MEGA_LOWER, "number for 4 taxa"),
        ("#mega\n!Format DataType=DNA;\n#a\nACGT\n#b\nACGA\n", "holds no distances"),
    ],
)
def test_faults(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


def test_nexus_labels_no_keeps_the_diagonal(tmp_path):
    rows = "0\n20.1 0\n14.6 6.9 0\n8.4 18.7 15.9 0\n"
    for options in ("labels=no diagonal", "labels = no diagonal", "no labels diagonal"):
        inputs = load(tmp_path, distances(f"format {options}", rows))
        assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)


def test_nexus_distances_belong_to_the_taxa_that_they_link(tmp_path):
    taxa = FOUR.replace("taxa;", "taxa; title Big_cities;")
    taxa += "begin taxa; title lice; dimensions ntax=4; taxlabels a b c d; end;\n"

    def linked(link):
        return distances(f"{link} format nolabels nodiagonal", MEGA_LOWER, taxa)

    assert load(tmp_path, linked("LINK TAXA = 'big cities';")).labels == NAMES
    assert load(tmp_path, linked("link taxa=lice;")).labels == tuple("abcd")
    assert "no TAXA block has that TITLE" in refusal(tmp_path, linked("link taxa=fleas;"))
    assert "add LINK TAXA" in refusal(tmp_path, linked(""))


@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("triangle", ["LowerLeft", "UpperRight"])
def test_mega_in_blocks_of_columns(tmp_path, triangle, width, numbered):
    inside = np.tri(5, k=-1) if triangle == "LowerLeft" else np.tri(5, k=-1).T
    text = f"#mega\n!Format DataFormat={triangle};\n" + "".join(
        f"[{k}] #t{k}\n" for k in range(1, 6)
    )
    for low in range(0, 5, width):
        columns = range(low, min(low + width, 5))
        text += "\n[" + "".join(f"{k + 1:7}" for k in columns) + " ]\n"
        for row in range(5):
            cells = " ".join(str(FIVE[row, k]) for k in columns if inside[row, k])
            text += f"[{row + 1:2}] {cells}\n" if numbered else f"{cells}\n"
    assert load(tmp_path, text).stored.delta.tolist() == lower(FIVE).tolist()
