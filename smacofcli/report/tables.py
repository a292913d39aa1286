"""The report's tables, as text. One macro lays them all out, for screen, phone and paper."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from ..parameters import KEYS
from ..results import Result, coordinates
from .captions import distance_name
from .file_names import file_names
from .formatting import number, p_value
from .permutation_tests import PermutationTests, Row
from .stress_shares import comparable_sets

_WORST = 10
_DIMENSIONS_ACROSS = 6  # more columns of numbers would not fit on A4
_MEASURES = {
    "agreement": "Agreement: the share of the judgements that the map reproduces",
    "constrained_share": "Share of the variation that the predictors explain",
    "adjusted_share": "The same, adjusted for the number of predictors",
    "covariate_share": "Share that the covariates explain",
    "stress1_sampled": "Stress-1 of all pairs, estimated from a sample",
    "stress1_sampled_error": "Standard error of that estimate",
    "stress1": "Stress-1: √(Σ w (disparity − distance)² / Σ w disparity²)",
    "stress2": "Stress-2: √(Σ w (disparity − distance)² / Σ w (disparity − mean disparity)²)",
    "stress": "Raw stress: ½ Σ w (disparity − distance)²",
    "rstress": "rStress: the square of stress-1",
    "constant": "Additive constant",
    "radius": "Radius",
    "r2_linear": "Squared correlation of disparities and distances",
    "trustworthiness": "Trustworthiness, for 10 neighbours",
    "continuity": "Continuity, for 10 neighbours",
    "tuning": "Threshold of the robust loss",
    "fixed_scale": "Scale factor of the fixed points",
    "pstress": "Penalised stress, as in PREFSCAL",
    "asymmetry": "Asymmetry: the skew-symmetric share of the sum of squares",
}


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    kind: Literal["name", "word", "number", "text"] = "number"  # a name is the user's own text
    group: str = ""  # a heading over neighbouring columns


class PageTable(NamedTuple):
    id: str
    columns: list[Column]
    title: str = ""
    caption: str = ""
    notes: Sequence[str] = ()  # one for each row, on a line under it

    @property
    def filled(self) -> list[Column]:
        return [column for column in self.columns if any(column.cells)]

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each heading of the upper row, and the number of columns under it."""
        return [(name, len(list(run))) for name, run in groupby(c.group for c in self.filled)]


def permutation_tables(tests: PermutationTests) -> list[PageTable]:
    tables = [_terms(tests)] if tests.terms else []
    tables += [_each_alone(tests.rows)] if tests.rows else []
    return tables + ([_contrasts(tests.pairs)] if tests.pairs else [])


def _terms(tests: PermutationTests) -> PageTable:
    rows = tests.terms
    columns = [
        Column("Term", [row["term"] for row in rows], "name"),
        _statistic("df", rows, "df"),
        _statistic("Sum of squares", rows, "sum_of_squares"),
        _statistic("R²", rows, "r2"),
        _statistic("F", rows, "f"),
        _statistic("F tested", rows if tests.summary.get("subject") else [], "f_tested"),
        _statistic("p", rows, "p"),
        _permuted(rows),
    ]
    caption = "Each term is added after those above it, so their order matters."
    if tests.summary["by"] == "margin":
        caption = (
            "Each term is added after all others that do not contain it, so the sums of squares "
            "need not add up to the total."
        )
    if tests.summary.get("subject"):
        caption += " F tested is against the variation between or within subjects, and gives p."
    title = f"PERMANOVA of {tests.summary['formula']}"
    return PageTable("terms", columns, title, caption, [row["note"] for row in rows])


def _contrasts(rows: Sequence[Row]) -> PageTable:
    permanova, dispersion = "PERMANOVA", "Dispersion"
    columns = [
        Column("Variable", [row["variable"] for row in rows], "name"),
        Column("Groups", [row["contrast"] for row in rows], "name"),
        _statistic("Objects", rows, "objects"),
        _statistic("F", rows, "f", permanova),
        _statistic("R²", rows, "r2", permanova),
        _statistic("p", rows, "p", permanova),
        _statistic("Holm's p", rows, "p_holm", permanova),
        _statistic("F", rows, "dispersion_f", dispersion),
        _statistic("p", rows, "dispersion_p", dispersion),
        _statistic("Holm's p", rows, "dispersion_p_holm", dispersion),
        _permuted(rows),
    ]
    caption = ""
    if any(row["p_holm"] is not None for row in rows):
        caption = "Holm's p is adjusted for the number of pairs of that variable's groups."
    return PageTable(
        "contrasts", columns, "Pairs of groups", caption, [row["note"] for row in rows]
    )


def _permuted(rows: Sequence[Row]) -> Column:
    """Between or within subjects. Where all permutations were free, the column is left out."""
    ways = [row["permuted"] for row in rows]
    return Column("Permuted", ways if set(ways) - {"free", ""} else [], "word")


def _each_alone(rows: Sequence[Row]) -> PageTable:
    fit, permanova, dispersion = "Fit to the map", "PERMANOVA", "Dispersion"
    columns = [
        Column("Variable", [row["variable"] for row in rows], "name"),
        Column("Kind", [row["kind"] for row in rows], "word"),
        _statistic("Objects", rows, "objects"),
        _statistic("R²", rows, "r2", fit),
        _statistic("p", rows, "p", fit),
        _statistic("F", rows, "permanova_f", permanova),
        _statistic("R²", rows, "permanova_r2", permanova),
        _statistic("p", rows, "permanova_p", permanova),
        _statistic("F", rows, "dispersion_f", dispersion),
        _statistic("p", rows, "dispersion_p", dispersion),
        _permuted(rows),
    ]
    explanations = {
        "r2": "The fit to the map says how well the coordinates predict a variable.",
        "permanova_f": "PERMANOVA compares each variable alone with the dissimilarities "
        "themselves, not the map.",
        "dispersion_f": "Dispersion says whether groups differ in spread.",
        "p": "The p-values come from permutations, and are not adjusted for the number of tests.",
    }
    caption = " ".join(
        text for name, text in explanations.items() if any(row[name] is not None for row in rows)
    )
    return PageTable(
        "variables", columns, "Each variable alone", caption, [row["note"] for row in rows]
    )


