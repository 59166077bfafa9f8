"""The flux of sound levels (Elowsson et al. 2013, Eq. 1 and 2)."""

import numpy as np

from operators.graph import Count, Fraction, Kind, Local, Node, Signal
from operators.graph.parameters import Whole


class LevelFlux(Local):
    """The rise in sound level, in dB for the average band: Eq. 1 over the number of bands.

    Each value is at the time of the later frame.

    Parameters
    ----------
    step
        The papers' s: how many frames back each frame is compared.
    leak
        How much a fall counts against the rises. It is 0.2 in Eq. 2.
    vibrato
        Compare with the loudest of this many bins either side, so that a glide is no rise. The
        papers use 1.
    memory
        Compare with the loudest of this many frames, so that a flutter is no rise. Our addition.
    """

    source: Node
    step: Count = 1
    leak: Fraction = 0.0
    vibrato: Whole = 0
    memory: Count = 1

    accepts = (Kind.ENVELOPE,)
    makes = Kind.ONSET_CURVE
    remedy = "Take its SoundLevel first."

    def context(self, head: Signal) -> tuple[int, int]:
        return self.step + self.memory - 1, 0

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.level_flux import level_flux

        levels = np.require(np.atleast_2d(block.values), np.float32, ["C", "W"])
        reach = min(self.vibrato, len(levels))
        flux = level_flux(levels, self.step, self.leak, reach, self.memory)
        return block.replace(flux / len(levels), axis=None)
