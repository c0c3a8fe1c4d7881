"""How one column fails: its load, its mode and its deflected shape."""

from dataclasses import dataclass, field, replace

import numpy as np

from colrel._core.aliases import Array, Flags
from colrel._core.batching import take
from colrel.columns._equilibrium import BeamColumn
from colrel.columns._path import Point, advance
from colrel.columns._peak import FULL, Precision, failure_point
from colrel.columns._restrained import RestrainedColumn
from colrel.sections import STEEL_MODULUS
from colrel.tables import Table, Tabulated

_AT_LIMIT = 0.999  # A strain this near to its limit has reached it.
_SECTION_SPENT = 0.99  # A section with this share of its strength in use is on its diagram.
_STOCKY = 0.9  # A column with this share of its first-order strength owes little to deflection.
_RISING = 0.01  # At this slope of ln(load) against ln(strain), a path is short of its peak.
_SKEW = 0.002  # The share by which equal moments about the two axes are made to differ.
_PATH_STEPS = 24  # Up to the greatest load.
_FURTHER_STEPS = 35  # The most that are taken beyond it.


@dataclass(frozen=True, repr=False, eq=False)
class ColumnFailure(Tabulated):
    """A column at the greatest load that it can carry.

    Attributes
    ----------
    load_factor : float
        The factor on all the applied loads at failure.
    axial : float
        The force at failure, kN.
    mode : str
        "instability" if the load peaks with more than 1% of the critical section's strength
        unused, and the deflections have cost more than 10% of the column's. Otherwise a material
        fails, by "crushing" of the concrete, "bar yield" or "bar rupture".
    positions : array
        Each station's distance from the top, mm. An unbraced column that has only an effective
        length is shown as a cantilever of half of that.
    first_order, moments : array
        The moments at failure without and with the deflections, kNm. Both include the
        imperfections. There is a row for Mx, and one for My unless the column is uniaxial.
    shed : array
        What restrained ends take off the elastic first-order moment and N × deflection, to leave
        `moments`, kNm. It is zero for a pin-ended column.
    deflections : array
        Each station's deflection from the vertical through the top, mm, in the same rows.
    strains : array
        The strain of each station's most compressed fibre.

    Examples
    --------
    >>> import colrel as cr
    >>> from colrel.columns import analyse
    >>> section = cr.RectangularSection.evenly(300, 300, 2, 2, 20, 50)
    >>> load = cr.ColumnLoad(1000, mx_top=30, mx_bottom=30)
    >>> analyse(section, load, effective_length=7500, fc=25, fy=500).mode
    'instability'
    """

    load_factor: float
    axial: float
    mode: str
    positions: Array
    first_order: Array
    moments: Array
    shed: Array
    deflections: Array
    strains: Array
    _member: BeamColumn = field(repr=False)

    @property
    def critical(self) -> int:
        """The index of the station whose concrete is the most strained."""
        return int(np.argmax(self.strains))

    def path(self) -> tuple[Array, Array, Array]:
        """The loading of the critical station, from no load until past the peak or to crushing.

        Returns
        -------
        axial, moment, deflection : array
            The force (kN), the resultant moment (kNm) and the resultant deflection (mm).

        Examples
        --------
        >>> import colrel as cr
        >>> from colrel.columns import analyse
        >>> section = cr.RectangularSection.evenly(300, 300, 2, 2, 20, 50)
        >>> load = cr.ColumnLoad(1000, mx_top=30, mx_bottom=30)
        >>> found = analyse(section, load, effective_length=7500, fc=25, fy=500)
        >>> axial, moment, deflection = found.path()
        >>> round(axial.max()) == round(found.axial)
        True
        """
        member, rows = self._member, [(0.0, 0.0, 0.0)]
        with np.errstate(all="ignore"):
            peak = failure_point(member)
            step = peak.distance / _PATH_STEPS
            rising = _walk(member, peak, -step, _PATH_STEPS - 1)
            falling = _walk(member, peak, step, _FURTHER_STEPS)
        for point in [*reversed(rising), peak, *falling]:
            actions = member.forces(point.strains, point.factor)[:, self.critical, 0]
            sway = np.linalg.norm(member.deflections(point.strains)[:, self.critical])
            rows.append((actions[0] / 1e3, np.hypot.reduce(actions[1:]) / 1e6, float(sway)))
        axial, moment, deflection = np.array(rows).T
        return axial, np.abs(moment), deflection

    def table(self) -> Table:
        """The state of the critical station.

        Returns
        -------
        Table
            A row for each axis of bending.

        Examples
        --------
        >>> import colrel as cr
        >>> from colrel.columns import analyse
        >>> section = cr.RectangularSection.evenly(300, 300, 2, 2, 20, 50)
        >>> load = cr.ColumnLoad(1000, mx_top=30, mx_bottom=30)
        >>> found = analyse(section, load, effective_length=7500, fc=25, fy=500)
        >>> found.table().header
        ['Axis', 'First-order M (kNm)', 'Deflection (mm)', 'Total M (kNm)']
        """
        at = self.critical
        columns = {"First-order M (kNm)": self.first_order, "Deflection (mm)": self.deflections}
        if isinstance(self._member, RestrainedColumn):
            columns["Shed (kNm)"] = self.shed
        columns["Total M (kNm)"] = self.moments
        return Table(
            ["Axis", *columns],
            zip("xy", *(values[:, at] for values in columns.values()), strict=False),
            formats=".1f",
            title=f"Failure by {self.mode} at N = {self.axial:.0f} kN",
            note=f"That is {self.load_factor:.3f} times the loads. At {self.positions[at]:.0f} mm "
            f"from the top, the concrete's strain is {1e3 * self.strains[at]:.2f}‰.",
        )


