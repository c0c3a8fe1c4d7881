"""A column's random variables, and its limit state under one combination of loads."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from colrel._core.aliases import Array, Numeric
from colrel._core.batching import in_chunks
from colrel.columns._equilibrium import BeamColumn
from colrel.columns._frame import Restraints, frame_values
from colrel.columns._imperfections import folded, imperfection_shape
from colrel.columns._peak import DRAFT, FULL, Precision
from colrel.columns._restrained import RestrainedColumn
from colrel.columns.analysis import STATIONS, end_moments, first_order_moments
from colrel.columns.definition import Definition
from colrel.columns.failure import load_factor
from colrel.columns.statistics import Statistics
from colrel.loads.kinds import KINDS
from colrel.probability import Lognormal, Model, Normal, Variable
from colrel.probability.limit_state import Elementwise
from colrel.sections import ParabolaRectangle, Section
from colrel.sections.laws import HIGHEST_CLASS, concrete_modulus

POSITIVE_INPUTS = ("fcu", "fy", "size", "Ec", "le", "θK")

_PARTS = ("axial", "mx_top", "mx_bottom", "my_top", "my_bottom")
_CHUNK = 16_384  # Columns that are followed together. A few need many steps, and they share them.
_NO_LOAD = 1e-12
_WIDEST = 30.0  # The margin is kept within this, so that it is finite for any input.


def _specified(characteristic: Numeric, cov: float, bias: Numeric | None) -> Lognormal:
    """A lognormal strength. Without a bias, the characteristic value is its 5% fractile."""
    if bias is not None:
        return Lognormal(bias * characteristic, cov=cov)
    return Lognormal(characteristic / Lognormal(1, cov=cov).ppf(0.05), cov=cov)


def _lognormal(mean: Numeric, cov: float) -> Variable | Numeric:
    return Lognormal(mean, cov=cov) if cov else mean


def lasting_inputs(column: Definition, statistics: Statistics) -> dict[str, Any]:
    """The inputs that keep one value for the column's life. Those with no scatter are numbers."""
    s = statistics
    fcu = column.strength
    if fcu is None:
        fcu = _specified(column.fcu, s.concrete_cov, s.bias_at(column.fck))
    if s.steel_cov is not None:
        fy = _specified(column.fyk, s.steel_cov, s.steel_bias)
    elif s.steel_bias is not None:
        fy = Lognormal(s.steel_bias * column.fyk, s.steel_sd)
    else:
        fy = Lognormal(column.fyk + 2 * s.steel_sd, s.steel_sd)
    return {
        "fcu": fcu,
        "fy": fy,
        "size": _lognormal(1.0, s.area_cov),
        "Ec": _lognormal(concrete_modulus(column.fck / column.fcu * fcu.mean), s.modulus_cov),
        **(
            {"le": column.clear_height, "θK": _lognormal(1.0, s.restraint_cov)}
            if column.framed
            else {"le": _lognormal(column.length("x"), s.length_cov)}
        ),
        "cover": Normal(s.cover_mean, s.cover_sd) if s.cover_sd else s.cover_mean,
        **{f"bow_{axis}": Normal(0, 1) for axis in column.axes},
        "θφ": _lognormal(1.0, 0.0 if s.creep == 0 else s.creep_cov),
        "θR": Lognormal(s.resistance_model_mean, cov=s.resistance_model_cov),
        "θE": _lognormal(1.0, s.load_model_cov),
    }


def _nominal_values(column: Definition, mean_fcu: Numeric) -> dict[str, Numeric]:
    """What the limit state needs to know of the column, apart from its random variables."""
    fck = column.fck
    if column.strength is not None:  # Concrete that is stronger than its grade is more brittle too.
        fck = np.maximum(fck, fck / column.fcu * column.strength.ppf(0.05))
    law = ParabolaRectangle.for_class(np.minimum(fck, HIGHEST_CLASS))
    values = {
        "steel_area": column.section.steel_area,
        "cylinder_ratio": column.fck / column.fcu,
        "mean_fcu": mean_fcu,
        "ultimate_strain": law.ultimate_strain,
        "exponent": law.exponent,
    }
    if not column.framed:
        values |= {f"length_{axis}": column.length(axis) for axis in column.axes}
    for name, load in column.real_effects.items():
        values |= {f"{name}_{part}": x for part, x in zip(_PARTS, load.parts, strict=True)}
    return values


