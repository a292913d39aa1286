"""Short names for taxa, whose lineages would fill a map."""

import re
from collections import Counter
from collections.abc import Sequence

_PREFIX = re.compile(r"(?:[a-zA-Z]{1,2}|D_\d+)?__")  # as in g__Blautia, or SILVA's D_5__Blautia
_CONFIDENCE = re.compile(r"\([\d.]+\)$")  # mothur's
_UNINFORMATIVE = re.compile(
    r"(?i)(?:^|[ _])(?:uncultured|unclassified|unidentified|unassigned|unknown|metagenome)"
    r"|^(?:incertae[ _]sedis|na|other|sp\.?|)$"
)


def short_name(label: str) -> str:
    """The last informative rank of a lineage. Any other label stays as it is."""
    parts = [part.strip() for part in re.split("[;|]", label)]
    prefixed = all(_PREFIX.match(part) for part in parts if part)
    return (last_rank(label) or label) if prefixed or label.count(";") > 1 else label


def last_rank(lineage: str) -> str:
    """Empty if no rank says anything."""
    names = []
    for part in re.split("[;|]", lineage):
        name = _CONFIDENCE.sub("", part.strip().strip('"'))
        name = name[prefix.end() :] if (prefix := _PREFIX.match(name)) else name
        if not _UNINFORMATIVE.search(name):
            names.append(name.replace("_", " "))
    if len(names) > 1 and names[-1].isalpha() and names[-1].islower() and names[-2][0].isupper():
        return f"{names[-2]} {names[-1]}"  # a species' epithet says nothing without its genus
    return names[-1] if names else ""


def taxon_labels(labels: Sequence[str], lineages: Sequence[str] | None = None) -> list[str]:
    """Taxa that would share a name are numbered, in their order."""
    names = list(map(short_name, labels))
    if lineages is not None:
        names = [last_rank(lineage) or name for lineage, name in zip(lineages, names, strict=True)]
    counts, seen = Counter(names), Counter[str]()
    for place, name in enumerate(names):
        if counts[name] > 1 and name != labels[place]:
            seen[name] += 1
            names[place] = f"{name} {seen[name]}"
    return names
