"""A check's working as a sheet prints it, with nothing written out twice."""

import re
from collections.abc import Iterable
from dataclasses import replace

from colrel.codes import Step

_SHORTEST_RUN = 2  # Fewer repeated steps than this are as quick to read again.
_LAYER = re.compile(r"(?<=[^\W\d])\d+")  # The number in a symbol such as z2.


def _key(step: Step) -> tuple[str, str]:
    """What two steps share if their arithmetic is the same, whatever they call it."""
    return step.numbers, step.result


def _symbol(step: Step) -> str:
    return step.formula.partition(" = ")[0]


def _repeated(steps: list[Step], start: int) -> int:
    """How many steps from `start` on repeat an earlier run of them, as about a square's y axis."""
    longest = 0
    for earlier in range(start):
        pairs = zip(steps[earlier:start], steps[start:], strict=False)
        same = [_key(a) == _key(b) for a, b in pairs]
        longest = max(longest, [*same, False].index(False))
    return longest


def condensed(working: Iterable[Step]) -> list[Step | list[Step]]:
    """The steps, with each run that repeats earlier arithmetic gathered into a list of its results.

    A formula that serves one layer of bars after another is kept only for the first.
    """
    steps, at = list(working), 0
    lines: list[Step | list[Step]] = []
    while at < len(steps):
        step, run = steps[at], _repeated(steps, at)
        if run >= _SHORTEST_RUN and any(x.numbers for x in steps[at : at + run]):
            lines.append([replace(x, formula=_symbol(x)) for x in steps[at : at + run]])
            at += run
            continue
        if (
            at
            and step.numbers
            and _LAYER.sub("", step.formula) == _LAYER.sub("", steps[at - 1].formula)
        ):
            step = replace(step, formula=_symbol(step))
        if step.numbers.strip("()") == step.result.partition(" ")[0]:
            step = replace(step, numbers="")
        lines.append(step)
        at += 1
    return lines
