"""Listeners' ratings, from a table in any of the usual layouts to one mean a clip and scale."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mirpy.tables import headers, layout
from mirpy.tables.agreement import Agreement, agreement
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError

if TYPE_CHECKING:
    import pandas as pd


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
        ``reliability``, ``cronbach_alpha``, ``mean_correlation``, ``raters`` and ``missing_cells``.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"clip": ["a", "b", "c"], "r1": [1, 2, 3], "r2": [2, 3, 4]})
    >>> ratings = read_ratings(table)
    >>> ratings["rating"].tolist(), ratings.attrs["agreement"]["rating"]["cronbach_alpha"]
    ([1.5, 2.5, 3.5], 1.0)
    """
    table = Sheet.open(source, encoding, decimal, sheet)
    clip, rater = layout.key_columns(table, clip, rater, raters)
    others = [name for name in table.columns if name not in (clip, rater)]
    if rater and raters:
        raise MirpyError("Give rater= for a row for each rating, or raters= for a column each.")
    panels = layout.find_panels(table, others, False if rater else raters)
    values = layout.rating_columns(table, others, panels, rating)
    if raters is True:
        panels = {"rating": layout.every_rater(table, list(values))}
    rows = layout.keyed_rows(table, values, clip, rater)
    means = _means(rows, panels)
    if rating is None:
        return means
    name = layout.find_column(table, rating, list(means.columns))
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
    for name in rows.columns:
        if name not in pooled and name not in means:
            means[name] = by_clip[name]
            if single.index.nlevels == 2:
                agreements[name] = agreement(single[name].unstack().to_numpy())
    frame = pd.DataFrame(means)
    frame.attrs["agreement"] = agreements
    return frame
