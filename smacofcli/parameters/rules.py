"""How keys bear on each other: what one implies, and what cannot go together."""

from collections.abc import Collection
from typing import Any

from ..errors import InputError
from .keys import CONICS, KEYS, SMACOF_AC_KEYS, Keys
from .keys.samples import UNIFRACS
from .resolved import Parameters

_NOT_FOR_COMPARISONS = {
    ("similarity", "constant", "bounds", "lower", "upper", "paths", "blank"): (
        "comparisons give an order, and no values"
    ),
    ("ties", "negative", "normalize"): "their disparities are set by a margin",
    ("weights", "haveweights", "weightpower"): "a column named count gives the rows their weights",
    ("loss",): "its threshold is a residual in the units of the data, which comparisons lack",
    ("rownames",): "its rows have no names, and include chooses the columns",
}
_OF_FEATURES = (
    "distance",
    "standardize",
    "taxonomy",
    "rank",
    "mintotal",
    "minprevalence",
    "rarefy",
)


def imply(values: dict[str, Any], given: Collection[str]) -> None:
    """Fill in the defaults that depend on other keys."""
    keys = Keys(values)

    def default(key: str, value: Any, condition: object = True) -> None:
        if condition and key not in given:
            values[key] = value

    default("model", "unfolding", keys.similarity == "titre")
    default("model", "indiff", keys.layout == "napping")
    default("transform", "ordinal", keys.model == "nonmetric" or keys.comparisons)
    default("method", "plain", "kitmax" in given or keys.model == "classical")
    default("method", "plain", keys.prefscal)  # the published algorithm, and its stopping rule
    default("epsi", 6, keys.prefscal and keys.method == "plain")
    default("init", "file", "xini" in given)
    default("bounds", 1, "lower" in given or "upper" in given)
    default("haveweights", 1, "weights" in given)
    default("layout", "features", any(key in given for key in _OF_FEATURES))
    default("conditional", int(keys.model == "indiff" and not (keys.constant or keys.bounds)))
    default("negative", 1, _needs_negative(keys))


def check(keys: Parameters) -> None:
    _check_comparisons(keys)
    for name in keys.places:
        scope = KEYS[name].scope
        if name not in SMACOF_AC_KEYS and not scope.holds(keys.values):
            raise keys.refuse(
                name, f"the key {name} has an effect only {scope.text}. Set that, or remove {name}."
            )
    _check_transformations(keys)
    _check_shifts(keys)
    _check_loss(keys)
    _check_classical(keys)
    _check_powers(keys)
    _check_constraints(keys)
    _check_surfaces(keys)
    _check_data(keys)
    _check_titres_and_napping(keys)
    _check_tree(keys)


def _needs_negative(keys: Keys) -> str:
    if keys.logarithms:
        return "r 0"
    if keys.ties == "tertiary":
        return "ties tertiary"
    return "normalize variance" if keys.normalize == "variance" else ""


def _check_transformations(keys: Parameters) -> None:
    if keys.model == "nonmetric" and keys.transform != "ordinal":
        raise keys.refuse(
            "transform",
            f"model nonmetric means transform ordinal. For transform {keys.transform}, use model "
            "metric.",
        )
    if (cause := _needs_negative(keys)) and not keys.negative:
        raise keys.refuse(
            "negative",
            f"{cause} can make disparities negative, so it cannot go with negative 0. Remove "
            "negative.",
        )


