"""The diagnostics of a fit: how good it is, whether to trust it, and what to do if not."""

from typing import NamedTuple

from ..parameters import Keys
from ..readers.reading import some
from ..results import Result
from .formatting import counted, number


class Diagnostic(NamedTuple):
    heading: str
    text: str
    is_warning: bool = False
    consequence: str = ""


# What a warning means for someone who reads the map. Its own message gives the cause and remedy.
CONSEQUENCES = {
    "similarities": "If so, the objects that are most alike lie furthest apart in this map.",
    "poor-fit": "The map shows little of the data, so do not interpret it yet.",
    "undetermined": "Other positions would fit these objects equally well.",
    "unstable": "This is only one of the maps that the data allow.",
    "negative-eigenvalues": "The axes' shares overstate how much the map shows.",
    "degenerate": "The low stress is no sign of a good map.",
    "few-objects": "The low stress is no sign of a good map.",
    "layout": "If the file was misread, everything in this report is wrong.",
    "fixed-scale": "If so, the map is distorted.",
    "outlier": "Those few pairs may distort the whole map.",
    "low-total": "Their positions may show their depth, and not their composition.",
    "dominant-feature": "The map shows little but that feature.",
    "small-units": "The map is unfinished.",
}


def diagnostics(result: Result) -> list[Diagnostic]:
    found = [_headline(result)]
    if result.model == "classical":
        text = "Classical scaling is computed directly, with no iterations and no local minima."
        found.append(Diagnostic("Exact solution", text))
    elif all_fixed(result):
        text = "Nothing was left to search for. The stress says how well those positions fit."
        found.append(Diagnostic("Every point was fixed", text))
    else:
        found += [_convergence(result), _starts(result)]
    warnings = [
        Diagnostic(
            f"Warning: {warning['code']}",
            warning["message"],
            True,
            CONSEQUENCES.get(warning["code"], ""),
        )
        for warning in result.warnings
        if warning["code"] not in ("itmax", "stalled")  # said under convergence
    ]
    # A warning may take all meaning from the stress, so it comes next to it.
    further = [*_left_out(result), *_landmarks(result), *_outliers(result), *_neighbours(result)]
    return [found[0], *warnings, *further, *found[1:]]


def _headline(result: Result) -> Diagnostic:
    if "agreement" in result.summary:
        return _agreement(result)
    return _constrained_share(result) if "constrained_share" in result.summary else _stress(result)


def _constrained_share(result: Result) -> Diagnostic:
    summary = result.summary
    text = "That is their share of the variation in the dissimilarities, on all their axes."
    if "covariate_share" in summary:
        text += f" The covariates had first taken {summary['covariate_share']:.1%}."
    if "adjusted_share" in summary:
        text += f" Adjusted for the number of predictors, it is {summary['adjusted_share']:.1%}."
    text += " The map shows what the predictors explain, so groups part in it even by chance: test "
    text += "them with “smacof explain --formula”."
    return Diagnostic(f"The predictors explain {summary['constrained_share']:.1%}", text)


def _agreement(result: Result) -> Diagnostic:
    chance = "a half" if Keys.stored(result.parameters).layout == "triplets" else "a third"
    text = (
        f"The map reproduces that share of the {result.comparisons:,} judgements, where a random "
        f"one would get {chance}. It was fitted to them, so it would predict fewer new ones: "
        "“smacof scree --folds 5” estimates how many."
    )
    return Diagnostic(f"Agreement is {result.agreement:.1%}", text)


def _left_out(result: Result) -> list[Diagnostic]:
    left_out = result.summary.get("left_out", {})
    if not (count := sum(map(len, left_out.values()))):
        return []
    text = " ".join(f"By {key}: {some(labels, 8)}." for key, labels in left_out.items() if labels)
    return [Diagnostic(f"{counted(count, 'object')} left out", text)]


def _outliers(result: Result) -> list[Diagnostic]:
    if not result.summary.get("outliers"):
        return []
    text = (
        "The robust loss gave each less than half its weight. The stress counts them in full, so "
        "it overstates the misfit of the others. They are the crosses of the Shepard diagram."
    )
    return [Diagnostic(f"{counted(result.outliers, 'pair')} discounted", text)]


def _neighbours(result: Result) -> list[Diagnostic]:
    summary = result.summary
    if summary.get("trustworthiness") is None:
        return []
    text = (
        "At 1, each object's ten nearest neighbours in the map are its nearest in the data; a "
        "random map has about 0.5. Continuity, the same for the neighbours in the data, is "
        f"{summary['continuity']:.3f}."
    )
    return [Diagnostic(f"Trustworthiness is {summary['trustworthiness']:.3f}", text)]


