"""A sheet has its decision on one page, and a checker can work each line again by hand."""

import html
import math
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from playwright.sync_api import sync_playwright
from pytest import approx

import colrel as cr
from colrel.assessment import (
    CoreStrength,
    Statistics,
    assess,
    calculation,
    decision,
    typeset,
    working,
)
from colrel.assessment.basis import basis_of
from colrel.assessment.condensed import condensed
from colrel.assessment.drawings import diagrams, outline
from colrel.assessment.readings import outcome
from colrel.assessment.sheet import InJob, sheet_page
from colrel.codes import Limit
from tests.assessment.assessed import assessed, words_of
from tools.browser import PHONE, chromium

NAMES = ["rectangle", "circle", "undecided"]
LINE = re.compile(r'<span class="sum">(.*?)</span>\s*= <b class="whole">(\S+?)(?: .*?)?</b>')


def calculator(text):
    for sign, python in {"×": "*", "−": "-", "²": "**2", "^": "**", "√": "sqrt"}.items():
        text = text.replace(sign, python)
    return eval(
        html.unescape(text).replace("∞", "inf"), vars(math) | {"π": math.pi, "ln": math.log}
    )


@cache
def page_of(name):
    return sheet_page(assessed(name)).decode()


def decision_of(page):
    return words_of(page.partition('<section class="working">')[0])


@pytest.mark.parametrize("name", ["rectangle", "circle"])
def test_every_formula_matches_its_numbers(name):
    lines = LINE.findall(page := page_of(name))
    assert len(lines) == page.count('class="sum"') > 40
    for numbers, result in lines:
        assert calculator(numbers) == approx(calculator(result), rel=3e-3, abs=1e-3), numbers
    rows = assessed(name).design_point_check().rows
    [ratio] = [row[3] for row in rows if row[1].startswith("r =")]
    assert float(ratio) == approx(1, abs=2e-3)


@pytest.mark.parametrize("depth", [300, 350])
def test_a_sheet_drops_only_arithmetic_that_it_has_already_shown(depth):
    section = cr.RectangularSection.evenly(300, depth, 3, 3, 20, 50)
    load = cr.ColumnLoad(700, 40, -20, 25, 10)
    column = cr.Column(section, effective_length=3000, fcu=30, fyk=460, dead=load)
    steps, shown, results = cr.codes.check(column, "en1992-2004").working, set(), []
    for line in (lines := condensed(steps)):
        for step in line if isinstance(line, list) else [line]:
            results.append(step.result)
            assert not isinstance(line, list) or (step.numbers, step.result) in shown
            shown.add((step.numbers, step.result))
    assert results == [step.result for step in steps]
    assert (len(lines) < len(steps) - 10) == (depth == 300)  # A square is the same both ways.
    layers = [x for x in lines if not isinstance(x, list) and "Stress in layer" in x.what]
    assert [" = " in x.formula for x in layers[:3]] == [True, False, False]
    assert all(x.numbers for x in layers)


def test_a_lone_sheet_is_one_safe_and_complete_file_and_is_not_overwritten(tmp_path):
    page = assessed("rectangle").write_sheet(tmp_path / "sheet.html").read_text("utf-8")
    assert not re.search("<script|<link|src=|Eq. I", page) and "&lt;script&gt;" in page
    assert page.count("</style>") == 1
    assert "before coring" in page and "wind load" not in page  # Only the statistics that count.
    for text in (cr.__version__, "J-42", "cl. 3.8.1.3", "Core 1", "human error"):
        assert text in page
    assert all(f'id="{name}"' in page for name in re.findall('href="#?(.*?)"', page))
    with pytest.raises(cr.InputError, match="already exists"):
        assessed("rectangle").write_sheet(tmp_path / "sheet.html")


def test_the_decision_has_what_was_given_assumed_and_found():
    found, shown = assessed("rectangle"), decision_of(page_of("rectangle"))
    expected = ["4 Ø32", "2 Ø20", "Ø8 links at 200", "Dead, G 1250 40 −20 8 −4"]
    expected += ["Top: 2 beams, each 300 × 550 of span 6000. Bottom: fixed", "0.13% of steel"]
    expected += [f"{found.code_result.lengths['x']:.0f} mm for Mx", "10 mm from every face"]
    expected += [found.layout, "The mix is <1:2:4>.", *found.notes]
    expected += [f"{found.utilisation:.2f}", f"{found.beta:.2f}"]
    assert [text for text in expected if text not in shown] == []


@pytest.mark.parametrize("name", NAMES)
def test_a_sheet_has_no_names_from_the_program_or_the_book(name):
    pattern = r"\w+_\w+|--[a-z]|\w=\w|Part [IV]+|Chapter|\b(?:None|True|False|nan|inf)\b"
    assert re.findall(pattern, words_of(page_of(name))) == []
    assert not re.search(r"\bfc[uk]\b", page_of(name))  # They are set with subscripts.


