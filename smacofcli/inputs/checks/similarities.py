"""The warning `similarities`: values that run the wrong way, seen from their order alone.

Two objects that are near a third are near each other. So among dissimilarities a triangle with
two short sides and a long one is rare, and among similarities it is common. The product of a
triangle's three centred ranks is positive in that case. Its sum over the triangles has mean zero
for noise, and it needs no complete matrix.
"""

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array, mean_ranks
from ...engine.dissimilarities import Listed, Triangle
from ...engine.pairs import PairList
from ...parameters import Parameters
from ...readers.list_matrix import triangle_slots
from ..chunks import is_complete
from ..inputs import Inputs

_SIGNIFICANT = 2.0  # standard errors; benchmarks/similarities.py counts the false alarms
_LARGE = 0.08  # the mean product; points in a plane give about 0.5
_SURVEYED = 0.6  # of the pairs, at most, in a survey
_ROUNDING = 0.01  # by which a measured side may exceed the other two
_TRIANGULATED = 3  # neighbours in common, at most, where triangles tile a plane
_FLAT = 0.15  # the third eigenvalue over the first; for four equally alike objects it is 1
_SAMPLE = 120  # objects; their triangles leave no doubt about the direction of the values
_DILUTIONS = 5  # different ones; 10, 20, 40 and 80 are also round ratings
_SOURCES = 100
SIMILARITY_REMEDY = (
    "Set the key similarity (reverse, corr for correlations, or a number c to fit c − s). If they "
    "are dissimilarities after all, set similarity none."
)


def warn_of_similarities(inputs: Inputs, keys: Parameters) -> Inputs:
    declared = keys.similarity == "none" and "similarity" in keys.places
    warned = any(warning.code == "similarities" for warning in inputs.warnings)
    if declared or warned or keys.features or keys.comparisons:
        return inputs
    stored = inputs.stored
    if isinstance(stored, Listed):
        slots = np.flatnonzero(stored.counted())
        samples = {inputs.origin: _neighbourhood(stored.pairs.listed(slots), stored.delta[slots])}
    elif isinstance(stored, Triangle):
        samples = _square_samples(stored, inputs)
    else:
        return inputs.warned(_titre_warnings(stored.delta, inputs.origin, keys))  # no triangles
    return inputs.warned(_warnings(samples, keys.similarity, inputs.similarity_heading))


def _titre_warnings(values: Array, origin: str, keys: Parameters) -> list[FitWarning]:
    """Twofold dilutions from 1:10 are no dissimilarities."""
    if keys.model != "unfolding" or keys.similarity != "none":
        return []
    sample = values[:_SAMPLE][~np.isnan(values[:_SAMPLE])]
    dilutions = sample[np.isin(sample, 10 * 2 ** np.arange(12))]
    if 2 * len(dilutions) <= len(sample) or len(np.unique(dilutions)) < _DILUTIONS:
        return []
    message = (
        f"{origin}: most values are twofold dilutions, as titres are. For an antigenic map set "
        "similarity titre. If they are dissimilarities after all, set similarity none."
    )
    return [FitWarning("similarities", message)]


def is_reversed(square: Array) -> bool:
    """Whether a symmetric matrix, with NaN for its gaps, is ordered as similarities are."""
    observed = ~np.isnan(square) & ~np.eye(len(square), dtype=bool)
    links = observed.astype(float)
    triangles = np.sum(links @ links * links) / 6
    if not triangles or _is_survey(square, observed):
        return False
    ranks = np.zeros(square.shape)
    ranks[observed] = mean_ranks(square[observed]) - (observed.sum() + 1) / 2
    if not ranks.any():
        return False
    raw, error = _triangle_products(ranks, links.sum()), np.sqrt(triangles)
    if not raw > 1.5 * error:
        return False
    # One central object, near all the others, raises the sum too. Taking out each object's mean
    # removes that, but keeps less of the evidence among few objects, so both sums are asked.
    residuals = ranks.copy()
    for _ in range(10):
        means = residuals.sum(axis=1) / np.maximum(links.sum(axis=1), 1) / 2
        residuals -= links * (means[:, None] + means)
    if np.abs(residuals).max() <= 1e-2 * np.abs(ranks).max():
        return False
    centred = _triangle_products(residuals, links.sum())
    return bool(
        (raw + centred) / 2 > max(_SIGNIFICANT * error, _LARGE * triangles)
        and centred > 1.5 * error
    )


def _is_survey(square: Array, observed: Array) -> bool:
    """Whether these are distances of which only the short ones were measured.

    A grid's triangles then have two short sides and a long one. But they keep the triangle
    inequality, and they tile a plane or form flat quadrilaterals.
    """
    if observed.sum() > _SURVEYED * len(square) * (len(square) - 1):
        return False
    lengths = np.where(observed, square, np.inf)
    detours = np.array([(row[:, None] + lengths).min(axis=0) for row in lengths])
    if (detours[observed] < (1 - _ROUNDING) * square[observed]).any():
        return False
    common = observed.astype(float) @ observed
    return bool(common[observed].max() <= _TRIANGULATED) or _quadrilaterals_are_flat(
        square, observed
    )


