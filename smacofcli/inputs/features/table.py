"""A table of features, prepared and checked, from which no distance has been taken yet."""

from dataclasses import dataclass, replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Reading, Table
from ...readers.newick import read_tree
from ...readers.reading import EMPTY_COLUMNS
from ..objects import Objects
from .blocks import ColumnStatistics, Values, is_wide
from .branches import Branches
from .checks import check_features, count_gaps
from .counts import (
    Rarefaction,
    check_counts,
    low_total_warnings,
    prevalent_features,
    without_low_totals,
)
from .distances import FeatureDistance, FeatureOptions
from .dominance import dominance_warnings
from .scores import FeatureScores, feature_scores
from .taxonomy import summed_to_rank, with_lineages


@dataclass(frozen=True, eq=False)
class Features:
    counts: Values  # (objects, features), before `rarefy`; perhaps the caller's own memory
    values: Values  # the same before `standardize`; of several rarefactions, the first
    labels: tuple[str, ...]
    names: tuple[str, ...]
    lineages: tuple[str, ...] | None
    rarefaction: Rarefaction | None
    distance: FeatureDistance
    origin: str
    annotations: tuple[str, ...]  # the columns that were left out
    sizes: dict[str, int]  # for the summary: how many features there were after each step
    gaps: int
    reading: Reading
    warnings: tuple[FitWarning, ...]

    @property
    def objects(self) -> int:
        return len(self.labels)

    @property
    def draws(self) -> int:
        """Of how many tables the distances are the mean."""
        return self.rarefaction.draws if self.rarefaction else 1

    def triangle(self) -> Array:
        total = self.distance.triangle(self.values)
        if self.rarefaction and self.draws > 1:
            for number in range(1, self.draws):
                drawn = self.rarefaction.draw(self.counts, self.labels, number)
                total += self.distance.refitted(drawn).triangle(drawn)
            total /= self.draws
        return total

    def scores(self, configuration: Array) -> FeatureScores | None:
        return feature_scores(self.values, self.distance, configuration)


def prepared_features(table: Table, objects: Objects, keys: Parameters) -> tuple[Features, Objects]:
    """`table` has a row for each of the objects that are kept. Those with few counts go too."""
    table = _without_empty_columns(table if is_wide(table.values) else table.dense())
    table = with_lineages(replace(table, row_labels=objects.labels), keys)
    check_counts(table, keys)
    sizes = {"nfeatures_read": table.shape[1]}
    table = summed_to_rank(table, keys)
    if keys.rank is not None:
        sizes["nfeatures_at_rank"] = table.shape[1]
    table, objects = without_low_totals(table, objects, keys, "mintotal")
    table = prevalent_features(table, keys)
    table, objects = without_low_totals(table, objects, keys, "rarefy")
    if table.shape[0] < 2:
        raise InputError(f"{table.origin}: there is only one row. Give one row for each object.")
    table = table if is_wide(table.values) else table.dense()
    counts, names = table.values, tuple(table.names_of(range(table.shape[1])))
    if rarefaction := Rarefaction.of(keys, names):
        table = replace(table, values=rarefaction.draw(counts, objects.labels))

    branches = None
    if keys.tree is not None:
        branches = Branches.of(read_tree(keys.tree, keys.encoding), names, table.origin)
    distance = FeatureDistance.of(
        table.values, FeatureOptions.of(keys), table.categorical, branches
    )
    warnings = check_features(table, distance)
    gaps, gap_warnings = count_gaps(table, distance, "blank" in keys.places)
    warnings += gap_warnings + dominance_warnings(table, distance)
    if keys.mintotal is None:
        warnings += low_total_warnings(table, distance)
    if branches:
        warnings += branches.warnings(rooted=keys.distance != "weightedunifrac")
    features = Features(
        counts,
        table.values,
        objects.labels,
        names,
        table.lineages,
        rarefaction,
        distance,
        table.origin,
        table.annotations,
        sizes,
        gaps,
        table.reading,
        (*table.warnings, *warnings),
    )
    return features, objects


def _without_empty_columns(table: Table) -> Table:
    """They would count among the features to which a sum with gaps is scaled up."""
    if table.is_sparse or not np.isnan(table.values[0]).any():
        return table
    empty = np.isnan(ColumnStatistics(table.values, np.asarray).extremes[0])
    if empty.all():
        raise InputError(
            f"{table.origin}: every value is missing. Check the file, and the key missing."
        )
    if not empty.any():
        return table
    named = replace(table, column_names=tuple(table.names_of(range(len(empty)))))
    return named.leaving_out(np.flatnonzero(empty).tolist(), EMPTY_COLUMNS)


def feature_notes(features: Features, keys: Parameters) -> tuple[str, ...]:
    """The parts of the `read` line, in the order of the steps."""
    read = features.sizes["nfeatures_read"]
    at_rank = features.sizes.get("nfeatures_at_rank", read)
    notes = [f"{len(features.names)} features"]
    if keys.rank is not None:
        notes.append(f"{read} summed to {at_rank} at rank {keys.rank}")
    if keys.minprevalence is not None:
        notes.append(f"{at_rank - len(features.names)} of {at_rank} left out by minprevalence")
    if keys.rarefy is not None:
        mean = f" (mean of {keys.rarefactions} draws)" if keys.rarefactions > 1 else ""
        notes.append(f"rarefied to {keys.rarefy}{mean}")
    if keys.standardize:
        notes.append(f"standardized ({' then '.join(keys.standardize)})")
    if keys.pseudocount:
        notes.append(f"pseudocount {keys.pseudocount:g}")
    notes.append(f"{keys.distance} distances")
    if branches := features.distance.branches:
        notes.append(f"a tree of {len(branches.tree.tips)} tips")
    if gaps := features.gaps:
        word = "gap" if gaps == 1 else "gaps"
        notes.append(f"{gaps:,} {word} (each pair uses the features that both have)")
    return (*notes, *features.reading.notes())
