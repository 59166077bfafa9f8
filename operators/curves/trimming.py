"""Leaving out part of a signal."""

import math

from operators.graph import CURVES, Kind, Local, Node, Positive, SampleClock, Signal


class DropEnd(Local):
    """A signal without its last `seconds`, where a recording that is cut off has a click.

    An `STFT` or a `CQT` also loses the columns that lie beyond the end.
    """

    source: Node
    seconds: Positive

    accepts = (*CURVES, Kind.SPECTRUM)

    def context(self, head: Signal) -> tuple[int, int]:
        clock = head.timing
        beyond = 0
        if isinstance(clock, SampleClock) and head.kind is Kind.SPECTRUM:
            beyond = clock.lead // clock.step  # a transform reaches as far out at either end
        return 0, math.ceil(self.seconds * head.rate) + beyond

    def apply(self, block: Signal) -> Signal:
        return block.replace(block.values[..., : -self.context(block)[1]])
