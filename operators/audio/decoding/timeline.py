"""Where in a film each piece of its sound belongs, by the timestamps of both.

Every constant is our choice.
"""

import math
from typing import Any

# Containers whose timestamps are a clock. In the others, FFmpeg merely counts the samples.
TIMED = {"asf", "avi", "flv", "matroska", "mov", "mpeg", "mpegts", "mxf", "ogg", "rm"}
BROADCAST = {"mpeg", "mpegts"}  # whose clock may be set anew at any point
JITTER = 0.05  # seconds; above any encoder's delay, and any rounding of timestamps
COARSE = {"asf": 0.25, "rm": 0.25}  # where timestamps are those of large packets
LONGEST_OVERLAP = 1.0  # seconds; a longer step back is a new clock
LONGEST_DROPOUT = 10.0  # seconds; in a broadcast, a longer step needs the picture to bear it out
INTERLEAVE = 2.0  # seconds by which picture and sound may be apart in a file
LONGEST_GAP = 3600.0  # seconds, where the file states no length


class Timeline:
    """Compares the timestamps of a sound track with the count of its samples."""

    def __init__(self, container: Any, pictures: list[Any]) -> None:
        name = container.format.name.split(",")[0]
        self.is_timed, self.is_broadcast = name in TIMED, name in BROADCAST
        self.jitter = COARSE.get(name, JITTER)
        film = min(map(_start, pictures), default=math.inf)
        first = min(film, *map(_start, container.streams.audio))
        # The clock starts with the picture, unless there is sound well before it.
        self.zero = film if film - first <= self.jitter else first
        self.is_begun = False
        known = container.duration and not self.is_broadcast
        self.end = container.duration / 1e6 + INTERLEAVE if known else math.inf
        self.picture = -math.inf  # how far the picture has run without a jump since the last sound
        self.seen = math.nan

    def see(self, time: float) -> None:
        """Note the timestamp of a picture."""
        is_steady = not abs(time - self.seen) > INTERLEAVE
        self.picture, self.seen = time if is_steady and self.picture < math.inf else math.inf, time

    def lateness(self, time: float | None, counted: float) -> float:
        """The seconds of silence that go before a piece of sound; below 0, the seconds to drop."""
        if time is None or not self.is_timed:
            return 0.0
        late, is_first = time - self.zero - counted, not self.is_begun
        is_borne_out = abs(time - self.picture) < INTERLEAVE
        self.is_begun, self.picture = True, -math.inf
        is_gap = self.jitter < late < (LONGEST_GAP if self.end == math.inf else self.end - counted)
        if is_gap and (is_first or is_borne_out or late < LONGEST_DROPOUT or not self.is_broadcast):
            return late
        if not is_first and -LONGEST_OVERLAP < late < -self.jitter:
            return late
        if is_first or abs(late) > self.jitter:
            self.zero = time - counted
        return 0.0


def _start(stream: Any) -> float:
    known = stream.start_time is not None and stream.time_base
    return float(stream.start_time * stream.time_base) if known else math.inf
