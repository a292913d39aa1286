"""Individual differences: X_k = Z C_k (De Leeuw and Mair 2009, section 3.3)."""

import numpy as np

from ..arrays import TINY, Array, Random, axis_signs, centred, rotation_onto
from ..laplacian import Laplacian
from ..units import Units
from .base import CanonicalForm, Movable
from .free import FixedAxes, Free


class SharedSpace(Movable):
    """`pattern` marks the entries of C_k that are fitted; the others stay those of the identity."""

    def __init__(self, pattern: Array, sources: int, metric: Laplacian) -> None:
        self._pattern, self._ndim, self._sources = pattern, len(pattern), sources
        self._cut = sources * pattern.size
        self._degrees = metric.degrees.reshape(sources, -1)

    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        return [np.r_[np.tile(np.eye(self._ndim).ravel(), self._sources), layout.ravel()]]

    def points(self, parameters: Array) -> Array:
        maps, group = self._split(parameters)
        return _side_by_side(maps @ group)

    def pull_back(self, parameters: Array, gradient: Array) -> Array:
        maps, group = self._split(parameters)
        each = gradient.reshape(self._ndim, self._sources, -1).transpose(1, 0, 2)
        by_group = np.add.reduce(maps.transpose(0, 2, 1) @ each)
        return np.concatenate([(each @ group.T * self._pattern).ravel(), by_group.ravel()])

    def precondition(self, parameters: Array, vector: Array, metric: Laplacian) -> Array:
        maps, group = self._split(parameters)
        extents = self._degrees @ (centred(group) ** 2).T
        of_maps = np.repeat(extents + 1e-6 * extents.max(), self._ndim, axis=0)
        of_group = (maps**2).sum(axis=1).T @ self._degrees
        return vector / (np.concatenate([of_maps.ravel(), of_group.ravel()]) + TINY)

    def sites(self, parameters: Array) -> Array:
        return self._split(parameters)[1]

    def with_sites(self, parameters: Array, sites: Array) -> Array:
        return np.concatenate([parameters[: self._cut], sites.ravel()])

    def canonical_form(self, parameters: Array, units: Units, start: Array | None) -> CanonicalForm:
        maps, group = self._split(parameters)
        # Schönemann's normalisation: the mean of C_k C_k′ is the identity.
        metrics = maps.transpose(0, 2, 1) @ maps
        general = bool(self._pattern.all())
        diagonal = bool(self._pattern.any()) and not general
        root = _root(metrics.mean(axis=0), diagonal)
        group = root @ centred(group)
        # INDSCAL fixes its axes. The other models leave a rotation free.
        rotation = (FixedAxes(self._ndim, 0) if diagonal else Free(self._ndim)).rotation(
            group, start
        )
        change = np.linalg.pinv(root) @ rotation.T
        metrics, group = change.T @ metrics @ change, rotation @ group
        if self._pattern.any():
            maps = np.array([_root(metric, diagonal) for metric in metrics])
        arrays = _source_arrays(maps @ group, maps, units)
        if general:
            arrays |= _decompositions(metrics)
        return CanonicalForm(_side_by_side(maps @ group), group, arrays=arrays)

    def _split(self, parameters: Array) -> tuple[Array, Array]:
        """Each source's C_k′, and the group space."""
        maps = parameters[: self._cut].reshape(self._sources, self._ndim, self._ndim)
        return maps, parameters[self._cut :].reshape(self._ndim, -1)


class SeparateSpaces(Free):
    """Each source by itself. The group space is their Procrustes mean (Gower 1975)."""

    unconstrained = False

    def __init__(self, ndim: int, sources: int, objects: int) -> None:
        super().__init__(ndim)
        self._sources, self._objects = sources, objects

    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        return [np.tile(layout, self._sources * self._objects // layout.shape[1]).ravel()]

    def canonical_form(self, parameters: Array, units: Units, start: Array | None) -> CanonicalForm:
        each = centred(parameters.reshape(self.ndim, self._sources, -1).transpose(1, 0, 2))
        group = each[0]
        for _ in range(500):
            each = np.array([rotation_onto(own, group) @ own for own in each])
            earlier, group = group, each.mean(axis=0)
            if np.abs(group - earlier).max() <= 1e-13 * np.abs(group).max():
                break
        rotation = self.rotation(group, start)
        each, group = rotation @ each, rotation @ group
        arrays = _source_arrays(each, each @ np.linalg.pinv(group), units)
        return CanonicalForm(_side_by_side(each), group, arrays=arrays)


def _side_by_side(each: Array) -> Array:
    return each.transpose(1, 0, 2).reshape(each.shape[1], -1)


def _root(metric: Array, diagonal: bool) -> Array:
    if diagonal:
        return np.diag(np.sqrt(np.diag(metric)))
    values, vectors = np.linalg.eigh(metric)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T


def _source_arrays(each: Array, maps: Array, units: Units) -> dict[str, Array]:
    return {
        "sources": units.lengths(each.transpose(0, 2, 1)),
        "source_weights": maps.transpose(0, 2, 1),
    }


def _decompositions(metrics: Array) -> dict[str, Array]:
    """H = UΛU′ of Carroll and Chang, and H = DRD of Tucker and Harshman (equations 26 and 27)."""
    values, vectors = np.linalg.eigh(metrics)
    axes = vectors.transpose(0, 2, 1)[:, ::-1]
    deviations = np.sqrt(np.diagonal(metrics, axis1=1, axis2=2))
    return {
        "carroll_chang_values": values[:, ::-1],
        "carroll_chang_axes": np.array([rows * axis_signs(rows)[:, None] for rows in axes]),
        "tucker_harshman_deviations": deviations,
        "tucker_harshman_correlations": metrics
        / (deviations[:, None] * deviations[..., None] + TINY),
    }
