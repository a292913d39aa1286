"""The data of the layouts `triplets` and `oddoneout`."""

from math import comb

import numpy as np

from ..engine import Comparisons, Data, FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..parameters import Parameters
from ..readers.comparisons import read_judgements
from ..readers.label_matching import Labels
from ..readers.reading import some
from .files import delta_file
from .inputs import Inputs
from .objects import labelled_objects, require_count
from .selection import chosen_objects

_FEWEST_A_DIMENSION = 8  # different judgements of one object; see docs/evidence.md


def load_comparisons(keys: Parameters) -> Inputs:
    file = delta_file(keys)
    origin, labels, rows, counts, reading = read_judgements(file.value, file.hints, file.key)
    require_count(keys, "nobj", len(labels), "objects", origin)
    objects = labelled_objects(keys, "labels", Labels(len(labels), labels))
    [objects] = chosen_objects(keys, origin, objects)
    numbers = np.full(len(labels), -1)
    numbers[objects.kept] = np.arange(len(objects.kept))
    kept = (numbers[rows] >= 0).all(axis=1)
    rows, counts = numbers[rows[kept]], counts[kept]
    if len(absent := np.setdiff1d(np.arange(len(objects.kept)), rows)):
        raise InputError(
            f"{origin}: every judgement of {some([objects.labels[k] for k in absent])} also names "
            "an object that is left out. Keep more objects, or drop these too."
        )
    comparisons = Comparisons.of(rows, len(objects.kept), keys.layout == "oddoneout", counts)
    notes = f"{len(objects.kept)} objects", *objects.notes(), f"{comparisons.total:,} judgements"
    return Inputs(
        Data(comparisons),
        objects,
        origin,
        (*notes, *reading.notes()),
        objects.warnings,
        reading=reading,
    )


def too_few_comparisons(inputs: Inputs, comparisons: Comparisons, ndim: int) -> list[FitWarning]:
    """Asking the same question again makes its answer surer, but narrows the region no further."""
    rows, fixed = comparisons.judgements, inputs.data.fixed
    free = np.ones(comparisons.objects, bool) if fixed is None else np.isnan(fixed[:, 0])
    questions = np.sort(rows, axis=1)
    if not comparisons.odd_one_out:
        questions = np.column_stack([rows[:, 0], np.sort(rows[:, 1:], axis=1)])
    asked = np.bincount(_distinct(questions, comparisons.objects).ravel(), minlength=len(free))
    possible = comb(len(free) - 1, 2) * (1 if comparisons.odd_one_out else 3)
    least, messages = min(_FEWEST_A_DIMENSION * ndim, possible), []
    if (few := free & (asked < least)).any():
        names = some([f"{inputs.labels[k]} ({asked[k]})" for k in np.flatnonzero(few).tolist()])
        messages.append(
            f"These objects are in fewer than {least} different comparisons, so a wide region of "
            f"the map fits them equally well: {names}. Add judgements, or leave them out with the "
            "key drop."
        )
    ever_near = np.bincount(rows[:, :2].ravel(), minlength=len(free)) > 0
    if (loose := free & ~few & ~ever_near).any():
        names = some([inputs.labels[k] for k in np.flatnonzero(loose).tolist()])
        messages.append(
            f"These objects were never judged near another, so any place far from the rest fits "
            f"them: {names}. Add objects like them, or leave them out with the key drop."
        )
    return [FitWarning("undetermined", message) for message in messages]


def _distinct(rows: Array, objects: int) -> Array:
    shape = (objects,) * 3
    return np.array(np.unravel_index(np.unique(np.ravel_multi_index(tuple(rows.T), shape)), shape))
