"""Listeners' ratings, from a table in any of the usual layouts to one mean a clip and scale."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np

from mirpy.tables import headers, layout, scales, sources, trials
from operators.errors import MirpyError, unknown
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd


class Reading(TypedDict, total=False):
    """The options of `read_ratings` that a fit passes on."""

    clip: str | None
    rater: str | None
    raters: bool | Sequence[str] | None
    clips_in: Literal["rows", "columns"] | None
    missing: float | str | Sequence[float | str] | None
    where: Mapping[str, Any] | None
    encoding: str | None
    decimal: str | None
    sheet: str | int | None


def read_ratings(
    source: "str | os.PathLike[str] | pd.DataFrame | Sequence[str | os.PathLike[str]]",
    *,
    clip: str | None = None,
    rater: str | None = None,
    rating: str | None = None,
    raters: bool | Sequence[str] | None = None,
    clips_in: Literal["rows", "columns"] | None = None,
    missing: float | str | Sequence[float | str] | None = None,
    where: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> "pd.DataFrame":
    """Read ratings with a row for each clip, each person or each rating, and average them.

    Parameters
    ----------
    source
        A CSV, TSV, xlsx, SPSS, Parquet or JSON file, or a DataFrame. A folder or a list of files,
        one for each participant, is read as one table.
    clip, rater
        The columns that name the clip and, with a row for each rating, the rater. By default
        they are found by their headers.
    rating
        The one scale to read. By default, all are.
    raters
        True if each numeric column is one rater, a list of the columns that are, or False if none
        is. By default columns are averaged only under headers such as ``r1`` or ``S01``.
    clips_in
        ``"columns"`` if each column is a clip and each row a person, or ``"rows"`` if a column
        names the clips. By default the headers decide.
    missing
        A number or word that stands for no answer, such as -99, or a list of them.
    where
        The rows to read: a mapping from a column to the value, or the values, that it must have.
    encoding, decimal, sheet
        For a file that leaves them open: its encoding, its decimal mark, the workbook's sheet.

    Returns
    -------
    DataFrame
        Indexed by clip, with a column of means for each scale. Columns of raters become one named
        ``rating``. ``attrs["agreement"]`` has, for each scale with single raters,
        ``reliability``, ``cronbach_alpha``, ``mean_correlation``, ``raters`` and ``missing_cells``.
        ``attrs["reading"]`` says for each scale how it was read, and what was left out.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"clip": ["a", "b", "c"], "r1": [1, 2, 3], "r2": [2, 3, 4]})
    >>> ratings = read_ratings(table)
    >>> ratings["rating"].tolist(), ratings.attrs["agreement"]["rating"]["cronbach_alpha"]
    ([1.5, 2.5, 3.5], 1.0)
    """
    options = Reading(
        clip=clip, rater=rater, raters=raters, clips_in=clips_in, missing=missing, where=where,
        encoding=encoding, decimal=decimal, sheet=sheet,
    )  # fmt: skip
    frame, doubts = _read(source, rating, options)
    warn(doubt for each in doubts.values() for doubt in each)
    return frame


def _read(
    source: Any, rating: str | None, options: Reading, known: Sequence[Any] = ()
) -> tuple["pd.DataFrame", dict[str, list[str]]]:
    """The means, and the doubts about each scale. `known` are the predictors' clips."""
    import pandas as pd

    get: Any = options.get
    raters = get("raters")
    raters = list(raters) if np.iterable(raters) and not isinstance(raters, str) else raters
    table = sources.open_ratings(source, get("encoding"), get("decimal"), get("sheet"))
    sources.set_missing(table, get("missing"))
    sources.select_rows(table, get("where"))
    plan = layout.find_layout(
        table, get("clip"), get("rater"), rating, raters, get("clips_in"), known
    )
    trials.drop_summaries(table, plan)
    values = layout.rating_columns(table, plan, rating)
    if raters is True and not plan.across:
        layout.every_rater(table, plan, values)
    rows, origins = trials.trials(table, plan, values)
    found = scales.scales(rows, plan.panels)
    chosen = list(found.values()) if rating is None else [found[table.find(rating, found)]]
    doubts = {scale.name: list(plan.doubts) for scale in chosen}
    for scale in chosen:
        if len(chosen) == 1 or not headers.is_aside(scale.name):
            doubts[scale.name] += scales.doubts(table, plan, scale, origins)
            doubts[scale.name] += scales.silent_files(table, scale, origins)
    frame = pd.DataFrame({scale.name: scale.means for scale in chosen})
    frame.attrs = {
        "agreement": {scale.name: scale.agreement for scale in chosen if scale.agreement},
        "reading": {
            scale.name: "\n".join(
                scales.account(table, plan, scale, values)
                + [f"Warning: {doubt}" for doubt in doubts[scale.name]]
            )
            for scale in chosen
        },
        "clips_in": "columns" if plan.across else "rows",
        "listed": isinstance(raters, list),
    }
    return frame, doubts