def _check_shifts(keys: Parameters) -> None:
    """Of the additive constant and the bounds."""
    if not (keys.constant or keys.bounds):
        return
    key, said = ("constant", "constant 1") if keys.constant else ("bounds", f"bounds {keys.bounds}")
    if keys.bounds > 1 and keys.alpha <= 0:
        raise keys.refuse(
            "alpha",
            f"alpha is {keys.alpha:g}, but bounds {keys.bounds} divides by it. Make it positive, "
            "such as 10.",
        )
    if keys.transform != "ratio":
        raise keys.refuse(
            key,
            f"{said} cannot go with transform {keys.transform}, which moves the disparities by "
            f"itself. Set {key} 0, or use model metric with transform ratio.",
        )
    if keys.model == "classical":
        raise keys.refuse(
            key, f"model classical does not iterate, so it cannot fit {said}. Use model metric."
        )
    if keys.conditional:
        raise keys.refuse(
            key,
            f"{said} is one transformation for all the data, so it cannot go with conditional 1. "
            "Set conditional 0, or use transform interval.",
        )
    if keys.logarithms:
        raise keys.refuse(
            key,
            f"{said} cannot go with r 0: adding to a logarithm only rescales the map. Use "
            "transform interval.",
        )


def _check_loss(keys: Parameters) -> None:
    if keys.loss != "squares" and keys.prefscal:
        raise keys.refuse(
            "loss",
            f"loss {keys.loss} cannot go with prefscal 1, which is the published loss exactly. "
            "Remove one of them.",
        )


def _check_comparisons(keys: Parameters) -> None:
    if not keys.comparisons:
        return

    def refuse(key: str, reason: str) -> InputError:
        return keys.refuse(
            key, f"{key} cannot go with layout {keys.layout}: {reason}. Remove {key}."
        )

    if keys.model not in ("metric", "nonmetric", "sphere", "cityblock"):
        raise keys.refuse(
            "model",
            f"model {keys.model} cannot go with layout {keys.layout}, which gives only the order "
            "of distances among one set of objects. Use model nonmetric, sphere or cityblock.",
        )
    if keys.transform != "ordinal":
        raise refuse("transform", "comparisons give an order, and no values to transform")
    if keys.method == "plain":
        raise refuse("method", "plain repeats published algorithms, and none is for comparisons")
    if keys.landmarks:
        raise refuse("landmarks", "only the pairs that were compared are held anyway")
    for names, reason in _NOT_FOR_COMPARISONS.items():
        for name in names:
            default = KEYS[name].default
            if name in keys.places and (default is None or keys.values[name] != default):
                raise refuse(name, reason)


def _check_classical(keys: Parameters) -> None:
    if keys.model != "classical":
        return
    if keys.haveweights:
        raise keys.refuse(
            "haveweights", "model classical has no weights. Use model metric, or set haveweights 0."
        )
    if keys.init != "torgerson":
        raise keys.refuse(
            "init",
            "model classical is Torgerson scaling itself, and has no start. Use model metric, or "
            "init 2.",
        )


def _check_powers(keys: Parameters) -> None:
    if keys.logarithms and keys.powerdelta:
        raise keys.refuse(
            "powerdelta", "r 0 takes the logarithm of the data already. Remove powerdelta."
        )
    if 0 < keys.r < 0.001:
        raise keys.refuse("r", "r is too small to compute with. Use r 0, which is its limit.")
    if keys.logarithms and keys.normalize == "variance":
        raise keys.refuse(
            "normalize",
            "with r 0, holding the variance of the logarithms would fix their slope. Remove "
            "normalize.",
        )


def _check_constraints(keys: Parameters) -> None:
    constraint = keys.constraint
    if constraint in ("linear", "diagonal") and keys.external is None:
        raise keys.refuse(
            "constraint",
            f"constraint {constraint} needs predictors. Name their file with the key external.",
        )
    if constraint == "custom" and keys.projection is None:
        raise keys.refuse(
            "constraint",
            "constraint custom needs your function. Add the key projection, as file.py:function.",
        )
    if constraint == "custom" and keys.unique:
        raise keys.refuse(
            "unique",
            "unique 1 cannot go with constraint custom, whose projection sees only the common "
            "dimensions. Remove one of them.",
        )
    if keys.fixed is not None and constraint != "none":
        raise keys.refuse(
            "fixed",
            f"fixed points cannot go with constraint {constraint}, which also says where every "
            "point lies. Remove one of them.",
        )
    if keys.fixed is not None and keys.circle != "none":
        raise keys.refuse(
            "circle",
            "circle puts the origin at the centre of the circle, but fixed points keep their own "
            "frame. Remove one of them; to fix a set on a circle, give those coordinates.",
        )
    if keys.circle != "none" and keys.ndim < 2:
        raise keys.refuse("ndim", "a circle needs ndim 2 or more.")
    if keys.nfree >= keys.ndim:
        raise keys.refuse(
            "nfree",
            f"nfree is {keys.nfree}, which leaves none of the {keys.ndim} dimensions constrained. "
            "Lower nfree, or raise ndim.",
        )


