"""A job's settings, from a TOML file. `templates/settings.toml` explains each key to the user."""

import difflib
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from colrel._core.errors import InputError
from colrel._io.files import decode, read_bytes
from colrel.assessment.headings import CORES, FORCES, IGNORE, MOMENT_NAMES, SCHEDULE, TEXT
from colrel.assessment.materials import Grade, grade_key, measured_grade, named_grade, named_steel
from colrel.assessment.ranges import in_range
from colrel.codes import get_code
from colrel.codes.editions import USUAL_CODE
from colrel.columns import EUROCODE_STUDY, EXISTING_COLUMN
from colrel.spreadsheets import Cell, heading
from colrel.spreadsheets.numbers import quantity, unit_of
from colrel.spreadsheets.units import factor, is_imperial

COMPRESSION = ("positive", "negative")
AT_THE_START = "positive at the start"
CURVATURES = SINGLE, DOUBLE = "single curvature", "double curvature"

_NUMBER = (int, float)
_KINDS = {str: "text in quotation marks", bool: "true or false", dict: "a table", list: "a list"}
_OPTIONS: dict[str, Any] = {"job": str, "code": str, "years": _NUMBER, "target": _NUMBER}
_TABLES = ["headings", "values", "signs", "steel", "grades", "core_headings", "forces"]
_TOP = _OPTIONS | {"zero_depth_is_circle": bool}
_TOP |= dict.fromkeys([*_TABLES, "statistics", "factors"], dict)
_SIGNS = {"compression": str, "equal_end_moments": str}
_FORCES: dict[str, Any] = dict.fromkeys(["member", "case"], (str, list)) | _SIGNS | {"cases": dict}
_FORCES |= dict.fromkeys(["station", "node", "axial", "mx", "my", "start"], str)
_FORCES |= dict.fromkeys(["force_unit", "moment_unit"], str)
_SETS = {"existing column": EXISTING_COLUMN, "eurocode study": EUROCODE_STUDY}
_MULTIPLE = re.compile(r"\s*([-+]?\d*\.?\d+)\s*[*×]\s*([^\d\s].*)")


class Multiple(NamedTuple):
    """A value that is a multiple of the same row's cell under another heading."""

    times: float
    of: str


@dataclass(frozen=True)
class ForceSettings:
    """How to read a file of forces: its headings by their roles, its signs, and its load cases."""

    headings: dict[str, list[str]]
    units: dict[str, str]  # For "kN" and for "kNm", the unit of a heading that has none.
    compression: str
    equal_end_moments: str
    start: str
    cases: dict[str, list[str]]


@dataclass(frozen=True)
class Settings:
    """What a file of settings says. With no file, it is empty, and the signs are ours."""

    options: dict[str, Any] = field(default_factory=dict)  # Some arguments of `assess`.
    factors: dict[str, Any] = field(default_factory=dict)
    headings: dict[str, list[str]] = field(default_factory=dict)
    core_headings: dict[str, list[str]] = field(default_factory=dict)
    values: dict[str, str | Multiple] = field(default_factory=dict)
    signs: dict[str, str] = field(default_factory=dict)
    steel: dict[str, float] = field(default_factory=dict)
    grades: dict[str, Grade] = field(default_factory=dict)
    zero_depth_is_circle: bool = False
    forces: ForceSettings | None = None

    def _called(self, name: str) -> str:
        """One of our headings as the office writes it, or else in the words of a sheet."""
        for theirs, ours in self.headings.items():
            if name in (each.partition(" ")[0] for each in ours):
                return theirs
        if name not in SCHEDULE:  # It is theirs already.
            return name
        return name.replace("_mx", " Mx").replace("_my", " My").replace("_", " ")

    @property
    def notes(self) -> list[str]:
        """What a checker should know of the settings."""
        signs = {
            "compression": "compression is {}",
            "equal_end_moments": "equal end moments are {}",
        }
        stated = [signs[key].format(value) for key, value in self.signs.items()]
        values = [
            f"{self._called(name)} = "
            + (f"{x.times:g} × {self._called(x.of)}" if isinstance(x, Multiple) else x)
            for name, x in self.values.items()
        ]
        notes = [f"In the schedule, {' and '.join(stated)}."] if stated else []
        if values:
            notes.append(f"Where a row says nothing, the settings give {'; '.join(values)}.")
        return notes

    def sign(self, name: str) -> int:
        """What turns a number under one of our headings to our own signs, or back."""
        if name in FORCES:
            return -1 if self.signs.get("compression") == "negative" else 1
        reversed_end = name in MOMENT_NAMES and name.endswith("_bottom")
        return -1 if reversed_end and self.signs.get("equal_end_moments") == DOUBLE else 1

    def options_with(self, **given: Any) -> dict[str, Any]:
        """The options of `assess`. Those that are given, and are not None, outrank the file's."""
        usual: dict[str, Any] = {
            "job": "",
            "years": 50,
            "target": None,
            "statistics": EXISTING_COLUMN,
        }
        options = usual | self.options | {k: v for k, v in given.items() if v is not None}
        code = get_code(options.get("code", USUAL_CODE))
        return options | {"code": code.replace(**self.factors) if self.factors else code}


