"""A checker with a calculator gets each line's result from that line's own numbers."""

import pickle
import re
import tracemalloc

import numpy as np
import pytest
from pytest import approx

from colrel.codes import CODES, check, get_code
from colrel.columns import Column, ColumnLoad, Links
from colrel.sections import CircularSection, RectangularSection, RingSection
from tests.codes.examples import calculator, constant, rectangle, unfactored, values

EN = get_code("en1992-2004")
VARIANTS = [
    *CODES.values(),
    EN.replace(method="stiffness"),
    EN.replace(expression="6.10a/b", law="parabola"),
]
SECTIONS = [
    RectangularSection.evenly(300, 300, 2, 2, 20, 50),
    RectangularSection.evenly(250, 800, 2, 5, 25, 45),
    CircularSection.evenly(450, 7, 25, 50),
    CircularSection.evenly(600, 30, 16, 50, inner_diameter=400),
    RingSection(300, 200, 250, 3000),
]
NUMBER = re.compile(r"\d+\.?\d*")


def rounding_error(numbers):
    """How far the result can move if each number is off by half a unit in its fourth figure."""
    exact, error = calculator(numbers), 0
    for match in NUMBER.finditer(numbers):
        if len(match[0].replace(".", "").strip("0")) > 1:
            nudged = f"{numbers[: match.start()]}{float(match[0]) * 0.9995}{numbers[match.end() :]}"
            error += abs(calculator(nudged) - exact)
    return error


def random_column(section, random):
    scale = section.gross_area * 0.004

    def load(force, axes):
        moments = scale * 0.06 * random.uniform(-1, 1, 4) * np.repeat(axes, 2)
        return ColumnLoad(force * scale, *moments)

    axes, braced = random.random(2) < 0.7, random.random(2) < 0.6
    lengths = section.b * random.uniform(5, 28, 2)
    held = {"effective_length": lengths[0], "effective_length_y": lengths[1]}
    if random.random() < 0.5:
        tops, bottoms = ["300x500/6000", "pinned", 4e4], ["fixed", "250x400/5000+300x500/4000"]
        held = {f"ends_{a}": (tops[random.integers(3)], bottoms[random.integers(2)]) for a in "xy"}
        held |= {"clear_height": lengths[0] / 2, "braced_y": braced[1], "continues": (False, True)}
    return Column(
        section,
        **held,
        links=[None, Links(8, 300), Links(10, 100, 500)][random.integers(3)],
        fck=random.choice([24, 40, 70]),
        fyk=500,
        braced=braced[0],
        dead=load(random.uniform(0.3, 2.5), axes),
        imposed=load(0.5, axes),
        wind=load(1.0, axes * [2, 0]),
    )


@pytest.mark.parametrize("code", VARIANTS, ids=lambda code: code.title)
def test_every_formula_matches_its_numbers(code):
    random, seen = np.random.default_rng(len(code.title)), set()
    for section in SECTIONS * 2:
        result = check(random_column(section, random), code)
        for limit in result.limits:
            assert calculator(limit.numbers) == limit.met, limit
        for case in [result.governing, *result.cases[:: len(result.cases) // 3]]:
            steps = case.working + result.shear_working
            assert values(case)["u"] == approx(case.utilisation)
            for step in steps:
                assert not re.search("[{}#]|nan", step.what + step.formula + step.result), step
                if step.numbers and step not in seen:
                    seen.add(step)
                    if (found := calculator(step.numbers)) != approx(step.value, rel=1e-3):
                        assert abs(found - step.value) <= rounding_error(step.numbers) + 1e-6, step
    assert len(seen) > 500


def test_the_bars_take_their_own_area_from_the_block():
    column = rectangle(300, 400, (3, 2), dead=constant(800, 160), uniaxial=True)
    found = values(check(column, unfactored("bs8110-1997")).governing)
    layer = 3 * np.pi * 25**2 / 4
    assert 62.5 < found["s"] < 337.5
    assert (found["Ad"], found["Sd"]) == approx((layer, layer * 150), rel=1e-5)


def test_pure_tension_and_no_load_have_working():
    column = rectangle(dead=140, wind=100, uniaxial=True)
    cases = {case.combination.name: case for case in check(column, "bs8110-2005").cases}
    assert cases["1 G − 1.4 W"].utilisation == approx(0)
    pulled = check(column.replace(wind=600), "bs8110-2005").governing
    assert pulled.utilisation == approx(700e3 / (column.section.steel_area * 500 / 1.15))
    assert [step.formula for step in pulled.working[-2:]] == ["NR = −As × fyd / 1000", "u = N / NR"]


def test_a_schedule_can_keep_all_its_checks():
    """500 columns, under two loadings and two readings, have 300 MB of a process's 500."""
    load = ColumnLoad(500, mx_top=30, mx_bottom=-10, my_top=20)
    loads = {"dead": load, "imposed": 0.4 * load, "wind": 0.1 * load, "floors": 4}
    column = Column(SECTIONS[1], effective_length=3000, fcu=30, fyk=460, **loads)
    sent = pickle.dumps(check(column, EN))
    tracemalloc.start()
    received = pickle.loads(sent)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 300e6 / 2000
    assert received.working == check(column, EN).working
