"""The layout of a ratings table: where its clips, its raters and its scales are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mirpy.tables import headers
from mirpy.tables.across import Places, clip_columns
from mirpy.tables.agreement import Floats
from mirpy.tables.cells import readings
from mirpy.tables.clips import (
    Choice,
    are_numbers,
    best_matches,
    choose_clips,
    has_files,
    marked_columns,
)
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError, unknown

DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b")
WAYS = ("rows", "columns")


@dataclass
class Layout:
    """What each column is. Either `clip` names a column, or `across` has a clip for each."""

    clip: str | None
    rater: str | None
    across: Places = field(default_factory=dict)
    panels: dict[str, list[str]] = field(default_factory=dict)  # each scale's columns of raters
    is_sure: bool = True  # False if the rows might be people
    doubts: list[str] = field(default_factory=list)


def find_layout(
    table: Sheet,
    clip: str | None,
    rater: str | None,
    rating: str | None,
    raters: Any,
    clips_in: str | None,
    known: Sequence[Any],
) -> Layout:
    """Follow the options, and where they are silent, the evidence."""
    _check_options(clip, rater, raters, clips_in)
    clip, rater = (None if name is None else table.find(name) for name in (clip, rater))
    people = [name for name in headers.matching(headers.RATER, table.columns) if name != clip]
    person = rater or next((name for name in people if any(table.texts(name))), None)
    rater = None if raters else person
    names = [name for name in table.columns if name != rater]
    if not names or rater == clip is not None:
        raise MirpyError(f"{table.name} needs a column of clip names beside that of the raters.")
    panels = _panels(table, [name for name in names if name != clip], False if rater else raters)
    rated = {name for panel in panels.values() for name in panel}
    rated |= {name for name in names if rating and headers.plain(name) == headers.plain(rating)}
    if clip is None and clips_in != "rows" and (clips_in or not raters):
        across = _across(table, person, rated, bool(clips_in), known)
        if across:
            return Layout(None, person, across)
    choice = Choice(clip) if clip else choose_clips(table, rater, rated, known)
    if choice is None:
        raise MirpyError(
            f"No column of {table.name} clearly names the clips: {', '.join(names[:30])}. Say "
            "which does with clip=. If each column is a clip, give clips_in='columns'."
        )
    doubts = [choice.doubt] if choice.doubt else []
    return Layout(choice.column, rater, {}, panels, choice.is_sure or bool(clips_in), doubts)


def _check_options(clip: str | None, rater: str | None, raters: Any, clips_in: Any) -> None:
    if clips_in is not None and clips_in not in WAYS:
        raise unknown("clips_in", clips_in, WAYS)
    if rater and _is_given(raters):
        raise MirpyError("Give rater= for a row for each rating, or raters= for a column each.")
    if clips_in == "columns" and (clip is not None or _is_given(raters)):
        raise MirpyError(
            "With clips_in='columns', the headers name the clips and each row is a rater, so "
            "clip= and raters= have no effect. Choose raters with where=."
        )


def _is_given(raters: Any) -> bool:
    return raters is not None and raters is not False


def _across(
    table: Sheet, person: str | None, rated: set[str], is_asked: bool, known: Sequence[Any]
) -> Places:
    """The columns of clips, if that is how the table lies."""
    names = [name for name in table.columns if name != person]
    marked = [table.texts(name) for name in marked_columns(table, names)]
    people = [cell for cell in table.texts(person) if cell] if person else []
    is_one_each = len(set(people)) == len(people)
    if not is_asked and any(
        has_files(c) or len(set(c)) > len(c) / 2 or not is_one_each for c in marked
    ):
        return {}
    across = clip_columns(table, [name for name in names if name != table.unnamed], known)
    if is_asked and not across.places:
        raise MirpyError(f"{table.name} has no ratings: no column of numbers that could be a clip.")
    if is_asked:
        return across.places
    if not across.are_known and _matches(table, names, known):
        return {}
    is_rated = not person and not are_numbers(rated & set(across.places))
    may_be_survey = is_one_each and not marked and not is_rated and len(across.places) > 2
    return (
        across.places
        if across.is_evident or (may_be_survey and _is_survey(table, person, across.places))
        else {}
    )


def _is_survey(table: Sheet, person: str | None, places: Places) -> bool:
    """Whether the table says who answered in each row, or when."""
    first = next(n for n in table.columns if n != table.unnamed or not are_numbers(table.texts(n)))
    times = headers.matching(headers.SUBMITTED, table.columns)
    if any(column != clip for column, (clip, _) in places.items()):
        return bool(person or times) or all(map(DATE.match, table.texts(first)))
    # Plain headers could also be scales, so it takes more.
    is_timed = any(headers.plain(n) != "timestamp" and DATE.match(table.texts(n)[0]) for n in times)
    is_by_person = first == person or first in times or is_timed
    return is_by_person and not headers.clip_header(table.columns, ("item", "title"))


def _matches(table: Sheet, names: list[str], known: Sequence[Any]) -> bool:
    """Whether a column of text has the predictors' names."""
    words = {name: cells for name in names if not are_numbers(cells := table.texts(name))}
    return bool(best_matches(words, known))


