import numpy as np
import pytest
from scipy.spatial.distance import squareform
from scipy.stats import kstest

import smacofcli
from smacofcli.analyses.permute.analysis import p_value
from smacofcli.analyses.permute.null_distribution import permuted_fits
from smacofcli.analyses.replicates import Study
from smacofcli.analyses.resampling import Sample
from smacofcli.engine import Data, Settings, Triangle


def test_p_values_of_noise_are_uniform():
    values = []
    for seed in range(100):
        delta = np.random.default_rng(seed).uniform(1, 3, 28)
        study = Study(Sample(Data(Triangle(delta))), Settings("classical", seed=seed)).afresh()
        observed, *others = (
            each.stress1 for each in permuted_fits(study, [(k, 2) for k in range(20)], 1)
        )
        values.append(p_value(observed, np.array(others)))
    smooth = np.array(values) - np.random.default_rng(0).uniform(0, 0.05, len(values))
    assert kstest(smooth, "uniform").pvalue > 0.01


def test_observed_data_are_tested_with_the_search_of_the_permutations(shell):
    """A start at the best map must not count for the data, since no permutation has one."""
    noise = squareform(np.random.default_rng(4).uniform(1, 3, 66))
    best, plain = (smacofcli.fit(noise, method="plain", starts=starts) for starts in (30, 1))
    assert best.stress1 < plain.stress1 - 0.003
    files = {
        "delta": shell.write("noise.csv", noise),
        "xini": shell.write("start.csv", best.configuration),
    }
    summary = shell.summary("permute", shell.job(method="plain", **files), "--replicates=19")
    assert summary["stress1"] == pytest.approx(best.stress1)
    assert summary["tested_stress1"] == pytest.approx(plain.stress1)
    others = shell.numbers("results/job/permute/permute.csv", "stress1")
    assert summary["p_value"] == (1 + (others <= plain.stress1).sum()) / 20 > 0.05


def test_equal_dissimilarities_are_no_evidence(shell):
    job = shell.job(delta=shell.write("same.csv", 1 - np.eye(6)), starts=1)
    assert shell.summary("permute", job, "--replicates=5")["p_value"] == 1
