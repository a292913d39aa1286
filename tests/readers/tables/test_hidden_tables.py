"""A random table among random labels, numbers and remarks: read clean, or the cause is named."""

import warnings
from contextlib import suppress
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import load
from matrix_files import damaged
from table_files import features, said, written

from smacofcli.errors import InputError

SEEDS = st.integers(0, 2**32).map(np.random.default_rng)


def word(random):
    return "".join(random.choice(["ka", "lo", "mi", "ru", "ven", "tos", "bar", "ux"], 4))


def words(random, count):
    found = {}
    while len(found) < count:
        found[word(random)] = None
    return list(found)


def random_values(random):
    shape, kind = (random.integers(8, 40), random.integers(6, 25)), random.integers(4)
    if kind == 0:
        abundances = random.lognormal(1, 1, shape[1])
        values = random.poisson(random.gamma(0.4, abundances, shape))
        return values[:, values.any(axis=0)]
    if kind == 1:
        return random.integers(1, random.choice([6, 8, 11]), shape)
    if kind == 2:
        return np.argsort(random.random(shape), axis=1) + 1
    return (random.normal(10, 2, shape) * 10.0 ** random.integers(-1, 3, shape[1])).round(3)


def random_annotations(random, count):
    """What may be noted of each object."""
    options = {
        "year": random.integers(2015, 2021, count),
        "sample_id": random.permutation(count) + 1001,
        "Replicate": np.arange(count) % 3 + 1,
        "habitat": random.choice(["dry", "wet"], count),
        "Remarks": random.choice(["", "checked", "see log 12", "7"], count),
        word(random).title(): np.arange(count) + random.choice([1, 101]),
        "unused": [""] * count,
    }
    return {name: list(cells) for name, cells in options.items() if random.random() < 0.3}


def hidden(random):
    values = random_values(random)
    objects, count = values.shape
    names = words(random, count) if random.random() < 0.5 else [f"v{k}" for k in range(count)]
    labels = words(random, objects)
    columns = dict(zip(names, values.T.tolist(), strict=True))
    extras = random_annotations(random, objects)
    if random.random() < 0.15:
        extras["Total"] = values.sum(axis=1).round(3).tolist()
    before = {name: cells for name, cells in extras.items() if random.random() < 0.7}
    after = {name: cells for name, cells in extras.items() if name not in before}
    ordered = {random.choice(["", "id", "site"]): labels, **before, **columns, **after}
    rows = [list(ordered), *zip(*ordered.values(), strict=True)]
    turned = bool(random.random() < 0.5)
    if turned:
        rows = [list(row) for row in zip(*rows, strict=True)]
        if random.random() < 0.5:
            rows = [[*row, "Bacteria" if k else "taxonomy"] for k, row in enumerate(rows)]
    text = random.choice(["", "Survey of 2019\n\n"]) + written(rows, random.choice(list(",;\t")))
    return text, turned, labels, names, values, list(extras)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


def check(folder, random):
    text, turned, labels, names, values, extras = hidden(random)
    try:
        table = features(folder, text, transpose=turned or None, decimal="point")
    except InputError as error:
        assert any(name in str(error) for name in extras), text
        return
    assert list(table.row_labels) == labels, text
    assert table.columns(list(map(table.index, names))).values.tolist() == values.tolist(), text
    assert all(name in said(table) for name in table.column_names if name not in names), text
    assert extras or not said(table), text


@settings(max_examples=150)
@given(SEEDS)
def test_the_clean_result_or_the_cause(folder, random):
    check(folder, random)


KEYS = [{"layout": "features"}, {"layout": "long"}, {"model": "unfolding"}, {"distance": "gower"}]
FURTHER_KEYS = [
    {},
    {"header": 0},
    {"rownames": 0},
    {"labelcolumn": 2},
    {"blank": 0},
    {"include": "*"},
]


@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_a_damaged_table_gives_sound_data_or_a_clean_error(folder, seed):
    generator = Random(seed)
    content = damaged(hidden(np.random.default_rng(seed))[0].encode(), generator)
    keys = generator.choice(KEYS) | generator.choice(FURTHER_KEYS)
    with warnings.catch_warnings(action="error"), suppress(InputError):
        assert not np.isinf(load(folder, content, **keys).stored.delta).any()
