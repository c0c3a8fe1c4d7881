"""Checking a column to a code."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from colrel._core.aliases import Array, Numeric
from colrel._core.errors import InputError
from colrel._core.validation import require
from colrel.codes.code import Bound, Code, Trial
from colrel.codes.combinations import Combination
from colrel.codes.editions import get_code
from colrel.codes.loading import Loading
from colrel.codes.member import Member
from colrel.codes.resistance import Resistance
from colrel.codes.shear import MILD_STEEL, bar_sizes, design_shear, web_of
from colrel.codes.working import Limit, PackedWorking, Step, Unrecorded, Working
from colrel.columns import Column
from colrel.loads.kinds import ONE_FLOOR
from colrel.probability.variable import plain
from colrel.sections import ParabolaRectangle, StressBlock
from colrel.tables import Table, Tabulated


class Trials(NamedTuple):
    """A code's rules applied to a column, or to a batch of columns."""

    code: Code  # With its factors for the column's use.
    member: Member
    resistance: Resistance
    combinations: list[Combination]
    loading: Loading
    trials: list[Trial]
    working: Working

    @property
    def utilisation(self) -> Array:
        """Each column's greatest utilisation, over the trials and the load combinations."""
        each = [np.where(trial.applies, trial.utilisation, 0) for trial in self.trials]
        return np.max(each, axis=(0, 1))

    @property
    def bounds(self) -> list[Bound]:
        """The limits that depend on the loads."""
        return [bound for trial in self.trials for bound in trial.bounds]

    @property
    def usage(self) -> Array:
        """The utilisation, or the share that is used of one of the `bounds` if that is greater."""
        return np.max([self.utilisation, *(each.share.max(axis=0) for each in self.bounds)], axis=0)

    def shear(self) -> list[Bound] | None:
        """The limit on shear about each axis that has any, or None if the code has no rule."""
        bounds, member = [], self.member
        for axis in member.axes:
            if not design_shear(member, self.loading, axis, Unrecorded()).any():
                continue
            lines = self.working.branch().about(axis)
            share = self._shear_share(axis, lines)
            if share is None:
                return None
            what = "Shear" if member.any_plane else "Shear from the moments about #"
            bounds.append(Bound(what, "", "{V#} ≤ {VR#}", share, lines))
        most = self.code.most_shear_sum
        if most is not None and len(bounds) == 2:
            lines = self.working.branch()
            for axis in member.axes:  # So that this limit's working shows both.
                self._shear_share(axis, lines.about(axis))
            share = (bounds[0].share + bounds[1].share) / most
            inequality = f"{{Vx}} / {{VRx}} + {{Vy}} / {{VRy}} ≤ {most:g}"
            bounds.append(Bound("Shear in both directions at once", "", inequality, share, lines))
        return bounds

    def _shear_share(self, axis: str, working: Working) -> Array | None:
        shear = design_shear(self.member, self.loading, axis, working)
        lines = working.where(shear > 0)
        web = web_of(self.member, axis, lines)
        resisted = self.code.shear_resistance(self.member, self.loading, axis, shear, web, lines)
        if resisted is None:
            return None
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(shear > 0, shear / resisted, 0)


def _combinations(column: Column, code: Code) -> list[Combination]:
    return [
        replace(each, reduction=code.imposed_reduction(each, column))
        if "imposed" in each.factors
        else each
        for each in code.combinations(column.effects)
    ]


def apply_rules(column: Column, code: Code, creep: float | None, searching: bool = False) -> Trials:
    """Run every check of strength that the code asks for.

    A search needs only a number that passes 1 where the utilisation does, which may cost far less.
    """
    working = Working()
    member = Member(column, creep, code.effective_length, working)
    strength = getattr(member, code.strength)
    rule = f"be at most {code.highest_strength:g} MPa, the strongest class of {code.name}"
    require(strength <= code.highest_strength, code.strength, strength, rule)
    if column.use is not None:
        code = code.for_use(column.above.used_as)
    combinations = _combinations(column, code)
    resistance = code.resistance(member, working)
    resistance.searching = searching
    loading = Loading(member, combinations, working)
    trials = code.trials(member, loading, resistance, working)
    return Trials(code, member, resistance, combinations, loading, trials, working)


