"""Pages from the templates. Every piece of text is escaped, and nothing is fetched."""

from typing import NamedTuple

from colrel._io.templates import page_maker
from colrel.assessment import decision, drawings, tables, typeset, wording, working
from colrel.assessment.basis import Basis, basis_of
from colrel.assessment.condensed import condensed
from colrel.assessment.findings import Findings
from colrel.assessment.inputs import described
from colrel.loads.kinds import KINDS
from colrel.tables import in_years

page = page_maker(
    "colrel.assessment",
    number=typeset.figure,
    formula=typeset.formula,
    prose=typeset.prose,
    condensed=condensed,
    css_string=typeset.css_string,
    beside_limit=decision.beside_limit,
    code_verdict=decision.code_verdict,
    target_verdict=lambda found: decision.TARGET_VERDICTS[found.outcome],
    clause=wording.clause,
    verdict=wording.verdict,
    years_left=wording.years_left,
    years=in_years,
)

# These inputs stand elsewhere on a sheet.
_SHOWN_ELSEWHERE = {"Bars", "Moment with Gk + Qk", "Remaining life", "Target β"}
_SHOWN_ELSEWHERE |= {f"{name.title()} load {kind.symbol}k" for name, kind in KINDS.items()}


class PairedLoads(NamedTuple):
    """A column under its existing or its proposed loads. `found` is None if it was refused."""

    label: str
    found: Findings | None
    sheet: str


class InJob(NamedTuple):
    """A sheet's place in a job: the common basis, and any pair of loadings that it is one of."""

    basis: Basis
    pair: tuple[PairedLoads, ...] = ()


def sheet_page(found: Findings, job: InJob | None = None) -> bytes:
    """One column's calculation sheet. Outside a job, it ends with its own basis."""
    failure = working.failure_at_design_point(found)
    basis = basis_of({found.title: found}) if job is None else job.basis
    loadings = job.pair if job and job.pair else (PairedLoads("", found, ""),)
    inputs = described(found)
    return page(
        "sheet.html",
        found=found,
        alone=job is None,
        basis=basis,
        cores=basis.cores_of(found),
        results={each: each.found and decision.result_lines(each.found) for each in loadings},
        remarks=decision.remarks(found),
        assumptions=decision.assumptions(found),
        warnings=decision.warnings_of(found),
        kinds=KINDS,
        inputs={name: text for name, text in inputs.items() if name not in _SHOWN_ELSEWHERE},
        outline=drawings.outline(found.built, found.column.section),
        diagrams=drawings.diagrams(found.code_result),
        worst_cases=tables.worst_cases,
        least_betas=tables.least_betas,
        life=tables.life_table(found) if found.outlooks else None,
        variables=tables.sheet_variables(found),
        mean_steps=working.mean_steps(found),
        design_point_steps=working.design_point_steps(found, failure),
    )
