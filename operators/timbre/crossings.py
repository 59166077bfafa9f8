"""How often a waveform crosses zero."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from operators.curves.frames import frames_of
from operators.graph import Array, FrameClock, FrameView, Kind, Node, Process, Signal, Streaming


class ZeroCrossings(Streaming):
    """The crossings of zero in one direction, in each frame or in a whole waveform.

    By default they are counted per second, so that a sine gives its frequency.
    """

    source: Node
    directions: Literal[1, 2] = 1
    per_sample: bool = False

    accepts = (Kind.WAVEFORM, Kind.FRAMES)
    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        clock = head.timing
        rate = clock.parent.rate if isinstance(clock, FrameClock) else clock.rate
        scale = self.directions / 2 * (1 if self.per_sample else rate)
        if self.source.kind is Kind.FRAMES:
            return lambda block: (block.replace(scale * _shares(frames_of(block))),)
        count, before = np.zeros(head.shape[:-1]), np.zeros(head.shape[:-1])

        def process(block: Signal) -> Iterator[Signal]:
            values = block.values
            count[...] += (values[..., 1:] * values[..., :-1] < 0).sum(axis=-1)
            count[...] += before * values[..., 0] < 0
            before[...] = values[..., -1]
            if block.last:
                yield Signal(scale * count / (block.first + block.width))

        return process


def _shares(frames: FrameView) -> Array:
    from operators.kernels.shape import crossings

    rows = np.require(frames.samples, float, ["C", "W"]).reshape(-1, frames.samples.shape[-1])
    counts = np.array([crossings(row, frames.starts, frames.length) for row in rows])
    return counts.reshape(*frames.samples.shape[:-1], -1) / frames.length
