"""A column's resistance by nonlinear second-order analysis, free of any design code's rules."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from colrel._core.aliases import Array, Numeric
from colrel._core.batching import shapes
from colrel._core.errors import InputError
from colrel._core.validation import finite, non_negative, require, single
from colrel.columns._equilibrium import BeamColumn
from colrel.columns._joints import elastic_moments
from colrel.columns._restrained import (
    FRAME_STATIONS,
    UNLIMITED,
    RestrainedColumn,
    end_shapes,
    lobatto,
)
from colrel.columns.buckling import checked_spring, refuse_mechanism
from colrel.columns.definition import checked_flag, checked_length, checked_section
from colrel.columns.ends import checked_pair
from colrel.columns.failure import ColumnFailure, failure_of
from colrel.loads.effect import ColumnLoad
from colrel.sections import ParabolaRectangle, Section
from colrel.sections.laws import law_for

STATIONS = 7
"""The points along a pin-ended column at which its sections are analysed."""

_MOST_STATIONS = 101
_FIXED = 1e7  # A spring of this many times the column's EI/L does not turn.
_STEEPEST = 0.1  # Radians. A greater tilt was probably given in mm.


def first_order_moments(top: Array, bottom: Array, braced: bool, stations: int) -> Array:
    """The moment at each station from the end moments, which have the shape (axes, cases).

    An unbraced column is a cantilever with the greater end moment at its base. Its tip has the
    lesser one in single curvature, and is the point of contraflexure in double curvature.
    """
    if not braced:
        top_governs = np.abs(top) > np.abs(bottom)
        top, bottom = np.where(top_governs, bottom, top), np.where(top_governs, top, bottom)
        top = np.where(top * bottom > 0, top, 0)
    return top[:, None] + (bottom - top)[:, None] * np.linspace(0, 1, stations)[:, None]


def bow_shape(braced: bool, stations: int) -> Array:
    """Half a sine wave over the effective length, at each station."""
    return np.sin(np.linspace(0, np.pi if braced else np.pi / 2, stations))[:, None]


def end_moments(load: Sequence[Numeric] | Array, axes: int) -> tuple[Array, Array]:
    """The top and the bottom moments in N·mm, each (axes, cases), from a load's five parts."""
    moments = 1e6 * np.array(np.broadcast_arrays(*load)[1 : 1 + 2 * axes])
    return moments[0::2], moments[1::2]


