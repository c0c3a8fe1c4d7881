"""Corrosion in the remaining life: what each mixture of facts means, and that the results agree."""

import csv
import io
import pickle
from functools import cache, partial
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest

import colrel as cr
from colrel.assessment import (
    ageing,
    allowed,
    assess,
    assess_schedule,
    calculation,
    reports,
    schedule,
)
from colrel.assessment.ageing import Ageing, Criteria, Outlook
from colrel.assessment.condition import Condition
from colrel.assessment.questions import cautious_reading
from colrel.assessment.sheet import sheet_page
from colrel.columns import EXISTING_COLUMN, Corrosion, Links
from tests.assessment.assessed import words_of

pytestmark = pytest.mark.filterwarnings("ignore::colrel.ReliabilityWarning")

SECTION = cr.RectangularSection.evenly(300, 300, 2, 2, 25, 50)
COLUMN = cr.Column(
    SECTION, effective_length=2600, fcu=30, fyk=460, dead=600, imposed=350, uniaxial=True
)


@pytest.fixture(autouse=True, scope="module")
def rough():
    with patch.object(ageing, "LIFE_COV", 0.25), patch.object(calculation, "_COV", 0.15):
        yield


def condition(steel_loss=None, spalled=None, exposure=None, age=None, rate=None, column=COLUMN):
    return Condition.stated(column, steel_loss, spalled, Ageing.stated(exposure, age, rate))


@pytest.mark.parametrize(
    ("facts", "topics", "usually", "cautiously"),
    [
        ({}, [], False, False),
        ({"age": 40}, [], False, False),
        ({"exposure": "X0"}, [], False, False),
        ({"rate": 0}, [], False, False),
        ({"exposure": "XC4"}, ["age"], True, True),
        ({"exposure": "XC4", "steel_loss": 0}, ["age"], True, True),
        ({"exposure": "XC4", "age": 40}, [], True, True),
        ({"exposure": "XC4", "rate": 0}, ["age"], False, True),
        ({"exposure": "XC4", "age": 40, "rate": 0}, [], True, True),
        ({"exposure": "XC4", "rate": 0, "steel_loss": 0}, [], False, False),
        ({"rate": 5}, ["loss", "cover"], True, True),
        ({"rate": 5, "steel_loss": 0}, [], True, True),
        ({"steel_loss": 0.1}, ["cover", "corrosion"], False, True),
        ({"steel_loss": 0.1, "spalled": 0, "age": 40}, ["corrosion"], False, True),
        ({"steel_loss": 0.1, "spalled": 0, "exposure": "X0"}, ["corrosion"], False, True),
        ({"steel_loss": 0.1, "spalled": 0, "exposure": "XC4"}, [], True, True),
        ({"steel_loss": 0.1, "spalled": 0, "rate": 0}, [], False, False),
    ],
)
def test_what_each_mixture_leaves_open(facts, topics, usually, cautiously):
    usual = condition(**facts)
    cautious, questions = cautious_reading(usual, (), ())
    assert [question.topic for question in questions] == topics
    assert (usual.corrodes, cautious.corrodes) == (usually, cautiously)


def test_a_rate_alone_may_have_run_since_the_column_was_built():
    cautious, _ = cautious_reading(condition(age=40, rate=25), (), ())
    assert cautious.steel_loss == pytest.approx(1 - (23 / 25) ** 2)  # 1 mm off the radius.


def test_corrosion_starts_at_the_links():
    linked = COLUMN.replace(links=Links(8, 200))
    covers = [condition(exposure="XD3", column=x).corrosion(SECTION) for x in (COLUMN, linked)]
    assert [each.cover for each in covers] == [37.5, 29.5]


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"exposure": "XF4"}, "exposure must be one of"),
        ({"age": 1975}, "age must be in years"),
        ({"corrosion_rate": -1}, "corrosion_rate must be in µm a year"),
    ],
)
def test_impossible_facts_are_refused_by_name(facts, message):
    with pytest.raises(cr.InputError, match=message):
        assess(COLUMN, **facts)


@cache
def corroding():
    survived = {"dead": 600, "imposed": 700}
    return assess(COLUMN, steel_loss=0.1, spalled=0, corrosion_rate=5, survived=survived)


