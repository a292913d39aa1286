"""Small synthetic fits, and a way to run the picture commands without starting a process."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from support import in_process

import smacofcli


@pytest.fixture(scope="session")
def noisy():
    """Dissimilarities of twelve objects that no model fits perfectly."""
    random = np.random.default_rng(3)
    return pdist(random.normal(size=(12, 3))) * random.uniform(0.85, 1.15, 66)


@pytest.fixture(scope="session")
def names():
    return [f"site {letter}" for letter in "ABCDEFGHIJKL"]


@pytest.fixture(scope="session")
def fitted(noisy, names):
    return smacofcli.fit(noisy, labels=names, ndim=3, starts=2)


@pytest.fixture(scope="session")
def awkward():
    """Labels that HTML, SVG, matplotlib, a template or a spreadsheet might take for code."""
    return [
        "<script>document.title='run'</script>",
        "</script><b id=loose>",
        "$x_1$",
        r"$\nonsense{$",
        "{{ 7*7 }}",
        "=SUM(A1)",
        "_hidden",
        "R&D <!--",
        'say "é"',
    ]


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return in_process
