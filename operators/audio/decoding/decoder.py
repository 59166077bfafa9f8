"""What a decoder offers to a `Recording`."""

from collections.abc import Generator
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]
Chunks = Generator[tuple[int, NDArray[np.floating[Any]]], None, None]
Track = dict[str, Any]

PADDING = 0.25  # seconds by which a whole file may fall short of its stated length; our choice


class Undecodable(Exception):
    """A decoder cannot read this file; another one might. The message is the cause."""


class NoSuchTrack(Exception):
    """The file has fewer sound tracks. The argument is how many."""


class Source(Protocol):
    """One pass of a decoder over an open file."""

    rate: int
    channels: int
    frames: int | None
    """The length that the file states, if it states one."""
    tracks: list[Track]
    """Each sound track, as `info` gives it."""
    track: int
    """The number of the one that is read."""
    cut_short: bool
    """Whether the end is missing or unreadable. Final once `chunks` is exhausted."""
    gaps: list[tuple[int, int]]
    """The position and length of each undecodable stretch that was replaced by silence."""

    def chunks(self, start: int) -> Chunks:
        """Consecutive ``(channels, samples)`` with their positions, from `start` or before it.

        A chunk is valid until the next. Silence that is put in may have one channel.
        """

    def close(self) -> None:
        """Free the decoder. The file stays open."""


def only_track(rate: int, channels: int) -> list[Track]:
    """The tracks of a format that holds one, with nothing said about it."""
    return [{"rate": rate, "channels": channels, "language": "", "title": "", "default": True}]