def test_symbols_get_their_subscripts_and_words_do_not():
    lowered = typeset.formula("Mxt,G < max(fcu, grade) × EI / least side")
    assert lowered == "M<sub>xt,G</sub> &lt; max(f<sub>cu</sub>, grade) × EI / least side"
    assert typeset.prose("<b> fy, verify, 'fy'") == "&lt;b&gt; f<sub>y</sub>, verify, &#39;fy&#39;"


def test_the_question_that_matters_comes_first():
    found = assessed("undecided")
    cover, bracing = found.questions
    assert (cover.topic, bracing.topic) == ("cover", "bracing")
    bare = cr.codes.check(found.column.without_cover(37.5), "bs8110-1997")
    assert cover.utilisation == approx(bare.utilisation) and bare.utilisation > 1
    assert bracing.utilisation == approx(found.utilisation)  # It is short either way.
    shown = decision_of(page_of("undecided"))
    assert shown.index(cover.text) < shown.index(bracing.text)


@pytest.mark.parametrize(
    ("usual", "cautious", "words"),
    [
        ({}, {}, "links not stated, so not checked; shear not checked"),
        ({"Shear, with the links": True}, {}, "links not stated, so not checked; shear met"),
        ({"Size of links": False, "Spacing of ties": True}, {}, "links not met; shear not checked"),
        ({"Links": True, "Shear": True}, {"Shear": False}, "links met; shear undecided"),
    ],
)
def test_links_and_shear_are_never_passed_over(usual, cautious, words):
    found = assessed("undecided")
    found = replace(found, built=found.built.replace(dead=cr.ColumnLoad(750, 10, -10)))
    usual, cautious = (
        replace(found.code_result, limits=[Limit(what, "", "", "", met) for what, met in x.items()])
        for x in (usual, cautious)
    )
    found = replace(
        found, code_result=usual, cautious=replace(found.cautious, code_result=cautious)
    )
    assert words in decision_of(sheet_page(found).decode())


def with_results(beta, code, broken=False, few_cores=False):
    """An assessment of 280 kN, at whose loads `beta` and `code` each reading is just satisfied."""
    found = assessed("undecided")
    limits = [Limit("Most steel", "", "", "", not broken)]
    meets, passes = (
        outcome(loads[0] >= 280, not few_cores and min(loads) >= 280 and not other)
        for loads, other in [(beta, False), (code, broken)]
    )
    cores = {"strength": CoreStrength([40], Statistics())} if few_cores else {}
    return replace(
        found,
        allowed_imposed=min(beta),
        allowed_by_code=min(code),
        meets=meets == "yes",
        outcome=meets,
        code_outcome=passes,
        built=found.built.replace(**cores),
        cautious=replace(found.cautious, code_result=replace(found.code_result, limits=limits)),
    )


LOADS = st.tuples(*[st.floats(0, 600) | st.floats(279, 281)] * 2)
SELDOM = st.sampled_from([False, False, False, True])


@settings(max_examples=200)
@given(LOADS, LOADS, SELDOM, SELDOM, st.floats(0, 8))
def test_no_load_is_allowed_in_one_place_and_forbidden_in_another(beta, code, broken, few, after):
    found = with_results(beta, code, broken, few)
    found = replace(found, survived={"dead": 750, "imposed": 900}, beta_after=after)
    supported = found.meets and found.passes
    assert (found.allowed is None) == (broken or few)
    if found.allowed is not None:
        assert min(*beta, *code) - 1 < found.allowed <= min(*beta, *code)
        assert (found.allowed >= 280) == supported
    words = " ".join(decision.remarks(found))
    assert ("Both checks support" in words) == supported and " kN" not in words
    assert not ("reduce the loads" in words and "no cure" in words)
    [allowed] = [line for line in decision.result_lines(found) if "llowed" in line.name]
    assert allowed.verdict == ("not given" if found.allowed is None else f"{found.allowed:g} kN")


@pytest.mark.filterwarnings("ignore::colrel.ReliabilityWarning")
def test_with_no_links_stated_the_allowed_load_is_one_whose_shear_the_concrete_resists(monkeypatch):
    monkeypatch.setattr(calculation, "allowed_imposed", lambda *arguments: 1e4)
    monkeypatch.setattr(calculation, "_COV", 0.3)
    section = cr.RectangularSection.evenly(300, 400, 3, 2, 32, 50)
    loads = {"dead": 300, "imposed": cr.ColumnLoad(20, 40, -40), "floors": 1}
    column = cr.Column(section, effective_length=1500, fcu=30, fyk=460, uniaxial=True, **loads)
    found = assess(column)
    at, above = (
        cr.codes.check(column.replace(imposed=column.imposed * (x / 20)), "bs8110-1997")
        for x in (found.allowed, found.allowed + 2)
    )
    assert at.passes and not at.needs_links and above.needs_links and above.utilisation < 1
    beyond = replace(found, code_result=above, code_outcome="undecided")
    assert beyond.allowed is None and "shear undecided" in str(decision.result_lines(beyond))