@dataclass(frozen=True, eq=False)
class Case:
    """One check of strength under one load combination.

    Attributes
    ----------
    combination : Combination
        The load factors.
    label : str
        Which check it is, such as "about both axes".
    axial : float
        The design axial force in kN, positive in compression.
    mx, my : float
        The sizes of the design moments in kNm, with imperfections and second-order moments. A
        circle is checked in one plane, and `mx` is the resultant.
    axis : str
        "x" or "y": the axis of `moment`.
    moment : float
        The one moment in kNm that uses the section as much as `mx` and `my` do together. Plot it
        with `axial` on the interaction diagram for `axis`. It is infinite if the column buckles.
    utilisation : float
        The number by which the force and the moments must be divided to be just resisted.

    Examples
    --------
    >>> from colrel.codes import check
    >>> from colrel.columns import Column
    >>> from colrel.sections import RectangularSection
    >>> section = RectangularSection.evenly(300, 300, 2, 2, bar_diameter=25, axis_distance=50)
    >>> column = Column(section, effective_length=3000, fcu=30, fyk=460, dead=700, imposed=300)
    >>> case = check(column, "bs8110-1997").governing
    >>> case.combination.name, round(case.axial), round(case.moment, 1)
    ('1.4 G + 1.6 Q', 1460, 21.9)
    """

    combination: Combination
    label: str
    axial: float
    mx: float
    my: float
    axis: str
    moment: float
    utilisation: float
    _working: PackedWorking = field(repr=False)
    _index: int = field(repr=False)

    @property
    def working(self) -> list[Step]:
        """The steps from the characteristic strengths and loads to the utilisation."""
        return self._working.steps(self._index)


@dataclass(frozen=True, repr=False, eq=False)
class Check(Tabulated):
    """What `check` returns.

    Attributes
    ----------
    code : Code
        The code, with the factors that were used.
    cases : list of Case
        Every check of strength, under every load combination.
    limits : list of Limit
        The code's limits on steel, height, shape, links, shear and the second-order moment.
    notes : list of str
        What the check assumes, beyond the code's own rules.
    fc, fy : float
        The stresses in MPa with which the section's resistance is found. A code may reduce that
        resistance further, so draw it with `diagram`.
    law : ParabolaRectangle or StressBlock
        The concrete's law for that resistance.
    needs_links : bool
        Whether the concrete alone cannot resist the shear, and no links are stated. `passes` then
        holds only if the column has enough of them.
    shear_working : list of Step
        The working of the shear that uses the most of its resistance. It continues the lines that
        all the cases share, and is empty if there is no shear.

    Examples
    --------
    >>> from colrel.codes import check
    >>> from colrel.columns import Column
    >>> from colrel.sections import RectangularSection
    >>> section = RectangularSection.evenly(300, 300, 2, 2, bar_diameter=25, axis_distance=50)
    >>> column = Column(section, effective_length=3000, fcu=30, fyk=460, dead=700, imposed=300)
    >>> step = check(column, "bs8110-1997").working[2]
    >>> print(step.formula, "=", step.numbers, "=", step.result)
    fc = 0.67 × fcu / γc = 0.67 × 30 / 1.5 = 13.4 MPa
    """

    code: Code
    cases: list[Case]
    limits: list[Limit]
    notes: list[str]
    fc: float
    fy: float
    law: ParabolaRectangle | StressBlock
    needs_links: bool = False
    shear_working: list[Step] = field(default_factory=list)
    _member: Member = field(default=None, repr=False)  # type: ignore[assignment]
    _resistance: Resistance = field(default=None, repr=False)  # type: ignore[assignment]

    @property
    def lengths(self) -> dict[str, float]:
        """The effective length in mm that the code takes about each axis that it checks."""
        member = self._member
        return {axis: np.asarray(member.length[axis]).item() for axis in member.axes}

    def diagram(self, axis: str = "x", points: int = 101) -> tuple[Array, Array]:
        """The code's design interaction diagram, with any factor on resistance and cap on force.

        Parameters
        ----------
        axis : {"x", "y"}
            The `axis` of one of the cases.
        points : int
            About how many points.

        Returns
        -------
        force, moment : numpy.ndarray
            In kN and kNm, from pure tension to the greatest compression.

        Raises
        ------
        InputError
            If the column was not checked about that axis.
        """
        if axis not in (axes := self._member.axes):
            raise InputError(f"axis must be {' or '.join(axes)} for this column, not {axis!r}.")
        return self._resistance.diagram(axis, points)

    @property
    def governing(self) -> Case:
        """The case with the greatest utilisation, or the first of several that share it."""
        return max(self.cases, key=lambda case: round(case.utilisation, 9))

    @property
    def utilisation(self) -> float:
        """The greatest utilisation. It is infinite if the code finds that the column buckles."""
        return self.governing.utilisation

    @property
    def passes(self) -> bool:
        """Whether the column is strong enough, and keeps to all the limits."""
        return self.utilisation <= 1 and all(limit.met for limit in self.limits)

    @property
    def working(self) -> list[Step]:
        """The working of the governing case."""
        return self.governing.working

    def table(self) -> Table:
        """The worst case of each load combination, as a table.

        Returns
        -------
        Table
            The most heavily used comes first. A note names any limit that is broken.
        """
        worst: dict[str, Case] = {}
        for case in sorted(self.cases, key=lambda case: -round(case.utilisation, 9)):
            worst.setdefault(case.combination.name, case)
        broken = [f"{limit.what}: not {limit.numbers}." for limit in self.limits if not limit.met]
        verdict = "passes" if self.passes else "fails"
        return Table(
            ["Combination", "Check", "N (kN)", "Mx (kNm)", "My (kNm)", "Utilisation"],
            [(name, c.label, c.axial, c.mx, c.my, c.utilisation) for name, c in worst.items()],
            formats=["", "", ".0f", ".1f", ".1f", ".3f"],
            title=f"{self.code.title}: {verdict}, with a utilisation of {self.utilisation:.3f}",
            note=" ".join(broken),
        )


