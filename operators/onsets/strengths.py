"""How strong onsets are (Elowsson et al. 2013, sections 3.3 and 3.7)."""

from typing import Annotated

import numpy as np

from operators.curves.summaries import undefined
from operators.graph import Kind, Positive, Signal
from operators.graph.parameters import within
from operators.onsets.events import OfEvents
from operators.spectral.levels import RANGE

PRESENT = 1.5  # seconds either side; the papers'
PERCUSSIVENESS_POWER = 0.4  # the papers' p
LOW_WEIGHT = 2.0  # of the lowest band against the highest; our choice


class Strengths(OfEvents):
    """Each onset's level over its bands, from 0 to 1, with the lower bands counting for more.

    The input is the `SoundLevel` of the bands `AtOnsets`, and `range` is its range in dB.
    """

    range: Positive = RANGE

    def apply(self, levels: Signal) -> Signal:
        bands = np.atleast_2d(levels.values)
        weights = np.linspace(LOW_WEIGHT, 1, len(bands))
        return levels.replace(np.maximum(1 + weights @ bands / weights.sum() / self.range, 0))


class PerceptualWeighting(OfEvents):
    """Strengths in their context: raised if no onset nearby is much stronger, and else lowered.

    Each is multiplied by one half plus its ratio to the strongest within `present` seconds. The
    papers give the idea, and the formula is our choice.
    """

    present: Positive = PRESENT

    def apply(self, strengths: Signal) -> Signal:
        values, times = self.paired(strengths, strengths), strengths.times
        firsts = np.searchsorted(times, times - self.present)
        stops = np.searchsorted(times, times + self.present, "right")
        strongest = np.array(
            [values[first:stop].max() for first, stop in zip(firsts, stops, strict=True)]
        )
        ratios = np.divide(values, strongest, out=np.zeros(len(values)), where=strongest > 0)
        return strengths.replace(values * (0.5 + ratios))


class Percussiveness(OfEvents):
    """Eq. 4: a mean of the onsets' heights that leans towards the higher. NaN if none."""

    power: Annotated[float, within(-8, 8)] = PERCUSSIVENESS_POWER

    makes = Kind.VALUE

    def apply(self, onsets: Signal) -> Signal:
        heights = self.paired(onsets, onsets)
        heights = heights[heights > 0]
        if not len(heights):
            return undefined(self, Signal(np.asarray(np.nan), notes=onsets.notes), "are none")
        return Signal(np.asarray(np.average(heights, weights=heights**self.power)))
