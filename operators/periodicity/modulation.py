"""How fast envelopes fluctuate."""

from typing import Annotated

import numpy as np

from operators.curves.summaries import undefined
from operators.graph import CURVES, Kind, Node, Operator, Positive, Signal
from operators.graph.parameters import within

RHYTHM = (0.3, 18.0)  # Hz; our choice: from a slow bar to the fastest drum roll
LEAD_IN = 0.2  # seconds left out, in which a curve rises from the silence before the recording


class Modulation(Operator):
    """The share of the envelopes' rhythmic fluctuation that lies near `frequency` Hz.

    It is a share of amplitude, from 0 to 1, and NaN where nothing fluctuates. Nearness is a
    Gaussian with a deviation of `octaves`, so that the share does not jump as a tempo changes.
    """

    source: Node
    frequency: Annotated[float, within(*RHYTHM)]
    octaves: Positive = 0.4

    accepts = CURVES
    makes = Kind.VALUE

    def apply(self, curves: Signal) -> Signal:
        rows = np.atleast_2d(curves.values)[
            :, min(round(LEAD_IN * curves.rate), curves.width - 1) :
        ]
        frequencies = np.fft.rfftfreq(rows.shape[1], 1 / curves.rate)
        power = np.zeros(len(frequencies))
        for row in rows:
            power += np.abs(np.fft.rfft(row - row.mean(dtype=float))) ** 2
        is_rhythm = (frequencies >= RHYTHM[0]) & (frequencies < RHYTHM[1])
        power, distances = power[is_rhythm], np.log2(frequencies[is_rhythm] / self.frequency)
        part = power @ np.exp(-0.5 * (distances / self.octaves) ** 2)
        if power.sum() > 1e-12:
            return Signal(np.sqrt(part / power.sum()))
        return undefined(self, Signal(np.asarray(np.nan), notes=curves.notes), "does not fluctuate")
