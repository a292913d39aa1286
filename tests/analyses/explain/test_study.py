"""Formulas, subjects and contrasts, against vegan, brute force and noise."""

import warnings
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from scipy.stats import f_oneway, kstest

import smacofcli
from smacofcli.analyses.explain.formula import parse_formula
from smacofcli.analyses.explain.pairwise import holm
from smacofcli.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::smacofcli.SmacofWarning")


def fitted(points, distance="euclidean"):
    return smacofcli.fit(pdist(points, distance), model="classical", ndim=min(points.shape[1], 2))


def codes(found):
    return [warning["code"] for warning in found.warnings]


@pytest.fixture(scope="module")
def survey(community):
    counts, sites = community
    return fitted(counts, "braycurtis"), sites


# vegan 2.6-4, adonis2 with 4,999 permutations: df, sum of squares, F and p.
ADONIS = {
    ("soil * use + depth", "terms"): {
        "soil": (2, 0.31691779912, 0.8155639740, 0.61),
        "use": (2, 0.23928216569, 0.6157745463, 0.77),
        "depth": (1, 0.04672945797, 0.2405094479, 0.92),
        "soil:use": (3, 0.90847167755, 1.5585887438, 0.12),  # one cell is empty
        "Residual": (21, 4.08016660477),
        "Total": (29, 5.59156770509),
    },
    ("soil * use + depth", "margin"): {
        "depth": (1, 0.07464158873, 0.3841689605, 0.85),
        "soil:use": (3, 0.90847167755, 1.5585887438, 0.11),
        "soil": (2, 0.28180339215),  # vegan has these two only without the interaction
        "use": (2, 0.23885953400),
    },
    ("soil + wet + use", "terms"): {"soil": (2, 0.3169177991, 0.7867295287), "wet": (0, 0)},
    ("soil + wet + use", "margin"): {"soil": (1, 0.1669283412, 0.8287792956, 0.53), "wet": (0, 0)},
    ("soil / depth", "terms"): {"soil:depth": (3, 0.6327611336, 1.0905235599, 0.38)},
    ("use + soil:depth", "terms"): {"soil:depth": (3, 0.3804339307, 0.6161358230, 0.85)},
}


@pytest.mark.parametrize(("formula", "by"), ADONIS)
def test_the_table_is_that_of_adonis2(survey, formula, by):
    found = smacofcli.explain(*survey, columns="depth", formula=formula, by=by)
    rows = {row["term"]: row for row in found.terms}
    for term, expected in ADONIS[formula, by].items():
        cells = [rows[term][key] for key in ("df", "sum_of_squares", "f", "p")][: len(expected)]
        assert cells[:3] == pytest.approx(expected[:3], rel=1e-8), term
        assert cells[3:] == pytest.approx(expected[3:], abs=0.06), term
        assert rows[term]["r2"] == pytest.approx(expected[1] / 5.59156770509)


def test_a_contrast_is_the_test_of_its_two_groups_alone(survey):
    found = smacofcli.explain(*survey, columns="depth", pairwise="soil")
    assert [row["contrast"] for row in found.contrasts] == ["a vs b", "a vs c", "b vs c"]
    row = found.contrasts[1]  # adonis2 and betadisper without the group b
    assert (row["objects"], row["f"], row["r2"]) == pytest.approx((15, 0.623537685, 0.04576914597))
    assert (row["p"], row["dispersion_f"]) == pytest.approx((0.675, 0.02897), rel=0.07)
    table = found.tables["pairwise"]
    assert table["p_holm"].tolist() == holm(table["p"]).tolist()
    assert "few-permutations" in codes(smacofcli.explain(*survey, pairwise="soil", replicates=19))


def test_holms_adjustment():
    adjusted = holm(np.array([0.04, np.nan, 0.01, 0.03, 0.6]))
    assert adjusted == pytest.approx([0.09, np.nan, 0.04, 0.09, 0.6], nan_ok=True)


