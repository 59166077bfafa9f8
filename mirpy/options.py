"""Options in MATLAB's style and as keywords, from one declaration.

A function's options are a `TypedDict` whose fields are annotated with an `Option`. That one
declaration gives the keywords their types, and the parser its words and defaults.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, get_args, get_type_hints

from operators.errors import MirpyError, unknown
from operators.graph.parameters import Positive, conform

REQUIRED: Any = object()
YES_NO = {"on": True, "yes": True, "off": False, "no": False}


@dataclass(frozen=True, eq=False)
class Option:
    """How one keyword is said in MATLAB's style.

    Attributes
    ----------
    word
        The word that its value follows.
    bare
        The value when none follows `word`.
    flags
        Words that stand for a value by themselves. As keyword values they are synonyms.
    synonyms
        Other spellings of values, with text in lower case.
    count
        How many values follow `word`.
    means
        Values that are short for other keywords, which are set in their place.
    """

    about: str
    default: Any = None
    word: str | None = None
    bare: Any = REQUIRED
    flags: Mapping[str, Any] = field(default_factory=dict)
    synonyms: Mapping[Any, Any] = field(default_factory=dict)
    count: int = 1
    means: Mapping[Any, Mapping[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Declared:
    """An option with its keyword and its type."""

    keyword: str
    annotation: Any
    option: Option

    def value_of(self, given: Any) -> Any:
        """The canonical form of a value."""
        names: dict[Any, Any] = {flag.lower(): value for flag, value in self.option.flags.items()}
        names |= YES_NO if self.annotation is bool else {}
        names |= self.option.synonyms
        if isinstance(given, str):
            given = names.get(given.lower(), given)
        elif isinstance(given, range):
            given = tuple(given)
        elif isinstance(given, int | float | None):
            given = names.get(given, given)
        return conform(self.keyword, given, self.annotation)


@cache
def declared(options: type) -> dict[str, Declared]:
    """The options of a `TypedDict`, by keyword."""
    table = {}
    for keyword, hint in get_type_hints(options, include_extras=True).items():
        plain, *marks = get_args(hint)
        table[keyword] = Declared(keyword, hint if len(marks) > 1 else plain, marks[-1])
    return table


class Settings:
    """The options of one call. It notes which are read, so that none can be ignored in silence."""

    def __init__(
        self, options: type, words: Sequence[Any], keywords: Mapping[str, Any], **defaults: Any
    ) -> None:
        self._table = declared(options)
        self._defaults = {name: d.option.default for name, d in self._table.items()} | defaults
        self._given: dict[str, Any] = {}
        self._read: set[str] = set()
        self._fixed: dict[str, Any] = {}
        for keyword, value in [
            *_parse(words, self._table, defaults.get("hop_unit", "/1")),
            *keywords.items(),
        ]:
            if keyword not in self._table:
                raise unknown("keyword", keyword, self._table)
            if value is None and self._table[keyword].option.default is None:
                continue
            value = self._table[keyword].value_of(value)
            for meant in self._table[keyword].option.means.get(value, {keyword: value}).items():
                self._give(*meant)

    def _give(self, keyword: str, value: Any) -> None:
        if self._given.setdefault(keyword, value) != value:
            raise MirpyError(
                f"The options conflict: {keyword} is both {self._given[keyword]!r} and "
                f"{value!r}. Give one of them."
            )

    def __getitem__(self, keyword: str) -> Any:
        return self.get(keyword, self._defaults.get(keyword))

    def get(self, keyword: str, default: Any) -> Any:
        """The value asked for, or else `default`."""
        self._read.add(keyword)
        return self._given.get(keyword, self._fixed.get(keyword, default))

    def has(self, *keywords: str) -> bool:
        """Whether any of these was asked for."""
        return any(keyword in self._given or keyword in self._fixed for keyword in keywords)

    def fix(self, reason: str, **values: Any) -> None:
        """Set what `reason` stands for, and refuse options that say otherwise."""
        for keyword, value in values.items():
            asked = self._given.get(keyword, self._fixed.get(keyword, value))
            if asked != value:
                raise MirpyError(
                    f"The options conflict: {reason} means {keyword}={value!r}, but the rest "
                    f"ask for {keyword}={asked!r}. Leave one of them out."
                )
        self._fixed |= values

    def prefer(self, **defaults: Any) -> None:
        """Change the defaults of these options."""
        self._defaults |= defaults

    def refuse_unread(self, source: str) -> None:
        """Raise if an option was turned on and has had no part in the graph."""
        unread = [k for k, v in self._given.items() if k not in self._read and v is not False]
        if unread:
            others = [f"{k}={v!r}" for k, v in self._given.items() if k in self._read]
            context = ", ".join(others) if source == "waveform" else f"this {source} as the source"
            raise MirpyError(
                f"{unread[0]}={self._given[unread[0]]!r} has no effect with "
                f"{context or 'the default settings'}. Leave it out."
            )


def _parse(
    words: Sequence[Any], table: Mapping[str, Declared], hop_unit: str
) -> Iterator[tuple[str, Any]]:
    named = {d.option.word.lower(): d for d in table.values() if d.option.word}
    flags = {
        flag.lower(): (d.keyword, value)
        for d in table.values()
        for flag, value in d.option.flags.items()
    }
    rest = deque(words)
    while rest:
        word = rest.popleft()
        if not isinstance(word, str):
            raise MirpyError(f"Expected the name of an option, not {word!r}.")
        entry = named.get(word.lower())
        if entry and entry.keyword == "frame":
            yield from _frame(rest, entry, hop_unit)
        elif entry and entry.option.count > 1:
            yield entry.keyword, [rest.popleft() for _ in range(min(entry.option.count, len(rest)))]
        elif entry and rest and _is_value(rest[0], entry, named.keys() | flags.keys()):
            yield entry.keyword, rest.popleft()
        elif word.lower() in flags:  # 'Min' is a flag, unless a number follows
            yield flags[word.lower()]
        elif entry and entry.option.bare is not REQUIRED:
            yield entry.keyword, entry.option.bare
        elif entry:
            raise MirpyError(f"{word!r} must be followed by a value: {entry.option.about}")
        else:
            spellings = (w for d in table.values() for w in (d.option.word, *d.option.flags) if w)
            raise unknown("option", word, spellings)


def _is_value(word: Any, entry: Declared, vocabulary: set[str]) -> bool:
    """Whether `word` belongs to the option before it. A misspelt value does, to be corrected."""
    if not isinstance(word, str):
        return True
    try:
        entry.value_of(word)
    except MirpyError:
        return word.lower() not in vocabulary and "Literal" in str(entry.annotation)
    return True


def _frame(rest: deque[Any], entry: Declared, hop_unit: str) -> Iterator[tuple[str, float]]:
    """``'Frame', length, ['s'], hop, ['/1' | '%' | 's' | 'Hz']``, each part optional."""

    def unit(*units: str) -> str:
        known = bool(rest) and isinstance(rest[0], str) and rest[0].lower() in units
        return rest.popleft().lower() if known else units[0]

    length = entry.option.bare
    if rest and not isinstance(rest[0], str):
        length = entry.value_of(rest.popleft())
        unit("s")
    yield "frame", length
    if rest and not isinstance(rest[0], str):
        hop = conform("hop", rest.popleft(), Positive)
        seconds = {"/1": hop * length, "%": hop * length / 100, "s": hop, "hz": 1 / hop}
        yield "hop", seconds[unit(hop_unit, *seconds)]