def analyse(
    section: Section,
    load: ColumnLoad,
    *,
    effective_length: float | None = None,
    fc: float,
    fy: float,
    law: ParabolaRectangle | None = None,
    creep: float = 0.0,
    bow_x: float = 0.0,
    bow_y: float = 0.0,
    effective_length_y: float | None = None,
    braced: bool = True,
    uniaxial: bool = False,
    stations: int | None = None,
    clear_height: float | None = None,
    springs_x: tuple[float, float] = (0.0, 0.0),
    springs_y: tuple[float, float] = (0.0, 0.0),
    braced_y: bool | None = None,
    shear_x: float = 0.0,
    shear_y: float = 0.0,
    tilt_x: float = 0.0,
    tilt_y: float = 0.0,
) -> ColumnFailure:
    """Load one column, whose properties are known, in proportion until it fails.

    The sections follow their stress–strain laws, and equilibrium is found in the deflected shape.
    The column fails when its load peaks, or a section reaches its ultimate strain. The steel yields
    over ±10% of its yield strain, hardens by 0.5%, and breaks at a strain of 2.5%.

    Left out are concrete in tension, confinement, softening after the concrete's peak, shrinkage,
    shear, torsion, and loads along the length.

    With an `effective_length`, a braced column is pinned at the ends of that length. An unbraced
    one is a cantilever of half of it, with the greater end moment at its base. With a
    `clear_height`, the column stands between elastic springs. The load's moments are then applied
    at the joints, where the springs take their share, and a fixed end takes them all.

    Parameters
    ----------
    section : RectangularSection, CircularSection or RingSection
        The cross-section.
    load : ColumnLoad
        The force and the end moments, which all grow by one factor.
    effective_length : float, optional
        The effective length, mm. Give this, or else `clear_height`.
    fc, fy : float
        The concrete's peak stress and the steel's yield strength, MPa.
    law : ParabolaRectangle, optional
        The concrete's short-term law. The default follows `fc`, as for a `Section`.
    creep : float
        The effective creep ratio: φ times the lasting share of the load. It stretches every strain
        of the concrete's law by 1 + creep.
    bow_x, bow_y : float
        The initial bow, mm, that adds to a positive Mx and My. It is half a sine wave, over the
        effective length or the clear height.
    effective_length_y : float, optional
        The effective length for My, if it differs.
    braced : bool
        Whether the top is held against sway.
    uniaxial : bool
        Whether the column is held so that it bends about x alone.
    stations : int, optional
        The number of sections along the column, odd and from 5 to 101. The default is 7, or 13
        between springs, where they crowd towards the ends.
    clear_height : float, optional
        The height between the joints, mm.
    springs_x, springs_y : pair of float
        The (top, bottom) springs against Mx and My, kNm/rad. Zero is a pin, and `math.inf` is a
        fixed end. They neither creep nor yield. A cantilever is unbraced, with `(0, math.inf)`.
    braced_y : bool, optional
        Whether a column between springs is braced for My, if that differs from `braced`.
    shear_x, shear_y : float
        The side force at the top of a column that sways between springs, kN. It grows with the
        other loads, and adds to a positive Mx or My at the bottom.
    tilt_x, tilt_y : float
        Such a column's initial lean in the same direction, radians.

    Returns
    -------
    ColumnFailure
        The load at failure, its mode, and the deflected shape.

    Raises
    ------
    InputError
        If an input is an array, or cannot be used, or the column is a mechanism.

    Examples
    --------
    >>> import colrel as cr
    >>> from colrel.columns import analyse
    >>> section = cr.RectangularSection.evenly(300, 300, 2, 2, 20, 50)
    >>> load = cr.ColumnLoad(1000, mx_top=30, mx_bottom=30)
    >>> round(analyse(section, load, effective_length=7500, fc=25, fy=500).axial, -1)
    1180.0
    >>> frame = {"clear_height": 7500, "springs_x": (3000, 3000), "uniaxial": True}
    >>> round(analyse(section, load, **frame, fc=25, fy=500).axial, -1)
    1840.0
    """
    section, law = checked_section(section), law or law_for(single("fc", fc))
    if not isinstance(law, ParabolaRectangle):
        raise InputError(f"law must be a ParabolaRectangle, not {law!r}.")
    if not isinstance(load, ColumnLoad) or not (load or shear_x or shear_y):
        raise InputError(f"load must be a ColumnLoad that is not zero, not {load!r}.")
    for name, shape in [*shapes("", section), *shapes("", load), *shapes("", law)]:
        if shape:
            raise InputError(f"{name} must be one number, not an array. For several, use a loop.")
    if uniaxial and (load.my_top or load.my_bottom or bow_y):
        raise InputError("A uniaxial column can have no moment My and no bow_y.")
    usual = STATIONS if clear_height is None else FRAME_STATIONS
    count = single("stations", usual if stations is None else stations)
    odd = count % 2 == 1 and 5 <= count <= _MOST_STATIONS
    require(odd, "stations", count, f"be an odd number from 5 to {_MOST_STATIONS}")
    stations, axes = round(count), 1 if uniaxial else 2
    stretch = 1 + single("creep", creep, non_negative)
    section.squash_load(single("fc", fc), single("fy", fy))  # It checks the strengths.
    axial = np.array([1e3 * load.axial])
    shared: dict[str, Any] = {
        "section": section,
        "fc": float(fc),
        "fy": float(fy),
        "peak_strain": stretch * law.peak_strain,
        "ultimate_strain": stretch * law.ultimate_strain,
        "exponent": law.exponent,
        "cover": 0.0,
        "axial": axial,
    }
    top, bottom = (moment[:, None] for moment in end_moments(load.parts, axes))
    bowing = (axial * _by_axis(finite, bow_x=bow_x, bow_y=bow_y))[:axes, None]
    springs = np.array([_springs("springs_x", springs_x), _springs("springs_y", springs_y)])
    shears = 1e3 * _by_axis(finite, shear_x=shear_x, shear_y=shear_y)
    tilts = _by_axis(finite, tilt_x=tilt_x, tilt_y=tilt_y)
    require(abs(tilts) < _STEEPEST, "A tilt", tilts, f"be in radians, and under {_STEEPEST:g}")
    bracing = checked_flag("braced", braced), braced if braced_y is None else braced_y
    swaying = not bracing[0], not checked_flag("braced_y", bracing[1])

    if clear_height is None:
        if effective_length is None:
            raise InputError("Give the column's effective_length, or else its clear_height.")
        if springs.any() or shears.any() or tilts.any() or swaying[0] != swaying[1]:
            raise InputError(
                "Springs, a shear, a tilt and braced_y need clear_height, in place of an "
                "effective length."
            )
        length_y = effective_length if effective_length_y is None else effective_length_y
        given = {"effective_length": effective_length, "effective_length_y": length_y}
        lengths = _by_axis(checked_length, **given)[:axes] / (1 if braced else 2)
        moments = first_order_moments(top, bottom, braced, stations)
        moments = moments + bowing * bow_shape(braced, stations)
        return failure_of(BeamColumn(**shared, braced=braced, lengths=lengths, moments=moments))

    if effective_length is not None or effective_length_y is not None:
        raise InputError("Give the column's clear_height or its effective length, and not both.")
    height = single("clear_height", clear_height, checked_length)
    for index, axis in enumerate("xy"):
        if index < axes and swaying[index]:
            refuse_mechanism(springs[index], f"With these springs_{axis}, the column")
        elif shears[index] or tilts[index]:
            raise InputError(f"shear_{axis} and tilt_{axis} need a column that sways about {axis}.")
    joints = np.stack([top, bottom], axis=1)
    shear = (height * (shears + axial * tilts))[:axes]
    return failure_of(
        _between_springs(
            shared, height, springs[:axes], swaying[:axes], joints, shear, bowing, stations
        )
    )