def column_model(
    column: Definition,
    statistics: Statistics,
    levels: dict[str, Variable | Numeric],
    signs: dict[str, Numeric],
    built: Definition | None = None,
) -> Model:
    """The model of a column under its dead load and the variable loads that `signs` names.

    `levels` has each family's size over its characteristic value. A random one gets its model
    factor. A sign is 1, −1 where the load is reversed, or 0 where it is absent. `built` is the
    column with the loads for which its frame was designed, if this one has others.
    """
    inputs, actions = lasting_inputs(column, statistics), column.actions(statistics)
    dead = actions["dead"].largest(0)
    inputs["G"] = dead.with_moments(dead.mean * column.dead.axial, dead.sd * column.dead.axial)
    nominal = _nominal_values(column, inputs["fcu"].mean)
    nominal["creep"] = column.creep_coefficient if statistics.creep is None else statistics.creep
    swaying = None
    if column.framed:
        nominal |= frame_values(built or column)
        swaying = tuple(not column.is_braced(axis) for axis in column.axes)
    for name, sign in signs.items():
        action = actions[name]
        level = inputs[action.kind.level] = levels[action.kind.family]
        nominal[f"{name}_sign"], nominal[f"{name}_lasting"] = sign, action.lasting
        if isinstance(level, Variable) and action.model_factor is not None:
            inputs[action.kind.model_factor] = action.model_factor
    if "imposed" in levels:
        inputs["Qk"] = column.imposed.axial
    # Whatever differs within a batch has to be an input, for the methods to pick out its cases.
    varying = {name: value for name, value in nominal.items() if np.ndim(value)}
    fixed = {name: float(value) for name, value in nominal.items() if name not in varying}
    section = column.section.with_steel(np.max(column.section.steel_area))
    state = ColumnLimitState(section, bool(column.braced), column.axes, statistics, fixed, swaying)
    return Model(state, inputs | varying, vectorized=True)


