"""The energy of each frame."""

import numpy as np

from operators.curves.frames import Frames, frames_of
from operators.graph import Kind, Local, Node, Signal


class RMS(Local):
    """The root-mean-square of each frame. A waveform is first cut into the default `Frames`."""

    source: Node

    accepts = (Kind.WAVEFORM, Kind.FRAMES, Kind.CURVE_FRAMES)
    makes = Kind.ENVELOPE

    def rewrite(self) -> Node | None:
        return RMS(Frames(self.source)) if self.source.kind is Kind.WAVEFORM else None

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.energy import windowed_sums

        frames = frames_of(block)
        energy = windowed_sums(frames.samples, frames.starts, np.ones(frames.length))[0]
        return block.replace(np.sqrt(energy / frames.length))
