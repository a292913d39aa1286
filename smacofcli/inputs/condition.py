"""The key `where`: a condition on the metadata, which SQLite evaluates and which can only read."""

import itertools
import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import NamedTuple

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..parameters import Parameters
from ..readers.label_matching import nearest_name
from ..readers.reading import some
from ..readers.sample_data import SampleData

_TABLE = "metadata"
_STEPS_A_CHECK, _MOST_CHECKS = 10_000, 5_000  # of SQLite's virtual machine: about a second in all
_LONGEST_TEXT = 10**6
_MOST_COMPARED = 20000  # names, in the search for the one that was meant
# With these the same input would not give the same result.
_CHANGING = ("random", "randomblob", "current_date", "current_time", "current_timestamp")
_QUOTED = re.compile(r"""'(?:[^']|'')*'|"(?:[^"]|"")*"|\[[^\]]*\]|`[^`]*`""")
_MIDNIGHT = re.compile(r"(?<=^\d{4}-\d\d-\d\d)[ T]00:00:00(\.0+)?$")
_EXAMPLE = "[body-site] = 'gut' AND day < 10"


class _Column(NamedTuple):
    affinity: str  # NUMERIC compares what looks like a number as a number, and TEXT nothing
    cells: Sequence[float | str | None]
    warnings: tuple[FitWarning, ...] = ()

    def words(self) -> list[str]:
        texts = dict.fromkeys(cell for cell in self.cells if isinstance(cell, str))
        return [text for text in texts if self.affinity == "TEXT" or _number(text) is None]


def satisfying(
    data: SampleData, labels: Sequence[str], keys: Parameters
) -> tuple[Array, list[FitWarning]]:
    """For each object, whether it has a row for which the condition holds."""
    condition = str(keys.where)
    label_names = [name for name in (data.table.label_name, "label") if name]
    folded: dict[str, str] = {}
    for name in (*data.names, *label_names):
        folded.setdefault(name.lower(), name)
    names = list(folded.values())
    try:
        # Compiling it shows which columns it reads, and only those have to make sense.
        _, read = _evaluate(condition, dict.fromkeys(names, _Column("TEXT", ())), ())
        columns = {
            name: _column(data, name, condition) if name in data.names else _Column("TEXT", labels)
            for name in read
        }
        _check_double_quotes(condition, names, columns)
        _check_clauses(condition)
        rows, _ = _evaluate(condition, columns, data.objects.tolist())
    except (sqlite3.Error, ValueError) as error:
        raise keys.refuse("where", _explained(error, condition, names, data.origin)) from None
    holds = np.isin(np.arange(len(labels)), np.intersect1d(rows, data.objects))
    doubts = list(_doubts(condition, columns))
    if not holds.any():
        values = "; ".join(f"{name} holds {_values(column)}" for name, column in columns.items())
        hint = " ".join(doubts) or f"In {data.origin}, {values}."
        raise keys.refuse("where", f"where holds for none of the objects. {hint}")
    warnings = [FitWarning("where", f"{data.origin}: {doubt}") for doubt in doubts]
    return holds, [*warnings, *(each for column in columns.values() for each in column.warnings)]


def _column(data: SampleData, name: str, condition: str) -> _Column:
    index = data.index(name)
    variable = data.variable(index, groups=data.table.has_text(index))
    cells, levels = variable.cells(), {level.lower() for level in variable.levels or ()}
    spelt_out = {text.lower() for text in _quoted(condition, "'") + _quoted(condition, '"')}
    if levels and levels <= {"true", "false"} and not levels & spelt_out:
        truths = [None if cell is None else float(str(cell).lower() == "true") for cell in cells]
        return _Column("NUMERIC", truths)
    # A frame's dates have a time, with which a day would come after itself.
    cells = [_MIDNIGHT.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
    numbers = [_number(level) for level in variable.levels or ()]
    numbers = [number for number in numbers if number is not None]
    # 1.1 and 1.10 may be two groups.
    numeric = variable.levels is None or 0 < len(numbers) == len(set(numbers))
    return _Column("NUMERIC" if numeric else "TEXT", cells, variable.warnings)


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else None


def _evaluate(
    condition: str, columns: Mapping[str, _Column], objects: Sequence[int]
) -> tuple[list[int], list[str]]:
    """The objects for which the condition holds, and the columns that it reads."""
    read: dict[str, None] = {}

    def authorize(action: int, table: str | None, name: str | None, *_: object) -> int:
        if action == sqlite3.SQLITE_READ and table == _TABLE:
            if name is not None and name in columns:
                read[name] = None
            return sqlite3.SQLITE_OK
        allowed = action == sqlite3.SQLITE_SELECT or (
            action == sqlite3.SQLITE_FUNCTION and name not in _CHANGING
        )
        return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY

    declared = [
        '"' + name.replace('"', '""') + f'" {column.affinity}' for name, column in columns.items()
    ]
    cells = ([k, *(column.cells[k] for column in columns.values())] for k in objects)
    checks = itertools.count()
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"CREATE TABLE {_TABLE} ({', '.join(['_object_', *declared])})")
        database.executemany(f"INSERT INTO {_TABLE} VALUES (?{', ?' * len(columns)})", cells)
        database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST_TEXT)
        database.set_authorizer(authorize)
        most = _MOST_CHECKS + len(objects) // 10
        database.set_progress_handler(lambda: next(checks) > most, _STEPS_A_CHECK)
        rows = database.execute(f"SELECT _object_ FROM {_TABLE} WHERE (\n{condition}\n)")
        return [row[0] for row in rows if isinstance(row[0], int)], list(read)


