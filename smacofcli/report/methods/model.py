"""What was fitted: the distances, the constraints and the transformation."""

from collections.abc import Iterator

from ...engine.losses import HUBER, TUKEY
from ...parameters import Keys
from ...results import Result
from ..formatting import counted, joined, number
from ..surfaces import circle_name, surface_name

_INDIVIDUAL = {
    "indscal": "Each source could stretch the dimensions of a common group space (INDSCAL; "
    "Carroll & Chang, 1970).",
    "idioscal": "Each source could apply its own linear transformation to a common group space "
    "(IDIOSCAL; De Leeuw & Mair, 2009).",
    "identity": "All sources shared one configuration.",
    "free": "Each source had its own configuration, and the group space is their Procrustes mean.",
}
_CONSTRAINTS = {
    "linear": "The dimensions were linear combinations of external variables",
    "diagonal": "Each dimension was a multiple of one external variable",
    "custom": "The configuration was restricted by a projection that the user supplied",
}
_CORRECTIONS = {
    "lingoes": "adding twice the constant {} to the squared dissimilarities (Lingoes, 1971)",
    "cailliez": "adding the constant {} to the dissimilarities (Cailliez, 1983)",
}
_LOSSES = {
    "huber": ("Huber's loss (Huber, 1964)", HUBER.efficient),
    "tukey": ("Tukey's biweight (Beaton & Tukey, 1974)", TUKEY.efficient),
}
_PREDICTORS = {
    "ordinal": "monotone regression, in which ties could part",
    "spline": "a monotone spline of degree {degree}, with {knots}",
}


def describe_model(result: Result) -> Iterator[str]:
    keys = Keys.stored(result.parameters)
    if result.model == "classical":
        yield from _correction(result, keys)
        yield from _redundancy(result)
        return
    for part in (
        _space,
        _distances,
        _constraints,
        _bounds,
        _transformation,
        _normalisation,
        _penalty,
        _loss,
    ):
        yield from part(result, keys)


def _correction(result: Result, keys: Keys) -> Iterator[str]:
    correction = keys.correction
    if correction == "none":
        yield "No correction for negative eigenvalues was applied."
    elif result.constant:
        how = _CORRECTIONS[correction].format(number(result.constant))
        yield f"Negative eigenvalues were removed by {how}."
    else:
        yield "There were no negative eigenvalues to correct."


def _redundancy(result: Result) -> Iterator[str]:
    if "constrained_share" not in result.summary:
        return
    keys, biplot = Keys.stored(result.parameters), result.tables["biplot"]
    rows = zip(biplot["predictor"], biplot["kind"], strict=True)
    names = [name.partition("=")[0] if kind == "level" else name for name, kind in rows]
    given = f", after partialling out {joined(keys.covariates)}," if keys.covariates else ""
    yield (
        f"The predictors ({joined(list(dict.fromkeys(names)))}){given} explained "
        f"{result.constrained_share:.1%} of the total variation."
    )
    scores = "weighted averages" if keys.sitescores == "wa" else "linear combinations"
    yield f"The points are site scores as {scores}."


def _space(result: Result, keys: Keys) -> Iterator[str]:
    if result.model == "indiff":
        yield _INDIVIDUAL[keys.individual]
    if "surface" in result.summary:
        name = surface_name(result)
        radius = f" of radius {number(result.radius)}" if "radius" in result.summary else ""
        how = "pulled by a rising penalty onto" if keys.algorithm == "dual" else "kept on"
        yield f"The points were {how} a fitted {name}{radius}."
        if keys.geodesic:
            yield "Distances were measured along great circles (Cox & Cox, 1991)."
    if keys.circle != "none":
        yield (
            f"The {keys.circle} were kept on a {circle_name(result)} about the origin, of "
            f"fitted radius {number(result.radius)}."
        )
    if "fixed" in result.tables["configuration"]:
        count = int(result.tables["configuration"]["fixed"].astype(float).sum())
        scale = ""
        if "fixed_scale" in result.summary:
            scale = f", multiplied by one fitted factor, {number(result.fixed_scale)}"
        yield f"The coordinates of {counted(count, 'point')} were held at given values{scale}."


def _distances(result: Result, keys: Keys) -> Iterator[str]:
    if keys.logarithms:
        yield (
            "Logarithms of distances were fitted to logarithms of dissimilarities (Ramsay, 1977), "
            "the limiting case of rStress (De Leeuw, Groenen & Mair, 2016)."
        )
    elif result.model == "rstress":
        data = "dissimilarities raised to the same power" if keys.powerdelta else "dissimilarities"
        yield (
            f"Distances raised to the power {2 * keys.r:g} were fitted to the {data} (rStress "
            f"with r = {keys.r:g}; De Leeuw, Groenen & Mair, 2016)."
        )
    if result.model == "cityblock":
        yield "Distances were sums of absolute differences along the dimensions (Heiser, 1987)."


