"""Dissimilarities in condensed order, images, and synthetic tables and networks."""

import gzip
import os
from functools import cache
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import load_digits, load_sample_images
from sklearn.neighbors import kneighbors_graph

from smacofcli.engine.arrays import Array

_FASHION = Path(os.environ.get("FASHION_MNIST", "/usr/share/datasets/fashion-mnist"))


@cache
def digits() -> Array:
    """Euclidean distances between 1,797 images of handwritten digits."""
    return pdist(load_digits().data)


@cache
def tiles() -> Array:
    """Bray–Curtis between the colour counts of 1,610 tiles of two photographs.

    Like a table of species, the counts are sparse, and many pairs share nothing.
    """
    counts = []
    for image in load_sample_images().images:
        colours = (image[:414, :630] // 32).astype(int) @ [64, 8, 1]
        cells = colours.reshape(23, 18, 35, 18).swapaxes(1, 2).reshape(-1, 18 * 18)
        counts += [np.bincount(cell, minlength=512) for cell in cells]
    return pdist(counts, "braycurtis")


@cache
def graph() -> Array:
    """Steps between the digits, in the graph that joins each to its ten nearest."""
    links = kneighbors_graph(load_digits().data, 10)
    return squareform(shortest_path(links, directed=False, unweighted=True))


def some(delta: Array, objects: int) -> Array:
    """The dissimilarities among so many of the objects, always the same random ones."""
    square = squareform(delta)
    chosen = np.random.default_rng(0).permutation(len(square))[:objects]
    return squareform(square[np.ix_(chosen, chosen)])


@cache
def has_fashion() -> bool:
    if (_FASHION / "t10k-images-idx3-ubyte.gz").exists():
        return True
    print(
        "Skipping Fashion-MNIST. On Debian: apt-get install dataset-fashion-mnist. Elsewhere, set "
        "FASHION_MNIST to the folder of its files."
    )
    return False


def fashion(count: int) -> Array:
    """The first images of Fashion-MNIST (Xiao, Rasul and Vollgraf 2017), as rows of 784 bytes.

    The 10,000 test images come first, and then the 60,000 for training.
    """
    parts = ("t10k", "train") if count > 10000 else ("t10k",)
    files = [(_FASHION / f"{part}-images-idx3-ubyte.gz").read_bytes() for part in parts]
    pixels = [np.frombuffer(gzip.decompress(file), np.uint8, offset=16) for file in files]
    return np.concatenate(pixels).reshape(-1, 784)[:count]


def clusters(objects: int, features: int) -> Array:
    """Synthetic rows around twelve centres, in random order."""
    random = np.random.default_rng(0)
    centres = random.normal(size=(12, features)) * 0.8 ** np.arange(features)
    noise = 0.3 * random.normal(size=(objects, features))
    return centres[random.integers(12, size=objects)] + noise


def sensors(count: int) -> tuple[Array, tuple[Array, Array, Array]]:
    """Synthetic positions in a square, and the ranges to each one's ten nearest, with 3% error."""
    random = np.random.default_rng(0)
    positions = random.random((count, 2))
    nearest = KDTree(positions).query(positions, 11)[1][:, 1:]
    one, other = _once(np.repeat(np.arange(count), 10), nearest.ravel())
    ranges = np.linalg.norm(positions[one] - positions[other], axis=1)
    return positions, (one, other, ranges * random.normal(1, 0.03, len(ranges)))


def mesh(nodes: int) -> tuple[Array, Array]:
    """The edges of a synthetic triangulation of random points in a square."""
    triangles = Delaunay(np.random.default_rng(0).random((nodes, 2))).simplices
    return _once(triangles.ravel(), np.roll(triangles, 1, axis=1).ravel())


def tree(nodes: int) -> tuple[Array, Array]:
    """The edges of a synthetic tree, in which each node hangs on a random earlier one."""
    later = np.arange(1, nodes)
    return _once(later, np.random.default_rng(0).integers(later))


def image_graph(nodes: int) -> tuple[Array, Array]:
    """The edges that join each image of Fashion-MNIST to its five nearest."""
    return _once(*kneighbors_graph(fashion(nodes), 5).nonzero())


def _once(one: Array, other: Array) -> tuple[Array, Array]:
    ends = np.unique(np.column_stack([np.maximum(one, other), np.minimum(one, other)]), axis=0)
    return ends[:, 0].astype(np.int32), ends[:, 1].astype(np.int32)
