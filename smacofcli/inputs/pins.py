"""A result pins how `delta` was read, so that a rerun does not depend on later guesses."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..parameters import KEYS, Parameters
from ..parameters.pins import Pins
from ..readers import Hints, Reading, Shape

CHECKSUM = "checksum"
_HEAD = 2**16  # bytes of the file that its checksum covers, beside its size
_MOST_SHOWN = 20  # columns; more are listed under `detected` alone
# The checksum covers these keys. Adding to them would void the pins of every stored result.
_BEARING_ON_READING = (
    *("layout", "distance", "missing", "blank", "half", "paths", "nobj", "nrows", "ncols"),
    *("nsources", "sheet", "cutoff", "column", "include", "exclude", "labelcolumn", "header"),
    *("rownames", "transpose", "separator", "decimal", "encoding"),
)
_LAYOUTS = {
    Shape.SQUARE: "square",
    Shape.LOWER_VECTOR: "lower",
    Shape.CONDENSED: "condensed",
    Shape.PAIRS: "pairs",
}


def pins_of(reading: Reading | None, keys: Parameters) -> Pins:
    """What was decided about delta's file where the keys left it open."""
    if reading is None or not (checksum := _checksum(keys)):
        return {}
    code_page = re.match(r"cp\d+|gbk|mac_roman", reading.encoding)
    decided = {
        "sheet": reading.sheet,
        "encoding": code_page and code_page[0],
        "separator": reading.separator,
        "decimal": reading.decimal,
        "layout": _LAYOUTS.get(reading.shape) if reading.shape else None,
        "nobj": reading.objects,
        "header": reading.header,
        "rownames": reading.row_names,
        "column": reading.column,
    }
    if keys.model == "indiff" and reading.shape is not Shape.PAIRS:
        decided["layout"] = decided["nobj"] = None  # they would be those of the first source
    excluded: list[str] = []
    if KEYS["exclude"].scope.holds(keys.values):
        if KEYS["transpose"].scope.holds(keys.values):
            decided["transpose"] = bool(reading.transposed)
        if reading.label_columns and not reading.row_names:  # no key joins several columns
            decided["rownames"] = None
            decided["labelcolumn"] = None if reading.label_columns[1:] else reading.label_columns[0]
        excluded = [name for each in reading.left_out if each.guessed for name in each.names]
    pins: dict[str, tuple[str, ...]] = {
        key: (str(int(value) if isinstance(value, bool) else value),)
        for key, value in decided.items()
        if value is not None and keys.values[key] in (None, "auto")
    }
    if keys.comparisons and not keys.include:
        pins["include"] = reading.label_columns
    if excluded:
        pins["exclude"] = tuple(excluded)
    return {CHECKSUM: (checksum,), **pins}


def _checksum(keys: Parameters) -> str:
    """Of the file and of the keys under which it was read; "" if it is no file."""
    if not isinstance(keys.delta, Path):
        return ""
    kind = keys.model if keys.model in ("indiff", "unfolding") else ""
    told = json.dumps([kind, *(keys.values[key] for key in _BEARING_ON_READING)])
    with suppress(OSError):
        if keys.delta.is_file():
            with keys.delta.open("rb") as file:
                content = f"{keys.delta.stat().st_size}{told}".encode() + file.read(_HEAD)
            return hashlib.sha256(content).hexdigest()[:12]
    return ""


def pins_apply(keys: Parameters) -> bool:
    """Whether the job has pins, and they were made for this file under these keys."""
    return CHECKSUM in keys.pins and keys.pins[CHECKSUM] == (_checksum(keys),)


def pinned_keys(pins: Pins, keys: Parameters) -> dict[str, object]:
    """As `parameters.toml` holds them."""
    if len(pins) < 2:
        return {}
    shown: dict[str, object] = {}
    for key, values in pins.items():
        if key == "exclude":
            if not keys.exclude and len(values) <= _MOST_SHOWN:
                shown[key] = list(values)
        elif key == "include":
            shown[key] = list(values)
        elif key != CHECKSUM:
            counts = key in ("nobj", "header", "rownames", "transpose")
            shown[key] = int(values[0]) if counts else values[0]
    return shown | {"detected": [f"{key}={each}" for key in pins for each in pins[key]]}


def pinned_hints(hints: Hints, pins: Pins) -> Hints:
    """A table then keeps every column of numbers that it kept before."""
    told = {key: values[0] for key, values in pins.items()}

    def switch(key: str, otherwise: bool | None) -> bool | None:
        return told[key] == "1" if key in told else otherwise

    return replace(
        hints,
        sheet=told.get("sheet", hints.sheet),
        encoding=told.get("encoding", hints.encoding),
        separator=told.get("separator", hints.separator),
        decimal=told.get("decimal", hints.decimal),
        layout=told.get("layout", hints.layout),
        objects=int(told["nobj"]) if told.get("nobj", "").isdecimal() else hints.objects,
        header=switch("header", hints.header),
        row_names=switch("rownames", hints.row_names),
        transpose=switch("transpose", hints.transpose),
        column=told.get("column", hints.column),
        label_column=told.get("labelcolumn", hints.label_column),
        include=hints.include or pins.get("include", ("*",) if hints.features else ()),
        exclude=(*hints.exclude, *pins.get("exclude", ())),
    )