def check(column: Column, code: str | Code, *, creep: float | None = None) -> Check:
    """Check a column at the ultimate limit state, under every load combination of a code.

    The utilisation is the design force and moments over the section's design resistance at the
    same eccentricity. The shear that the end moments imply is checked as a limit, and so are the
    size and spacing of any links. The check leaves out fire, cracking and other detailing.

    Parameters
    ----------
    column : Column
        One column with symmetrical bars. Given its ends, it takes the code's own effective length.
        If it is `uniaxial`, it is checked about x alone.
    code : str or Code
        An edition's name, as for `get_code`, or a code with factors of your own.
    creep : float, optional
        The final creep coefficient φ(∞, t0), if not the column's own. Only EN 1992 uses it.

    Returns
    -------
    Check
        The utilisation, each case's design force and moments, the limits, and the working.

    Raises
    ------
    InputError
        If the code is not known, the column is a batch, its bars are not symmetrical, or its
        concrete is stronger than the code covers.

    Examples
    --------
    >>> from colrel.codes import check
    >>> from colrel.columns import Column, ColumnLoad
    >>> from colrel.sections import RectangularSection
    >>> section = RectangularSection.evenly(300, 400, 2, 3, bar_diameter=25, axis_distance=50)
    >>> dead = ColumnLoad(900, mx_top=40, mx_bottom=-20)
    >>> column = Column(section, effective_length=3000, fcu=30, fyk=460, dead=dead, imposed=300)
    >>> result = check(column, "bs8110-1997")
    >>> result.passes, round(result.utilisation, 2)
    (True, 0.75)
    """
    rules = get_code(code)
    if np.prod(getattr(column, "shape", ())) > 1:
        raise InputError(
            f"check takes one column, not a batch of shape {column.shape}. Use a loop."
        )
    found = apply_rules(column, rules, creep)
    rules, axial = found.code, found.loading.axial

    def case(trial: Trial, working: PackedWorking, index: int) -> Case:
        def pick(values: ArrayLike) -> float:
            return np.broadcast_to(values, axial.shape)[index].item()

        return Case(
            found.combinations[index],
            trial.label,
            pick(axial),
            pick(trial.mx),
            pick(trial.my),
            "x" if pick(trial.about_x) else "y",
            pick(trial.moment),
            pick(trial.utilisation),
            working,
            index,
        )

    workings = [PackedWorking(trial.working) for trial in found.trials]
    cases = [
        case(trial, working, index)
        for index in range(len(found.combinations))
        for trial, working in zip(found.trials, workings, strict=True)
        if np.broadcast_to(trial.applies, axial.shape)[index]
    ]
    member, resistance = found.member, found.resistance
    links, shear = _link_limits(found), found.shear()
    in_shear = [_at_worst(bound) for bound in shear or ()]
    unproved = [limit for limit in in_shear if not limit.met and column.links is None]
    return Check(
        rules,
        cases,
        [
            *rules.limits(member, axial.max(), found.working.branch()),
            *map(_at_worst, found.bounds),
            *links,
            *([] if unproved else in_shear),
        ],
        [
            *_notes(member, column),
            *rules.notes(member, column.loads),
            *_link_notes(column, links, shear, unproved),
        ],
        np.asarray(resistance.fc).item(),
        np.asarray(resistance.fy).item(),
        resistance.law,
        bool(unproved),
        _shear_working(found, shear or []),
        member,
        resistance,
    )


