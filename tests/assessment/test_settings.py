"""A job's settings: the office's headings, its signs, and values for all rows."""

import csv
import re
import tomllib

import pytest
from pytest import approx

from colrel import InputError
from colrel.__main__ import main
from colrel.assessment import assess_schedule, building
from colrel.assessment.settings import read_settings
from tests.assessment.reading import arguments, read, saved, schedule, table

OFFICE = """Mark,B,D,Bars,Links,Cover,Height (m),Beam,Mix,G,Q,W,Mt,Mb,MW,Area
A/1,300,450,6Y25,R8@300,40,3.5,300x550,C25/30,-1080,-380,60,34,17,18,2945
A/2,400,0,6R25,R8@300,40,4.0,300x550,C25/30,-820,-300,0,15,8,0,2945
"""
JOB = """zero_depth_is_circle = true
[headings]
Mark = "id"
D = "h"
Beam = "beams"
Mix = "grade"
G = "dead"
Q = "imposed"
W = "wind"
Mt = "dead_mx_top"
Mb = "dead_mx_bottom"
MW = ["wind_mx_top", "wind_mx_bottom"]
Area = "ignore"
[signs]
compression = "negative"
equal_end_moments = "double curvature"
[values]
braced = true
beam_span = "6 m"
clear_height = "0.9 * Height"
imposed_mx_top = "0.5 * Mt"
imposed_mx_bottom = "0.5 * dead_mx_bottom"
[steel]
Y = 410
"""


