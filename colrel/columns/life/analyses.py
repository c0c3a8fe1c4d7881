"""The dear part of a life: nonlinear analyses of sampled structures, in each state of damage.

A *structure* is one sample of the variables of `Column.models`, but for the two model factors. The
analyses of a batch of structures are kept, for any evidence and any option to use again.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from colrel._core.aliases import Array
from colrel._core.errors import ReliabilityWarning
from colrel.columns.corrosion import Corrosion
from colrel.columns.definition import Definition
from colrel.columns.life.damage import DamageStates, LoadFactors, Standard
from colrel.columns.life.evidence import ProofLoad
from colrel.columns.life.interventions import Stage
from colrel.columns.life.jacket import JACKET_VARIABLES, jacketed_factors
from colrel.columns.life.peaks import LoadClock
from colrel.columns.limit_state import drafted
from colrel.columns.models import combination_model, survival_model
from colrel.columns.sampling import BETA_WINDOW
from colrel.columns.statistics import Statistics
from colrel.loads.combinations import load_cases
from colrel.loads.processes import STATISTICS_YEARS, TENANCY_YEARS
from colrel.methods.hlrf import Accuracy, linearise
from colrel.methods.importance import Mixture
from colrel.probability import Model
from colrel.probability.model import space_of

_MODEL_FACTORS = ("θR", "θE")
_HLRF_STEPS, _ROUGH = 4, Accuracy((0.1,), 0.1)  # The points only guide the sampling.
_MOST_POINTS = 4  # Design points of one state.
_FURTHEST = 20.0  # From the origin.
_SCREENED = 40  # Structures on which every load case is tried.
_NEGLIGIBLE = 0.001  # A mean loss of margin that is worth about 0.005 in β.


@dataclass(frozen=True, eq=False)
class Structures:
    """A batch of structures in standard space, the mixture that drew them, and their analyses."""

    u: Standard
    weights: Array  # As samples of their own mixture.
    mixture: Mixture
    seed: int  # For the courses of corrosion that go with them.
    tables: dict[Any, LoadFactors] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.u["G"])


def _inputs(model: Model, u: Standard) -> dict[str, Any]:
    """A model's inputs as (structures, cases), with the model factors at their medians."""
    zero = np.zeros_like(u["G"])
    found = {n: x.from_standard(u.get(n, zero)[:, None]) for n, x in model.variables.items()}
    steel = {"steel_area": u["steel_area"][:, None]} if "steel_area" in u else {}
    return dict(model.constants) | found | steel


