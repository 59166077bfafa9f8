"""Reading a table of predictors, and finding what names its clips."""

import os
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.tables import checks, headers
from mirpy.tables.agreement import Floats
from mirpy.tables.cells import MISSING, as_text
from mirpy.tables.clips import are_numbers, best_matches, has_files
from mirpy.tables.names import stems
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> "pd.DataFrame":
    """Read a CSV, TSV, xlsx, SPSS, Parquet or JSON table, as a program or a person saved it.

    Parameters
    ----------
    path
        The file. Its content decides the format.
    encoding
        Of a text file, such as ``"cp1251"``. UTF-8 and UTF-16 are recognised; a code page is
        guessed, with a warning.
    decimal
        ``"."`` or ``","``, for a file whose numbers leave it open.
    sheet
        The name or the position (from 0) of a sheet, for a workbook with several tables.

    Returns
    -------
    DataFrame
        Rows and columns in the file's order. Numbers are floats, and missing cells NaN. The clip
        column (``file``, ``clip`` and the like, or else the first) is always text.
    """
    import pandas as pd

    table = Sheet.open(path, encoding, decimal, sheet)
    names = list(table.columns)
    clip = next(iter(headers.clip_headers(names)), names[0])
    text = {clip, *headers.matching(headers.TEXT, names), *headers.matching(headers.RATER, names)}
    columns: dict[str, Any] = table.numbers(name for name in names if name not in text)
    for name in names:
        if name not in columns:
            empty = {""} if name == clip else MISSING
            columns[name] = [None if cell.lower() in empty else cell for cell in table.texts(name)]
    frame = pd.DataFrame({name: columns[name] for name in names})
    frame.attrs["row names"] = table.unnamed
    return frame


def open_predictors(source: Any) -> "pd.DataFrame":
    """The table of a DataFrame, a Series or a file. A file's first column of text is its index."""
    import pandas as pd

    if isinstance(source, str | os.PathLike):
        table = read_table(source)
        named = (
            n for n in headers.clip_headers(table.columns) if n == "file" or table[n].is_unique
        )
        clip = next(named, table.columns[0])
        source = table.set_index(clip)
        source.index.name = None if clip == table.attrs["row names"] else clip
    table = source.to_frame() if isinstance(source, pd.Series) else source
    if not isinstance(table, pd.DataFrame) or not len(table.columns):
        raise MirpyError("The predictors must be a DataFrame indexed by clip, or a table's path.")
    if {"time", "file"} <= {*table.index.names, *table.columns}:
        raise MirpyError("This table has a row for each frame. Average it to one row a clip first.")
    table = table.rename(columns=str)
    if table.columns.has_duplicates:
        raise MirpyError(
            f"Two predictors are named {table.columns[table.columns.duplicated()][0]!r}."
        )
    return table


def naming_columns(table: "pd.DataFrame", used: Collection[str] = ()) -> dict[str, list[str]]:
    """The columns that could name the clips, those marked by a header or file names first."""
    floats = table.select_dtypes(["float32", "float64"])
    whole = floats.to_numpy(float, na_value=np.nan)
    with np.errstate(invalid="ignore"):
        measured = set(
            floats.columns[(whole % 1 > 0).any(axis=0) | ~np.isfinite(whole).any(axis=0)]
        )
    measured -= {"file"}
    found = {}
    for name in table.columns:
        if name not in measured and name not in used and name not in ("warning", "error"):
            cells = [
                as_text(cell) for cell in table[name].astype(object).where(table[name].notna())
            ]
            is_distinct = all(cells) and len(set(cells)) == len(cells)
            if is_distinct or name == "file" or (headers.names_clips(name) and has_files(cells)):
                found[name] = cells
    marked = [*headers.clip_headers(found), *(n for n in found if has_files(found[n]))]
    return {name: found[name] for name in (*marked, *found)}


