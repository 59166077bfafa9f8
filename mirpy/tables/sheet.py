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
from mirpy.tables.cells import ANCHORED, MISSING, as_name, as_text, is_blank, readings, scale_point
from mirpy.tables.formats import read_rows
from mirpy.tables.heading import find_heading
from mirpy.tables.rows import Rows, check_size, frame_rows
from operators.errors import MirpyError, unknown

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
        heading = find_heading(name, rows)
        body, width = heading.body, len(heading.titles)
        check_size(Path(name), cells=width * len(body))
        self.places = [f"{name}, {rows.unit} {rows.places[at]}" for at in body]
        self.files: list[str] = []  # that of each row, if the table joins several
        self.unnamed: str | None = None  # the name given to a first column without a header
        self.left_out = heading.left_out  # in words, for the summary
        self.codes: set[str | float] = set()  # what stands for no answer
        self.anchors = False  # whether "7 - Very clear" is 7
        self.columns: dict[str, Sequence[Any]] = {}
        padded = ([*rows.cells[at], *[""] * (width - len(rows.cells[at]))] for at in body)
        titles = [self._text(cell) for cell in heading.titles]
        self.labels = rows.labels | {
            t: s for t, s in zip(titles, heading.labels, strict=False) if s
        }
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
        return self.places[row]

    def find(self, name: object, among: Iterable[str] | None = None) -> str:
        """The column that a user means, in any letter case."""
        among = list(self.columns if among is None else among)
        same = [column for column in among if headers.plain(column) == headers.plain(name)]
        if str(name) not in among and len(same) != 1:
            raise unknown(f"column of {self.name}:", name, among)
        return str(name) if str(name) in among else same[0]

    def keep(self, rows: Sequence[int], why: str) -> None:
        """Leave out all other rows, and note `why`."""
        if gone := len(self.places) - len(rows):
            self.left_out.append(f"{gone} row{'s' * (gone > 1)} {why}")
            self.columns = {k: [cells[row] for row in rows] for k, cells in self.columns.items()}
            self.places = [self.places[row] for row in rows]
            self.files = self.files and [self.files[row] for row in rows]

    def texts(self, column: str) -> list[str]:
        """The column as names. Only an empty cell is empty: a clip may be called NA."""
        cells = self.columns[column]
        words = {cell: self._text(cell) for cell in {c for c in cells if type(c) is str}}
        return [words[cell] if type(cell) is str else self._text(cell) for cell in cells]

    def numbers(
        self, columns: Iterable[str], *, required: Iterable[str] = ()
    ) -> dict[str, NDArray[np.float64]]:
        """Those of the columns that hold numbers, with NaN where one is missing.

        A column does if it is `required`, or if at least half of its filled cells are numbers.
        Any other cell in it is then an error.
        """
        columns, required = list(columns), set(required)
        cells = {column: self._answers(column, column in required) for column in columns}
        done, slow = {}, {}
        for column in columns:
            if (values := self._plain(cells[column])) is not None:
                done[column] = values
            elif read := self._readings(column, cells[column], column in required):
                slow[column] = read
        if slow:
            mark = self._decimal_mark(slow, done)
            done |= {column: self._convert(column, slow[column], mark) for column in slow}
        return {column: done[column] for column in columns if column in done}

    def is_code(self, cell: Any) -> bool:
        """Whether the cell is one of the codes for no answer."""
        text = as_text(cell)
        return text.casefold() in self.codes or not self.codes.isdisjoint(
            readings(scale_point(text) or cell).values()
        )

    def _answers(self, column: str, required: bool) -> Sequence[Any]:
        """The cells without the codes for no answer, and without the anchors of a scale."""
        cells = self.columns[column]
        if not self.codes and (not self.anchors or self._plain(cells) is not None):
            return cells
        texts = list(map(as_text, cells))
        new = {text: "" for text in set(texts) if self.codes and self.is_code(text)}
        points = {text: point for text in set(texts) - set(new) if (point := scale_point(text))}
        if points and not required:  # "01 - Waltz" and "3 years" are no answers
            repeat = sum(text in points for text in texts) > len(points)
            required = repeat and all(map(ANCHORED.fullmatch, points))
            required |= any(text.lstrip("+-").isdecimal() for text in texts)
        new |= points if required else {}
        return [new.get(text, cell) for text, cell in zip(texts, cells, strict=True)]

    def _text(self, cell: Any) -> str:
        return as_text(cell) if self.unit == "record" else as_name(cell)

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
                named = headers.clip_headers(titles)
                if named and all(as_text(cell).isdecimal() for cell in cells):
                    continue  # the row numbers that pandas and R write
                title = self.unnamed = "index" if named else "clip"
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

    def _readings(
        self, column: str, cells: Sequence[Any], required: bool
    ) -> list[dict[str, float]] | None:
        read = [readings(cell) for cell in cells]
        bad = [row for row, reading in enumerate(read) if not reading]
        filled = sum(as_text(cell).lower() not in MISSING for cell in cells) if bad else 0
        if bad and (required or 2 * len(bad) <= filled):
            raise MirpyError(
                f"{self.where(bad[0])}: {as_text(cells[bad[0]])[:60]!r} in column {column!r} is "
                f"not a number. {self._remedy(column, cells, bad)}"
            )
        return None if bad else read

    def _remedy(self, column: str, cells: Sequence[Any], bad: list[int]) -> str:
        """For text among numbers. In a log of trials, another column tells such rows apart."""
        if not self.anchors:
            return "Correct it, or leave the cell empty if the value is missing."
        others = set(bad)
        good = [
            r for r, c in enumerate(cells) if r not in others and as_text(c).lower() not in MISSING
        ]
        for name in self.columns if len(bad) > 1 else ():
            texts = self.texts(name)
            kinds = {texts[row] for row in good}
            if name != column and len(kinds) == 1 and kinds.isdisjoint(texts[row] for row in bad):
                return f"Keep only the rows of ratings, with where={ {name: kinds.pop()} }."
        return (
            "Correct it. If it stands for no answer, name it with missing=. If its row is no "
            "rating, choose the rows with where=."
        )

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