def _constraints(result: Result, keys: Keys) -> Iterator[str]:
    if (constraint := keys.constraint) != "none":
        free = f", except for the first {keys.nfree}" if keys.nfree else ""
        yield f"{_CONSTRAINTS[constraint]}{free} (De Leeuw & Heiser, 1980)."
    if rescaling := _PREDICTORS.get(keys.externaltransform):
        knots = counted(keys.ninner, "interior knot")
        how = rescaling.format(degree=keys.degree, knots=knots)
        yield f"The numeric external variables were optimally rescaled by {how}."
    if keys.unique:
        yield "Each object also had a dimension of its own (Bentler & Weeks, 1978)."


def _bounds(result: Result, keys: Keys) -> Iterator[str]:
    bounds = keys.bounds
    if bounds:
        alpha = f"{keys.alpha:g}"
        within = {
            1: "between given bounds",
            2: f"within 1/{alpha} of the data's range from its dissimilarity",
            3: f"within 1/{alpha} of its dissimilarity, either way",
        }[bounds]
        yield f"Each disparity could lie anywhere {within} (De Leeuw, 2024)."
    if censored := result.summary.get("censored"):
        ranked = keys.transform == "ordinal"
        how = "tied at the end of the order" if ranked else "bounds with one side open"
        yield f"The censored values, {censored:,} in all, were treated as {how}."
    if "constant" in result.summary:
        yield (
            f"An additive constant was fitted{' to shift the bounds' if bounds else ''} (Cooper, "
            f"1972; De Leeuw, 2024), and came to {number(result.constant)}."
        )


def _transformation(result: Result, keys: Keys) -> Iterator[str]:
    transform, bounds = keys.transform, keys.bounds
    if "agreement" in result.summary:
        yield (
            "In each comparison the disparity of the farther pair had to exceed that of the nearer "
            "by a margin (soft ordinal embedding; Terada & von Luxburg, 2014)."
        )
    elif transform == "ordinal":
        yield (
            "Disparities were found by monotone regression (Kruskal, 1964), with the "
            f"{keys.ties} approach to ties."
        )
    elif transform == "spline":
        yield (
            f"Disparities were a monotone spline of the data (Ramsay, 1988), of degree "
            f"{keys.degree} with {counted(keys.ninner, 'interior knot')} at quantiles."
        )
    elif transform == "interval":
        yield "Disparities were a rising linear function of the data (interval level)."
    elif not bounds and "constant" not in result.summary:
        yield "The data were treated at the ratio level."


def _normalisation(result: Result, keys: Keys) -> Iterator[str]:
    transform = keys.transform
    if keys.conditional and "nrows" in result.summary:
        yield "Each row had its own transformation."
    elif keys.conditional:
        own = "" if transform == "ratio" else ", and each had its own transformation"
        spread = "variances" if keys.normalize == "variance" else "sums of squares"
        yield f"The sources were scaled to equal {spread}{own}."
    if keys.normalize == "variance":
        yield "The variance of the disparities was held fixed."
    if keys.negative and not keys.logarithms:
        yield "Disparities were allowed to be negative (Heiser, 1987)."


def is_penalised(result: Result) -> bool:
    """A result stores omega only where it applied."""
    return "omega" in result.parameters and Keys.stored(result.parameters).omega > 0


def _penalty(result: Result, keys: Keys) -> Iterator[str]:
    if keys.transform == "ratio" and "reference" in result.summary:
        yield (
            "A term that draws the rows towards one common scale kept rows that hardly vary from "
            "moving far away."
        )
    if not is_penalised(result):
        return
    if keys.prefscal:
        change = ", exactly as published (PREFSCAL)"
    elif keys.transform == "interval" and not keys.conditional:
        change = ", measured against the variation of the data"
    else:
        change = ", with an added term that draws the disparities towards a straight line"
    yield (
        "A penalty on the coefficient of variation guarded against a degenerate solution "
        f"(λ = {keys.lambda_:g}, ω = {keys.omega:g}; Busing, Groenen & Heiser, 2005){change}."
    )
    if result.summary.get("reference") == "rank images":
        yield (
            "That line was taken in each row's rank images (Guttman, 1968), which came from a "
            "logistic model of the comparisons within the rows."
        )


def _loss(result: Result, keys: Keys) -> Iterator[str]:
    if "tuning" not in result.summary:
        return
    name, multiple = _LOSSES[keys.loss]
    how = f", {multiple} robust standard deviations" if keys.tuning is None else ""
    yield (
        f"{name} took the place of squares, with the threshold {number(result.tuning, 3)}{how}, "
        f"and was minimised by iterative reweighting. It gave {counted(result.outliers, 'pair')} "
        "less than half the full weight; the stress reported counts all pairs in full."
    )
