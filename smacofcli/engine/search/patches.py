"""A network's layout from small patches that are scaled one by one (Shang and Ruml 2004).

In a field with arms or holes, long paths go round corners. Scaling them flattens each arm, which
then opens with twists that no descent takes out. Within a patch the paths are nearly straight.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import spsolve

from ..arrays import Array, Random
from ..graph import pivot_scaling
from ..pairs import PairList

_CORE = 120  # objects that are nearest to the centre of the average patch
_MOST_COPIES = 4  # of the average object; with more, the pairs do not join near objects
_PIVOTS_A_DIMENSION = 4


def stitched_patches(pairs: PairList, lengths: Array, ndim: int, random: Random) -> Array | None:
    """(ndim, objects); None if the network is too small, or too closely knit, to have patches."""
    count = pairs.points // _CORE
    if count < 3:
        return None
    ends = pairs.later.astype(np.int32), pairs.earlier.astype(np.int32)
    floor = 1e-9 * lengths.mean()  # a sparse matrix takes a length of 0 for no edge
    edges = sparse.csr_array((np.maximum(lengths, floor), ends), (pairs.points,) * 2)
    edges = edges + edges.T
    if connected_components(edges, return_labels=False) > 1:
        return None
    members = _members(edges, count, random)
    if members.nnz > _MOST_COPIES * pairs.points:
        return None
    local = _scaled(_within_patches(edges, members), members.indptr, ndim, random)
    return np.ascontiguousarray(_stitched(members, local).T)


def _members(edges: sparse.csr_array, count: int, random: Random) -> sparse.csr_array:
    """(patches, objects): each core and its neighbours. The entries, in order, are the copies."""
    objects = edges.shape[0]
    centres = np.sort(random.choice(objects, count, replace=False))
    nearest = dijkstra(edges, indices=centres, min_only=True, return_predecessors=True)[2]
    cores = np.searchsorted(centres, nearest), np.arange(objects)
    members = sparse.csr_array((np.ones(objects), cores), (count, objects))
    members = members + members @ edges.sign()
    members.sort_indices()
    return members


def _within_patches(edges: sparse.csr_array, members: sparse.csr_array) -> sparse.csr_array:
    """The edges between the copies of one patch, so that each patch is a graph apart."""
    patches = np.split(members.indices, members.indptr[1:-1])
    return sparse.block_diag([edges[own][:, own] for own in patches], "csr")


def _scaled(edges: sparse.csr_array, bounds: Array, ndim: int, random: Random) -> Array:
    """(copies, ndim): every patch's `pivot_scaling`. One search serves a pivot of each."""
    copies, count = edges.shape[0], _PIVOTS_A_DIMENSION * ndim
    patch = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    pivots, paths = np.empty((len(bounds) - 1, count), int), np.empty((count, copies))
    gaps = random.random(copies)
    for number in range(count):
        farthest = np.flatnonzero(gaps == np.maximum.reduceat(gaps, bounds[:-1])[patch])
        pivots[:, number] = farthest[np.searchsorted(farthest, bounds[:-1])]
        paths[number] = dijkstra(edges, indices=pivots[:, number], min_only=True)
        gaps = paths[: number + 1].min(axis=0)
    return np.vstack(
        [
            pivot_scaling(own - low, paths[:, low:high], ndim).T
            for own, low, high in zip(pivots, bounds[:-1], bounds[1:], strict=True)
        ]
    )


def _stitched(members: sparse.csr_array, local: Array) -> Array:
    """Turn and shift the patches so that the copies of an object meet, and take their mean."""
    count, ndim = members.shape[0], local.shape[1]
    patch = np.repeat(np.arange(count), np.diff(members.indptr))
    of_object = sparse.csr_array((np.ones(len(patch)), (members.indices, np.arange(len(patch)))))
    one, other = sparse.triu(of_object.T @ of_object, 1).coords  # copies of the same object
    seams, seam = np.unique(patch[one] * count + patch[other], return_inverse=True)
    first, second = np.divmod(seams, count)
    over_seam = sparse.csr_array((np.ones(len(seam)), (seam, np.arange(len(seam)))))
    sizes = np.bincount(seam)
    means = [over_seam @ local[copies] / sizes[:, None] for copies in (one, other)]
    products = (local[one] - means[0][seam])[:, :, None] * (local[other] - means[1][seam])[:, None]
    covariances = (over_seam @ products.reshape(len(seam), -1)).reshape(-1, ndim, ndim)

    # A seam tells a patch from its mirror image only as far as it has width.
    left, widths, right = np.linalg.svd(covariances)
    weights = widths[:, -1] / (widths[:, -1].max() or 1.0)
    turns = _synchronised(first, second, left @ right, weights**2 + 1e-8, count)

    gaps = np.einsum("si,sij->sj", means[1], turns[second])
    gaps -= np.einsum("si,sij->sj", means[0], turns[first])
    signs = (
        np.repeat([1.0, -1.0], len(seams)),
        (np.tile(range(len(seams)), 2), np.r_[first, second]),
    )
    incidence = sparse.csr_array(signs)
    laplacian = (incidence.T * sizes) @ incidence + 1e-9 * sparse.eye_array(count)
    shifts = spsolve(laplacian.tocsc(), (incidence.T * sizes) @ gaps).reshape(count, ndim)
    placed = np.einsum("ci,cij->cj", local, turns[patch]) + shifts[patch]
    return of_object @ placed / np.bincount(members.indices)[:, None]


def _synchronised(first: Array, second: Array, turns: Array, weights: Array, count: int) -> Array:
    """An orthogonal R for each patch, with R[first] near turn·R[second] at every seam.

    The least-squares matrices, with one patch held, are orthogonal but for their length.
    """
    ndim = turns.shape[1]
    rows = np.broadcast_to((first[:, None] * ndim + np.arange(ndim))[:, :, None], turns.shape)
    columns = np.broadcast_to((second[:, None] * ndim + np.arange(ndim))[:, None], turns.shape)
    cells = (weights[:, None, None] * turns).ravel(), (rows.ravel(), columns.ravel())
    links = sparse.csr_array(cells, (count * ndim,) * 2)
    degrees = np.bincount(first, weights, count) + np.bincount(second, weights, count)
    held = np.zeros((count, ndim, ndim))
    held[degrees.argmax()] = np.eye(ndim)
    degrees[degrees.argmax()] += 1
    laplacian = sparse.diags_array(degrees.repeat(ndim)) - links - links.T
    found = spsolve(laplacian.tocsc(), held.reshape(-1, ndim)).reshape(held.shape)
    left, _, right = np.linalg.svd(found)
    return left @ right
