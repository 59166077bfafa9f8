"""Leaving out part of a signal."""

import math
from collections.abc import Iterator

from operators.graph import CURVES, Kind, Node, Positive, Process, SampleClock, Signal, Streaming


class DropEnd(Streaming):
    """A signal without its last `seconds`, where a recording that is cut off has a click.

    An `STFT` or a `CQT` also loses the columns that lie beyond the end.
    """

    source: Node
    seconds: Positive

    accepts = (*CURVES, Kind.SPECTRUM)

    def start(self, head: Signal) -> Process:
        clock = head.timing
        beyond = 0
        if isinstance(clock, SampleClock) and head.kind is Kind.SPECTRUM:
            beyond = clock.lead // clock.step  # a transform reaches as far out at either end
        count = math.ceil(self.seconds * head.rate) + beyond
        held: list[Signal] = []  # whole blocks wait, so that none is copied

        def process(block: Signal) -> Iterator[Signal]:
            held.append(block)
            stop = block.first + block.width - count
            while held and held[0].first + held[0].width <= stop:
                yield held.pop(0)
            if block.last and held[0].first < stop:
                yield held[0].between(0, stop)

        return process
