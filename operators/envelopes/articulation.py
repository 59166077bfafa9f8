"""Descriptors of an envelope that ignore periodicity: Lartillot et al. (2008), section 3.

Each takes one channel, and scales it by its peak, so the level does not matter. Each gives one
value, or with `frame` and `hop` (in seconds) one a frame. The hop defaults to a tenth of the frame.
Peaks are found on the whole curve, and belong to the frames that they fall in.
"""

from typing import Literal

import numpy as np

from operators.curves.peaks import CONTRAST, peaks_of, refined
from operators.curves.summaries import Summary, between, mean_or_nan, scaled
from operators.graph import Array, Kind, Signal

SILENCE_SHARE = 0.5  # of the mean energy, in the average silence ratio; the toolbox's


class EventDensity(Summary):
    """The number of peaks of an envelope, per second. Its first and last values may be peaks.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> pulse = mp.Audio(np.arange(80000) % 4000 // 3600 * 0.5, rate=8000)
    >>> round(float(mp.EventDensity(mp.RMS(pulse))), 1)
    2.0
    >>> mp.EventDensity(mp.RMS(pulse), frame=4, hop=2).compute().values.round(1).tolist()
    [2.0, 2.0, 2.0]
    """

    def apply(self, envelope: Signal) -> Signal:
        peaks = peaks_of(scaled(self, envelope), CONTRAST, ends=True)

        def density(first: int, stop: int) -> float:
            return len(between(peaks, peaks, first, stop)) * envelope.rate / (stop - first)

        return self.summarize(envelope, density)


class Variability(Summary):
    """VAR: the mean swing between successive peaks and valleys, as a share of the highest value.

    This is the toolbox's ``ExtremEnvelop``; the paper speaks of a sum. NaN with under two swings.
    """

    lack = "has too few peaks and valleys"

    def apply(self, envelope: Signal) -> Signal:
        curve = scaled(self, envelope)
        peaks, valleys = (peaks_of(side, CONTRAST, ends=True) for side in (curve, -curve))
        tops, bottoms = _refined_heights(curve, peaks), _refined_heights(curve, valleys)

        def swing(first: int, stop: int) -> float:
            return _swing(between(tops, peaks, first, stop), between(bottoms, valleys, first, stop))

        return self.summarize(envelope, swing)


class LowEnergy(Summary):
    """The share of an RMS curve that is quiet. Each frame is compared with its own mean.

    Parameters
    ----------
    threshold
        ``"mean"`` counts values below the mean RMS. ``"ASR"`` counts those whose energy is below
        half the mean energy: the average silence ratio, which is the paper's ART.
    silence
        What silence gives, which has no mean to be below: the toolbox's ``"zero"``, or ``"NaN"``.
    """

    threshold: Literal["mean", "ASR"] = "mean"
    silence: Literal["zero", "NaN"] = "zero"

    accepts = (Kind.ENVELOPE,)
    remedy = "Take its RMS first."
    lack = "is zero throughout"

    def apply(self, rms: Signal) -> Signal:
        power, share = (2, SILENCE_SHARE) if self.threshold == "ASR" else (1, 1.0)
        levels = scaled(self, rms) ** power

        def quiet(first: int, stop: int) -> float:
            part = levels[first:stop]
            if self.silence == "NaN" and not part.any():
                return np.nan
            return np.count_nonzero(part < share * part.mean()) / len(part)

        return self.summarize(rms, quiet)


def _refined_heights(curve: Array, extremes: Array) -> Array:
    heights = refined(curve, extremes, np.arange(len(curve)))[1]
    return np.where(np.isnan(heights), curve[extremes], heights)  # beside NaN is as at an end


def _swing(tops: Array, bottoms: Array) -> float:
    """Half the mean of two successive swings, paired as the toolbox pairs them."""
    count = min(len(tops), len(bottoms))
    if len(tops) > len(bottoms):
        return mean_or_nan(tops[:count] + tops[1 : count + 1] - 2 * bottoms) / 2
    if len(bottoms) > len(tops):
        return mean_or_nan(2 * tops - bottoms[:count] - bottoms[1 : count + 1]) / 2
    return mean_or_nan(tops[:-1] + tops[1:] - bottoms[:-1] - bottoms[1:]) / 2