def _quoted(condition: str, quote: str) -> list[str]:
    found = (text for text in _QUOTED.findall(condition) if text[0] == quote)
    return [text[1:-1].replace(2 * quote, quote) for text in found]


def _check_double_quotes(
    condition: str, names: Sequence[str], columns: Mapping[str, _Column]
) -> None:
    """SQLite takes a misspelt column in double quotes for a text, and says nothing."""
    known = {name.lower() for name in names}
    values = {cell for column in columns.values() for cell in column.cells}
    for text in _quoted(condition, '"'):
        if (
            text.lower() not in known
            and text not in values
            and _number(text) not in values - {None}
        ):
            raise ValueError(f"no such column: {text}")
    if not columns:
        raise ValueError("it names no column")


def _check_clauses(condition: str) -> None:
    """Habits from R and Python that are valid in SQL, but mean something else."""
    bare = _QUOTED.sub(lambda found: " 0 " if found[0][0] == "'" else " name ", condition)
    bare = re.sub(r"--.*", "", bare)
    for clause in re.split(r"(?i)[(),]|\b(?:AND|OR|WHEN|THEN|ELSE|WHERE|HAVING)\b", bare):
        if len(re.findall(r"[<>!=]+", clause)) > 1:
            raise ValueError("two comparisons need AND or OR between them")
    if re.search(r"(?i)\bOR\s+[-+.\d]+\s*(\)|$|\bOR\b|\bAND\b)", bare):
        raise ValueError("OR needs a whole comparison after it; a list of values is IN (7, 14)")


def _doubts(condition: str, columns: Mapping[str, _Column]) -> Iterator[str]:
    """Of a condition that SQLite accepts, but that may not say what was meant."""
    bare = _QUOTED.sub(" ", condition)
    if re.search(r"(?i)(?:=|<>)\s*NULL\b", bare):
        yield "In where, a comparison with NULL never holds. Write IS NULL or IS NOT NULL."
    if re.search(r"(?i)<(?!>)|(?<!<)>|\bBETWEEN\b", bare):
        for name, column in columns.items():
            if column.affinity == "NUMERIC" and (words := column.words()):
                yield (
                    f"The column {name} holds words ({some(words, 3)}) among its numbers, and "
                    "where takes a word for larger than any number. Write NA for a missing value."
                )
        return
    if re.search(r"(?i)\b(?:LIKE|GLOB)\b|\|\||\b(?!(?:IN|AND|OR|NOT)\b)\w+\s*\(", bare):
        return  # its texts need not be whole values
    words = [word for column in columns.values() for word in column.words()]
    for text in _quoted(condition, "'"):
        if text and text not in words and _number(text) is None:
            near = nearest_name(text, words[:_MOST_COMPARED])
            guess = f" Did you mean {near!r}?" if near else ""
            yield f"The value {text!r} in where belongs to no object.{guess}"


def _values(column: _Column) -> str:
    numbers = [cell for cell in column.cells if isinstance(cell, float)]
    if numbers:
        return f"{min(numbers):g} to {max(numbers):g}"
    return some(list(dict.fromkeys(str(cell) for cell in column.cells if cell)), 8) or "nothing"


def _explained(error: Exception, condition: str, names: Sequence[str], origin: str) -> str:
    said, bare = str(error), _QUOTED.sub(" ", condition)
    for name in names:
        if not name.isidentifier() and name.lower() in bare.lower() and _number(name) is None:
            return f"in where, the column {name} needs brackets. Write [{name}]."
    if said.startswith("no such column: "):
        name = said.removeprefix("no such column: ")
        guess = (
            f" Did you mean [{near}]?"
            if (near := nearest_name(name, names[:_MOST_COMPARED]))
            else ""
        )
        return (
            f"where names {name}, but {origin} has no such column.{guess} Its columns are "
            f"{some(names, 30)}. A text needs single quotes, as in {_EXAMPLE}."
        )
    if said == "interrupted":
        return "where takes too many steps. Simplify the condition."
    if "not authorized" in said or "prohibited" in said:
        return f"where can only read the columns of {origin}, with the same result each time."
    return f"where is not a valid condition ({said}). Write it as in {_EXAMPLE}."
