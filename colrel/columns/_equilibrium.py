"""The equilibrium of a deflected column, by Newton's method.

The column is known at a few evenly spaced stations. A braced one is pinned at both ends. An
unbraced one is a cantilever, with its tip at the first station. Each station has a strain at its
centre and a curvature about each axis of bending. So strains have the shape (1 + axes, stations,
cases), and the cases are always along the last axis. Units are newtons and millimetres.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from colrel._core.aliases import Array, Numeric
from colrel._core.batching import take
from colrel.sections import STEEL_MODULUS, Section
from colrel.sections.stresses import FLATTEST, Plane, concrete_response

HARDENING = 0.005
"""The steel's modulus after yield, over its elastic one."""

ROUNDING = 0.1
"""The steel yields gradually, from this share below its yield strain to this share above."""

STEEL_STRAIN_LIMIT = 0.025
"""The tensile strain at the face at which the bars are taken to break."""

_BLOCK = 1024  # Columns that are linearised together. More would not stay in the cache.
_HOLE_STRAIN = 1.5e-4  # About the change of strain across half of a bar, near failure.
_RIGID = 1e-3  # A column that is shortened by this factor does not deflect.
_LEAST_MODULUS = 1e-6  # MPa. It keeps the stiffness of a fully cracked section invertible.

# Linux's allocator keeps freed memory only up to twice the largest array that it has seen freed.
# Without this one, each Newton step would ask the system for its memory again, at twice the cost.
np.empty(4_000_000)


@dataclass(frozen=True)
class BeamColumn:
    """A batch of columns with known properties, under loads that all grow by one factor."""

    section: Section
    braced: bool
    fc: Numeric
    fy: Numeric
    peak_strain: Numeric
    ultimate_strain: Numeric
    exponent: Numeric
    cover: Numeric  # How far the bars lie inside their drawn positions.
    lengths: Array  # (axes, cases): between the pins, or from the tip to the base.
    axial: Array
    moments: Array  # (axes, stations, cases): first-order, with the imperfections'.

    @cached_property
    def radii(self) -> Array:
        """1, and the radius of gyration about each axis: what turns each unknown into a strain."""
        inertias = [self.section.inertia("x"), self.section.inertia("y")][: len(self.lengths)]
        return np.array([1, *np.sqrt(np.array(inertias) / self.section.gross_area)])[:, None, None]

    @property
    def along(self) -> Array:
        """Each station's distance from the top, over the length."""
        return np.linspace(0, 1, self.moments.shape[1])

    @property
    def first_order(self) -> Array:
        """The first-order moments at a load factor of 1."""
        return self.moments

    def buckling_lengths(self) -> Array:
        """The effective lengths."""
        return self.lengths * (1 if self.braced else 2)

    def unstrained(self) -> Array:
        """Zero strains."""
        axes, stations, cases = self.moments.shape
        return np.zeros((1 + axes, stations, cases))

    def rigid(self, moments: Array) -> "BeamColumn":
        """The same sections under these moments, in a column that cannot deflect."""
        return replace(self, lengths=_RIGID * self.lengths, moments=moments)

    def linearised(self, strains: Array, factor: Array) -> tuple[Array, ...]:
        """One block of `newton_step`."""
        return _newton_block(self, strains, factor)

    def forces(self, strains: Array, factor: Array) -> Array:
        """N and the moments at each station, at this load factor."""
        return factor * self.actions(strains)

    def deflections(self, strains: Array) -> Array:
        """Each station's distance from the load's line, by Numerov's rule for v″ = −curvature."""
        influence = _influence(strains.shape[1], self.braced)
        return self.lengths[:, None] ** 2 * (influence @ strains[1:])

    def actions(self, strains: Array) -> Array:
        """N and the moments at each station, at a load factor of 1. Tension gives no relief."""
        return self._actions_at(self.deflections(strains))

    def _actions_at(self, offsets: Array) -> Array:
        actions = np.empty((1 + len(offsets), *offsets.shape[1:]))
        actions[0], actions[1:] = self.axial, self.moments + np.maximum(self.axial, 0) * offsets
        return actions

    def plane(self, strains: Array) -> Plane:
        """Each station's strain plane."""
        if len(strains) == 2:
            size = np.maximum(np.abs(strains[1]), FLATTEST)
            return Plane(strains[0], size, 0.0, np.copysign(1.0, strains[1]))
        about_x = np.where(strains[1] == 0, FLATTEST, strains[1])
        size = np.sqrt(about_x * about_x + strains[2] * strains[2])
        return Plane(strains[0], size, strains[2] / size, about_x / size)

    def extremes(self, strains: Array) -> tuple[Array, Array]:
        """The strains of each station's most and least compressed fibres."""
        plane = self.plane(strains)
        swing = plane.curvature * self.section._outline.reach(plane.ux, plane.uy)
        return plane.centre + swing, plane.centre - swing

    def usage(self, strains: Array) -> Array:
        """Those strains over their limits, in a row for each. The material fails at 1."""
        most, least = self.extremes(strains)
        return np.concatenate([most / self.ultimate_strain, -least / STEEL_STRAIN_LIMIT])

    def response(self, strains: Array) -> tuple[Array, Array]:
        """N and the moments that each station resists, and their tangent stiffness."""
        outline, peak, exponent = self.section._outline, self.peak_strain, self.exponent
        forces, stiffness = concrete_response(outline, self.plane(strains), peak, exponent)
        arms, shares, spans = self._bars
        # Extra cover draws all the bars towards the centre, and so shortens their lever arms.
        shrink = np.maximum(1 - self.cover / spans[:, None, None], 0.1)
        strain = _combine(arms, strains * shrink)
        stress, modulus = steel_response(strain - self.section.prestress / STEEL_MODULUS, self.fy)
        if self._has_holes:
            # The neutral axis crosses a bar's hole gradually, or the load would have false peaks.
            closed = (strain / (2 * _HOLE_STRAIN) + 0.5).clip(0, 1)
            gap = np.maximum(1 - np.maximum(strain, _HOLE_STRAIN * closed * closed) / peak, 0)
            power = gap ** (exponent - 1) if np.count_nonzero(exponent != 2) else gap
            stress -= self.fc * (1 - power * gap)
            modulus -= (self.fc * exponent / peak) * power * closed * (gap > 0)
        area, weighted = self.section.steel_area, shares * arms.T
        forces = self.fc * forces + area * shrink * _combine(weighted, stress)
        bars = _combine(weighted[:, None] * arms.T, modulus)
        stiffness = self.fc * stiffness + area * shrink * shrink[:, None] * bars
        for i, radius in enumerate(self.radii.ravel()):
            stiffness[i, i] += _LEAST_MODULUS * self.section.gross_area * radius**2
        return forces, stiffness

    @cached_property
    def _has_holes(self) -> bool:
        """Whether the bars take the place of concrete."""
        return bool(np.any(self.section.net_area < self.section.gross_area))

    @cached_property
    def _bars(self) -> tuple[Array, Array, Array]:
        """Each bar's (1, y, x) and share of the steel, and the greatest lever arms."""
        section, axes = self.section, len(self.lengths)
        arms = np.array([np.ones(len(section.bar_y)), section.bar_y, section.bar_x])[: 1 + axes]
        shares = section.bar_shares
        if axes == 1:  # The bars of one layer act as one.
            levels, layer = np.unique(arms[1].round(6), return_inverse=True)
            arms, shares = np.array([np.ones(len(levels)), levels]), np.bincount(layer, shares)
        return arms.T, shares, np.array([np.inf, *np.maximum(np.abs(arms[1:]).max(axis=1), 1)])


