"""Which row of one source belongs to which object of another.

`positions` compares spellings. `match_labels` decides whether labels, row numbers or the order join
two sources, for every file, array and frame.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import Enum, StrEnum, auto

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..results import Result
from .column_names import ROW_NAMES
from .reading import some
from .table import Table


class Naming(StrEnum):
    """Where labels come from, which decides whether numbers among them are names."""

    GIVEN = "given"  # by the user, or by a program that numbered its rows
    COLUMN = "column"  # under a heading such as `plot`, so that even 1, 2, 3 are names
    INDEX = "index"  # a frame's unnamed index of whole numbers, as a rule positions from 0
    POSITION = "position"  # smacof numbered the objects from 1


@dataclass(frozen=True, eq=False)
class Labels:
    """One side of a match."""

    count: int
    names: Sequence[str] | None = None
    naming: Naming = Naming.GIVEN
    aliases: Sequence[Sequence[str]] = ()  # other lists that the same objects go by

    @classmethod
    def of(cls, names: Sequence[str]) -> "Labels":
        return cls(len(names), names)

    @classmethod
    def of_rows(cls, table: Table) -> "Labels":
        if table.indexed:
            return cls(table.shape[0], table.row_labels, Naming.INDEX)
        naming = Naming.GIVEN if table.label_name in ROW_NAMES else Naming.COLUMN
        return cls(table.shape[0], table.row_labels, naming)

    @classmethod
    def of_result(cls, result: Result, objects: slice = slice(None)) -> "Labels":
        """A result of an early release does not say where its labels come from."""
        names = result.labels[objects]
        likely = Naming.POSITION if names == numbered(len(names)) else Naming.GIVEN
        return cls(len(names), names, Naming(result.summary.get("labels_from", likely)))

    @property
    def shown(self) -> Sequence[str]:
        return numbered(self.count) if self.names is None else self.names

    @property
    def made_up(self) -> bool:
        return self.names is None or self.naming is Naming.POSITION


class Basis(Enum):
    LABEL = auto()
    ORDER = auto()


@dataclass(frozen=True, eq=False)
class Match:
    rows: Array  # for each object its place among those offered, or -1
    basis: Basis = Basis.LABEL
    doubt: str = ""  # for a warning, where the user may have meant another match

    @property
    def found(self) -> int:
        return int(np.count_nonzero(self.rows >= 0))

    def objects(self, offered: int) -> Array:
        """The other way round: for each of the `offered` rows its object, or -1."""
        objects = np.full(offered, -1)
        objects[self.rows[self.rows >= 0]] = np.flatnonzero(self.rows >= 0)
        return objects


def nearest_name(text: str, names: Sequence[str]) -> str | None:
    """The name that was probably meant, in any letter case, for a message."""
    folded = {name.casefold(): name for name in names}
    near = get_close_matches(text.casefold(), folded, 1, 0.5)
    return folded[near[0]] if near else None


def numbered(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, count + 1)))


def match_labels(objects: Labels, offered: Labels, origin: str, partial: bool = False) -> Match:
    """As `find_match`, but an object without a row is an error unless the match may be `partial`.

    The source that is `offered` may always have further rows.
    """
    match = find_match(objects, offered)
    if match is None:
        raise InputError(
            f"{origin}: there are {offered.count} objects here, but {objects.count} in delta, and "
            "no labels say which they are. Give one for each, or give both the same labels."
        )
    if match.found == objects.count or (partial and match.found):
        return match
    absent = [objects.shown[k] for k in np.flatnonzero(match.rows < 0).tolist()]
    spare = [offered.shown[k] for k in np.flatnonzero(match.objects(offered.count) < 0).tolist()]
    instead = f", but there is for {some(spare)}" if spare else ""
    remedy = "Rows are matched by label: use the same labels as in delta."
    if offered.naming is Naming.INDEX and not match.found:
        remedy = (
            "The index holds numbers that are not the objects' labels. Use set_index, or "
            "reset_index(drop=True) if the rows are in the objects' order."
        )
    raise InputError(f"{origin}: there is nothing for {some(absent)}{instead}. {remedy}")


def find_match(objects: Labels, offered: Labels) -> Match | None:
    """Names decide where both sides have them, and else positions. None if neither can."""
    if offered.names is None:
        return _in_order(objects, offered)
    if objects.made_up:
        return _by_position(objects, offered)
    if offered.made_up:
        turned = _by_position(offered, objects)
        return turned and Match(turned.objects(objects.count), turned.basis, turned.doubt)
    lists = (objects.shown, *objects.aliases)
    by_name = max((Match(positions(each, offered.names)) for each in lists), key=lambda m: m.found)
    if offered.naming is Naming.INDEX:
        return _by_index(objects, offered, by_name)
    if by_name.found == objects.count:
        return by_name
    from_one = str(objects.count) in offered.names and "0" not in offered.names
    if from_one and _counts_from_zero(objects.shown):
        return _by_position(Labels(objects.count), offered)
    counts_rows = are_serial(offered.names) and offered.naming is not Naming.COLUMN
    unrelated = not by_name.found and (are_serial(offered.names) or all(map(are_serial, lists)))
    if counts_rows or unrelated:
        return _in_order(objects, offered) or by_name
    return by_name


def _in_order(objects: Labels, offered: Labels) -> Match | None:
    return Match(np.arange(objects.count), Basis.ORDER) if objects.count == offered.count else None


def _by_position(objects: Labels, offered: Labels) -> Match | None:
    """The objects are numbered from 1, and the other side may count from 1 or from 0."""
    own, theirs = objects.shown, offered.shown
    numbers = _whole_numbers(theirs)
    last = max(map(int, own))
    from_zero = numbers is not None and (
        0 in numbers or (offered.naming is Naming.INDEX and last not in numbers)
    )
    match = Match(positions([str(int(each) - 1) for each in own] if from_zero else own, theirs))
    if match.found < objects.count == offered.count:
        return _in_order(objects, offered)
    if numbers is None or not (from_zero or offered.naming is Naming.INDEX):
        return match
    if max(numbers) > last - from_zero and are_serial(own):
        return None  # the objects are some of these rows, and nothing says which
    if not from_zero or _counts_from_zero(theirs):
        return match
    if 0 in numbers and offered.count != objects.count:
        return match
    doubt = (
        "the objects have no labels, so the numbers of these rows are taken as their positions, "
        f"counted from 0: row {theirs[0]} is object {numbers[0] + 1}. If that is wrong, give the "
        "data and these rows the same labels."
    )
    return Match(match.rows, doubt=doubt)


def _by_index(objects: Labels, offered: Labels, by_name: Match) -> Match | None:
    """A frame's index holds its rows' first positions, or else identifiers that were put there."""
    own, index = objects.shown, offered.shown
    from_frame = objects.naming is Naming.INDEX or "0" in own  # few people count from 0
    if "0" in index and not from_frame and tuple(own) == numbered(objects.count):
        return _by_position(objects, offered)
    if not _counts_from_zero(index):
        by_chance = 2 * by_name.found <= min(objects.count, offered.count)  # 7 matches 007
        return Match(np.full(objects.count, -1)) if by_chance else by_name
    if by_name.found < objects.count:
        return _in_order(objects, offered) or (by_name if from_frame else None)
    if tuple(own) == tuple(index) or (from_frame and offered.count > objects.count):
        return by_name
    doubt = (
        f"the objects' labels ({some(own, 3)}) are taken as numbers of rows in this frame's "
        "default index. If they are not, put the labels in the index or in a column."
    )
    return Match(by_name.rows, doubt=doubt)


def _counts_from_zero(labels: Sequence[str]) -> bool:
    return labels[0] == "0" and are_serial(labels)


def _whole_numbers(labels: Sequence[str]) -> list[int] | None:
    if all(label.isdecimal() and len(label) < 19 for label in labels):
        return list(map(int, labels))
    return None


def plain_key(label: str) -> str:
    """What is left of a label when R or SPSS has made a variable's name of it."""
    text = unicodedata.normalize("NFKC", label).casefold()
    pieces = re.split(r"(?<=\d)[\W_]+(?=\d)", re.sub(r"^[x@](?=[\d\W_])", "", text))
    return ".".join(re.sub(r"[\W_]+", "", piece) for piece in pieces) or text  # S1_2 is not S12


