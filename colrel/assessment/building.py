"""The assessment of every column in a schedule."""

import os
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from colrel._core.errors import InputError, collected_warnings
from colrel._core.parallel import as_finished, checked_jobs, fingerprint
from colrel._core.progress import Progress
from colrel.assessment import reports
from colrel.assessment.calculation import assess
from colrel.assessment.cells import Cells
from colrel.assessment.entries import AssessedRows, ScheduleEntry
from colrel.assessment.ranges import checked_target
from colrel.assessment.result import Assessment
from colrel.assessment.schedule import Schedule, arguments_of, read_schedule
from colrel.assessment.settings import read_settings
from colrel.assessment.wording import years_left
from colrel.codes.code import Code
from colrel.columns import Statistics
from colrel.columns.reliability import checked_options
from colrel.tables import Table, Tabulated


@dataclass(frozen=True, repr=False, eq=False)
class Building(AssessedRows, Tabulated):
    """What `assess_schedule` returns. Its data frame has the columns of summary.csv.

    Attributes
    ----------
    entries : list of ScheduleEntry
        One for each row, in the schedule's order, and a second for any loads that it proposes.
    code : Code
        The code of the checks.
    job : str
        The job's reference.
    sources : tuple of Path
        The schedule, and any files of cores, forces and settings.
    notes : list of str
        How those files were read.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from colrel.assessment import assess_schedule
    >>> path = pathlib.Path(tempfile.mkdtemp(), "columns.csv")
    >>> _ = path.write_text("id,b,h\\nA1,0.3,0.3\\n")
    >>> [entry.id for entry in assess_schedule(path).refused]
    ['A1']
    """

    def table(self) -> Table:
        """Both checks of each column, with the lowest β first.

        Returns
        -------
        Table
            With the open questions and the refusals beneath.
        """
        header = ["Column", "Utilisation", "Passes code", "β", "Cautious β", "Meets target"]
        rows: list[list[Any]] = [
            [name, x.utilisation, x.code_outcome, x.beta, x.beta_cautious, x.outcome]
            for name, x in self.assessed.items()
        ]
        if all(found.cautious is None for found in self.assessed.values()):
            for row in [header, *rows]:
                del row[4]
        if any(found.years_left is not None for found in self.assessed.values()):
            header.append("Years left")
            for row, found in zip(rows, self.assessed.values(), strict=True):
                row.append(years_left(found))
        notes = [
            *reports.stop_notice(self),
            *(f"{', '.join(ids)}: {text}" for text, ids in reports.open_questions(self).items()),
            *(f"Refused: {entry.refusal}" for entry in self.refused),
            *self.notes,
        ]
        return Table(header, rows, formats=".2f", note=" ".join(notes))

    def _records(self) -> list[dict[str, Any]]:
        return reports.summary(self)

    def write(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write index.html, basis.html, a sheet for each column, summary.csv and summary.xlsx.

        Parameters
        ----------
        folder : str or Path
            It is made if it is missing.
        force : bool
            Whether an earlier run's files may be replaced. Its sheets of columns that are now
            refused, or no longer in the schedule, are then removed.

        Returns
        -------
        Path
            The index page.

        Raises
        ------
        InputError
            If a file exists and `force` is false. Nothing is then written.
        """
        reports.write(self, Path(folder), force, option="force=True")
        return Path(folder, reports.INDEX)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a schedule. Its `building` has the columns that were finished."""

    def __init__(self, building: Building) -> None:
        super().__init__(
            f"{len(building.assessed)} columns were finished. They are in this exception's "
            "`building`, which a notebook keeps as `sys.last_value.building`."
        )
        self.building = building


def _check_row(cells: Cells, rows_of: dict[str, list[int]]) -> None:
    """Refuse a row that is broken, or that is not the one row of its column."""
    name = cells.text("id")
    if cells.row.fault:
        raise cells.fault(cells.row.fault)
    if not name:
        raise cells.fault("every column needs one.", "id")
    if len(rows_of[name]) > 1:  # Either row may be the right one, so neither gets a verdict.
        listed = ", ".join(map(str, rows_of[name]))
        raise cells.fault(f"{name!r} is the id of rows {listed}. Give each its own.", "id")


def _assessed(arguments: dict[str, Any], options: dict[str, Any]) -> Assessment | InputError:
    """A row's assessment, or why there is none. This may run in another process."""
    try:
        with collected_warnings():  # The assessment keeps them, as its notes.
            return assess(**arguments, **options)
    except InputError as error:
        return error


def _effort(arguments: dict[str, Any]) -> tuple[bool, bool, int]:
    """What makes a row slow to assess, with the most telling first."""
    corrodes = any(arguments.get(name) for name in ("steel_loss", "exposure", "corrosion_rate"))
    return corrodes, arguments["column"].framed, len(arguments["column"].loads)


def _entry(
    cells: Cells, arguments: dict[str, Any], found: Assessment | InputError
) -> ScheduleEntry:
    """What became of a row, under its own id, whichever of its like was the one solved."""
    name, row = cells.text("id"), cells.row.number
    if isinstance(found, Assessment):
        return ScheduleEntry(
            name, row, replace(found, title=f"Column {name}", assumed=arguments["assumed"])
        )
    try:
        with cells.blaming(*(f"survived_{load}" for load in arguments["survived"] or ())):
            raise found
    except InputError as error:
        return ScheduleEntry(name, row, None, str(error))


def assess_rows(
    schedule: Schedule,
    sources: tuple[Path, ...],
    braced: bool | None,
    jobs: int | None = None,
    **options: Any,
) -> Building:
    """Assess or refuse each row. The options are those of `assess`, with a `Code` as `code`."""
    _, years = checked_options(options["statistics"], options["years"])
    checked_target(options["target"], years)
    jobs = checked_jobs(jobs)
    if braced not in (True, False, None):
        raise InputError(f"braced must be True, False or None, not {braced!r}.")
    entries = [ScheduleEntry(cells.text("id"), cells.row.number, None) for cells in schedule.rows]
    building = Building(entries, options["code"], options["job"], sources, schedule.notes)
    rows_of = defaultdict(list)
    for entry in entries:
        rows_of[entry.id].append(entry.row)

    work: dict[str, partial[Assessment | InputError]] = {}
    alike = defaultdict(list)  # Rows that give the same arguments are solved once.
    try:
        for index, cells in enumerate(schedule.rows):
            try:
                _check_row(cells, rows_of)
                with collected_warnings():  # `assess` repeats them.
                    arguments = arguments_of(cells, schedule.groups, options["statistics"], braced)
            except InputError as error:
                entries[index] = replace(entries[index], refusal=str(error))
                continue
            key = fingerprint(arguments | {"assumed": ()})  # Those words change no result.
            named = arguments | {"title": f"Column {entries[index].id}"}
            work.setdefault(key, partial(_assessed, named, options))
            alike[key].append((index, arguments))
        # The slowest go first, so that no core is left with one of them when the rest are done.
        order = sorted(work, key=lambda key: _effort(alike[key][0][1]), reverse=True)
        with Progress("Columns", total=len(work)) as progress:
            for key, found in as_finished({key: work[key] for key in order}, jobs):
                for index, arguments in alike[key]:
                    entries[index] = _entry(schedule.rows[index], arguments, found)
                progress.advance()
    except KeyboardInterrupt:
        raise Interrupted(building) from None
    return building


def assess_schedule(
    path: str | os.PathLike[str],
    *,
    code: str | Code | None = None,
    years: float | None = None,
    target: float | None = None,
    cores: str | os.PathLike[str] | None = None,
    statistics: Statistics | None = None,
    job: str = "",
    ignore: Collection[str] = (),
    encoding: str | None = None,
    braced: bool | None = None,
    jobs: int | None = None,
    settings: str | os.PathLike[str] | None = None,
    forces: str | os.PathLike[str] | None = None,
) -> Building:
    """Assess every column of a schedule, as ``python -m colrel assess`` does.

    A row that cannot be used is refused, and the others are still assessed. Each column's warnings
    are kept in its `notes`. The chapter “Assess a building” lists the headings.

    Parameters
    ----------
    path : str or Path
        A CSV file or an xlsx workbook, with a row for each of up to 500 columns.
    code : str or Code, optional
        As for :func:`~colrel.codes.get_code`. Without it or settings, it is "bs8110-1997".
    years, target, statistics, job
        As for `assess`. Without `years` or settings, the remaining life is 50 years.
    cores : str or Path, optional
        A file of cores, with the headings group and strength, and perhaps diameter and length.
    ignore : collection of str
        Unknown headings to pass over, in either file.
    encoding : str, optional
        Such as "cp1250", if the files are not in UTF-8, UTF-16 or Windows-1252.
    braced : bool, optional
        The bracing of the rows that do not state it. Without this it is left open, and a column
        whose verdict depends on it is undecided.
    jobs : int, optional
        The most processes to use. The default is one for each of the processor's cores. The
        results do not depend on it.
    settings : str or Path, optional
        A TOML file of the job's headings, signs, values and statistics, which the command's
        ``--template FILE.toml`` writes and explains. An argument that is given outranks it.
    forces : str or Path, optional
        An analysis program's table, with a row for each column, load case and station. The
        settings say how to read it.

    Returns
    -------
    Building
        Each row's assessment or refusal.

    Raises
    ------
    InputError
        If a file cannot be read, has an unknown heading or unit, or has too many rows.
    KeyboardInterrupt
        After Ctrl-C. Its attribute `building` has the columns that were finished.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from colrel.assessment import assess_schedule
    >>> path = pathlib.Path(tempfile.mkdtemp(), "columns.csv")
    >>> _ = path.write_text(
    ...     "id,diameter,bars,bar_diameter,axis_distance,effective_length,grade,fy,dead\\n"
    ...     "A1,400,6,20,50,3000,C25/30,460,1300\\n"
    ... )
    >>> assess_schedule(path, braced=True).assessed["A1"].meets
    True
    """
    given = (None if each is None else Path(each) for each in (cores, forces, settings))
    of_cores, of_forces, of_settings = given
    stated = read_settings(of_settings)
    options = stated.options_with(
        code=code,
        years=years,
        target=target,
        statistics=statistics,
        job=job or None,
    )
    ignored = [ignore] if isinstance(ignore, str) else ignore
    schedule = read_schedule(Path(path), of_cores, encoding, ignored, stated, of_forces)
    sources = tuple(filter(None, [Path(path), of_cores, of_forces, of_settings]))
    return assess_rows(schedule, sources, braced, jobs, **options)
