"""A model as the methods see it: a batch of cases in standard normal space.

The model's arrays are flattened to cases. A set of points `u` has the shape
(variables, points, cases), and `cases` gives the numbers of the cases that it covers. Points that
all those cases share may have a last axis of length one.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from colrel._core.aliases import Array, Indices, Numeric
from colrel.probability.limit_state import LimitState, flattened
from colrel.probability.nataf import Cholesky
from colrel.probability.variable import Variable

TRIAL_CASES = 2000
"""So many of a model's cases are each tried alone, to see whether a function takes arrays."""


_FEW_VALUES = 100  # So few are transformed sooner than their repeats can be picked out.


class _Transform(NamedTuple):
    """How some rows of u become their variables' own values."""

    rows: slice
    function: Callable[..., Array]
    parameters: list[Numeric]
    varies: bool  # A parameter has a value for each case.


def _select(value: Numeric, cases: Indices) -> Numeric:
    return value if isinstance(value, float) else value[cases]


@lru_cache(maxsize=8)
def _trial_points(dimension: int, cases: int) -> tuple[Array, Indices]:
    """Five scattered points of the first case and one of them for each other, with their cases."""
    five = 1.5 * np.sin(np.outer(np.arange(1.0, dimension + 1) ** 1.5, [0, 1, 2.3, 4.1, 5.7]))
    return five[:, None, np.arange(cases + 4) % 5], np.maximum(np.arange(-4, cases), 0)


@lru_cache(maxsize=8)
def _offsets(dimension: int, steps: tuple[float, ...]) -> Array:
    """No move, and then each step along each axis."""
    moves = [np.zeros((dimension, 1)), *(step * np.eye(dimension) for step in steps)]
    return np.hstack(moves)[:, :, None]


class StandardSpace:
    """The limit state as a function of independent standard normal variables."""

    def __init__(
        self,
        function: Callable[..., Any],
        variables: Mapping[str, Variable],
        constants: Mapping[str, Array],
        cholesky: Cholesky | None,
        shape: tuple[int, ...],
        vectorized: bool | None,
    ) -> None:
        self.shape, self.size = shape, math.prod(shape)
        self.names = list(variables)
        self.dimension = n = len(variables)
        self._transforms = self._grouped(list(variables.values()))
        self._constants = {name: self.flatten(value) for name, value in constants.items()}
        self._cholesky = cholesky

        count = min(self.size, 8 if vectorized else TRIAL_CASES)
        trial, counter = _trial_points(n, count)
        cases = counter * (self.size - 1) // max(count - 1, 1)
        with np.errstate(all="ignore"):
            values = self.inputs(trial, cases)
        self.limit_state = LimitState(function, values, len(cases), vectorized)

    def _grouped(self, variables: list[Variable]) -> list[_Transform]:
        """Neighbours of one family with single parameters share a call, which saves time."""
        transforms, start = [], 0
        for _, alike in groupby(variables, lambda x: object() if x.shape else x._from_standard):
            first, *others = alike
            if others:
                table = np.array([x._parameters for x in (first, *others)], dtype=float)
                parameters = list(table.T[:, :, None, None])
            else:
                parameters = [self.flatten(value) for value in first._parameters]
            rows = slice(start, start := start + 1 + len(others))
            transforms.append(_Transform(rows, first._from_standard, parameters, bool(first.shape)))
        return transforms

    def flatten(self, value: Numeric) -> Numeric:
        """A float, or an array with one value a case."""
        if isinstance(value, float) or np.size(value) == 1:
            return float(np.asarray(value).item())
        return np.broadcast_to(value, self.shape).ravel()

    def unflatten(self, values: NDArray[Any]) -> Any:
        """One value a case, back in the model's shape."""
        return values.reshape(self.shape) if self.shape else values.item()

    def blocks(self, values_per_case: int) -> Iterator[Indices]:
        """All the cases, in blocks that keep memory small."""
        length = max(1, 2**21 // values_per_case)
        for start in range(0, self.size, length):
            yield np.arange(start, min(start + length, self.size))

    def representative(self, cases: Indices, count: int) -> Indices:
        """The positions of `count` evenly spread cases, and of those with an extreme input."""
        chosen = {step * (len(cases) - 1) // (count - 1) for step in range(count)}
        parameters = [value for t in self._transforms if t.varies for value in t.parameters]
        entries = self._cholesky.varying.values() if self._cholesky else ()
        for value in [*parameters, *self._constants.values(), *entries]:
            if not isinstance(value, float):
                chosen |= {int(value[cases].argmin()), int(value[cases].argmax())}
        return np.array(sorted(chosen))

    def _transformed(self, u: Array, cases: Indices) -> list[Array]:
        if self._cholesky is not None:
            u = self._cholesky.times(u, cases)
        return [
            function(u[rows], *([_select(v, cases) for v in values] if varies else values))
            for rows, function, values, varies in self._transforms
        ]

    def physical(self, u: Array, cases: Indices) -> list[Array]:
        """Each variable's own values at the points `u`: x = F⁻¹(Φ(u)), after any correlation."""
        return [row for group in self._transformed(u, cases) for row in group]

    def _arguments(self, x: Array | list[Array], cases: Indices) -> dict[str, Numeric]:
        """The limit state's arguments, as they broadcast to (points, cases)."""
        arguments: dict[str, Numeric] = dict(zip(self.names, x, strict=True))
        for name, value in self._constants.items():
            arguments[name] = _select(value, cases)
        return arguments

    def inputs(self, u: Array, cases: Indices) -> dict[str, Numeric]:
        """The limit state's arguments at the points `u`: floats, and flat arrays of one length."""
        return flattened(self._arguments(self.physical(u, cases), cases), (u.shape[1], len(cases)))

    def margin(self, u: Array, cases: Indices) -> Array:
        """The limit state at the points `u`, with the shape (points, cases)."""
        return self.margin_at(self.physical(u, cases), cases)

    def margin_at(self, x: list[Array], cases: Indices) -> Array:
        """The same, at points that `physical` has already transformed."""
        return self.limit_state.on_grid(self._arguments(x, cases), (len(x[0]), len(cases)))

    def along_axes(self, u: Array, cases: Indices, steps: tuple[float, ...]) -> Array:
        """The limit state at `u` (variables, cases), and then at each step along each axis."""
        n, points = self.dimension, 1 + len(steps) * self.dimension
        if self._cholesky is not None or u.shape[1] < len(cases) or n * u.size < _FEW_VALUES:
            return self.margin(u[:, None] + _offsets(n, steps), cases)
        # Each independent variable takes only a few values, so only those are transformed.
        few = np.concatenate(self._transformed(u[:, None] + np.array([0, *steps])[:, None], cases))
        x = few[:, :1].repeat(points, axis=1)
        for k in range(len(steps)):  # Variable i differs at the point 1 + kn + i.
            x.reshape(n * points, -1)[1 + k * n :: points + 1] = few[:, 1 + k]
        return self.limit_state.on_grid(self._arguments(x, cases), (points, len(cases)))

    def influence(self, direction: Array) -> Array:
        """Turn each case's unit gradient in u into one for the correlated normals.

        Unlike the gradient in u, this does not depend on the order of the variables.
        """
        if self._cholesky is None:
            return direction
        gradient = self._cholesky.solve_transposed(direction)
        gradient /= np.sqrt(np.einsum("ic,ic->c", gradient, gradient))
        return gradient
