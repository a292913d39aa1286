"""Trees and the three UniFracs, against scikit-bio and the definition."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import codes, load, lower, refusal

from smacofcli.errors import InputError
from smacofcli.readers.newick import parse_tree

UNIFRACS = "unifrac", "weightedunifrac", "normalizedunifrac"
TREE = "((a:1,b:2):3,\n(c:4,d:5):6);\n"
COUNTS = "id,a,b,c\nx,1,1,0\ny,3,0,1\nz,0,0,2\n"


def random_tree(random, tips):
    """With polytomies, chains, and inner nodes with and without names."""
    nodes = [f"t{k}" for k in random.permutation(tips)]
    while len(nodes) > 1:
        size = min(random.integers(1, 5), len(nodes) - 1) if len(nodes) > 2 else 2
        joined = [
            f"{nodes.pop(random.integers(len(nodes)))}:{random.random()}" for _ in range(size)
        ]
        nodes.append(f"({','.join(joined)}){random.choice(['', '0.95', 'clade'])}")
    return nodes[0] + ";\n"


@pytest.mark.parametrize("seed", range(3))
def test_against_scikit_bio(tmp_path, seed):
    skbio = pytest.importorskip("skbio")
    random = np.random.default_rng(seed)
    newick, names = random_tree(random, 40), [f"t{k}" for k in range(30)]
    counts = random.poisson(4, (8, 30)) * (random.random((8, 30)) < 0.4)
    tree = skbio.TreeNode.read([newick])
    theirs = [("unweighted_unifrac", {})]
    theirs += [("weighted_unifrac", {"normalized": normalized}) for normalized in (False, True)]
    for distance, (metric, options) in zip(UNIFRACS, theirs, strict=True):
        expected = skbio.diversity.beta_diversity(metric, counts, taxa=names, tree=tree, **options)
        for source in newick, tree:
            found = load(
                tmp_path, pd.DataFrame(counts, columns=names), distance=distance, tree=source
            )
            np.testing.assert_allclose(found.stored.delta, lower(expected.data), rtol=1e-12)


@pytest.mark.parametrize(
    ("distance", "expected"),
    [
        ("unifrac", [12 / 16, 1, 4 / 14]),
        ("weightedunifrac", [4.5, 14.5, 10.5]),
        ("normalizedunifrac", [4.5 / 10, 1, 10.5 / 15.5]),
    ],
)
@pytest.mark.parametrize(
    "tree",
    [
        TREE,
        "[&R] (('a':1,\"b\":2e0)'it''s (a, b):'[&&NHX:x=1]:3, (c : 4,:5)0.9:6)root:7\n",
        "((((a:0.5):0.5,b:2,e f:9):3,g:1):0,(c:4):6);\n",
    ],
)
def test_by_hand(tmp_path, distance, expected, tree):
    found = load(tmp_path, COUNTS, distance=distance, tree=tree)
    np.testing.assert_allclose(found.stored.delta, expected)
    assert not found.warnings and "a tree of" in found.description


def test_a_depth_of_100000(tmp_path):
    tree = "(" * 10**5 + "a:1" + "".join(f",t{k}:1):1" for k in range(10**5)) + ";\n"
    table = "id,a,t0,t99999\nx,1,0,0\ny,0,1,0\nz,0,0,1\n"
    found = load(tmp_path, table, distance="weightedunifrac", tree=tree)
    assert found.stored.delta.tolist() == [2, 100001, 100001]


def test_packed_trees_and_underscores(tmp_path):
    artifact = io.BytesIO()
    with zipfile.ZipFile(artifact, "w") as archive:
        archive.writestr("1234/metadata.yaml", "type: Phylogeny[Rooted]")
        archive.writestr("1234/data/tree.nwk", TREE.replace("a:", "Poa_annua:"))
    packed = gzip.compress(TREE.replace("a:", "'Poa annua':").encode())
    for tree in artifact.getvalue(), packed:
        found = load(tmp_path, COUNTS.replace(",a,", ",Poa annua,"), distance="unifrac", tree=tree)
        assert found.stored.delta[0] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("tree", "said"),
    [
        ("((a:1,b:2):3,cc:1);\n", "lacks 1 of the 3 features of /delta.txt: c."),
        ("((a:1,b:2):3,c:1,a:1);\n", "the same name: a"),
        ("((a,b),c);\n", "no branch lengths"),
        ("((a:1,b:2):3,\nc:x);\n", "line 2, character 3"),
        ("((a:1,b:2):3,c:1\n", "brackets are closed"),
        ("((a:1,b:2):3,c:1));\n", "no open bracket"),
        ("((a:1,'b:2):3,c:1);\n", "never closed"),
        ("((a:1,b:2)(c:1));\n", "a comma is missing"),
        (TREE * 2, "only one tree"),
        ("#NEXUS\nbegin trees;\n", "not a tree in Newick format"),
    ],
)
def test_a_bad_tree_is_explained(tmp_path, tree, said):
    assert said in refusal(tmp_path, COUNTS, distance="unifrac", tree=tree)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.text("(),:;'[] a1.", max_size=14))
def test_any_text_is_a_tree_or_an_error(text):
    try:
        tree = parse_tree("(" + text, "tree")
    except InputError:
        return
    assert tree.stop.max() == len(tree.tips) and (tree.first < tree.stop).all()


def test_doubts_about_a_tree(tmp_path):
    found = load(tmp_path, COUNTS, distance="unifrac", tree="((a:-1,b):3,c:1);\n")
    assert "2 of the 4 branches" in found.warnings[0].message and found.stored.delta[0] == 0.25
    unrooted = "(a:1,b:1,((((c:1,d:1):1,e:1):1,f:1):1,g:1):1);\n"
    assert codes(load(tmp_path, COUNTS, distance="unifrac", tree=unrooted)) == ["tree"]
    assert not load(tmp_path, COUNTS, distance="weightedunifrac", tree=unrooted).warnings


def test_keys_that_cannot_go_with_a_tree(tmp_path):
    assert "key tree" in refusal(tmp_path, COUNTS, distance="unifrac")
    assert "only with distance unifrac" in refusal(tmp_path, COUNTS, distance="bray", tree=TREE)
    assert "a tip for each" in refusal(tmp_path, COUNTS, distance="unifrac", tree=TREE, rank=2)
    gap = COUNTS.replace("3,0", "3,")
    assert "blank = 0" in refusal(tmp_path, gap, distance="unifrac", tree=TREE)


def test_resampled_features_keep_their_tips(tmp_path):
    features = load(tmp_path, COUNTS, distance="weightedunifrac", tree=TREE).features
    drawn = features.values[:, [2, 0, 0]]
    found = features.distance.refitted(drawn, np.array([2, 0, 0])).triangle(drawn)
    np.testing.assert_allclose(found, [14 / 7, 14, 14 * 6 / 7])
