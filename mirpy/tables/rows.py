"""The cells of a table as its source has them, before a header is known."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from operators.errors import MirpyError
from operators.limits import MAX_TABLE_BYTES, MAX_TABLE_CELLS


@dataclass
class Rows:
    """The cells of a file, as text or as its format's own numbers."""

    cells: list[Sequence[Any]]
    places: list[int]  # where a user finds each row
    unit: str  # what `places` counts
    delimiter: str | None = None
    headed: bool = False  # whether the format itself says that the first row is the header
    quoted: bool = False  # whether every line starts with a quotation mark
    labels: dict[str, str] = field(default_factory=dict)  # what the format says of a column


def frame_rows(frame: Any) -> Rows:
    """The cells of a DataFrame. An index that is more than a row count comes first."""
    import pandas as pd

    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    header, index = list(frame.columns), frame.index
    is_default = isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)
    if index.names != [None] or not is_default:
        levels = [at for at, name in enumerate(index.names) if name not in header]
        labels = index.to_frame(index=False).iloc[:, levels].astype(object)
        labels = labels.where(labels.notna(), None).to_numpy().tolist()
        header = [index.names[at] for at in levels] + header
        cells = [label + row for label, row in zip(labels, cells, strict=True)]
    return Rows([header, *cells], list(range(len(cells) + 1)), "row", headed=True)


def check_size(path: Path, *, size: int = 0, cells: int = 0) -> None:
    """Refuse a table past the limits."""
    if size > MAX_TABLE_BYTES or cells > MAX_TABLE_CELLS:
        raise MirpyError(
            f"{path} is too large: mirpy reads tables of at most "
            f"{MAX_TABLE_BYTES / 1e6:g} MB and {MAX_TABLE_CELLS:,} cells. "
            "Keep only the rows and columns that you need."
        )
