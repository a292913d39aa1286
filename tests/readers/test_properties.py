"""Random matrices in random layouts, and random damage to them."""

import random
import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import load, lower
from matrix_files import damaged, random_file

from smacofcli.errors import InputError

SEEDS = st.integers(0, 2**32).map(random.Random)
KEYS = [{}, {}, {}, {"model": "indiff"}, {"model": "unfolding"}, {"layout": "features"}]
KEYS += [{"layout": "pairs"}, {"similarity": "gravity"}, {"header": 1}, {"rownames": 1}]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@settings(max_examples=800)
@given(SEEDS)
def test_what_is_written_is_read_back(folder, generator):
    written = random_file(generator)
    inputs = load(folder, written.content)
    numbers = [str(k + 1) for k in range(len(written.matrix))]
    assert list(inputs.labels) == (written.labels or numbers), written.recipe
    np.testing.assert_array_equal(inputs.stored.delta, lower(written.matrix), str(written.recipe))


@settings(max_examples=1200)
@given(SEEDS)
def test_a_damaged_file_gives_sound_data_or_a_clean_error(folder, generator):
    content = damaged(random_file(generator).content, generator)
    with warnings.catch_warnings(action="error"), suppress(InputError):
        inputs = load(folder, content, **generator.choice(KEYS))
        delta, objects = inputs.stored.delta, len(inputs.labels)
        assert not np.isinf(delta).any()
        assert np.nanmin(delta) >= 0
        assert delta.shape[-1] == (
            objects - inputs.rows if inputs.rows else objects * (objects - 1) // 2
        )
