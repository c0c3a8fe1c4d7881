"""The search for a column's greatest load, beside a walk along its path in very short steps."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

import colrel as cr
from colrel.columns import EXISTING_COLUMN, _path
from colrel.columns._path import advance, unloaded
from colrel.columns._peak import DRAFT, FULL, _first_step, failure_point
from colrel.columns.limit_state import column_model

SECTION = cr.RectangularSection.evenly(300, 400, 2, 3, 20, 50)
BEAM = "300x550/6000"
SUPPORTS = {
    "stocky": {"effective_length": 2400},
    "slender": {"effective_length": 8000, "braced": False},
    "framed": {"clear_height": 4500, "ends_x": (BEAM, BEAM), "ends_y": (BEAM, "fixed")},
    "sway": {"clear_height": 4000, "ends_x": (5000, 5000), "ends_y": (5000, 900), "braced": False},
}
USUAL = ["stocky", "slender", "framed"]


def wild(seed):
    """Standard values for many columns, of which a few have very hard paths."""
    return 2.5 * np.random.default_rng(seed).standard_normal((12, 3000))


def members(name, scatter=None):
    """Columns that are scattered twice as widely as real ones, or at these standard values."""
    load = cr.ColumnLoad(900, 20, -10, 6, -3)
    column = cr.Column(SECTION, fcu=30, fyk=460, dead=load, **SUPPORTS[name])
    model = column_model(column, EXISTING_COLUMN, {}, {})
    if scatter is None:
        scatter = 2 * np.random.default_rng(0).standard_normal((len(model.variables), 120))
    values = {
        n: x.from_standard(u) for (n, x), u in zip(model.variables.items(), scatter, strict=False)
    }
    constants = {n: np.full(scatter.shape[1], x) for n, x in model.constants.items()}
    return model.limit_state.member(**values, **constants)


def walk(member):
    """The load at each column's first peak, and its greatest before a material fails."""
    with np.errstate(all="ignore"):
        point = unloaded(member)
        step = longest = _first_step(member) / 30
        first, greatest = np.full(len(step), np.inf), np.zeros(len(step))
        while np.any(going := (step > 1e-3 * longest) & (point.factor > 0.97 * greatest - 0.01)):
            following, found = advance(member, point, np.where(going, step, longest / 10))
            found &= going & (member.usage(following.strains).max(axis=0) < 1)
            point.put(found, following)
            step = np.where(found, np.minimum(2 * step, longest), step / 2)
            greatest = np.maximum(greatest, point.factor)
            first = np.where(point.slope < 0, np.minimum(first, greatest), first)
    return np.minimum(first, greatest), greatest


@cache
def walked(name):
    return walk(members(name))


@pytest.mark.parametrize(("precision", "usual"), [(FULL, 2e-4), (DRAFT, 6e-4)])
@pytest.mark.parametrize("name", USUAL)
def test_the_search_finds_the_load_that_short_steps_reach(name, precision, usual):
    found = failure_point(members(name), precision=precision).factor
    errors = np.abs(found / np.clip(found, *walked(name)) - 1)
    assert np.quantile(errors, 0.75) < usual and errors.max() < 0.01


@pytest.mark.parametrize("name", USUAL)
def test_the_load_is_smooth_enough_for_differences_of_a_millionth(name):
    start, way = np.random.default_rng(1).standard_normal((2, 12, 40))
    loads = [failure_point(members(name, start + t * way)).factor for t in (0, 1e-6, 1e-4)]
    fine, coarse = np.log(loads[1] / loads[0]) / 1e-6, np.log(loads[2] / loads[0]) / 1e-4
    assert np.mean(np.abs(fine - coarse) < 1e-3) > 0.9


@pytest.mark.parametrize("name", USUAL)
def test_no_column_holds_up_its_batch_for_long(name, monkeypatch):
    sizes, step = [], _path.newton_step

    def counted(member, strains, factor):
        sizes.append(len(factor))
        return step(member, strains, factor)

    monkeypatch.setattr(_path, "newton_step", counted)
    failure_point(members(name, wild(0)), precision=DRAFT)
    assert len(sizes) < 100 and sum(sizes) < 16 * sizes[0]


@pytest.mark.parametrize(
    ("name", "seed", "case"), [("slender", 2, 1574), ("framed", 1, 2848), ("framed", 3, 1205)]
)
def test_the_peak_of_another_branch_is_not_taken_for_the_columns(name, seed, case):
    member = members(name, wild(seed)[:, [case]])
    assert failure_point(member, precision=DRAFT).factor == approx(walk(member)[1], rel=0.005)


def test_a_draft_seldom_stops_short_on_the_long_flat_path_of_a_swaying_column():
    member = members("sway", wild(0)[:, :1500])
    errors = failure_point(member, precision=DRAFT).factor / failure_point(member).factor - 1
    assert np.mean(errors < -0.01) < 0.005 and abs(errors.mean()) < 5e-4


def test_a_path_that_ends_at_a_corner_is_drawn_whole():
    load = cr.ColumnLoad(300, 90, 90)
    found = cr.columns.analyse(SECTION, load, effective_length=7000, fc=30, fy=500, uniaxial=True)
    axial = found.path()[0]
    rising = axial[: axial.argmax() + 1]
    assert len(rising) > 20 and np.all(np.diff(rising) > 0) and rising[-1] == approx(found.axial)
    assert rising[1] < 0.2 * found.axial
