import numpy as np
import pytest
from networks import triplets
from scipy.spatial.distance import pdist, squareform

import smacofcli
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


def spread_over(maps):
    """Each point's root mean square distance from its mean, in units of the map's size."""
    matched = match(np.array(maps), maps[0], Freedom())(np.array(maps))
    return np.sqrt(matched.var(axis=0).sum(axis=1)) / maps[0].std()


def relative_spread(found):
    table = found.tables["bootstrap"]
    order = np.argsort(table["label"].astype(int))
    return table["spread"][order] / np.std([table["dim1"], table["dim2"]])


@pytest.mark.parametrize(
    ("keys", "noisy", "least"),
    [
        ({}, lambda d, e: abs(d + 0.1 * e), 0.85),
        ({"weightpower": -2}, lambda d, e: d * (1 + 0.05 * e), 0.85),
        ({"transform": "ordinal"}, lambda d, e: np.exp(d + 0.2 * e), 0.85),
        # Coarse ratings with free ties get regions that are a fifth too small, as the manual says.
        ({"transform": "ordinal"}, lambda d, e: np.ceil(2 * abs(d + 0.3 * e) + 1e-9), 0.7),
    ],
)
def test_residuals_move_the_points_as_far_as_new_measurements_do(keys, noisy, least):
    random, keys = np.random.default_rng(0), {"starts": 2, **keys}
    distances = pdist(random.normal(size=(20, 2)))
    matrices = [squareform(noisy(distances, random.normal(size=190))) for _ in range(30)]
    true = spread_over([smacofcli.fit(each, **keys).configuration for each in matrices])
    found = [smacofcli.bootstrap(each, replicates=15, **keys) for each in matrices[:3]]
    assert least < np.median([relative_spread(each) / true for each in found]) < 1.25
    assert found[0].resampled == "residuals" and "independent" in found[0].assumes


def test_drawn_judgements_move_the_points_as_far_as_new_ones_do():
    keys, samples = (
        {"layout": "triplets", "starts": 2},
        [triplets(10, 600, seed=k) for k in range(20)],
    )
    fits = [smacofcli.fit(rows, **keys) for _, rows in samples]
    true = spread_over([fit.configuration[np.argsort(np.array(fit.labels, int))] for fit in fits])
    found = smacofcli.bootstrap(samples[0][1], replicates=20, **keys)
    assert 0.75 < np.median(relative_spread(found) / true) < 1.35
    assert (found.resampled, found.units) == ("judgements", 600)


def test_exact_distances_leave_no_doubt_and_a_saturated_map_no_residual():
    points = np.random.default_rng(0).normal(size=(8, 2))
    found = smacofcli.bootstrap(squareform(pdist(points)), replicates=10, starts=1)
    assert found.tables["bootstrap"]["major"].max() < 1e-3
    with pytest.raises(smacofcli.InputError, match="say nothing of the noise"):
        smacofcli.bootstrap(squareform(pdist(points[:4])), replicates=10)
