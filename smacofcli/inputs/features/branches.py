"""From the features of a table to the branches of a tree, on which UniFrac compares objects."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import positions
from ...readers.newick import Tree
from ...readers.reading import some


@dataclass(frozen=True, eq=False)
class Branches:
    tree: Tree  # whole, since objects that are placed later may have other features
    tips: Array  # the tip of each feature

    @classmethod
    def of(cls, tree: Tree, features: Sequence[str], origin: str) -> "Branches":
        """`origin` is the table's."""
        names = list(dict.fromkeys(features))
        counts = Counter(tree.tips)
        numbers = {tip: number for number, tip in enumerate(tree.tips)}
        tips = list(numbers)
        found = dict(zip(names, positions(names, tips).tolist(), strict=True))
        if absent := [name for name in names if found[name] < 0]:
            spare = set(tips).difference(names)
            near = get_close_matches(absent[0], sorted(spare)[:20000], 1, 0.8)
            guess = f" Is {absent[0]} its tip {near[0]}?" if near else ""
            if len(absent) == len(names) and not near:
                guess = " If these are samples, set transpose = 1."
            raise InputError(
                f"{tree.origin}: the tree lacks {len(absent):,} of the {len(names):,} features of "
                f"{origin}: {some(absent)}.{guess} Its tips are {some(tips, 3)}. Use a tree of "
                "these features, or leave them out with the key exclude."
            )
        if repeated := [tips[k] for k in found.values() if counts[tips[k]] > 1]:
            raise InputError(
                f"{tree.origin}: several tips have the same name: {some(repeated)}. Keep one each."
            )
        if not (tree.lengths > 0).any():
            raise InputError(
                f"{tree.origin}: the tree has no branch lengths, which UniFrac adds up. Use a tree "
                "that has them."
            )
        return cls(tree, np.array([numbers[tips[found[name]]] for name in features]))

    def of_columns(self, columns: Array) -> "Branches":
        return replace(self, tips=self.tips[columns])

    @cached_property
    def _ranges(self) -> tuple[Array, Array, Array, Array]:
        """The features in the tree's order; and each branch's range of them, and its length.

        Branches without features are left out, and those with the same features are joined.
        """
        order, width = np.argsort(self.tips, kind="stable"), len(self.tips) + 1
        low, high = np.searchsorted(self.tips[order], [self.tree.first, self.tree.stop])
        used = (high > low) & (self.tree.lengths > 0)
        ranges, joined = np.unique((low * width + high)[used], return_inverse=True)
        return order, *np.divmod(ranges, width), np.bincount(joined, self.tree.lengths[used])

    @property
    def lengths(self) -> Array:
        return self._ranges[3]

    def sums(self, rows: Array) -> Array:
        """(rows, branches): the sum of the features below each branch."""
        order, low, high, _ = self._ranges
        running = np.zeros((len(rows), len(order) + 1))
        np.cumsum(rows[:, order], axis=1, out=running[:, 1:])
        return running.take(high, axis=1) - running.take(low, axis=1)

    def warnings(self, rooted: bool) -> list[FitWarning]:
        """`rooted`: the distance depends on where the root is."""
        tree, messages = self.tree, []
        low, high = np.searchsorted(np.sort(self.tips), [tree.first, tree.stop])
        lengths = tree.lengths[high > low]
        if count := np.count_nonzero(np.isnan(lengths) | (lengths < 0)):
            messages.append(
                f"{count:,} of the {len(lengths):,} branches that lead to features have no length "
                "or a negative one, and count as 0. Correct the tree if that is not meant."
            )
        *inner, root = tree.children.tolist()
        if rooted and root == 3 and len(inner) > 3 and inner.count(2) > 0.9 * len(inner):
            messages.append(
                "the tree seems to be unrooted, since it begins with three branches, and this "
                "distance depends on the root. Root the tree, at its midpoint or on an outgroup."
            )
        return [FitWarning("tree", f"{tree.origin}: {message}") for message in messages]

    def to_arrays(self) -> dict[str, Array]:
        tree = self.tree
        return {
            "tree_tips": np.array(tree.tips),
            "tree_ranges": np.array([tree.first, tree.stop]),
            "tree_lengths": tree.lengths,
            "feature_tips": self.tips,
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> "Branches":
        tips, (first, stop) = tuple(arrays["tree_tips"].tolist()), arrays["tree_ranges"]
        tree = Tree("the fit's tree", tips, first, stop, arrays["tree_lengths"], np.zeros(1, int))
        return cls(tree, arrays["feature_tips"])
