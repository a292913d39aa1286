"""Model formulas in the notation of Wilkinson and Rogers (1973), as R writes them."""

import re
from collections.abc import Callable, Sequence

from ...errors import InputError

Term = frozenset[str]
_NAME = re.compile(r"`([^`]*)`|\[([^\]]*)\]|([^+*:/()`\[\]~^|,]+)")
_END = re.compile(r"\s*($|[+*:/)])")


def parse_formula(
    text: str, columns: Sequence[str], column_named: Callable[[str], str]
) -> list[tuple[str, ...]]:
    """The terms, each as its variables: main effects first, and else in the order written.

    `column_named` gives the true name of a column, or raises an error that names the nearest.
    """
    parser = _Parser(text, columns, column_named)
    terms = parser.sum()
    if parser.next():
        raise parser.refuse("+, *, : or / is needed")
    ordered = sorted(dict.fromkeys(terms), key=len)
    return [tuple(name for name in parser.seen if name in term) for term in ordered]


class _Parser:
    """A method for each level of precedence. Each returns its terms."""

    def __init__(
        self, text: str, columns: Sequence[str], column_named: Callable[[str], str]
    ) -> None:
        self.text, self.column_named = text, column_named
        self.columns = sorted(filter(None, columns), key=len, reverse=True)
        self.seen: dict[str, None] = {}
        response = re.match(r"[\w.\s]*~", text)  # the dissimilarities, whatever R called them
        self.position = response.end() if response else 0

    def next(self) -> str:
        self.position = len(self.text) - len(self.text[self.position :].lstrip())
        return self.text[self.position : self.position + 1]

    def take(self, sign: str) -> bool:
        if self.next() != sign:
            return False
        self.position += 1
        return True

    def sum(self) -> list[Term]:
        terms = self.product()
        while self.take("+"):
            terms += self.product()
        return terms

    def product(self) -> list[Term]:
        terms = self.interaction()
        while True:
            if self.take("*"):
                others = self.interaction()
                terms += [*others, *_crossed(terms, others)]
            elif self.take("/"):
                terms += _crossed([Term().union(*terms)], self.interaction())
            else:
                return terms

    def interaction(self) -> list[Term]:
        terms = self.operand()
        while self.take(":"):
            terms = _crossed(terms, self.operand())
        return terms

    def operand(self) -> list[Term]:
        if not self.take("("):
            name = self.name()
            self.seen[name] = None
            return [Term([name])]
        terms = self.sum()
        if not self.take(")"):
            raise self.refuse("a closing bracket is needed")
        return terms

    def name(self) -> str:
        """The name of a column needs no quotes, whatever signs it holds."""
        for column in self.columns:
            end = self.position + len(column)
            if self.text.startswith(column, self.position) and _END.match(self.text, end):
                self.position = end
                return column
        found = _NAME.match(self.text, self.position)
        if found is None:
            raise self.refuse("the name of a column is needed")
        if self.text.startswith("(", found.end()):
            raise self.refuse(
                f"{found[0].strip()}(…) is no column, and a formula has no functions (use --factor "
                "for groups, and --subject or --strata for repeated samples)"
            )
        try:
            name = self.column_named(found[found.lastindex or 0].strip())
        except InputError as error:
            raise InputError(f"{self._place()}: {error}") from None
        self.position = found.end()
        return name

    def refuse(self, cause: str) -> InputError:
        return InputError(
            f"{self._place()}: {cause}. Write names of columns joined by + (both), : (their "
            'interaction), * (all three) or / (nested), as in "site + diet * sex".'
        )

    def _place(self) -> str:
        where = f"character {self.position + 1}" if self.next() else "its end"
        return f"formula {self.text!r}, at {where}"


def _crossed(terms: list[Term], others: list[Term]) -> list[Term]:
    return [term | other for term in terms for other in others]
