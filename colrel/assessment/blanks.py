"""The files that the command writes for its user to fill in: a schedule, and a job's settings."""

import difflib
import io
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from colrel._io.files import read_bytes
from colrel.assessment.headings import MOMENTS, PROPOSED, SCHEDULE, TEXT
from colrel.codes import CODES
from colrel.codes.editions import USUAL_CODE
from colrel.loads.kinds import GIVEN_LOADS
from colrel.spreadsheets import Heading, csv_bytes, heading, read_sheet
from colrel.spreadsheets.units import COUNT, RATIO

_SHARED = {"bar_diameter": 25, "axis_distance": 50, "effective_length": 3000, "braced": "yes"}
_SHARED |= {"fy": 460, "dead": 1100, "imposed": 450, "dead_mx_top": 30, "dead_mx_bottom": -15}
_EXAMPLES: list[dict[str, Any]] = [
    _SHARED | {"id": "example-1", "b": 300, "h": 400, "bars_b": 2, "bars_h": 3, "grade": 30},
    _SHARED | {"id": "example-2", "diameter": 400, "bars": 6, "grade": "C25/30"},
]
_USUAL_PROPOSALS = (f"{PROPOSED}dead", f"{PROPOSED}imposed")
_GUESSES = {"mark": "id", "ref": "id", "column": "id", "width": "b", "d": "h", "depth": "h"}
_GUESSES |= {"mix": "grade", "concrete": "grade", "fcu": "grade", "ties": "links", "rebar": "bars"}
_GUESSES |= {"storeys": "floors", "stories": "floors", "w": "wind", "height": "clear_height"}
_GUESSES |= dict.fromkeys(["g", "gk", "dl"], "dead") | dict.fromkeys(["q", "qk", "ll"], "imposed")


def blank_schedule(path: Path) -> bytes:
    """The headings with their units, and two rows to type over."""
    names = [n for n in SCHEDULE if not n.startswith(PROPOSED) or n in _USUAL_PROPOSALS]
    header = [n if SCHEDULE[n] in (TEXT, COUNT, RATIO) else f"{n} ({SCHEDULE[n]})" for n in names]
    rows = [header, *([example.get(name, "") for name in names] for example in _EXAMPLES)]
    if path.suffix.lower() != ".xlsx":
        return csv_bytes(rows)
    import openpyxl

    workbook, content = openpyxl.Workbook(), io.BytesIO()
    sheet = workbook.active
    for row in rows:
        sheet.append([cell or None for cell in row])
    for name, cell in zip(names, sheet[1], strict=True):
        dimensions = sheet.column_dimensions[cell.column_letter]
        dimensions.width = max(len(cell.value) + 2, 11)
        if name in ("id", "grade"):  # So that 007 stays text, and 1:2:4 does not become a time.
            dimensions.number_format = "@"
    sheet.freeze_panes = "B2"
    workbook.save(content)
    return content.getvalue()


def _heading_lines(headings: list[Heading]) -> Iterator[str]:
    """A line for each of the user's headings. Only one that is already ours is filled in."""
    ours = {heading(name).key: name for name in SCHEDULE}
    for each in {each.text: each for each in headings if each.text}.values():
        quoted = json.dumps(each.text, ensure_ascii=False)
        near = [ours[key] for key in difflib.get_close_matches(each.key, ours, 1, cutoff=0.8)]
        if each.key in ours:
            yield f'{quoted} = "{ours[each.key]}"'
        elif guess := _GUESSES.get(each.key) or next(iter(near), ""):
            yield f'{quoted} = ""  # Is it "{guess}"?'
        else:
            yield f'{quoted} = ""'


def _comment(text: str) -> str:
    return textwrap.fill(text, 96, initial_indent="# ", subsequent_indent="# ")


def blank_settings(schedule: Path | None, encoding: str | None) -> bytes:
    """Settings with every key explained, and a line for each heading of a schedule."""
    lines = ['# "Mark" = "id"']
    if schedule is not None:
        sheet = read_sheet(schedule, SCHEDULE, encoding=encoding, keep_faulty=True)
        lines = list(_heading_lines(sheet.headings))
    names = [n for n in SCHEDULE if not (n.startswith(PROPOSED) or n.endswith(MOMENTS))]
    text = read_bytes(Path(__file__).with_name("templates") / "settings.toml").decode()
    return text.format(
        code=USUAL_CODE,
        codes=_comment(f"The code is one of {', '.join(CODES)}."),
        names=_comment(
            f"Ours are {', '.join(names)}. Each load ({', '.join(GIVEN_LOADS)}) also has the "
            f"moments {', '.join(f'dead_{moment}' for moment in MOMENTS)}, and so on. Mx bends the "
            f"column across h. Put {PROPOSED} before a load, a moment, use, floors or area for the "
            "whole of its new value: each such column is then assessed both ways."
        ),
        headings="\n".join(lines),
    ).encode()