def _check_surfaces(keys: Parameters) -> None:
    surface = keys.surface
    if keys.model == "sphere" and keys.ndim < 2:
        raise keys.refuse("ndim", "model sphere needs ndim 2 or more.")
    if surface in CONICS and keys.ndim != 2:
        raise keys.refuse(
            "surface",
            f"surface {surface} lies in a plane, but ndim is {keys.ndim}. Use surface "
            f"{CONICS[surface]}, or ndim 2.",
        )
    if keys.geodesic and surface not in ("sphere", "circle"):
        raise keys.refuse(
            "geodesic",
            f"geodesic 1 is for spheres: distances along the {surface} do not reveal its shape. "
            "Use surface sphere, or geodesic 0.",
        )
    if keys.geodesic and keys.algorithm == "dual":
        raise keys.refuse(
            "geodesic",
            "great-circle distances exist only on the sphere, which the dual method leaves. Use "
            "algorithm primal.",
        )


def _check_data(keys: Parameters) -> None:
    if keys.havelabels and keys.model == "unfolding":
        raise keys.refuse(
            "havelabels",
            "unfolding has two sets of labels. Set havelabels 0, and use haverowlabels and "
            "havecolumnlabels.",
        )
    if keys.weights is not None and not keys.haveweights:
        raise keys.refuse(
            "haveweights",
            "haveweights is 0, but the key weights names a file. Set haveweights 1, or remove "
            "weights.",
        )
    for key in "labels", "rowlabels", "columnlabels":
        if keys.values[key] is not None and keys.values[f"have{key}"] == 2:
            raise keys.refuse(
                f"have{key}",
                f"have{key} 2 asks for numbers, but the key {key} gives names. Remove one of them.",
            )
    if keys.model == "unfolding" and (keys.features or keys.layout in ("lower", "condensed")):
        raise keys.refuse(
            "layout",
            f"model unfolding needs a rectangle of rows and columns, not layout {keys.layout}. "
            "Remove it, or choose another model.",
        )
    if keys.labelcolumn is not None and keys.rownames is False:
        raise keys.refuse(
            "labelcolumn",
            "labelcolumn names the rows, but rownames 0 says that no column does. Remove one of "
            "them.",
        )
    if keys.similarity != "none" and keys.features:
        raise keys.refuse(
            "similarity",
            "a table of features gives distances, not similarities. Remove similarity.",
        )


def _check_titres_and_napping(keys: Parameters) -> None:
    if keys.similarity == "titre" and keys.model != "unfolding":
        raise keys.refuse(
            "model", "titres are a table of antigens by sera. Use model unfolding, or remove model."
        )
    if keys.layout == "napping" and keys.model != "indiff":
        raise keys.refuse(
            "model",
            "a napping sheet holds a map by each of several sources. Use model indiff; with "
            "individual identity they all count alike.",
        )
    if keys.layout == "napping" and keys.similarity != "none":
        raise keys.refuse(
            "similarity", "a napping sheet gives distances, not similarities. Remove similarity."
        )


def _check_tree(keys: Parameters) -> None:
    if keys.distance in UNIFRACS and keys.tree is None:
        raise keys.refuse(
            "distance",
            f"distance {keys.distance} needs the features' phylogeny. Name a Newick file with the "
            "key tree.",
        )
    if keys.tree is not None and keys.rank is not None:
        raise keys.refuse(
            "rank", "rank sums the features, but a tree has a tip for each. Remove one of them."
        )
