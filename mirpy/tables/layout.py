"""The layout of a ratings table: which columns hold its clips, its raters and its scales."""

import unicodedata
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.tables import headers
from mirpy.tables.cells import readings
from mirpy.tables.names import EXTENSION, loosest
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError, unknown
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd

SUMMARY_ROWS = {"mean", "average", "total", "sum", "sd", "median"}  # our choice


def find_column(table: Sheet, name: object, among: list[str]) -> str:
    """The column that a user means, in any letter case."""
    same = [column for column in among if headers.plain(column) == headers.plain(name)]
    if str(name) not in among and len(same) != 1:
        raise unknown(f"column of {table.name}:", name, among)
    return str(name) if str(name) in among else same[0]


def key_columns(
    table: Sheet, clip: str | None, rater: str | None, raters: object
) -> tuple[str, str | None]:
    """The column of clips, and that of raters if there is a row for each rating."""
    names = list(table.columns)
    clip, rater = (
        None if name is None else find_column(table, name, names) for name in (clip, rater)
    )
    if rater is None and not raters:
        rater = next((n for n in headers.matching(headers.RATER, names) if n != clip), None)
    names = [name for name in names if name != rater]
    if not names or rater == clip is not None:
        raise MirpyError(f"{table.name} needs a column of clip names beside that of the raters.")
    return clip or headers.clip_header(names, headers.CLIP) or _unnamed_clips(table, names), rater


def _unnamed_clips(table: Sheet, names: list[str]) -> str:
    """The column of clips, where no header says so beyond doubt."""
    if sum(bool(EXTENSION.search(name)) for name in names) > 1:
        raise MirpyError(f"{table.name} has a column for each clip. Transpose it: a row a clip.")
    files = [name for name in names if any(map(EXTENSION.search, table.texts(name)[:20]))]
    if clip := next(iter(files), None) or headers.clip_header(names):
        return clip
    first = table.texts(names[0])
    counts = len(set(first)) == len(first) and all(map(str.isdecimal, first))
    rated = {name for panel in headers.rater_columns(names).values() for name in panel}
    rated |= set(headers.matching(headers.RATING, names))
    if names[0] not in rated and not all(map(readings, first)):
        return names[0]
    labels = [name for name in names if not all(map(readings, table.texts(name)))]
    labels = [name for name in labels if not headers.matching(headers.TEXT, [name])]
    if counts and names[0] not in rated and not labels:
        return names[0]
    if (
        len(labels) == 1
        and labels[0] not in rated
        and len(set(table.texts(labels[0]))) == len(first)
    ):
        return labels[0]
    raise MirpyError(
        f"No column of {table.name} clearly names the clips: {', '.join(names[:30])}. "
        "Say which does with clip=."
    )


def find_panels(table: Sheet, names: list[str], raters: Any) -> dict[str, list[str]]:
    """For each scale, the columns of its single raters."""
    if raters is None or raters is True:
        return headers.rater_columns(names)
    if raters is False:
        return {}
    if isinstance(raters, str) or not np.iterable(raters) or not len(raters := list(raters)):
        raise MirpyError(f"raters must be True, False or a list of columns, not {raters!r}.")
    return {"rating": list(dict.fromkeys(find_column(table, name, names) for name in raters))}


def every_rater(table: Sheet, names: list[str]) -> list[str]:
    """The numeric columns as raters, unless one of them is plainly something else."""
    kinds = headers.BESIDE, headers.RATING, headers.RATER
    if odd := [name for kind in kinds for name in headers.matching(kind, names)]:
        raise MirpyError(
            f"The column {odd[0]!r} of {table.name} does not look like a rater. "
            "List those that are: raters=[...]."
        )
    return names


def rating_columns(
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
                warn(f"The column {name!r} of {table.name} is mostly text, and was left out.")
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


def keyed_rows(
    table: Sheet, values: dict[str, Any], clip: str, rater: str | None
) -> "pd.DataFrame":
    """The rows, indexed by clip and any rater, with each scale in a column of its own."""
    import pandas as pd

    rows = pd.DataFrame(values)
    keys = {"clip": _one_spelling(table.texts(clip))}
    if rater:
        keys["rater"] = _one_spelling(table.texts(rater), any_case=True)
    _check_spellings(table, keys["clip"])
    keep = np.ones(len(rows), bool)
    for row in reversed(range(len(rows))):
        if keys["clip"][row].lower().rstrip(":") not in SUMMARY_ROWS or row == 0:
            break
        keep[row] = False
        warn(f"{table.where(row)}: {keys['clip'][row]!r} was left out, as a summary of the rest.")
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
            warn(
                f"Rows of {table.name} that differ in {name!r} were averaged. If it names the "
                f"rater, give rater={name!r}; if it names the scale, rename it 'scale'."
            )
    return rows


def _one_spelling(names: list[str], *, any_case: bool = False) -> list[str]:
    """Names that look the same on a screen are the same, in the spelling that comes first."""
    first: dict[str, str] = {}
    keys = (" ".join(unicodedata.normalize("NFC", name).split()) for name in names)
    return [
        first.setdefault(key.casefold() if any_case else key, name)
        for key, name in zip(keys, names, strict=True)
    ]


def _check_spellings(table: Sheet, clips: list[str]) -> None:
    """With a row for each rating, a clip spelled in two ways would lose some of its ratings."""
    distinct = list(dict.fromkeys(filter(None, clips)))
    if len(distinct) == len(list(filter(None, clips))):
        return
    first: dict[object, str] = {}
    for key, name in zip(loosest(distinct), distinct, strict=True):
        if first.setdefault(key, name) != name:
            warn(
                f"{table.where(clips.index(name))}: {name!r} and {first[key]!r} were kept as two "
                "clips. If they are one, spell them alike."
            )
            return
