"""The keys `taxonomy` and `rank`: each feature's lineage, and the sums of features to a rank."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...parameters.keys.samples import RANKS
from ...readers import Table
from ...readers.label_matching import Labels, coded
from ...readers.reading import some
from ...readers.sample_data import read_sample_data
from ...readers.table import Margin
from ...readers.tables.lineages import row_lineages
from ..files import object_table
from .blocks import Values

_DEPTHS = {rank[0]: depth for depth, rank in enumerate(RANKS)} | {"t": len(RANKS)}  # t: a strain
# As g__Bacillus, g:Bacillus or D_5__Bacillus, and perhaps with mothur's (98) or SINTAX's (0.98).
_LEVEL = re.compile(r"(?P<prefix>[a-z]{1,2}__|[a-z]:|D_\d+__|__|)\s*(?P<name>.*?)(\([\d.]+\))?")
_UNASSIGNED = re.compile(
    r"(?i)|na|unknown|unidentified|(.*[_ ])?(unassigned|unclassified)|unclassified[_ ].*"
)


class _Level(NamedTuple):
    prefix: str
    name: str  # empty if it is unassigned

    @property
    def depth(self) -> int | None:
        """Among `RANKS`, if the prefix tells."""
        return _DEPTHS.get(self.prefix.rstrip("_:").replace("sk", "d"))


def with_lineages(table: Table, keys: Parameters) -> Table:
    """Those of the key `taxonomy` replace any that the table has itself."""
    if keys.taxonomy is None:
        return table
    file, features = object_table(keys, "taxonomy"), Labels(table.shape[1], table.column_names)
    data = read_sample_data(file.value, features, file.hints, file.key)
    if len(absent := np.setdiff1d(np.arange(features.count), data.objects)):
        raise InputError(
            f"{data.origin}: there is no lineage for {len(absent):,} of the {features.count:,} "
            f"features of {table.origin}: {some(table.names_of(absent.tolist()))}. Add them, as "
            "Unassigned if need be, or leave them out with the key exclude."
        )
    lineages = row_lineages(data.table) or _listed_names(data.table)
    return replace(
        table,
        of_columns=replace(table.of_columns, lineages=lineages),
        warnings=(*table.warnings, *data.warnings),
    )


def _listed_names(taxonomy: Table) -> tuple[str, ...]:
    """From a column with any heading whose cells mostly list several names."""
    for column in taxonomy.text_columns():
        texts = taxonomy.texts(column)
        if taxonomy.column_name(column) == "Taxon" or "".join(texts).count(";") > len(texts) / 2:
            return tuple(texts)
    raise InputError(
        f"{taxonomy.origin}: no column holds lineages, such as k__Bacteria; p__Firmicutes. Give "
        "such a column, or a column for each rank, headed Kingdom, Phylum and so on."
    )


def summed_to_rank(table: Table, keys: Parameters) -> Table:
    """Features that are unassigned at the rank are pooled by their nearest assigned parent."""
    if keys.rank is None:
        return table
    if table.lineages is None:
        raise keys.refuse(
            "rank",
            f"rank needs the features' lineages, and {table.origin} has none. Name a table of "
            "them with the key taxonomy.",
        )
    texts, of_feature = coded(table.lineages)
    lineages = [_levels(text) for text in texts]
    cuts = _cuts(lineages, keys)
    taxa: dict[str, tuple[list[_Level], bool]] = {}  # its levels, and whether they reach the rank
    of_lineage = []
    for levels, cut in zip(lineages, cuts, strict=True):
        kept = levels[: cut.levels]
        while kept and not kept[-1].name:
            kept.pop()
        of_lineage.append(path := ";".join(level.name for level in kept))
        taxa.setdefault(path, (kept, cut.reached and len(kept) == cut.levels))
    groups = coded(of_lineage)[1][of_feature]
    return replace(
        table,
        values=_group_sums(table, groups),
        column_names=_names(list(taxa.values())),
        of_columns=Margin(tuple(";".join(map("".join, kept)) for kept, _ in taxa.values())),
        read_texts=None,
        types=(),
        unlabelled=None,
    )


def taxon_of(lineage: str) -> str:
    """The same for every spelling of a lineage."""
    return ";".join(level.name for level in _levels(lineage))


def _levels(lineage: str) -> list[_Level]:
    levels = []
    for part in re.split(r"[;|]|,(?=[a-z]:)", lineage.strip().rstrip(";")):
        found = _LEVEL.fullmatch(" ".join(part.split()).strip("\"'"))
        assert found is not None
        name = found["name"].strip('" ')
        levels.append(_Level(found["prefix"], "" if _UNASSIGNED.fullmatch(name) else name))
    return levels[1:] if levels[0].name.lower() == "root" else levels


class _Cut(NamedTuple):
    levels: int  # how many of a lineage's levels are kept
    reached: bool  # whether the last of them is the rank itself


def _cuts(lineages: Sequence[list[_Level]], keys: Parameters) -> list[_Cut]:
    """A named rank is found by its prefix. Without prefixes the seven usual ranks are assumed."""
    rank, longest = str(keys.rank), max(map(len, lineages))
    depths = {level.depth for levels in lineages for level in levels}
    deepest = next(levels for levels in lineages if len(levels) == longest)
    example = ";".join(map("".join, deepest))
    if rank in RANKS and depths != {None}:
        depth = RANKS.index(rank)
        if depth < 2 and depth not in depths:  # databases call the top level either
            depth = 1 - depth
        if depth in depths:
            return [_cut_at(levels, depth) for levels in lineages]
        present = [name for depth, name in enumerate(RANKS) if depth in depths]
        raise keys.refuse(
            "rank", f"the lineages have no rank {rank}. Choose one of: {', '.join(present)}."
        )
    if rank in RANKS and longest >= len(RANKS):
        raise keys.refuse(
            "rank",
            f"the lineages have {longest} levels and do not say which is the {rank}, as in "
            f"{example}. Give rank as a number, counted from 1.",
        )
    count = max(RANKS.index(rank), 1) if rank in RANKS else int(rank)
    if count > longest:
        raise keys.refuse(
            "rank",
            f"rank {rank} needs {count} levels, but the longest lineage has {longest}: {example}. "
            f"Set rank to {longest} or less.",
        )
    return [_Cut(count, True)] * len(lineages)


def _cut_at(levels: list[_Level], depth: int) -> _Cut:
    depths = [level.depth for level in levels]
    if depth in depths:
        return _Cut(depths.index(depth) + 1, True)
    deeper = (k for k, own in enumerate(depths) if own is not None and own > depth)
    return _Cut(next(deeper, len(levels)), False)


def _group_sums(table: Table, groups: Array) -> Values:
    """A sum with a gap in it is a gap."""
    from scipy.sparse import csr_array

    members = csr_array((np.ones(len(groups)), (np.arange(len(groups)), groups)))
    sums = table.values @ members
    return sums.sorted_indices() if table.is_sparse else np.ascontiguousarray(sums)


def _names(taxa: Sequence[tuple[list[_Level], bool]]) -> tuple[str, ...]:
    """The last name, with as many of its parents as it takes to tell it from the others."""
    paths = [[level.name for level in levels if level.name] for levels, _ in taxa]
    shown = [2 if path and path[-1][0].islower() else 1 for path in paths]  # Escherichia coli
    for _ in range(max(map(len, paths)) + 1):
        names = [
            _name(path[-count:], assigned)
            for path, count, (_, assigned) in zip(paths, shown, taxa, strict=True)
        ]
        times = Counter(names)
        shown = [count + (times[name] > 1) for count, name in zip(shown, names, strict=True)]
    return tuple(names)


def _name(path: list[str], assigned: bool) -> str:
    if not path:
        return "Unassigned"
    return " ".join(path) if assigned else f"{' '.join(path)} (unassigned)"
