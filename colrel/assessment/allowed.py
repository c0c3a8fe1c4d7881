"""The imposed load at which a column's sampled β is the target."""

import math

import numpy as np
from scipy.special import ndtri

from colrel._core.aliases import Array, Indices
from colrel._core.errors import warn
from colrel.assessment.ageing import Criteria, Outlook, outlook
from colrel.codes.sizing import scaled
from colrel.columns import Column, Statistics
from colrel.columns.limit_state import drafted
from colrel.columns.models import combination_model
from colrel.columns.reliability import ColumnReliability
from colrel.columns.sampling import BETA_WINDOW, SampledEvent, rarer_outcome
from colrel.loads.combinations import load_cases
from colrel.methods.guides import ROUGH, settled
from colrel.methods.hlrf import linearise
from colrel.probability.model import space_of

# Shares of the load that alone would break the column.
_SHARES = np.array([1e-4, 0.03, 0.08, 0.17, 0.33, 0.6, 1.5])
_NEARBY = np.array([0.2, 0.0, -0.2])  # In β, either side of the answer.
_ROUGH_ERROR = 0.5  # The most by which two steps are taken to misjudge a β.
_FAR = 20.0  # The β where the margin has no slope.
_CLOSE = 0.8  # A bracket that spans less β than this is straight enough to interpolate in.
_ATTEMPTS = 8  # To bracket the answer closely. The first nearly always does.
_LIVES = 5  # The most that are followed in one search. Two or three are usual.
_SPARE = 0.06  # A life whose β passes the target by less than this ends the search.
_FIRST_SLOPE = 3.0  # The gain in β that is first supposed, if all the imposed load were removed.


def _load_at(beta: float, loads: Array, betas: Array) -> float:
    """The load at which `betas` first fall to `beta`, by interpolation between rising loads."""
    return float(np.interp(-beta, -np.minimum.accumulate(betas), loads))


def _through(known: dict[float, float], wide: Array, rough: Array) -> tuple[Array, Array]:
    """Rising loads and their β: those that are known, between the two ends of the rough ones."""
    ends = {wide[0]: max([rough[0], *known.values()]), wide[-1]: rough[-1]}
    loads, betas = np.array(sorted((ends | known).items())).T
    return loads, betas


def _starts(column: Column, names: list[str], today: ColumnReliability) -> tuple[Indices, Array]:
    """The combination of each of today's design points, and the point in standard normal space."""
    cases, points = [], []
    for index, case in enumerate(load_cases(column.real_effects)):
        for point in today._design_points.get(case.name, [{}]):
            cases.append(index)
            points.append([point.get(name, 0.0) for name in names])
    return np.array(cases), np.nan_to_num(points).T


