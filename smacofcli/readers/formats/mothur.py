"""mothur's shared files, which may hold a table of counts for each of several cutoffs."""

import re
from contextlib import suppress
from dataclasses import replace

from ..grid import Grid
from ..hints import Hints
from ..reading import some
from ..text.parsing import parse
from .file import DataFile

NAME = "mothur shared file"
_HEADER = re.compile(r"label\s+Group\s+num(Otus|ASVs|Phylos)\s", re.IGNORECASE)


def sniff(file: DataFile) -> bool:
    return bool(_HEADER.match(file.start))


def read(file: DataFile, hints: Hints) -> Grid:
    """The other cutoffs' lines are emptied, so that a message names the right line."""
    lines = file.text(hints.encoding).split("\n")
    firsts = [next(iter(line.split(None, 1)), "") for line in lines]
    headers = [k for k, line in enumerate(lines) if _HEADER.match(line)]
    labels = [label for label in dict.fromkeys(firsts) if label and label.lower() != "label"]
    if len(labels) < 2 and hints.cutoff is None:
        return parse(lines, file.origin, hints, file.matrix)
    cutoff = _chosen(labels, hints.cutoff, file)
    kept = [line if first == cutoff else "" for line, first in zip(lines, firsts, strict=True)]
    # One header may serve all the cutoffs, and then names more OTUs than the coarser ones have.
    start = firsts.index(cutoff)
    header = max((k for k in headers if k < start), default=0)
    kept[header] = "\t".join(lines[header].split()[: len(lines[start].split())])
    grid = parse(["\t".join(line.split()) for line in kept], file.origin, hints, file.matrix)
    return replace(grid, reading=grid.reading.noted(f"cutoff {cutoff}"))


def _chosen(labels: list[str], cutoff: str | None, file: DataFile) -> str:
    for label in labels:
        if label == cutoff:
            return label
        with suppress(ValueError):
            if cutoff is not None and float(label) == float(cutoff):  # 0.10 and 0.1
                return label
    cause = "it holds several cutoffs" if cutoff is None else f"it has no cutoff {cutoff}"
    raise file.refuse(f"{cause}. Set cutoff to one of: {some(labels, 30)}.")
