"""`python -m colrel assess`."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from colrel._core.errors import InputError
from colrel._io.files import write_all
from colrel.assessment import reports
from colrel.assessment.blanks import blank_schedule, blank_settings
from colrel.assessment.building import Building, Interrupted, assess_rows
from colrel.assessment.readings import NO, UNDECIDED
from colrel.assessment.schedule import MAX_COLUMNS, read_schedule
from colrel.assessment.settings import read_settings
from colrel.codes import CODES

SOME_REFUSED = 3
"""The exit status when a row was refused. A run that wrote nothing gives 1, and bad usage 2."""

STOPPED = 130
"""The exit status after Ctrl-C, as a shell reports it."""


def _report(building: Building, out: Path, removed: list[str]) -> str:
    assessed = building.assessed
    lines = [*building.notes, *(f"Refused: {entry.refusal}" for entry in building.refused)]
    lines.append(f"{len(assessed)} assessed and {len(building.refused)} refused.")
    findings = {
        "Below the target index": [name for name, x in assessed.items() if x.outcome == NO],
        "Undecided on β": [name for name, x in assessed.items() if x.outcome == UNDECIDED],
        "Failing the code": [name for name, x in assessed.items() if x.code_outcome == NO],
        "Undecided on the code": [n for n, x in assessed.items() if x.code_outcome == UNDECIDED],
        "With warnings to read": [name for name, x in assessed.items() if x.notes],
        "Removed, because they were of an earlier run": removed,
    }
    lines += [f"{finding}: {', '.join(names)}." for finding, names in findings.items() if names]
    for text, names in reports.open_questions(building).items():
        lines.append(f"To settle {', '.join(names)}: {text}")
    for notice in reports.stop_notice(building):
        lines.append(f"{notice} The finished columns are kept. Run it again with --force.")
    return "\n".join([*lines, f"Open {out / reports.INDEX}"])


def _write(building: Building, out: Path, force: bool) -> list[str]:
    """Write the results. Many sheets take minutes, and one Ctrl-C then must not lose the run."""
    try:
        return reports.write(building, out, force)
    except KeyboardInterrupt:
        if building.unfinished:  # It is the second.
            raise
    print("Every column is finished. Writing them, unless you press Ctrl-C again.", file=sys.stderr)
    return reports.write(building, out, force=True)  # Its files were found free before the run.


def _write_template(path: Path, schedule: Path | None, encoding: str | None, force: bool) -> str:
    if path.suffix.lower() == ".toml":
        write_all({path: blank_settings(schedule, encoding)}, force)
        return f"Wrote {path}. Fill it in, and then give it with --settings."
    write_all({path: blank_schedule(path)}, force)
    return f"Wrote {path}. Type over its two examples, and leave out what you do not need."


def _run(
    schedule: Path | None,
    template: Path | None,
    out: Path | None,
    cores: Path | None,
    settings: Path | None,
    forces: Path | None,
    ignore: list[str],
    encoding: str | None,
    force: bool,
    braced: str | None,
    jobs: int | None,
    misused: Callable[[str], None],
    **given: Any,
) -> tuple[str, int]:
    if template is not None:
        if schedule is not None and template.suffix.lower() != ".toml":
            misused("with a SCHEDULE, --template writes its settings, so name a .toml file")
        return _write_template(template, schedule, encoding, force), 0
    if schedule is None:
        misused("give a SCHEDULE, or --template FILE")
    if schedule is None or out is None:
        raise InputError("Give a folder for the results, with --out DIR.")
    stated = read_settings(settings)
    options = stated.options_with(**given)
    sources = tuple(path for path in (schedule, cores, forces, settings) if path)
    table = read_schedule(schedule, cores, encoding, ignore, stated, forces)
    sheets = reports.sheet_names(cells.text("id") for cells in table.rows).values()
    planned = {out / name: b"" for name in (*reports.JOB_FILES, *sheets)}
    earlier = reports.earlier_sheets(out)
    write_all(planned, force, sources, remove=earlier, check_only=True)  # Before the long work.

    bracing = None if braced is None else braced == "yes"
    try:
        building = assess_rows(table, sources, bracing, jobs, **options)
    except Interrupted as stop:
        if not stop.building.assessed:
            raise
        building = stop.building
        print("Stopped. Writing the finished columns.", file=sys.stderr)
    report = _report(building, out, _write(building, out, force))
    if building.unfinished:
        return report, STOPPED
    return report, SOME_REFUSED if building.refused else 0


def add_assess(tools: Any, forcing: argparse.ArgumentParser) -> None:
    """Add the command to the command line's subparsers. `forcing` gives it --force."""
    parser = tools.add_parser(
        "assess",
        parents=[forcing],
        help="assess a schedule of existing columns",
        description="Check each column of a schedule to a code, and find its reliability index. "
        "Write index.html, a summary and a calculation sheet for each. The chapter 'Assess a "
        "building' is the guide.",
        epilog=f"The exit status is 0 if every row was assessed, {SOME_REFUSED} if some were "
        f"refused, {STOPPED} if the run was stopped, and 1 if nothing was written. It does not "
        "tell whether the columns are safe.",
    )
    add = parser.add_argument
    which = f"a CSV or xlsx file with up to {MAX_COLUMNS} columns"
    add("schedule", nargs="?", type=Path, metavar="SCHEDULE", help=which)
    blank = "write a CSV or xlsx schedule to fill in, or .toml settings for SCHEDULE's own headings"
    add("--template", type=Path, metavar="FILE", help=blank)
    stated = "the job's headings, signs, values and statistics, in TOML; an option outranks them"
    add("--settings", type=Path, metavar="FILE", help=stated)
    exported = "from an analysis: a row for each column, load case and station; needs --settings"
    add("--forces", type=Path, metavar="FILE", help=exported)
    add("--out", type=Path, metavar="DIR", help="the folder for the results")
    add("--code", help=f"{', '.join(CODES)}; the first unless given")
    add("--years", type=float, help="the remaining life; 50 unless given")
    add("--target", type=float, help="the least index for those years; else 3.8 for 50 or more")
    add("--braced", choices=["yes", "no"], help="for the rows that do not say; else left open")
    add("--job", metavar="REFERENCE", help="printed on every page")
    add(
        "--cores", type=Path, metavar="FILE", help="with headings group, strength, diameter, length"
    )
    add("--ignore", action="append", default=[], metavar="HEADING", help="pass over; may repeat")
    add("--encoding", help="of the tables, if not UTF-8, UTF-16 or Windows-1252; such as cp1250")
    add("--jobs", type=int, metavar="N", help="processes to use; else one for each processor core")
    parser.set_defaults(run=_run, misused=parser.error)
