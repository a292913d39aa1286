"""The permutation test of stress."""

import numpy as np

from ...engine.arrays import Array
from ..context import AnalysisContext
from ..replicates import replicate_warnings, stresses_of
from ..result import AnalysisResult, Picture
from .null_distribution import mean_and_range, permuted_fits, permuting_study


def permute(context: AnalysisContext, replicates: int, within: str | None) -> AnalysisResult:
    study, name = permuting_study(context, within), context.keys.name
    full = context.full_fit()
    # The observed data are searched once more, and no harder than the others: a better search
    # would find them a lower stress even if they were noise.
    items = [(number, context.keys.ndim) for number in range(replicates + 1)]
    tested, *others = context.replicates(permuted_fits, study, items)
    stresses = stresses_of(others)
    statistics = {
        "replicates": replicates,
        "within": study.within,
        "starts": study.settings.starts,
        "stress1": full.stress1,
        "tested_stress1": tested.stress1,
        **mean_and_range(stresses),
        "as_good": as_good(tested.stress1, stresses),
        "p_value": (p := p_value(tested.stress1, stresses)),
    }
    draw = Picture(f"{__package__}.picture:histogram", (name, tested.stress1, stresses, p))
    table = {"replicate": np.arange(1, replicates + 1), "stress1": stresses}
    warnings = [*full.warnings, *replicate_warnings(others)]
    return AnalysisResult(statistics, {"permute": table}, draw, warnings)


def as_good(observed: float, permuted: Array) -> int:
    """Values of stress-1 that differ by less than a fit resolves count against the data."""
    return int(np.sum(permuted <= observed * (1 + 1e-6) + 1e-5))


def p_value(observed: float, permuted: Array) -> float:
    """The share of all arrangements tried, the observed one included, that fit at least as well."""
    return (1 + as_good(observed, permuted)) / (1 + len(permuted))
