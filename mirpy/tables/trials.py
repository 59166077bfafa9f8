"""From a table's rows to ratings that each have a clip, a rater and a scale."""

import unicodedata
from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.tables import headers
from mirpy.tables.agreement import Floats
from mirpy.tables.cells import readings
from mirpy.tables.layout import Layout
from mirpy.tables.names import loosest
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError

if TYPE_CHECKING:
    import pandas as pd

MOSTLY = 0.75  # of the pairs of clip and rater, to say that all were repeated; our choice
MOST_QUESTIONS = 4  # a column with more values is hardly their number; our choice
FREE_TEXT = ("comment", "note", "remark", "date", "time")


def drop_summaries(table: Sheet, layout: Layout) -> None:
    """Leave out the last rows if they are named as a mean or a total."""
    names = table.texts(layout.clip or layout.rater or next(iter(table.columns)))
    count = len(names)
    while count > 1 and headers.matching(headers.SUMMARY, [names[count - 1]]):
        count -= 1
        layout.doubts.append(
            f"{table.where(count)}: {names[count]!r} was left out, as a summary of the rest."
        )
    table.keep(range(count), "of summary")


def trials(table: Sheet, layout: Layout, values: dict[str, Floats]) -> tuple["pd.DataFrame", Any]:
    """The ratings, indexed by clip and any rater, and the table's row for each of them.

    There is a column for each scale, or for each rater of the layout's panels.
    """
    rows, origins = (_turned if layout.across else _keyed)(table, layout, values)
    if rows.index.has_duplicates:
        others = [n for n in table.columns if n not in (layout.clip, layout.rater, *values)]
        others += [n for n in values if _may_number_questions(layout, n, values)]
        labels = {name: np.array(table.texts(name), object)[origins] for name in others}
        rows = _split_scales(table, layout, rows, labels)
    return rows, origins


def _may_number_questions(layout: Layout, name: str, values: dict[str, Floats]) -> bool:
    is_rated = name in layout.across or any(name in panel for panel in layout.panels.values())
    is_rated |= bool(headers.matching(headers.RATING, [name]))
    return not is_rated and len(values) > 1 and len(np.unique(values[name])) <= MOST_QUESTIONS


def _keyed(table: Sheet, layout: Layout, values: dict[str, Floats]) -> tuple["pd.DataFrame", Any]:
    import pandas as pd

    rows = pd.DataFrame(values)
    keys = {"clip": _one_spelling(table.texts(str(layout.clip)))}
    if layout.rater:
        keys["rater"] = _one_spelling(table.texts(layout.rater), any_case=True)
    elif len(set(table.files)) > 1 and not layout.panels:
        keys["rater"] = table.files
    _check_spellings(table, layout, keys["clip"])
    keep = np.ones(len(rows), bool)
    # A log repeats its settings on the rows between the trials, which are no ratings for that.
    answers = [n for n in values if not headers.is_aside(n)] or list(rows.columns)
    on_clips = rows[np.array([bool(name) for name in keys["clip"]])]
    answers = [name for name in answers if on_clips[name].notna().any()] or answers
    rated = rows[answers].notna().any(axis=1).to_numpy()
    for role, names in keys.items():
        empty = np.array([not name for name in names])
        if (lost := empty & rated & keep).any():
            raise MirpyError(
                f"{table.where(int(lost.argmax()))} names no {role}. Fill it in. If the row is "
                "no rating, choose the scale with rating=, or the rows with where=."
            )
        keep &= ~empty
    if gone := int((~keep).sum()):
        table.left_out.append(f"{gone} row{'s' * (gone > 1)} without a {' or '.join(keys)}")
    rows.index = pd.MultiIndex.from_arrays(list(keys.values()), names=list(keys))
    return rows[keep], np.flatnonzero(keep)


def _turned(table: Sheet, layout: Layout, values: dict[str, Floats]) -> tuple["pd.DataFrame", Any]:
    import pandas as pd

    count = len(table.places)
    people = _one_spelling(table.texts(layout.rater), any_case=True) if layout.rater else []
    people = [
        name or place for name, place in zip(people or [""] * count, table.places, strict=True)
    ]
    clips = _one_spelling([layout.across[name][0] for name in values])
    index = pd.MultiIndex.from_product([clips, people], names=["clip", "rater"])
    scales = np.repeat([layout.across[name][1] for name in values], count)
    cells = np.concatenate(list(values.values()))
    rows = {str(scale): np.where(scales == scale, cells, np.nan) for scale in dict.fromkeys(scales)}
    return pd.DataFrame(rows, index), np.tile(np.arange(count), len(values))


