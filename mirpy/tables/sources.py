"""The rows to read as ratings: one table or several, with `where=` and `missing=` applied."""

import math
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from mirpy.tables import headers
from mirpy.tables.cells import as_text, readings
from mirpy.tables.rows import check_size
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".sav", ".zsav", ".parquet", ".json")
MOST_SHOWN = 10  # values in a message; our choice


def open_ratings(
    source: Any, encoding: str | None, decimal: str | None, sheet: str | int | None
) -> Sheet:
    """The table of a file or a DataFrame, or that of all the files of a folder or a list."""
    name = "The list of tables"
    if isinstance(source, str | os.PathLike) and os.path.isdir(os.path.expanduser(source)):  # noqa: PTH111, PTH112 (Path's raise on odd names)
        name, source = os.fspath(source), _tables_in(Path(source).expanduser())
    if isinstance(source, list | tuple):
        if not source:
            raise MirpyError(f"{name} has no table: no file that ends in {', '.join(SUFFIXES)}.")
        table = _joined(name, _parts(source, encoding, decimal, sheet))
    else:
        table = Sheet.open(source, encoding, decimal, sheet)
    table.anchors = True
    return table


def _tables_in(folder: Path) -> list[Path]:
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)
    except OSError as error:
        raise MirpyError(f"Cannot read {folder}: {error.strerror}.") from error
    return [path for path in files if not path.name.startswith((".", "~$"))]


def _parts(sources: Any, *options: Any) -> list[Sheet]:
    parts, seen = [], set()
    for number, source in enumerate(sources, 1):
        parts.append(part := Sheet.open(source, *options))
        if not isinstance(source, str | os.PathLike):
            part.places = [p.replace(part.name, f"DataFrame {number}") for p in part.places]
            part.name = f"DataFrame {number}"
        elif (real := os.path.realpath(part.name)) in seen:
            raise MirpyError(f"{part.name} is listed twice. List each file once.")
        else:
            seen.add(real)
    return parts


def _joined(name: str, parts: list[Sheet]) -> Sheet:
    """One part below the other, with columns matched by their headers."""
    titles: dict[str, str] = {}
    for part in parts:
        spelled = [headers.plain(title) for title in part.columns]
        if len(set(spelled)) == len(spelled):
            part.columns = {
                titles.setdefault(headers.plain(t), t): c for t, c in part.columns.items()
            }
    columns: dict[str, list[Any]] = {title: [] for part in parts for title in part.columns}
    check_size(Path(name), cells=len(columns) * sum(len(part.places) for part in parts))
    marks = {part.usual_mark for part in parts}
    for part in parts:
        for title, cells in columns.items():
            own = part.columns.get(title, [""] * len(part.places))
            cells += (
                [_pointed(cell) for cell in own]
                if len(marks) > 1 and part.usual_mark == ","
                else own
            )
    table = parts[0]
    table.files = [part.name for part in parts for _ in part.places]
    table.places = [place for part in parts for place in part.places]
    table.labels = {title: label for part in parts for title, label in part.labels.items()}
    table.left_out = list(dict.fromkeys(note for part in parts for note in part.left_out))
    table.name, table.columns, table.usual_mark = name, dict(columns), max(marks)
    return table


def _pointed(cell: Any) -> Any:
    """A number with a decimal comma, for a table whose other files have points."""
    return readings(cell).get(",", cell) if isinstance(cell, str) and "," in cell else cell


def set_missing(table: Sheet, missing: Any) -> None:
    """Have the table read these numbers or words as no answer."""
    for code in () if missing is None else _listed(missing):
        if isinstance(code, bool) or not isinstance(code, str | Real):
            raise MirpyError(f"missing must be a number, a word or a list of them, not {code!r}.")
        table.codes.add(_key(code))


def select_rows(table: Sheet, where: Any) -> None:
    """Keep the rows that have, in each of these columns, the value or one of the values."""
    if where is None:
        return
    if not isinstance(where, Mapping):
        raise MirpyError(f"where must map columns to values, as in {{'block': 2}}, not {where!r}.")
    for name, wanted in where.items():
        texts = table.texts(column := table.find(name))
        keys = {text: _key(text) for text in texts}
        for value in (values := _listed(wanted)) or [wanted]:
            if _key(value) not in keys.values():
                raise MirpyError(
                    f"No row of {table.name} is left with {value!r} in column {column!r}, as "
                    f"where= asks. It has {', '.join(map(repr, list(keys)[:MOST_SHOWN]))}."
                )
        allowed = set(map(_key, values))
        rows = [row for row, text in enumerate(texts) if keys[text] in allowed]
        table.keep(rows, f"in which {column!r} is not {' or '.join(map(repr, values))}")


def _listed(value: Any) -> list[Any]:
    return list(value) if np.iterable(value) and not isinstance(value, str) else [value]


def _key(value: Any) -> str | float:
    """What makes two cells the same: their number, or else their text in any letter case."""
    read = readings(value)
    number = read.get(".", read.get(",", math.nan))
    return as_text(value).casefold() if math.isnan(number) else number
