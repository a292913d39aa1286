"""How `smacof explain` tested the map and the dissimilarities."""

from collections.abc import Iterator

from ..formatting import counted, joined
from ..permutation_tests import PermutationTests


def describe_tests(tests: PermutationTests) -> Iterator[str]:
    every = [*tests.rows, *tests.terms, *tests.pairs]
    if not any(row["p"] is not None or row["permanova_p"] is not None for row in every):
        return
    kinds = {row["kind"] for row in tests.rows if row["p"] is not None}
    if "number" in kinds:
        yield "Numeric variables were fitted to the map as vectors, by linear regression."
    if "factor" in kinds:
        yield "Factors were fitted to the map by the centroids of their groups."
    yield from _permanova(tests)
    if any(row["dispersion_p"] is not None for row in every):
        yield (
            "Differences in dispersion between groups were tested on the distances to their "
            "spatial medians (Anderson, 2006)."
        )
    yield from _permutations(tests)


def _permanova(tests: PermutationTests) -> Iterator[str]:
    alone = any(row["permanova_p"] is not None for row in tests.rows)
    if alone or tests.terms or tests.pairs:
        yield (
            "PERMANOVA (Anderson, 2001) used the dissimilarities described above, not the map; the "
            "fit's weights, disparities and any correction for negative eigenvalues played no part."
        )
    if alone:
        yield "Each variable was tested alone."
    if tests.terms:
        after = (
            "all that do not contain it" if tests.summary["by"] == "margin" else "those before it"
        )
        yield (
            f"In the model {tests.summary['formula']} (McArdle & Anderson, 2001), each term was "
            f"tested after {after}, by permuting its residuals on those terms (Dekker, Krackhardt "
            "& Snijders, 2007)."
        )
    if tests.pairs:
        factors = joined(list(dict.fromkeys(row["variable"] for row in tests.pairs)))
        yield f"Every two groups of {factors} were compared."


def _permutations(tests: PermutationTests) -> Iterator[str]:
    summary = tests.summary
    within = f" within the strata of {summary['strata']}" if summary.get("strata") else ""
    adjusted = "were not adjusted for multiple testing"
    if tests.pairs:
        adjusted = "were adjusted only among the pairs of each factor's groups (Holm, 1979)"
    yield (
        f"The p-values came from {counted(summary['replicates'], 'permutation')}{within} "
        f"(seed {summary['seed']}), and {adjusted}."
    )
    if summary.get("subject"):
        yield (
            f"The objects came from {counted(summary['subjects'], 'subject')} "
            f"({summary['subject']}): a variable that was constant within subjects was permuted "
            "between whole subjects, and any other within them."
        )
        if any(":" in row["term"] and row["permuted"] == "between" for row in tests.terms):
            yield "An interaction with a variable of the first kind was permuted between subjects."
        if any(row["dispersion_p"] is not None for row in (*tests.rows, *tests.pairs)):
            yield "The p-values for dispersion used centroids, found again for each permutation."
