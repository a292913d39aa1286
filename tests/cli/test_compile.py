"""`smacof compile`. Compiling everything takes minutes, so these give it the small fits alone."""

import pytest
from support import in_process

import smacofcli
from smacofcli.analyses import compiling
from smacofcli.engine.kernels.small.descent import descend


@pytest.fixture(autouse=True)
def fewer_objects(monkeypatch):
    monkeypatch.setattr(compiling, "_LARGE", 250)


def test_it_leaves_the_kernels_in_the_folder_that_it_names(monkeypatch):
    monkeypatch.setattr(compiling, "_FITS", {"small fits": compiling._small})
    done = in_process("compile")
    assert "compiling kernels for small fits" in done.stderr
    folder = smacofcli.compile()
    assert str(folder) in done.stdout
    assert list(folder.glob("descent.descend.*.kernel"))


def test_every_one_of_its_fits_is_valid(monkeypatch):
    class CheckedError(Exception):
        pass

    def stop(*arguments):
        raise CheckedError

    monkeypatch.setattr("smacofcli.engine.fit", stop)
    for jobs in compiling._FITS.values():
        for data, keys in jobs():
            with pytest.raises(CheckedError):
                smacofcli.fit(data, **{"starts": 2, **keys})


def test_without_a_folder_to_write_to_it_says_what_to_set(monkeypatch):
    monkeypatch.setattr(descend, "cache_folder", None)
    with pytest.raises(smacofcli.SmacofError, match="NUMBA_CACHE_DIR"):
        smacofcli.compile()