def _panels(table: Sheet, names: list[str], raters: Any) -> dict[str, list[str]]:
    """For each scale, the columns of its single raters."""
    if raters is None or raters is True:
        return headers.rater_columns(names)
    if raters is False:
        return {}
    if isinstance(raters, str) or not isinstance(raters, list) or not raters:
        raise MirpyError(f"raters must be True, False or a list of columns, not {raters!r}.")
    return {"rating": list(dict.fromkeys(table.find(name, names) for name in raters))}


def every_rater(table: Sheet, layout: Layout, values: dict[str, Floats]) -> None:
    """Take the numeric columns as raters, unless one of them is plainly something else."""
    kinds = headers.BESIDE, headers.RATING, headers.RATER
    if odd := [name for kind in kinds for name in headers.matching(kind, values)]:
        raise MirpyError(
            f"The column {odd[0]!r} of {table.name} does not look like a rater. "
            "List those that are: raters=[...]."
        )
    for name in [
        n for n in values if headers.matching(headers.SUMMARY, [n]) or headers.is_aside(n)
    ]:
        if len(values) > 1:
            del values[name]
            layout.doubts.append(
                f"The column {name!r} of {table.name} does not look like a rater, and was left "
                "out. List those that are with raters=."
            )
    layout.panels = {"rating": list(values)}


def rating_columns(table: Sheet, layout: Layout, rating: str | None) -> dict[str, Floats]:
    """The numeric columns. With `rating`, a fault in another one does not matter."""
    names = [name for name in table.columns if name not in (layout.clip, layout.rater)]
    required = [name for panel in layout.panels.values() for name in panel]
    asked = [name for name in names if rating and headers.plain(name) == headers.plain(rating)]
    if layout.across:
        scales = list(dict.fromkeys(scale for _, scale in layout.across.values()))
        scales = scales if rating is None else [table.find(rating, scales)]
        required = [name for name, (_, scale) in layout.across.items() if scale in scales]
        values = table.numbers(required, required=required)
    elif asked and rating not in layout.panels:
        values = table.numbers(asked, required=asked)
        layout.panels = {}
    else:
        required += headers.matching(headers.RATING, names)
        values = _numeric(table, layout, names, required)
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


def _numeric(
    table: Sheet, layout: Layout, names: list[str], required: list[str]
) -> dict[str, Floats]:
    text = {*headers.matching(headers.TEXT, names), *headers.matching(headers.SCALE, names)}
    text |= {name for name in names if headers.clip_header([name]) or headers.names_clips(name)}
    names = [name for name in names if name in required or name not in text]
    values = table.numbers(names, required=required)
    for name in names:
        if name not in values and any(c[:1].isdigit() and readings(c) for c in table.texts(name)):
            layout.doubts.append(
                f"The column {name!r} of {table.name} is mostly text, and was left out. If it "
                "holds the ratings, name it with rating=, and choose their rows with where=."
            )
    return values
