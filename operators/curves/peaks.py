"""The peaks or valleys of a curve over time, or of an autocorrelation."""

from functools import cached_property

import numpy as np

from operators.curves.channels import one_channel
from operators.curves.rows import by_frame, like_frames
from operators.graph import CURVES, Array, EventClock, Fraction, Kind, Local, Node, Operator, Signal

CONTRAST = 0.1  # the toolbox's
PEAK = ("position", "height")


class Peaks(Operator):
    """The local maxima that stand out from the valleys on both sides, as MIRtoolbox picks them.

    Of an envelope or onset curve, they are events: heights, with their `times`. Of an
    autocorrelation, they are a histogram: heights, with their `lags`; and so, with their
    `axis`, of a fluctuation or a chromagram. A framed autocorrelation
    keeps its shape ``(lags, frames)``, with NaN wherever a frame has no peak.

    Parameters
    ----------
    contrast
        How far a peak must stand out, as a share of the range of the curve, or of its frame.
    ends
        Let the first and last values be peaks.
    valleys
        Pick minima instead.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> samples = np.zeros(16000)
    >>> samples[4000:4400], samples[12000:12400] = 1.0, 0.5
    >>> samples[::2] *= -1
    >>> peaks = mp.Peaks(mp.RMS(mp.Audio(samples, rate=8000))).compute()
    >>> peaks.times.round(2).tolist(), peaks.values.tolist()
    ([0.52, 1.52], [1.0, 0.5])
    """

    source: Node
    contrast: Fraction = CONTRAST
    ends: bool = False
    valleys: bool = False

    accepts = (*CURVES, Kind.AUTOCORRELATION, Kind.FLUCTUATION, Kind.CHROMAGRAM)
    remedy = "Take its Envelope first, or the Autocor of a framed curve."

    @cached_property
    def kind(self) -> Kind:
        return Kind.EVENTS if self.source.kind in CURVES else Kind.HISTOGRAM

    def apply(self, signal: Signal) -> Signal:
        values = one_channel(self, signal)
        if values.ndim == 2:
            heights = np.full(values.shape, np.nan)
            for frame, curve in enumerate(values.T):
                found = self._pick(curve)
                heights[found, frame] = curve[found]
            return Signal(heights, signal.clock, signal.axis)
        found = self._pick(values)
        if signal.clock is None:
            return Signal(values[found], axis=None if signal.axis is None else signal.axis[found])
        return Signal(values[found], EventClock(signal.clock.at(found), signal.clock.origin))

    def _pick(self, curve: Array) -> Array:
        return peaks_of(-curve if self.valleys else curve, self.contrast, ends=self.ends)


class RefinedPeaks(Operator):
    """The peaks inside a curve, as events at the times and heights of their parabolas."""

    source: Node
    contrast: Fraction = CONTRAST

    accepts = CURVES
    makes = Kind.EVENTS

    def apply(self, curve: Signal) -> Signal:
        values, clock = one_channel(self, curve).astype(float), curve.timing
        found = peaks_of(values, self.contrast, ends=False)
        times, heights = refined(values, found, clock.at(np.arange(len(values))))
        return Signal(heights, EventClock(times, clock.origin))


class HighestPeak(Local):
    """The ``position`` and the ``height`` of the maximum of a fluctuation, chromagram or spectrum.

    A position is in Hz, refined between bins; or for a chromagram it is the pitch of a bin.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> tone = mp.Audio(np.sin(2 * np.pi * 440 * np.arange(16000) / 16000), rate=16000)
    >>> mp.HighestPeak(mp.chromagram.node(tone, "Wrap", 0)).compute().values.round(2).tolist()
    [69.0, 1.0]
    """

    source: Node

    accepts = (Kind.FLUCTUATION, Kind.CHROMAGRAM, Kind.SPECTRUM)
    makes = Kind.VALUE

    def apply(self, block: Signal) -> Signal:
        rows = by_frame(block).astype(float)
        places = np.arange(rows.shape[1]) if block.axis is None else block.axis
        tops = rows.argmax(axis=1)
        peaks = np.column_stack([places[tops], rows[np.arange(len(rows)), tops]])
        if block.kind is not Kind.CHROMAGRAM:
            for peak, row, top in zip(peaks, rows, tops[:, None], strict=True):
                peak[:] = np.concatenate(refined(row, top, places))
        peaks[~(np.ptp(rows, axis=1) > 0)] = np.nan
        return like_frames(block, peaks, labels=PEAK)


def refined(curve: Array, peaks: Array, axis: Array) -> tuple[Array, Array]:
    """Where on `axis` the parabola through each peak has its top, and how high. Ends stay."""
    from operators.kernels.peaks import refine_peak

    tops = np.array([refine_peak(curve, peak) for peak in peaks.tolist()]).reshape(-1, 2)
    return np.interp(tops[:, 0], np.arange(len(axis)), axis), tops[:, 1]


def peaks_of(curve: Array, contrast: float, *, ends: bool) -> Array:
    """The indices of the peaks of a 1-D curve, on the scale of its own range.

    NaN, which a novelty curve has at both ends, is left out.
    """
    from operators.kernels.peaks import pick_peaks

    places = np.flatnonzero(~np.isnan(curve))
    if not len(places):
        return places
    known = curve[places].astype(float, copy=False)
    return places[pick_peaks(known, contrast, known.min(), known.max(), ends)]


def vertex_offsets(values: Array, peaks: Array) -> Array:
    """How far from each interior peak the parabola through it and its neighbours has its top."""
    left, top, right = values[peaks - 1], values[peaks], values[peaks + 1]
    return (right - left) / (2 * (2 * top - left - right))


def local_maxima(values: Array) -> Array:
    """The interior samples that are above the one before and not below the one after."""
    return 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
