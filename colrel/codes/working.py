"""The working of a check as data, from which a calculation sheet is rendered.

A rule is evaluated on arrays, with a value for each load combination. `Working` keeps those arrays
beside the rule's formula, and writes out the numbers of one combination only when asked.
"""

import copy
import pickle
import re
import zlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from colrel._core.aliases import Array

_SYMBOL = re.compile(r"\{([^{}]+)\}")
_FIGURES = 4


def figures(value: float) -> str:
    """A number to four significant figures, but never rounded beyond the unit."""
    if not np.isfinite(value):
        return "∞"
    if abs(value) >= 10 ** (_FIGURES - 1):
        text = f"{value:.0f}"
    else:
        rounded = round(value, 12) + 0.0
        text = np.format_float_positional(rounded, _FIGURES, fractional=False, trim="-")
    return text.replace("-", "−")


@dataclass(frozen=True)
class Step:
    """One line of working, as plain text.

    Attributes
    ----------
    what : str
        What the line finds, in words.
    clause : str
        The code's clause. It is empty for plain geometry and statics.
    formula : str
        The formula in symbols, such as ``Madd = N × au / 1000``.
    numbers : str
        Its right-hand side with the numbers put in. It is empty for a value that is given, or
        found by trial, which the lines after it then verify.
    value : float
        The result.
    unit : str
        The result's unit, or nothing for a pure number.

    Examples
    --------
    >>> from colrel.codes import Step
    >>> Step("Design stress", "2.4.4.1", "fyd = fy / γs", "460 / 1.05", 460 / 1.05, "MPa").result
    '438.1 MPa'
    """

    what: str
    clause: str
    formula: str
    numbers: str
    value: float
    unit: str

    @property
    def result(self) -> str:
        """The value to four figures, with its unit."""
        return f"{figures(self.value)} {self.unit}".strip()


@dataclass(frozen=True)
class Limit:
    """One of a code's limits on steel, slenderness or shape.

    Attributes
    ----------
    what : str
        What is limited, in words.
    clause : str
        The code's clause.
    formula : str
        The inequality in symbols.
    numbers : str
        The inequality with the numbers put in.
    met : bool
        Whether the column keeps to the limit.

    Examples
    --------
    >>> from colrel.codes import Limit
    >>> Limit("Most steel", "3.12.6.2", "As ≤ 0.06 × Ac", "1257 ≤ 0.06 × 90000", True).met
    True
    """

    what: str
    clause: str
    formula: str
    numbers: str
    met: bool


class _RecordedStep(NamedTuple):
    what: str
    clause: str
    symbol: str
    template: str
    inputs: dict[str, ArrayLike]
    value: Array
    unit: str
    shown: ArrayLike


def _pick(values: ArrayLike, case: int) -> float:
    flat = np.ravel(values)
    return float(flat[case if flat.size > 1 else 0])


def _in_symbols(template: str) -> str:
    return _SYMBOL.sub(r"\1", template)


def _in_numbers(template: str, values: dict[str, float]) -> str:
    def number(match: re.Match[str]) -> str:
        text = figures(values[match[1]])
        return f"({text})" if text.startswith("−") else text

    return _SYMBOL.sub(number, template)


class Working:
    """Lines of working, and the values of the symbols that they use."""

    def __init__(self) -> None:
        self._values: dict[str, ArrayLike] = {}
        self._lines: list[_RecordedStep] = []
        self._axis = ""
        self._shown: ArrayLike = True

    def branch(self) -> "Working":
        """A copy that can be continued apart from this one."""
        other = copy.copy(self)
        other._values, other._lines = dict(self._values), list(self._lines)
        return other

    def about(self, axis: str) -> "Working":
        """The same working, in whose lines # means `axis`, and {side} its plane's depth."""
        view = copy.copy(self)
        view._axis = axis
        return view

    def where(self, applies: ArrayLike) -> "Working":
        """The same working, whose lines are shown only in the cases to which they apply."""
        view = copy.copy(self)
        view._shown = np.logical_and(self._shown, applies)
        return view

    def _named(self, text: str) -> str:
        side, width = ("{b", "{h") if self._axis == "y" else ("{h", "{b")
        return text.replace("#", self._axis).replace("{side", side).replace("{width", width)

    def given(self, values: dict[str, ArrayLike]) -> None:
        """Give symbols their values, without a line of working."""
        self._values.update({self._named(name): value for name, value in values.items()})

    def add(self, what: str, clause: str, equation: str, value: ArrayLike, unit: str = "") -> Array:
        """Record a line, and return its value.

        `equation` is "symbol = template", with each symbol of the template in braces, or a bare
        symbol for a value that has no formula.
        """
        symbol, _, template = self._named(equation).partition(" = ")
        inputs = {name: self._values[name] for name in _SYMBOL.findall(template)}
        array = np.asarray(value, dtype=float)
        line = _RecordedStep(
            self._named(what), clause, symbol, template, inputs, array, unit, self._shown
        )
        self._lines.append(line)
        self._values[symbol] = array
        return array

    def limit(self, what: str, clause: str, template: str, met: ArrayLike, case: int = 0) -> Limit:
        """An inequality between symbols, with the numbers of one case."""
        template = self._named(template)
        values = {name: _pick(self._values[name], case) for name in _SYMBOL.findall(template)}
        numbers = _in_numbers(template, values)
        return Limit(self._named(what), clause, _in_symbols(template), numbers, bool(met))

    def steps(self, case: int) -> list[Step]:
        """The lines that apply to one case, with its numbers put in."""
        steps = []
        for line in self._lines:
            if _pick(line.shown, case):
                values = {name: _pick(value, case) for name, value in line.inputs.items()}
                formula = " = ".join(filter(None, [line.symbol, _in_symbols(line.template)]))
                numbers = _in_numbers(line.template, values)
                steps.append(
                    Step(
                        line.what, line.clause, formula, numbers, _pick(line.value, case), line.unit
                    )
                )
        return steps


class PackedWorking:
    """A finished working, in a tenth of its memory. A schedule keeps thousands of them."""

    def __init__(self, working: Working) -> None:
        self._packed = zlib.compress(pickle.dumps(working))

    def steps(self, case: int) -> list[Step]:
        """As `Working.steps`."""
        working: Working = pickle.loads(zlib.decompress(self._packed))
        return working.steps(case)


class Unrecorded(Working):
    """A working that keeps nothing, for a rule of which only the result is wanted."""

    def add(self, what: str, clause: str, equation: str, value: ArrayLike, unit: str = "") -> Array:
        """The value alone."""
        return np.asarray(value, dtype=float)
