"""One source of parameters, as a job for every combination of swept values."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from ..errors import InputError
from ..parameters import Entry, Parameters, option_entries
from .pipes import rereadable

_COMPARISONS = {"<=": "le", ">=": "ge", "!=": "ne", "<>": "ne", "<": "lt", ">": "gt"}


def combinations(sweeps: Iterable[str] | None) -> list[tuple[Entry, ...]]:
    """The last sweep varies fastest. With none, there is one empty combination."""
    axes: dict[str, dict[str, Entry]] = {}
    for sweep in option_entries(sweeps or (), "--sweep"):
        if sweep.key in axes:
            raise InputError(f"{sweep.key} is swept twice. Give all its values in one --sweep.")
        axis = axes[sweep.key] = {}
        for value in map(str.strip, _values(sweep)):
            if not value:
                raise InputError(f"{sweep.place} has an empty value. Write KEY=A,B,C.")
            if (slug := _slug(sweep.key, value)) in axis:
                raise InputError(
                    f"{sweep.place}: {axis[slug].value} and {value} would share a result folder. "
                    "Remove or rename one."
                )
            axis[slug] = sweep._replace(value=value)
    return list(product(*(axis.values() for axis in axes.values())))


def for_sweep(parameters: Parameters, swept: Sequence[Entry]) -> Parameters:
    """The parameters as a job runs on them.

    Renamed only now, because the default data files go by the name before the sweep.
    """
    name = swept_name(parameters.name, swept)
    return rereadable(replace(parameters, values={**parameters.values, "name": name}))


def swept_name(name: str, swept: Sequence[Entry]) -> str:
    """Such as `ekman_r-0.25_ndim-3`: nothing in it is special to a shell or to Make."""
    return name + "".join(
        f"_{_plain(entry.key)}-{_slug(entry.key, entry.value)}" for entry in swept
    )


def _values(sweep: Entry) -> list[str]:
    """In a condition, a comma within quotes or brackets separates nothing."""
    if sweep.key != "where":
        return sweep.value.split(",")
    values, depth = [""], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|\[[^\]]*\]|.""", sweep.value, re.DOTALL):
        depth += {"(": 1, ")": -1}.get(token, 0)
        if token == "," and not depth:
            values.append("")
        else:
            values[-1] += token
    return values


def _slug(key: str, value: str) -> str:
    """The condition `[day] <= 7` becomes `day_le_7`."""
    if key != "where":
        return _plain(value)
    for sign, word in _COMPARISONS.items():
        value = value.replace(sign, f" {word} ")
    return _plain(value).strip("_")


def _plain(text: str) -> str:
    return re.sub(r"[^\w.+-]+", "_", text)