class Analyses:
    """One column's load cases and damaged states, and the means to analyse structures in them."""

    def __init__(
        self, column: Definition, statistics: Statistics, corrosion: Corrosion | None, years: float
    ) -> None:
        self.column, self.statistics = column, statistics
        self.states = DamageStates(column, corrosion)
        self.cases = load_cases(column.real_effects)
        actions = column.actions(statistics)
        # An accompanying load grows only for a tenancy, and a surveyed one changes its shape.
        bends = column.area is not None or any(len(case.signs) > 1 for case in self.cases)
        longest = max(years, STATISTICS_YEARS)
        self.periods = (1.0, TENANCY_YEARS, longest) if bends else (1.0, longest)
        leaders = dict.fromkeys(case.leading for case in self.cases)
        self.clocks = {name: LoadClock(actions.get(name or ""), self.periods) for name in leaders}
        self._levels = {actions[name].kind.level for name in leaders if name}
        self._models: dict[Any, Model] = {}
        self._governing: dict[Stage, tuple[int, ...]] = {}
        self._every_case = tuple(range(len(self.cases)))
        every = self._model(self.states.sound, longest, self._every_case).variables
        self.names = [name for name in every if name not in _MODEL_FACTORS]
        covs = statistics.resistance_model_cov, statistics.load_model_cov
        self.spread = float(np.sqrt(np.log1p(np.square(covs)).sum()))  # Of ln(θR/θE).

    def _model(self, state: int, years: float, cases: tuple[int, ...]) -> Model:
        if (key := (state, years, cases)) not in self._models:
            with warnings.catch_warnings(action="ignore", category=ReliabilityWarning):
                column, chosen = self.states.column(state), np.array(cases)
                model = combination_model(column, self.statistics, years, self.cases, chosen)
            self._models[key] = model
        return self._models[key]

    def design_points(self, state: int) -> Array:
        """Rough design points (names, points) for the load cases that matter most in one state."""
        space = space_of(self._model(state, self.periods[-1], self._every_case))
        cases = np.arange(len(self.cases))
        bowed = np.char.startswith(space.names, "bow")  # A straight column would stay on a ridge.
        u = np.outer(bowed, np.ones(len(cases)))
        for _ in range(_HLRF_STEPS):
            with np.errstate(all="ignore"):
                plane = linearise(space, u, cases, _ROUGH)
            u = np.nan_to_num(plane.alpha * np.clip(plane.beta, 0, _FURTHEST))
        betas = np.nan_to_num(plane.beta)
        order = np.argsort(betas)[:_MOST_POINTS]
        order = order[betas[order] <= betas[order[0]] + BETA_WINDOW]
        return u[np.ix_([space.names.index(name) for name in self.names], order)]

    def draw(self, mixture: Mixture, size: int, random: np.random.Generator) -> Structures:
        """A new batch."""
        points, log_weights = mixture.draw(random, size)
        u = dict(zip(self.names, points, strict=True))
        u |= {name: random.standard_normal(size) for name in JACKET_VARIABLES}
        return Structures(u, np.exp(log_weights), mixture, int(random.integers(2**63)))

    def _analyse(
        self, stage: Stage, state: int, model: Model, inputs: dict[str, Any], u: Standard
    ) -> Array:
        """The factor on the loads at failure, with the model factors at their medians."""
        if "Qk" in inputs:  # Its moments follow its force, unless it has none.
            scaled = "Qk" if self.column.imposed.axial else "q"
            inputs = inputs | {scaled: stage.share * inputs[scaled]}
        limit_state = drafted(model).limit_state
        if stage.jacket is None:
            return np.exp(limit_state(**inputs))
        inputs = inputs | {name: u[name][:, None] for name in JACKET_VARIABLES}
        lost = self.states.lost_cover(state)
        return jacketed_factors(stage.jacket, self.column, lost, limit_state, inputs)

    def _factors(
        self,
        stage: Stage,
        state: int,
        u: Standard,
        cases: tuple[int, ...],
        periods: Sequence[float],
    ) -> Array:
        """(periods, structures, cases). Only the loads' sizes differ between the periods."""
        model = self._model(state, self.periods[-1], cases)
        inputs = _inputs(model, u)
        for name in self._levels & inputs.keys():
            sizes = (self._model(self.states.sound, p, cases).variables[name] for p in periods)
            inputs[name] = np.array([size.from_standard(u[name][:, None]) for size in sizes])
        factors = self._analyse(stage, state, model, inputs, u)
        return np.broadcast_to(factors, (len(periods), len(u["G"]), len(cases)))

    def governing(self, stage: Stage, batch: Structures, states: Sequence[int]) -> tuple[int, ...]:
        """The fewest load cases that together give nearly the least margin of them all."""
        if len(self.cases) == 1:
            return (0,)
        if stage not in self._governing:
            u = {name: values[:_SCREENED] for name, values in batch.u.items()}
            ends = self.periods[0], self.periods[-1]
            margins = np.log([self._factors(stage, s, u, self._every_case, ends) for s in states])
            excess = margins - margins.min(axis=-1, keepdims=True)
            chosen, left = [], np.full((*excess.shape[:-1], 1), np.inf)
            while left.mean(axis=2).max() > _NEGLIGIBLE:
                chosen.append(int(np.minimum(left, excess).mean(axis=(0, 1, 2)).argmin()))
                left = np.minimum(left, excess[..., chosen[-1:]])
            self._governing[stage] = tuple(chosen)
        return self._governing[stage]

    def leaders(self, cases: tuple[int, ...]) -> list[str | None]:
        """The loads that lead in these cases."""
        return list(dict.fromkeys(self.cases[index].leading for index in cases))

    def in_service(self, stage: Stage, cases: tuple[int, ...], state: int, u: Standard) -> Array:
        """The factors (leaders, periods, structures): the least where each load leads."""
        factors = self._factors(stage, state, u, cases, self.periods)
        leading = np.array([self.cases[index].leading for index in cases], dtype=object)
        return np.array([factors[..., leading == x].min(axis=-1) for x in self.leaders(cases)])

    def under_proof(self, proof: ProofLoad, earlier: bool, state: int, u: Standard) -> Array:
        """The factors on a proof load. An `earlier` one may have come before the concrete crept."""
        forces, column = {"dead": proof.dead, "imposed": proof.imposed}, self.states.column(state)
        sets = [self.statistics, self.statistics.replace(creep=0)] if earlier else [self.statistics]
        models = [drafted(survival_model(column, each, forces, None)) for each in sets]
        margins = [model.limit_state(**_inputs(model, u))[:, 0] for model in models]
        return np.exp(np.max(margins, axis=0))  # The stronger it was, the less is proved.

    def resistances(self, stage: Stage, case: int, state: int, u: Standard) -> Array:
        """The forces at failure in kN, with one case's loads in characteristic proportions."""
        actions = self.column.actions(self.statistics)
        force = self.column.dead.axial
        nominal = {"G": force}
        for name, sign in self.cases[case].signs.items():
            kind, effect = actions[name].kind, actions[name].effect
            force += sign * effect.axial * (stage.share if kind.family == "imposed" else 1)
            nominal |= {kind.level: 1.0, kind.model_factor: 1.0}
        model = self._model(state, self.periods[-1], (case,))
        return force * self._analyse(stage, state, model, _inputs(model, u) | nominal, u)[:, 0]

    def table(
        self, batch: Structures, analyse: Callable[..., Array], *arguments: Any
    ) -> LoadFactors:
        """A batch's results of one of the three methods above, which are kept for any later use."""
        if (key := (analyse.__name__, *arguments)) not in batch.tables:
            batch.tables[key] = LoadFactors(partial(analyse, *arguments), self.states, batch.u)
        return batch.tables[key]