def _walk(member: BeamColumn, point: Point, step: Array, steps: int) -> list[Point]:
    """Some points of one column's path, at equal steps from `point`, while its materials last."""
    points: list[Point] = []
    length = step
    for _ in range(steps):
        following, found = advance(member, point, length)
        if found[0] and member.usage(following.strains).max() <= 1 / _AT_LIMIT:
            points.append(point := following)
            length = step
        elif step[0] > 0:
            break
        else:  # On the way back the path is known to go on, beyond this corner.
            length = length + step
    return points


def _mode(member: BeamColumn, point: Point) -> str:
    """How a batch of one column fails.

    Both materials flatten at their strengths, so even a stocky column's load peaks a little before
    its concrete's ultimate strain. The peak alone is therefore no sign of instability.
    """
    crushed, torn = member.usage(point.strains).reshape(2, -1).max(axis=1) > _AT_LIMIT
    if crushed or torn:
        return "crushing" if crushed else "bar rupture"

    def share_of_strength(moments: Array) -> float:
        return float(point.factor[0] / failure_point(member.rigid(moments)).factor[0])

    total = member.forces(point.strains, point.factor)[1:] / point.factor
    spare = share_of_strength(total) < _SECTION_SPENT
    if spare and share_of_strength(member.first_order) < _STOCKY:
        return "instability"
    most, least = member.extremes(point.strains)
    yielded = np.any(-least * STEEL_MODULUS > member.fy)
    return "bar yield" if yielded and np.all(most < member.peak_strain) else "crushing"


def _stalled(member: BeamColumn, point: Point) -> Flags:
    """The columns whose paths ended early, because they bend exactly along a diagonal.

    A square one can then turn towards either axis, so its path forks and `failure_point` stops.
    A real column is never so exact. It takes one of the branches, and carries a little more.
    """
    sizes = np.abs(member.moments)
    equal = np.ptp(sizes, axis=0).max(axis=0) < _SKEW / 2 * sizes.max(axis=(0, 1))
    if len(sizes) == 1 or not equal.any():
        return np.zeros_like(equal)
    rising = point.slope * point.distance > _RISING * point.factor
    return equal & rising & (member.usage(point.strains).max(axis=0) < _AT_LIMIT)


def _skewed(member: BeamColumn) -> BeamColumn:
    return replace(member, moments=member.moments * np.array([1 + _SKEW, 1 - _SKEW])[:, None, None])


def load_factor(member: BeamColumn, precision: Precision = FULL) -> Array:
    """The factor on each column's loads at failure, or at that of an end that cannot shed."""
    point = failure_point(member, precision=precision)
    factor = point.factor
    if (again := _stalled(member, point)).any():
        factor[again] = failure_point(_skewed(take(member, again)), precision=precision).factor
    if isinstance(member, RestrainedColumn) and (keeps := member.keeps_moment).any():
        at_ends = failure_point(take(member, keeps).unshed(), precision=precision).factor
        factor[keeps] = np.minimum(factor[keeps], at_ends)
    return factor


def failure_of(member: BeamColumn) -> ColumnFailure:
    """Analyse a batch of one column."""
    point, height = failure_point(member), member.lengths[0, 0]
    if _stalled(member, point)[0]:
        point = failure_point(member := _skewed(member))
    if isinstance(member, RestrainedColumn) and member.keeps_moment[0]:
        at_ends = failure_point(ends := member.unshed())
        if at_ends.factor[0] < point.factor[0]:
            member, point = ends, at_ends
    factor = float(point.factor[0])
    first_order = factor * member.first_order[..., 0] / 1e6
    moments = member.forces(point.strains, point.factor)[1:, :, 0] / 1e6
    axial, deflections = factor * float(member.axial[0]) / 1e3, member.deflections(point.strains)
    shed = first_order + max(axial, 0) * deflections[..., 0] / 1e3 - moments
    return ColumnFailure(
        load_factor=factor,
        axial=axial,
        mode=_mode(member, point),
        positions=height * member.along,
        first_order=first_order,
        moments=moments,
        shed=shed if isinstance(member, RestrainedColumn) else np.zeros_like(shed),
        deflections=deflections[..., 0],
        strains=member.extremes(point.strains)[0][:, 0],
        _member=member,
    )