def _hint(word: str, known: Collection[str]) -> str:
    near = difflib.get_close_matches(word, known, 1, cutoff=0.7)
    return f" Is it {near[0]}?" if near else ""


def _check_keys(table: Mapping[str, Any], kinds: Mapping[str, Any], place: str) -> None:
    for key, value in table.items():
        if key not in kinds:
            hint = _hint(key, kinds) or f" The keys are {', '.join(kinds)}."
            raise InputError(f"{place} has no key {key!r}.{hint}")
        if not isinstance(value, kinds[key]) or isinstance(value, bool) != (kinds[key] is bool):
            words = "a number" if kinds[key] == _NUMBER else _KINDS.get(kinds[key], _KINDS[str])
            raise InputError(f"{place}: {key} must be {words}, not {value!r}.")


def _choice(table: Mapping[str, Any], key: str, choices: Collection[str], place: str) -> str:
    listed = " or ".join(f'"{choice}"' for choice in choices)
    if key not in table:
        raise InputError(f"{place} must state {key}, as {listed}. It is never guessed.")
    if str(table[key]).casefold() not in choices:
        raise InputError(f"{place}: {key} must be {listed}, not {table[key]!r}.")
    return str(table[key]).casefold()


def _names(value: Any, place: str) -> list[str]:
    """One name or a list of them."""
    names = value if isinstance(value, list) else [value]
    if isinstance(value, dict):
        raise InputError(f"{place}: put a name that has a full stop in quotation marks.")
    if not (names and all(isinstance(name, str) for name in names)):
        raise InputError(f"{place} must be a name in quotation marks, or a list, not {value!r}.")
    return [name.strip() for name in names]


def _ours(text: str, known: Collection[str], place: str) -> str:
    """One of our names, however its case and spaces are typed."""
    keys = {heading(name).key: name for name in known}
    if (name := keys.get(heading(text).key)) is None:
        raise InputError(f"{place}: {text!r} is not one of our names.{_hint(text, known)}")
    return name


def _meanings(table: Mapping[str, Any], known: Collection[str], place: str) -> dict[str, list[str]]:
    """For each of the user's names, ours. Each keeps any unit that it was given."""
    meanings = {}
    for theirs, value in table.items():
        where = f"{place} {theirs!r}"
        names = _names(value, where)
        if not all(names):
            raise InputError(f'{where} is empty. Give one of our names, or "{IGNORE}".')
        ours = [_ours(name, [*known, IGNORE], where) for name in names]
        if len(set(ours)) < len(ours) or (IGNORE in ours and len(ours) > 1):
            raise InputError(f"{where} has meanings that repeat or contradict each other.")
        units = [heading(name).unit for name in names]
        meanings[theirs] = [f"{a} ({b})" if b else a for a, b in zip(ours, units, strict=True)]
    return meanings


def _source(text: str, headings: Mapping[str, list[str]]) -> str:
    """The heading of which a value is a multiple: ours if it has one, and else the user's."""
    mapped = [
        names[0] for theirs, names in headings.items() if heading(theirs).key == heading(text).key
    ]
    meant = headings[text][0] if text in headings else mapped[0] if len(mapped) == 1 else text
    ours = {heading(name).key: name for name in SCHEDULE}
    return ours.get(heading(meant).key, text)


def _values(
    table: Mapping[str, Any], headings: Mapping[str, list[str]]
) -> dict[str, str | Multiple]:
    values: dict[str, str | Multiple] = {}
    for key, value in table.items():
        name = _ours(key, SCHEDULE.keys() - {"id"}, "[values]")
        if heading(key).unit or name in values:
            raise InputError(f"[values] {key!r}: give {name} once, with any unit after its value.")
        if not isinstance(value, str | int | float):
            raise InputError(f"[values] {name} must be a number or text, not {value!r}.")
        if isinstance(value, str) and (found := _MULTIPLE.fullmatch(value)):
            values[name] = multiple = Multiple(float(found[1]), _source(found[2].strip(), headings))
            if (
                SCHEDULE[name] == TEXT
                or SCHEDULE.get(multiple.of, SCHEDULE[name]) != SCHEDULE[name]
            ):
                raise InputError(f"[values] {name} and {multiple.of} are not numbers of one kind.")
        else:
            values[name] = str(value).strip()
    for name in values:
        chain = [name]
        while isinstance(link := values.get(chain[-1]), Multiple):
            if link.of in chain:
                raise InputError(f"[values] {name} is a multiple of itself.")
            chain.append(link.of)
    return values


def _signs(table: Mapping[str, Any], foreign: Collection[str]) -> dict[str, str]:
    """The schedule's signs. Those of a force or a moment under a foreign heading must be stated."""
    _check_keys(table, _SIGNS, "[signs]")
    questions = {
        "compression": (FORCES, COMPRESSION),
        "equal_end_moments": (MOMENT_NAMES, CURVATURES),
    }
    return {
        key: _choice(table, key, choices, "[signs]")
        for key, (names, choices) in questions.items()
        if key in table or any(name in foreign for name in names)
    }