def relative_slenderness(
    column: Column, code: str | Code, *, creep: float | None = None
) -> Numeric:
    """A column's slenderness, over that at which a code begins to call it slender.

    Each code measures slenderness in its own way, and some limits depend on the loads. This puts
    them on one scale.

    Parameters
    ----------
    column : Column
        It may be a batch.
    code : str or Code
        An edition's name, as for `get_code`, or a code with factors of your own.
    creep : float, optional
        The final creep coefficient φ(∞, t0), if not the column's own. Only EN 1992 uses it.

    Returns
    -------
    float or numpy.ndarray
        The greatest over the axes and the load combinations. Below 1, the column is short in all.

    Examples
    --------
    >>> from colrel.codes import relative_slenderness
    >>> from colrel.columns import Column
    >>> from colrel.sections import RectangularSection
    >>> section = RectangularSection.evenly(300, 300, 2, 2, bar_diameter=25, axis_distance=50)
    >>> column = Column(section, effective_length=3600, fcu=30, fyk=460, dead=700)
    >>> print(f"{relative_slenderness(column, 'bs8110-1997'):.2f}")
    0.80
    """
    found = apply_rules(column, get_code(code), creep, searching=True)
    member, loading = found.member, found.loading
    each = [found.code.relative_slenderness(member, loading, axis) for axis in member.axes]
    return plain(np.max([np.broadcast_to(x, loading.axial.shape) for x in each], axis=(0, 1)))


def _at_worst(bound: Bound) -> Limit:
    """A limit, with the numbers of the combination that uses the most of it."""
    worst = int(np.argmax(bound.share))
    met = bound.share[worst] <= 1
    return bound.working.limit(bound.what, bound.clause, bound.inequality, met, worst)


def _link_limits(found: Trials) -> list[Limit]:
    links, bars = found.member.column.links, bar_sizes(found.member)
    if links is None or bars is None:
        return []
    working = found.working.branch()
    working.given({"dl": links.diameter, "sv": links.spacing})
    working.given({"smallest bar": bars[0], "largest bar": bars[1]})
    return found.code.link_limits(found.member, links, bars, working)


def _shear_working(found: Trials, shear: list[Bound]) -> list[Step]:
    if not shear:
        return []
    bound = max(shear, key=lambda bound: bound.share.max())
    case = int(np.argmax(bound.share))
    steps = bound.working.steps(case)
    loads = [step for step in steps if step.formula.startswith("N = ")]
    return loads + steps[len(found.working.steps(case)) :]


def _link_notes(
    column: Column, limits: list[Limit], shear: list[Bound] | None, unproved: list[Limit]
) -> list[str]:
    notes = [] if limits else ["The links' size and spacing are not checked."]
    if column.links is None:
        notes = ["No links are stated, so their size and spacing are not checked."]
    if shear is None:
        notes.append("Shear is not checked.")
    elif shear and column.links is not None:
        steel = "" if column.links.fy else f", of {MILD_STEEL:g} MPa steel"
        notes.append(f"Shear is checked in each direction, with two legs of a link{steel}.")
    for limit in unproved:
        asked, resisted = limit.numbers.split(" ≤ ")
        notes.append(
            f"{limit.what} is {asked} kN, and the concrete alone resists {resisted} kN. The column "
            "needs links for it, so state them."
        )
    return notes


def _notes(member: Member, column: Column) -> list[str]:
    notes = []
    if column.uniaxial:
        notes.append("The column is held against bending about y, and is checked about x alone.")
    if ONE_FLOOR in column.effects:
        force = (
            "no force" if column.floors == np.inf else f"the force of one floor in {column.floors}"
        )
        notes.append(f"Q1 is the imposed load as a pattern: its full moments, with {force}.")
    if member.any_plane:
        notes.append(
            "The circle is checked in the plane of its larger resultant end moment, with the "
            "longer effective length, and as unbraced if it is so either way. Its bars are turned "
            "to the weaker of two positions: one bar on the plane's compressed side, or two "
            "astride it."
        )
    return notes