def all_fixed(result: Result) -> bool:
    table = result.tables["configuration"]
    return "fixed" in table and bool(table["fixed"].astype(float).all())


def _stress(result: Result) -> Diagnostic:
    if result.stress1 is None:
        return Diagnostic("Stress-1 is undefined", "Every disparity is zero. Check the data.", True)
    sampled = result.summary.get("stress1_sampled")
    stress1 = result.stress1 if sampled is None else sampled
    heading = f"Stress-1 is {number(stress1, 3)}"
    if sampled is not None:
        heading += ", by a sample of all pairs"
    elif result.summary.get("landmarks"):
        heading += " over the fitted pairs"
    if stress1 < 1e-4:
        text = (
            "The distances match their targets, the disparities, almost exactly. That says little "
            "if the model is free enough to fit anything: see the Shepard diagram."
        )
        return Diagnostic(heading, text)
    text = (
        f"The distances miss their targets, the disparities, by {number(100 * stress1, 3)}% "
        "of those targets' size (root mean square); 0 is a perfect fit. "
    )
    if Keys.stored(result.parameters).logarithms:
        text += (
            "With logarithms this depends on the data's unit, so judge by stress-2, which is "
            f"{number(result.stress2, 3)}."
        )
    else:
        text += (
            "No fixed threshold makes a fit good, since stress grows with the number of objects "
            "and falls with more dimensions or a freer transformation."
        ) + _comparisons(result)
    return Diagnostic(heading, text)


def _comparisons(result: Result) -> str:
    """Only the commands that take this fit."""
    keys = Keys.stored(result.parameters)
    if result.summary.get("landmarks"):
        return ""
    if keys.fixed is not None or keys.constraint in ("diagonal", "custom"):
        return " The command “smacof permute” compares it with chance."
    return " The commands “smacof scree” and “smacof permute” compare it with chance."


def _landmarks(result: Result) -> list[Diagnostic]:
    summary = result.summary
    if not summary.get("landmarks"):
        return []
    text = f"Each object was fitted to {summary['landmarks']:,} landmarks"
    if summary.get("landmark_method") == "pivots":
        text += " and to its near neighbours."
    else:
        text += ". The iterations and starts are those of the landmarks' own fit."
    text += (
        " The figures and tables below speak of the fitted pairs alone, whose stress-1 is "
        f"{number(result.stress1, 3)}."
    )
    if summary.get("stress1_sampled") is not None:
        error = number(summary.get("stress1_sampled_error"), 2)
        text += f" Report the sampled value, which has a standard error of {error}."
    return [Diagnostic("Not every pair was fitted", text)]


def _has_warning(result: Result, code: str) -> bool:
    return any(warning["code"] == code for warning in result.warnings)


def _convergence(result: Result) -> Diagnostic:
    iterations = counted(result.iterations, "iteration")
    if result.status == "converged" and _has_warning(result, "small-units"):
        return Diagnostic("Stopped early", f"The fit met its tolerance after {iterations}.", True)
    if result.status == "converged":
        return Diagnostic("Converged", f"The fit stopped improving after {iterations}.")
    if result.status == "interrupted":
        text = f"The run was stopped after {iterations}, so the map is unfinished. Run it again."
        return Diagnostic("Interrupted", text, True)
    said = (warning["message"] for warning in result.warnings if warning["code"] == result.status)
    return Diagnostic(
        "Stalled" if result.status == "stalled" else "Not converged",
        next(said, f"It stopped after {iterations}. Raise itmax."),
        True,
    )


def _starts(result: Result) -> Diagnostic:
    starts, agreeing = result.starts, result.starts_at_best
    if starts == 1:
        method = "" if result.method == "fast" else "--set method=fast "
        text = f"A better map may exist. To look for one, fit again with {method}--set starts=50."
        return Diagnostic("One start", text)
    if agreeing == 1:
        best, second = sorted(result.tables["starts"]["loss"])[:2]
        gap = (
            f"ended {number(100 * (second / best - 1), 2)}% higher"
            if 0 < best < second < 2 * best
            else "did not come as low"
        )
        text = (
            f"The next best {gap}, and a better map may exist. Fit again with more starts or "
            "another seed, and see whether the stress and the map stay the same."
        )
        return Diagnostic(f"1 of {starts:,} starts reached this fit", text, second > 1.01 * best)
    text = "They ended at practically the same map, "
    if _has_warning(result, "unstable"):
        text += "but another map fits almost as well: see the warning."
    elif agreeing >= 3:
        text += "which is a good sign, though no proof, that there is no better map."
    else:
        text += "but more starts could still find a better map."
    return Diagnostic(f"{agreeing:,} of {starts:,} starts agreed", text)
