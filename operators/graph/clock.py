"""When each column of a signal happens.

Times are computed in the same floating-point steps as MIRtoolbox's. Frame lengths and lag ranges
are found by comparing such times, so a different rounding would move them by a whole sample.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from operators.arrays import Array


class Clock:
    """The time axis of a whole signal, indexed from its first column."""

    @property
    def rate(self) -> float:
        """Columns per second."""
        raise NotImplementedError

    @property
    def origin(self) -> float:
        """Where the analysed excerpt starts in its recording, in seconds."""
        raise NotImplementedError

    def at(self, indices: Array) -> Array:
        """The times of columns, in seconds from the start of the excerpt."""
        raise NotImplementedError

    def times(self, indices: Array) -> Array:
        """The times of columns, in seconds from the start of the recording."""
        return self.at(indices) + self.origin

    def lags(self, count: int) -> Array:
        """How long after the first column each of the first `count` comes, in seconds."""
        times = self.at(np.arange(count))
        return times - times[0]


@dataclass(frozen=True)
class SampleClock(Clock):
    """Every `step`-th sample of a stream at `base` Hz, with `lead` samples before time zero."""

    base: float
    step: int = 1
    lead: int = 0
    start: float = 0.0

    @property
    def rate(self) -> float:
        return self.base / self.step

    @property
    def origin(self) -> float:
        return self.start

    def at(self, indices: Array) -> Array:
        samples = indices * self.step - self.lead
        return np.where(samples < 0, samples * (1 / self.base), samples / self.base)

    def decimated(self, factor: int) -> "SampleClock":
        """The clock of columns 0, `factor`, 2 `factor`, and so on."""
        return replace(self, step=self.step * factor)


@dataclass(frozen=True)
class FrameClock(Clock):
    """Frames of `length` columns of `parent`, one every `hop` columns, which may be fractional.

    The first frame starts `lead` columns early. A frame's time is its centre, or its start where
    `anchor` says so. Column 0 is frame number `skip`.
    """

    parent: Clock
    length: int
    hop: float
    lead: int = 0
    anchor: Literal["centre", "start"] = "centre"
    skip: int = 0

    @classmethod
    def over(cls, parent: Clock, length: float, hop: float, lead_in: bool = False) -> "FrameClock":
        """Frames of `length` seconds every `hop` seconds. A lead-in ends the first at `hop`."""
        exact = length * parent.rate
        fraction = round(hop / length, 6)
        # The toolbox takes the hop as a fraction of the frame, and its rounding follows from that.
        is_short = math.isclose(fraction, hop / length, rel_tol=1e-12)
        step = fraction * exact if is_short else hop * parent.rate
        size = math.floor(exact)
        return cls(parent, size, step, size - math.floor(step) if lead_in else 0)

    def starts(self, indices: Array) -> Array:
        """The column of `parent` at which each frame starts; negative in the lead-in."""
        return np.floor((indices + self.skip) * self.hop).astype(np.int64) - self.lead

    def count(self, columns: int) -> int:
        """How many frames `columns` columns of `parent` fill."""
        return max(0, math.floor((columns + self.lead - self.length) / self.hop) + 1 - self.skip)

    def spans(self, indices: Array) -> tuple[Array, Array]:
        """The times of each frame's first and last column, from the start of the excerpt."""
        starts = self.starts(indices)
        inside, early = np.maximum(starts, 0), np.maximum(-starts, 0)
        shift = self.parent.at(early) - self.parent.at(np.zeros(1, np.int64))
        return self.parent.at(inside) - shift, self.parent.at(inside + self.length - 1) - shift

    def at(self, indices: Array) -> Array:
        first, last = self.spans(indices)
        return first if self.anchor == "start" else (first + last) / 2

    @cached_property
    def _rate(self) -> float:
        first, second = replace(self, skip=0).spans(np.arange(2))[0]
        return float(1 / (second - first))

    @property
    def rate(self) -> float:
        """The toolbox's rate: one over the first hop, so rounded where the hop is fractional."""
        return self._rate

    @property
    def origin(self) -> float:
        return self.parent.origin


@dataclass(frozen=True, eq=False)
class EventClock(Clock):
    """Irregular instants, such as onsets, in seconds from the start of the excerpt."""

    instants: Array
    start: float = 0.0

    @property
    def rate(self) -> float:
        return math.nan

    @property
    def origin(self) -> float:
        return self.start

    def at(self, indices: Array) -> Array:
        return self.instants[indices]
