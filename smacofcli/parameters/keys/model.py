"""The keys that choose what is fitted."""

from ..values import SWITCH, Choice, File, Names, Number
from .key import ITERATIVE, UNFOLDING, Key, Scope, Source, unless, when, whole_number

MODELS = (
    "metric",
    "nonmetric",
    "unfolding",
    "indiff",
    "sphere",
    "rstress",
    "cityblock",
    "classical",
)
# Each conic, and the surface that it is the two-dimensional case of.
CONICS = {
    "circle": "sphere",
    "ellipse": "ellipsoid",
    "hyperbola": "hyperboloid",
    "parabola": "paraboloid",
}

_SPHERE = when("model", "sphere")
_RSTRESS = when("model", "rstress")
_SPLINE = Scope(
    "with transform spline or externaltransform spline",
    lambda keys: "spline" in (keys["transform"], keys["externaltransform"]),
)
_DBRDA = Scope(
    "with model classical and constraint linear",
    lambda keys: (keys["model"], keys["constraint"]) == ("classical", "linear"),
)
_PENALISED = Scope(
    "with model unfolding, any transform but ratio, and normalize squares",
    lambda keys: (
        (keys["model"], keys["normalize"]) == ("unfolding", "squares")
        and keys["transform"] != "ratio"
    ),
)


def _iterative(scope: Scope) -> Scope:
    return Scope(
        f"{scope.text}, and any model but classical",
        lambda keys: scope.holds(keys) and keys["model"] != "classical",
    )


