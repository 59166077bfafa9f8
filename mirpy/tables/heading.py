"""Finding a table's header: below any title, above any further rows of header."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mirpy.tables import headers
from mirpy.tables.cells import MISSING, as_text, is_blank, is_number, readings
from mirpy.tables.names import EXTENSION
from mirpy.tables.rows import Rows
from operators.errors import MirpyError

HEADER_WITHIN = 50  # rows from the top; our choice
MOST_LOOKED_AT = 1000  # rows, for signs of row names; our choice
MOST_EXTRA = 3  # rows of header below the first; our choice


@dataclass
class Heading:
    """What stands over the columns, and which rows are data."""

    titles: list[Any]  # one for each column
    body: list[int]
    labels: list[str] = field(default_factory=list)  # from a second row of header
    left_out: list[str] = field(default_factory=list)


def find_heading(name: str, rows: Rows) -> Heading:
    """Split the filled rows into header and data."""
    used = [at for at, row in enumerate(rows.cells) if not all(map(is_blank, row))]
    if used and not rows.headed:
        used = used[_header_row(name, rows, used) :]
    if len(used) < 2:
        raise MirpyError(f"{name} holds no table: it needs a header and a row below it.")
    header = rows.cells[used[0]]
    body = [at for at in used[1:] if rows.headed or rows.cells[at] != header]
    if _has_row_names(rows, header, body):
        header = ["", *header]
    width = max(len(header), *(len(rows.cells[at]) for at in used))
    heading = Heading([*header, *[""] * (width - len(header))], body)
    top = [_texts(rows.cells[at], width) for at in body[:HEADER_WITHIN]]
    if extra := _extra_rows(_texts(header, width), top):
        heading.body, heading.labels = body[extra:], top[0]
        heading.titles = _spanned(_texts(header, width), top[0])
        heading.left_out.append(f"{extra} further row{'s' * (extra > 1)} of header")
    return heading


def _texts(row: Sequence[Any], width: int) -> list[str]:
    return [*map(as_text, row), *[""] * (width - len(row))]


def _header_row(name: str, rows: Rows, used: list[int]) -> int:
    """The header's place among the rows in use."""
    cells = [rows.cells[at] for at in used[:HEADER_WITHIN]]
    top = [[as_text(cell) for cell in row if not is_blank(cell)] for row in cells]
    at = _clearest(name, rows, used, top)
    if at and _completes(cells[at - 1], cells[at]):
        return at - 1
    return at


def _clearest(name: str, rows: Rows, used: list[int], top: list[list[str]]) -> int:
    for words in (headers.CLIP, headers.MAYBE_CLIP):
        named = [at for at, row in enumerate(top) if headers.clip_header(row, words)]
        if named := [at for at in named if len(top[at]) > 1 and not _is_data(top[at])]:
            return max(named, key=lambda at: len(top[at]))
    # Else it is the fullest row above the numbers. A blank corner counts as a header's cell.
    widths = [len(row) + is_blank(rows.cells[at][0]) for row, at in zip(top, used, strict=False)]
    wide = [at for at, width in enumerate(widths) if width > max(widths) / 2]
    first = next((at for at in wide if _is_data(top[at])), None)
    if first is None:
        return wide[0]
    if above := [at for at in range(first) if widths[at] > 1]:
        return max(above, key=widths.__getitem__)
    raise MirpyError(
        f"{name}, {rows.unit} {rows.places[used[first]]}: {top[first][:4]} looks like "
        "data. Add a header above it that names each column, such as: file, rating."
    )


def _is_data(row: list[str]) -> bool:
    """Whether a row holds numbers other than those of raters or clips numbered in a header."""
    numbers = [cell for cell in row[1:] if cell.lower() not in MISSING and readings(cell)]
    if not numbers or not all(cell.isdecimal() and len(cell) < 10 for cell in numbers):
        return bool(numbers)
    if len(row) >= 10 and row == [str(n + 1) for n in range(len(row))]:
        return False
    is_survey = any(headers.matching(kind, row[:1]) for kind in (headers.RATER, headers.SUBMITTED))
    if is_survey and len(set(numbers)) == len(numbers) > 1:
        return False
    rising = [*map(int, numbers)] == sorted({*map(int, numbers)})
    numbered = rising and len(numbers) > 1 and headers.clip_header(row[:1]) is not None
    return not numbered


def _completes(above: Sequence[Any], header: Sequence[Any]) -> bool:
    """Whether the row above names the first columns, which this row leaves blank."""
    holes = next(at for at, cell in enumerate(header) if not is_blank(cell))
    names = _texts(above, holes + 1)[: holes + 1]
    is_person = bool(headers.matching(headers.RATER, names[:1]))
    return holes + is_person > 1 and all(names) and not any(map(is_number, names))


def _has_row_names(rows: Rows, header: Sequence[Any], body: list[int]) -> bool:
    """Whether the header is one short because, as in R, the rows' names have none.

    It could also lack its last name, or decimal commas could have split a cell in each row.
    """
    cells = [rows.cells[at] for at in body[:MOST_LOOKED_AT]]
    named = _filled_width(header)
    if not rows.delimiter or max(map(_filled_width, cells), default=0) != named + 1:
        return False
    if min(map(len, cells)) <= named or len({row[0] for row in cells}) < len(cells):
        return False
    counted = all(row[0].strip().isdecimal() for row in cells)
    if counted and not any(readings(row[1]) for row in cells):
        return not is_blank(header[0])
    if named < len(header):  # a spreadsheet has padded the header, or its last name is lost
        return False
    if headers.clip_header(header[:1]) or headers.names_clips(header[0]):
        return counted and rows.quoted
    return rows.quoted or (rows.delimiter != "," and not counted)


def _filled_width(row: Sequence[Any]) -> int:
    return next((at + 1 for at in reversed(range(len(row))) if not is_blank(row[at])), 0)


def _extra_rows(titles: list[str], top: list[list[str]]) -> int:
    """How many rows below the header describe the columns, as a survey's questions do."""
    count = 0
    while count < min(MOST_EXTRA, len(top) - 1):
        row = top[count]
        worded = [at for at, cell in enumerate(row) if cell.lower() not in MISSING]
        worded = [at for at in worded if not readings(row[at])]
        if len(worded) < 2 or any(readings(c) for c in row if c.lower() not in MISSING):
            break
        over = [at for at in worded if any(is_number(below[at]) for below in top[count + 1 :])]
        signs = [_describes(titles[at], row[at]) for at in over]
        is_echo = any(headers.plain(titles[at]) == headers.plain(row[at]) for at in worded)
        if not over or not (is_echo or sum(signs) > 1 or not row[0]):
            break
        if not is_echo and all(is_number(row[at]) for at in over) and row[0]:
            break
        count += 1
    return count


def _describes(title: str, cell: str) -> bool:
    return not title or "?" in cell or cell.startswith("{") or bool(EXTENSION.search(cell))


def _spanned(titles: list[str], below: list[str]) -> list[str]:
    """A title that spans several columns, joined to what the next row calls each of them."""
    carried = titles[:1]
    for title in titles[1:]:
        carried.append(title or carried[-1])
    spans = [not title and bool(sub) for title, sub in zip(titles, below, strict=True)]
    return [
        f"{carried[at]} [{sub}]"
        if sub and carried[at] and any(spans[at : at + 2])
        else title or sub
        for at, (title, sub) in enumerate(zip(titles, below, strict=True))
    ]
