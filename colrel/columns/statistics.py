"""The statistics of a column's materials, geometry and loads, each with its source."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from colrel._core.aliases import Numeric
from colrel._core.errors import InputError
from colrel._core.validation import finite, non_negative, positive, require, single
from colrel.loads.kinds import KINDS
from colrel.loads.statistics import DEAD_LOAD, EUROCODE_LOADS, FLOOR_LOAD, LoadStatistics
from colrel.loads.uses import USUAL_USE
from colrel.tables import Table, Tabulated

_JCSS, _STUDY, _ACI = "JCSS", "Eurocode study", "Szerszen et al."
_WIND, _SNOW, _IMPOSED = (EUROCODE_LOADS[name] for name in ("wind", "snow", "imposed"))
_SOURCES = {
    _JCSS: "JCSS is the Probabilistic Model Code of the Joint Committee on Structural Safety.",
    _STUDY: "The Eurocode study is that of CEN/TC 250/SC 10 (2021), as JCSS CodeCal 2.0 holds it.",
    _ACI: "Szerszen et al. is Szerszen, Szwed and Nowak (2005), “Reliability analysis for "
    "eccentrically loaded columns”, which we know only at second hand.",
    "Kudzys's": "Kudzys's paper is “Transformed conditional probabilities in the analysis of "
    "stochastic sequences”.",
    "Bažant": "Bažant and Kim, “Segmental box girder: deflection probability and Bayesian "
    "updating”, give three creep models 95% limits of 37% to 91%, which are CoVs of 0.19 to 0.46.",
    "Kliukas": "Kudzys and Kliukas is “Reliability index design in reinforced concrete structures "
    "of annular cross sections”.",
}


def _value(default: float | None, meaning: str, source: str, check: Any = positive) -> Any:
    return field(default=default, metadata={"meaning": meaning, "source": source, "check": check})


def _or_zero(default: float | None, meaning: str, source: str) -> Any:
    """A statistic that zero switches off."""
    return _value(default, meaning, source, non_negative)


@dataclass(frozen=True, kw_only=True, repr=False)
class Statistics(Tabulated):
    """The statistics that a column's reliability rests on. Show it to see each value's source.

    The defaults are `EXISTING_COLUMN`, a cautious set for assessing a column that stands.
    `EUROCODE_STUDY` and `ACI_STUDY` are for judging a code. A set's model factors belong with its
    other values, so do not take one from another source. CoV is the coefficient of variation, as a
    ratio. A load's mean is that of its largest value in 50 years, over its characteristic value.

    The concrete's parabola starts at the modulus 22,000 (fc/10)^0.3 MPa, times a random factor, and
    it crushes at its class's ultimate strain. The dead load creeps, and so does the share ψ2 of the
    imposed load. Their share of the whole is that of the root-mean-square elastic stress. Creep is
    linear, and is Annex B's final value for class N cement with every face drying.

    The accidental eccentricity, the bow and the tilt are joined in one variable for each axis, with
    the right scatter at the critical section. Extra cover moves all the bars inwards together. The
    model factor θR multiplies the whole resistance, also where the steel governs.

    Parameters
    ----------
    concrete_cov : float
        CoV of concrete that is known by its grade, which is the 5% fractile.
    concrete_bias : float or pairs, optional
        Its mean strength over its grade, which is then no fractile. For a bias that depends on the
        grade, give pairs of (fck, bias): it is interpolated between them, and level beyond them.
    in_situ : float
        The peak stress in the column over the cylinder strength.
    core_prior_sd, core_prior_weight : float
        The SD of ln strength that is expected before coring, and its degrees of freedom.
    steel_sd : float
        SD of the yield strength, MPa. The mean is then fyk + 2 SD.
    steel_cov : float, optional
        CoV of the yield strength, with fyk as its 5% fractile. If given, it replaces `steel_sd`.
    steel_bias : float, optional
        The mean yield strength over fyk, in place of the mean that either of those implies.
    area_cov, modulus_cov, length_cov : float
        CoV of the concrete's area, its modulus, and the effective length. Zero fixes each.
    restraint_cov : float
        CoV of the stiffness of a column's ends, if it has those in place of an effective length.
    creep : float, optional
        The creep coefficient φ. By default it is each column's own `creep_coefficient`.
    creep_cov : float
        CoV of the model factor θφ on that coefficient, whose mean is 1.
    cover_mean, cover_sd : float
        How far the bars lie inside their drawn positions, mm.
    eccentricity_sd, bow_sd : float
        SD of the accidental eccentricity and of the bow, over the effective length.
    tilt_sd : float
        SD of an unbraced column's tilt, radians.
    dead_mean, dead_cov : float
        The dead load's mean, over its characteristic value, and its CoV.
    imposed_mean, imposed_cov, imposed_model_cov : float
        The imposed load, and the CoV of its own model factor.
    imposed_lasting : float
        The share of the imposed load that creeps, on a column whose use is not stated.
    wind_mean, wind_cov, wind_model_mean, wind_model_cov : float
        The wind load, and its own model factor.
    snow_mean, snow_cov, snow_model_mean, snow_model_cov : float
        The snow load, and its own model factor.
    resistance_model_mean, resistance_model_cov : float
        The model factor θR on the resistance.
    load_model_cov : float
        CoV of the model factor θE on all load effects, whose mean is 1.
    sources : mapping, optional
        For values that differ from the defaults, `{name: (value, source)}`. Any other changed value
        is listed as given.

    Raises
    ------
    InputError
        If a value is out of range, or a CoV looks like a percentage.

    Examples
    --------
    >>> from colrel.columns import Statistics
    >>> Statistics(imposed_mean=0.6, imposed_cov=0.35).imposed_cov
    0.35
    """

    concrete_cov: float = _value(0.18, "CoV of concrete known by its grade", "assumed")
    concrete_bias: Any = _value(None, "Mean strength / grade, at each fck in MPa", "")
    in_situ: float = _value(
        0.8375, "Peak stress / cylinder strength", "BS 8110's 0.67 fcu, with fck = 0.8 fcu"
    )
    core_prior_sd: float = _value(
        0.14, "SD of ln strength expected before coring", f"{_JCSS}: its largest prior"
    )
    core_prior_weight: float = _value(10, "Degrees of freedom of that expectation", _JCSS)
    steel_sd: float = _value(30, "SD of the yield strength, MPa; the mean is fy + 2 SD", _JCSS)
    steel_cov: float | None = _value(
        None, "CoV of the yield strength; with no bias, fy is its 5% fractile", ""
    )
    steel_bias: float | None = _value(None, "Mean yield strength / fy", "")
    area_cov: float = _or_zero(0.03, "CoV of the section's size", "assumed")
    modulus_cov: float = _or_zero(0.15, "CoV of the concrete's modulus", _JCSS)
    length_cov: float = _or_zero(0.10, "CoV of the effective length", "Kudzys and Kliukas")
    restraint_cov: float = _or_zero(0.30, "CoV of the stiffness of the ends", "assumed")
    creep: float | None = _or_zero(None, "Creep coefficient φ", "EN 1992's Annex B")
    creep_cov: float = _or_zero(
        0.30, "CoV of its model factor", "assumed, within Bažant and Kim's range"
    )
    cover_mean: float = _value(2.5, "Mean excess cover, mm", f"{_JCSS} gives 0 to 5", finite)
    cover_sd: float = _or_zero(5, "SD of the cover, mm", f"{_JCSS} gives 5 to 10 for one face")
    eccentricity_sd: float = _value(0.001, "SD of the accidental eccentricity / length", _JCSS)
    bow_sd: float = _or_zero(0.001, "SD of the bow / length", _JCSS)
    tilt_sd: float = _or_zero(0.0015, "SD of an unbraced column's tilt, radians", _JCSS)
    dead_mean: float = _value(DEAD_LOAD.mean, "Mean dead load / characteristic", "Kudzys's paper")
    dead_cov: float = _value(DEAD_LOAD.cov, "CoV of the dead load", "Kudzys's paper")
    imposed_mean: float = _value(
        FLOOR_LOAD.mean,
        "Mean 50-year largest imposed load / characteristic",
        "quoted in Kudzys's paper",
    )
    imposed_cov: float = _value(FLOOR_LOAD.cov, "CoV of that load", "quoted in Kudzys's paper")
    imposed_model_cov: float = _or_zero(0.0, "CoV of its model factor", "assumed within that CoV")
    imposed_lasting: float = _or_zero(
        USUAL_USE.lasting,
        "Share of it that creeps, if no use is stated",
        "EN 1990's ψ2 for offices",
    )
    wind_mean: float = _value(
        round(_WIND.mean, 3),
        "Mean 50-year largest wind load / characteristic",
        f"{_STUDY}: 1/1.083",
    )
    wind_cov: float = _value(_WIND.cov, "CoV of that load", _STUDY)
    wind_model_mean: float = _value(_WIND.model_mean, "Mean of its model factor", _STUDY)
    wind_model_cov: float = _or_zero(_WIND.model_cov, "CoV of its model factor", _STUDY)
    snow_mean: float = _value(
        round(_SNOW.mean, 3),
        "Mean 50-year largest snow load / characteristic",
        f"{_STUDY}: 1/0.821",
    )
    snow_cov: float = _value(_SNOW.cov, "CoV of that load", _STUDY)
    snow_model_mean: float = _value(_SNOW.model_mean, "Mean of its model factor", _STUDY)
    snow_model_cov: float = _or_zero(_SNOW.model_cov, "CoV of its model factor", _STUDY)
    resistance_model_mean: float = _value(1.0, "Mean of the resistance's model factor", "assumed")
    resistance_model_cov: float = _value(0.10, "CoV of the resistance's model factor", "assumed")
    load_model_cov: float = _or_zero(0.05, "CoV of the load effects' model factor", _JCSS)
    sources: Mapping[str, tuple[Any, str]] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for item in _listed():
            name, given = item.name, getattr(self, item.name)
            if given is None and item.default is None:
                continue
            if name == "concrete_bias" and np.ndim(given):
                object.__setattr__(self, name, _checked_biases(given))
                continue
            value = single(name, given, item.metadata["check"])
            if name.endswith("_bias"):
                _check_bias(name, value)
            if name.endswith(("_cov", "_lasting")):
                require(value < 1, name, value, "be a ratio below 1, not a percentage")
        for name in ("eccentricity_sd", "bow_sd", "tilt_sd"):
            value = getattr(self, name)
            require(value <= 0.05, name, value, "be a small ratio such as 0.001, not in mm")

    @property
    def of_loads(self) -> dict[str, LoadStatistics]:
        """The statistics of each family of loads, by its name."""
        found = {}
        for family in dict.fromkeys(kind.family for kind in KINDS.values()):
            names = {part: f"{family}_{part}" for part in LoadStatistics._fields}
            given = {
                part: getattr(self, name) for part, name in names.items() if name in vars(self)
            }
            found[family] = LoadStatistics(**given)
        return found

    def bias_at(self, fck: Numeric) -> Numeric | None:
        """The concrete's mean strength over its grade.

        Parameters
        ----------
        fck : float or array
            The grade's cylinder strength, MPa.

        Returns
        -------
        float, array or None
            From `concrete_bias`. It is None if the grade is the 5% fractile.
        """
        if not isinstance(self.concrete_bias, tuple):
            return self.concrete_bias
        grades, biases = zip(*self.concrete_bias, strict=True)
        return np.interp(fck, grades, biases)

    def replace(self, **changes: Any) -> "Statistics":
        """A copy with some values changed. The table lists those as given.

        Parameters
        ----------
        **changes
            New values, by name. A new `steel_sd` takes the place of any `steel_cov`.

        Returns
        -------
        Statistics
            The changed set.

        Raises
        ------
        InputError
            If a name is unknown, or a value is out of range.

        Examples
        --------
        >>> from colrel.columns import EUROCODE_STUDY
        >>> EUROCODE_STUDY.replace(creep=0).concrete_cov
        0.1
        """
        names = [item.name for item in _listed()]
        for name in changes.keys() - names:
            raise InputError(f"There is no statistic {name}. They are {', '.join(names)}.")
        superseded = {"steel_cov": None} if "steel_sd" in changes else {}
        inputs: dict[str, Any] = superseded | changes
        return dataclasses.replace(self, **inputs)

    def table(self, without: Collection[str] = ()) -> Table:
        """Each statistic with its meaning and its source.

        Parameters
        ----------
        without : collection of str
            Names to leave out, such as those that a column does not use.

        Returns
        -------
        Table
            A row for each statistic, with the sources in full beneath.

        Examples
        --------
        >>> from colrel.columns import EUROCODE_STUDY
        >>> EUROCODE_STUDY.table().rows[0]
        ['`concrete_cov`', '0.1', 'CoV of concrete known by its grade', 'Eurocode study']
        """
        unused = {"steel_cov" if self.steel_cov is None else "steel_sd", *without}
        unused |= {name for name in ("concrete_bias", "steel_bias") if getattr(self, name) is None}
        rows = []
        for item in (item for item in _listed() if item.name not in unused):
            value, default = getattr(self, item.name), (item.default, item.metadata["source"])
            usual, source = (self.sources or {}).get(item.name, default)
            if value != usual:
                source = (
                    "given" if not isinstance(usual, int | float) else f"given (default {usual:g})"
                )
            shown = "the column's own" if value is None else value
            if isinstance(value, tuple):
                shown = ", ".join(f"{bias:g} at {grade:g}" for grade, bias in value)
            rows.append((f"`{item.name}`", shown, item.metadata["meaning"], source))
        cited = [text for key, text in _SOURCES.items() if any(key in row[3] for row in rows)]
        return Table(["Name", "Value", "Meaning", "Source"], rows, note=" ".join(cited))


def _listed() -> list[dataclasses.Field[Any]]:
    return [item for item in fields(Statistics) if item.metadata]


def _check_bias(name: str, bias: Numeric) -> None:
    require((bias >= 0.5) & (bias <= 3), name, bias, "be a ratio such as 1.2, from 0.5 to 3")


def _checked_biases(given: Any) -> tuple[tuple[float, float], ...]:
    pairs = positive("concrete_bias", given)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or np.any(np.diff(pairs[:, 0]) <= 0):
        raise InputError(
            f"concrete_bias must be a number, or pairs of (fck, bias) by rising fck, not {given!r}."
        )
    _check_bias("concrete_bias", pairs[:, 1])
    return tuple((grade, bias) for grade, bias in pairs.tolist())


def _named_set(**sources: tuple[Any, str]) -> Statistics:
    values: dict[str, Any] = {name: value for name, (value, _) in sources.items()}
    return Statistics(**values, sources=sources)


EXISTING_COLUMN = Statistics()
"""The statistics for assessing a column that stands. They are the defaults of `Statistics`."""

EUROCODE_STUDY = _named_set(
    concrete_cov=(0.10, _STUDY),
    in_situ=(1.0, f"{_STUDY}: taken as within its model factor"),
    steel_cov=(0.045, _STUDY),
    area_cov=(0.0, f"{_STUDY}: it has no such variable"),
    length_cov=(0.0, "assumed known, since the code is judged at this length"),
    dead_mean=(1.016, f"derived from the {_STUDY}, for 80% self-weight"),
    dead_cov=(0.045, f"derived from the {_STUDY}, for 80% self-weight"),
    imposed_mean=(round(_IMPOSED.mean, 3), f"{_STUDY}: 1/1.35"),
    imposed_cov=(_IMPOSED.cov, _STUDY),
    imposed_model_cov=(_IMPOSED.model_cov, _STUDY),
    resistance_model_mean=(0.97, f"{_STUDY}, for concrete in compression"),
    resistance_model_cov=(0.14, f"{_STUDY}, for concrete in compression"),
    load_model_cov=(0.10, _STUDY),
)
"""The statistics of the Eurocodes' reliability study, for judging a code. JCSS fills its gaps."""

_UNCONFIRMED = f"{_ACI}; not confirmed"

ACI_STUDY = _named_set(
    concrete_cov=(0.10, _UNCONFIRMED),
    concrete_bias=(((21.0, 1.35), (28.0, 1.24), (35.0, 1.15), (41.0, 1.12)), _UNCONFIRMED),
    in_situ=(0.85, "ACI 318's 0.85 f′c, to which the model factor belongs"),
    steel_cov=(0.05, _UNCONFIRMED),
    steel_bias=(1.145, _UNCONFIRMED),
    length_cov=(0.0, "assumed known, since the code is judged at this length"),
    dead_mean=(1.05, _ACI),
    dead_cov=(0.10, _ACI),
    imposed_mean=(1.0, f"{_ACI}; taken to be over the load as the code reduces it"),
    imposed_cov=(0.18, _ACI),
    resistance_model_mean=(1.0, _UNCONFIRMED),
    resistance_model_cov=(0.08, _UNCONFIRMED),
    load_model_cov=(0.0, "assumed to be within the loads' own CoVs"),
)
"""The statistics of a calibration of ACI 318's columns, whose target was 4.0.

It has no values of its own for wind, snow and geometry, which keep the defaults.
"""
