"""Running a whole analysis on each frame of the audio, as if every frame were a file of its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from operators.audio.source import Audio
from operators.curves.frames import frames_of
from operators.errors import MirpyError
from operators.graph import (
    Array,
    FrameClock,
    Kind,
    Node,
    Origin,
    Plan,
    Process,
    SampleClock,
    Signal,
    Streaming,
)
from operators.graph.node import Keys
from operators.graph.printing import lines


@dataclass(frozen=True, repr=False)
class Analysis:
    """A graph on the placeholder ``Audio()``, wrapped so as to be a parameter, not an input."""

    graph: Node

    def __repr__(self) -> str:
        return f"Analysis({'; '.join(lines(list(self.graph.walk()), defaults=True)[0])})"


class EachFrame(Streaming):
    """The single value that `analysis` gives for each frame of a waveform."""

    source: Node
    analysis: Analysis

    accepts = (Kind.FRAMES,)
    makes = Kind.VALUE

    def check(self) -> None:
        self.expect(self.analysis.graph, Kind.VALUE)

    def token(self) -> str:
        return Keys()(self.analysis.graph).hex()

    def start(self, head: Signal) -> Process:
        plan, clock = Plan([self.analysis.graph]), head.timing
        assert isinstance(clock, FrameClock)

        def analyse(samples: Array) -> Signal:
            [result] = plan.run({Audio(): _Excerpt(samples, clock.parent.rate)})
            if isinstance(result, MirpyError):
                raise result
            return result

        def process(block: Signal) -> Iterator[Signal]:
            frames = frames_of(block)
            results = [analyse(frames.rows(i, i + 1)[..., 0, :]) for i in range(block.width)]
            notes = {f"In some frames: {note}": None for result in results for note in result.notes}
            yield Signal(np.array([float(result) for result in results]), clock, None, (*notes,))

        return process


class _Excerpt(Origin):
    samples: Any
    rate: float

    def blocks(self, size: int) -> Iterator[Signal]:
        notes = () if self.samples.any() else ("The audio is silent, which gives 0 or NaN.",)
        length = self.samples.shape[-1]
        for first in range(0, length, size):
            values, last = self.samples[..., first : first + size], first + size >= length
            yield Signal(values, SampleClock(self.rate), notes=notes, first=first, last=last)
