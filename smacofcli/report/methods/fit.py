"""How well the map fits, and how `smacof explain` tested it."""

from collections.abc import Iterator

from ...results import Result
from ..formatting import counted, joined, number
from ..permutation_tests import PermutationTests


def describe_fit(result: Result) -> Iterator[str]:
    summary = result.summary
    if "agreement" in summary:
        yield f"The map reproduced {result.agreement:.1%} of the judgements that it was fitted to."
    yield (
        "Stress-1, the square root of the weighted sum of squared residuals divided by the "
        f"weighted sum of squared disparities, was {number(result.stress1, 3)}"
        f"{' over the fitted pairs' if summary.get('landmarks') else ''}."
    )
    if summary.get("stress1_sampled") is not None:
        yield (
            f"Over all pairs it was estimated from a random sample as "
            f"{number(result.stress1_sampled, 3)} (standard error "
            f"{number(summary.get('stress1_sampled_error'), 2)})."
        )
    if "trustworthiness" in summary:
        scored = summary.get("objects_scored")
        sample = f", as estimated from a random sample of {scored:,} objects" if scored else ""
        yield (
            f"For 10 neighbours, trustworthiness was {result.trustworthiness:.3f} and continuity "
            f"{result.continuity:.3f} (Venna & Kaski, 2001){sample}."
        )
    for key, whole in ("explained_positive", "the positive"), ("explained", "all"):
        if summary.get(key) and None not in summary[key]:
            shares = [f"{100 * share:.1f}%" for share in summary[key]]
            axes = "axes" if len(shares) > 1 else "axis"
            yield f"The {axes} accounted for {joined(shares)} of the sum of {whole} eigenvalues."
            return


def describe_tests(tests: PermutationTests) -> Iterator[str]:
    def tested(column: str) -> list[str]:
        return [row["kind"] for row in tests.rows if row[column] is not None]

    if "number" in tested("p"):
        yield "Numeric variables were fitted to the map as vectors, by linear regression."
    if "factor" in tested("p"):
        yield "Factors were fitted to the map by the centroids of their groups."
    if tested("permanova_p"):
        yield (
            "Each variable was tested alone by PERMANOVA (Anderson, 2001) on the dissimilarities "
            "described above, not on the map; the fit's weights, disparities and any correction "
            "for negative eigenvalues played no part."
        )
    if tested("dispersion_p"):
        yield (
            "Differences in dispersion between groups were tested on the distances to their "
            "spatial medians (Anderson, 2006)."
        )
    if tested("p") or tested("permanova_p"):
        summary = tests.summary
        within = f" within the strata of {summary['strata']}" if summary.get("strata") else ""
        yield (
            f"The p-values came from {counted(summary['replicates'], 'permutation')}{within} "
            f"(seed {summary['seed']}), and were not adjusted for multiple testing."
        )
