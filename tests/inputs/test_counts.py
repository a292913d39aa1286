"""The steps that prepare a table of counts, and the placing of new samples after them."""

import numpy as np
import pandas as pd
import pytest
from loading import codes, load, lower, refusal
from scipy import sparse, stats
from scipy.spatial.distance import pdist, squareform

import smacofcli
from smacofcli.inputs import load_inputs
from smacofcli.inputs.features import FeatureDistance, FeatureOptions, blocks, distances
from smacofcli.inputs.features.counts import Rarefaction
from smacofcli.inputs.features.metrics import METRICS
from smacofcli.inputs.features.resampling import Measure
from smacofcli.inputs.new_objects.features import fitted_table_arrays, read_new_features
from smacofcli.jobs.arguments import from_arguments
from smacofcli.parameters.keys.samples import UNIFRACS
from smacofcli.report.methods import methods_paragraph

RANDOM = np.random.default_rng(0)
NAMES = [f"otu{k}" for k in range(8)]
TABLE = pd.DataFrame(
    RANDOM.poisson(30, (6, 8)) * (RANDOM.random((6, 8)) < 0.7), list("abcdef"), NAMES
)
TREE = "(((otu0:1,otu1:2):1,(otu2:1,otu3:3):2):1,((otu4:1,otu5:1):4,(otu6:2,otu7:1):1):1);\n"
LINEAGES = [
    "k__Bacteria; p__Firmicutes; c__Bacilli",
    "k__Bacteria;p__Firmicutes;c__",
    "k__Bacteria; p__Firmicutes",
    "k__Bacteria; p__Bacteroidetes; c__uncultured",
    "k__Bacteria; p__Firmicutes; c__uncultured",
    "k__Bacteria",
    "Unassigned",
    "k__Bacteria; p__Firmicutes; c__Bacilli; o__Bacillales",
]
CLASSES = [[0, 7], [1, 2], [3], [4], [5], [6]]


def taxonomy(lineages, heading="Feature ID\tTaxon\n"):
    return heading + "".join(
        f"{a}\t{b}\n" for a, b in zip(NAMES[::-1], lineages[::-1], strict=True)
    )


def bray(table):
    return lower(squareform(pdist(table, "braycurtis")))


def plain(lineage):
    return [level.strip().split("__")[-1] for level in lineage.split(";")]


@pytest.mark.parametrize("rank", ["class", 3])
@pytest.mark.parametrize(
    "text",
    [
        taxonomy(LINEAGES),
        taxonomy(LINEAGES, ""),
        taxonomy(
            [
                ";".join(f"{x or 'Firmicutes_unclassified'}(98)" for x in plain(each)) + ";"
                for each in LINEAGES
            ],
            "OTU\tTaxonomy\n",
        ),
        taxonomy(
            ["\t".join([*plain(each), *["NA"] * 3][:4]) for each in LINEAGES],
            "\tKingdom\tPhylum\tClass\tOrder\n",
        ),
    ],
    ids=["qiime", "no header", "mothur", "phyloseq"],
)
def test_sums_to_a_rank_pool_the_unassigned_by_their_parent(tmp_path, text, rank):
    found = load(tmp_path, TABLE, taxonomy=text, rank=rank, distance="bray")
    sums = np.transpose([TABLE.iloc[:, group].sum(axis=1) for group in CLASSES])
    np.testing.assert_allclose(found.stored.delta, bray(sums))
    assert found.features.names == (
        *("Bacilli", "Firmicutes (unassigned)", "Bacteroidetes uncultured"),
        *("Firmicutes uncultured", "Bacteria (unassigned)", "Unassigned"),
    )
    assert not found.warnings and f"8 summed to 6 at rank {rank}" in found.description


def test_lineages_in_the_table_itself_and_ranks_that_are_skipped(tmp_path):
    lineages = [*LINEAGES[:7], "k__Bacteria; c__Bacilli; o__Bacillales"]
    text = TABLE.T.assign(taxonomy=lineages).rename_axis("#OTU ID").to_csv(sep="\t")
    found = load(tmp_path, text, rank="phylum", transpose=1).features
    assert found.lineages[:2] == ("k__Bacteria;p__Firmicutes", "k__Bacteria;p__Bacteroidetes")
    np.testing.assert_equal(found.values[:, 2], TABLE.otu5 + TABLE.otu7)


