"""Removing the multiples of each period from an autocorrelation."""

import numpy as np

from operators.graph import Kind, Local, Node, Signal


class Enhance(Local):
    """An autocorrelation without the echoes of each peak at 2 to 10 times its lag.

    Each channel and frame is enhanced alone, and only by the peaks that are on its lag axis.
    """

    source: Node

    accepts = (Kind.AUTOCORRELATION, Kind.WAVE_AUTOCORRELATION)
    remedy = "Take its Autocor first."

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.enhancement import enhance_rows

        place = -1 if block.clock is None else -2
        # Copies, since a read-only array would have the kernel compiled a second time.
        curves = np.array(block.values.swapaxes(place, -1), float, order="C")
        enhanced = enhance_rows(curves.reshape(-1, curves.shape[-1]), np.array(block.lags, float))
        return block.replace(enhanced.reshape(curves.shape).swapaxes(place, -1))
