"""Which column names the clips, on the evidence of headers, file names and the other table."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mirpy.tables import headers
from mirpy.tables.cells import is_number, readings
from mirpy.tables.names import EXTENSION, stems
from mirpy.tables.sheet import Sheet
from operators.errors import MirpyError

FEWEST_NUMBERED = 5  # fewer distinct numbers can look like a numbering by chance; our choice

Cells = Mapping[str, list[str]]


@dataclass(frozen=True)
class Choice:
    """The column of clips."""

    column: str
    is_sure: bool = True  # False if it might name people
    doubt: str = ""


def has_files(cells: Iterable[str]) -> bool:
    """Whether any cell is the name of an audio file."""
    return any(map(EXTENSION.search, cells))


def are_numbers(cells: Iterable[str]) -> bool:
    """Whether all filled cells are whole numbers, which can match numbered clips by accident."""
    return all(cell.isdecimal() for cell in cells if cell)


def best_matches(cells: Cells, known: Sequence[Any]) -> list[str]:
    """The columns that share names with `known`: over half as many as the best of them does."""
    wanted = set(stems(known))
    shared = {name: len(wanted.intersection(stems(set(texts)))) for name, texts in cells.items()}
    return [name for name, count in shared.items() if count > max(shared.values()) / 2]


def marked_columns(table: Sheet, names: list[str]) -> list[str]:
    """The columns that their header or their file names mark as clips, the clearest first."""
    headed = headers.clip_headers(name for name in names if name != table.unnamed)
    worded = (name for name in names if name not in headed)
    return headed + [name for name in worded if has_files(map(str, table.columns[name][:200]))]


def choose_clips(
    table: Sheet, rater: str | None, rated: Collection[str], known: Sequence[Any]
) -> Choice | None:
    """The column of clips, or None if none could be. If two could, it is a `MirpyError`.

    `rated` are columns known to hold ratings, and `known` the predictors' names for the clips.
    """
    names = [name for name in table.columns if name != rater and name not in rated]
    marked = {name: table.texts(name) for name in marked_columns(table, names)}
    matching = best_matches(marked, known)
    if marked and (matching or not known):
        return _among_marked(table, {name: marked[name] for name in matching or marked}, known)
    others = _possible(table, names, rater, has_ratings=bool(rated))
    matching = best_matches(others, known)
    if marked:  # they match no predictor, but row numbers must not take their place
        named = [
            n for n in matching if not are_numbers(others[n]) or _is_numbering(table, n, others[n])
        ]
        return Choice(named[0]) if len(named) == 1 else _among_marked(table, marked, ())
    if matching and not any(are_numbers(others[name]) for name in matching):
        return Choice(matching[0])
    return _among_unmarked(table, {name: others[name] for name in matching or others})


def _is_numbering(table: Sheet, name: str, cells: list[str]) -> bool:
    return name != table.unnamed and headers.clip_header([name]) is not None and _is_unique(cells)


def _among_marked(table: Sheet, marked: Cells, known: Sequence[Any]) -> Choice:
    first, *others = [name for name in marked if any(marked[name])] or marked
    cells = marked[first]
    for other in others:
        if stems(marked[other]) == stems(cells):
            continue
        if has_files(marked[other]) and not has_files(cells):
            if len(set(zip(cells, marked[other], strict=True))) > len(set(cells)):
                raise _ambiguous(table, [first, other])
        elif known and not has_files(cells):
            raise _ambiguous(table, [first, other])
        elif are_numbers(cells) and are_numbers(marked[other]) and set(cells) == set(marked[other]):
            return Choice(first, doubt=_rival(table, first, other))
    return Choice(first)


def _among_unmarked(table: Sheet, cells: Cells) -> Choice | None:
    """Text cannot be paired with the wrong clip, so it may be taken on less evidence."""
    distinct = {tuple(texts): name for name, texts in reversed(list(cells.items()))}
    names = [name for name in cells if name in distinct.values()]
    if not names:
        return None
    words = [name for name in names if not are_numbers(cells[name])]
    headed = headers.clip_header(
        (name for name in cells if name != table.unnamed), headers.MAYBE_CLIP
    )
    first = headed or names[0]
    rivals = [name for name in names if cells[name] != cells[first]]
    if not rivals or headers.plain(first) in ("item", "title"):
        return Choice(first, is_sure=False)
    if not are_numbers(cells[first]):
        crossed = [name for name in rivals if _are_crossed(cells[first], cells[name])]
        return Choice(first, False, _rival(table, first, crossed[0]) if crossed else "")
    if _is_unique(cells[first]) and all(_is_unique(cells[n]) and n in words for n in rivals):
        if headed:
            return Choice(headed, is_sure=False)
        if len(rivals) == 1:
            return Choice(rivals[0], is_sure=False)
    raise _ambiguous(table, [first, *rivals])


def _possible(table: Sheet, names: list[str], rater: str | None, has_ratings: bool) -> Cells:
    """The unmarked columns that could tell clips apart, alone or with a column of people."""
    front = next(name for name in table.columns if name != rater)
    cells = {name: table.texts(name) for name in names}
    numeric = [n for n in names if n != front and _holds_numbers(cells[n], True)]
    keys = {
        name: texts
        for name, texts in cells.items()
        if any(texts)
        and (_may_name(name) or (name == front and not headers.matching(headers.SUBMITTED, [name])))
        and (
            are_numbers(texts)
            or headers.clip_header([name])
            or not _holds_numbers(texts, name != front)
        )
    }
    scales = [n for n in numeric if not headers.is_aside(n) and not headers.clip_header([n])]
    if not has_ratings and len(scales) == 1:
        keys.pop(scales[0], None)  # the only one that can hold the ratings
    partners = [*keys.values(), *([table.texts(rater)] if rater else [])]
    has_ratings |= not all(name in keys and _is_unique(keys[name]) for name in scales)
    return {
        name: texts
        for name, texts in keys.items()
        if headers.clip_header([name])
        or (name == front and (_is_unique(texts) or not are_numbers(texts)))
        or (_is_unique(texts) and _stands_out(texts, front == table.unnamed and has_ratings))
        or any(_are_crossed(texts, partner) for partner in partners)
    }


def _holds_numbers(cells: list[str], anchors: bool) -> bool:
    return all(readings(cell) or (anchors and is_number(cell)) for cell in set(cells))


def _may_name(header: str) -> bool:
    kinds = headers.TEXT, headers.SCALE, headers.RATING, headers.RATER
    is_other = headers.is_aside(header) or any(headers.matching(kind, [header]) for kind in kinds)
    return not is_other or headers.plain(header) in ("id", "no", "nr")


def _stands_out(cells: list[str], beside_row_names: bool) -> bool:
    """Whether distinct cells are names, and not ratings that happen to differ."""
    if not are_numbers(cells):
        return True
    numbers = [float(cell) for cell in cells if cell]
    is_dense = max(numbers) - min(numbers) < 1.5 * len(numbers)
    return len(numbers) >= FEWEST_NUMBERED and (is_dense or beside_row_names)


def _is_unique(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) == len(filled)


def _are_crossed(one: list[str], other: list[str]) -> bool:
    """Whether both repeat and their pairs do so evenly, as people and clips do."""
    if not all(1 < len(set(cells)) <= len(cells) / 2 for cells in (one, other)):
        return False
    pairs = Counter(zip(one, other, strict=True))
    is_full = len(pairs) >= 0.8 * len(set(one)) * len(set(other))
    return len(pairs) >= 0.95 * len(one) or (is_full and len(set(pairs.values())) == 1)


def describe(table: Sheet, column: str) -> str:
    """A column as a message calls it."""
    return "the row names" if column == table.unnamed else f"column {column!r}"


def _rival(table: Sheet, taken: str, other: str) -> str:
    return (
        f"The clips of {table.name} were taken from {describe(table, taken)}, but {other!r} could "
        "name them too. Say which does with clip=, and name any column of people with rater=."
    )


def _ambiguous(table: Sheet, names: list[str]) -> MirpyError:
    shown = [f"{n!r}" + " (the row names)" * (n == table.unnamed) for n in names[:5]]
    return MirpyError(
        f"The clips of {table.name} could be named by {' or by '.join(shown)}. Say which with "
        "clip=. If each row is a person, give clips_in='columns'."
    )