def steel_response(strain: Array, fy: Numeric) -> tuple[Array, Array]:
    """The stress and the tangent modulus, with a rounded yield and a little hardening."""
    elastic = STEEL_MODULUS * strain
    beyond = np.maximum(np.abs(elastic) / fy - (1 - ROUNDING), 0)
    yielded = np.minimum(beyond / (2 * ROUNDING), 1)
    relief = yielded * (beyond - ROUNDING * yielded) * ((1 - HARDENING) * fy)
    return elastic - np.copysign(relief, strain), STEEL_MODULUS * (1 - (1 - HARDENING) * yielded)


@cache
def _influence(stations: int, braced: bool) -> Array:
    """The deflections of a column of unit length, for a unit curvature at each station."""
    neighbours = np.eye(stations, k=1) + np.eye(stations, k=-1)
    neighbours[-1, -2] = 2  # A cantilever is half of a symmetrical column.
    free = slice(1, -1 if braced else None)
    differences = 2 * np.eye(stations) - neighbours
    weights = (10 * np.eye(stations) + neighbours) / 12 / (stations - 1) ** 2
    influence = np.zeros((stations, stations))
    influence[free] = np.linalg.solve(differences[free, free], weights[free])
    return influence


def _combine(weights: Array, rows: Array) -> Array:
    """Weighted sums of `rows`, over their first axis and the last one of `weights`."""
    sums = weights.reshape(-1, len(rows)) @ rows.reshape(len(rows), -1)
    return sums.reshape(*weights.shape[:-1], *rows.shape[1:])


