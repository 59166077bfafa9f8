"""From an onset curve to onsets: low-pass filtering and peak picking."""

import math

import numpy as np

from operators.errors import MirpyError
from operators.graph import (
    CURVES,
    Array,
    EventClock,
    Fraction,
    Kind,
    Local,
    Node,
    NonNegative,
    Operator,
    Positive,
    SampleClock,
    Signal,
)

BEFORE, AFTER = 0.1, 0.07  # seconds of curve that make a peak's surroundings; our choice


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


class LowPass(Local):
    """A curve smoothed by a Hann window of `width` seconds, with unit gain and no delay."""

    source: Node
    width: Positive

    accepts = CURVES

    def context(self, head: Signal) -> tuple[int, int]:
        reach = int(min(self.width, 60) * head.rate / 2)
        return reach, reach

    def apply(self, block: Signal) -> Signal:
        reach = self.context(block)[0]
        window = np.cos(np.pi * np.arange(-reach, reach + 1) / (self.width * block.rate)) ** 2
        padded = np.pad(block.values, [(0, 0)] * (len(block.shape) - 1) + [(reach, reach)], "edge")
        return block.replace(
            np.apply_along_axis(np.convolve, -1, padded, window / window.sum(), "valid")
        )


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


def vertex_offsets(values: Array, peaks: Array) -> Array:
    """How far from each interior peak the parabola through it and its neighbours has its top."""
    left, top, right = values[peaks - 1], values[peaks], values[peaks + 1]
    return (right - left) / (2 * (2 * top - left - right))


def local_maxima(values: Array) -> Array:
    """The interior samples that are above the one before and not below the one after."""
    return 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))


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