def clip_column(
    table: "pd.DataFrame", columns: dict[str, list[str]], rated: Sequence[Any] = ()
) -> str | None:
    """Which of `naming_columns` names the clips, or None if the index does.

    An index of bare numbers may be what is left of a row count, so it yields to a marked column.
    `rated` are the ratings' names for the clips.
    """
    index = [as_text(label) for label in table.index]
    marked = [n for n, cells in columns.items() if headers.names_clips(n) or has_files(cells)]
    is_bare = are_numbers(index) and not headers.names_clips(str(table.index.name))
    if not rated:
        return marked[0] if marked and is_bare and table.index.name is None else None
    matching = best_matches({"": index} | columns, rated)
    if not is_bare:
        words = [n for n in matching if n and (n in marked or not are_numbers(columns[n]))]
        return words[0] if words and "" not in matching else None
    rivals = [name for name in matching if name and stems(columns[name]) != stems(index)]
    if marked and (rivals or table.index.name is None) and not _is_labelled(table, rated, rivals):
        preferred = [n for n in matching if n in marked or (n and not are_numbers(columns[n]))]
        return _only([columns[n] for n in preferred], preferred) if preferred else marked[0]
    if marked or not rivals:
        return None
    return _unmarked(table, {name: columns[name] for name in rivals}, "" in matching, rated)


def _is_labelled(table: "pd.DataFrame", rated: Sequence[Any], rivals: list[str]) -> bool:
    """Whether the ratings carry the table's own row labels, as a column taken from it does."""
    labels, own = stems(map(as_text, table.index)), stems(rated)
    if sorted(labels) != sorted(own):
        return False
    numbers = [int(label) for label in labels if label.isdecimal()]
    if not rivals:
        return labels == own or "0" not in labels
    if labels == own and (np.diff(numbers) != 1).any():  # the same gaps or order is no accident
        return True
    if any(sorted(stems(map(as_text, table[name]))) == sorted(own) for name in rivals):
        return False
    raise _ambiguous(["the row labels", repr(rivals[0])])


def _only(cells: list[list[str]], names: list[str]) -> str:
    if not has_files(cells[0]) and any(stems(other) != stems(cells[0]) for other in cells):
        raise _ambiguous([*map(repr, names)])
    return names[0]


def _unmarked(
    table: "pd.DataFrame", rivals: dict[str, list[str]], index_matches: bool, rated: Sequence[Any]
) -> str | None:
    """Between bare row labels and columns of which only the match with the ratings speaks."""
    if words := [name for name, cells in rivals.items() if not are_numbers(cells)]:
        return words[0]
    if not index_matches:
        return _only(list(rivals.values()), list(rivals))
    wanted = set(stems(rated))
    misses = {name: len(wanted ^ set(stems(cells))) for name, cells in rivals.items()}
    own = len(wanted ^ set(stems(map(as_text, table.index))))
    named = headers.clip_header(rivals)
    if named and table.index.name is None and misses[named] < own:
        return named
    is_headed = headers.clip_header([str(table.index.name)], ("item", "name", "title"))
    if not named and (is_headed or own < min(misses.values())):
        return None
    label = "the row labels" if table.index.name is None else repr(table.index.name)
    raise _ambiguous([label, *map(repr, rivals)])


def _ambiguous(names: list[str]) -> MirpyError:
    return MirpyError(
        f"The clips of the predictors could be named by {' or by '.join(names[:5])}. Call the one "
        "that names them 'file', or make it the index with the name 'clip'."
    )


def coded_values(
    values: Floats, clips: Sequence[Any], names: Sequence[str], usual: Floats | None = None
) -> Iterator[str]:
    """The doubts about predictors that hold a code such as -99. `usual` adds rows of good values.

    Measures of audio have long tails, so a value that is merely far from the others is no sign.
    """
    suspects = np.flatnonzero(np.isin(values, checks.CODES).any(axis=0)).tolist()
    values = values if usual is None else np.vstack([values, usual])
    flagged = ((at, checks.coded(values[:, at])[: len(clips)]) for at in suspects)
    for at, flags in [(at, flags) for at, flags in flagged if flags.any()][: checks.MOST_NAMED]:
        row = int(flags.argmax())
        yield (
            f"The predictor {names[at]!r} is {values[row, at]:g} for {clips[row]!r}, far outside "
            "its other values, and was used so. If that is a code for a missing value, leave such "
            "cells empty."
        )
