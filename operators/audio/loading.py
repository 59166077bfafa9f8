"""What MIRtoolbox can do to audio as it loads it, and the totals that this takes."""

from collections.abc import Iterator

import numpy as np

from operators.errors import MirpyError
from operators.graph import (
    Array,
    Kind,
    Local,
    Node,
    NonNegative,
    Positive,
    Process,
    SampleClock,
    Signal,
    Streaming,
)
from operators.graph.operator import Replay

TRIM_FRAME, TRIM_HOP, TRIM_LEVEL = 100, 10, 0.06  # samples, samples, a share; the toolbox's


class Loaded(Local):
    """A waveform that counts as loaded audio, before which the toolbox puts no zeros."""

    source: Node

    accepts = (Kind.WAVEFORM,)

    def rewrite(self) -> Node:
        return self.source


class Length(Streaming):
    """How many columns a signal has."""

    source: Node

    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        return lambda block: [Signal(np.asarray(block.first + block.width))] * block.last


class WholeRMS(Streaming):
    """The root-mean-square of all of each channel of a waveform."""

    source: Node

    accepts = (Kind.WAVEFORM,)
    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        total = np.zeros(head.shape[:-1])

        def process(block: Signal) -> Iterator[Signal]:
            total[...] += np.einsum("...n,...n->...", block.values, block.values, dtype=float)
            if block.last:
                yield Signal(np.sqrt(total / (block.first + block.width)))

        return process


def normalised(waveform: Node) -> Node:
    """A waveform over its RMS. Silence stays as it is."""
    return _Divided(Replay(waveform), WholeRMS(waveform))


class _Divided(Local):
    source: Node
    level: Node

    whole = 1

    def apply(self, block: Signal, level: Signal) -> Signal:
        return block.replace(block.values / np.where(level.values > 0, level.values, 1)[..., None])


class Extract(Streaming):
    """A waveform from `begin` to `end` seconds. Its times remain times in the recording."""

    source: Node
    begin: NonNegative
    end: Positive

    accepts = (Kind.WAVEFORM,)

    def check(self) -> None:
        if self.end <= self.begin:
            raise MirpyError(
                f"'Extract' takes a start and a later end, not {self.begin:g} and {self.end:g} s."
            )

    def start(self, head: Signal) -> Process:
        first = round(self.begin * head.rate)
        part = _part(head, first, first + round((self.end - self.begin) * head.rate))

        def process(block: Signal) -> Iterator[Signal]:
            seconds = (block.first + block.width) / block.rate
            problem = f"The audio ends at {seconds:.3f} s, and 'Extract' reaches to {self.end:g} s."
            if block.last and seconds <= self.begin:
                raise MirpyError(problem)
            is_short = block.last and seconds + 1 / block.rate < self.end
            yield from (piece.noting(problem) if is_short else piece for piece in part(block))

        return process


def trimmed(waveform: Node) -> Node:
    """A waveform without the quiet at its two ends."""
    return _Between(Replay(waveform), _LoudSpan(waveform))


class _LoudSpan(Streaming):
    source: Node

    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        sums, left = [], np.empty(0)

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal left
            squares = np.append(left, np.square(np.atleast_2d(block.values)).sum(axis=0))
            whole = len(squares) // TRIM_HOP * TRIM_HOP
            sums.append(squares[:whole].reshape(-1, TRIM_HOP).sum(axis=1))
            left = squares[whole:]
            if block.last:
                yield Signal(_loud_span(np.concatenate(sums), block.first + block.width))

        return process


def _loud_span(sums: Array, samples: int) -> Array:
    if samples < TRIM_FRAME:
        return np.array([0, samples])
    levels = np.sqrt(np.convolve(sums, np.ones(TRIM_FRAME // TRIM_HOP), "valid"))
    loud = np.flatnonzero(levels - levels.min() > TRIM_LEVEL * np.ptp(levels))
    if not len(loud):  # silence, or a level that never changes
        return np.array([0, samples])
    return TRIM_HOP * (loud[[0, -1]] + [-1, 1]).clip(0, len(levels) - 1) + [0, 1]


class _Between(Streaming):
    source: Node
    span: Node

    def start(self, head: Signal, span: Signal) -> Process:
        return _part(head, *span.values.tolist())


def _part(head: Signal, first: int, stop: int) -> Process:
    clock = SampleClock(head.rate, start=float(head.timing.times(np.array(first))))

    def process(block: Signal) -> Iterator[Signal]:
        values = block.values[..., max(first - block.first, 0) : max(stop - block.first, 0)]
        yield block.replace(values, clock=clock, prelude=None)

    return process