def test_a_bad_rank_or_taxonomy_is_explained(tmp_path):
    text = taxonomy(LINEAGES)
    assert "Did you mean genus?" in refusal(tmp_path, TABLE, rank="gensu")
    assert "key taxonomy" in refusal(tmp_path, TABLE, rank="genus")
    assert "kingdom, phylum, class, order" in refusal(tmp_path, TABLE, taxonomy=text, rank="genus")
    assert "rank to 4 or less" in refusal(tmp_path, TABLE, taxonomy=text, rank=6)
    assert "features of delta: otu3" in refusal(tmp_path, TABLE, taxonomy=text.replace("u3", "u9"))
    deep = taxonomy(["a;b;c;d;e;f;g;h;i"] * 8)
    assert "rank as a number" in refusal(tmp_path, TABLE, taxonomy=deep, rank="genus")


def test_prevalence_counts_the_objects_that_remain(tmp_path):
    table = "id,p,q,r,s\na,5,5,0,0\nb,5,0,5,0\nc,4,4,0,2\nd,0,0,1,1\ne,10,0,0,0\n"
    for least in 2, 0.5:
        found = load(tmp_path, table, mintotal=10, minprevalence=least, distance="bray")
        np.testing.assert_allclose(found.stored.delta, bray([[5, 5], [5, 0], [4, 4], [10, 0]]))
    assert "1 left out by mintotal (d), 2 features, 2 of 4 left out by" in found.description
    assert "from 2 to 10" in refusal(tmp_path, table, mintotal=11)
    assert "commonest is in 4 of the 5" in refusal(tmp_path, table, minprevalence=5)


def test_a_draw_is_hypergeometric():
    drawn = Rarefaction(10, 1, 0, np.arange(4)).draw(
        np.tile([8, 0, 12, 5], (3000, 1)), list(map(str, range(3000)))
    )
    assert (drawn.sum(axis=1) == 10).all() and not drawn[:, 1].any()
    shares = np.bincount(drawn[:, 0].astype(int), minlength=9) / 3000
    np.testing.assert_allclose(shares, stats.hypergeom(25, 8, 10).pmf(range(9)), atol=0.025)


def test_a_draw_depends_on_the_seed_and_not_on_the_other_objects(tmp_path):
    def rows(table, **keys):
        features = load(tmp_path, table, rarefy=50, **keys).features
        return dict(zip(features.labels, features.values.tolist(), strict=True))

    assert rows(TABLE[::-1], drop="b").items() < rows(TABLE).items()
    assert rows(TABLE, seed=1) != rows(TABLE)


def test_rarefactions_average_the_distances(tmp_path):
    table = "id,p,q\na,2,0\nb,2,2\nc,0,9\nd,1,0\n"
    found = load(tmp_path, table, rarefy=2, rarefactions=300, distance="jaccard")
    # b is (2, 0), (1, 1) or (0, 2) with chances 1/6, 4/6 and 1/6.
    np.testing.assert_allclose(found.stored.delta, [0.5, 1, 0.5], atol=0.05)
    assert found.objects.left_out == {"rarefy": ("d",)}


def test_what_is_no_count_is_refused_by_its_place(tmp_path):
    assert "line 3, row b, column q" in refusal(
        tmp_path, "id,p,q\na,1,2\nb,3,1.5\nc,2,2\n", rarefy=2
    )
    assert "row a, column q" in refusal(tmp_path, "id,p,q\na,1,-9\nb,3,1\nc,2,2\n", mintotal=2)


def test_low_total(tmp_path):
    table = 10 * TABLE
    table.loc["c"] = [3, 0, 1, 0, 0, 0, 0, 0]
    (warning,) = load(tmp_path, table, distance="bray").warnings
    assert warning.code == "low-total" and "c (4)" in warning.message
    for quiet in {"mintotal": 0}, {"rarefy": 100}, {"drop": "c"}:
        assert not load(tmp_path, table, distance="bray", **quiet).warnings
    assert "low-total" not in codes(load(tmp_path, table + 0.5, distance="bray"))
    assert "low-total" not in codes(load(tmp_path, table + 1, distance="euclidean"))


