"""How fast envelopes fluctuate."""

import numpy as np

from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node, Operator, Positive, Signal

RHYTHM = (0.3, 18.0)  # Hz; our choice: from a slow bar to the fastest drum roll
LEAD_IN = 0.2  # seconds left out, in which a curve rises from the silence before the recording


class Modulation(Operator):
    """The share of the envelopes' rhythmic fluctuation that lies from `low` to `high` Hz.

    It is a share of amplitude, from 0 to 1, and 0 where nothing fluctuates.
    """

    source: Node
    low: Positive
    high: Positive

    accepts = CURVES
    makes = Kind.VALUE

    def check(self) -> None:
        if not RHYTHM[0] <= self.low < self.high <= RHYTHM[1]:
            raise MirpyError(
                f"Modulation needs rising frequencies from {RHYTHM[0]} to {RHYTHM[1]} Hz."
            )

    def apply(self, curves: Signal) -> Signal:
        rows = np.atleast_2d(curves.values)[
            :, min(round(LEAD_IN * curves.rate), curves.width - 1) :
        ]
        frequencies = np.fft.rfftfreq(rows.shape[1], 1 / curves.rate)
        power = np.zeros(len(frequencies))
        for row in rows:
            power += np.abs(np.fft.rfft(row - row.mean(dtype=float))) ** 2
        part, whole = (
            power[(frequencies >= low) & (frequencies < high)].sum()
            for low, high in ((self.low, self.high), RHYTHM)
        )
        return Signal(np.sqrt(part / whole if whole > 1e-12 else 0.0))
