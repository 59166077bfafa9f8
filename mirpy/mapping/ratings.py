"""Listeners' ratings, from a table in any of the usual layouts to one mean a clip and scale."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.mapping import headers
from mirpy.mapping.agreement import Agreement, agreement
from mirpy.mapping.cells import readings
from mirpy.mapping.names import EXTENSION
from mirpy.mapping.sheet import Sheet
from operators.errors import MirpyError, MirpyWarning, unknown

if TYPE_CHECKING:
    import pandas as pd

SUMMARY_ROWS = {"mean", "average", "total", "sum", "sd", "median"}  # our choice


def read_ratings(
    source: "str | os.PathLike[str] | pd.DataFrame",
    *,
    clip: str | None = None,
    rater: str | None = None,
    rating: str | None = None,
    raters: bool | Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> "pd.DataFrame":
    """Read ratings with a column for each rater, a row for each rating, or means only.

    Parameters
    ----------
    source
        A CSV, TSV, xlsx, Parquet or JSON file, or a DataFrame.
    clip, rater
        The columns that name the clip and, with a row for each rating, the rater. By default
        they are found by their headers.
    rating
        The one scale to read. By default, all are.
    raters
        True if each numeric column is one rater, a list of the columns that are, or False if none
        is. By default columns are averaged only under headers such as ``r1`` or ``S01``.
    encoding, decimal, sheet
        For a file that leaves them open: its encoding, its decimal mark, the workbook's sheet.

    Returns
    -------
    DataFrame
        Indexed by clip, with a column of means for each scale. Columns of raters become one named
        ``rating``. ``attrs["agreement"]`` has, for each scale with single raters,
        ``cronbach_alpha``, ``mean_correlation``, ``raters`` and ``missing_cells``.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"clip": ["a", "b", "c"], "r1": [1, 2, 3], "r2": [2, 3, 4]})
    >>> ratings = read_ratings(table)
    >>> ratings["rating"].tolist(), ratings.attrs["agreement"]["rating"]["cronbach_alpha"]
    ([1.5, 2.5, 3.5], 1.0)
    """
    table = Sheet.open(source, encoding, decimal, sheet)
    clip, rater = _key_columns(table, clip, rater, raters)
    others = [name for name in table.columns if name not in (clip, rater)]
    if rater and raters:
        raise MirpyError("Give rater= for a row for each rating, or raters= for a column each.")
    panels = _panels(table, others, False if rater else raters)
    values = _values(table, others, panels, rating)
    if raters is True:
        panels = {"rating": _every_rater(table, list(values))}
    rows = _keyed(table, values, clip, rater)
    means = _means(rows, panels)
    if rating is None:
        return means
    name = _column(table, rating, list(means))
    chosen = means[[name]]
    chosen.attrs = {"agreement": {k: v for k, v in means.attrs["agreement"].items() if k == name}}
    return chosen


def as_ratings(ratings: Any, rating: str | None = None) -> "pd.Series[float]":
    """The one scale to fit, from a Series, a DataFrame, a mapping of clips or a path.

    Missing ratings stay NaN. ``attrs["agreement"]`` is that scale's agreement, or None.
    """
    import pandas as pd

    known = getattr(ratings, "attrs", {}).get("agreement") or {}
    if isinstance(ratings, Mapping):
        ratings = pd.Series(list(ratings.values()), index=list(ratings), dtype=object)
    if isinstance(ratings, pd.Series):
        name = "rating" if ratings.name is None else str(ratings.name)
        known = {name: known} if "raters" in known else known
        clips = "file" if name == "clip" else "clip"
        table = pd.DataFrame({clips: list(ratings.index), name: ratings.to_numpy()})
        frame = read_ratings(table, clip=clips, rating=name if rating is None else rating)
    elif isinstance(ratings, pd.DataFrame | str | os.PathLike):
        frame = read_ratings(ratings, rating=rating)
    else:
        raise MirpyError(
            "The ratings must name their clips: give a Series, a DataFrame, a dict or a path, "
            f"not {type(ratings).__name__}."
        )
    scale = frame[name := _only_scale(frame)]
    scale.attrs = {"agreement": frame.attrs["agreement"].get(name) or known.get(name)}
    return scale


def _only_scale(frame: "pd.DataFrame") -> str:
    names = list(frame.columns)
    scales = [name for name in names if not headers.matching(headers.BESIDE, [name])] or names
    if "rating" in frame.attrs["agreement"] or "rating" in scales:  # beside the user's own means
        scales = [name for name in scales if headers.plain(name) not in ("mean", "average")]
    if len(scales) > 1:
        raise MirpyError(
            f"The ratings have several columns: {', '.join(names[:30])}. Choose the scale with "
            "rating=, or, if each column is one rater, use read_ratings(..., raters=True)."
        )
    return scales[0]


def _column(table: Sheet, name: object, among: list[str]) -> str:
    same = [column for column in among if headers.plain(column) == headers.plain(name)]
    if str(name) not in among and len(same) != 1:
        raise unknown(f"column of {table.name}:", name, among)
    return str(name) if str(name) in among else same[0]


def _key_columns(
    table: Sheet, clip: str | None, rater: str | None, raters: object
) -> tuple[str, str | None]:
    names = list(table.columns)
    clip, rater = (None if name is None else _column(table, name, names) for name in (clip, rater))
    if rater is None and not raters:
        rater = next((n for n in headers.matching(headers.RATER, names) if n != clip), None)
    names = [name for name in names if name != rater]
    if not names or rater == clip is not None:
        raise MirpyError(f"{table.name} needs a column of clip names beside that of the raters.")
    if clip := clip or headers.clip_header(names, headers.CLIP):
        return clip, rater
    if sum(bool(EXTENSION.search(name)) for name in names) > 1:
        raise MirpyError(f"{table.name} has a column for each clip. Transpose it: a row a clip.")
    files = [name for name in names if any(map(EXTENSION.search, table.texts(name)[:20]))]
    clip = next(iter(files), None) or headers.clip_header(names) or names[0]
    unnamed = not files and not headers.clip_header([clip])
    if unnamed and _holds_ratings(table, clip):
        raise MirpyError(
            f"No column of {table.name} clearly names the clips: {', '.join(names[:30])}. "
            "Say which does with clip=."
        )
    return clip, rater


def _holds_ratings(table: Sheet, name: str) -> bool:
    """Whether a column is numbers that repeat or have fractions, as clip numbers seldom do."""
    cells = table.texts(name)
    counts = len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
    return all(map(readings, cells)) and (
        not counts or bool(headers.matching(headers.RATING, [name]))
    )


def _panels(table: Sheet, names: list[str], raters: Any) -> dict[str, list[str]]:
    """For each scale, the columns of its single raters."""
    if raters is None or raters is True:
        return headers.rater_columns(names)
    if raters is False:
        return {}
    if isinstance(raters, str) or not np.iterable(raters) or not len(raters := list(raters)):
        raise MirpyError(f"raters must be True, False or a list of columns, not {raters!r}.")
    return {"rating": list(dict.fromkeys(_column(table, name, names) for name in raters))}


def _every_rater(table: Sheet, names: list[str]) -> list[str]:
    if odd := headers.matching(headers.BESIDE, names) + headers.matching(headers.RATING, names):
        raise MirpyError(
            f"The column {odd[0]!r} of {table.name} does not look like a rater. "
            "List those that are: raters=[...]."
        )
    return names


def _values(
    table: Sheet, names: list[str], panels: dict[str, list[str]], rating: str | None
) -> dict[str, Any]:
    """The numeric columns. With `rating`, a fault in another one does not matter."""
    required = [name for panel in panels.values() for name in panel]
    asked = [name for name in names if rating and headers.plain(name) == headers.plain(rating)]
    if asked and rating not in panels:
        values = table.numbers(asked, required=asked)
        panels.clear()
    else:
        required += headers.matching(headers.RATING, names)
        text = {*headers.matching(headers.TEXT, names), *headers.matching(headers.SCALE, names)}
        text |= {name for name in names if headers.clip_header([name])}
        names = [name for name in names if name in required or name not in text]
        values = table.numbers(names, required=required)
        for name in names:
            if name not in values and any(
                c[:1].isdigit() and readings(c) for c in table.texts(name)
            ):
                _warn(f"The column {name!r} of {table.name} is mostly text, and was left out.")
    for name, column in values.items():
        if np.isinf(column).any():
            raise MirpyError(
                f"{table.where(int(np.isinf(column).argmax()))}: {name!r} is infinite."
            )
    values = {k: v for k, v in values.items() if k in required or not np.isnan(v).all()}
    if all(np.isnan(column).all() for column in values.values()):
        raise MirpyError(
            f"{table.name} has no ratings: no numbers beside the clip names. "
            f"Its columns are {list(table.columns)[:30]}."
        )
    return values


def _keyed(table: Sheet, values: dict[str, Any], clip: str, rater: str | None) -> "pd.DataFrame":
    """The rows, indexed by clip and any rater, with each scale in a column of its own."""
    import pandas as pd

    rows = pd.DataFrame(values)
    keys = {"clip": table.texts(clip)} | ({"rater": table.texts(rater)} if rater else {})
    keep = np.ones(len(rows), bool)
    for row in reversed(range(len(rows))):
        if keys["clip"][row].lower().rstrip(":") not in SUMMARY_ROWS or row == 0:
            break
        keep[row] = False
        _warn(f"{table.where(row)}: {keys['clip'][row]!r} was left out, as a summary of the rest.")
    rated = rows.notna().any(axis=1).to_numpy()
    for role, names in keys.items():
        empty = np.array([not name for name in names])
        if (lost := empty & rated & keep).any():
            raise MirpyError(f"{table.where(int(lost.argmax()))} names no {role}. Fill it in.")
        keep &= ~empty
    rows.index = pd.MultiIndex.from_arrays(list(keys.values()), names=list(keys))
    labels = [name for name in table.columns if name not in (clip, rater, *values)]
    return _split_scales(
        table, rows[keep], {n: np.array(table.texts(n), object)[keep] for n in labels}
    )


def _split_scales(table: Sheet, rows: "pd.DataFrame", labels: dict[str, Any]) -> "pd.DataFrame":
    """Keep apart the repeated rows of a clip that answer different questions."""
    import pandas as pd

    if not rows.index.has_duplicates:
        return rows
    levels = list(range(rows.index.nlevels))
    differing = [
        name
        for name, cells in labels.items()
        if pd.Series(cells, rows.index).groupby(level=levels).nunique().max() > 1
    ]
    for name in headers.matching(headers.SCALE, differing)[:1]:
        scales = {
            (label or name) if rows.shape[1] == 1 else f"{label} {column}": rows[column].where(
                labels[name] == label
            )
            for label in dict.fromkeys(labels[name])
            for column in rows
        }
        return pd.DataFrame({name: scale.to_numpy() for name, scale in scales.items()}, rows.index)
    for name in differing:
        free = headers.plain(name).startswith(("comment", "note", "remark", "date", "time"))
        if not free and not all(map(readings, labels[name])):
            _warn(
                f"Rows of {table.name} that differ in {name!r} were averaged. If it names the "
                f"rater, give rater={name!r}; if it names the scale, rename it 'scale'."
            )
    return rows


def _means(rows: "pd.DataFrame", panels: dict[str, list[str]]) -> "pd.DataFrame":
    """A rater who heard a clip twice counts once, with the mean of both ratings."""
    import pandas as pd

    single = rows.groupby(level=list(rows.index.names), sort=False).mean()
    by_clip = single.groupby(level="clip", sort=False).mean()
    agreements: dict[str, Agreement] = {}
    means = {}
    for scale, panel in panels.items():
        if not set(panel) <= set(rows):
            raise MirpyError(
                "The ratings have both a column a rater and a row a scale. Keep one scale."
            )
        means[scale] = by_clip[panel].mean(axis=1)
        agreements[scale] = agreement(by_clip[panel].to_numpy())
    pooled = {name for panel in panels.values() for name in panel}
    for name in rows:
        if name not in pooled and name not in means:
            means[name] = by_clip[name]
            if single.index.nlevels == 2:
                agreements[name] = agreement(single[name].unstack().to_numpy())
    frame = pd.DataFrame(means)
    frame.attrs["agreement"] = agreements
    return frame


def _warn(message: str) -> None:
    warnings.warn(message, MirpyWarning, stacklevel=4)
