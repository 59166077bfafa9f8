"""Features with several values a frame: taking one row, and what is common to all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from operators.errors import MirpyError
from operators.graph import (
    Array,
    FrameClock,
    Kind,
    Local,
    Node,
    Operator,
    Process,
    Signal,
    Streaming,
)
from operators.graph.doubts import is_of_silence
from operators.graph.parameters import Whole
from operators.graph.signal import real_values


def by_frame(signal: Signal) -> Array:
    """``(count, bins)``, contiguous: each frame of each channel in turn, or the whole vector."""
    values = real_values(signal)
    values = values if signal.clock is None else values.swapaxes(-1, -2)
    return np.require(values, requirements=["C", "W"]).reshape(-1, values.shape[-1])


def like_frames(signal: Signal, results: Array, **changes: Any) -> Signal:
    """The inverse of `by_frame`, for one value or one vector in the place of each."""
    changes = {"axis": None, "labels": None} | changes
    if signal.clock is None:
        return signal.replace(results.reshape(signal.shape[:-1] + results.shape[1:]), **changes)
    values = results.reshape(*signal.shape[:-2], signal.width, *results.shape[1:])
    return signal.replace(np.moveaxis(values, len(signal.shape) - 2, -1), **changes)


def padded(lists: Sequence[Array]) -> Array:
    """Each frame's list as a column, filled up with NaN. There is at least one row."""
    values = np.full((max(1, *map(len, lists)), len(lists)), np.nan)
    for column, items in zip(values.T, lists, strict=True):
        column[: len(items)] = items
    return values


def ranks(count: int) -> tuple[str, ...]:
    """Labels that count from 1."""
    return tuple(str(rank + 1) for rank in range(count))


class Row(Local):
    """One row of a feature: by its label, or its number from 0. NaN if there is no such row."""

    source: Node
    which: Whole | str

    makes = Kind.VALUE

    def apply(self, block: Signal) -> Signal:
        frames = block.shape[-1:] if block.clock is not None else ()
        rows = block.values.reshape(-1, *frames)
        labels = list(block.rows()) if isinstance(self.which, str) else range(len(rows))
        if self.which in labels:
            values = rows[labels.index(self.which)]  # type: ignore[arg-type]
            return block.replace(np.asarray(values), axis=None, labels=None)
        lack = f"There is no element {self.which!r} for this audio, so it is NaN."
        return block.replace(np.full(frames, np.nan), axis=None, labels=None).noting(lack)


class Labelled(Local):
    """A feature whose rows have the first of these `labels`."""

    source: Node
    labels: tuple[str, ...]

    def apply(self, block: Signal) -> Signal:
        return block.replace(labels=self.labels[: block.shape[0]])


class Extent(Streaming):
    """The lowest and the highest value of a whole signal."""

    source: Node

    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        ends = np.array([np.inf, -np.inf])

        def process(block: Signal) -> Iterator[Signal]:
            values = real_values(block)
            ends[:] = np.fmin(ends[0], values.min()), np.fmax(ends[1], values.max())
            if block.last:
                yield Signal(ends)

        return process


class Distance(Local):
    """The Euclidean distance from each frame to the next, at the time of the later one."""

    source: Node
    rectified: bool = False

    makes = Kind.ONSET_CURVE

    def context(self, head: Signal) -> tuple[int, int]:
        return 0, 1

    def apply(self, block: Signal) -> Signal:
        if len(block.shape) < 2 or not isinstance(block.clock, FrameClock):
            raise MirpyError("A change between frames needs a vector for each frame. Add 'Frame'.")
        clock = replace(block.clock, skip=block.clock.skip + 1)
        return block.replace(distance(block, self.rectified), clock=clock, axis=None, labels=None)


def distance(frames: Signal, rectified: bool) -> Array:
    """Between successive columns; if `rectified`, of the rises alone."""
    change = np.diff(real_values(frames))
    if rectified:
        np.maximum(change, 0, out=change)
    return np.sqrt(np.einsum("...ft,...ft->...t", change, change, dtype=float))


class Delta(Local):
    """The slope of each row over five frames. Two frames are lost at either end."""

    source: Node

    def context(self, head: Signal) -> tuple[int, int]:
        return 0, 4

    def apply(self, block: Signal) -> Signal:
        clock, x = block.timing, block.values
        assert isinstance(clock, FrameClock)
        slopes = (x[..., 3:-1] - x[..., 1:-3] + 2 * (x[..., 4:] - x[..., :-4])) / 10
        return block.replace(slopes, clock=replace(clock, skip=clock.skip + 2))


class UnlessSilent(Operator):
    """A feature, or NaN throughout if all of its audio was silent."""

    source: Node

    def apply(self, feature: Signal) -> Signal:
        return (
            feature.replace(np.full(feature.shape, np.nan)) if is_of_silence(feature) else feature
        )
