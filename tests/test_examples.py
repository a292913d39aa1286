"""Every file in params/ runs, converges, and reports the fit that it wrote."""

import pytest
from support import ROOT, in_process
from synthetic import assert_sound, warnings_of

from smacofcli import load

FILES = sorted(
    path for kind in ("*.toml", "*Parameters.txt") for path in (ROOT / "params").rglob(kind)
)
# These data have a second, quite different map that fits about as well, and the files say so.
WITH_A_RIVAL = {
    "gruijter-parabola",
    "harman-circle",
    "harman-cityblock",
    "harman-spline",
    "states-features",
}
WARNINGS = dict.fromkeys(WITH_A_RIVAL, ("unstable",)) | {"flights-drift": ("asymmetric",)}


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_an_example(file, tmp_path):
    code = 3 if file.stem in WARNINGS else 0
    in_process("run", file, "--allow-code", "--strict", cwd=tmp_path, code=code)
    (folder,) = (tmp_path / "results").iterdir()
    result = load(folder)
    assert result.status == "converged"
    assert warnings_of(result) == list(WARNINGS.get(file.stem, ()))
    assert_sound(result)
    if result.name == "world-globe":
        assert result.radius == pytest.approx(6371, abs=1)
    if result.name == "uscities-strip":
        assert abs(result.configuration[:, 1]).max() == 300