def as_ratings(
    ratings: Any,
    rating: str | None = None,
    options: Reading | None = None,
    clips: Sequence[Any] = (),
) -> "pd.Series[float]":
    """The one scale to fit, from a Series, a mapping of clips, or what `read_ratings` takes.

    `clips` are the predictors' names, as evidence. Missing ratings stay NaN. ``attrs`` has that
    scale's ``agreement``, or None, and its ``reading``.
    """
    before = getattr(ratings, "attrs", {})
    options = _given(options or {}, was_read="reading" in before)
    source, rating, own = _as_table(ratings, rating)
    if "reading" in before and not own and ratings.index.name == "clip":
        own = Reading(clip="clip")
    frame, doubts = _read(source, rating, own | options, clips)
    is_listed = (before.get("listed") or frame.attrs["listed"]) and "rating" in frame
    scale = frame[name := "rating" if is_listed else _only_scale(frame)]
    agreed, account = before.get("agreement") or {}, before.get("reading", {}).get(name)
    agreed = agreed if "raters" in agreed else agreed.get(name)
    is_new = not account or name in frame.attrs["agreement"]
    warn(doubts[name] if is_new or "\nWarning: " not in account else [])
    scale.attrs = {
        "agreement": frame.attrs["agreement"].get(name) or agreed,
        "reading": {name: frame.attrs["reading"][name] if is_new else account},
        "clips_in": before.get("clips_in", frame.attrs["clips_in"]),
    }
    return scale


def _given(options: Reading, was_read: bool) -> Reading:
    for key in options.keys() - Reading.__annotations__:
        raise unknown("option", key, Reading.__annotations__)
    given: Any = {key: value for key, value in options.items() if value is not None}
    if was_read and (late := given.keys() - {"raters"}):
        raise MirpyError(f"These ratings are already averaged. Give {min(late)}= to read_ratings.")
    return given


def _as_table(ratings: Any, rating: str | None) -> tuple[Any, str | None, Reading]:
    """What to read, which scale, and the options that its form implies."""
    import pandas as pd

    if isinstance(ratings, Mapping):
        ratings = pd.Series(list(ratings.values()), index=list(ratings), dtype=object)
    if isinstance(ratings, pd.Series):
        name = "rating" if ratings.name is None else str(ratings.name)
        clips = "file" if name == "clip" else "clip"
        table = pd.DataFrame({clips: list(ratings.index), name: ratings.to_numpy()})
        return table, name if rating is None else rating, Reading(clip=clips)
    parts = ratings if isinstance(ratings, list | tuple) else [ratings]
    if not all(isinstance(part, pd.DataFrame | str | os.PathLike) for part in parts):
        raise MirpyError(
            "The ratings must name their clips: give a Series, a DataFrame, a dict or a path, "
            f"not {type(ratings).__name__}."
        )
    return ratings, rating, Reading()


def _only_scale(frame: "pd.DataFrame") -> str:
    names = list(frame.columns)
    found = [name for name in names if not headers.matching(headers.BESIDE, [name])] or names
    if len(found) > 1 and len(rest := [n for n in found if not headers.is_aside(n)]) == 1:
        found = rest if headers.matching(headers.RATING, rest) else found
    if "rating" in frame.attrs["agreement"] or "rating" in found:  # beside the user's own means
        found = [name for name in found if not headers.matching(headers.SUMMARY, [name])]
    if len(found) > 1:
        raise MirpyError(
            f"The ratings have several columns: {', '.join(names[:30])}. Choose the scale with "
            "rating=, or, if each column is one rater, use read_ratings(..., raters=True). "
            "If each is a clip, give clips_in='columns'."
        )
    return found[0]