def _number_key(label: str) -> str:
    return re.sub(r"^0+(?=\d+$)|(?<=\d)\.0+$", "", label)


def positions(wanted: Sequence[str], offered: Sequence[str]) -> Array:
    """Where each wanted label stands among those offered, or -1.

    Labels that differ only in spelling match, unless that would confuse two of them.
    Repeated labels match in their order.
    """
    places = dict(zip(offered, range(len(offered)), strict=True))
    if len(places) == len(offered) and len(set(wanted)) == len(wanted):  # the usual case, quickly
        exact = np.array([places.get(label, -1) for label in wanted], int)
        if (exact >= 0).sum() == min(len(wanted), len(offered)):
            return exact
    best = np.full(len(wanted), -1)
    for key in (str, _number_key, plain_key):
        keys = [list(map(key, labels)) for labels in (wanted, offered)]
        if any(
            len(set(new)) < len(set(old)) for new, old in zip(keys, (wanted, offered), strict=True)
        ):
            continue
        where = {label: place for place, label in enumerate(_counted(keys[1]))}
        found = np.array([where.get(label, -1) for label in _counted(keys[0])], int)
        if (found >= 0).sum() > (best >= 0).sum():
            best = found
        if (best >= 0).sum() == min(len(wanted), len(offered)):
            break
    return best


def _counted(labels: Sequence[str]) -> list[tuple[str, int]]:
    seen: Counter[str] = Counter()
    counted = []
    for label in labels:
        seen[label] += 1
        counted.append((label, seen[label]))
    return counted


def coded(texts: Sequence[str]) -> tuple[list[str], Array]:
    """The different texts in the order in which they appear, and each one's number."""
    known = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return list(known), np.fromiter(map(known.__getitem__, texts), int, len(texts))


def are_serial(labels: Sequence[str]) -> bool:
    """Names that a program made up: 1, 2, 3 or 0, 1, 2 or V1, V2, V3."""
    first = re.fullmatch(r"(|[VvXx]|VAR0*|\[,?)([01])(,?\]|)", labels[0]) if labels else None
    if first is None:
        return False
    pattern = re.compile(rf"{re.escape(first[1].rstrip('0'))}0*(\d+){re.escape(first[3])}")
    return all(
        (found := pattern.fullmatch(label)) and found[1] == str(number)
        for number, label in enumerate(labels, int(first[2]))
    )
