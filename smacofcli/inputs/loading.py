"""From a job's keys to its checked data, in the one order in which the steps run.

Each step reads the keys that concern it, and leaves the data as they are if none is set.
"""

from contextlib import suppress
from dataclasses import replace

from ..engine import Observer
from ..errors import InputError
from ..parameters import Parameters
from .checks.connectivity import check_connectivity
from .checks.memory import check_memory
from .checks.similarities import warn_of_similarities
from .checks.undetermined import warn_of_undetermined
from .checks.values import check_values, with_weights
from .companions.external import with_external
from .companions.fixed import with_fixed
from .companions.projection import load_projection
from .companions.start import with_start
from .comparisons import load_comparisons
from .features.loading import load_features
from .files import require_files
from .inputs import Inputs
from .landmarks import check_landmark_keys, on_landmarks
from .paths import along_paths, check_path_keys
from .pins import pins_apply, pins_of
from .rectangle import load_rectangle
from .triangles import load_triangles


def load_inputs(
    keys: Parameters,
    allow_code: bool = False,
    observer: Observer | None = None,
    threads: int | None = None,
) -> Inputs:
    observer = observer or Observer()
    # What the keys alone rule out is refused before a long read.
    check_path_keys(keys)
    check_landmark_keys(keys)
    require_files(keys)
    projection = load_projection(keys, allow_code)

    inputs = _read_as_pinned(keys, observer, threads)
    inputs = warn_of_similarities(inputs, keys)  # paths look like distances, whatever made them
    inputs = along_paths(inputs, keys, observer, threads)
    inputs = on_landmarks(inputs, keys)
    inputs = with_fixed(inputs, keys)  # the checks count fixed points as held

    inputs = check_values(inputs, keys)
    inputs = with_weights(inputs, keys)  # a weight of zero leaves a pair out
    check_connectivity(inputs, keys)
    check_memory(inputs, keys)
    inputs = warn_of_undetermined(inputs, keys)

    inputs = with_start(inputs, keys)
    inputs = with_external(inputs, keys)
    # The files' lines hold on to their text, which a worker must not be sent.
    return replace(inputs, data=replace(inputs.data, projection=projection), place_in_file=None)


def _read(keys: Parameters, observer: Observer, threads: int | None) -> Inputs:
    if keys.model == "unfolding":
        inputs = load_rectangle(keys)
    elif keys.comparisons:
        inputs = load_comparisons(keys)
    elif keys.features:
        inputs = load_features(keys, observer, threads)
    else:
        inputs = load_triangles(keys)
    return replace(inputs, pins=pins_of(inputs.reading, keys))


def _read_as_pinned(keys: Parameters, observer: Observer, threads: int | None) -> Inputs:
    """Keys silence doubts, so pins are used only if the readers no longer agree with them."""
    if not pins_apply(keys):
        return _read(keys, observer, threads)
    with suppress(InputError):
        inputs = _read(keys, observer, threads)
        if inputs.pins == keys.pins:
            return inputs
    inputs = _read(replace(keys, pinned=True), observer, threads)
    return replace(inputs, pins=keys.pins).noted("as pinned")
