"""Settings that every test shares."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

# Seeded and untimed: the same examples on every machine, however busy it is.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def community():
    """Synthetic counts and sites, which R can make from the same formulas for vegan's values."""
    import numpy as np
    import pandas as pd

    site, species = np.arange(30)[:, None], np.arange(9)
    counts = np.maximum((site * species**2 + 3 * site**2 + species) % 13 - 4, 0)
    sites = pd.DataFrame(
        {"depth": np.sqrt(site[:, 0]), "soil": list("abbcbc") * 5, "use": list("xyzyx") * 6}
    )
    sites.loc[(sites.soil == "a") & (sites.use == "z"), "use"] = "y"
    return counts + (site % 3 == species), sites.assign(
        wet=np.where(sites.soil == "c", "yes", "no")
    )
