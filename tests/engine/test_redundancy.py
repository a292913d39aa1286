"""Distance-based redundancy analysis, against vegan 2.6-4's dbrda and a regression."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import smacofcli
from smacofcli.report.methods import methods_paragraph


def dbrda(community, **keys):
    counts, sites = community
    keys = {"model": "classical", "constraint": "linear", "external": sites} | keys
    return smacofcli.fit(pdist(counts, "braycurtis"), **keys)


def test_the_axes_are_vegans(community):
    result = dbrda(community, predictors="depth,soil")
    assert result.eigenvalues == pytest.approx([0.21304971028, 0.10867971231, 0.04234046618])
    assert result.constrained_share == pytest.approx(0.3640698888 / 5.5915677051)
    assert result.adjusted_share == pytest.approx(-0.0427613415)
    lengths = np.sqrt(result.eigenvalues[:2]) * np.sign(result.configuration[0])
    assert result.configuration[1] / lengths == pytest.approx([-0.1245794276, -0.002194485437])
    own = dbrda(community, predictors="depth,soil", sitescores="wa").configuration
    assert own[1] / lengths == pytest.approx([-0.4895058760, -0.4167486883])
    biplot = result.to_frame("biplot").set_index("predictor")
    arrow = biplot.loc["depth", ["dim1", "dim2"]] * np.sign(lengths)
    assert list(arrow) == pytest.approx([-0.1950102330, -0.03011082021])
    centroid = result.configuration[community[1].soil == "b"].mean(axis=0)
    assert list(biplot.loc["soil=b", ["dim1", "dim2"]]) == pytest.approx(centroid)
    assert not result.warnings


def test_covariates_are_partialled_out_as_in_vegan(community):
    result = dbrda(community, predictors="soil,use", covariates="depth")
    expected = [0.290544473474, 0.205044917196, 0.066602647819, -0.008155129436]
    assert result.eigenvalues == pytest.approx(expected)
    shares = result.constrained_share, result.covariate_share, result.adjusted_share
    expected = 0.55403690905 / 5.5915677051, 0.04889251372 / 5.5915677051, -0.05138273608
    assert shares == pytest.approx(expected)
    assert "depth" not in result.tables["biplot"]["predictor"]


def test_of_euclidean_distances_it_is_the_components_of_a_regression():
    random = np.random.default_rng(0)
    predictors = random.normal(size=(20, 3)) * [1, 1e6, 1e-6] + [0, 1e8, 0]
    points, centred = random.normal(size=(20, 5)), predictors - predictors.mean(axis=0)
    basis = np.linalg.qr(centred)[0]
    keys = {"model": "classical", "constraint": "linear", "external": predictors}
    result = smacofcli.fit(pdist(points), ndim=3, **keys)
    assert pdist(result.configuration) == pytest.approx(pdist(basis @ basis.T @ points))
    coefficients = result.to_frame("coefficients").iloc[:, 1:].to_numpy()
    assert centred @ coefficients == pytest.approx(result.configuration)


def test_two_groups_give_one_axis_and_then_a_residual_one(community):
    result = dbrda(community, predictors="wet")
    assert (result.constrained_dimensions, len(result.eigenvalues)) == (1, 1)
    assert len(np.unique(result.configuration[:, 0].round(9))) == 2
    assert result.explained[1] > result.explained[0] == pytest.approx(result.constrained_share)
    with pytest.warns(smacofcli.SmacofWarning, match="only 3 points.*sitescores wa"):
        dbrda(community, predictors="soil")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"covariates": "dept"}, "Did you mean 'depth'"),
        ({"predictors": "wet", "covariates": "soil"}, "no predictor varies beyond"),
        ({"model": "metric", "covariates": "depth"}, "only with model classical"),
        ({"constraint": "diagonal"}, "as linear with model classical"),
        ({"nfree": 1}, "any model but classical"),
    ],
)
def test_what_cannot_be_fitted_is_explained(community, keys, message):
    with pytest.raises(smacofcli.InputError, match=message):
        dbrda(community, **keys)


def test_the_methods_paragraph_names_predictors_and_covariates(community):
    text = methods_paragraph(dbrda(community, predictors="soil,use", covariates="depth"))
    assert "distance-based redundancy analysis (dbRDA" in text
    assert "(soil and use), after partialling out depth, explained 9.9%" in text
