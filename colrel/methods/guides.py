"""Design points that only guide sampling, from few calls of a costly limit state.

Sampling takes out their error, so two decimals will do, and nothing need be known of the surface's
corners or its curvature. But a failure mode that is missed would hardly be sampled.
"""

from typing import NamedTuple

import numpy as np

from colrel._core.aliases import Array, Indices, Numeric
from colrel.methods._probes import probe_cloud, probe_spread
from colrel.methods.design_points import design_points
from colrel.methods.geometry import dot, length
from colrel.methods.hlrf import SAME_POINT, Accuracy, hlrf, linearise
from colrel.probability import Normal
from colrel.probability.space import StandardSpace

ROUGH = Accuracy((0.02,), 0.05)
"""The error in β is under 0.01. The differences are wide, for a margin with few figures."""

_BROAD = Accuracy((0.3, -0.3), 0.1)  # These differences straddle a corner, and see both its sides.

# The search starts so far from the origin. On a plane of symmetry it would stay there, on a ridge.
_ASKEW = 0.3
_PROBE_PAIRS = 24
_SUSPECTS = 3  # Of each case's probes, which are followed.
_ELSEWHERE = 0.3  # Within this share of β of a design point, its own samples see everything.
_FURTHER = 1.0  # A mode that is this much further out than the nearest of all adds next to nothing.


class Guides(NamedTuple):
    """Design points, of which a case may have several. One with none has a row of NaN."""

    cases: Indices
    beta: Array
    alpha: Array  # (variables, points)

    def nearest(self) -> Indices:
        """The position of each case's nearest point, in the order of the cases."""
        order = np.lexsort((self.beta, self.cases))
        return order[np.unique(self.cases[order], return_index=True)[1]]

    def take(self, chosen: Indices) -> "Guides":
        """Some of the points."""
        return Guides(self.cases[chosen], self.beta[chosen], self.alpha[:, chosen])


def _only(space: StandardSpace, cases: Indices) -> StandardSpace:
    """The space of just these cases."""

    def margin(case: Numeric, **u: Numeric) -> Array:
        case, *point = np.broadcast_arrays(case, *(u[name] for name in space.names))
        flat = np.reshape(point, (space.dimension, 1, -1))
        return space.margin(flat, case.ravel().astype(int)).reshape(case.shape)

    normals = {name: Normal(0, 1) for name in space.names}
    return StandardSpace(margin, normals, {"case": cases.astype(float)}, None, cases.shape, True)


def settled(
    space: StandardSpace,
    draft: StandardSpace,
    start: Array,
    cases: Indices,
    known: Array | None = None,
) -> Guides:
    """The design point that is near each start, or NaN if that is its `known` one or there is none.

    A search that stalls, on a corner or a small step in the margin, is made again more broadly.
    Only if that stalls too is its case left to FORM, which costs far more.
    """
    with np.errstate(all="ignore"):
        found = hlrf(draft, start, cases, known, ROUGH)
        if np.any(lost := ~found.converged & ~found.repeated):
            start = np.broadcast_to(start, found.u.shape)[:, lost]
            again = hlrf(
                draft, start, cases[lost], None if known is None else known[:, lost], _BROAD
            )
            for field, values in zip(found, again, strict=True):
                field[..., lost] = values
    points = Guides(cases, dot(found.u, found.alpha), found.alpha)
    if np.any(lost := ~found.converged & ~found.repeated):
        hard, each = np.unique(cases[lost], return_inverse=True)
        solved = design_points(_only(space, hard), "quick")
        points.beta[lost], points.alpha[:, lost] = solved.beta[each], solved.alpha[:, each]
    return points


def _suspects(space: StandardSpace, first: Guides) -> Array:
    """Each case's probes at which g falls furthest below its tangent plane."""
    cloud = np.hstack([np.zeros((space.dimension, 1)), probe_cloud(space.dimension, _PROBE_PAIRS)])
    probes = cloud[:, :, None] * probe_spread(first.beta)
    g = space.margin(probes, first.cases)
    shortfall = g / g[0] - (1 - dot(probes, first.alpha[:, None]) / first.beta)
    return np.take_along_axis(probes, shortfall.argsort(axis=0)[None, :_SUSPECTS], axis=1)


def _hidden_modes(space: StandardSpace, draft: StandardSpace, first: Guides) -> list[Guides]:
    """Other design points. As in `_spheres`, a probe's own normal points to the mode there."""
    first = first.take(np.flatnonzero(first.beta > 0))  # The probes need a safe origin, and a β.
    if not len(first.cases):
        return []
    owner = first.take(np.tile(np.arange(len(first.cases)), _SUSPECTS))
    point, known = _suspects(draft, first).reshape(space.dimension, -1), owner.beta * owner.alpha
    for _ in range(2):
        plane = linearise(draft, point, owner.cases, ROUGH)
        point = np.nan_to_num(owner.beta * plane.alpha)
    elsewhere = length(point - known) > _ELSEWHERE * owner.beta
    promising = elsewhere & (plane.beta < np.maximum(owner.beta, first.beta.min() + _FURTHER))
    if not promising.any():
        return []
    found = settled(space, draft, point[:, promising], owner.cases[promising], known[:, promising])
    return [found.take(np.flatnonzero(found.beta > 0))]


def _distinct(points: Guides) -> Guides:
    """The points, less any that repeats a nearer one of its case."""
    points = points.take(np.argsort(points.beta))
    alike = length(points.alpha[:, :, None] - points.alpha[:, None]) < SAME_POINT
    repeats = np.tril(alike & (points.cases[:, None] == points.cases), -1).any(axis=1)
    return points.take(np.flatnonzero(~repeats))


def guides(space: StandardSpace, draft: StandardSpace) -> Guides:
    """The design points of a few cases. Where a rough search will not do, FORM's own is made.

    `draft` is the same space with a quicker and rougher margin, and only FORM uses `space`.
    """
    cases = np.arange(space.size)
    first = settled(space, draft, _ASKEW * np.sin(np.arange(space.dimension) ** 2)[:, None], cases)
    with np.errstate(all="ignore"):
        parts = zip(first, *_hidden_modes(space, draft, first), strict=True)
    return _distinct(Guides(*(np.concatenate(part, axis=-1) for part in parts)))
