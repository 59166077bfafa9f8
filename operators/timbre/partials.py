"""What the peaks of a spectrum say: roughness and irregularity.

As in the toolbox, a peak must stand out by 1 % of the `Extent` of all frames. So a quiet frame has
few peaks, or none, and then gives 0.
"""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from operators.curves.rows import by_frame, like_frames
from operators.graph import Kind, Local, Node, Process, Signal, Streaming
from operators.spectral.spectrum import frequencies

WEIGHTINGS = ("Sethares", "Min", "Vassilakis")


class Roughness(Local):
    """The sensory dissonance of all pairs of peaks (Sethares 1998, after Plomp and Levelt 1965)."""

    source: Node
    extent: Node
    weighting: Literal["Sethares", "Min", "Vassilakis"] = "Sethares"

    accepts = (Kind.SPECTRUM,)
    makes = Kind.VALUE
    whole = 1

    def apply(self, block: Signal, extent: Signal) -> Signal:
        from operators.kernels.partials import roughness

        low, high = extent.values
        bins, weighting = np.array(frequencies(block)), WEIGHTINGS.index(self.weighting)
        return like_frames(block, roughness(by_frame(block), bins, low, high, weighting))


class Irregularity(Streaming):
    """How much successive peaks differ in height (Jensen 1999).

    Of peaks within a semitone only the best counts. As in the toolbox, they are ranked by the
    heights that the first frame has at their bins.
    """

    source: Node
    extent: Node

    accepts = (Kind.SPECTRUM,)
    makes = Kind.VALUE

    def start(self, head: Signal, extent: Signal) -> Process:
        from operators.kernels.partials import irregularity

        low, high = extent.values
        bins, channels = (
            np.array(frequencies(head)),
            math.prod(head.shape[: -1 - (head.clock is not None)]),
        )
        firsts = [rows[0].astype(float) for rows in np.split(by_frame(head), channels)]

        def process(block: Signal) -> Iterator[Signal]:
            parts = zip(np.split(by_frame(block), channels), firsts, strict=True)
            values = [irregularity(rows, bins, low, high, ranks) for rows, ranks in parts]
            yield like_frames(block, np.concatenate(values))

        return process
