"""Parameter files in both spellings, and what cannot be in them."""

import re
import types
import typing

import pytest
import tomli_w
from support import ROOT

from smacofcli.errors import InputError
from smacofcli.parameters import KEYS, MODELS, Keys, from_file, option_entries
from smacofcli.parameters.template import reference, template


def read(folder, text, name="testParameters.txt", sets=(), encoding="utf-8"):
    (path := folder / name).write_bytes(text.encode(encoding))
    return from_file(path, option_entries(sets))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("testParameters.txt", "ndim 3\ndelta my données.csv\nconstant 1\n"),
        ("testParameters.txt", '#\r\nNDIM\t3 # 3\r\nDelta = "my données.csv"\r\nconstant: TRUE'),
        ("testParameters.txt", "  ndim=3.0\rdelta 'my données.csv'  # file\rconstant yes\r"),
        ("testParameters.txt", '"ndim" 3\n"delta" "my données.csv"\n"constant" 1\n'),
        ("test.toml", 'nDim = 3\r\ndelta = "my données.csv"\r\nconstant = true\r\n'),
    ],
)  # fmt: skip
def test_spellings(tmp_path, name, text, encoding):
    keys = read(tmp_path, text, name, encoding=encoding)
    assert (keys.name, keys["ndim"], keys["constant"]) == ("test", 3, 1)
    assert keys["delta"] == tmp_path / "my données.csv"


def test_default_files_and_implied_keys(tmp_path):
    keys = read(tmp_path, "haveweights 1\nhavelabels 1\ninit 1\nbounds 1\nkitmax 5\n")
    parts = ["Delta", "Weights", "Labels", "Xini", "LowerBounds", "UpperBounds"]
    assert [path for _, path in keys.files()] == [tmp_path / f"test{part}.txt" for part in parts]
    assert keys["method"] == "plain"
    keys = read(tmp_path, "model nonmetric\nties 3\n")
    assert (keys["transform"], keys["negative"], keys["method"]) == ("ordinal", 1, "fast")


def test_the_command_line_beats_the_file(tmp_path):
    keys = read(tmp_path, "ndim 3\ndelta a.csv\n", sets=["NDIM=4", "delta=b.csv"])
    assert (keys["ndim"], str(keys["delta"])) == (4, "b.csv")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ndims 3", "line 2: unknown key 'ndims'. Did you mean ndim?"),
        ("SEED 2", "line 2: the key SEED is given twice"),
        ("ndim", "line 2: 'ndim' is not a key followed by a value"),
        ("ndim 0", "line 2: ndim cannot be '0'. It must be a whole number, 1 or more"),
        ("ndim 2.5", "whole number"),
        ("epsi nan", "epsi cannot be"),
        ("alpha 2,5", "decimal point"),
        ("model nonmetrik", "Did you mean nonmetric?"),
        ("name ../up", "cannot name a folder"),
        ("ties secondary", "line 2: the key ties has an effect only with transform ordinal"),
        ("r 1", "only with model rstress"),
        ("external z.csv", "only with constraint linear or diagonal"),
        ("model classical\nstarts 5", "any model but classical"),
        ("model nonmetric\ntransform spline", "model metric"),
        ("model nonmetric\nconstant 1", "cannot go with transform ordinal"),
        ("model nonmetric\nties tertiary\nnegative 0", "negative 0"),
        ("bounds 2\nalpha 0", "alpha is 0"),
        ("weights w.txt\nhaveweights 0", "haveweights is 0"),
        ("constraint linear", "external"),
        ("model sphere\nsurface ellipse\ngeodesic 1", "for spheres"),
        ("model sphere\nsurface circle\nndim 3", "lies in a plane"),
        ("model unfolding\nlayout features", "rectangle"),
        ("distance cosine\nsimilarity corr", "not similarities"),
        ("distance cosine\nlayout square", "layout features"),
    ],
)
def test_refusals(tmp_path, text, expected):
    with pytest.raises(InputError, match=r"testParameters\.txt.*" + re.escape(expected)):
        read(tmp_path, f"seed 1\n{text}\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ndim = 2\nndim = 3", "twice"),
        ("ndim = 2\nNDIM = 3", "twice"),
        ("model = metric", "quotes"),
        ("[search]\nseed = 1", "flat"),
        ("seed = 1\nndim = [2, 3]", "line 2: ndim cannot be"),
        ("delta = ['a', 'b']", "model indiff"),
        ("delta = [1, 2, 3]", "name of a file"),
        ("delta = 2020-01-01", "name of a file"),
    ],
)
def test_refusals_in_toml(tmp_path, text, expected):
    with pytest.raises(InputError, match=r"test\.toml.*" + re.escape(expected)):
        read(tmp_path, text, "test.toml")


def test_the_keys_of_smacofac_may_always_be_present(tmp_path):
    text = (ROOT / "params/gruijterParameters.txt").read_text()
    assert read(tmp_path, text, sets=["model=classical", "constant=0", "bounds=0"])["kitmax"] > 0


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", ["test.toml", "testParameters.txt"])
def test_a_template_and_its_resolved_keys_read_back(tmp_path, model, name):
    keys = read(tmp_path, template("test", model, name.endswith("toml")), name)
    assert keys["model"] == model
    again = read(tmp_path, tomli_w.dumps(keys.in_effect()), "again.toml")
    assert again.values == keys.values


def test_the_reference_page_is_current():
    page = (ROOT / "docs/parameters.md").read_text(encoding="utf-8")
    assert page.endswith(reference()), "Run scripts/make_reference.py."
    assert all(f"| `{key}`" in page for key in KEYS)


@pytest.mark.parametrize("name", sorted(KEYS.keys() - {"name"}))
def test_a_key_arrives_as_the_type_that_it_declares(name):
    key = KEYS[name]
    (declared,) = typing.get_args(key.__orig_class__)
    written = [key.default, *getattr(key.kind, "options", ()), *getattr(key.kind, "all_words", ())]
    for value in written:
        typed = getattr(Keys.stored({name: value}), "lambda_" if name == "lambda" else name)
        assert declared is typing.Any or isinstance(
            typed,
            typing.get_origin(declared) if isinstance(declared, types.GenericAlias) else declared,
        )
