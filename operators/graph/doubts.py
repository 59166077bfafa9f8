"""Which of the notes that a result has gathered are told to its user."""

import re
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from operators.graph.signal import Signal


class Doubt(str):
    """A note that is told only of the results that it `concerns`."""

    concerns: Callable[[Signal], bool]

    @classmethod
    def about(cls, concerns: Callable[[Signal], bool], text: str) -> "Doubt":
        """`concerns` must be picklable, as a block that waits on disk takes its notes along."""
        doubt = cls(text)
        doubt.concerns = concerns
        return doubt


def has_nan(result: Signal) -> bool:
    """What a note that explains a NaN concerns."""
    return bool(np.isnan(result.values).any())


def told(result: Signal) -> Signal:
    """`result` with the notes that concern it. Of those that differ only in numbers, one stays."""
    if not result.notes:
        return result
    kept: dict[str, str] = {}
    for note in result.notes:
        if not isinstance(note, Doubt) or note.concerns(result):
            kept.setdefault(_gist(note), str(note))
    return result.replace(notes=tuple(kept.values()))


def named_notes(results: Mapping[str, Signal]) -> Iterator[str]:
    """Each note once, after the names of the results that have it."""
    found: dict[str, tuple[str, list[str]]] = {}
    for name, result in results.items():
        for note in result.notes:
            found.setdefault(_gist(note), (note, []))[1].append(name)
    return (f"{', '.join(map(repr, names))}: {note}" for note, names in found.values())


def _gist(note: str) -> str:
    return re.sub(r"(?<= )\d[\d.]*(?= )", "", note)


def is_of_silence(signal: Signal) -> bool:
    """Whether `Audio` has told the user already that there is no sound. Its last block knows."""
    return any(" is silent, " in note for note in signal.notes)
