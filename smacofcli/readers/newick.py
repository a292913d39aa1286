"""Phylogenetic trees in Newick format, as far as UniFrac needs them.

    tree  = node ";"
    node  = ["(" node {"," node} ")"] [name] [":" length]

A name may be quoted, and [comments] may stand anywhere. Nothing recurses, so any depth is read.
"""

import re
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from .formats import qiime_artifact
from .formats.file import DataFile
from .hints import Hints
from .text.decoding import read_text

_TOKEN = re.compile(
    r"""(?P<mark>[(),:;])|(?P<name>[^\s\[(),:;'"][^\[(),:;]*)"""
    r"""|(?P<quoted>'(?:[^']|'')*+'|"[^"]*")|\s+|\[[^\]]*\]|(?P<unclosed>.)"""
)


@dataclass(frozen=True, eq=False)
class Tree:
    """The tips are numbered in the order of the file, so those below a branch are a range."""

    origin: str
    tips: tuple[str, ...]
    first: Array  # for each branch, its first tip
    stop: Array  # and the one after its last
    lengths: Array  # NaN where there is none. The root has no branch.
    children: Array  # how many each inner node has; the root is last


@dataclass
class _Node:
    first: int | None = None  # of its tips, once its brackets have closed
    name: str | None = None
    colon: bool = False
    length: float | None = None


@dataclass
class _Parser:
    tips: list[str] = field(default_factory=list)
    branches: list[tuple[int, int, float | None]] = field(default_factory=list)
    children: list[int] = field(default_factory=list)
    open_nodes: list[list[int]] = field(default_factory=list)  # first tip, and children so far
    node: _Node = field(default_factory=_Node)
    ended: bool = False

    def mark(self, mark: str) -> None:
        if mark == "(":
            if self.node != _Node():
                raise ValueError("a comma is missing before this bracket")
            self.open_nodes.append([len(self.tips), 0])
        elif mark == ":":
            if self.node.colon:
                raise ValueError("this node has two lengths; a name with a colon needs quotes")
            self.node.colon = True
        elif mark == ";":
            if self.open_nodes:
                raise ValueError("the tree ends before all its brackets are closed")
            self.ended = True
        else:
            self._end_node(closes=mark == ")")

    def _end_node(self, closes: bool) -> None:
        if not self.open_nodes:
            raise ValueError("there is no open bracket here")
        first = self.node.first
        if first is None:
            first = len(self.tips)
            self.tips.append(self.node.name or "")
        self.branches.append((first, len(self.tips), self.node.length))
        self.open_nodes[-1][1] += 1
        self.node = _Node()
        if closes:
            self.node.first, children = self.open_nodes.pop()
            self.children.append(children)

    def text(self, text: str) -> None:
        node = self.node
        if node.length is not None or (node.name is not None and not node.colon):
            raise ValueError("a comma is missing here")
        if not node.colon:
            node.name = text
        elif re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) and isfinite(float(text)):
            node.length = float(text)
        else:
            raise ValueError("the length is not a number; a name with a colon needs quotes")


def read_tree(source: object, encoding: str | None = None) -> Tree:
    """From a file, which may be compressed or a QIIME 2 artifact, or from scikit-bio's tree."""
    if not isinstance(source, Path):
        if not hasattr(source, "tips"):
            raise InputError("tree must be the name of a Newick file, or scikit-bio's TreeNode.")
        return parse_tree(str(source), "tree")
    file = DataFile(source, matrix=False)
    if qiime_artifact.sniff(file):
        return parse_tree(qiime_artifact.read(file, Hints()).text(encoding), file.origin)
    return parse_tree(read_text(source, encoding), file.origin)


def parse_tree(text: str, origin: str) -> Tree:
    if not re.match(r"(\s|\[[^\]]*\])*+\(", text):
        raise InputError(
            f"{origin}: this is not a tree in Newick format, such as "
            '"((a:1,b:2):1,c:3);". Export the tree as Newick.'
        )
    parser, at = _Parser(), 0
    try:
        for token in _TOKEN.finditer(text):
            at = token.start()
            if token.lastgroup is None:
                continue
            if parser.ended:
                raise ValueError("something follows the tree, and only one tree can be used")
            if token.lastgroup == "mark":
                parser.mark(token[0])
            elif token.lastgroup == "name":
                parser.text(token[0].strip())
            elif token.lastgroup == "quoted":
                parser.text(token[0][1:-1].replace("''", "'"))
            else:
                raise ValueError("this quote or comment is never closed")
        parser.mark(";")
    except ValueError as error:
        line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
        raise InputError(
            f"{origin}, line {line}, character {column}, at {text[at : at + 30]!r}: {error}. "
            "Correct the tree, or export it again."
        ) from None
    first, stop, lengths = np.array(parser.branches, float).T
    children = np.array(parser.children)
    return Tree(origin, tuple(parser.tips), first.astype(int), stop.astype(int), lengths, children)
