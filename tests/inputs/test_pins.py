"""A result pins how its data file was read."""

import random
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import DELTA, SQUARE, codes, lower
from matrix_files import random_file

from smacofcli import fit
from smacofcli.errors import InputError
from smacofcli.inputs import load_inputs
from smacofcli.jobs.job import fingerprint
from smacofcli.parameters import Entry, from_data, from_file
from smacofcli.readers.tables import arranging
from smacofcli.readers.text import sniffing

GERMAN = SQUARE.replace(",", ";").replace(".", ",")
PLOTS = "oak,plot,sample_id,elm,ash\n12,A,701,0,3\n4,B,702,7,1\n0,C,705,9,6\n5,D,709,1,2\n"


def saved(folder, text, **keys):
    """The parameter file of a result."""
    (folder / "data.csv").write_text(text)
    fit(folder / "data.csv", starts=1, **keys).save(folder / "result")
    return folder / "result" / "parameters.toml"


def test_what_was_decided_stands_in_the_parameter_file(tmp_path):
    keys = tomllib.loads(saved(tmp_path, GERMAN).read_text())
    decided = [keys[key] for key in ("separator", "decimal", "layout", "header", "rownames")]
    assert decided == ["semicolon", "comma", "square", 1, 1]
    keys = tomllib.loads(saved(tmp_path, PLOTS, distance="braycurtis").read_text())
    assert (keys["labelcolumn"], keys["exclude"], keys["transpose"]) == ("plot", ["sample_id"], 0)


def test_a_rerun_does_not_depend_on_later_guesses(tmp_path, monkeypatch):
    path = saved(tmp_path, GERMAN)
    monkeypatch.setattr(sniffing, "_separator", lambda *_: ",")
    with pytest.raises(InputError):
        load_inputs(from_data([tmp_path / "data.csv"]))
    assert load_inputs(from_file(path)).stored.delta.tolist() == DELTA


@pytest.mark.parametrize("guess", [{}, {0: arranging.Decision(arranging.Role.IDENTIFIER)}])
def test_a_rerun_has_the_same_features(tmp_path, monkeypatch, guess):
    path = saved(tmp_path, PLOTS, distance="braycurtis")
    monkeypatch.setattr(arranging, "column_roles", lambda *_: guess)
    assert load_inputs(from_file(path)).features.names == ("oak", "elm", "ash")


def test_a_rerun_is_the_same_job_with_the_same_doubts(tmp_path):
    path = saved(tmp_path, "1.5,2\n2.5,1\n3,4\n1,7\n2,2\n")
    told = [Entry("starts", 1, "test", tmp_path), Entry("name", "result", "test", tmp_path)]
    first = from_data([tmp_path / "data.csv"], told)
    assert fingerprint(from_file(path)) == fingerprint(first)
    assert codes(load_inputs(from_file(path))) == codes(load_inputs(first)) == ["layout"]


def test_pins_do_not_bear_on_the_other_files(tmp_path):
    (tmp_path / "weights.txt").write_text("1.500\n2.250 1.125\n1.000 1.000 3.750\n")
    path = saved(tmp_path, GERMAN, weights=tmp_path / "weights.txt")
    for keys in (from_file(path), replace(from_file(path), pinned=True)):
        assert load_inputs(keys).stored.weights.tolist() == [1.5, 2.25, 1.125, 1, 1, 3.75]


def test_pins_do_not_bear_on_other_data(tmp_path):
    path = saved(tmp_path, GERMAN)
    (tmp_path / "data.csv").write_text("20.1\n14.6 6.9\n8.4 18.7 15.9\n")
    assert load_inputs(from_file(path)).stored.delta.tolist() == DELTA


def test_a_key_that_is_edited_or_set_is_obeyed(tmp_path):
    path = saved(tmp_path, PLOTS, distance="braycurtis")
    told = from_file(path, [Entry("include", "*", "test", tmp_path)])
    assert load_inputs(told).features.names == ("oak", "sample_id", "elm", "ash")
    path.write_text(path.read_text().replace('    "sample_id",', '    "sample_id", "elm",'))
    assert load_inputs(from_file(path)).features.names == ("oak", "ash")


@settings(max_examples=60)
@given(st.integers(0, 2**32).map(random.Random))
def test_any_matrix_is_read_back_by_its_pins(tmp_path_factory, generator):
    written, path = random_file(generator), tmp_path_factory.getbasetemp() / "pinned.txt"
    path.write_bytes(written.content)
    keys = from_data([path])
    first = load_inputs(keys)
    again = load_inputs(replace(keys, pins=first.pins | {"checksum": ("other",)}, pinned=True))
    assert again.labels == first.labels
    np.testing.assert_array_equal(again.stored.delta, lower(written.matrix))
