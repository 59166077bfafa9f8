"""Cutting a signal into overlapping frames."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from operators.errors import MirpyError
from operators.graph import (
    CURVES,
    FrameClock,
    FrameView,
    Kind,
    Node,
    Positive,
    Process,
    Signal,
    Streaming,
)
from operators.limits import MAX_DURATION

FRAME, HOP = 0.05, 0.025  # seconds; the toolbox's
MOST_VALUES = 2**22  # in one block of frames; our choice, which bounds the spectra made from it


class Frames(Streaming):
    """Overlapping frames of a waveform or a curve: ``([channels], length, frames)``.

    A frame's time is its centre. A curve shorter than one frame becomes one frame, with a warning.

    Parameters
    ----------
    length, hop
        In seconds. The hop need not be a whole number of samples: each start is rounded down.
    lead_in
        Start before the signal, on zeros, so that the first frame ends one hop into it.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> mp.Frames(mp.Audio(np.ones(8000), rate=8000), 0.5, 0.25).compute()
    <framed waveform of shape (4000, 3) at 4 Hz>
    """

    source: Node
    length: Positive = FRAME
    hop: Positive = HOP
    lead_in: bool = False

    accepts = (Kind.WAVEFORM, *CURVES)

    @cached_property
    def kind(self) -> Kind:
        return Kind.FRAMES if self.source.kind is Kind.WAVEFORM else Kind.CURVE_FRAMES

    def start(self, head: Signal) -> Process:
        clock = frame_clock(head, self.length, self.hop, self.lead_in)
        channels = head.shape[:-1]
        held = np.zeros((*channels, max(clock.lead, 0)), head.values.dtype)
        offset, done = -held.shape[-1], 0  # the column at which `held` starts; frames made so far
        most = max(1, MOST_VALUES // (clock.length * int(np.prod(channels))))

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal held, offset, done
            held = np.concatenate([held, block.values], axis=-1)
            end = block.first + block.width
            ready = clock.count(end)
            for first in range(done, ready, most):
                starts = clock.starts(np.arange(first, min(first + most, ready))) - offset
                yield Signal(FrameView(held, starts, clock.length), clock)
            if block.last and not ready:
                yield self._only_frame(block.replace(held), clock)
            done = ready
            keep = min(int(clock.starts(np.array(done))), end)
            if keep > offset:
                held, offset = held[..., keep - offset :], keep

        return process

    def _only_frame(self, whole: Signal, clock: FrameClock) -> Signal:
        seconds = whole.width / whole.rate
        problem = f"The signal lasts {seconds:.3g} s, less than one frame of {self.length:g} s"
        if self.kind is Kind.FRAMES or not whole.width:
            raise MirpyError(f"{problem}. Use longer audio or a shorter frame.")
        frame = FrameView(whole.values, np.zeros(1, np.int64), whole.width)
        clock = FrameClock(clock.parent, whole.width, clock.hop, clock.lead)
        return Signal(frame, clock).noting(f"{problem}, so all of it is the only frame.")


def frame_clock(signal: Signal, length: float, hop: float, lead_in: bool = False) -> FrameClock:
    """The clock of frames over `signal`, or an error if they are finer than it is."""
    if max(length, hop) > MAX_DURATION:
        raise MirpyError(f"A frame of {length:g} s with a hop of {hop:g} s outlasts any audio.")
    clock = FrameClock.over(signal.timing, length, hop, lead_in)
    if clock.length < 1 or clock.hop < 1 - 1e-9:
        raise MirpyError(
            f"A frame of {length:g} s with a hop of {hop:g} s is finer than this {signal.kind}, "
            f"which has a value every {1 / signal.rate:.3g} s."
        )
    return clock if clock.hop >= 1 else replace(clock, hop=1.0)


def frames_of(block: Signal) -> FrameView:
    """The frames that a block of `Frames` holds."""
    if isinstance(block.data, FrameView):
        return block.data
    length = block.shape[-2]  # an operator has changed the frames, so lay them end to end
    samples = block.values.swapaxes(-1, -2).reshape(*block.shape[:-2], -1)
    return FrameView(samples, length * np.arange(block.width), length)
