"""The tables of a study's tests, with what a reader must know of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...engine import FitWarning
from ...engine.blas import single_threaded_blas
from ...errors import InputError
from ...readers.reading import some
from ...results import Result, Table, dimension_columns, text_column
from ..result import AnalysisResult, Picture, records
from ..workers import Workers
from .design import Design, Predictor
from .dissimilarities import Dissimilarities
from .pairwise import adjust, contrast_rows
from .pseudoreplication import pseudoreplication
from .significance import Row, fill_p_values
from .statistics import MISSING_PAIRS, SIGNIFICANT, VariableFit, fit_variables
from .study import Study
from .terms import By, term_rows

_ON_DISSIMILARITIES = ("permanova_f", "permanova_r2", "permanova_p", "dispersion_f", "dispersion_p")
_OF_TERMS = ("term", "df", "sum_of_squares", "r2", "f", "p", "permuted", "f_tested", "note")
_OF_CONTRASTS = (
    *("contrast", "variable", "objects", "f", "r2", "p", "p_holm"),
    *("dispersion_f", "dispersion_p", "dispersion_p_holm", "permuted", "note"),
)
_TEXTS = ("variable", "kind", "term", "contrast", "permuted", "note")


def explain(
    result: Result,
    data: Dissimilarities,
    study: Study,
    by: By,
    replicates: int,
    seed: int,
    workers: Workers,
) -> AnalysisResult:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be limited)

    design = study.design
    if study.formula or study.pairwise:
        data.require_squares("--formula" if study.formula else "--pairwise")
    with single_threaded_blas():  # the order of its sums must not depend on the threads
        predictors = [Predictor.of(each, design.usable) for each in study.tested]
        fits = fit_variables(result.configuration, data, predictors, design)
        terms = _term_rows(study, data, by) if study.formula else []
        families = [contrast_rows(each, data, design) for each in study.pairwise]
    contrasts = [row for family in families for row in family]
    if not (terms or contrasts or any(fit.scheme for fit in fits)):
        reasons = some([f"{fit.predictor.name} ({fit.row.cells['note']})" for fit in fits])
        raise InputError(
            f"No column of the table can be tested: {reasons}. Give columns of numbers or of "
            "groups, with a row for each object."
        )
    fill_p_values([*(fit.row for fit in fits), *terms, *contrasts], replicates, seed, workers)
    for family in families:
        adjust(family)

    tables = {"explain": _variables(fits, result.ndim), "centroids": _centroids(fits, result.ndim)}
    statistics = {
        **{key: result.summary[key] for key in ("model", "ndim", "nobj")},
        "fit_fingerprint": result.summary.get("fingerprint"),
        "replicates": replicates,
        "seed": seed,
        "strata": design.strata and design.strata.name,
        "subject": design.subjects and design.subjects.name,
        "subjects": design.subjects and len(np.unique(design.subjects.values[design.usable])),
        "variables": records(tables["explain"]),
    }
    if terms:
        tables["permanova"] = _table(terms, _OF_TERMS)
        statistics["formula"] = " + ".join(map(":".join, study.formula))
        statistics |= {"by": by, "terms": records(tables["permanova"])}
    if contrasts:
        tables["pairwise"] = _table(contrasts, _OF_CONTRASTS)
        statistics["contrasts"] = records(tables["pairwise"])
    warnings = [*study.warnings, *data.warnings, *_warnings(fits, design)]
    if replicates:
        tested = [*study.tested, *study.in_formula, *study.pairwise]
        warnings += pseudoreplication(tested, study.sheet, design)
        warnings += _few_permutations(families, replicates)
    if result.status == "interrupted":
        warnings.append(
            FitWarning("interrupted", "The fit was interrupted. Run it to its end first.")
        )
    draw = Picture(
        f"{__package__}.picture:explained_shares", (result.name, tables["explain"], replicates)
    )
    return AnalysisResult(statistics, tables, draw, warnings)


def _term_rows(study: Study, data: Dissimilarities, by: By) -> list[Row]:
    """On the objects that have a value for every variable of the formula."""
    complete = np.all([study.design.usable, *(each.known for each in study.in_formula)], axis=0)
    predictors = {each.name: Predictor.of(each, complete) for each in study.in_formula}
    for name, predictor in predictors.items():
        if len(np.unique(predictor.values)) < 2:
            raise InputError(
                f"{name} does not vary among the {complete.sum()} objects that have a value for "
                "every variable of the formula. Leave it out, or a variable with many gaps."
            )
    if not data.complete_for(np.flatnonzero(complete)):
        raise InputError(
            "--formula needs every pair, and some dissimilarities are missing. Fill those in, or "
            "leave the objects concerned out of the table."
        )
    rows = term_rows(study.formula, predictors, data, study.design, by)
    if absent := study.design.count - complete.sum():
        rows[-1].cells["note"] = f"{absent} of the objects left out for gaps"
    return rows


def _table(rows: Sequence[Row], columns: Sequence[str]) -> Table:
    return {
        key: text_column([row.cells.get(key, "") for row in rows])
        if key in _TEXTS
        else np.array([row.cells.get(key, np.nan) for row in rows])
        for key in columns
    }


def _variables(fits: Sequence[VariableFit], ndim: int) -> Table:
    predictors = [fit.predictor for fit in fits]
    directions = [f"dim{number + 1}" for number in range(ndim)]
    columns = ["r2", "p", *directions, *_ON_DISSIMILARITIES, "note", "permuted"]
    return {
        "variable": text_column([each.name for each in predictors]),
        "kind": text_column(["number" if each.levels is None else "factor" for each in predictors]),
        "objects": np.array([len(each.objects) for each in predictors]),
        **_table([fit.row for fit in fits], columns),
    }


def _centroids(fits: Sequence[VariableFit], ndim: int) -> Table:
    rows = [
        (fit, number, level, centroid)
        for fit in fits
        if fit.centroids is not None and fit.predictor.levels
        for number, (level, centroid) in enumerate(
            zip(fit.predictor.levels, fit.centroids, strict=True)
        )
    ]
    return {
        "variable": text_column([fit.predictor.name for fit, *_ in rows]),
        "level": text_column([level for _, _, level, _ in rows]),
        "objects": np.array([fit.predictor.sizes[number] for fit, number, *_ in rows], int),
        **dimension_columns(np.reshape([centroid for *_, centroid in rows], (-1, ndim))),
        "dispersion": np.array(
            [np.nan if fit.dispersions is None else fit.dispersions[n] for fit, n, *_ in rows]
        ),
    }


def _warnings(fits: Sequence[VariableFit], design: Design) -> Iterator[FitWarning]:
    cells = [(fit.predictor.name, fit.row.cells) for fit in fits]
    if names := [name for name, row in cells if row.get("dispersion_p", 1) <= SIGNIFICANT]:
        yield FitWarning(
            "dispersion",
            f"The groups of {some(names)} differ in spread (p at most {SIGNIFICANT}), "
            "so PERMANOVA may be seeing that rather than a difference in position. Report both "
            "tests, and look at the groups in the map.",
        )
    if names := [name for name, row in cells if row.get("note") == MISSING_PAIRS]:
        yield FitWarning(
            "no-permanova",
            f"There is no PERMANOVA and no test of dispersion for {some(names)}, because they "
            "need every pair and some dissimilarities are missing. Fill those in, or leave the "
            "objects concerned out of the table.",
        )
    strata = design.strata and design.strata.name
    unmoved = [fit.predictor.name for fit in fits if fit.constant_in_blocks]
    if names := [name for name in unmoved if name != strata]:
        yield FitWarning(
            "strata",
            f"The values of {some(names)} do not vary within any stratum of {strata}, so no "
            "permutation changes them and p is 1 whatever the data. To test them between whole "
            f"strata, use --subject {strata} in place of --strata.",
        )


def _few_permutations(families: Sequence[Sequence[Row]], replicates: int) -> Iterator[FitWarning]:
    most = max(map(len, families), default=0)
    if most / (replicates + 1) > SIGNIFICANT:
        yield FitWarning(
            "few-permutations",
            f"With {most} contrasts and {replicates} permutations, no adjusted p-value can reach "
            f"{SIGNIFICANT}. Use --replicates {100 * most - 1}, or compare fewer groups.",
        )
