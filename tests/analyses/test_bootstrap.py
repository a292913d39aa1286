import numpy as np

from smacofcli.analyses.bootstrap.analysis import Draws, resampled_fits
from smacofcli.analyses.bootstrap.statistics import bootstrap_statistics
from smacofcli.analyses.procrustes import Freedom, match
from smacofcli.analyses.replicates import Study, observed_fits
from smacofcli.analyses.resampling import Sample
from smacofcli.engine import Data, Settings, Triangle
from smacofcli.inputs.features import FeatureDistance, FeatureOptions
from smacofcli.inputs.features.resampling import Measure


def test_ellipses_cover_the_true_points_about_as_often_as_they_claim():
    """Features are noisy readings along random directions, so the population's map is the truth."""
    truth, covered = np.random.default_rng(0).normal(size=(8, 2)), []
    measure = Measure(FeatureDistance(FeatureOptions("euclidean")), None)
    for seed in range(40):
        random = np.random.default_rng([1, seed])
        features = truth @ random.normal(size=(2, 60)) + 0.5 * random.normal(size=(8, 60))
        sample = Sample(Data(Triangle(measure(features))), features=features, measure=measure)
        study = Study(sample, Settings(model="classical", seed=seed))
        full = observed_fits(study, [2], 1)[0].configuration
        near = study.near(full)
        fits = resampled_fits(Draws(near, near.sample.drawn), range(40), 1)
        maps = [each.configuration for each in fits]
        major, minor, angle = bootstrap_statistics(full, np.array(maps), 60, Freedom()).ellipses(
            [0, 1], 0.8
        )
        apart = (
            (match(truth, full, Freedom())(truth) - full) @ [1, 1j] / np.exp(1j * np.radians(angle))
        )
        covered.append(np.hypot(apart.real / major, apart.imag / minor) <= 1)
    assert 0.72 < np.mean(covered) < 0.88
