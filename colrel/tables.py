"""Tables that print tidily in a terminal, in a notebook, on the site and in the PDF."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from pandas import DataFrame

_NUMERIC = re.compile(r"[<>≤≥≈±]? ?[-−+]?\d[\d.,]*(e[-+]?\d+)?( ?%)?|nan|[-−]?inf|–|")


def number(value: Any, spec: str = ".4g") -> str:
    """Format a number, or an array by its range.

    Parameters
    ----------
    value : float, array, str or None
        Text passes through, and None is a dash.
    spec : str
        A format, as in an f-string.

    Returns
    -------
    str

    Examples
    --------
    >>> from colrel.tables import number
    >>> number([3.14159, 2.5], ".2f")
    '2.50 to 3.14'
    """
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    array = np.asarray(value)
    if array.dtype == bool:
        if array.size == 1:
            return "yes" if array.item() else "no"
        return f"{array.sum()} of {array.size}"
    if array.size == 1:
        if array.dtype.kind in "iu" and spec == ".4g":
            return str(array.item())
        text = format(float(array.item()), spec)
        return text[1:] if re.fullmatch(r"[-+]0\.?0*", text) else text
    known = array[~np.isnan(array.astype(float))]
    if known.size == 0:
        return "nan"
    return f"{number(known.min(), spec)} to {number(known.max(), spec)}"


def _frame(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> "DataFrame":
    """Rows as a data frame. Where cells hold arrays, the rows are repeated for each case."""
    try:
        import pandas as pd
    except ModuleNotFoundError:
        raise ModuleNotFoundError("to_frame needs pandas: run `pip install pandas`.") from None

    try:
        shape = np.broadcast_shapes(*(np.shape(cell) for row in rows for cell in row))
    except ValueError:  # The arrays are not cases of one problem, so each stays in its cell.
        return pd.DataFrame(rows, columns=list(header))
    columns = []
    for index in range(len(header)):
        cells = [np.nan if row[index] is None else row[index] for row in rows]
        mixed = len({np.asarray(cell).dtype.kind in "iuf" for cell in cells}) > 1
        spread = [np.broadcast_to(np.asarray(c, object if mixed else None), shape) for c in cells]
        columns.append(np.stack(spread, axis=-1).ravel() if rows else np.empty(0))
    cases = [index.ravel().repeat(len(rows)) for index in np.indices(shape)]
    labels = ["case"] if len(shape) == 1 else [f"case_{axis}" for axis in range(len(shape))]
    frame = pd.DataFrame(dict(enumerate(cases + columns)))
    return frame.set_axis([*labels, *header], axis="columns")


def records_frame(records: Iterable[Mapping[str, Any]]) -> "DataFrame":
    """A data frame with a row for each record and case, for a result's own `to_frame`.

    Parameters
    ----------
    records : iterable of dict
        Values by column name. A column that a record lacks is NaN there.

    Returns
    -------
    pandas.DataFrame
        Laid out as by `Table.to_frame`.

    Examples
    --------
    >>> from colrel.tables import records_frame
    >>> records_frame([{"method": "FORM", "beta": [3.1, 3.8]}])
       case method  beta
    0     0   FORM   3.1
    1     1   FORM   3.8
    """
    listed = list(records)
    header = list(dict.fromkeys(key for record in listed for key in record))
    return _frame(header, [[record.get(key) for key in header] for record in listed])


class Table:
    """Rows under a header, with an optional title above and note below.

    Parameters
    ----------
    header : sequence of str
        The columns' names.
    rows : iterable of iterables
        The cells: Markdown text, numbers, arrays (shown by their range) or None (a dash).
    formats : str or sequence of str
        One format for all numbers, or one for each column.
    title, note : str
        Text above and below.

    Attributes
    ----------
    rows : list of list of str
        The cells as they are shown.
    values : list of list
        The cells as they were given.

    Examples
    --------
    >>> from colrel import Table
    >>> Table(["Load level", "β"], [(0.2, 3.7353), (0.4, 2.0888)], formats=[".1f", ".2f"])
    Load level     β
    ----------  ----
           0.2  3.74
           0.4  2.09
    """

    def __init__(
        self,
        header: Sequence[str],
        rows: Iterable[Iterable[Any]],
        *,
        formats: str | Sequence[str] = ".4g",
        title: str = "",
        note: str = "",
    ) -> None:
        specs = [formats] * len(header) if isinstance(formats, str) else formats
        self.header = list(header)
        self.values = [list(row) for row in rows]
        self.rows = [
            [number(cell, spec or ".4g") for cell, spec in zip(row, specs, strict=True)]
            for row in self.values
        ]
        self.title = title
        self.note = note

    def to_frame(self) -> "DataFrame":
        """The table as a pandas data frame, with its numbers unrounded.

        Returns
        -------
        pandas.DataFrame
            None becomes NaN. Where cells hold arrays, the rows are repeated for each case, whose
            index is in the column ``case``, or in ``case_0``, ``case_1`` and so on for a grid.

        Raises
        ------
        ModuleNotFoundError
            If pandas is not installed.

        Examples
        --------
        >>> from colrel import Table
        >>> Table(["Column", "β"], [("A1", 3.7353), ("A2", None)], formats=".1f").to_frame()
          Column       β
        0     A1  3.7353
        1     A2     NaN
        """
        return _frame(self.header, self.values)

    def right_aligned(self) -> list[bool]:
        """Which columns hold numbers only.

        Returns
        -------
        list of bool
            One for each column.
        """
        return [
            all(_NUMERIC.fullmatch(row[column]) for row in self.rows)
            for column in range(len(self.header))
        ]

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        right = self.right_aligned()
        lines = [
            "  ".join(
                cell.rjust(width) if flush else cell.ljust(width)
                for cell, width, flush in zip(row, widths, right, strict=True)
            ).rstrip()
            for row in [self.header, ["-" * width for width in widths], *self.rows]
        ]
        return "\n".join(filter(None, [self.title, *lines, self.note]))

    def _repr_markdown_(self) -> str:
        rule = ["---:" if flush else ":---" for flush in self.right_aligned()]
        rows = [
            [cell.replace("-", "−") if _NUMERIC.fullmatch(cell) else cell for cell in row]
            for row in self.rows
        ]
        body = "\n".join(
            "| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |"
            for row in [self.header, rule, *rows]
        )
        return "\n\n".join(filter(None, [self.title and f"**{self.title}**", body, self.note]))


class Tabulated:
    """What every result shares: it shows as a table, and converts to a pandas data frame.

    A result that is a dataclass must be declared with ``repr=False``.

    Examples
    --------
    >>> import colrel as cr
    >>> model = cr.Model(lambda R, S: R - S, {"R": cr.Normal(30, 3), "S": cr.Normal(15, 4)})
    >>> cr.form(model).table().header[0]
    'Variable'
    """

    def table(self) -> Table:
        """The result as it is shown.

        Returns
        -------
        Table
        """
        raise NotImplementedError

    def to_frame(self) -> "DataFrame":
        """The result as a pandas data frame, with its numbers unrounded.

        Returns
        -------
        pandas.DataFrame
            The rows are repeated for each case, as by `Table.to_frame`.

        Raises
        ------
        ModuleNotFoundError
            If pandas is not installed.

        Examples
        --------
        >>> import colrel as cr
        >>> model = cr.Model(lambda R, S: R - S, {"R": cr.Normal(30, 4), "S": [10, 14]})
        >>> cr.form(model).to_frame()[["case", "variable", "beta"]].round(2)
           case variable  beta
        0     0        R   5.0
        1     1        R   4.0
        """
        records = self._records()
        return self.table().to_frame() if records is None else records_frame(records)

    def _records(self) -> list[dict[str, Any]] | None:
        """The rows of `to_frame`, for a result that holds more numbers than its table shows."""
        return None

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_markdown_(self) -> str:
        return self.table()._repr_markdown_()


def in_years(period: float) -> str:
    """A period in words, such as "1 year" or "50 years"."""
    return "1 year" if period == 1 else f"{period:g} years"
