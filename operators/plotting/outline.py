"""Signals of any length, reduced block by block to as many columns as a picture can show."""

import math
from collections.abc import Iterator

import numpy as np

from operators.graph import Array, EventClock, FrameClock, Kind, Node, Process, Signal, Streaming

# Our choices. An outline has at most this many columns, and a long one at least half as many.
LINE_COLUMNS, IMAGE_COLUMNS, FEWEST_COLUMNS = 4000, 800, 32
MOST_LINES = 8  # channels that are drawn as lines; more make an image
MOST_VALUES = 2**22  # rows times columns, which bounds the memory of a very tall signal

FRAMED = (Kind.FRAMES, Kind.CURVE_FRAMES)


def is_outlined(signal: Signal) -> bool:
    """Whether `Outline` reduces such a signal. The others are small, and pass unchanged."""
    return signal.clock is not None and signal.kind is not Kind.EVENTS


class Outline(Streaming):
    """The lowest and the highest value in each stretch of time: ``(2, [1], [rows], stretches)``.

    Extremes keep a single click visible in hours of audio. Complex values count by their magnitude.
    Channels that each have rows of their own are added up, which leaves the dimension of size 1.
    """

    source: Node

    def start(self, head: Signal) -> Process:
        if not is_outlined(head):
            return lambda block: (block,)
        stretches = _Stretches()

        def process(block: Signal) -> Iterator[Signal]:
            stretches.add(block)
            if block.last:
                yield stretches.result(block)

        return process


def outline(signal: Signal) -> Signal:
    """What `Outline` gives, for a signal that has been computed already."""
    if not is_outlined(signal):
        return signal
    stretches = _Stretches()
    stretches.add(signal)
    return stretches.result(signal)


class _Stretches:
    """Running extremes of stretches of `size` columns. The size doubles as the signal grows."""

    def __init__(self) -> None:
        self.size, self.width = 1, 0
        self.low: Array = np.empty(0)
        self.high: Array = np.empty(0)

    def add(self, block: Signal) -> None:
        values = np.abs(block.values) if np.iscomplexobj(block.values) else block.values
        if block.labels and len(block.labels) == math.prod(values.shape[:-1]) > 1:
            values = values.reshape(len(block.labels), -1)
        if values.ndim > 2:
            values = values.sum(axis=tuple(range(values.ndim - 2)))[None]
        if not self.width:
            shape = (*values.shape[:-1], _columns(math.prod(values.shape[:-1])))
            self.low, self.high = np.full((2, *shape), np.nan, np.result_type(values, np.float32))
        while self.width + block.width > self.size * self.low.shape[-1]:
            self._double()
        if block.width:
            done, inside = divmod(self.width, self.size)
            cuts = np.arange(-inside, block.width, self.size).clip(0)
            for held, extreme in ((self.low, np.fmin), (self.high, np.fmax)):
                part = held[..., done : done + len(cuts)]
                extreme(part, extreme.reduceat(values, cuts, axis=-1), out=part)
        self.width += block.width

    def _double(self) -> None:
        half = self.low.shape[-1] // 2
        for held, extreme in ((self.low, np.fmin), (self.high, np.fmax)):
            held[..., :half] = extreme(held[..., ::2], held[..., 1::2])
            held[..., half:] = np.nan
        self.size *= 2

    def result(self, last: Signal) -> Signal:
        clock, axis = last.timing, last.axis
        firsts = np.arange(0, self.width, self.size)
        lasts = np.minimum(firsts + self.size, self.width) - 1
        offset = last.first + last.width - self.width
        middles = (clock.at(firsts + offset) + clock.at(lasts + offset)) / 2
        if last.kind in FRAMED and isinstance(clock, FrameClock):
            axis = np.arange(clock.length) / clock.parent.rate
        values = np.stack([self.low[..., : len(firsts)], self.high[..., : len(firsts)]])
        return last.replace(values, clock=EventClock(middles, clock.origin), axis=axis, first=0)


def _columns(rows: int) -> int:
    if rows <= MOST_LINES:
        return LINE_COLUMNS
    return max(FEWEST_COLUMNS, min(IMAGE_COLUMNS, MOST_VALUES // rows // 2 * 2))
