"""From an onset curve to onsets: picking its peaks, and dropping the false ones."""

import numpy as np

from operators.curves.peaks import local_maxima, vertex_offsets
from operators.envelopes.rests import rests_of
from operators.errors import MirpyError
from operators.graph import (
    CURVES,
    Array,
    EventClock,
    Fraction,
    Kind,
    Node,
    NonNegative,
    Operator,
    Positive,
    Signal,
)
from operators.onsets.events import SPAN, kept, means_after

BEFORE, AFTER = 0.1, 0.07  # seconds of curve that make a peak's surroundings; our choice
OFFSET_GAP = 0.035  # seconds either side of an onset that are not compared; our choice
INAUDIBLE = 10 ** (-70 / 20)  # of the loudest sound; our choice
OFFSET_FALL = 0.1  # of the level before; our choice


class Onsets(Operator):
    """The peaks of an onset curve that stand out, as events whose values are their heights.

    Times are refined between the curve's samples.

    Parameters
    ----------
    threshold
        How far a peak must be above the mean of the curve around it, in the curve's unit.
    relative
        A share of the curve's typical high value (its 99th percentile) added to `threshold`.
    gap
        A peak must be the highest within this many seconds either side.
    shift
        Seconds added to each time, for a curve that is early or late.
    """

    source: Node
    threshold: NonNegative = 0.0
    relative: Fraction = 0.0
    gap: Positive = 0.03
    shift: float = 0.0

    accepts = CURVES
    makes = Kind.EVENTS
    remedy = "Take its LevelFlux or its Flux first."

    def apply(self, curve: Signal) -> Signal:
        if len(curve.shape) != 1:
            raise MirpyError("Onsets takes one curve. Sum its channels first.")
        values, clock = np.nan_to_num(curve.values.astype(float)), curve.timing
        least = self.threshold + self.relative * np.percentile(values, 99)
        peaks = _peaks(values, max(1, round(self.gap * curve.rate)))
        peaks = peaks[values[peaks] > _surroundings(values, peaks, curve.rate) + least]
        times = clock.at(peaks) + vertex_offsets(values, peaks) / curve.rate + self.shift
        return Signal(values[peaks], EventClock(np.maximum(times, 0), clock.origin))


def _peaks(values: Array, reach: int) -> Array:
    peaks = local_maxima(values)
    for distance in range(2, min(reach, len(values)) + 1):
        before, after = values.take([peaks - distance, peaks + distance], mode="clip")
        peaks = peaks[(values[peaks] > before) & (values[peaks] >= after)]
    return peaks


def _surroundings(values: Array, peaks: Array, rate: float) -> Array:
    sums = np.append(0, np.cumsum(values))
    first = np.maximum(peaks - round(BEFORE * rate), 0)
    stop = np.minimum(peaks + round(AFTER * rate) + 1, len(values))
    return (sums[stop] - sums[first]) / (stop - first)


class WithoutOffsets(Operator):
    """Onsets, less those after which `envelope` has all but gone: a note that is cut off clicks."""

    source: Node
    envelope: Node

    accepts = (Kind.EVENTS,)

    def check(self) -> None:
        self.expect(self.envelope, Kind.ENVELOPE)

    def apply(self, onsets: Signal, envelope: Signal) -> Signal:
        before, after = (
            means_after(envelope, onsets.times + start, SPAN).sum(axis=0)
            for start in (-OFFSET_GAP - SPAN, OFFSET_GAP)
        )
        # A sound that has mostly died away by itself is not cut off, and may hide a soft hit.
        was_loud = before > OFFSET_FALL * envelope.values.max()
        return kept(onsets, ~(was_loud & (after < OFFSET_FALL * before)))


class OutsideRests(Operator):
    """Onsets, less those of the dither or hiss in the rests of the RMS curve `loudness`."""

    source: Node
    loudness: Node

    accepts = (Kind.EVENTS,)

    def apply(self, onsets: Signal, loudness: Signal) -> Signal:
        bounds = (rests_of(loudness) + np.array([0, -2 * SPAN])).ravel()  # a sound may swell slowly
        return kept(onsets, np.searchsorted(bounds, onsets.times) % 2 == 0)


class Audible(Operator):
    """Onsets, less those at which the envelope `part` is far below the highest value of `whole`.

    Sound levels are relative, so a part that is only what a separation left over has onsets too.
    """

    source: Node
    part: Node
    whole: Node

    accepts = (Kind.EVENTS,)

    def apply(self, onsets: Signal, part: Signal, whole: Signal) -> Signal:
        levels = means_after(part, onsets.times - SPAN / 2, 2 * SPAN).sum(axis=0)
        return kept(onsets, levels > INAUDIBLE * whole.values.max())