class ModelKeys:
    TITLE = "Model"

    model = Key[str](Choice(MODELS), "metric", "What is fitted.")
    ndim = Key[int](whole_number(1), 2, "The number of dimensions, at most n - 1.")
    correction = Key[str](
        Choice(("none", "lingoes", "cailliez")),
        "none",
        "Removes negative eigenvalues by adding a constant to the squared dissimilarities "
        "(lingoes), or to the dissimilarities (cailliez).",
        when("model", "classical"),
    )
    constant = Key[bool](
        SWITCH, 0, "1 fits an additive constant (AC2; with bounds, AC4).", ITERATIVE
    )
    bounds = Key[int](
        Choice((0, 1, 2, 3), SWITCH.aliases),
        0,
        "Lets each disparity move between bounds (AC3): 1 from files, 2 delta ± range/alpha, 3 "
        "(1 ± 1/alpha)·delta.",
        ITERATIVE,
    )
    alpha = Key[float](
        Number(), 10.0, "The larger, the narrower the bounds; above 0.", when("bounds", 2, 3)
    )
    transform = Key[str](
        Choice(("ratio", "interval", "ordinal", "spline")),
        "ratio",
        "How the data may be transformed; ordinal for model nonmetric.",
        ITERATIVE,
    )
    ties = Key[str](
        Choice(
            ("primary", "secondary", "tertiary"),
            {"1": "primary", "2": "secondary", "3": "tertiary"},
        ),
        "primary",
        "Tied data may part (primary), stay tied (secondary), or keep only their means in order "
        "(tertiary, which implies negative 1).",
        when("transform", "ordinal"),
    )
    degree = Key[int](whole_number(1, 10), 2, "The degree of the monotone spline.", _SPLINE)
    ninner = Key[int](
        whole_number(0, 100), 2, "The spline's interior knots, at quantiles of the data.", _SPLINE
    )
    negative = Key[bool](SWITCH, 0, "1 lets data and disparities be negative.", ITERATIVE)
    normalize = Key[str](
        Choice(("squares", "variance")),
        "squares",
        "What a free transformation holds fixed; variance implies negative 1.",
        unless("transform", "ratio"),
    )
    loss = Key[str](
        Choice(("squares", "huber", "tukey")),
        "squares",
        "A residual beyond tuning counts linearly (huber), or no further (tukey), so that gross "
        "errors do not bend the map.",
        ITERATIVE,
    )
    tuning = Key[float | None](
        Number(0, above=True, unset="auto"),
        "auto",
        "That residual, in the units of the data; auto takes 1.345 (huber) or 4.685 (tukey) robust "
        "standard deviations.",
        when("loss", "huber", "tukey"),
    )
    r = Key[float](
        Number(0, 10),
        0.5,
        "Fits distance^(2r) to the data; 0 fits logarithm to logarithm.",
        _RSTRESS,
    )
    powerdelta = Key[bool](SWITCH, 0, "1 raises the data to the power 2r too.", _RSTRESS)
    constraint = Key[str](
        Choice(("none", "linear", "diagonal", "custom")),
        "none",
        "Ties the map to external variables (X = ZC), or to your own projection. With model "
        "classical, linear is distance-based redundancy analysis.",
        Scope(
            "with model metric, nonmetric or rstress, or as linear with model classical",
            lambda keys: keys["model"] in ("metric", "nonmetric", "rstress") or _DBRDA.holds(keys),
        ),
    )
    external = Key[Source](
        File(),
        None,
        "The table Z of predictors, one object a row.",
        when("constraint", "linear", "diagonal"),
        example="scales.csv",
    )
    predictors = Key[tuple[str, ...]](
        Names(),
        None,
        "The columns of external that are used, beside any covariates; by default all.",
        when("constraint", "linear", "diagonal"),
        example="depth,soil",
    )
    covariates = Key[tuple[str, ...]](
        Names(), None, "The columns of external that are partialled out.", _DBRDA, example="block"
    )
    sitescores = Key[str](
        Choice(("lc", "wa")),
        "lc",
        "The points: linear combinations of the predictors, or each object's own data projected "
        "on those axes.",
        _DBRDA,
    )
    nfree = Key[int](
        whole_number(0),
        0,
        "Leading dimensions that stay unconstrained.",
        _iterative(when("constraint", "linear")),
    )
    unique = Key[bool](
        SWITCH,
        0,
        "1 gives each object a uniqueness: a dimension of its own.",
        when("model", "metric", "nonmetric"),
    )
    projection = Key[Source](
        File("file.py:function"),
        None,
        "Your projection, which runs only under --allow-code.",
        when("constraint", "custom"),
        example="file.py:function",
    )
    individual = Key[str](
        Choice(("indscal", "identity", "idioscal", "free")),
        "indscal",
        "How the sources may differ.",
        when("model", "indiff"),
    )
    conditional = Key[bool](
        SWITCH,
        None,
        "1 gives each source or row its own transformation; the default is 1 for indiff without "
        "constant or bounds, else 0.",
        when("model", "indiff", "unfolding"),
    )
    lambda_ = Key[float](
        Number(0.05, 1),
        0.5,
        "The smaller, the stronger the penalty against a collapsed unfolding.",
        _PENALISED,
    )
    omega = Key[float](
        Number(0, 1000),
        1.0,
        "The larger, the sooner that penalty sets in; 0 turns it off.",
        _PENALISED,
    )
    prefscal = Key[bool](
        SWITCH,
        0,
        "1 uses that penalty exactly as published (PREFSCAL), without our additions.",
        _PENALISED,
    )
    surface = Key[str](
        Choice((*CONICS.values(), *CONICS)),
        "sphere",
        "The quadric that the points lie on; the last four need ndim 2.",
        _SPHERE,
    )
    algorithm = Key[str](
        Choice(("primal", "dual")),
        "primal",
        "Keep the points on the surface throughout (primal), or pull them to it (dual).",
        _SPHERE,
    )
    penalty = Key[float](
        Number(0, above=True),
        100.0,
        "The first penalty, which is raised until the points lie on the surface.",
        when("algorithm", "dual"),
    )
    geodesic = Key[bool](
        SWITCH, 0, "1 fits great-circle distances on a sphere of fitted radius.", _SPHERE
    )
    fixed = Key[Source](
        File(),
        None,
        "Coordinates of the objects, rows or columns that stay where they are, by label.",
        when("model", "metric", "nonmetric", "unfolding", "rstress", "cityblock"),
        example="anchors.csv",
    )
    fixedscale = Key[bool](
        SWITCH,
        0,
        "1 multiplies the fixed coordinates by one fitted factor.",
        Scope("with the key fixed", lambda keys: keys["fixed"] is not None),
    )
    circle = Key[str](
        Choice(("none", "rows", "columns"), {"row": "rows", "column": "columns"}),
        "none",
        "The set that lies on a circle or sphere about the origin.",
        UNFOLDING,
    )
    externaltransform = Key[str](
        Choice(("linear", "ordinal", "spline")),
        "linear",
        "How each numeric predictor may be rescaled: not at all, in any way that keeps its order, "
        "or by a rising spline.",
        _iterative(when("constraint", "linear", "diagonal")),
    )
