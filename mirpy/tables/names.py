"""Matching the clip names of a predictor table to those of a ratings table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from operators.errors import MirpyError
from operators.graph.evaluation import warn

# Only these count as extensions, so that "take.2" and "Op. 27" keep their ends.
EXTENSIONS = (
    "3gp|aac|ac3|aif[cf]?|alac|amr|ape|asf|au|avi|bwf|caf|eac3|flac|flv|m2ts|m4[abv]"
    "|mk[av]|mts|spx|voc|mov|mp[234c]|mpe?g|og[agv]|opus|rf64|snd|tta|w64|wave?|webm|wm[av]|wv"
)
EXTENSION = re.compile(rf"(?<=[^/])\.({EXTENSIONS})$", re.IGNORECASE)
WHOLE_NUMBER = re.compile(r"0*([0-9]{1,30})(?:\.0+)?")
MOST_NAMED = 5  # candidates in a message; our choice

Parts = tuple[str, ...]  # a path's folders and file name


@dataclass(frozen=True)
class Match:
    """Which row of the predictors belongs to which rating."""

    pairs: list[tuple[int, int]]  # (table position, rating position), in table order
    unrated: list[str]  # in the table alone
    unanalysed: list[str]  # in the ratings alone


@dataclass(frozen=True, slots=True)
class _Name:
    position: int
    text: str
    folders: Parts
    stem: str
    extension: str


def match_clips(table_names: Iterable[Any], rating_names: Iterable[Any]) -> Match:
    """Pair names that differ only in what one of them leaves out, or in how it is spelled.

    A name may lack leading folders or its extension, be in another letter case or Unicode form,
    or have lost its leading zeros. Closer matches are made first. Names whose folders contradict
    each other (``slow/1`` and ``fast/1``) do not match, unless nothing else does and each side
    lies in one folder, which gives a warning. An ambiguous match is a `MirpyError`.

    Examples
    --------
    >>> match_clips(["clips/001.wav", "clips/Waltz.wav", "x.wav"], ["waltz", 1])
    Match(pairs=[(0, 1), (1, 0)], unrated=['x.wav'], unanalysed=[])
    """
    table, rated = _parse(table_names), _parse(rating_names)
    pairs = _all_pairs(table, rated) or _moved_pairs(table, rated)
    taken = set(pairs.values())
    for names, matched, side in ((table, set(pairs), "predictors"), (rated, taken, "ratings")):
        places = {name.text: name.position for name in names}
        is_counted = set(places) == set(map(str, range(len(names))))
        if matched and is_counted and places["0"] not in matched:
            raise MirpyError(
                f"The {side} are labelled 0, 1, 2, ..., which look like row numbers: no clip on "
                "the other side is called 0. Index them by clip name, or leave out clip 0."
            )
    return Match(
        sorted(pairs.items()),
        [name.text for name in table if name.position not in pairs],
        [name.text for name in rated if name.position not in taken],
    )


def loosest(names: Iterable[Any]) -> list[Parts]:
    """Each name without its extension, and without what matching overlooks in its spelling."""
    return [tuple(map(_unpad, (*name.folders, name.stem))) for name in _parse(names)]


def stems(names: Iterable[Any]) -> list[str]:
    """Each name at its loosest, and without its folders."""
    return [_unpad(name.stem) for name in _parse(names)]


def name_finder(names: Iterable[Any]) -> Callable[[str], str | None]:
    """A search for the one of these clips that a text mentions, with or without its extension.

    A bare number in a question could be anything, and does not count.

    >>> name_finder(["clips/Slow waltz.wav", "clips/7.wav"])("From 1 to 7, rate slow waltz")
    'slow waltz'
    """
    spelled = {name.stem for name in _parse(names) if name.stem}
    ending = rf"\.(?:{EXTENSIONS})"
    options = "|".join(
        re.escape(stem) + (ending if stem.isdecimal() else f"(?:{ending})?")
        for stem in sorted(spelled, key=len, reverse=True)
    )
    pattern = re.compile(rf"(?<![^\W_])(?:{options})(?![^\W_])", re.IGNORECASE)

    def find(text: str) -> str | None:
        found = pattern.findall(text)
        return found[0] if len(set(stems(found))) == 1 else None

    return find


def match_headers(table_names: list[Any], headers: list[Any]) -> tuple[Match, str]:
    """Pair clips with the headers of their columns, which may say more than the name.

    A header may be a question that mentions the clip, or put a letter or word before the clip's
    number. Also gives a sentence on how they were paired, unless it was by name.
    """
    match = match_clips(table_names, headers)
    numbered = [re.fullmatch(r"(\D*)(\d+)(\D*)", str(header)) for header in headers]
    if match.pairs or not headers:
        return match, ""
    find = name_finder(table_names)
    names = [find(str(header)) or header for header in headers]
    if names == headers and len({found and (found[1], found[3]) for found in numbered}) == 1:
        names = [found[2] if found else "" for found in numbered]
    match = match_clips(table_names, names)
    if not match.pairs:
        return match, ""
    clip, header = match.pairs[0]
    return match, f"The column {headers[header]!r} was taken for {table_names[clip]!r}, and so on."


def _all_pairs(table: list[_Name], rated: list[_Name]) -> dict[int, int]:
    pairs: dict[int, int] = {}
    for respell in (str, _fold, _unpad):
        for extensions in (True, False):
            taken = set(pairs.values())
            left = [name for name in table if name.position not in pairs]
            right = [name for name in rated if name.position not in taken]
            if left and right:
                pairs |= _pair(left, right, respell, extensions)
    return pairs


def _moved_pairs(table: list[_Name], rated: list[_Name]) -> dict[int, int]:
    """The pairs if the clips' folder has moved, as from the test's computer to the analyst's."""
    if pairs := _all_pairs(_below_root(table), _below_root(rated)):
        one, other = next(iter(pairs.items()))
        message = (
            "The predictors and the ratings name different folders, so clips were matched "
            f"without them: {table[one].text!r} to {rated[other].text!r}."
        )
        warn(message)
    return pairs


