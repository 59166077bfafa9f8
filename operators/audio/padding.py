"""Zeros before a waveform, as the toolbox puts them there."""

from collections.abc import Iterator

import numpy as np

from operators.errors import MirpyError
from operators.graph import Kind, Node, Process, SampleClock, Signal, Streaming

PADDING = 2000  # samples, at any rate; the toolbox's


class Pad(Streaming):
    """Zeros before a waveform, so that a sound at its very start has a rise. Times do not move.

    Parameters
    ----------
    samples
        How many zeros. The toolbox's onset curves take 2000 at any sampling rate.
    """

    source: Node
    samples: int = PADDING

    accepts = (Kind.WAVEFORM,)

    def check(self) -> None:
        if not 0 <= self.samples <= 2**24:
            raise MirpyError(f"Pad samples must be from 0 to {2**24}, not {self.samples}.")

    def start(self, head: Signal) -> Process:
        old = head.timing
        assert isinstance(old, SampleClock)
        clock = SampleClock(old.base, old.step, old.lead + self.samples * old.step, old.start)

        def process(block: Signal) -> Iterator[Signal]:
            values = block.values
            if block.first == 0:
                zeros = np.zeros((*values.shape[:-1], self.samples), values.dtype)
                values = np.concatenate([zeros, values], axis=-1)
            yield block.replace(values, clock=clock)

        return process
