"""The rows of a run as one table: wide, or long if any column is a curve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.corpus.analysis import Row
from operators.graph import Array

if TYPE_CHECKING:
    import pandas as pd

MOST_TOLD = 3  # files named in one warning


@dataclass(frozen=True)
class Results:
    """Rows by file, in their final order. `notes` are about the run as a whole."""

    names: Sequence[str]
    rows: Mapping[str, Row]
    notes: Sequence[str] = ()
    resumed: int = 0

    @cached_property
    def is_long(self) -> bool:
        return any(
            row.curves
            or any(times is not None for each in row.vectors.values() for times, _ in each.values())
            for row in self.rows.values()
        )

    @cached_property
    def _columns(self) -> dict[str, tuple[int, str | None]]:
        """The position and the element behind each column. A vector has those of any file."""
        labels: dict[int, dict[str, Any]] = {}
        for row in self.rows.values():
            for position, elements in row.vectors.items():
                labels.setdefault(position, {}).update(elements)
        return {
            name if label is None else f"{name}.{label}": (position, label)
            for position, name in enumerate(self.names)
            for label in labels.get(position) or [None]
        }

    @property
    def header(self) -> list[str]:
        middle = ("feature", "time", "value") if self.is_long else self._columns
        return ["file", *middle, "warning", "error"]

    def _cells(self, row: Row) -> Iterator[tuple[Any, Any]]:
        """The times and the values of each column. A single value has None for its times."""
        for position, label in self._columns.values():
            if label is None:
                yield row.curves.get(position) or (None, row.values[position])
            else:
                yield row.vectors.get(position, {}).get(label, (None, np.nan))

    def _numbers(self, row: Row) -> Array:
        is_plain = len(self._columns) == len(self.names) and not row.vectors
        return row.values if is_plain else np.array([value for _, value in self._cells(row)], float)

    def records(self) -> Iterator[list[Any]]:
        """The cells under `header`. In long form, a single value has no time.

        Where there are no events, a row with neither time nor value keeps the file and its warning.
        """
        for file, row in self.rows.items():
            if not self.is_long:
                yield [file, *self._numbers(row).tolist(), row.warning, row.error]
                continue
            for name, (times, values) in zip(self._columns, self._cells(row), strict=True):
                pairs = [(np.nan, values)] if times is None else [*zip(times, values, strict=True)]
                for time, value in pairs or [(np.nan, np.nan)]:
                    yield [file, name, float(time), float(value), row.warning, row.error]

    def frame(self) -> "pd.DataFrame":
        """The same, indexed by file."""
        import pandas as pd

        if self.is_long:
            return pd.DataFrame(list(self.records()), columns=self.header).set_index("file")
        values = np.array([*map(self._numbers, self.rows.values())])
        table = pd.DataFrame(values, pd.Index(list(self.rows), name="file"), list(self._columns))
        return table.assign(
            warning=[row.warning for row in self.rows.values()],
            error=[row.error for row in self.rows.values()],
        )

    def told(self, column: str) -> list[str]:
        """The first few messages of the column ``warning`` or ``error``, each with its file."""
        said = [(file, text) for file, row in self.rows.items() if (text := getattr(row, column))]
        lines = [text if file in text else f"{file}: {text}" for file, text in said[:MOST_TOLD]]
        more = len(said) - len(lines)
        return lines + [f"{more} more files have such {column}s."] * bool(more)
