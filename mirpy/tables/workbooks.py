"""The rows of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from mirpy.tables.rows import Rows, check_size
from operators.errors import MirpyError, unknown


def read_workbook(path: Path, data: bytes, sheet: str | int | None) -> Rows:
    """The chosen sheet, or else the only one that holds a table."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(path, size=sum(member.file_size for member in archive.infolist()))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
            for cached in (True, False)
        )
        title, cells = _choose_sheet(path, values.worksheets, sheet)
        if any(None in row for row in cells):
            _check_formulas(path, cells, _sheet_cells(path, formulas[title]))
    return Rows(cells, list(range(1, len(cells) + 1)), "row")


def _choose_sheet(
    path: Path, sheets: list[Any], sheet: str | int | None
) -> tuple[str, list[Sequence[Any]]]:
    titles = [page.title for page in sheets]
    if sheet is not None:
        numbered = {str(number): title for number, title in enumerate(titles)}
        title = sheet if sheet in titles else numbered.get(str(sheet))
        if title is None:
            raise unknown(f"sheet of {path}", sheet, titles)
        return str(title), _sheet_cells(path, sheets[titles.index(title)])
    read = {p.title: _sheet_cells(path, p) for p in sheets if p.sheet_state == "visible"}
    tables = [title for title, cells in read.items() if _is_table(cells)]
    if len(tables) > 1:
        raise MirpyError(f"{path} has tables on the sheets {tables}. Choose one with sheet=.")
    title = (tables or list(read))[0]
    return title, read[title]


def _is_table(cells: Iterable[Sequence[Any]]) -> bool:
    return sum(len(row) - row.count(None) > 1 for row in cells) > 1


def _sheet_cells(path: Path, sheet: Any) -> list[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, count = [], 0
    for row in sheet.iter_rows(values_only=True):
        check_size(path, cells=(count := count + len(row) + 1))
        rows.append(row)
    return rows


def _check_formulas(path: Path, values: list[Sequence[Any]], typed: list[Sequence[Any]]) -> None:
    """A formula that no spreadsheet has calculated would otherwise pass for an empty cell."""
    for number, rows in enumerate(zip(values, typed, strict=True), 1):
        for value, formula in zip(*rows, strict=True):
            if value is None and formula and '""' not in str(formula):
                raise MirpyError(
                    f"{path}, row {number}: the formula {formula!r} has no stored result. "
                    "Open the file in a spreadsheet and save it again."
                )
