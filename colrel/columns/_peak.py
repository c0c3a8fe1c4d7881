"""Follow a column's equilibrium path as it is loaded, up to the greatest load that it can carry.

The column fails at the limit point (instability), or sooner if a material reaches its ultimate
strain. A round of the search costs one iteration of Newton's method. Each column of a batch is at
its own stage in it, so that none waits while another corrects a step.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from colrel._core.aliases import Array, Flags, Indices
from colrel._core.batching import each_array, take
from colrel.columns._equilibrium import BeamColumn
from colrel.columns._path import Point, corrected, follows, rms, unloaded

_FIRST_STEP = 0.3  # Of the concrete's peak strain or of Euler's strain, whichever is less.
_GROWTH = 0.6  # The longest step, over the distance so far.
_CUT = 0.4  # A step that is lost is tried again at this share of its length.
# Newton's iterations before a step is lost. A shorter first step would be no easier, because the
# cracks are as deep under any small load.
_ITERATIONS, _FIRST_ITERATIONS = 3, 6
_LAG = 2  # A point's tangent may belong so many times its last correction away.
_DOUBT = 3  # Trouble within so many of a point's last corrections may be its own fault.
_STRICTER = 0.2  # After such trouble, the tolerance is multiplied by this.
_INSET = 0.25  # A target keeps this share of the bracket from its ends.
_MOST_ROUNDS = 300


class Precision(NamedTuple):
    """How closely a path is followed. Lengths are shares of the distance along it."""

    tolerance: float  # A correction this small, over its step, leaves an error of about its square.
    near: float  # Failure is extrapolated from this near, with an error of about the square.
    same_load: float  # A bracket that holds the greatest load to within this share has closed.
    shortest: float  # If a step this short is lost, the path has ended.


FULL = Precision(tolerance=0.05, near=1e-5, same_load=1e-9, shortest=1e-4)
"""Smooth enough for FORM's finite differences."""

DRAFT = Precision(tolerance=0.1, near=1e-2, same_load=3e-4, shortest=2e-3)
"""The load to three or four figures, which is enough for sampling."""


def _first_step(member: BeamColumn) -> Array:
    euler = ((np.pi * member.radii[1:, 0] / member.buckling_lengths()) ** 2).min(axis=0)
    return _FIRST_STEP * np.minimum(member.peak_strain, euler)


def _to_ultimate_strain(member: BeamColumn, point: Point) -> Array:
    """The step that would bring a first strain to its limit. It is negative if one is past it."""
    usage, nudge = member.usage(point.strains), 1e-9
    rate = (member.usage(point.strains + nudge * point.rates) - usage) / nudge
    return ((1 - usage) / np.maximum(rate, nudge)).min(axis=0)


@dataclass
class _ArcStep:
    """The step that each column is taking, and the guess that Newton's method has reached."""

    start: Point
    length: Array  # It is negative for a step back.
    target: Array  # How far its end lies from the bracket's `before`.
    strains: Array
    factor: Array
    iterations: Indices
    tolerance: Array

    def iterate(self, member: BeamColumn) -> tuple[Point, Flags, Flags]:
        """The corrected guess, where it has settled, and where it is worth correcting again."""
        point, start = corrected(member, self.strains, self.factor), self.start
        size, moved = abs(self.length), rms(member, point.strains - start.strains)
        point.distance[:] = start.distance + np.copysign(moved, self.length)
        self.iterations += 1
        allowed = self.tolerance * np.minimum(size, moved) + 1e-9 * point.distance
        settled = point.correction < allowed
        hopeful = self.iterations < np.where(start.distance > 0, _ITERATIONS, _FIRST_ITERATIONS)
        hopeful &= point.correction < size + _LAG * start.correction  # Or else it is diverging.
        return point, settled, hopeful & ~settled

    def renew(self, again: Flags, point: Point, target: Array, length: Array) -> None:
        """Keep the `point` as the guess where a step goes on, and elsewhere begin a new step."""
        self.strains, self.factor = self.start.along_tangent(length)
        np.copyto(self.strains, point.strains, where=again)
        np.copyto(self.factor, point.factor, where=again)
        self.length = np.where(again, self.length, length)
        self.target = np.where(again, self.target, target)
        self.iterations *= again


