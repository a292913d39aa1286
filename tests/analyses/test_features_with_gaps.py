"""Resampling features that have gaps can leave a pair without a distance."""

import numpy as np

from smacofcli.analyses.replicates import Study
from smacofcli.analyses.resampling import Sample
from smacofcli.engine import Data, Settings, Triangle


def test_classical_scaling_draws_such_a_replicate_again():
    sample, gapped = Sample(Data(Triangle(np.arange(1.0, 7)))), Data(Triangle(np.r_[np.nan, 2:7]))
    assert Study(sample, Settings(model="metric")).can_fit(gapped)
    assert not Study(sample, Settings(model="classical")).can_fit(gapped)
