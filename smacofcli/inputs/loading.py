"""Read everything that a job names, and check it.

The data pass through once: they are read, matched by label, converted and checked. Only this
module and `from_keys` know the keys. What few jobs need is imported where it is needed, to keep a
short run short.
"""

from dataclasses import replace
from functools import partial

from ..engine import Data, FitWarning, Listed, Observer, OnDemand, Rectangle, Triangle
from ..parameters import Parameters
from ..readers.text.censoring import allowing_censored_cells
from . import from_keys
from .checks.connectivity import check_connectivity
from .checks.memory import require_room_to_fit
from .checks.observed import observed_pairs, square_samples, undetermined_warnings
from .checks.similarities import similarity_warnings
from .checks.values import check_dimensions, check_values
from .chunks import count_missing, extremes
from .dataset import Dataset, Inputs
from .large.loading import (
    checked_part,
    features_without_triangle,
    list_warnings,
    with_paths_or_landmarks,
)
from .large.options import LargeOptions
from .open_bounds import apply_censoring, unbounded_warnings
from .triangles import load_triangles, read_proximities
from .weights import apply_weight_power


def load_inputs(
    parameters: Parameters,
    allow_code: bool = False,
    observer: Observer | None = None,
    threads: int | None = None,
) -> Inputs:
    large = LargeOptions(parameters, observer or Observer(), threads)
    large.check()
    from_keys.require_files(parameters)
    projection = None
    if parameters["projection"] is not None:  # refused, if at all, before a long read
        from .companions.projection import load_projection

        projection = load_projection(from_keys.setting(parameters, "projection"), allow_code)
    dataset = _load_dataset(parameters, large)
    if dataset.open_sides is not None:
        apply_censoring(dataset, dataset.open_sides, *from_keys.censoring(parameters))
    if parameters["paths"]:  # paths look like distances, whatever they were made of
        dataset.warnings += _content_warnings(dataset, parameters, 0, complete=False)
    dataset = with_paths_or_landmarks(dataset, large)
    if parameters["fixed"] is not None:  # the checks count the fixed points as held
        from .companions.fixed import load_fixed

        file, scaled = from_keys.object_table(parameters, "fixed"), bool(parameters["fixedscale"])
        dataset.fixed = load_fixed(file, dataset, parameters["ndim"], scaled)
    _check(checked_part(dataset), parameters)
    data, predictors = _with_companions(dataset, parameters)
    return Inputs(
        replace(data, projection=projection, fixed=dataset.fixed),
        dataset.labels,
        ", ".join(dataset.notes),
        tuple(dataset.warnings),
        dataset.rows,
        dataset.sources,
        predictors,
        dataset.features,
        dataset.similarity_extremes,
        skew=dataset.skew,
        censored=dataset.censored,
    )


def _load_dataset(keys: Parameters, large: LargeOptions) -> Dataset:
    """One branch for each kind of data."""
    delta, pair_files = from_keys.delta_file(keys), from_keys.pair_files(keys)
    conversion = from_keys.conversion(keys)
    if keys["model"] == "unfolding":
        from .rectangle import load_rectangle

        rows = from_keys.label_options(keys, "rowlabels", "nrows")
        columns = from_keys.label_options(keys, "columnlabels", "ncols")
        objects = from_keys.setting(keys, "nobj")
        return load_rectangle(delta, pair_files, (rows, columns), objects, conversion)
    labels = from_keys.label_options(keys, "labels", "nobj")
    sources = from_keys.setting(keys, "nsources") if keys["model"] == "indiff" else None
    if options := from_keys.feature_options(keys):
        from .features.loading import load_features

        memory = from_keys.memory_needs(keys)
        instead = partial(features_without_triangle, labels=labels, options=large)
        return load_features(delta, pair_files, labels, sources, options, memory, instead)
    with allowing_censored_cells() as censored:
        matrices = read_proximities(delta, sources)
    return load_triangles(
        matrices, pair_files, labels, sources, (conversion, delta.hints), censored
    )


def _check(dataset: Dataset, keys: Parameters) -> None:
    """Against the model. The weights are completed on the way, since a zero leaves a pair out."""
    delta, requirements = dataset.arrays["delta"], from_keys.requirements(keys)
    missing = count_missing(delta)
    check_values(dataset, requirements, missing)
    check_dimensions(dataset, from_keys.setting(keys, "ndim"))
    apply_weight_power(dataset, keys["weightpower"])
    check_connectivity(dataset, requirements, missing)
    negative = bool(keys["negative"]) and extremes(delta)[0] < 0
    memory = from_keys.memory_needs(keys)
    require_room_to_fit(memory, delta.size, dataset.origin, missing=missing > 0, negative=negative)
    weights = dataset.arrays.get("weights")
    complete = not missing and (weights is None or weights.min() > 0)
    if not keys["paths"]:
        dataset.warnings += _content_warnings(
            dataset, keys, from_keys.free_dimensions(keys), complete
        )
    dataset.warnings += unbounded_warnings(dataset, from_keys.free_dimensions(keys))
    if keys["similarity"] != "none":
        dataset.notes.append(f"similarities ({str(keys['similarity']).removesuffix('.0')})")
    if missing:
        dataset.notes.append(f"{missing} missing")


def _content_warnings(
    dataset: Dataset, keys: Parameters, dimensions: int, complete: bool
) -> list[FitWarning]:
    """`dimensions` are those in which the observed pairs have to fix each object."""
    if dataset.pairs is not None:
        return list_warnings(dataset, keys, dimensions)
    observed, warnings = None if complete else observed_pairs(dataset), []
    if dimensions:
        warnings += undetermined_warnings(dataset, observed, dimensions)
    warned = any(warning.code == "similarities" for warning in dataset.warnings)
    if from_keys.direction_is_open(keys) and not warned:
        samples = square_samples(dataset, observed)
        warnings += similarity_warnings(samples, keys["similarity"], dataset.similarity_heading)
    return warnings


def _with_companions(dataset: Dataset, keys: Parameters) -> tuple[Data, tuple[str, ...]]:
    """The engine's arrays and the predictors' names. One branch for each table of objects."""
    if dataset.landmarks:
        data = Data(OnDemand(dataset.landmarks, Triangle(**dataset.arrays)))
    elif dataset.pairs is not None:
        data = Data(Listed(**dataset.arrays, pairs=dataset.pairs))
    else:
        data = Data((Rectangle if dataset.rows else Triangle)(**dataset.arrays))
    predictors: tuple[str, ...] = ()
    if keys["xini"] is not None:
        from .companions.start import load_start

        file, classic = from_keys.object_table(keys, "xini"), "kitmax" in keys.places
        start = load_start(file, dataset, keys["ndim"], classic)
        data = replace(data, start=start)
    if keys["external"] is not None:
        from .companions.external import load_external

        file, diagonal = from_keys.object_table(keys, "external"), keys["constraint"] == "diagonal"
        constrained = keys["ndim"] - keys["nfree"]
        external, predictors, indicators = load_external(file, dataset, constrained, diagonal)
        data = replace(data, external=external, indicators=indicators)
    return data, predictors