def allowed_imposed(
    column: Column, statistics: Statistics, target: float, cov: float, today: ColumnReliability
) -> float:
    """The characteristic imposed force in kN, with its moments in proportion, that gives `target`.

    1. Two steps of the HL–RF iteration, from the design points of `today`'s load, trace β roughly
       against every load that matters.
    2. The iteration is finished at three loads round the answer.
    3. Sampling at the nearest of them takes out FORM's error.

    A corner in the margin can make a rough β far too low. So if the three loads do not bracket the
    answer closely, the next three are chosen from the finished iterations alone.
    """
    imposed, listed = column.imposed, load_cases(column.real_effects)
    mx, my = (np.abs(imposed.end_moments(axis)).max() for axis in ("x", "y"))
    used = column.section.utilisation(imposed.axial, mx, column.fck, column.fyk, moment_y=my)
    wide, each = _SHARES * imposed.axial / used, np.arange(len(listed))[:, None]
    every_case = combination_model(column, statistics, today.years, listed, each)
    cases, starts = _starts(column, list(every_case.variables), today)

    def at_each(loads: Array, cases: Indices) -> Indices:
        """These combinations' numbers in a model that has a row of `loads` for each."""
        return (cases[:, None] * len(loads) + np.arange(len(loads))).ravel()

    space, u = space_of(drafted(every_case.replace(Qk=wide))), starts.repeat(len(wide), axis=1)
    with np.errstate(all="ignore"):
        for _ in range(2):
            plane = linearise(space, u, at_each(wide, cases), ROUGH)
            u = np.where(np.isfinite(plane.beta), plane.beta * plane.alpha, u)
    rough = np.where(np.isfinite(plane.beta), plane.beta, np.copysign(_FAR, plane.g))
    rough, points = rough.reshape(len(cases), -1), u.reshape(len(u), len(cases), -1)

    error, curve = max(float(today.form.beta - today.beta), 0.0), (wide, rough.min(axis=0))
    known: dict[float, float] = {}  # FORM's β at each load that has been tried.
    for _ in range(_ATTEMPTS):
        loads = np.array([_load_at(target + error + offset, *curve) for offset in _NEARBY])
        # Each load lies between two of the wide ones, and takes its start from both.
        blend = np.array([np.interp(loads, wide, row) for row in np.eye(len(wide))])
        guess = rough @ blend
        highest = np.maximum(guess.min(axis=0), target + error + BETA_WINDOW + _ROUGH_ERROR)
        near = (guess <= highest).any(axis=1)
        model, start = every_case.replace(Qk=loads), (points[:, near] @ blend).reshape(len(u), -1)
        found = settled(
            space_of(model), space_of(drafted(model)), start, at_each(loads, cases[near])
        )
        betas, unloaded = found.beta.reshape(-1, len(loads)).min(axis=0), loads[0] == wide[0]
        if unloaded and betas[0] < target:
            return 0.0
        at = int(np.abs(betas - target - error).argmin())
        close = np.ptp(betas) < _CLOSE and abs(betas[at] - target - error) < _CLOSE / 2
        if close or (unloaded and betas[0] < target + error):
            event = SampledEvent.of(
                model, statistics, found.take(np.arange(at, len(found.beta), len(loads)))
            )
            side, chance, _, _ = rarer_outcome(event, cov, np.random.default_rng(0))
            error = float(betas[at] + side * ndtri(chance))
            if unloaded and betas[0] < target + error:
                return 0.0
            if close and betas[-1] <= target + error <= betas[0]:
                return _load_at(target + error, loads, betas)
        known |= {load: beta for load, beta in zip(loads, betas, strict=True) if np.isfinite(beta)}
        curve = _through(known, wide, rough.min(axis=0))
    warn("The imposed load that meets the target was not found closely, so a lower one is given.")
    return float(max((x for x in known if known[x] >= target + error + _NEARBY[0]), default=0.0))


def allowed_for_life(present: Outlook, criteria: Criteria, ceiling: float) -> float:
    """The same for a corroding column, whose load is at most the `ceiling` that it can bear today.

    Each trial follows a whole life, so the secant method makes few. The answer is a load that was
    tried and met the target, or else zero. It takes no credit for a surveyed use.
    """
    column, aim = present.column, criteria.target + _SPARE / 2
    imposed, top = float(column.imposed.axial), math.floor(ceiling)
    tried = {imposed: present.beta} if column.area is None else {}

    def beta_under(load: float) -> float:
        loaded = scaled(column.replace(area=None), load / imposed, ["imposed"])
        return outlook(loaded, present.corrosion, criteria).beta

    allowed, refused = 0.0, top + 1.0
    last, beta, slope = imposed, present.beta, _FIRST_SLOPE / max(imposed, ceiling)
    for lives in range(_LIVES + 1):
        allowed = max((x for x in tried if tried[x] >= criteria.target), default=0.0)
        refused = min([refused, *(x for x in tried if tried[x] < criteria.target)])
        close = allowed > 0 and tried[allowed] < criteria.target + _SPARE
        if close or refused - allowed <= 1 or lives == _LIVES:
            break
        # The last trial aims well clear, so that the search does not end with nothing allowed.
        clearance = _SPARE if lives == _LIVES - 1 and not allowed else 0.0
        guess = math.floor(last + (beta - aim - clearance) / slope)
        load = float(min(max(guess, math.floor(allowed) + 1), math.ceil(refused) - 1))
        tried[load] = beta_under(load)
        if abs(tried[load] - beta) > _SPARE and (tried[load] - beta) * (last - load) > 0:
            slope = (tried[load] - beta) / (last - load)  # A smaller change may be only noise.
        elif tried[load] < criteria.target - _SPARE:
            slope /= 2
        last, beta = load, tried[load]
    return min(allowed, ceiling)
