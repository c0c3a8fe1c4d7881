import copy
import itertools
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import colrel as cr
from colrel import InputError, ReliabilityWarning
from colrel.assessment import Rectangle, allowed, assess, assess_column, bar_area
from colrel.methods.hlrf import linearise

SECTION = cr.RectangularSection.evenly(350, 350, 3, 3, 20, 50)
INPUTS = {"effective_length": 3000, "dead": 1480, "imposed": 640, "fy": 460, "grade": 30}
RING = cr.RingSection(250, 160, 205, bar_area(12, 16))


@pytest.fixture(scope="module")
def overloaded():
    return assess_column(SECTION, **INPUTS, years=5, statistics=cr.columns.Statistics(creep=1.5))


def test_a_short_life_is_judged_over_fifty_years(overloaded):
    assert (overloaded.judged_years, overloaded.target, overloaded.meets) == (50, 3.8, False)
    assert overloaded.beta < 3.5 < 3.7 < overloaded.beta_remaining
    for beta in (overloaded.beta, overloaded.beta_remaining):
        assert f"{beta:.2f}" in overloaded.verdict
        assert f"{beta:.2f}" in [value for _, value in overloaded.table().rows]


@pytest.mark.parametrize(
    ("given", "mean", "meets"),
    [({"years": 2, "target": 3.7}, 0.4400, True), ({"years": 100}, 1.1351, False)],
)
def test_a_given_target_or_a_long_life_keeps_its_own_years(quick, given, mean, meets):
    found = assess_column(SECTION, **INPUTS, **given)
    # By hand, 1 + (√6/π) × 0.25 × ln(T/50), where two years count as 2.83, with the
    # load that is already there: 1.378 + 2 × (1 − 1.378/5).
    assert found.model.variables["q"].mean == approx(mean, abs=1e-4)
    assert (found.judged_years, found.meets) == (given["years"], meets)


def test_the_allowed_load_gives_the_target(overloaded):
    at_limit = overloaded.column.replace(imposed=overloaded.allowed_imposed)
    assert at_limit.reliability(overloaded.statistics, cov=0.03, seed=4).beta == approx(
        3.8, abs=0.03
    )


def test_the_code_check_and_the_load_that_it_allows_by_hand(overloaded):
    # A block of 0.67 × 30/1.5 over 0.9x, bars at 460/1.05, and an eccentricity of 0.05 h.
    levels, areas = np.array([125, 0, -125]), np.array([3, 2, 3]) * np.pi * 100

    def resisted(x):
        stress = np.minimum(700 * (1 - (175 - levels) / x), 460 / 1.05) - 13.4
        block = 13.4 * 350 * 0.9 * x
        return block + areas @ stress, block * (175 - 0.45 * x) + areas @ (stress * levels)

    x = optimize.brentq(lambda x: resisted(x)[1] - 17.5 * resisted(x)[0], 345, 388)
    capacity = resisted(x)[0] / 1000
    assert overloaded.utilisation == approx((1.4 * 1480 + 1.6 * 640) / capacity, rel=1e-3)
    assert overloaded.allowed_by_code == approx((capacity - 1.4 * 1480) / 1.6, abs=1)


def test_a_stocky_rings_check_has_the_material_factors_by_hand(quick):
    found = assess_column(RING, **INPUTS | {"effective_length": 510}, confirmed="effective_length")
    # The design stresses are 24/1.5 = 16 and 460/1.15 = 400 MPa. Strips across the ring, on the
    # strain plane that puts their resultant 20 mm off centre, give the capacity.
    y = np.linspace(-250, 250, 2001)
    width = 2 * (np.sqrt(250**2 - y**2) - np.sqrt(np.maximum(160**2 - y**2, 0)))
    bars = 205 * np.cos(np.linspace(0, 2 * np.pi, 48, endpoint=False))
    slope = np.linspace(1e-7, 7e-6, 400)[:, None]
    concrete = 16 * width * (1 - np.minimum(slope * (y - 250 / 7) / 0.002, 0) ** 2) * 0.25
    steel = np.clip(200e3 * (0.002 + slope * (bars - 250 / 7)), -400, 400) * 2413 / 48
    force = concrete.sum(axis=1) + steel.sum(axis=1)
    capacity = np.interp(20, (concrete @ y + steel @ bars) / force, force) / 1000
    assert found.utilisation == approx((1.35 * 1480 + 1.5 * 640) / capacity, rel=0.003)


def test_a_slender_ring_gets_a_real_codes_check(quick):
    ring = cr.RingSection(300, 200, 250, 1571)
    # 1.35 G + 1.5 Q is 400 kN, at 400 mm. Nominal stiffness gives a capacity of about 340.
    loads = {"dead": 200, "imposed": 86.7, "moment": 114.7}
    found = assess_column(ring, effective_length=12000, grade=37, fy=500, **loads)
    assert found.utilisation > 1.1 and "EN 1992" in found.code_check().note
    assert 300 < 1.35 * 200 + 1.5 * found.allowed_by_code < 360


def test_a_column_just_under_the_slenderness_limit_is_not_taken_as_short():
    loads = {"dead": 880, "imposed": 340, "moment": 18.2}
    section = Rectangle(300, 300, bar_area(4, 20))
    loads["statistics"] = cr.columns.Statistics(creep=1.5)
    found = assess_column(section, effective_length=4470, grade=30, fy=460, **loads)
    # A separate fibre analysis gave about 2.5, with creep but with fewer variables.
    assert 2.1 < found.beta < 2.7 and not found.meets
    assert found.allowed_imposed == 0 and "No imposed load" in found.verdict
    assert "4 equal bars" in repr(found) and found.notes == (found.inputs["Bars"],)


