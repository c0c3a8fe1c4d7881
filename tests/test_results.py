"""What every result can do: become a data frame, and be pickled and copied."""

import copy
import pickle
import sys

import numpy as np
import pytest
import sympy as sp
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy import stats

import colrel as cr
from colrel.lifetime import after_overload, tcp_system


def margin(R, S):
    return R - S


MODEL = cr.Model(margin, {"R": cr.Normal([20, 25], 4), "S": cr.Normal(15, 3)})
WIND = cr.LoadSequence(cr.Normal(40, 6), 1)
STRENGTH = cr.Normal([50, 60], 8)
RESULTS = {
    "form": lambda: cr.form(MODEL),
    "sorm": lambda: cr.sorm(MODEL),
    "fosm": lambda: cr.fosm(MODEL),
    "monte_carlo": lambda: cr.monte_carlo(MODEL, 1e5),
    "cross_check": lambda: cr.cross_check(MODEL),
    "exact_lifetime": lambda: cr.exact_lifetime(STRENGTH, WIND),
    "one sequence": lambda: cr.exact_lifetime(STRENGTH, WIND).sequences[0],
    "tcp_lifetime": lambda: cr.tcp_lifetime(STRENGTH, WIND),
    "tcp_system": lambda: tcp_system([stats.norm.sf([1, 2])], 0.5),
    "after_overload": lambda: after_overload(cr.Normal([90, 100], 8), cr.Normal(40, 0.01), WIND, 0),
}
COPIERS = [copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_gives_numbers_for_each_case_and_can_be_copied(name):
    result = RESULTS[name]()
    frame = result.to_frame()
    beta = frame["beta" if "beta" in frame else "β"]
    assert beta.dtype == float
    assert beta.to_numpy() == approx(frame["case"].to_numpy() + 1, abs=0.03)
    for copier in COPIERS:
        assert_frame_equal(copier(result).to_frame(), frame)


def test_a_bound_stays_a_number():
    with pytest.warns(cr.ReliabilityWarning, match="only a bound"):
        row = cr.monte_carlo(MODEL.replace(R=100), 1000).to_frame().iloc[0]
    assert (row.pf, row.pf_high) == approx((0, 1 - 0.025**0.001))


def test_a_tables_cells_keep_their_types_and_figures():
    rows = [("007", 1 / 3, 4, True, "none"), ("=A1", None, 5, False, 2.5)]
    frame = cr.Table(["id", "β", "bars", "meets", "β"], rows, formats=".1f").to_frame()
    assert [kind.kind for kind in frame.dtypes[1:]] == ["f", "i", "b", "O"]
    assert frame.iloc[0].tolist() == list(rows[0]) and frame.iloc[1, 4] == 2.5
    assert np.isnan(frame.iloc[1, 1])
    assert list(cr.Table(["id", "β"], []).to_frame()) == ["id", "β"]


def test_a_number_that_rounds_to_zero_has_no_sign():
    table = cr.Table(["change"], [[-1e-9], [0.0], [1e-9], [0.06], [-0.06]], formats="+.1f")
    assert table.rows == [["0.0"], ["0.0"], ["0.0"], ["+0.1"], ["-0.1"]]


def test_a_grid_has_a_column_for_each_axis():
    frame = cr.form(MODEL.replace(S=[[4.0], [8], [12]])).to_frame()
    assert frame.beta.tolist() == approx((16 + 5 * frame.case_1 - 4 * frame.case_0) / 4)


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
        MODEL.to_frame()


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("g", [margin, sp.Symbol("R", positive=True) - sp.Symbol("S")])
def test_a_model_can_be_copied(g, copier):
    inputs = {"R": stats.norm(30, 4), "S": cr.Normal([15, 20], 3)}
    model = copier(cr.Model(g, inputs, {("R", "S"): 0.5}, vectorized=True))
    assert cr.form(model).beta == approx(np.array([15, 10]) / 13**0.5)
    assert model.vectorized


def test_a_model_of_a_lambda_can_be_deep_copied():
    assert copy.deepcopy(cr.Model(lambda R: R - 10, {"R": cr.Normal(30, 4)})).evaluate() == 20
