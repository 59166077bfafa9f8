"""Predictors and ratings of the same clips, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.mapping.transforms import varying
from mirpy.tables import headers
from mirpy.tables.clips import are_numbers
from mirpy.tables.names import Match, match_clips, match_headers
from mirpy.tables.predictors import clip_column, coded_values, naming_columns, open_predictors
from mirpy.tables.ratings import Reading, as_ratings
from operators.errors import MirpyError, unknown
from operators.graph import Array
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd

# Our choices.
FEWEST_CLIPS = 8
MOST_MISSING = 0.5  # of the clips; a predictor with more gaps would be mostly its median
MESSAGES = ("warning", "error")  # the columns of mirpy's own tables that hold text


@dataclass(frozen=True)
class Dataset:
    """The clips that have a rating and values, and the predictors that can be used."""

    clips: list[str]
    predictors: list[str]
    values: Array
    ratings: Array
    groups: Array
    report: dict[str, Any]  # what was left out, and how the raters agree


def predictor_table(source: Any) -> "pd.DataFrame":
    """A table to predict from. It keeps its row labels, but a plain count yields to ``file``."""
    import pandas as pd

    table = open_predictors(source)
    is_counted = isinstance(table.index, pd.RangeIndex) and "file" in table.columns
    return _indexed(table, "file" if is_counted else None)


def _indexed(table: "pd.DataFrame", column: str | None) -> "pd.DataFrame":
    return table if column is None else table.set_index(column)


def numbers(table: "pd.DataFrame", names: Sequence[str]) -> Array:
    """These columns as floats. An infinite value counts as missing."""
    for name in set(names) - set(table.columns):
        raise unknown("predictor", name, table.columns)
    try:
        values = table[list(names)].to_numpy(float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise MirpyError(f"The predictors must be numbers: {error}") from error
    values[np.isinf(values)] = np.nan
    return values


def assemble(
    table: Any,
    ratings: Any,
    rating: str | None,
    predictors: Sequence[str] | None,
    groups: Any = None,
    reading: Reading | None = None,
) -> Dataset:
    """Match the clips, and leave out what cannot be used."""
    given = open_predictors(table)
    asked = [] if predictors is None else _columns(given, predictors)[0]
    asked += [groups] * isinstance(groups, str)
    table, rated = _named(given, ratings, rating, reading, asked)
    if table is not given and given.index.equals(getattr(groups, "index", None)):
        groups = groups.to_numpy()  # a column of the table, under the labels that its rows had
    if isinstance(groups, str):
        if groups not in table.columns:
            raise unknown("column of groups", groups, table.columns)
        table, groups = table.drop(columns=groups), table[groups].to_numpy()
    names, text = _columns(table, predictors)
    match, pairing = _matched(list(table.index), rated)
    rows, places = np.array(match.pairs).T
    values, scores = numbers(table, names)[rows], rated.to_numpy(float)[places]
    clips = np.array([str(clip) for clip in table.index[rows]], object)
    has_rating, has_values = np.isfinite(scores), ~np.isnan(values).all(axis=1)
    used = has_rating & has_values
    _require_enough(scores[used], len(rows), len(names))
    usable = is_usable(values[used])
    if not usable.any():
        raise MirpyError(
            f"All {len(names)} predictors are constant or mostly missing on these clips."
        )
    doubts = list(coded_values(values[used], list(clips[used]), names))
    warn(doubts)
    report = {
        "reading": _reading(table, rated, pairing, doubts),
        "rating": str(rated.name if rated.name is not None else "rating"),
        "agreement": rated.attrs.get("agreement"),
        "clips without a rating": [*map(str, match.unrated), *clips[~has_rating]],
        "ratings without a clip": [*map(str, match.unanalysed)],
        "clips without any value": [*clips[has_rating & ~has_values]],
        "predictors dropped as constant or mostly missing": [*compress(names, ~usable)],
        "columns left out as text": text,
        "predictors": int(usable.sum()),
        "missing values": int(np.isnan(values[used][:, usable]).sum()),
    }
    kept = [*compress(names, usable)]
    labels = _groups(groups, table, rows[used])
    return Dataset([*clips[used]], kept, values[used][:, usable], scores[used], labels, report)


def _columns(table: "pd.DataFrame", asked: Sequence[str] | None) -> tuple[list[str], list[str]]:
    """The predictors, and the columns that are passed over because they are text."""
    if asked is not None:
        return [asked] if isinstance(asked, str) else list(asked), []
    own = table.drop(columns=list(MESSAGES), errors="ignore").infer_objects()
    numeric = own.select_dtypes(["number", "bool"]).columns
    return list(numeric), list(own.columns.difference(numeric, sort=False))


def _named(
    table: "pd.DataFrame",
    ratings: Any,
    rating: str | None,
    reading: Reading | None,
    used: list[str],
) -> tuple["pd.DataFrame", "pd.Series[float]"]:
    """Both tables indexed by clip. The names in each are evidence of where the other has them."""
    columns = naming_columns(table, used)
    likely = clip_column(table, columns)
    words = [name for name, cells in columns.items() if name == likely or not are_numbers(cells)]
    known = [cell for name in words for cell in columns[name]]
    known += list(table.index) if likely is None else []
    rated = as_ratings(ratings, rating, reading, known)
    return _indexed(table, clip_column(table, columns, list(rated.index))), rated


def _matched(analysed: list[Any], rated: "pd.Series[float]") -> tuple[Match, str]:
    """The pairs, and a sentence on how they were made if it was not by name."""
    names = list(rated.index)
    if rated.attrs["clips_in"] == "columns":
        match, pairing = match_headers(analysed, names)
    else:
        match, pairing = match_clips(analysed, names), ""
    if not match.pairs:
        raise MirpyError(
            "The table and the ratings have no clip name in common. The table has "
            f"{analysed[:3]}, and the ratings have {names[:3]}. If another column of the ratings "
            "names the clips, give clip=. If each column is a clip, give clips_in='columns'."
        )
    is_doubtful = bool(pairing and headers.matching(headers.QUESTION, names))
    if is_doubtful and (match.unrated or match.unanalysed):
        raise MirpyError(
            f"The ratings' columns, {names[0]} to {names[-1]}, are not numbered as the clips are. "
            "Name each column as its clip is named."
        )
    if is_doubtful or (pairing and match.unrated and match.unanalysed):
        warn(f"{pairing} If that is wrong, name the columns as the clips are named.")
    return match, pairing


def _reading(
    table: "pd.DataFrame", rated: "pd.Series[float]", pairing: str, doubts: list[str]
) -> list[str]:
    """How both tables were read, in lines for the summary."""
    name = "the row names" if table.index.name is None else f"column {table.index.name!r}"
    return [
        *rated.attrs["reading"][rated.name].splitlines(),
        f"Predictors: {len(table)} clips named by {name}. {pairing}".strip(),
        *(f"Warning: {doubt}" for doubt in doubts),
    ]


def is_usable(values: Array) -> Array:
    """Whether each predictor varies, and is known for enough clips."""
    return varying(values) & (np.isnan(values).mean(axis=0) <= MOST_MISSING)


def _require_enough(scores: Array, matched: int, predictors: int) -> None:
    if not predictors:
        raise MirpyError("The table has no numeric column to predict from.")
    if len(scores) < FEWEST_CLIPS:
        raise MirpyError(
            f"There are too few clips: {matched} match by name, and {len(scores)} of those have "
            f"both a rating and values. At least {FEWEST_CLIPS} are needed."
        )
    if not varying(scores[:, None])[0]:
        raise MirpyError(
            f"The ratings are constant ({scores[0]:g}), so there is nothing to predict."
        )


def _groups(groups: Any, table: "pd.DataFrame", rows: Array) -> Array:
    """A number for each used row, the same for rows that must stay in one fold."""
    import pandas as pd

    if groups is None:
        return np.arange(len(rows))
    if isinstance(groups, Mapping | pd.Series):
        named = pd.Series(groups)
        places = dict(match_clips(list(table.index), list(named.index)).pairs)
        groups = [named.iloc[places[row]] if row in places else None for row in range(len(table))]
    if np.ndim(groups) != 1 or len(groups) != len(table):
        raise MirpyError(
            f"groups must map clips to groups, or list one for each of {len(table)} rows."
        )
    codes = pd.factorize(np.asarray(groups, object)[rows])[0]
    if codes.min() < 0:
        raise MirpyError(f"The clip {table.index[rows[codes.argmin()]]!r} has no group.")
    return codes