def _quadrilaterals_are_flat(square: Array, observed: Array) -> bool:
    """Whether four objects that are all paired usually lie in a plane, by classical scaling."""
    corners = []
    for one, other in np.argwhere(np.triu(observed)).tolist():
        shared = np.flatnonzero(observed[one] & observed[other])
        third, fourth = np.nonzero(observed[np.ix_(shared, shared)])
        corners += [[one, other, shared[third[0]], shared[fourth[0]]]] if len(third) else []
    if not corners:
        return False
    four = np.array(corners)
    squares = np.nan_to_num(square[four[:, :, None], four[:, None, :]] / np.nanmax(square)) ** 2
    centring = np.eye(4) - 1 / 4
    sizes = np.sort(np.abs(np.linalg.eigvalsh(centring @ squares @ centring)))
    return bool(2 * np.count_nonzero(sizes[:, 1] <= _FLAT * sizes[:, 3]) > len(four))


def _triangle_products(values: Array, count: float) -> float:
    """Their sum, for the values scaled to unit variance."""
    return float(np.sum(values @ values * values) / 6 / (np.sum(values * values) / count) ** 1.5)


def _warnings(samples: dict[str, Array], similarity: str | float, heading: str) -> list[FitWarning]:
    """`samples` are square matrices of some of the objects, by the name of their file or source.

    `heading` is the name that the file gives the values, if it is a name for similarities.
    """
    wrong = [name for name, square in samples.items() if is_reversed(square)]
    if wrong:
        others = f" (and {len(wrong) - 1} more of the sources)" if wrong[1:] else ""
        message = f"{wrong[0]}{others}: {_diagnosis(samples[wrong[0]], similarity)}"
        return [FitWarning("similarities", message)]
    name, square = next(iter(samples.items()))
    if heading and similarity == "none" and not is_reversed(-square):
        message = f"{name}: the values are headed {heading}, so they may be similarities."
        return [FitWarning("similarities", f"{message} {SIMILARITY_REMEDY}")]
    return []


def _diagnosis(square: Array, similarity: str | float) -> str:
    if similarity != "none":
        return (
            f"after similarity {str(similarity).removesuffix('.0')}, the values make a far better "
            "map in reverse order, so they seem to have been dissimilarities already. If so, "
            "remove the key similarity."
        )
    said = "the values make a far better map in reverse order"
    zeros = np.sum(square == 0) / np.sum(~np.isnan(square))
    if zeros > 0.1 and is_reversed(np.where(square == 0, np.nan, -square)):
        return (
            f"{said}, because {zeros:.0%} of them are zero; the others behave as dissimilarities. "
            "If zero means that a pair was not measured, set missing 0."
        )
    gaps = " If zero means that a pair was not measured, set missing 0." if zeros > 0.1 else ""
    return f"{said}, so they seem to be similarities. {SIMILARITY_REMEDY}{gaps}"


def _neighbourhood(pairs: PairList, values: Array) -> Array:
    """The square of the values among some objects that lie together, with NaN for a gap."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    links = coo_array((np.ones(pairs.count, bool), pairs.all_ends), (pairs.points,) * 2).tocsr()
    order = breadth_first_order(links, pairs.points // 2, False, return_predecessors=False)
    part, slots = pairs.among(np.sort(order[:_SAMPLE]))
    return np.where(part.square(np.ones(part.count)) > 0, part.square(values[slots]), np.nan)


def _square_samples(stored: Triangle, inputs: Inputs) -> dict[str, Array]:
    """For each source, the values among a few objects, with NaN for a gap and on the diagonal."""
    stack = stored.mapped(np.atleast_2d)
    observed = None if is_complete(stack) else np.logical_or.reduce(stack.counted())
    chosen = _sampled_objects(stored.objects, observed)
    slots = triangle_slots(chosen[:, None], chosen)
    samples = {}
    for source in range(0, len(stack.delta), len(stack.delta) // _SOURCES + 1):
        square = stack.delta[source][slots]
        if stack.weights is not None:
            square[~(stack.weights[source][slots] > 0)] = np.nan
        np.fill_diagonal(square, np.nan)
        name = f", source {inputs.sources[source]}" if inputs.sources else ""
        samples[inputs.origin + name] = square
    return samples


def _sampled_objects(objects: int, observed: Array | None) -> Array:
    """Spread evenly, unless gaps would leave few triangles among those: then a neighbourhood."""
    if objects <= _SAMPLE or observed is None or np.count_nonzero(observed) > len(observed) / 3:
        return np.linspace(0, objects - 1, min(objects, _SAMPLE)).round().astype(int)
    chosen, links = [objects // 2], np.zeros(objects)
    while len(chosen) < _SAMPLE:
        links += observed[triangle_slots(np.array(chosen[-1]), np.arange(objects))]
        links[chosen[-1]] = -np.inf
        chosen.append(int(np.argmax(links)))
    return np.array(chosen)