def test_an_office_schedule_is_read_unedited(tmp_path):
    found = schedule(tmp_path, OFFICE, JOB)
    first, second = (arguments(cells)["column"] for cells in found.rows)
    assert first.dead.parts == (1080, 34, -17, 0, 0)
    assert first.imposed.parts == (380, 17, -8.5, 0, 0)
    assert first.wind.parts == (-60, 18, -18, 0, 0)
    assert (first.clear_height, str(first.ends()[0]), first.area) == (3150, "300x550/6000", None)
    assert (first.fyk, second.fyk, second.section.diameter) == (410, 250, 400)
    assert "'Area' was ignored" in (notes := " ".join(found.notes))
    assert "beam span = 6 m; clear height = 0.9 × Height; imposed Mx top = 0.5 × Mt;" in notes
    assert "imposed Mx bottom = 0.5 × Mb" in notes


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('compression = "negative"', "", "must state compression"),
        ('equal_end_moments = "double curvature"', "", "must state equal_end_moments"),
        ('"negative"', '"minus"', "compression must be"),
        ("zero_depth_is_circle", "zero_depth_is_cirle", "no key 'zero_depth_is_cirle'. Is it"),
        ("[steel]", "[steels]", "no key 'steels'"),
        ("beam_span", "beam_spam", "'beam_spam' is not one of our names. Is it beam_span"),
        ('"grade"', '""', "'Mix' is empty"),
        ("Mix =", "Mixx =", "heading 'Mixx', which is not there"),
        ('Area = "ignore"', 'Area = "dead"', "mean the same"),
        ('Q = "imposed"', "", "unknown heading 'Q'"),
        ("0.5 * Mt", "0.5 * G", "not numbers of one kind"),
        ("0.5 * Mt", "0.5 * imposed_mx_top", "multiple of itself"),
        ("[signs]", '"Height (m)" = "effective_length (ft)"\n[signs]', "the settings say 'ft'"),
        ("Y = 410", "Y = 60", r"\[steel\] Y: fy must be in MPa"),
        ("Y = 410", "Y = 410,5", "not TOML.*line 24"),
        ("Y = 410", "[statistics]\ndead_cv = 0.1", "no statistic dead_cv"),
        ("Y = 410", "[statistics]\ndead_cov = true", "dead_cov must be a number"),
        ("zero_depth_is_circle = true", 'years = "50"', "years must be a number"),
    ],
)
def test_settings_that_are_unknown_or_unclear_are_refused_by_name(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        schedule(tmp_path, OFFICE, JOB.replace(old, new, 1))


def test_a_wrong_sign_refuses_the_row_under_its_own_heading(tmp_path):
    rows = schedule(tmp_path, OFFICE, JOB.replace("negative", "positive")).rows
    with pytest.raises(InputError, match="row 2, 'G': it must be positive in compression"):
        arguments(rows[0])


def test_a_row_outranks_the_values_for_all_rows(tmp_path):
    values = '[values]\ncover = 25\nbraced_y = "no"\nbeams = "fixed"\nfy = 500\nhumidity = 70'
    column = read(tmp_path, values)["column"]
    assert (column.section.bar_x.max(), column.framed, column.braced) == (139.5, False, True)
    assert (column.fyk, column.humidity) == (500, 70)
    with pytest.raises(InputError, match="'cover' from the settings: it must be in mm"):
        read(tmp_path, "[values]\ncover = 1.5", cover=None)


def test_a_heading_that_is_new_to_us_can_still_be_ignored(tmp_path, monkeypatch):
    path = saved(tmp_path / "s.csv", table(tmp_path, Size="large", Age="old", dead=-1))
    [entry] = assess_schedule(path, ignore=["size", "age"]).entries
    assert "'dead'" in entry.refusal


def test_the_options_reach_the_assessment_and_the_command_outranks_them(tmp_path, monkeypatch):
    calls = []

    def refuse(column, **options):
        calls.append(options)
        raise InputError("It is only recorded.")

    monkeypatch.setattr(building, "assess", refuse)
    text = (
        'job = "J1"\ncode = "en1992-2004"\nyears = 20\ntarget = 3.3\n[factors]\ngamma_dead = 1.2\n'
    )
    job = saved(tmp_path / "j.toml", text + '[statistics]\nset = "eurocode study"\ndead_cov = 0.07')
    path = saved(tmp_path / "s.csv", table(tmp_path))
    assess_schedule(path, settings=job)
    main(
        ["assess", str(path), "--settings", str(job), "--years", "50", "--out", str(tmp_path / "o")]
    )
    assess_schedule(path, settings=job, years=50, code="bs8110-1997")
    first, second, third = calls
    assert (third["years"], third["code"].name) == (50, "bs8110-1997")
    assert (first["job"], first["years"], first["target"], second["years"]) == ("J1", 20, 3.3, 50)
    assert (first["code"].name, second["code"].gamma_dead) == ("en1992-2004", 1.2)
    assert (second["statistics"].dead_cov, second["statistics"].concrete_cov) == (0.07, 0.1)


def test_the_template_has_the_users_headings_and_guesses_no_sign(tmp_path):
    path, job = saved(tmp_path / "s.csv", OFFICE), tmp_path / "job.toml"
    assert [main(["assess", str(path), "--template", str(job)]) for _ in range(2)] == [0, 1]
    content = tomllib.loads(job.read_text("utf-8"))
    assert list(content["headings"]) == OFFICE.splitlines()[0].split(",")
    assert (content["headings"]["Bars"], content["headings"]["G"], content["signs"]) == (
        "bars",
        "",
        {},
    )


def test_every_example_in_the_template_is_a_valid_setting(tmp_path):
    job = tmp_path / "job.toml"
    assert main(["assess", "--template", str(job)]) == 0
    assert read_settings(job).options == {}
    text = re.sub(r'(?m)^# (?=(\w+|"[^"]+") = |\[[\w.]+\]$)', "", job.read_text("utf-8"))
    text = re.sub(r"(?m)^(compression|equal_end_moments)(.*\n)\1.*\n", r"\1\2", text)
    stated = read_settings(saved(job, text))
    assert stated.options_with()["code"].gamma_dead == 1.2 and stated.forces.cases["SDL"] == [
        "dead"
    ]


def test_the_command_pairs_proposed_loads_and_the_sheet_states_the_layout(tmp_path, quick):
    path = saved(tmp_path / "s.csv", table(tmp_path, bars="4T32+4T20", proposed_dead=2400))
    assert main(["assess", str(path), "--out", str(tmp_path / "out")]) == 0
    with open(tmp_path / "out/summary.csv", encoding="utf-8-sig") as file:
        before, after = csv.DictReader(file)
    assert float(after["utilisation"]) == approx(float(before["utilisation"]) * 24 / 13, abs=0.01)
    sheet = (tmp_path / "out" / after["sheet"]).read_text("utf-8")
    assert "32 mm in the corners" in sheet and "T bars are taken to have" in sheet
