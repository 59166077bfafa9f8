"""What a decoder offers to a `Recording`."""

from collections.abc import Generator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]
Chunks = Generator[tuple[int, Samples], None, None]


class Undecodable(Exception):
    """A decoder cannot read this file; another one might. The message is the cause."""


class Source(Protocol):
    """One pass of a decoder over an open file."""

    rate: int
    channels: int
    frames: int | None
    """The length that the file states, if it states one."""
    cut_short: bool
    """Whether the end is missing or unreadable. Final once `chunks` is exhausted."""
    gaps: list[tuple[int, int]]
    """The position and length of each undecodable stretch that was replaced by silence."""

    def chunks(self, start: int) -> Chunks:
        """Consecutive mono chunks with their positions, from `start` or anywhere before it."""

    def close(self) -> None:
        """Free the decoder. The file stays open."""


def average(channels: NDArray[np.generic]) -> Samples:
    """The mean of ``(channels, samples)``, summed in one order whatever the layout or length."""
    total = channels[0].astype(np.float64)
    if len(channels) > 1:
        with np.errstate(invalid="ignore", over="ignore"):  # Audio refuses such samples by name
            for channel in channels[1:]:
                np.add(total, channel, out=total)
            total /= len(channels)
    return total
