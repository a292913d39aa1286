"""Checks of the numbers against the model, and the final weights."""

from collections.abc import Callable

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ..chunks import chunks, count_missing, extremes, first_where, has_gaps
from ..inputs import Inputs

# A bound may be open on its own side.
_PAIR_VALUES: tuple[tuple[str, str, Callable[[Array], Array]], ...] = (
    ("weights", "weight", lambda values: ~np.isfinite(values)),
    ("lower", "lower bound", lambda values: ~(values < np.inf)),
    ("upper", "upper bound", lambda values: ~(values > -np.inf)),
)


def _refuse(
    inputs: Inputs, key: str, test: Callable[..., Array], message: str, *others: str
) -> None:
    """Refuse the first observed pair for which the test of these keys' values holds."""
    arrays = [inputs.stored.arrays()[name] for name in (key, *others)]
    position = first_where(
        lambda delta, *values: test(*values) & ~np.isnan(delta), inputs.stored.delta, *arrays
    )
    if position is not None:
        values = (array.flat[position] for array in arrays)
        raise InputError(f"{inputs.place(key, position)}: {message.format(*values)}")


def check_values(inputs: Inputs, keys: Parameters) -> Inputs:
    """Also notes any conversion, and how many values are missing."""
    missing = count_missing(inputs.stored.delta)
    _check_delta(inputs, keys, missing)
    _check_weights_and_bounds(inputs, keys)
    _check_dimensions(inputs, keys)
    if keys.similarity != "none":
        inputs = inputs.noted(f"similarities ({str(keys.similarity).removesuffix('.0')})")
    return inputs.noted(f"{missing} missing") if missing else inputs


def _check_delta(inputs: Inputs, keys: Parameters, missing: int) -> None:
    least, most = extremes(inputs.stored.delta)
    if np.isnan(least):
        raise InputError(
            f"{inputs.origin}: every value is missing. Check the file, and the key missing."
        )
    if np.isinf([least, most]).any():
        _refuse(inputs, "delta", np.isinf, "the dissimilarity overflows. Rescale the data.")
    if least == most == 0 and inputs.landmarks:
        raise keys.refuse(
            "landmarks",
            f"the {len(inputs.landmarks.chosen):,} landmarks that were drawn from {inputs.origin} "
            "all coincide, so they fix no map. Remove the repeated objects, raise landmarks, or "
            "set landmarks 0 to fit every pair.",
        )
    if least == most == 0:
        raise InputError(
            f"{inputs.origin}: every dissimilarity is zero, so there is nothing to map. Check the "
            "file."
        )
    if keys.logarithms and least <= 0:
        message = (
            "the dissimilarity is zero, and r 0 takes its logarithm. Merge the two objects, "
            "write NA, or use r above 0."
        )
        _refuse(inputs, "delta", lambda delta: delta <= 0, message)
    if keys.model == "classical" and missing:
        gap = first_where(np.isnan, inputs.stored.delta) or 0
        raise InputError(
            f"{inputs.place('delta', gap)}: the value is "
            f"missing ({missing:,} in all), and model classical needs every pair. Use model "
            "metric, which fits the observed pairs."
        )


def _check_weights_and_bounds(inputs: Inputs, keys: Parameters) -> None:
    for key, thing, wrong in _PAIR_VALUES:
        if key in inputs.stored.arrays():
            message = (
                f"the {thing} is missing or not finite, but the pair is observed. Give it a number."
            )
            if key != "weights":
                message += " An open bound is -inf in lower, and inf in upper."
            _refuse(inputs, key, wrong, message)
    if "lower" in inputs.stored.arrays():
        message = (
            "the lower bound {:g} is above the upper bound {:g}. Correct them; are the two files "
            "swapped?"
        )
        _refuse(inputs, "lower", np.greater, message, "upper")
        if not (keys.negative or keys.constant):
            message = (
                "the upper bound {:g} is negative, which no distance can meet. Correct it, or "
                "set negative 1 or constant 1."
            )
            _refuse(inputs, "upper", lambda upper: upper < 0, message)


def _check_dimensions(inputs: Inputs, keys: Parameters) -> None:
    if keys.ndim >= (objects := inputs.stored.objects):
        raise keys.refuse(
            "ndim",
            f"ndim is {keys.ndim}, but the {objects} objects of {inputs.origin} span at most "
            f"{objects - 1}. Set ndim to {objects - 1} or less.",
        )


def with_weights(inputs: Inputs, keys: Parameters) -> Inputs:
    """Weights times the power of delta; and zero for the weights and bounds of missing pairs."""
    others = inputs.stored.arrays()
    delta = others.pop("delta")
    if others and has_gaps(delta):  # the engine may multiply before it masks
        zeroed = {key: np.where(np.isnan(delta), 0, values) for key, values in others.items()}
        inputs = inputs.with_values(**zeroed)
    if not (power := keys.weightpower):
        return inputs
    given, weights = inputs.stored.weights, np.empty(delta.shape)
    flat, flat_delta = weights.reshape(-1), delta.reshape(-1)
    for part in chunks(delta.size):
        factor = ~np.isnan(flat_delta[part]) if given is None else given.reshape(-1)[part]
        with np.errstate(all="ignore"):
            flat[part] = np.where(factor > 0, factor * flat_delta[part] ** power, 0)
    position = first_where(lambda values: ~np.isfinite(values) | (values < 0), weights)
    if position is not None:
        raise InputError(
            f"{inputs.place('delta', position)}: weightpower {power:g} makes no usable weight of "
            f"the dissimilarity {flat_delta[position]:g}. Merge objects that coincide, write NA "
            "for the pair, or remove weightpower."
        )
    return inputs.with_values(weights=weights)
