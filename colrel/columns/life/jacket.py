"""A column in a concrete jacket, which strains only from the day it is cast.

First the old column alone carries the lasting loads, and its strains at each station are noted.
From then on the two share one plane of *further* strain. So the old section responds to the whole
strain, and the jacket to that less the noted one. The laws have no memory, so the failure load does
not depend on how the loads then rise, and the usual analysis finds it.

The jacket is taken to creep as much as the old concrete, which is cautious for a slender column.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from colrel._core.aliases import Array, Flags, Numeric
from colrel._core.batching import in_chunks, take
from colrel._core.validation import require
from colrel.columns._equilibrium import BeamColumn, newton_step
from colrel.columns._path import at_rest, unloaded
from colrel.columns._peak import DRAFT, failure_point
from colrel.columns._restrained import RestrainedColumn
from colrel.columns.definition import Definition
from colrel.columns.life.interventions import Jacket
from colrel.columns.limit_state import ColumnLimitState, lasting_inputs
from colrel.loads.kinds import KINDS
from colrel.sections import CircularSection, ParabolaRectangle, RectangularSection, Section
from colrel.sections.geometry import hole_radius
from colrel.sections.laws import concrete_modulus
from colrel.sections.stresses import concrete_response

JACKET_VARIABLES = ("jacket_fcu", "jacket_fy")
"""The jacket's strengths, as standard normal variables."""

_ITERATIONS = 12  # Of Newton's method, at a fixed load.
_SETTLED = 1e-7  # A correction of strain that is small enough.
_NEAR_FAILURE = 0.9  # A column that cannot bear its lasting loads is cast at this share of failure.
_CHUNK = 8192


def jacket_section(jacket: Jacket, section: Section) -> Section:
    """The jacket's outer outline and its bars, round a section as it was built."""
    added, bars = 2 * jacket.thickness, (jacket.bar_diameter, jacket.thickness / 2)
    if not isinstance(section, RectangularSection):
        hole = 2 * float(hole_radius(section))
        return CircularSection.evenly(section.h + added, jacket.bars, *bars, inner_diameter=hole)
    rule = "be a multiple of 4 round a rectangle"
    require(jacket.bars % 4 == 0, "A jacket's bars", jacket.bars, rule)
    along = jacket.bars // 4 + 1
    return RectangularSection.evenly(section.b + added, section.h + added, along, along, *bars)


@dataclass(frozen=True, kw_only=True)
class JacketedColumn(BeamColumn):
    """The old column, with a jacket that was cast when its strains were `locked`.

    `shell` has the jacket's materials and bars, and fills its whole outline. `offset` is its centre
    (y, x) from the old column's, mm, which is not zero if one face had lost its cover.
    """

    shell: BeamColumn
    locked: Array
    offset: tuple[float, float]

    def _to_shell(self, size: int) -> Array:
        """The matrix that turns a strain plane about the old centre into one about the jacket's."""
        matrix = np.eye(size)
        matrix[0, 1:] = self.offset[: size - 1]
        return matrix

    def usage(self, strains: Array) -> Array:
        """The strains of both parts over their limits."""
        further = np.tensordot(self._to_shell(len(strains)), strains - self.locked, 1)
        return np.concatenate([super().usage(strains), self.shell.usage(further)])

    def response(self, strains: Array) -> tuple[Array, Array]:
        """The old section's forces and stiffness, plus the shell's, less those of its hollow."""
        forces, stiffness = super().response(strains)
        further = strains - self.locked[:, : strains.shape[1]]  # Without any station for sway.
        shell, move = self.shell, self._to_shell(len(strains))
        filled = shell.response(np.tensordot(move, further, 1))
        law = shell.peak_strain, shell.exponent
        hollow = concrete_response(self.section._outline, self.plane(further), *law)
        forces += np.tensordot(move.T, filled[0], 1) - shell.fc * hollow[0]
        moved = np.tensordot(move.T, np.tensordot(move.T, filled[1], 1).swapaxes(0, 1), 1)
        return forces, stiffness + moved - shell.fc * hollow[1]


@dataclass(frozen=True, kw_only=True)
class JacketedRestrainedColumn(JacketedColumn, RestrainedColumn):
    """The same, between the springs that the old column had."""