def _by_axis(check: Callable[[str, Any], Array], **values: Any) -> Array:
    """A checked number for each axis, as a batch of one column."""
    return np.array([[single(name, value, check)] for name, value in values.items()])


def _springs(name: str, given: Any) -> Array:
    """The top and the bottom springs in N·mm/rad, as a batch of one column."""
    return np.array(
        [[1e6 * single(name, end, checked_spring)] for end in checked_pair(name, given)]
    )


def _between_springs(
    shared: dict[str, Any],
    height: float,
    springs: Array,
    swaying: tuple[bool, ...],
    joints: Array,
    shear: Array,
    bowing: Array,
    stations: int,
) -> RestrainedColumn:
    """The column between elastic springs, with these moments on its joints and from its bow."""
    section, axes = shared["section"], len(swaying)
    modulus = shared["fc"] * shared["exponent"] / shared["peak_strain"]
    inertias = np.array([section.inertia("x"), section.inertia("y")])[:axes, None, None]
    own = modulus * inertias / height
    springs = np.minimum(springs, _FIXED * own)
    bow = bowing * np.sin(np.pi * lobatto(stations)[0])[:, None]
    # A fixed joint's moment goes straight to its support, and would only cost precision here.
    joints = np.where(springs < _FIXED * own, joints, 0)
    if not (shared["axial"].any() or joints.any() or shear.any()):
        raise InputError("The column carries no load: a moment at a fixed end goes to its support.")
    return RestrainedColumn(
        **shared,
        braced=True,
        lengths=np.full((axes, 1), height),
        moments=end_shapes(stations) @ joints + bow,
        swaying=swaying,
        springs=springs,
        strengths=np.full(springs.shape, UNLIMITED),
        hinges=np.zeros(springs.shape),
        shear=shear,
        elastic=elastic_moments(joints, shear, springs / own, np.array(swaying)[:, None]),
        kept=np.zeros(springs.shape, dtype=bool),
    )
