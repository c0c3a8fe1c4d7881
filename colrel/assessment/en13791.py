"""The characteristic strength of concrete in a structure, by the rule of EN 13791:2019.

We have not opened the standard. rules.md says how each part of the rule is confirmed.
"""

from collections.abc import Sequence

import numpy as np

from colrel.columns.definition import CYLINDER_OVER_CUBE
from colrel.probability.model_error import fractile_factor

ENOUGH_CORES = 8
"""The rule does not cover fewer cores than this without other tests."""

IN_PLACE = 0.85
"""The strength in a structure over that of a standard specimen, for which γc already allows."""

LEAST_COV = 0.08
"""The standard deviation is taken as at least this share of the mean."""

# The margin M above the lowest result, from each strength upwards. Both are of 2:1 cores, in MPa.
_MARGINS = {20: 4, 16: 3, 12: 2, 0: 1}


def from_the_mean(cubes: Sequence[float]) -> float:
    """The mean less k_n standard deviations, MPa."""
    mean = float(np.mean(cubes))
    sd = max(float(np.std(cubes, ddof=1)), LEAST_COV * mean)
    return mean - fractile_factor(len(cubes)) * sd


def margin(lowest: float) -> float:
    """M for this lowest cube strength, itself as a cube strength in MPa."""
    cylinder = CYLINDER_OVER_CUBE * lowest
    return next(m for start, m in _MARGINS.items() if cylinder >= start) / CYLINDER_OVER_CUBE


def strength_in_place(cubes: Sequence[float]) -> float:
    """The characteristic cube strength in the structure, from eight or more cores, in MPa."""
    lowest = min(cubes)
    return min(from_the_mean(cubes), lowest + margin(lowest))
