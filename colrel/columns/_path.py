"""The points of a column's equilibrium path, by the arc-length method.

The load cannot be raised in steps, because a slender column's path has a *limit point*: the load
peaks, and then falls while the deflection grows. So a step is given a length, which is the
root-mean-square (RMS) change of strain over the whole column, and the load factor is one of the
unknowns. A step starts along the path's tangent, and Newton's method brings it back to the path.

Many columns are followed side by side, with the cases along the last axis of every array.
"""

from dataclasses import dataclass

import numpy as np

from colrel._core.aliases import Array, Flags, Indices
from colrel.columns._equilibrium import BeamColumn, newton_step

_ITERATIONS = 8  # Of Newton's method, in `advance`.
_SETTLED = 1e-3  # A correction there that is small enough, over the step.


@dataclass(frozen=True)
class Point:
    """A state of equilibrium, and the path's tangent there."""

    distance: Array  # Along the path, from the unloaded state.
    factor: Array  # On all the loads.
    slope: Array  # d factor / d distance, which is zero at a smooth limit point.
    strains: Array
    rates: Array  # d strains / d distance
    correction: Array  # The length of the last one. The tangent is from before it was made.

    def put(self, chosen: Flags, other: "Point") -> None:
        """Copy the chosen cases from `other`."""
        if np.count_nonzero(chosen):
            for name, values in vars(self).items():
                np.copyto(values, getattr(other, name), where=chosen)

    def fill(self, cases: Indices, other: "Point") -> None:
        """Overwrite some cases with `other`, which holds only those."""
        for name, values in vars(self).items():
            values[..., cases] = getattr(other, name)

    def along_tangent(self, step: Array) -> tuple[Array, Array]:
        """The strains and the load factor that are predicted a step away."""
        return self.strains + step * self.rates, self.factor + step * self.slope


def mean_product(member: BeamColumn, a: Array, b: Array) -> Array:
    """The mean, over the stations and over each one's area, of the product of two strains."""
    return member.radii.ravel() ** 2 @ np.einsum("ijc,ijc->ic", a, b) / a.shape[1]


def rms(member: BeamColumn, strains: Array) -> Array:
    """The length of a change of strain."""
    return np.sqrt(mean_product(member, strains, strains))


def corrected(member: BeamColumn, strains: Array, factor: Array) -> Point:
    """One iteration of Newton's method, from a guess. The point's `distance` is left at zero.

    The linearised column gives two changes of strain: one that restores equilibrium at the present
    load, and one per unit of extra load. Together they describe a straight line of equilibria. The
    answer is its nearest point to the guess, and its direction is the tangent.

    On the true path a column has no mode of buckling while its load rises, and one beyond the limit
    point. That says which way is onward. A state with more modes is on another branch, and is NaN.
    """
    restoring, per_load, buckling_modes = newton_step(member, strains, factor)
    onward = np.where(buckling_modes == 0, 1, np.where(buckling_modes == 1, -1, np.nan))
    slope = onward / rms(member, per_load)
    rates = slope * per_load
    along = mean_product(member, restoring, rates)
    across = restoring - along * rates
    factor = factor - along * slope
    return Point(np.zeros(len(factor)), factor, slope, strains + across, rates, rms(member, across))


def follows(member: BeamColumn, point: Point, start: Point) -> Flags:
    """Whether a point can be on the same branch of equilibrium as the `start` of its step.

    Newton's method may land on another, which the real column never reaches. Past a fork, such as
    a straight column's buckling load, the load still rises although the column is unstable. The
    tangent of `corrected` then points backwards.
    """
    return (mean_product(member, point.rates, start.rates) > 0) & (point.factor > 0)


def at_rest(member: BeamColumn, strains: Array) -> Point:
    """The start of the path, where the column has these strains under no load."""
    distance, factor, correction = np.zeros((3, len(member.axial)))
    tangent = corrected(member, strains, factor)
    return Point(distance, factor, tangent.slope, strains, tangent.rates, correction)


def unloaded(member: BeamColumn) -> Point:
    """The column before it is loaded, which only a prestress strains."""
    strains = member.unstrained()
    strains[0] = 1e-15  # Just in compression, so that the concrete is stiff.
    if np.any(member.section.prestress):
        for _ in range(8):  # Newton's method, for the strain at which the axial force is zero.
            forces, stiffness = member.response(strains[:, :1])
            strains[0] -= forces[0] / stiffness[0, 0]
    return at_rest(member, strains)


def advance(member: BeamColumn, start: Point, step: Array) -> tuple[Point, Flags]:
    """The equilibrium a step away from `start`, and where it was found."""
    strains, factor = start.along_tangent(step)
    for _ in range(_ITERATIONS):
        point = corrected(member, strains, factor)
        strains, factor = point.strains, point.factor
        if np.all(settled := point.correction < _SETTLED * np.abs(step)):
            break
    point.distance[:] = start.distance + step
    return point, settled & follows(member, point, start)