@dataclass
class _Search:
    """The search for each column's failure, which `before` and `beyond` bracket."""

    member: BeamColumn
    cases: Indices
    step: _ArcStep
    earlier: Point  # What `before` was until its last step.
    before: Point  # The furthest point short of failure.
    beyond: Point  # The nearest point past it.
    width: Array  # Between those two. It is infinite until there is a point past failure.
    first_step: Array
    longest_step: Array

    @classmethod
    def begun(cls, member: BeamColumn, start: Point, precision: Precision) -> "_Search":
        """The search, with its first step predicted."""
        first = _first_step(member)
        origin, *bracket = (each_array(start, np.copy) for _ in range(4))
        cases, tolerance = np.arange(len(first)), np.full(len(first), precision.tolerance)
        step = _ArcStep(origin, first, first, *start.along_tangent(first), 0 * cases, tolerance)
        earlier, before, beyond = bracket
        unknown, no_limit = np.full((2, len(first)), np.inf)
        return cls(member, cases, step, earlier, before, beyond, unknown, first, no_limit)

    def _narrow(self, point: Point, found: Flags, failed: Flags) -> Flags:
        """Let each new point replace the bracket's end on its own side. Gives where it widened."""
        self.earlier.put(found & ~failed, self.before)
        self.before.put(found & ~failed, point)
        self.beyond.put(found & failed, point)
        bracketed = np.isfinite(self.width) | found & failed
        width = rms(self.member, self.beyond.strains - self.before.strains)
        widened = bracketed & (width > self.width + abs(self.step.length) / 2)
        self.width = np.where(bracketed & ~widened, width, self.width)
        return widened

    def _retreat(self, lost: Flags, unsettled: Flags, widened: Flags) -> None:
        """Shorten a step that is lost, and give up any end of the bracket that has misled us."""
        step, before, earlier = self.step, self.before, self.earlier
        span = self.width + _LAG * self.beyond.correction
        tried = np.where(widened, span, np.maximum(abs(step.length), step.target))
        doubted = (widened | unsettled) & (tried < _DOUBT * before.correction)
        doubted &= before.distance > earlier.distance
        tried = np.where(doubted, before.distance - earlier.distance, tried)
        np.copyto(self.longest_step, _CUT * tried, where=lost)
        before.put(doubted, earlier)
        self.width[widened | doubted] = np.inf
        step.tolerance[widened | doubted] *= _STRICTER
        step.start.put(lost, before)

    def _tangents_meet(self) -> tuple[Array, Array]:
        """How far from `before` the tangents at the bracket's ends meet, and the load factor."""
        a, b = self.before, self.beyond
        run = (b.factor - a.factor - b.slope * self.width) / (a.slope - b.slope)
        run = np.minimum(np.maximum(run, 0), self.width)
        return run, a.factor + a.slope * run

    def round(self, precision: Precision) -> Flags:
        """One round of `failure_point`. Gives the cases that end, whose answer is `before`."""
        member, step, before, beyond = self.member, self.step, self.before, self.beyond

        # 1. Correct the guess. If it has settled on the path, narrow the bracket.
        point, settled, again = step.iterate(member)
        found = settled & follows(member, point, step.start)
        to_ultimate = _to_ultimate_strain(member, point)
        failed = (point.slope < 0) | (to_ultimate < 0)
        widened = self._narrow(point, found, failed)
        found &= ~widened
        self.longest_step[found & (step.iterations == 1)] *= 2

        # 2. Retreat from a step that is lost.
        if np.count_nonzero(lost := ~found & ~again):
            self._retreat(lost, lost & ~settled, widened)

        # 3. Estimate the step to failure. Places in the bracket are measured from `before`.
        bracketed = np.isfinite(self.width)
        has_limit_point = bracketed & (beyond.slope < 0)
        low, high = -_LAG * before.correction, self.width + _LAG * beyond.correction
        here = np.where(found & failed, self.width, 0)
        moved = point.distance - step.start.distance
        to_zero_slope = moved * point.slope / (step.start.slope - point.slope)
        to_failure = np.fmin(to_ultimate, np.where(has_limit_point, to_zero_slope, np.inf))
        material_fails = to_failure == to_ultimate
        converging = found & (here + to_failure > low) & (here + to_failure < high)
        # A secant says nothing beyond its own length, or if it is shorter than its start's lag.
        unsure = np.maximum(abs(to_failure), _LAG * step.start.correction)
        converging &= material_fails | (unsure < abs(moved))

        # 4. Where that estimate is not converging, divide the bracket.
        run, corner_load = self._tangents_meet()
        to_corner = np.minimum(np.maximum((run - low) / (high - low), _INSET), 1 - _INSET)
        share = np.where(has_limit_point, to_corner, 0.5)
        target = np.where(converging, here + to_failure, low + share * (high - low))

        # 5. Finish. The load runs straight to a material's failure, and in a parabola to a peak.
        near = precision.near * point.distance
        converged = converging & (abs(to_failure) + point.correction < near)
        blur = np.maximum(before.slope, -beyond.slope) * (before.correction + beyond.correction)
        closed = corner_load + blur < (1 + precision.same_load) * before.factor
        closed &= has_limit_point & (run > 0)
        closed |= high - low < np.minimum(near, precision.shortest * point.distance)
        closed &= found & ~converged
        np.copyto(before.factor, corner_load, where=closed & has_limit_point)
        rise = point.slope * to_failure / np.where(material_fails, 1, 2)
        np.copyto(point.factor, point.factor + rise, where=converged)
        before.put(converged, point)

        # 6. Begin the next step.
        reach = np.maximum(_GROWTH * before.distance, self.first_step)
        target = np.minimum(target, np.minimum(self.longest_step, reach))
        step.start.put(found, point)
        step.renew(again, point, target, target - here)
        shortest = precision.shortest * np.maximum(before.distance, 1e-3 * self.first_step)
        return converged | closed | (self.longest_step < shortest)