def test_a_load_that_just_fails_is_not_allowed_though_the_search_came_back_to_it():
    found = replace(with_results((280, 280), (400, 400)), meets=False, outcome="no")
    assert found.allowed == 279


def test_a_result_does_not_look_equal_to_a_limit_that_it_misses():
    assert [decision.beside_limit(x, 3.8) for x in (3.797, 3.79, 3.7999)] == [
        "3.797",
        "3.79",
        "3.7999",
    ]


def test_the_drawing_has_the_real_bars_inside_their_link_and_what_is_left_of_the_concrete():
    built = assessed("rectangle").built
    drawn = outline(built, built.without_cover(top=20).section)
    scale = drawn.built.height / 400
    assert sorted(2 * radius / scale for *_, radius in drawn.bars) == approx([20] * 2 + [32] * 4)
    assert drawn.link.width / scale == approx(200 + 32 + 8)
    assert (drawn.sound.top / scale, drawn.sound.height / scale) == approx((-180, 380))


@pytest.mark.skipif(not chromium(), reason="It needs Chromium.")
def test_a_jobs_sheet_prints_on_three_pages_and_fits_a_phone():
    a4 = {"width": round(182 / 25.4 * 96), "height": round(271 / 25.4 * 96)}  # Inside its margins.
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        for found in map(assessed, NAMES):
            page.set_content(sheet_page(found, InJob(basis_of({"A1": found}))).decode())
            page.emulate_media(media="screen")
            page.set_viewport_size(PHONE)
            assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
            page.emulate_media(media="print")
            page.set_viewport_size(a4)
            assert page.locator("#decision").bounding_box()["height"] < a4["height"]
            assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 3


@pytest.mark.parametrize("name", ["rectangle", "circle"])
def test_the_drawn_load_lies_where_the_utilisation_says(name):
    found = assessed(name)
    [drawn] = [diagram for diagram in diagrams(found.code_result) if diagram.governing]
    moment, force = (value / found.utilisation for value in drawn.governing)
    (m0, n0), (m1, n1) = next(
        pair
        for pair in zip(drawn.curve, drawn.curve[1:], strict=False)
        if min(pair[0][1], pair[1][1]) <= force < max(pair[0][1], pair[1][1])
    )
    assert m0 + (m1 - m0) * (force - n0) / (n1 - n0) == approx(moment, rel=0.005)


def test_the_command_needs_none_of_the_books_packages(tmp_path):
    (tmp_path / "s.csv").write_text(
        "id,diameter,bars,bar_diameter,axis_distance,effective_length,grade,fy,dead\n"
        "A1,400,6,20,50,3000,30,460,1500\n"
    )
    code = (
        "import sys\n"
        "sys.modules.update(dict.fromkeys(['matplotlib', 'pandas', 'sympy', 'IPython']))\n"
        "from colrel.__main__ import main; sys.exit(main(sys.argv[1:]))"
    )
    arguments = ["assess", tmp_path / "s.csv", "--out", tmp_path]
    subprocess.run([sys.executable, "-c", code, *arguments], check=True)
    assert "<svg" in (tmp_path / "column-A1.html").read_text("utf-8")


@pytest.mark.parametrize(("beta", "prop"), [(2.7, False), (2.2, True)])
def test_propping_is_suggested_only_far_below_the_target(beta, prop):
    found = assessed("circle")
    weak = replace(found.reliability, beta=beta)
    failing = {"outcome": "no", "code_outcome": "no", "meets": False, "cautious": None}
    found = replace(found, reliability=weak, beta=beta, target=3.8, **failing)
    assert ("propping" in decision._advice(found)) == prop


def test_a_framed_columns_working_takes_off_the_moment_that_it_sheds():
    found = assessed("rectangle")
    steps = working.design_point_steps(found, working.failure_at_design_point(found))
    value = {step.formula.partition(" ")[0]: step.value for step in steps}
    for axis in "xy":
        unshed = value[f"M0{axis}"] + value["NR"] * value[f"δ{axis}"] / 1000
        assert abs(value[f"Ms{axis}"]) > 0.5  # Ten times the tolerance, so its sign is tested.
        assert value[f"M{axis}"] == approx(unshed - value[f"Ms{axis}"], abs=0.05)
    assert "ends take back" in page_of("rectangle") and "ends take back" not in page_of("circle")


def test_a_code_with_no_partial_factors_is_not_said_to_have_them():
    found = assessed("undecided")
    aci = replace(found, code_result=cr.codes.check(found.checked_column, "aci318-19"))
    assert "partial" in str(found) and "partial" not in str(aci)
