"""The first page of a sheet: what a checker decides on, in words. Nothing is calculated here."""

import re
from typing import NamedTuple

from colrel.assessment import wording
from colrel.assessment.ageing import Outlook
from colrel.assessment.findings import Findings
from colrel.assessment.readings import NO, UNDECIDED, YES
from colrel.columns import Column
from colrel.columns.corrosion.exposure import EXPOSURES, SPALLING_ATTACK
from colrel.columns.ends import CRACKED, LEAST_BEAM_STEEL
from colrel.tables import in_years, number

CODE_VERDICTS = {YES: "passes", NO: "fails", UNDECIDED: "undecided"}
TARGET_VERDICTS = {YES: "meets", NO: "below", UNDECIDED: "undecided"}

_URGENT = 1.5  # This far below the target is about the level at which fib says to intervene.

_TOPICS = {
    "shear": re.compile(r"\bshear\b", re.IGNORECASE),  # First, since its words may name the links.
    "links": re.compile(r"\b(link|tie|spiral)s?\b", re.IGNORECASE),
}


class ResultLine(NamedTuple):
    """One result on a sheet's first page, under each reading, and the verdict on it."""

    name: str
    needed: str
    value: str
    cautious: str = ""
    verdict: str = ""
    good: bool = True


def beside_limit(value: float | None, limit: float) -> str:
    """A result to two decimals, or to more where it would otherwise look equal to its limit."""
    if value is None:
        return ""
    decimals = next((count for count in (2, 3) if round(value, count) != limit), 4)
    return number(value, f".{decimals}f")


def _links_and_shear(found: Findings) -> ResultLine:
    """The verdict on each, from the limits that name it. With none, it was not checked."""
    verdicts = {"links": "not checked", "shear": "not checked"}
    broken = {limit.what for limit in found.broken_limits}
    for limit in found.code_result.limits:
        topic = next((name for name, words in _TOPICS.items() if words.search(limit.what)), None)
        if topic is None or verdicts[topic] == "not met":
            continue
        if not limit.met:
            verdicts[topic] = "not met"
        elif verdicts[topic] != UNDECIDED:
            verdicts[topic] = UNDECIDED if limit.what in broken else "met"
    if found.built.links is None and verdicts["links"] == "not checked":
        verdicts["links"] = "not stated, so not checked"
    ends = [load.end_moments(axis) for load in found.built.loads.values() for axis in ("x", "y")]
    if found.needs_links:
        verdicts["shear"] = UNDECIDED
    elif verdicts["shear"] == "not checked" and all(top == bottom for top, bottom in ends):
        verdicts["shear"] = "nil"
    text = "; ".join(f"{topic} {verdict}" for topic, verdict in verdicts.items())
    if {"not met", UNDECIDED} & set(verdicts.values()):
        return ResultLine("Code's rules for links and shear", "", "", verdict=text, good=False)
    return ResultLine("Code's rules for links and shear", "", text)


def result_lines(found: Findings) -> list[ResultLine]:
    """Both verdicts, and the imposed load beside the one that is allowed."""
    lines = [
        ResultLine(
            "Code check: utilisation",
            "at most 1",
            beside_limit(found.utilisation, 1),
            beside_limit(found.utilisation_cautious, 1),
            code_verdict(found),
            found.passes,
        ),
        ResultLine(
            f"Reliability index β, for {wording.period(found)}",
            f"at least {found.target:g}",
            beside_limit(found.beta, found.target),
            beside_limit(found.beta_cautious, found.target),
            TARGET_VERDICTS[found.outcome],
            found.meets,
        ),
    ]
    if found.years_left is not None:
        left, needed = wording.years_left(found), f"{found.years:g} wanted"
        lines.append(ResultLine("Years left, by β", needed, "", verdict=left, good=found.meets))
    lines.append(_links_and_shear(found))
    forces = {"Dead load": float(found.built.dead.axial), "Imposed load": found.imposed}
    lines += [ResultLine(name, "", f"{force:g} kN") for name, force in forces.items()]
    allowed = "not given" if found.allowed is None else f"{found.allowed:g} kN"
    return [*lines, ResultLine("Allowed imposed load", "", "", verdict=allowed)]


def code_verdict(found: Findings) -> str:
    """The code's verdict in a word or two, which explain a failure at a utilisation under 1."""
    if found.code_outcome == NO and found.utilisation <= 1:
        return "fails a limit"
    return CODE_VERDICTS[found.code_outcome]


def allowance(found: Findings) -> str:
    """What the allowed load means, or why there is none."""
    if found.broken_limits:
        limits = " and ".join(f"“{limit.what}”" for limit in found.broken_limits)
        usual = all(limit.met for limit in found.code_result.limits)
        subject = "the cautious reading" if usual else "the column"
        return f"No allowed load is given, because {subject} breaks the code's limit {limits}."
    if found.needs_links:
        return "No allowed load is given until the links are stated."
    if found.too_few_cores:
        return "No allowed load is given, because one or two cores cannot show a column to be safe."
    if found.allowed is None:
        return "No allowed load is given, because there is no imposed compression to scale."
    assert found.allowed_imposed is not None and found.allowed_by_code is not None
    check = "β" if found.allowed_imposed < found.allowed_by_code else "the code check"
    reading = "" if found.cautious is None else ", under the worse of the two readings"
    if found.allowed == 0:
        return f"No imposed load is allowed by {check}{reading}, so limiting it is no cure."
    words = (
        f"The allowed load is set by {check}{reading}. It is a characteristic force, with its "
        "moments in proportion and the other loads as listed."
    )
    if found.built.area is not None and not found.meets:
        words += " A posted limit would not lighten the floors' present use, so that must change."
    return words