@dataclass(frozen=True, repr=False)
class ColumnLimitState(Elementwise):
    """g = ln(θR λ / θE), where λ is the factor on all the loads at which the column fails."""

    section: Section
    braced: bool
    axes: tuple[str, ...]
    statistics: Statistics
    fixed: dict[str, float]
    swaying: tuple[bool, ...] | None = None  # For each axis, if the column has ends.
    precision: Precision = FULL

    def __call__(self, **values: Numeric) -> Numeric:
        """The margin at these values of the inputs."""
        with np.errstate(all="ignore"):
            factor = in_chunks(_load_factor, self, _CHUNK, **values)[0]
            margin = np.log(values["θR"] * factor / values["θE"])
        return np.clip(np.nan_to_num(margin, nan=-_WIDEST), -_WIDEST, _WIDEST)[()]

    def _loads(self, x: dict[str, Any]) -> tuple[Array, Array]:
        """The five parts of the loads that last and of those that pass, by rows of cases."""

        def parts(name: str, scale: Array) -> Array:
            return np.array([x[f"{name}_{part}"] * scale for part in _PARTS])

        lasting = parts("dead", x["G"] / x["dead_axial"])
        passing = np.zeros_like(lasting)
        for name, kind in KINDS.items():
            if f"{name}_sign" not in x:
                continue
            level = x[f"{name}_sign"] * x.get(kind.model_factor, 1) * np.maximum(x[kind.level], 0)
            scale: Numeric = 1.0
            if kind.family == "imposed":  # Another Qk scales the moments with it.
                scale = np.where(x["imposed_axial"], x["Qk"] / x["imposed_axial"], 1)
            own = parts(name, level * scale)
            if name == "imposed":  # Even where the column's own is only a moment.
                own[0] = level * x["Qk"]
            # Creep follows the load that is usually there, and not a brief peak above it.
            share = np.minimum(x[f"{name}_lasting"] / np.maximum(np.abs(level), _NO_LOAD), 1)
            lasting, passing = lasting + share * own, passing + (1 - share) * own
        return lasting, passing

    def _lasting_share(self, lasting: Array, passing: Array) -> Array:
        """The lasting loads' share of the root-mean-square elastic stress."""
        section = self.section
        radii = [np.sqrt(section.inertia(axis) / section.gross_area) / 1e3 for axis in ("x", "y")]
        weights = np.array([1, *np.repeat(0.5 / np.square(radii), 2)])
        creeping, elastic = (np.sqrt(weights @ load**2) for load in (lasting, passing))
        return creeping / (creeping + elastic)

    @property
    def _symmetrical(self) -> Array:
        """For each axis, whether the bars balance about it, so that it bends alike both ways."""
        section = self.section
        offsets = np.array([section.bar_y, section.bar_x]) @ section.bar_shares
        return np.abs(offsets[: len(self.axes)]) < 1e-9 * section.h

    def member(self, **values: Array) -> BeamColumn:
        """The columns that flat arrays of the inputs describe."""
        x: dict[str, Any] = self.fixed | values
        lasting, passing = self._loads(x)
        load, section = lasting + passing, self.section
        axial, (top, bottom) = 1e3 * load[0], end_moments(load, len(self.axes))

        # The parabola starts at the concrete's modulus, and creep stretches all its strains.
        stress = self.statistics.in_situ * x["cylinder_ratio"] * x["fcu"]
        modulus = x["Ec"] * (x["fcu"] / x["mean_fcu"]) ** 0.3
        creep = x["θφ"] * x["creep"] * self._lasting_share(lasting, passing)
        peak_strain = x["exponent"] * stress / modulus
        shared: dict[str, Any] = {
            "section": section.with_steel(x["steel_area"]) if "steel_area" in values else section,
            "fc": stress * x["size"],
            "fy": x["fy"],
            "peak_strain": (1 + creep) * peak_strain,
            # Strong concrete is brittle, but it does not crush before it reaches its strength.
            "ultimate_strain": (1 + creep) * np.maximum(x["ultimate_strain"], peak_strain),
            "exponent": x["exponent"],
            "cover": x["cover"],
            "axial": axial,
        }
        if self.swaying is None:
            return BeamColumn(**shared, **self._pin_ended(x, axial, top, bottom))
        elastic = np.stack([top, bottom], axis=1)
        frame = Restraints(x, self.swaying, self.statistics, axial, elastic, creep)
        return RestrainedColumn(**shared, **frame.inputs(self._imperfections(x, frame.applied())))

    def _imperfections(self, x: dict[str, Any], applied: Array) -> Array:
        """Each axis's imperfection in SDs, where the loads are worth `applied` SDs."""
        bows = np.array([x[f"bow_{axis}"] for axis in self.axes])
        return np.where(self._symmetrical[:, None], folded(bows, applied), bows)

    def _pin_ended(
        self, x: dict[str, Any], axial: Array, top: Array, bottom: Array
    ) -> dict[str, Any]:
        """The lengths and the moments of a column that has only its effective lengths."""
        drawn = np.array([x[f"length_{axis}"] + 0 * x["le"] for axis in self.axes])
        moments = first_order_moments(top, bottom, self.braced, STATIONS)
        # The moments of one SD of imperfection. They are greatest at the critical station.
        shape = imperfection_shape(self.statistics, self.braced, STATIONS)
        one_sd = np.abs(axial) * drawn[:, None] * shape
        critical = STATIONS // 2 if self.braced else -1
        applied = moments[:, critical] / np.maximum(one_sd[:, critical], 1e-30)
        return {
            "braced": self.braced,
            "lengths": drawn * x["le"] / drawn[0] / (1 if self.braced else 2),
            "moments": moments + self._imperfections(x, applied)[:, None] * one_sd,
        }


def drafted(model: Model) -> Model:
    """A column's model with quicker analyses, which are too rough for FORM's own search."""
    state = replace(model.limit_state, precision=DRAFT)
    return Model(state, {**model.variables, **model.constants}, vectorized=True)


def _load_factor(state: ColumnLimitState, **values: Array) -> list[Array]:
    """λ for each column. One with an impossible strength, size or length carries nothing."""
    possible = np.all([values[name] > 0 for name in values.keys() & POSITIVE_INPUTS], axis=0)
    factor = np.zeros(len(possible))
    if possible.any():
        member = state.member(**{name: value[possible] for name, value in values.items()})
        factor[possible] = load_factor(member, state.precision)
    return [factor]