def test_the_verdict_is_that_of_the_whole_life():
    found = corroding()
    life = COLUMN.life(Corrosion(loss=0.1, rate=5, spalled=False), cov=0.2, seed=7)
    assert found.beta == pytest.approx(life.beta[-1], abs=0.2)
    assert found.reliability.beta > 5 and found.outcome == "no" and found.passes
    assert 0 < found.years_left < 50
    betas = found.outlook.betas
    assert betas[found.years_left] >= 3.8 > betas[found.years_left + 1]
    assert pickle.loads(pickle.dumps(found)).years_left == found.years_left


def test_a_survived_load_does_not_answer_for_corrosion_to_come():
    found = corroding()
    assert found.beta <= found.beta_after < found.target < found.reliability.beta_after


def test_the_allowed_load_meets_the_target_for_that_life(monkeypatch):
    found = corroding()
    monkeypatch.setattr(calculation, "allowed_imposed", lambda *arguments: 0.0)
    assert 0 < found.allowed < found.imposed
    lighter = COLUMN.replace(imposed=found.allowed)
    again = assess(lighter, steel_loss=0.1, spalled=0, corrosion_rate=5)
    assert again.meets and again.beta < 4.1 and again.years_left == 50


def test_a_corroding_columns_allowed_load_needs_a_surveyed_use_to_change(monkeypatch):
    surveyed, state = (
        COLUMN.replace(floors=4, area=35),
        {"steel_loss": 0.1, "spalled": 0, "corrosion_rate": 5},
    )
    found = assess(surveyed, **state)
    monkeypatch.setattr(calculation, "allowed_imposed", lambda *arguments: 0.0)
    limited = surveyed.replace(imposed=found.allowed)
    assert assess(limited.replace(area=None), **state).beta > 3.75
    assert not assess(limited, **state).meets  # The use is as heavy as it was.
    assert "present use, so that must change" in words_of(sheet_page(found).decode())


@pytest.mark.parametrize("slope", [0.0003, 0.003, 0.02])
@pytest.mark.parametrize("beta", [2.0, 3.5, 3.79, 3.81, 4.5])
def test_the_search_allows_only_a_load_that_meets_the_target(beta, slope, monkeypatch):
    def beta_under(load):
        return beta - slope * (load - 350)

    def line(column, *_):
        return SimpleNamespace(beta=beta_under(column.imposed.axial))

    monkeypatch.setattr(allowed, "outlook", line)
    present = Outlook(COLUMN, Corrosion("XD3"), np.array([]), beta, beta, 0)
    load = allowed.allowed_for_life(present, Criteria(EXISTING_COLUMN, 50, 50, 3.8), 700)
    if beta_under(1) < 3.8:
        assert load == 0
    else:
        assert load > 0 and beta_under(load) >= 3.8
        assert load == 700 or beta_under(load) < 3.87


def test_a_short_life_does_not_excuse_an_overloaded_column(quick):
    found = assess(COLUMN.replace(imposed=800), exposure="XC3", age=5, years=1)
    assert found.beta_remaining > 3.8 > found.beta
    assert (found.outcome, found.years_left) == ("no", 0)
    assert "β for 50 years, with 1 of corrosion" in str(found)


def test_the_sheet_gives_the_years_left_and_what_was_assumed():
    found = corroding()
    words = words_of(sheet_page(found).decode())
    assert f"Years left, by β (50 wanted) {found.years_left} " in words
    assert "Corrosion takes a mean of 5 µm a year from every bar, with pits." in words
    assert "Both checks support" not in words and "not to corrode" not in words


def test_a_schedule_asks_the_future_of_lost_steel(tmp_path, quick, monkeypatch):
    path = tmp_path / "columns.csv"
    row = "300,300,4T25,50,2600,30,600,200"
    uniaxial = partial(cr.Column, uniaxial=True)  # It is several times quicker.
    monkeypatch.setattr(schedule, "Column", uniaxial)
    path.write_text(
        "id,b,h,bars,axis_distance,effective_length,grade,dead,imposed,"
        f"steel_loss,spalled,corrosion_rate\nopen,{row},0.1,0,\nstopped,{row},0.1,0,0\n"
    )
    files = reports.files(assess_schedule(path, braced=True, years=30))
    unknown, stopped = csv.DictReader(io.StringIO(files["summary.csv"].decode("utf-8-sig")))
    assert (unknown["meets"], stopped["meets"]) == ("undecided", "yes")
    assert int(unknown["years_left"]) < 30 and stopped["years_left"] == "50"
    index = words_of(files["index.html"].decode())
    assert "How fast are the bars still corroding?" in index and "≥ 50" in index