@pytest.fixture
def all_wide(monkeypatch):
    monkeypatch.setattr(blocks, "_WIDE_FEATURES", 0)
    monkeypatch.setattr(blocks, "_WIDE_CELLS", 0)
    monkeypatch.setattr(distances, "_DENSE_CELLS", 1000)


@pytest.mark.parametrize("steps", [(), ("wisconsin",), ("zscore",)], ids=str)
@pytest.mark.parametrize("name", sorted(set(METRICS) - set(UNIFRACS)))
def test_sparse_tables_give_the_distances_of_dense_ones(request, name, steps):
    metric, random = METRICS[name], np.random.default_rng(1)
    if steps == ("zscore",) and (metric.counts or metric.logarithms):
        steps = ("sqrt",)
    table = random.integers(1, 4, (30, 90)) * (random.random((30, 90)) < 0.15) / 3
    table[1], table[2] = table[0], table[0] * (1 + 1e-9)
    if not metric.undefined:
        table[3:5] = 0
    options = FeatureOptions(name, steps, 1.0)
    expected = FeatureDistance.of(table, options).triangle(table)
    request.getfixturevalue("all_wide")
    found = FeatureDistance.of(sparse.csr_array(table), options).triangle(sparse.csr_array(table))
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-13)
    assert found[0] == 0


@pytest.mark.parametrize(
    "keys",
    [
        {"distance": "bray", "mintotal": 20, "minprevalence": 2, "rarefy": 20, "rarefactions": 2},
        {"distance": "bray", "paths": 1, "neighbours": 9},
        {"distance": "jaccard", "landmarks": 12},
        *({"distance": distance, "tree": True} for distance in UNIFRACS),
    ],
    ids=str,
)
def test_every_step_keeps_a_table_sparse(tmp_path, request, keys):
    random = np.random.default_rng(2)
    table = random.integers(1, 9, (30, 90)) * (random.random((30, 90)) < 0.1)
    table[:, 0] = 1
    if "tree" in keys:
        keys = keys | {"tree": f"({','.join(f'({k}:1,{k + 1}:2):1' for k in range(1, 91, 2))});\n"}
    expected = load(tmp_path, table, **keys)
    request.getfixturevalue("all_wide")
    found = load(tmp_path, sparse.csr_array(table), **keys)
    assert sparse.issparse(found.features.values) and found.labels == expected.labels
    np.testing.assert_allclose(found.stored.delta, expected.stored.delta)


@pytest.mark.parametrize(
    "keys",
    [
        {"distance": "unifrac", "tree": TREE},
        {"distance": "normalizedunifrac", "tree": TREE, "rarefy": 60},
        {"distance": "bray", "rarefy": 60, "rarefactions": 3},
        {"distance": "bray", "taxonomy": taxonomy(LINEAGES), "rank": "class", "mintotal": 5},
    ],
    ids=["unifrac", "rarefied", "averaged", "rank"],
)
def test_new_samples_get_the_distances_of_a_joint_table(tmp_path, keys):
    """Each table lists only its own features, as a sequencing run does."""
    table = TABLE + 5
    table.loc["a":"d", ["otu3", "otu6"]] = table.loc["e":, "otu4"] = 0
    table.loc["a", "otu0"] = 0
    old, new = (part.loc[:, part.any()] for part in (table[:4], table[4:]))
    joint = squareform(np.zeros(15))
    joint[np.tril_indices(6, -1)] = load(tmp_path, table, **keys).stored.delta
    fitted = load(tmp_path, old, **keys).features
    files = {key: tmp_path / f"{key}.txt" for key in keys.keys() & {"tree", "taxonomy"}}
    placing = from_arguments(keys | files | {"delta": (new,)})
    found = read_new_features(placing, fitted_table_arrays(fitted, None), fitted.labels)
    np.testing.assert_allclose(found.to_fitted(found.rows), joint[4:, :4])
    assert not found.warnings