def test_a_survived_load_is_credited_with_the_dead_load_that_was_there(quick):
    new_floor = INPUTS | {"grade": 25, "dead": 1450, "imposed": 350, "survived": 600, "target": 4}
    new_floor |= {"survived_as_now": True, "statistics": cr.columns.Statistics(creep=1.5)}
    found = assess_column(SECTION, **new_floor, survived_dead=1050)
    assert (found.beta, found.beta_after) == approx((3.75, 3.78), abs=0.08)
    with pytest.warns(ReliabilityWarning, match="taken as the whole of the present 1450"):
        hopeful = assess_column(SECTION, **new_floor)
    assert hopeful.beta_after == approx(4.24, abs=0.1)
    assert "assumed" in hopeful.inputs["Dead load under it"]
    assert "only if all of today's dead load" in hopeful.verdict and "enough" not in hopeful.verdict


@pytest.mark.parametrize(
    ("section", "change", "words"),
    [
        (SECTION, {"fy": 900}, "above 700"),
        (RING, {"grade": 120, "dead": 4500}, "beyond C90/105"),
        (Rectangle(200, 900, 2000), {}, "is a wall"),
    ],
)
def test_what_lies_outside_the_model_is_warned_of_once(quick, section, change, words):
    with pytest.warns(ReliabilityWarning) as caught:
        found = assess_column(section, **INPUTS | change)
    assert sum(words in str(warning.message) for warning in caught) == 1
    assert any(words in note for note in found.notes)


def test_an_assessment_pickles_and_copies(overloaded):
    point = overloaded.reliability.form.design_point
    for other in pickle.loads(pickle.dumps(overloaded)), copy.deepcopy(overloaded):
        assert repr(other) == repr(overloaded)
        assert other.code_check().rows == overloaded.code_check().rows
        assert other.model.evaluate(**point) == approx(0, abs=1e-3)


def test_the_allowed_load_allows_for_another_combination_taking_over():
    section = cr.RectangularSection.evenly(300, 400, 2, 3, 20, 50)
    loads = {"dead": 600, "imposed": 50, "wind": cr.ColumnLoad(30, 50, -50)}
    column = cr.Column(section, effective_length=3000, fcu=30, fyk=460, uniaxial=True, **loads)
    found = assess(column)
    at_limit = column.replace(imposed=found.allowed_imposed).reliability(cov=0.03, seed=1)
    assert at_limit.governing != found.reliability.governing
    assert at_limit.beta == approx(3.8, abs=0.03)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"grade": None}, "either grade or cores"),
        ({"grade": None, "cores": []}, "from 1 to 1000"),
        ({"dead": -1}, "dead must be positive"),
        ({"dead": 1.3e6}, "in kN"),
        ({"dead": 1.3, "imposed": 0.8}, "in kN"),
        ({"moment": 15_000}, "in kNm"),
        ({"effective_length": 3}, "in mm"),
        ({"steel_loss": 15}, "ratio below 1"),
        ({"code": "aci"}, "code must be one of"),
        ({"survived": 9000}, "survived"),
        ({"spalled": 55}, "spalled must not pass the bars' centres at 50 mm"),
        ({"spalled": 0.04}, "spalled must be in mm"),
        ({"spalled": {"top": 20}}, "no face 'top'"),
        ({"confirmed": ["dead"]}, "confirmed may name"),
        ({"survived_as_now": "no"}, "True or False"),
    ],
)
def test_what_it_cannot_assess_is_refused_with_the_reason(change, words):
    with pytest.raises(InputError, match=words):
        assess_column(SECTION, **INPUTS | change)


@pytest.mark.parametrize(
    ("wrong", "beta"),
    [([0], 2), ([3], 2), ([0, 1, 2, 3], 2), (slice(None), [4.2, 4.1, 4, 3.99, 3.98, 3.9, 3])],
)
def test_a_rough_index_that_is_far_out_does_not_move_the_allowed_load(
    overloaded, wrong, beta, monkeypatch
):
    def misled(*arguments):
        plane = linearise(*arguments)
        if next(calls) == 1:  # The second step, whose β is used.
            plane.beta.reshape(-1, len(allowed._SHARES))[:, wrong] = beta
        return plane

    calls = itertools.count()
    monkeypatch.setattr(allowed, "linearise", misled)
    column, statistics, today = overloaded.column, overloaded.statistics, overloaded.reliability
    load = allowed.allowed_imposed(column, statistics, 3.8, 0.05, today)
    assert load == approx(overloaded.allowed_imposed, rel=0.025)


def test_a_search_that_runs_out_allows_only_a_load_that_it_tried(overloaded, monkeypatch):
    monkeypatch.setattr(allowed, "_CLOSE", 0.0)
    column, statistics, today = overloaded.column, overloaded.statistics, overloaded.reliability
    with pytest.warns(ReliabilityWarning, match="a lower one is given"):
        load = allowed.allowed_imposed(column, statistics, 3.8, 0.05, today)
    assert 0.7 * overloaded.allowed_imposed < load < overloaded.allowed_imposed