def failure_point(
    member: BeamColumn, start: Point | None = None, precision: Precision = FULL
) -> Point:
    """The state in which each column carries its greatest load.

    A column with strains locked into it needs its `start`, which is its equilibrium under no load.

    Failure is bracketed between a point short of it and a point past it. In each round:

    1. Correct the guess at the step's end. Once it has settled, the new point replaces the end of
       the bracket on its own side.
    2. A step is lost if it will not settle, or settles on another branch, and it is then cut. It is
       lost too if it widens the bracket, whose far end must have been on another branch. Trouble
       very near to `before` means that this point settled only by chance, and so it is given up.
    3. Estimate the step to failure, as the shorter of two. The step to a material's ultimate strain
       comes from Newton's method. Once the load has been seen to fall, the step to the limit point
       comes from the secant method, as the place where the path's slope is zero.
    4. The estimate may leave the bracket or fail to shrink, as where the bars yield and the peak is
       a sharp corner. Then aim where the tangents at the bracket's ends meet, or else bisect.
    5. Finish when the step or the bracket is small enough.
    6. Keep the next step short enough for Newton's method, and start it from a point on the path.

    A column that cannot be followed further, such as a perfectly straight one at its buckling load,
    fails at the last stable state that was found.
    """
    with np.errstate(all="ignore"):
        answer = start or unloaded(member)
        search = _Search.begun(member, answer, precision)
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            ended = search.round(precision) | (rounds_left == 0)
            if np.count_nonzero(ended):
                answer.fill(search.cases[ended], take(search.before, ended))
                if ended.all():
                    break
                search = take(search, ~ended)
    return answer
