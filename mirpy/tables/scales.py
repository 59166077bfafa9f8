"""The mean ratings of one scale, with an account of how they were read and what is doubtful."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.tables import checks, headers
from mirpy.tables.agreement import Agreement, Floats, agreement
from mirpy.tables.clips import describe
from mirpy.tables.layout import Layout
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError

if TYPE_CHECKING:
    import pandas as pd

MOST_NAMED = 8  # columns in the account; our choice
CLEARLY = 0.4  # more correlation between raters, to stop and not only warn; our choice


@dataclass
class Scale:
    """The ratings of one question."""

    name: str
    cells: "pd.DataFrame"  # as they were read
    means: "pd.Series[float]"
    raters: "pd.DataFrame | None"  # a row a clip and a column a rater, if raters are known
    agreement: Agreement | None


def scales(rows: "pd.DataFrame", panels: dict[str, list[str]]) -> dict[str, Scale]:
    """A rater who heard a clip twice counts once, with the mean of both ratings."""
    single = rows.groupby(level=list(rows.index.names), sort=False).mean()
    by_clip = single.groupby(level="clip", sort=False).mean()
    found = {}
    for name, panel in panels.items():
        wide = by_clip[panel]
        found[name] = Scale(name, rows[panel], wide.mean(axis=1), wide, agreement(wide.to_numpy()))
    pooled = {name for panel in panels.values() for name in panel}
    for name in rows.columns:
        if name not in pooled and name not in found:
            found[name] = scale = Scale(name, rows[[name]], by_clip[name], None, None)
            if single.index.nlevels == 2:
                scale.raters = single[name].unstack()
                scale.agreement = agreement(scale.raters.to_numpy())
    return found


def doubts(table: Sheet, layout: Layout, scale: Scale, origins: Any) -> list[str]:
    """What suggests that the scale was misread. `origins` has the table's row of each cell.

    One fault trips several checks, so those after the first that finds something are not told.
    """
    cells = scale.cells.to_numpy(float)

    def place(row: int, column: int) -> str:
        name = str(scale.cells.columns[column])
        if layout.across:
            own = scale.cells.index[row][0], scale.name
            name = next((title for title, place in layout.across.items() if place == own), name)
        return f"{table.where(origins[row])}, column {name!r}"

    is_coded = checks.coded(cells, np.append(checks.CODES, checks.SMALL_CODES))
    is_stray = is_coded | checks.far_out(np.where(is_coded, np.nan, cells))
    strays = [*checks.stray_values(cells, is_stray, place)]
    if scale.raters is None or scale.agreement is None:
        return strays
    raters, names = scale.raters.to_numpy(float), [*map(str, scale.raters.columns)]
    raters = np.where(np.isin(raters, cells[is_coded]), np.nan, raters)
    found = (
        []
        if layout.is_sure or scale.name not in layout.panels
        else [*_turned(table, layout, raters)]
    )
    if found := found or [*_odd(table, raters, names, scale.name in layout.panels)]:
        return [*found, *checks.stray_values(cells, is_coded, place)]
    return strays or [*checks.disagreement(raters, names, scale.agreement)]


def _odd(table: Sheet, raters: Floats, names: list[str], are_columns: bool) -> Iterator[str]:
    remedy = "list the raters with raters=" if are_columns else "choose the raters with where="
    for at, how in list(checks.odd_raters(raters).items())[:MOST_NAMED]:
        yield (
            f"The rater {names[at]!r} of {table.name} {how}, and was averaged in. If it is no "
            f"rater, or used another scale, {remedy}."
        )


def _turned(table: Sheet, layout: Layout, raters: Floats) -> Iterator[str]:
    """Where the headers leave open whether the rows are clips or people, agreement shows it."""
    if both := checks.agreement_both_ways(raters):
        message = (
            f"The rows of {table.name}, named by {describe(table, str(layout.clip))}, could be "
            f"clips or people: the raters' mean correlation is {both[0]:.2f} with a row a clip, "
            f"and {both[1]:.2f} with a column a clip. Say which with clips_in='rows' or "
            "clips_in='columns'."
        )
        if both[1] > both[0] + CLEARLY:
            raise MirpyError(message)
        yield message


def account(table: Sheet, layout: Layout, scale: Scale, values: dict[str, Floats]) -> list[str]:
    """How the scale was read, in sentences."""
    cells = scale.cells.to_numpy(float)
    given = cells[np.isfinite(cells)]
    clips = "the headers" if layout.clip is None else describe(table, layout.clip)
    source = f" from {len(set(table.files))} files" if table.files else ""
    extent = f"from {given.min():g} to {given.max():g}" if len(given) else "none given"
    lines = [
        f"Ratings{source}: {len(scale.means)} clips named by {clips}; {_raters(layout, scale)}; "
        f"{len(given)} values, {extent}."
    ]
    if layout.across:
        used = [name for name, (_, own) in layout.across.items() if own == scale.name]
    else:
        used = [name for name in scale.cells if name in values] or list(values)
    unused = [name for name in table.columns if name not in (layout.clip, layout.rater, *used)]
    gone = list(table.left_out)
    if table.codes:
        count = sum(table.is_code(cell) for name in used for cell in table.columns[name])
        gone.append(f"{count} cell{'s' * (count != 1)} with a code for no answer")
    if unused:
        gone.append(f"the column{'s' * (len(unused) > 1)} {_listing(unused)}")
    return [*lines, f"Left out of the ratings: {'; '.join(gone) or 'nothing'}."]


def _raters(layout: Layout, scale: Scale) -> str:
    if scale.agreement is None:
        return "no single raters"
    count = scale.agreement["raters"]
    if scale.name in layout.panels:
        how = f"in the columns {_listing(layout.panels[scale.name])}"
    elif layout.rater:
        how = f"named by column {layout.rater!r}"
    else:
        how = "a row each" if layout.across else "a file each"
    return f"{count} rater{'s' * (count != 1)}, {how}"


def _listing(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(repr(name[:40]) for name in names[:MOST_NAMED]) + more


def silent_files(table: Sheet, scale: Scale, origins: Any) -> Iterator[str]:
    """The doubt if one of several files gave no rating, as when its header is spelled otherwise."""
    if table.files and not headers.is_aside(scale.name):
        heard = {table.files[row] for row in origins[scale.cells.notna().any(axis=1).to_numpy()]}
        if silent := [file for file in dict.fromkeys(table.files) if file not in heard]:
            yield (
                f"There is no rating of {scale.name!r} in {', '.join(silent[:3])}"
                f"{' and others' * (len(silent) > 3)}. Check the header there."
            )