def _equilibrium(member: BeamColumn, factor: Array) -> tuple[Array, Flags]:
    """The strains at a fixed load factor, and whether they are stable and within their limits."""
    strains = unloaded(member).strains
    for _ in range(_ITERATIONS):
        change, _, unstable = newton_step(member, strains, factor)
        strains = strains + change
        if not np.any(unsettled := np.abs(change * member.radii).max(axis=(0, 1)) > _SETTLED):
            break
    return strains, ~unsettled & (unstable == 0) & (member.usage(strains).max(axis=0) < 1)


def _at_casting(member: BeamColumn, preload: float) -> Array:
    """The old column's strains under a share of its loads."""
    strains, stands = _equilibrium(member, np.full(len(member.axial), preload))
    if not stands.all():
        weak = take(member, ~stands)
        factor = np.minimum(preload, _NEAR_FAILURE * failure_point(weak).factor)
        strains[..., ~stands] = _equilibrium(weak, factor)[0]
    return strains


def jacketed_factor(
    member: BeamColumn,
    casting: BeamColumn,
    preload: float,
    shell: BeamColumn,
    offset: tuple[float, float],
) -> Array:
    """λ of `member`, if it was jacketed under `preload` times the loads of `casting`."""
    own = {field.name: getattr(member, field.name) for field in fields(member)}
    locked = _at_casting(casting, preload)
    kind = JacketedRestrainedColumn if isinstance(member, RestrainedColumn) else JacketedColumn
    both = kind(**own, shell=shell, locked=locked, offset=offset)
    start = at_rest(both, _equilibrium(both, np.zeros(len(member.axial)))[0])
    factor = failure_point(both, start, DRAFT).factor
    if isinstance(member, RestrainedColumn) and (keeps := member.keeps_moment).any():
        ends, old, new = (take(each, keeps).unshed() for each in (member, casting, shell))
        factor[keeps] = np.minimum(factor[keeps], jacketed_factor(ends, old, preload, new, offset))
    return factor


def _factors(
    jacket: Jacket,
    new: Definition,
    offset: tuple[float, float],
    lasting: Mapping[str, Numeric],
    state: ColumnLimitState,
    **values: Array,
) -> list[Array]:
    """λ for flat arrays of the inputs. `new` is a column of the jacket's outline and materials."""
    strengths = lasting_inputs(new, state.statistics)
    fcu, fy = (strengths[x].from_standard(values.pop(f"jacket_{x}")) for x in ("fcu", "fy"))
    member, zero = state.member(**values), np.zeros_like(fcu)
    stretch = member.peak_strain / state.member(**values | {"θφ": zero}).peak_strain
    law, cylinder = ParabolaRectangle.for_class(jacket.fck), new.fck / new.fcu * fcu
    fc = state.statistics.in_situ * cylinder
    peak = law.exponent * fc / concrete_modulus(cylinder)
    shell = replace(
        member,
        section=new.section,
        fc=fc,
        fy=fy,
        peak_strain=stretch * peak,
        ultimate_strain=stretch * np.maximum(law.ultimate_strain, peak),
        exponent=law.exponent,
        cover=zero,
    )
    # The old concrete must have one law throughout, or its stress would jump at the casting.
    casting = replace(
        state.member(**values | {name: zero + value for name, value in lasting.items()}),
        peak_strain=member.peak_strain,
        ultimate_strain=member.ultimate_strain,
    )
    return [jacketed_factor(member, casting, jacket.preload, shell, offset)]


def jacketed_factors(
    jacket: Jacket,
    column: Definition,
    lost: Mapping[str, float],
    state: ColumnLimitState,
    inputs: dict[str, Any],
) -> Array:
    """θR λ / θE at these inputs. `column` is as built, and `state` has some cover `lost`."""
    section = jacket_section(jacket, column.section)
    new = column.replace(section=section, fck=jacket.fck, fyk=jacket.fyk)
    top, bottom, left, right = (lost.get(face, 0.0) for face in ("top", "bottom", "left", "right"))
    offset = (top - bottom) / 2, (right - left) / 2
    actions = column.actions(state.statistics)
    lasting: dict[str, Numeric] = {
        KINDS[name].level: actions[name].lasting for name in column.loads
    }
    if column.imposed is not None:
        lasting["Qk"] = column.imposed.axial
    lasting = {name: value for name, value in lasting.items() if name in inputs}
    with np.errstate(all="ignore"):
        factors = in_chunks(
            partial(_factors, jacket, new, offset, lasting), state, _CHUNK, **inputs
        )
    return inputs["θR"] * np.fmax(factors[0], np.finfo(float).eps) / inputs["θE"]