def _advice(found: Findings) -> str:
    if found.meets and found.passes:
        return "Both checks support these loads."
    if NO not in (found.outcome, found.code_outcome):
        return "Do not rely on the column under these loads until what is open has been settled."
    if found.outcome != NO and found.utilisation <= 1:
        return "The column does not comply with the code, and no β excuses a limit that is broken."
    if found.meets:
        return (
            "The column does not comply with the code under these loads. Its β supports a case "
            "for a departure from the code, which only the owner and the checking authority can "
            "accept. It would excuse no defect and no broken rule of detailing."
        )
    lighten = "" if found.allowed == 0 else "reduce the loads, "  # Zero says that it is no cure.
    if found.code_outcome != NO and found.reliability.beta >= found.target:
        return (
            "The column is not reliable enough as it corrodes, and a utilisation below 1 today "
            f"does not cancel that. Inspect it and stop the corrosion, {lighten}or strengthen it."
        )
    if found.code_outcome != NO:
        return (
            "The column is not reliable enough under these loads, and a utilisation below 1 does "
            f"not cancel that. Strengthen it, {lighten}or measure what matters most to β."
        )
    advice = (
        f"Neither check supports these loads. Strengthen the column, {lighten}or obtain better "
        "data and assess it again."
    )
    today = [found.reliability, *([found.cautious.reliability] if found.cautious else [])]
    if min(each.beta for each in today) < found.target - _URGENT:
        advice += " Consider whether it needs propping in the meantime."
    return advice


def remarks(found: Findings) -> list[str]:
    """What follows from the verdicts, with the conclusion first."""
    sentences = [_advice(found), *wording.life_left(found), allowance(found)]
    sentences += wording.survival_credit(found)
    if found.survived is not None:
        sentences.append("The verdicts and the allowed load take no credit for the survived load.")
    if found.judged_years != found.years:
        sentences.append(
            f"For the remaining {in_years(found.years)} β is {found.beta_remaining:.2f}, but the "
            f"target belongs to {found.judged_years:g}."
        )
    return sentences


def _of_beams(column: Column) -> str:
    ends = [column.ends(axis) for axis in column.axes] if column.framed else []
    beams = [beam for pair in ends for end in pair for beam in end.beams]
    if not beams:
        return ""
    sentences = [
        f"In β the beams are cracked to {CRACKED:.0%} of their stiffness, creep, and get no help "
        "from the slab. They are the source of the end moments, which the column can shed to them."
    ]
    if any(beam.steel is None and beam.strength is None for beam in beams):
        sentences.append(f"Those whose bars are not given have {LEAST_BEAM_STEEL:.2%} of steel.")
    beyond = {
        (True, True): "The columns above and below share them.",
        (True, False): "The column above shares them, and there is none below.",
        (False, True): "The column below shares them, and there is none above.",
        (False, False): "No column above or below shares them.",
    }
    return " ".join([*sentences, beyond[column.continues]])


def _of_start(found: Findings, outlook: Outlook) -> str:
    """What tells when the corrosion starts, or started."""
    corrosion = outlook.corrosion
    exposure = EXPOSURES[corrosion.exposure or "X0"]
    if corrosion.loss or not exposure.rate or (corrosion.rate and corrosion.loss == 0):
        return "It has started."
    agent = "carbonation reaches" if exposure.humidity else "chlorides reach"
    steel = "main bars, since no links are stated" if found.built.links is None else "links"
    past = "No loss of steel is stated, so β also allows for what may have gone already."
    return (
        f"It starts when {agent} the {steel}, {corrosion.cover:.3g} mm deep in Portland cement "
        f"concrete with w/c = {exposure.water_cement:g} at {corrosion.temperature:g} °C"
        f"{', and has started by now' if corrosion.rate else ''}. "
        f"{past if corrosion.loss is None else 'No steel has gone so far.'}"
    )


def _of_corrosion(found: Findings) -> str:
    if not found.outlooks:
        return "The bars are taken not to corrode in the remaining life."
    outlook = found.outlooks[0]
    corrosion = outlook.corrosion
    subject = "Corrosion" if found.outlook else "Under the cautious reading, corrosion"
    rate = EXPOSURES[corrosion.exposure or "X0"].rate if corrosion.rate is None else corrosion.rate
    pits = ", with pits" if corrosion.medians(outlook.column.section)["pitting"] > 1 else ""
    course = f"takes a mean of {rate:g} µm a year from every bar{pits}" if rate else "has stopped"
    sentences = [f"{subject} {course}.", _of_start(found, outlook)]
    if corrosion.spalling:
        sentences.append(f"All the cover goes after about {SPALLING_ATTACK.mean:g} µm.")
    sentences.append("The code's check, and that of the links, are for the column as it is today.")
    return " ".join(sentences)


def assumptions(found: Findings) -> list[str]:
    """What was assumed of this column. The open questions and the statistics stand elsewhere."""
    listed = [found.layout, *found.assumed, _of_beams(found.built), _of_corrosion(found)]
    if found.steel_loss or any(found.spalled.values()):
        listed.append(
            "The damage runs the column's whole length. The bars keep their bond and their "
            "ductility, and the links still hold them against buckling."
        )
    return [sentence for sentence in listed if sentence]


def warnings_of(found: Findings) -> list[str]:
    """The warnings, without the layout of the bars, which is an assumption."""
    return [note for note in found.notes if note != found.layout]
