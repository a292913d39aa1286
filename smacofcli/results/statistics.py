"""The entries of `summary.json` with their types, for editors and type checkers."""

from typing import Any, Literal, TypedDict


class WarningEntry(TypedDict):
    code: str
    message: str


class Statistics:
    """An entry that a fit does not have, such as the radius of a flat map, is no attribute."""

    format: int
    version: str
    name: str
    model: str
    ndim: int
    method: str
    transform: str
    input: str
    nobj: int
    labels_from: Literal["given", "column", "index", "position"]
    status: Literal["converged", "itmax", "interrupted", "stalled"]
    iterations: int
    stress: float
    stress1: float
    stress2: float | None
    r2_linear: float | None
    starts: int
    best_start: int
    starts_at_best: int
    search: dict[str, Any]
    seconds: float
    warnings: list[WarningEntry]
    worst_pairs: list[dict[str, Any]]

    # Of a result that was saved.
    fingerprint: str
    delta_checksum: float
    files: list[str]

    # Of some models and data.
    constant: float
    rstress: float
    pstress: float
    surface: dict[str, Any]
    radius: float
    fixed_scale: float
    eigenvalues: list[float]
    explained: list[float]
    explained_positive: list[float]
    constrained_dimensions: int
    constrained_share: float
    adjusted_share: float
    covariate_share: float
    nrows: int
    ncols: int
    nsources: int
    left_out: dict[str, list[str]]
    nfeatures_read: int
    nfeatures_at_rank: int
    nfeatures: int
    feature_gaps: int
    asymmetry: float
    censored: int
    tuning: float
    outliers: int
    comparisons: int
    agreement: float
    reference: Literal["data", "ranks", "rank images"]
    trustworthiness: float
    continuity: float
    trustworthiness_error: float
    continuity_error: float
    objects_scored: int
    landmarks: int
    landmark_method: Literal["placement", "pivots"]
    pairs_fitted: int
    pairs_sampled: int
    stress1_sampled: float
    stress1_sampled_error: float
    log10_coordinate_unit: float
    log10_disparity_unit: float
