"""How well the map fits."""

from collections.abc import Iterator

from ...results import Result
from ..formatting import joined, number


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
