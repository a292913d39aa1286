"""Write the typed arguments and the reference page from the table of keys."""

import json
import keyword
import subprocess
import sys
import textwrap
from pathlib import Path

from smacofcli.parameters import KEYS
from smacofcli.parameters.keys import Key
from smacofcli.parameters.template import reference
from smacofcli.parameters.values import Choice, File, Names, Number, Text

TARGET = Path(__file__).parent.parent / "smacofcli/jobs/typed_keys.py"
PAGE = Path(__file__).parent.parent / "docs/parameters.md"
PRINTING = ("report", "verbose", "kverbose")  # which only the command line can turn on
ESTIMATORS_OWN = ("init", "verbose")

HEAD = '''"""The keys as typed arguments, for editors and type checkers.

Written by scripts/make_reference.py from the table of keys. Do not edit it.
"""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias, TypedDict

Data: TypeAlias = Any  # a path, or an array, a data frame or the like


class EstimatorKeys(TypedDict, total=False):
    """Every key but those that scikit-learn's MDS has as parameters of its own."""

'''
MIDDLE = '\n\nclass FitKeys(EstimatorKeys, total=False):\n    """Every key but delta."""\n\n'


def literal(words: list[str]) -> list[str]:
    return [f"Literal[{', '.join(map(json.dumps, words))}]"] if words else []


def types(key: Key) -> list[str]:
    kind = key.kind
    if key.name in PRINTING:
        return ["Literal[0, False]"]
    if isinstance(kind, Choice):
        named = {name: value for name, value in kind.aliases.items() if isinstance(value, str)}
        words = [*(option for option in kind.options if isinstance(option, str)), *named]
        numbers = any(str(option).isdigit() for option in (*kind.options, *kind.aliases))
        literals = literal([word for word in words if not word.isdigit()])
        return [*literals, "int"] if numbers else literals
    if isinstance(kind, Number):
        return ["int" if kind.whole else "float", *literal(list(kind.all_words))]
    if isinstance(kind, File):
        return ["str", "Callable[[Any], Any]"] if key.name == "projection" else ["Data"]
    if isinstance(kind, Text) and not kind.several:
        return ["str", "int"] if "number" in kind.wanted else ["str"]
    if isinstance(kind, Text | Names):
        return ["str", "float", "Iterable[str | float]"]
    return ["str", "Iterable[str]"]


def entry(key: Key) -> str:
    name = key.name + "_" * keyword.iskeyword(key.name)
    meaning = "\n    ".join(textwrap.wrap(key.meaning.replace('"', "'"), 88))
    return f'    {name}: {" | ".join([*types(key), "None"])}\n    """{meaning}"""\n'


def source() -> str:
    common = [key for key in KEYS.values() if key.name not in ("delta", *ESTIMATORS_OWN)]
    others = [KEYS[name] for name in ESTIMATORS_OWN]
    return HEAD + "".join(map(entry, common)) + MIDDLE + "".join(map(entry, others))


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8")
    subprocess.run([Path(sys.executable).with_name("ruff"), "format", "-q", TARGET], check=True)
    tables, page = reference(), PAGE.read_text(encoding="utf-8")
    first_heading = tables[: tables.index("\n", 1) + 1]
    PAGE.write_text(page[: page.index(first_heading)] + tables, encoding="utf-8")
