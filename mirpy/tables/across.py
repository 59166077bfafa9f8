"""Tables with a row a person: which clip, and which question, each column stands for."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from mirpy.tables import headers
from mirpy.tables.cells import MISSING, as_text, is_number
from mirpy.tables.names import EXTENSIONS, name_finder, stems
from mirpy.tables.sheet import Sheet

BRACKETED = re.compile(r"(?<=\[)[^\[\]]+(?=\]\s*$)")
FILE = re.compile(rf"(?:(?!: )[^?\"“”«»\[\]])+?\.(?:{EXTENSIONS})(?![^\W_])", re.IGNORECASE)
NUMBERED = re.compile(rf"(?<![^\W_])(?:{headers.CLIP_WORD})[ _.#-]?\d+[a-z]?(?![^\W_])", re.I)
AFTER_QUESTION = re.compile(r"(?:(?<=\? )|(?<=: )|(?<= - ))[^\s-].*")
BEFORE_QUESTION = re.compile(r"^[^?]+?(?= - |: )")
ASKING = re.compile(r"(please|rate|listen|how)\b", re.IGNORECASE)
FEWEST_WORDS = 3  # that headers must share to be a question; our choice
JOINS = " \t\n-–_.:,[]()\"'“”«»"

Texts = dict[str, str]
Places = dict[str, tuple[str, str]]  # for each column, its clip and its scale


@dataclass(frozen=True)
class Across:
    """The columns that hold ratings of clips."""

    places: Places
    is_evident: bool  # whether the headers themselves show that they name clips
    are_known: bool = False  # whether the predictors have these names


def clip_columns(table: Sheet, names: list[str], known: Sequence[Any]) -> Across:
    """Read the headers, or the questions below them, in the way that has the best evidence."""
    names = [name for name in names if _has_answers(table, name)]
    found = [each for each in _readings(table, names, known) if len(_clips(each.places)) > 1]
    if not found:
        return Across({name: (name, "rating") for name in names}, False)
    wanted = set(stems(known))
    best = max(found, key=lambda each: len(wanted.intersection(stems(_clips(each.places)))))
    shared = wanted.intersection(stems(_clips(best.places)))
    are_named = sum(not name.isdecimal() for name in shared) > 1
    return Across(best.places, best.is_evident or are_named, bool(shared))


def _has_answers(table: Sheet, name: str) -> bool:
    cells = {as_text(cell) for cell in table.columns[name][:200]}
    return any(map(is_number, cells)) or all(
        cell.lower() in MISSING or table.is_code(cell) for cell in cells
    )


def _clips(places: Places) -> set[str]:
    return {clip for clip, _ in places.values()}


def _readings(table: Sheet, names: list[str], known: Sequence[Any]) -> Iterator[Across]:
    """Each way to find the clips' names, the most trusted first."""
    kinds = headers.SUMMARY, headers.TEXT, headers.RATER
    titles = {
        name: name
        for name in names
        if not (headers.is_aside(name) or headers.clip_header([name]))
        and not any(headers.matching(kind, [name]) for kind in kinds)
    }
    labels = {name: table.labels[name] for name in titles if name in table.labels}
    for texts in (titles, labels):
        places = _split(texts, _searching(BRACKETED))
        yield Across(
            places, sum(bool(FILE.match(c) or NUMBERED.search(c)) for c in _clips(places)) > 1
        )
    for find in (_file_finder, lambda _: _searching(NUMBERED)):
        for texts in (titles, labels):
            yield Across(_split(texts, find(texts)), True)
    for texts in (titles, labels):
        yield Across(_split(texts, _searching(AFTER_QUESTION)), False)
        yield Across(_split(texts, _searching(BEFORE_QUESTION)), False)
        yield Across(_split(texts, _template_finder(texts)), False)
    asked = headers.matching(headers.QUESTION, labels)
    if len({labels[name] for name in asked}) == len(asked):
        yield Across({name: (labels[name], "rating") for name in asked}, False)
    yield Across({name: (name, "rating") for name in _series(list(titles))}, False)
    yield Across({name: (name, "rating") for name in titles}, False)
    for texts in ({name: name for name in names}, labels) if known else ():
        yield Across(_split(texts, name_finder(known)), False)


def _searching(pattern: re.Pattern[str]) -> Callable[[str], str | None]:
    return lambda text: found[0] if (found := pattern.search(text)) else None


def _file_finder(texts: Texts) -> Callable[[str], str | None]:
    """A file's name may have spaces, so only words that all headers share are taken off it."""
    files = {t: m[0].lstrip(" -–:('") for t in texts.values() if (m := FILE.search(t))}
    lead = _shared_words(list(files.values()))
    is_question = len(lead.split()) >= FEWEST_WORDS or lead.endswith((" - ", "("))
    is_question |= bool(ASKING.match(lead)) or all(t.endswith("?") for t in files)
    return {
        text: name.removeprefix(lead if is_question else "") for text, name in files.items()
    }.get


def _template_finder(texts: Texts) -> Callable[[str], str | None]:
    """What differs between the headers that start as most do."""
    starts = {text: tuple(text.split()[:2]) for text in texts.values()}
    usual = [start for start, _ in Counter(starts.values()).most_common(1)]
    family = [text for text, start in starts.items() if start in usual]
    lead, end = _shared_words(family), _shared_words([text[::-1] for text in family])[::-1]
    if len(f"{lead} {end}".split()) < FEWEST_WORDS:
        return lambda text: None
    return {text: text.removeprefix(lead).removesuffix(end).strip() for text in family}.get


def _shared_words(texts: list[str]) -> str:
    """The whole words with which all the texts start."""
    letters = takewhile(lambda each: len(set(each)) == 1, zip(*texts, strict=False))
    return re.sub(r"[^\s(\"“?]+$", "", "".join(each[0] for each in letters))


def _series(names: list[str]) -> list[str]:
    """The headers that differ only in a number, if most do."""
    forms = {name: re.sub(r"\d+", "#", name) for name in names}
    counts = Counter(forms.values())
    series = [name for name in names if counts[forms[name]] > 1]
    return series if len(series) > len(names) / 2 else []


def _split(texts: Texts, find: Callable[[str], str | None]) -> Places:
    """The clip that `find` sees in each text. What is left of the text is the question."""
    places = {}
    for column, text in texts.items():
        if (clip := find(text)) and clip.strip():
            alone = re.finditer(rf"(?<![^\W_]){re.escape(clip)}(?![^\W_])", text)
            start = max((found.start() for found in alone), default=text.rfind(clip))
            before, after = text[:start], text[start + len(clip) :]
            question = " ".join(filter(None, (before.strip(JOINS), after.strip(JOINS))))
            places[column] = clip.strip(), re.sub(r"^\d+[.):] ", "", question) or "rating"
    sizes = Counter(scale for _, scale in places.values())
    # A question about a single clip is none: its words are part of the name, or it asks of people.
    places = {column: place for column, place in places.items() if sizes[place[1]] > 1}
    if len({scale for _, scale in places.values()}) == 1:
        return {column: (clip, "rating") for column, (clip, _) in places.items()}
    return places
