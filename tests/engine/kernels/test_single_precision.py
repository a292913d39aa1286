"""The search in single precision, where it would break: it must end where double precision does."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from synthetic import cloud

from smacofcli import fit
from smacofcli.engine.distance import Distance
from smacofcli.engine.kernels import Disparities, ThreadPool
from smacofcli.engine.kernels.reference import ReferenceKernel
from smacofcli.engine.kernels.single import SingleKernel
from smacofcli.engine.loop import Trace
from smacofcli.engine.pairs import Pairs
from smacofcli.engine.problem import Problem, State, WeightedPairs

pytestmark = pytest.mark.filterwarnings("ignore:In the data's units", "ignore:The fit was still")

OBJECTS = 300
NEARLY_FLAT = pdist(cloud(OBJECTS, 4) * [3, 2, 0.7, 0.4])


@pytest.fixture(autouse=True)
def large_problems(monkeypatch):
    """So that few objects go the way of many."""
    monkeypatch.setattr(WeightedPairs, "small", False)


def nested(orders):
    """Clusters within clusters, each a tenth of the size of the last."""
    sizes = 10.0 ** -(np.arange(OBJECTS) % orders)
    return pdist(cloud(OBJECTS, 3) * [1, 1, 0.2] * sizes[:, None])


CASES = {
    "ordinary": (NEARLY_FLAT, {}),
    "three dimensions": (NEARLY_FLAT, {"ndim": 3}),
    "huge units": (NEARLY_FLAT * 1e140, {}),
    "tiny units": (NEARLY_FLAT * 1e-140, {}),
    "the largest units that are not rescaled": (NEARLY_FLAT * 2**16 / NEARLY_FLAT.max(), {}),
    "ten orders": (nested(11), {}),
    "ten orders, Sammon": (nested(11), {"weightpower": -1}),
    "ten orders, relative errors": (nested(11), {"weightpower": -2, "itmax": 60}),
    "an outlier": (pdist(np.r_[cloud(OBJECTS, 3), [[1e6, 0, 0]]]), {}),
    "repeated objects": (pdist((cloud(OBJECTS // 2, 3) * [3, 2, 1]).repeat(2, axis=0)), {}),
    "interval": (NEARLY_FLAT + 3, {"transform": "interval"}),
    "interval with weights": (NEARLY_FLAT + 3, {"transform": "interval", "weightpower": -1}),
    "ordinal with gaps": (
        np.where(np.arange(len(NEARLY_FLAT)) % 7, NEARLY_FLAT, np.nan),
        {"transform": "ordinal"},
    ),
    "ordinal": (NEARLY_FLAT**3, {"transform": "ordinal"}),
    "ordinal with ties": (NEARLY_FLAT.round(), {"transform": "ordinal"}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_minimum_is_that_of_double_precision(monkeypatch, case):
    delta, keys = CASES[case]
    found = fit(delta, starts=2, **keys)
    monkeypatch.setattr(Problem, "approximable", False)
    expected = fit(delta, starts=2, **keys)
    assert found.status == expected.status != "stalled"
    assert found.stress1 <= expected.stress1 * (1 + 1e-4)
    losses = found.tables["trace"]["loss"]
    assert (np.diff(losses) <= 0).all()
    assert losses[-1] == pytest.approx(found.stress, rel=1e-9)


@pytest.mark.parametrize("init", ["torgerson", "random"])
@pytest.mark.parametrize("unit", [1e-30, 1.0, 1e30])
def test_exact_distances_are_recovered_beyond_single_precision(init, unit):
    delta = unit * pdist(cloud(OBJECTS))
    result = fit(delta, init=init, starts=1)
    assert result.status == "converged"
    assert pdist(result.configuration) == pytest.approx(delta, abs=1e-10 * unit)


def test_the_search_is_single_and_its_figures_are_double(monkeypatch):
    calls = []
    monkeypatch.setattr(
        SingleKernel, "sweep", lambda *given, own=SingleKernel.sweep: calls.append(1) or own(*given)
    )
    result = fit(NEARLY_FLAT, starts=3)
    stress = ((NEARLY_FLAT - pdist(result.configuration)) ** 2).sum() / 2
    assert len(calls) > 10
    assert result.stress == pytest.approx(stress, rel=1e-12)
    assert result.tables["starts"]["stress"].min() == pytest.approx(stress, rel=1e-12)


@pytest.mark.parametrize("keys", [{}, {"transform": "ordinal"}])
def test_threads_change_no_digit(keys):
    delta = pdist(cloud(720, 3) * [3, 2, 1])
    one, three = (fit(delta, starts=2, threads=threads, **keys) for threads in (1, 3))
    assert np.array_equal(one.configuration, three.configuration)
    assert np.array_equal(one.tables["trace"]["loss"], three.tables["trace"]["loss"])


@pytest.mark.parametrize("pairs", [Pairs.triangles(45, 2), Pairs.rectangle(70, 9)])
@pytest.mark.parametrize(
    ("ndim", "weighted", "kind"),
    [(2, False, np.float32), (2, False, float), (2, True, np.float32), (3, False, np.float32)],
)
def test_the_single_pass_matches_numpy_far_from_the_origin(pairs, ndim, weighted, kind):
    random = np.random.default_rng(0)
    points = 1e6 + random.normal(size=(ndim, pairs.points))
    points[:, 1] = points[:, 0]
    values, weights = random.uniform(0.5, 2, (2, pairs.count)).astype(kind)
    given = Distance(), Disparities(values), weights if weighted else None
    found = SingleKernel(pairs, ThreadPool()).sweep(points, *given)
    expected = ReferenceKernel(pairs).sweep(points, *given)
    assert found.stress == pytest.approx(expected.stress, rel=1e-6)
    assert found.gradient == pytest.approx(expected.gradient, abs=1e-3)


def test_gains_that_were_rounding_leave_the_trace():
    trace = Trace(10, rows=[(loss, loss) for loss in (3.0, 2.0, 1.0, 0.9999999)])
    trace.amend(State(None, None, None, 1.0000001, 1.0000001, None, 0.0))
    assert [loss for _, loss in trace.rows] == [3.0, 2.0, 1.0000001]


@pytest.mark.parametrize("factor", [0.5, np.nan])
def test_a_fault_in_the_single_pass_reaches_neither_the_map_nor_the_trace(monkeypatch, factor):
    expected = fit(NEARLY_FLAT, starts=2)

    def sweep(*given, right=SingleKernel.sweep):
        found = right(*given)
        return found._replace(stress=factor * found.stress)

    monkeypatch.setattr(SingleKernel, "sweep", sweep)
    result = fit(NEARLY_FLAT, starts=2)
    assert result.stress == pytest.approx(expected.stress, rel=1e-4)
    assert result.tables["trace"]["loss"].min() == pytest.approx(result.stress, rel=1e-9)
    assert (np.diff(result.tables["trace"]["loss"]) <= 0).all()