def _statistic(heading: str, rows: Sequence[Row], name: str, group: str = "") -> Column:
    def cell(value: float | None) -> str:
        if value is None:
            return ""
        if name in ("objects", "df"):
            return f"{value:,.0f}"
        if "p" in name.split("_"):
            return p_value(value)
        if name.endswith("r2"):
            return f"{value:.3f}".replace("-", "−")
        return number(value, 4 if name == "sum_of_squares" else 3)

    return Column(heading, [cell(row[name]) for row in rows], group=group)


def worst_tables(result: Result) -> list[PageTable]:
    """Empty if every pair fits exactly."""
    if "agreement" in result.summary:
        return [_least_agreement(result)]
    if not (result.tables["points"]["stress_share"] > 0).any():
        return []
    return [_worst_objects(result), _worst_pairs(result)]


def _least_agreement(result: Result) -> PageTable:
    table = result.tables["points"]
    worst = np.argsort(table["agreement"], kind="stable")[:_WORST]
    columns = [
        Column("Object", list(table["label"][worst]), "name"),
        Column("Judgements", [f"{count:,.0f}" for count in table["comparisons"][worst]]),
        Column("Reproduced", _percentages(100 * table["agreement"][worst])),
    ]
    return PageTable("worst-objects", columns)


def _worst_objects(result: Result) -> PageTable:
    table = result.tables["points"]
    shares, sets = table["stress_share"], comparable_sets(result)
    ratios = np.zeros(len(shares))
    for members in sets.values():
        ratios[members] = shares[members] / (shares[members].mean() or 1.0)
    kinds = table.get("set", np.where(sets.get("landmarks", np.zeros(len(shares))), "landmark", ""))
    worst = np.argsort(-ratios, kind="stable")[:_WORST]
    worst = worst[shares[worst] > 0]
    columns = [
        Column("Object", list(table["label"][worst]), "name"),
        Column("Kind", list(kinds[worst]), "word"),
        Column("Share of stress", _percentages(shares[worst])),
        Column("Times the mean", [f"{ratio:.1f}" for ratio in ratios[worst]]),
    ]
    return PageTable("worst-objects", columns)


def _worst_pairs(result: Result) -> PageTable:
    pairs = result.worst_pairs
    robust_weights = [pair["robust_weight"] for pair in pairs if "robust_weight" in pair]
    sides = ["too close" if pair["distance"] < pair["dhat"] else "too far" for pair in pairs]
    columns = [
        Column("Pair", [pair["row"] for pair in pairs], "name"),
        Column("with", [pair["column"] for pair in pairs], "name"),
        Column("Source", [pair.get("source", "") for pair in pairs], "name"),
        Column("Dissimilarity", [number(pair["delta"]) for pair in pairs]),
        Column("Disparity", [number(pair["dhat"]) for pair in pairs]),
        Column(distance_name(result), [number(pair["distance"]) for pair in pairs]),
        Column("In the map", sides, "word"),
        Column("Share of stress", _percentages(pair["stress_share"] for pair in pairs)),
        Column("Robust weight", [f"{weight:.2f}" for weight in robust_weights]),
    ]
    caption = ""
    if result.stress1 is not None and result.stress1 < 0.001:
        caption = "The fit is practically perfect, so these are shares of almost nothing."
    return PageTable("worst-pairs", columns, caption=caption)


def _percentages(shares: Iterable[float]) -> list[str]:
    return [f"{number(share, 3)}%" for share in shares]


def fit_tables(result: Result) -> list[PageTable]:
    known = [name for name in _MEASURES if name in result.summary]
    columns = [
        Column("Measure", [_MEASURES[name] for name in known], "text"),
        Column("Value", [number(result.summary[name], 6) for name in known]),
    ]
    caption = ""
    if result.summary.get("landmarks"):
        caption = "Unless it says all pairs, a measure is of the fitted pairs alone."
    return [PageTable("measures", columns, caption=caption), *_coefficients(result)]


def _coefficients(result: Result) -> list[PageTable]:
    if (table := result.tables.get("coefficients")) is None:
        return []
    names = Column("Coefficient of", list(table["predictor"]), "name")
    headings = [f"Dimension {name[3:]}" for name in table if name.startswith("dim")]
    columns = [
        Column(heading, [number(value) for value in values])
        for heading, values in zip(headings, coordinates(table).T, strict=True)
    ]
    return [
        PageTable(f"coefficients-{first + 1}", [names, *columns[first:][:_DIMENSIONS_ACROSS]])
        for first in range(0, len(columns), _DIMENSIONS_ACROSS)
    ]


def parameter_table(result: Result) -> PageTable:
    keys, files = result.parameters, file_names(result)
    values = [files.get(name, value) for name, value in keys.items()]
    texts = [", ".join(map(str, v)) if isinstance(v, list) else str(v) for v in values]
    columns = [
        Column("Key", list(keys), "word"),
        Column("Value", texts, "name"),
        Column("Meaning", [KEYS[name].meaning if name in KEYS else "" for name in keys], "text"),
    ]
    return PageTable("keys", columns)
