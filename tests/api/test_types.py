"""What editors and mypy see of the keys and of a result."""

import ast
import runpy
import typing

import numpy as np
import pytest
from support import DELTA, ROOT

import smacofcli
from smacofcli.jobs.typed_keys import FitKeys
from smacofcli.parameters import KEYS
from smacofcli.results.statistics import Statistics


def test_the_typed_keys_are_those_of_the_table():
    script = runpy.run_path(str(ROOT / "scripts/make_reference.py"))
    written = script["TARGET"].read_text(encoding="utf-8")
    remedy = "Run scripts/make_reference.py."
    assert {name.rstrip("_") for name in FitKeys.__annotations__} == set(KEYS) - {"delta"}, remedy
    assert ast.dump(ast.parse(written)) == ast.dump(ast.parse(script["source"]())), remedy
    assert typing.get_type_hints(smacofcli.fit)["keys"] == typing.Unpack[FitKeys]


def has_type(value, hint):
    if typing.get_origin(hint) is typing.Literal:
        return value in typing.get_args(hint)
    return isinstance(value, typing.get_origin(hint) if type(hint) is type(list[int]) else hint)


TABLE = np.random.default_rng(0).uniform(1, 2, (9, 9)) * (1 - np.eye(9))


@pytest.mark.filterwarnings("ignore::smacofcli.SmacofWarning")
@pytest.mark.parametrize(
    "keys",
    [
        {"constant": 1},
        {"model": "classical"},
        {"model": "sphere"},
        {"model": "rstress"},
        {"model": "unfolding", "delta": TABLE[:, :4]},
        {"model": "indiff", "delta": [DELTA, DELTA]},
        {"delta": TABLE},
        {"delta": TABLE[:, :4], "layout": "features"},
        {"delta": TABLE[:, :4], "layout": "features", "drop": "2", "loss": "tukey"},
    ],
)
def test_every_entry_of_a_summary_has_its_type(keys):
    hints = typing.get_type_hints(Statistics)
    result = smacofcli.load(smacofcli.fit(**{"delta": DELTA, "itmax": 3} | keys).save("saved"))
    for name, value in result.summary.items():
        assert name in hints, f"Add {name} to results/statistics.py."
        assert has_type(value, hints[name]), name
        assert getattr(result, name) is value