def times(a: Array, b: Array) -> Array:
    """The product of matrices that lie along the first two axes."""
    if a.shape[1] == 1:  # Bending about one axis, where this is far quicker.
        return a * b
    return np.einsum("ij...,jk...->ik...", a, b)


def inverse(a: Array) -> tuple[Array, Array]:
    """The inverse and the determinant of a matrix of order 1 or 2, or a symmetric one of 3."""
    if len(a) == 1:
        return 1 / a, a[0, 0]
    if len(a) == 2:
        determinant = a[0, 0] * a[1, 1] - a[0, 1] * a[1, 0]
        return np.array([[a[1, 1], -a[0, 1]], [-a[1, 0], a[0, 0]]]) / determinant, determinant
    p, q, r, s, t, u = a[0, 0], a[0, 1], a[0, 2], a[1, 1], a[1, 2], a[2, 2]
    pp, pq, pr, qr = s * u - t * t, r * t - q * u, q * t - r * s, q * r - p * t
    determinant = p * pp + q * pq + r * pr
    adjugate = np.array([[pp, pq, pr], [pq, p * u - r * r, qr], [pr, qr, p * s - q * q]])
    return adjugate / determinant, determinant


def solve_chain(
    diagonal: Array, coupling: Array, right: Array, below: Array | None = None
) -> tuple[Array, Array]:
    """Solve for stations that are each tied to their neighbours by −`coupling`.

    `diagonal` and `right` have a matrix for each station, which is their third axis. This is
    Gaussian elimination. It also counts the pivots' negative eigenvalues: the modes of buckling.
    `below` is the known answer at a station after the last, if that is not zero.
    """
    pivots, z = (each.transpose(2, 0, 1, 3).copy() for each in (diagonal, right))
    inverses, determinants = np.empty_like(pivots), np.empty_like(pivots[:, 0, 0])
    for i in range(len(z)):
        if i:
            pivots[i] -= coupling[i - 1] ** 2 * inverses[i - 1]
            z[i] += coupling[i - 1] * z[i - 1]
        inverses[i], determinants[i] = inverse(pivots[i])
        z[i] = times(inverses[i], z[i])
    if below is not None:
        z[-1] += coupling[-1] * times(inverses[-1], below)
    for i in reversed(range(len(z) - 1)):
        z[i] += coupling[i] * times(inverses[i], z[i + 1])
    negative = np.where(determinants < 0, 1, 2 * (pivots.trace(axis1=1, axis2=2) < 0))
    return z.transpose(1, 2, 0, 3), negative.sum(axis=0)


def newton_step(member: BeamColumn, strains: Array, factor: Array) -> tuple[Array, ...]:
    """Linearise the column about these strains, at this load factor.

    Returns the change of strain that restores equilibrium at this factor, the change for a unit
    rise in the factor, and the number of ways in which the column is unstable.
    """
    if len(factor) <= _BLOCK:
        return member.linearised(strains, factor)
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(factor), _BLOCK)]
    steps = [take(member, at).linearised(strains[..., at], factor[at]) for at in blocks]
    return tuple(np.concatenate(part, axis=-1) for part in zip(*steps, strict=True))


def _newton_block(member: BeamColumn, strains: Array, factor: Array) -> tuple[Array, ...]:
    forces, stiffness = member.response(strains)
    flexibility, actions = inverse(stiffness)[0], member.actions(strains)
    # What each section would do if the column deflected no further.
    alone = times(flexibility, np.array([factor * actions - forces, actions]).swapaxes(0, 1))

    # In z = v + step² × curvature/12, Numerov's rule couples each station to its neighbours by −1.
    axes, stations = member.moments.shape[:2]
    thrust = factor * np.maximum(member.axial, 0)
    twelfth = (member.lengths / (stations - 1))[:, None, None] ** 2 / 12
    identity = np.eye(axes)[:, :, None, None]
    softening = inverse(identity + twelfth * thrust * flexibility[1:, 1:])[0]
    given = twelfth * alone[1:]
    diagonal, right = 12 * softening - 10 * identity, 12 * times(softening, given)
    if not member.braced:
        diagonal[:, :, -1] /= 2
        right[:, :, -1] /= 2

    # A pin does not deflect, so its z is known, and is a load on its neighbour.
    z, free = given.copy(), slice(1, -1 if member.braced else None)
    right[:, :, 1] += z[:, :, 0]
    below = given[:, :, -1] if member.braced else None
    z[:, :, free], unstable = solve_chain(
        diagonal[:, :, free], np.ones(stations), right[:, :, free], below
    )

    change = alone + times(flexibility[:, 1:], thrust * times(softening, z - given))
    return change[:, 0], change[:, 1], unstable