def test_place_leaves_out_shallow_samples_and_returns_a_fitted_one(tmp_path, all_wide):
    (tmp_path / "tree.nwk").write_text(f"({','.join(f'{k}:{k}' for k in range(1, 9))});")
    keys = {"distance": "weightedunifrac", "tree": tmp_path / "tree.nwk", "rarefy": 60}
    fit = smacofcli.fit(sparse.csr_array(TABLE), model="classical", labels=TABLE.index, **keys)
    fit.save(tmp_path / "fit")
    new = TABLE[:2].set_axis(range(1, 9), axis=1) // np.array([[1], [10]])
    with pytest.warns(smacofcli.SmacofWarning, match="total of b is below the fit's rarefy"):
        placed = smacofcli.place(smacofcli.load(tmp_path / "fit"), new)
    np.testing.assert_allclose(placed.configuration, fit.configuration[:1], atol=1e-9)


def test_taxonomy_is_kept_with_the_scores(tmp_path):
    lineages = pd.Series(LINEAGES, NAMES, name="Taxon")
    fit = smacofcli.fit(TABLE, model="classical", distance="bray", taxonomy=lineages)
    assert list(fit.tables["feature_scores"]["taxonomy"]) == LINEAGES


def community(objects=20):
    """Along two gradients, with no sample like another."""
    random = np.random.default_rng(3)
    means = np.exp(3 + 0.4 * random.normal(size=(objects, 2)) @ random.normal(size=(2, 30)))
    return pd.DataFrame(random.poisson(means), [f"s{k}" for k in range(objects)]).add_prefix("f")


@pytest.mark.filterwarnings("ignore::smacofcli.SmacofWarning")
@pytest.mark.parametrize("failed", [["s3"], ["s3", "s11"]])
def test_a_collapsed_map_gives_the_drop_that_mends_it(failed):
    table, keys = community(), {"model": "nonmetric", "distance": "bray", "starts": 1}
    table.loc[failed] = np.eye(len(failed), 30, dtype=int)
    warnings = smacofcli.fit(table, drop="s0", **keys).warnings
    (message,) = (each["message"] for each in warnings if each["code"] == "degenerate")
    assert f'drop = "s0,{",".join(failed)}"' in message
    assert not smacofcli.fit(table, drop=["s0", *failed], **keys).warnings


def test_an_object_that_really_is_far_away_is_no_collapse():
    points = np.random.default_rng(0).normal(size=(20, 2))
    points[4] += 60
    assert not smacofcli.fit(pdist(points), transform="interval", starts=1).warnings


def test_shuffled_features_take_their_paths_again():
    table, keys = community(12), {"distance": "bray", "paths": 1, "neighbours": 4, "starts": 1}
    inputs = load_inputs(parameters := from_arguments(keys | {"delta": table}))
    measure = Measure.of(inputs.features.distance, parameters)
    np.testing.assert_allclose(measure(inputs.features.values), inputs.stored.delta)
    apart = np.repeat([[1.0, 0], [0, 1]], 6, axis=0)
    assert np.isinf(measure(apart)).all()
    assert smacofcli.permute(table, replicates=4, **keys).summary["within"] == "columns"


def test_averaged_distances_have_no_table_to_shuffle():
    with pytest.raises(smacofcli.InputError, match="rarefactions=1"):
        smacofcli.permute(TABLE, distance="bray", rarefy=50, rarefactions=2)


def test_the_methods_paragraph_tells_each_step():
    sheet = pd.DataFrame({"day": range(6)}, TABLE.index)
    keys = {"metadata": sheet, "where": "day < 5", "drop": "a", "mintotal": 1, "minprevalence": 0.5}
    keys |= {"taxonomy": pd.Series(LINEAGES, NAMES), "rank": "class", "rarefy": 50}
    text = methods_paragraph(smacofcli.fit(TABLE, model="classical", rarefactions=2, **keys))
    said = (
        "“day < 5”",
        "1 object (a)",
        "8 features were summed to 6 taxa",
        "total below 1",
        "50% of",
    )
    places = [text.index(words) for words in (*said, "rarefied to 50", "over 2 independent")]
    assert places == sorted(places)
