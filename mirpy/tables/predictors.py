"""Reading a user's table of predictors or ratings."""

import os
from typing import TYPE_CHECKING, Any

from mirpy.tables import headers
from mirpy.tables.cells import MISSING
from mirpy.tables.sheet import Sheet

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> "pd.DataFrame":
    """Read a CSV, TSV, xlsx, Parquet or JSON table, as a program or a person saved it.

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
    clip = headers.clip_header(names, headers.CLIP) or names[0]
    text = {clip, *headers.matching(headers.TEXT, names), *headers.matching(headers.RATER, names)}
    columns: dict[str, Any] = table.numbers(name for name in names if name not in text)
    for name in names:
        if name not in columns:
            empty = {""} if name == clip else MISSING
            columns[name] = [None if cell.lower() in empty else cell for cell in table.texts(name)]
    return pd.DataFrame({name: columns[name] for name in names})
