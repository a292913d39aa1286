"""How a text separates its cells and writes its numbers."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property

from .numbers import Notation

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": None}
_TOKEN = re.compile(r""""((?:[^"\\]|\\.|"")*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_CENSORING = re.compile("[<>≤≥]")


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None: any run of white space
    notation: Notation

    @property
    def separator_name(self) -> str:
        return next(name for name, mark in SEPARATORS.items() if mark == self.separator)

    def split(self, line: str) -> list[str]:
        """A line's cells, without their quotes."""
        if self.separator is None:
            return split_words(line)
        if '"' not in line:
            return line.split(self.separator)
        try:
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            return line.split(self.separator)

    def cut(self, line: str, count: int) -> tuple[list[str], str]:
        """The first few cells and the rest of the line, which is not searched."""
        cells: list[str] = []
        position = 0
        while len(cells) < count and (found := self._cell.match(line, position)):
            cells += self.split(found[1])[:1] or [""]
            position = found.end()
        return cells, line[position:]

    def first(self, line: str, count: int) -> list[str]:
        """At least the first `count` cells, if there are so many."""
        if len(line) > 200 and len(cells := self.cut(line, count)[0]) == count:
            return cells
        return self.split(line)

    def column(self, lines: list[str], column: int) -> list[str]:
        rows = (
            self.first(line, column + 1)
            if '"' in line or "'" in line
            else line.split(self.separator, column + 1)
            for line in lines
        )
        return [row[column] if column < len(row) else "" for row in rows]

    def quoted(self, line: str) -> list[bool]:
        """Which cells stand in double quotes."""
        cells = self._cell.findall(line + (self.separator or " "))
        return [cell.lstrip().startswith('"') for cell in cells]

    def may_be_censored(self, line: str) -> bool:
        return bool(_CENSORING.search(line))

    @cached_property
    def _cell(self) -> re.Pattern[str]:
        if self.separator is None:
            return re.compile(r"""\s*("(?:[^"\\]|\\.|"")*"|'[^']*'|\S+)\s+""")
        mark = re.escape(self.separator)
        return re.compile(rf'( *"(?:[^"]|"")*"[^{mark}]*|(?! *")[^{mark}]*){mark}')


def split_words(line: str) -> list[str]:
    if '"' not in line and "'" not in line:
        return line.split()
    return [
        re.sub(r'\\"|""', '"', double) or single or bare
        for double, single, bare in _TOKEN.findall(line)
    ]
