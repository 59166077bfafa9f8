"""Finding the table among a file's rows, and reading its columns as names or as numbers."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mirpy.tables import headers
from mirpy.tables.cells import MISSING, as_name, as_text, is_blank, readings
from mirpy.tables.formats import Rows, check_size, frame_rows, read_rows
from operators.errors import MirpyError

HEADER_WITHIN = 50  # rows from the top; our choice
PLAIN = b"0123456789eE+-nNaAif\n"  # with a decimal mark, all that programs write numbers with
GAPS = {"": "nan", "NA": "nan"}
NATIVE = {float, type(None)}
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # or three decimals


class Sheet:
    """A table's cells by column, each with the place where a user finds it."""

    def __init__(self, name: str, rows: Rows, decimal: str | None) -> None:
        if decimal not in (None, ".", ","):
            raise MirpyError(f"decimal must be '.' or ',', not {decimal!r}.")
        self.name, self.unit, self.delimiter = name, rows.unit, rows.delimiter
        self.decimal = decimal
        self.usual_mark = decimal or ("," if rows.delimiter == ";" else ".")
        used = [at for at, row in enumerate(rows.cells) if not all(map(is_blank, row))]
        if used and not rows.headed:
            used = self._from_header(rows, used)
        if len(used) < 2:
            raise MirpyError(f"{name} holds no table: it needs a header and a row below it.")
        header = rows.cells[used[0]]
        body = [at for at in used[1:] if rows.headed or rows.cells[at] != header]
        self.places = [rows.places[at] for at in body]
        width = max(len(rows.cells[at]) for at in used)
        check_size(Path(name), cells=width * len(body))
        padded = ([*rows.cells[at], *[""] * (width - len(rows.cells[at]))] for at in body)
        titles = [self._text(cell) for cell in header] + [""] * (width - len(header))
        self.columns: dict[str, Sequence[Any]] = {}
        self._name_columns(titles, zip(*padded, strict=True))
        if not self.columns:
            raise MirpyError(f"{name} holds no table: it needs a header and a row below it.")

    @classmethod
    def open(
        cls, source: Any, encoding: str | None, decimal: str | None, sheet: str | int | None
    ) -> "Sheet":
        """The table in a file or a DataFrame."""
        import pandas as pd

        if isinstance(source, str | os.PathLike):
            path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises on "~x.csv")
            return cls(str(path), read_rows(path, encoding, sheet), decimal)
        if not isinstance(source, pd.DataFrame):
            raise MirpyError(f"A table is a path or a DataFrame, not {type(source).__name__}.")
        if encoding is not None or sheet is not None:
            raise MirpyError("encoding= and sheet= are for files, not for a DataFrame.")
        return cls("The DataFrame", frame_rows(source), decimal)

    def where(self, row: int) -> str:
        """The start of a message about this row."""
        return f"{self.name}, {self.unit} {self.places[row]}"

    def texts(self, column: str) -> list[str]:
        """The column as names. Only an empty cell is empty: a clip may be called NA."""
        return [self._text(cell) for cell in self.columns[column]]

    def numbers(
        self, columns: Iterable[str], *, required: Iterable[str] = ()
    ) -> dict[str, NDArray[np.float64]]:
        """Those of the columns that hold numbers, with NaN where one is missing.

        A column does if it is `required`, or if at least half of its filled cells are numbers.
        Any other cell in it is then an error.
        """
        columns, required = list(columns), set(required)
        done, slow = {}, {}
        for column in columns:
            if (values := self._plain(self.columns[column])) is not None:
                done[column] = values
            elif read := self._readings(column, column in required):
                slow[column] = read
        if slow:
            mark = self._decimal_mark(slow, done)
            done |= {column: self._convert(column, slow[column], mark) for column in slow}
        return {column: done[column] for column in columns if column in done}

    def _text(self, cell: Any) -> str:
        return as_text(cell) if self.unit == "record" else as_name(cell)

    def _from_header(self, rows: Rows, used: list[int]) -> list[int]:
        """The rows in use, without any title above the header."""
        cells = [rows.cells[at] for at in used[:HEADER_WITHIN]]
        top = [[as_text(cell) for cell in row if not is_blank(cell)] for row in cells]
        for words in (headers.CLIP, headers.MAYBE_CLIP):
            named = [at for at, row in enumerate(top) if headers.clip_header(row, words)]
            if named := [at for at in named if len(top[at]) > 1 and not _is_data(top[at])]:
                return used[max(named, key=lambda at: len(top[at])) :]
        # Else it is the fullest row above the numbers. A blank corner counts as a header's cell.
        widths = [len(filled) + is_blank(row[0]) for filled, row in zip(top, cells, strict=True)]
        wide = [at for at, width in enumerate(widths) if width > max(widths) / 2]
        first = next((at for at in wide if _is_data(top[at])), None)
        if first is None:
            return used[wide[0] :]
        if above := [at for at in range(first) if widths[at] > 1]:
            return used[max(above, key=widths.__getitem__) :]
        raise MirpyError(
            f"{self.name}, {self.unit} {rows.places[used[first]]}: {top[first][:4]} looks like "
            "data. Add a header above it that names each column, such as: file, rating."
        )

    def _name_columns(self, titles: list[str], columns: Iterable[Sequence[Any]]) -> None:
        for number, (title, cells) in enumerate(zip(titles, columns, strict=False), 1):
            if not title or title == "Unnamed: 0":
                filled = [row for row, cell in enumerate(cells) if not is_blank(cell)]
                if not filled:
                    continue
                if self.columns:
                    raise MirpyError(
                        f"{self.where(filled[0])}: {cells[filled[0]]!r} stands in column {number}, "
                        "which has no header. Add one, or put quotes around any cell that holds "
                        f"{self.delimiter or ','!r}."
                    )
                counts = all(as_text(cell).isdecimal() for cell in cells)
                if counts and headers.clip_header(titles):
                    continue  # the row numbers that pandas and R write
                title = "index" if headers.clip_header(titles, headers.CLIP) else "clip"
            if title in self.columns:
                raise MirpyError(f"{self.name} has two columns named {title!r}. Rename one.")
            self.columns[title] = cells

    def _plain(self, cells: Sequence[Any]) -> NDArray[np.float64] | None:
        """The fast path: a column as a program writes it."""
        if set(map(type, cells)) <= NATIVE:
            return np.array(cells, float)
        with suppress(TypeError, ValueError):
            marks = "\n".join(cells).encode("ascii").translate(None, PLAIN)
            if not marks.strip(self.usual_mark.encode()):
                if self.usual_mark == ",":
                    cells = [cell.replace(",", ".") for cell in cells]
                return np.array([float(GAPS.get(cell, cell)) for cell in cells])
        return None

    def _readings(self, column: str, required: bool) -> list[dict[str, float]] | None:
        cells = self.columns[column]
        read = [readings(cell) for cell in cells]
        bad = [row for row, reading in enumerate(read) if not reading]
        filled = sum(as_text(cell).lower() not in MISSING for cell in cells) if bad else 0
        if bad and (required or 2 * len(bad) <= filled):
            raise MirpyError(
                f"{self.where(bad[0])}: {as_text(cells[bad[0]])[:60]!r} in column {column!r} is "
                "not a number. Correct it, or leave the cell empty if the value is missing."
            )
        return None if bad else read

    def _decimal_mark(self, slow: dict[str, list[dict[str, float]]], plain: Iterable[str]) -> str:
        """The mark that is given, or that most cells show, or that goes with the delimiter."""
        if self.decimal:
            return self.decimal
        texts = (cell for column in plain for cell in self.columns[column] if isinstance(cell, str))
        if any(self.usual_mark in text for text in texts):
            return self.usual_mark  # these columns have been read by it already
        shown = [next(iter(r)) for column in slow.values() for r in column if len(r) == 1]
        return max(".,", key=shown.count) if shown else self.usual_mark

    def _convert(self, column: str, read: list[dict[str, float]], mark: str) -> NDArray[np.float64]:
        for row, reading in enumerate(read):
            if len(reading) == 2 and (reading["."] == reading[","] or np.isnan(reading["."])):
                continue
            text = as_text(self.columns[column][row])
            if mark not in reading:
                raise MirpyError(
                    f"{self.where(row)}: {text!r} in column {column!r} does not have the table's "
                    f"decimal mark, {mark!r}. Use one mark throughout, and name it with decimal=."
                )
            if THOUSANDS.fullmatch(text) and mark not in text and not self.decimal:
                raise MirpyError(
                    f"{self.where(row)}: {text!r} in column {column!r} could be {reading['.']:g} "
                    f"or {reading[',']:g}. Say which with decimal='.' or decimal=','."
                )
        return np.array([reading[mark] for reading in read])


def _is_data(row: list[str]) -> bool:
    """Whether a row holds numbers other than those of raters numbered in order."""
    numbers = [cell for cell in row[1:] if cell.lower() not in MISSING and readings(cell)]
    if not numbers or not all(cell.isdecimal() and len(cell) < 10 for cell in numbers):
        return bool(numbers)
    rising = [*map(int, numbers)] == sorted({*map(int, numbers)})
    numbered = rising and len(numbers) > 1 and headers.clip_header(row[:1]) is not None
    return not numbered
