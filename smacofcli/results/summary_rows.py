"""A summary in a few rows, for the terminal and for a notebook."""

from collections.abc import Iterator, Mapping
from typing import Any


def summary_rows(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    model, ndim = summary["model"], summary["ndim"]
    iterative = "eigenvalues" not in summary
    how = f", {summary['transform']}, method {summary['method']}" if iterative else ""
    yield "model", f"{model}, {ndim} dimension{'s' * (ndim > 1)}{how}"
    if "agreement" in summary:
        yield "agreement", f"{summary['agreement']:.1%} of {summary['comparisons']:,} judgements"
    if "outliers" in summary:
        tuning = shown_number(summary["tuning"], digits=3)
        yield (
            "outliers",
            f"{summary['outliers']:,} discounted (tuning {tuning}); stress counts them",
        )
    yield from _stress1_rows(summary)
    yield "stress", shown_number(summary["stress"], digits=9)
    if "trustworthiness" in summary:
        both = ", ".join(f"{key} {summary[key]:.3f}" for key in ("trustworthiness", "continuity"))
        scored = summary.get("objects_scored")
        yield "neighbours", f"{both}, from {scored:,} objects" if scored else both
    for key in "rstress", "constant", "radius":
        if key in summary:
            yield key, shown_number(summary[key])
    if iterative:
        yield "iterations", f"{summary['iterations']}, {summary['status']}"
    else:
        yield "eigenvalues", ", ".join(map(shown_number, summary["eigenvalues"][:ndim]))
    if "constrained_share" in summary:
        share, axes = summary["constrained_share"], len(summary["eigenvalues"])
        yield "predictors", f"explain {share:.1%}, on {axes} {'axis' if axes == 1 else 'axes'}"
    if summary["starts"] > 1:
        yield "starts", f"{summary['starts_at_best']} of {summary['starts']} reached the best value"
    yield "warnings", ", ".join(warning["code"] for warning in summary["warnings"]) or "none"


def _stress1_rows(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    stress1 = shown_number(summary["stress1"])
    if "landmarks" not in summary:
        yield "stress-1", stress1
        return
    share = summary["pairs_fitted"] / (summary["nobj"] * (summary["nobj"] - 1) // 2)
    yield (
        "landmarks",
        f"{summary['landmarks']:,}, so only {100 * share:.3g}% of the pairs were fitted",
    )
    sampled = shown_number(summary["stress1_sampled"], digits=4)
    error = shown_number(summary["stress1_sampled_error"], digits=1)
    yield "stress-1", f"{stress1} over those; {sampled} ± {error} over all, from a sample"


def shown_number(value: float | None, absent: str = "undefined", digits: int = 6) -> str:
    if value is None:
        return absent
    return str(value) if isinstance(value, int) else f"{value:.{digits}g}"