@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("a * b + c", "a b c a:b"),
        ("d ~ (a + b) * c", "a b c a:c b:c"),
        ("b:a + a + a", "a b:a"),
        ("a * b * c", "a b c a:b a:c b:c a:b:c"),
        ("a / b / c", "a a:b a:b:c"),
        ("`a` + [b]*C", "a b c b:c"),
        ("body-site*N(mg/l)", "body-site N(mg/l) body-site:N(mg/l)"),
    ],
)
def test_formulas_expand_as_in_r(formula, terms):
    found = parse_formula(formula, ["a", "b", "c", "body-site", "N(mg/l)"], str.lower)
    assert " ".join(map(":".join, found)) == terms


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("depth + soyl", "character 9.*no column 'soyl'. Did you mean 'soil'"),
        ("depth +", "its end: the name of a column"),
        ("(depth + soil", "closing bracket"),
        ("soil + log(depth)", "character 8.*no functions"),
        ("(soil + use)^2", "character 13"),
        ("", "the name of a column"),
        ("soil * site", "none is left"),
        ("soil + same", "same does not vary"),
    ],
)
def test_a_bad_formula_is_refused_with_its_place(survey, formula, message):
    result, sites = survey
    sites = sites.assign(site=np.arange(30) // 2 + 100, same=1)
    with pytest.raises(InputError, match=message):
        smacofcli.explain(result, sites, formula=formula, factors="site")


def test_a_gap_drops_its_object_from_the_whole_formula(community):
    counts, sites = community
    gappy = sites.assign(depth=sites.depth.mask(sites.index < 2))
    found = smacofcli.explain(fitted(counts), gappy, formula="soil + depth", replicates=9)
    fewer = smacofcli.explain(
        fitted(counts[2:]), sites[2:].reset_index(drop=True), formula="soil + depth", replicates=9
    )
    assert found.terms[:3] == [pytest.approx(row) for row in fewer.terms[:3]]
    assert found.terms[3]["note"].startswith("2 of the objects")


def test_whole_subjects_of_any_size_exchange_their_values():
    subjects = np.repeat(np.arange(7), [1, 2, 2, 3, 4, 6, 9])
    random = np.random.default_rng(0)
    line = random.normal(size=7)[subjects] + 0.5 * random.normal(size=27) + (subjects % 2)
    sheet = {"mouse": subjects, "diet": np.where(subjects % 2, "fat", "lean")}
    row = smacofcli.explain(
        fitted(line[:, None]), sheet, subject="mouse", formula="diet", replicates=4999
    )

    def f_ratios(treated):
        groups = [line[np.isin(subjects, treated) == side] for side in (True, False)]
        return f_oneway(*groups)[0], f_oneway(*(abs(each - each.mean()) for each in groups))[0]

    every = np.array([f_ratios(treated) for treated in combinations(range(7), 3)])
    exact = (every >= np.array(f_ratios([1, 3, 5])) - 1e-9).mean(axis=0)
    mouse, diet = row.variables
    assert (diet["permuted"], row.terms[0]["permuted"], row.subjects) == ("between", "between", 7)
    assert diet["permanova_f"] == pytest.approx(f_ratios([1, 3, 5])[0])
    assert (diet["permanova_p"], diet["dispersion_p"]) == pytest.approx(exact, abs=0.02)
    assert diet["p"] == diet["permanova_p"] == row.terms[0]["p"]
    assert (mouse["permanova_p"], mouse["note"]) == (None, "each subject is its own group")


def repeated_samples(random, effect):
    """Unequal subjects that differ much. `sex` and `phase` have an effect, and the others none."""
    sizes = random.integers(2, 7, 12)
    subjects = np.repeat(np.arange(12), sizes)
    visits = np.concatenate([random.permutation(size) for size in sizes])
    sex = np.arange(12) % 2
    sheet = {
        "mouse": subjects,
        "sex": np.array(["f", "m"])[sex][subjects],
        "phase": np.where(visits % 2, "early", "late"),
        "diet": random.permutation(list("aaabbbbccccc"))[subjects],
        "mass": (random.normal(size=12) + effect * sex)[subjects],
        "side": random.choice(["left", "right", "right"], len(subjects)),
    }
    points = random.normal(size=(12, 8))[subjects] + 0.6 * random.normal(size=(len(subjects), 8))
    responses = 1 + 0.5 * random.normal(size=(12, 8))[subjects]  # each subject has its own
    return fitted(
        points + effect * (sex[subjects, None] + responses * (visits % 2)[:, None])
    ), sheet


def assert_uniform(found):
    for key in found[0]:
        p = np.array([each[key] for each in found], float)
        smooth = p - np.random.default_rng(0).uniform(0, 1 / 20, len(p))
        assert kstest(smooth, "uniform").pvalue > 0.002, key


def test_p_values_of_repeated_samples_are_uniform_under_the_null():
    found = []
    for seed in range(60):
        result, sheet = repeated_samples(np.random.default_rng(seed), 0)
        options = {"subject": "mouse", "columns": "diet,mass,side", "replicates": 19, "seed": seed}
        rows = smacofcli.explain(result, sheet, **options).variables
        assert [row["permuted"] for row in rows] == ["between", "between", "within"]
        keys = "p", "permanova_p", "dispersion_p"
        found.append({(row["variable"], key): row[key] for row in rows for key in keys if row[key]})
    assert_uniform(found)


def test_each_term_is_uniform_under_its_null_while_others_have_an_effect():
    found, real = [], []
    for seed in range(60):
        result, sheet = repeated_samples(np.random.default_rng(seed), 1.5)
        options = {"subject": "mouse", "columns": "mass", "replicates": 19, "seed": seed}
        formula = "sex + mass + side + diet * phase"
        rows = smacofcli.explain(result, sheet, formula=formula, **options).terms[:-2]
        found.append({row["term"]: row["p"] for row in rows})
        real.append([found[-1].pop("sex"), found[-1].pop("phase")])
    assert_uniform(found)
    assert (np.median(real, axis=0) <= 0.1).all()


def test_subjects_stay_in_their_strata_and_few_of_them_are_noted():
    result, sheet = repeated_samples(np.random.default_rng(0), 3)
    sheet["arm"] = np.where(sheet["mouse"] < 1, "one", "rest")
    found = smacofcli.explain(
        result, sheet | {"room": sheet["sex"]}, subject="mouse", strata="room", formula="sex + mass"
    )
    rows = {row["variable"]: row for row in found.variables}
    assert (rows["sex"]["permanova_p"], found.terms[0]["p"]) == (1, None)
    assert "strata" in codes(found) and rows["arm"]["note"].endswith("below 0.17")


def test_pseudoreplication_is_named_with_its_remedy():
    result, sheet = repeated_samples(np.random.default_rng(0), 0)

    def messages(sheet, **options):
        found = smacofcli.explain(result, sheet, replicates=9, **options).warnings
        return [each["message"] for each in found if each["code"] == "pseudoreplication"]

    (message,) = messages(sheet)
    assert "sex, diet, mass" in message and message.endswith("--subject mouse.")
    assert messages({"unit": sheet["mouse"], "diet": sheet["diet"]}, columns="diet")
    assert not messages(sheet, subject="mouse") and not messages(sheet, columns="phase,side")
    # A column that only names the cells of a crossed design, or times, holds no subjects.
    crossed = {"sex": sheet["sex"], "diet": sheet["diet"]}
    assert not messages(crossed | {"treatment": np.char.add(sheet["sex"], sheet["diet"])})
    assert not messages({"week": sheet["mouse"], "half": sheet["mouse"] // 6})


def test_a_slip_costs_only_its_own_column(survey):
    result, sites = survey
    sites = sites.assign(nitrate=["<0.1", *np.arange(29) / 7])
    found = smacofcli.explain(result, sites, replicates=9)
    assert found.variables[0]["p"] and "not-tested" in codes(found)
    with pytest.raises(InputError, match="not a finite number"):
        smacofcli.explain(result, sites, formula="nitrate")
    with warnings.catch_warnings(action="error"):
        smacofcli.explain(result, sites, columns=["depth", "nitrate"], missing="<0.1", replicates=9)


def test_a_formula_needs_every_pair(community):
    counts, sites = community
    square = squareform(pdist(counts))
    square[0, 1] = square[1, 0] = np.nan
    result = smacofcli.fit(square, starts=1, itmax=3)
    with pytest.raises(InputError, match="needs every pair"):
        smacofcli.explain(result, sites, formula="soil")
    with pytest.raises(InputError, match="Add --formula"):
        smacofcli.explain(result, sites, by="terms")


def test_with_subjects_the_f_that_is_tested_is_that_of_a_split_plot():
    """R's aov(y ~ sex + diet * week + Error(mouse))."""
    k = np.arange(30)
    sheet = {"mouse": k // 3, "diet": k // 3 % 3 == 0, "week": k % 3, "sex": k < 15}
    result = fitted((np.sin(k * k) + np.cos(3 * (k // 3)))[:, None])
    options = {"subject": "mouse", "factors": "week", "by": "terms", "replicates": 0}
    rows = smacofcli.explain(result, sheet, formula="sex + diet * week", **options).terms[:-2]
    expected = [0.58348, 0.00285, 0.85882, 1.45189]
    assert [row["f_tested"] for row in rows] == pytest.approx(expected, abs=1e-5)
    assert [row["permuted"] for row in rows] == ["between", "between", "within", "between"]
