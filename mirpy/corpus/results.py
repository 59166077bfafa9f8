"""The rows of a run as one table: wide, or long if any column is a curve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.corpus.analysis import Row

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

    @property
    def is_long(self) -> bool:
        return any(row.curves for row in self.rows.values())

    @property
    def header(self) -> list[str]:
        return [
            "file",
            *(("feature", "time", "value") if self.is_long else self.names),
            "warning",
            "error",
        ]

    def records(self) -> Iterator[list[Any]]:
        """The cells under `header`. In long form, a single value has no time."""
        is_long = self.is_long
        for file, row in self.rows.items():
            if not is_long:
                yield [file, *row.values.tolist(), row.warning, row.error]
                continue
            for position, name in enumerate(self.names):
                times, values = row.curves.get(position, ([np.nan], [row.values[position]]))
                for time, value in zip(times, values, strict=True):
                    yield [file, name, float(time), float(value), row.warning, row.error]

    def frame(self) -> "pd.DataFrame":
        """The same, indexed by file."""
        import pandas as pd

        if self.is_long:
            return pd.DataFrame(list(self.records()), columns=self.header).set_index("file")
        values = np.array([row.values for row in self.rows.values()])
        return pd.DataFrame(
            values, pd.Index(list(self.rows), name="file"), list(self.names)
        ).assign(
            warning=[row.warning for row in self.rows.values()],
            error=[row.error for row in self.rows.values()],
        )

    def told(self, column: str) -> list[str]:
        """The first few messages of the column ``warning`` or ``error``, each with its file."""
        said = [(file, text) for file, row in self.rows.items() if (text := getattr(row, column))]
        lines = [text if file in text else f"{file}: {text}" for file, text in said[:MOST_TOLD]]
        more = len(said) - len(lines)
        return lines + [f"{more} more files have such {column}s."] * bool(more)