def _split_scales(
    table: Sheet, layout: Layout, rows: "pd.DataFrame", labels: dict[str, Any]
) -> "pd.DataFrame":
    """Keep apart the repeated rows of a clip that answer different questions."""
    import pandas as pd

    rated = rows.notna().any(axis=1).to_numpy()
    trial = rows.index.factorize()[0][rated]
    labels = {
        name: cells
        for name, cells in labels.items()
        if pd.Series(cells[rated]).groupby(trial).nunique().max() > 1
    }
    for name in headers.matching(headers.SCALE, labels)[:1]:
        if layout.panels:
            raise MirpyError(
                "The ratings have both a column a rater and a row a scale. Keep one scale, as "
                f"with where={ {name: labels[name][0]} }."
            )
        scales = {
            (label or name) if rows.shape[1] == 1 else f"{label} {column}": rows[column]
            .where(labels[name] == label)
            .to_numpy()
            for label in dict.fromkeys(labels[name])
            for column in rows
        }
        rows, labels = pd.DataFrame(scales, rows.index), {}
    layout.doubts += _repeats(table, layout, rows, {k: v[rated] for k, v in labels.items()})
    return rows


def _repeats(
    table: Sheet, layout: Layout, rows: "pd.DataFrame", labels: dict[str, Any]
) -> list[str]:
    """The doubts about rows that are averaged, given the columns in which they differ."""
    answers = [name for name in rows.columns if not headers.is_aside(name)] or list(rows.columns)
    counts = rows[answers].groupby(level=list(rows.index.names)).count().max(axis=1)
    counts = counts[counts > 0]
    labels = {k: v for k, v in labels.items() if not headers.plain(k).startswith(FREE_TEXT)}
    if (rows.index.nlevels > 1 or layout.panels) and (counts > 1).mean() >= MOSTLY:
        times = int(counts[counts > 1].median())
        often = "twice" if times == 2 else f"{times} times"
        name = min(labels, key=lambda name: len(set(labels[name])), default=None)
        differ = f", in rows that differ in {name!r}" if name else ""
        few = name and len(set(labels[name])) <= times
        example = f"where={ {name: labels[name][0]} }" if name and few else "where="
        return [
            f"The raters of {table.name} rated each clip {often}"
            f"{differ}, and those ratings were averaged. If they answer different questions, keep "
            f"one with {example}, or name the question in a column 'scale'."
        ]
    if rows.index.nlevels == 1 and not layout.panels and (even := _evenly(rows, labels)):
        return [
            f"Each clip of {table.name} has {even[1]} ratings for each value of {even[0]!r}, and "
            f"all were averaged. If it names the rater, give rater={even[0]!r}. If some answer "
            "another question, keep one with where=."
        ]
    return [
        f"Rows of {table.name} that differ in {name!r} were averaged. If it names the rater, give "
        f"rater={name!r}; if it names the scale, rename it 'scale', or keep one with where=."
        for name, cells in labels.items()
        if not all(map(readings, cells))
    ]


def _evenly(rows: "pd.DataFrame", labels: dict[str, Any]) -> tuple[str, int] | None:
    """A column that divides each clip's ratings into equal sets, and their size."""
    clips = rows.index[rows.notna().any(axis=1).to_numpy()].get_level_values(0)
    for name, cells in labels.items():
        is_known = headers.is_aside(name) or headers.matching(headers.TEXT, [name])
        if not is_known or headers.plain(name) == "id":
            sizes = set(Counter(zip(clips, cells, strict=True)).values())
            if len(sizes) == 1 and min(sizes) > 1:
                return name, min(sizes)
    return None


def _one_spelling(names: list[str], *, any_case: bool = False) -> list[str]:
    """Names that look the same on a screen are the same, in the spelling that comes first."""
    first: dict[str, str] = {}
    spelled = {}
    for name in dict.fromkeys(names):
        key = " ".join(unicodedata.normalize("NFC", name).split())
        spelled[name] = first.setdefault(key.casefold() if any_case else key, name)
    return [spelled[name] for name in names]


def _check_spellings(table: Sheet, layout: Layout, clips: list[str]) -> None:
    """With a row for each rating, a clip spelled in two ways would lose some of its ratings."""
    distinct = list(dict.fromkeys(filter(None, clips)))
    if len(distinct) == len(list(filter(None, clips))):
        return
    first: dict[object, str] = {}
    for key, name in zip(loosest(distinct), distinct, strict=True):
        if first.setdefault(key, name) != name:
            layout.doubts.append(
                f"{table.where(clips.index(name))}: {name!r} and {first[key]!r} were kept as two "
                "clips. If they are one, spell them alike."
            )
            return