def _steel(table: Mapping[str, Any]) -> dict[str, float]:
    strengths = {}
    for letter, value in table.items():
        strength = named_steel(str(value)) or quantity(str(value), "MPa")
        if strength is None or not re.fullmatch("#|[A-Za-z]{1,3}", letter):
            raise InputError(f"[steel] takes a letter and its strength, not {letter} = {value!r}.")
        try:
            strengths[letter.upper()] = in_range("fy", strength)
        except InputError as error:
            raise InputError(f"[steel] {letter}: {error}") from None
    return strengths


def _grades(table: Mapping[str, Any]) -> dict[str, Grade]:
    grades = {}
    for name, value in table.items():
        text = str(value)
        try:
            if (grade := named_grade(text)) is None:
                if (strength := quantity(text, "MPa")) is None:
                    raise InputError(
                        f"{value!r} is not a cube strength, or a grade such as C25/30."
                    )
                grade = measured_grade(strength, is_imperial(unit_of(Cell(text))))
        except InputError as error:
            raise InputError(f"[grades] {name!r}: {error}") from None
        meaning = f"a cube strength of {text} MPa" if isinstance(value, _NUMBER) else text
        words = f"The concrete {name} is taken as {meaning}, as the settings say. {grade.assumed}"
        grades[grade_key(name)] = grade._replace(assumed=words.strip())
    return grades


def _forces(table: Mapping[str, Any]) -> ForceSettings:
    place = "[forces]"
    _check_keys(table, _FORCES, place)
    for key in (
        key for key in ("member", "case", "axial", "mx", "my", "cases") if key not in table
    ):
        raise InputError(f"{place} needs the key {key}. The template explains each.")
    if ("station" in table) == ("node" in table):
        raise InputError(f"{place} needs either station, for distances, or node, for names.")
    roles = ("member", "case", "station", "node", "axial", "mx", "my")
    headings = {role: _names(table[role], f"{place} {role}") for role in roles if table.get(role)}
    for role in (role for role in roles if role in table and role not in ("mx", "my", *headings)):
        raise InputError(f"{place}: {role} is empty. Give its heading.")
    if "mx" in headings and headings["mx"] == headings.get("my"):
        raise InputError(f"{place}: mx and my have the same heading.")
    units = {"kN": table.get("force_unit", ""), "kNm": table.get("moment_unit", "")}
    for wanted, given in units.items():
        if factor(given, wanted) is None:
            raise InputError(f"{place}: {given!r} is not a unit that is converted to {wanted}.")
    loads = [name for name in FORCES if not name.startswith("survived")]
    return ForceSettings(
        headings,
        units,
        _choice(table, "compression", (*COMPRESSION, AT_THE_START), place),
        _choice(table, "equal_end_moments", CURVATURES, place),
        _choice(table, "start", ("bottom", "top"), place),
        _meanings(table["cases"], loads, "[forces.cases]"),
    )


def _settings(content: dict[str, Any]) -> Settings:
    _check_keys(content, _TOP, "the file")
    tables = {name: content.get(name, {}) for name, kind in _TOP.items() if kind is dict}
    options = {key: content[key] for key in _OPTIONS if key in content}
    for name in ("statistics", "factors"):
        for key, value in tables[name].items():
            numeric = name == "statistics" and key != "set"
            if isinstance(value, bool) or not isinstance(
                value, _NUMBER if numeric else (*_NUMBER, str)
            ):
                raise InputError(f"[{name}]: {key} must be a number, not {value!r}.")
    if changes := dict(tables["statistics"]):
        named = _choice(changes, "set", _SETS, "[statistics]") if "set" in changes else None
        changes.pop("set", None)
        options["statistics"] = (_SETS[named] if named else EXISTING_COLUMN).replace(**changes)
    headings = _meanings(tables["headings"], SCHEDULE, "[headings]")
    values = _values(tables["values"], headings)
    foreign = [name.partition(" ")[0] for names in headings.values() for name in names]
    foreign += [n for n, x in values.items() if isinstance(x, Multiple) and x.of not in SCHEDULE]
    return Settings(
        options,
        tables["factors"],
        headings,
        _meanings(tables["core_headings"], CORES, "[core_headings]"),
        values,
        _signs(tables["signs"], foreign),
        _steel(tables["steel"]),
        _grades(tables["grades"]),
        content.get("zero_depth_is_circle", False),
        _forces(tables["forces"]) if any(tables["forces"].values()) else None,
    )


def read_settings(path: Path | None) -> Settings:
    """Read a file of settings, and refuse by name whatever in it is unknown or unusable."""
    if path is None:
        return Settings()
    text, _ = decode(read_bytes(path), path.name)
    try:
        return _settings(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path.name} is not TOML: {error}. Put text in straight quotation marks, and write "
            "decimals with a point."
        ) from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