def _below_root(names: list[_Name]) -> list[_Name]:
    """The names without the folders that all of them share. One name alone shows no root."""
    levels = zip(*(name.folders for name in names), strict=False)
    shared = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
    return [replace(n, folders=n.folders[shared:]) for n in names] if len(names) > 1 else names


def _parse(names: Iterable[Any]) -> list[_Name]:
    parsed = []
    for position, name in enumerate(names):
        path = str(name).strip().replace("\\", "/")
        found = EXTENSION.search(path)
        extension = found[0] if found else ""
        parts = [p for p in path.removesuffix(extension).split("/") if p not in ("", ".", "..")]
        *folders, stem = parts or [path]
        parsed.append(_Name(position, str(name), tuple(folders), stem, extension.lower()))
    return parsed


def _fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _unpad(text: str) -> str:
    number = WHOLE_NUMBER.fullmatch(text := _fold(text))
    return number[1] if number else text


def _pair(
    table: list[_Name], rated: list[_Name], respell: Callable[[str], str], extensions: bool
) -> dict[int, int]:
    """Pair the names of which one is the end of the other, the longest ends first."""
    # For each length and ending: the names that end so, on each side, and whether that is all
    # of the name. Hashing the endings keeps the time linear.
    ends: dict[int, dict[Parts, tuple[list[tuple[_Name, bool]], ...]]] = defaultdict(dict)
    if extensions and not {n.extension for n in table} & {n.extension for n in rated}:
        return {}
    sides = table, rated
    deepest = min(max(len(name.folders) for name in names) for names in sides) + 1
    for side, names in enumerate(sides):
        for name in names:
            parts = tuple(map(respell, (*name.folders, name.stem)[-deepest:]))
            extension = name.extension if extensions else ""
            for depth in range(1, len(parts) + 1):
                group = ends[depth].setdefault((*parts[-depth:], extension), ([], []))
                group[side].append((name, depth > len(name.folders)))
    pairs: dict[int, int] = {}
    taken: set[int] = set()
    for depth in sorted(ends, reverse=True):
        for left, right in ends[depth].values():
            left = [entry for entry in left if entry[0].position not in pairs]
            right = [entry for entry in right if entry[0].position not in taken]
            if left and right and (pair := _only_pair(left, right)):
                pairs[pair[0]] = pair[1]
                taken.add(pair[1])
    return pairs


def _only_pair(
    left: list[tuple[_Name, bool]], right: list[tuple[_Name, bool]]
) -> tuple[int, int] | None:
    whole_left, whole_right = ([name for name, whole in side if whole] for side in (left, right))
    if not whole_left and not whole_right:
        return None
    clips, ratings = (whole_left or [n for n, _ in left]), (whole_right or [n for n, _ in right])
    if len(clips) > 1 or len(ratings) > 1:
        raise MirpyError(
            f"The match is ambiguous: {_listing(ratings)} in the ratings could be "
            f"{_listing(clips)} in the predictors. Give each clip one row, and enough of its "
            "folder and extension to tell it from the others."
        )
    return clips[0].position, ratings[0].position


def _listing(names: list[_Name]) -> str:
    more = f" or {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return " or ".join(repr(name.text) for name in names[:MOST_NAMED]) + more
