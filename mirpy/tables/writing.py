"""Writing a table as CSV, TSV, JSON or Parquet."""

import csv
import json
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from mirpy.tables.spreadsheets import protect
from operators.errors import MirpyError, unknown
from operators.files import replacing

FORMATS = ("csv", "tsv", "json", "parquet")


def table_path(path: str | os.PathLike[str]) -> Path:
    """A place that a table can be written to. Asked before the work, not after."""
    target = writable(path)
    if target.suffix[1:].lower() not in FORMATS:
        raise unknown("extension for a table:", target.suffix, [f".{name}" for name in FORMATS])
    return target


def writable(path: str | os.PathLike[str]) -> Path:
    """A place that a file can be written to."""
    target = Path(path).expanduser()
    if target.is_dir() or not os.access(target.absolute().parent, os.W_OK):
        why = "it is a folder" if target.is_dir() else "its folder is missing or read-only"
        raise MirpyError(f"Cannot write {target}: {why}.")
    return target


def write_table(path: Path, header: Sequence[str], records: Iterable[Sequence[Any]]) -> None:
    """In the format of its extension, and all at once or not at all."""
    form = path.suffix[1:].lower()
    with replacing(path) as draft:
        if form == "parquet":
            import pandas as pd

            rows = [[_unicode(cell) for cell in record] for record in records]
            pd.DataFrame(rows, columns=list(header)).to_parquet(draft, index=False)
        else:
            with draft.open("w", encoding="utf-8", newline="") as file:
                write_text(file, form, header, records)


def write_text(
    file: TextIO, form: str, header: Sequence[str], records: Iterable[Sequence[Any]]
) -> None:
    """Numbers are written in full. NaN is an empty cell, or null."""
    cells = (
        [None if _is_missing(cell) else _unicode(cell) for cell in record] for record in records
    )
    if form == "json":
        file.write("[")
        for number, record in enumerate(cells):
            entry = json.dumps(dict(zip(header, record, strict=True)), ensure_ascii=False)
            file.write(f"{',' * bool(number)}\n{entry}")
        file.write("\n]\n")
        return
    table = csv.writer(file, delimiter="\t" if form == "tsv" else ",", lineterminator="\n")
    table.writerow(map(protect, header))
    table.writerows(
        [protect(cell) if isinstance(cell, str) else cell for cell in record] for record in cells
    )


def _is_missing(cell: Any) -> bool:
    return isinstance(cell, float) and not math.isfinite(cell)


def _unicode(cell: Any) -> Any:
    """A file name need not be valid text. Its odd bytes are spelt out."""
    return cell.encode(errors="backslashreplace").decode() if isinstance(cell, str) else cell
