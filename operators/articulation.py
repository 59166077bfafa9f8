"""Descriptors of an envelope that ignore periodicity: Lartillot et al. (2008), section 3.

Each takes one channel, and scales it by its peak, so the level does not matter. Each gives one
value, or with `frame` and `hop` (in seconds) one a frame. The hop defaults to a tenth of the frame.
Peaks and attacks are found on the whole curve, and belong to the frames that they fall in.
"""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import ClassVar, Literal

import numpy as np

from operators.errors import MirpyError
from operators.frames import frame_clock
from operators.graph import CURVES, Array, FrameClock, Kind, Node, Operator, Positive, Signal
from operators.graph.parameters import Exponent
from operators.peaks import CONTRAST, one_channel, peaks_of
from operators.salience import undefined

# All the toolbox's.
HOP_SHARE = 0.1  # of the frame
ATTACK_CONTRAST = 0.05
ATTACK_GAP = 0.5  # how far down the envelope's range a valley must lie to part two attacks
SILENCE_SHARE = 0.5  # of the mean energy, in the average silence ratio

Measure = Callable[[int, int], float]  # of the columns from the first up to the second


class Summary(Operator):
    """One number for a whole curve, or for each frame of it."""

    source: Node
    _: KW_ONLY
    frame: Positive | None = None
    hop: Positive | None = None

    accepts: ClassVar[tuple[Kind, ...]] = CURVES
    makes = Kind.VALUE
    remedy = "Take its Envelope first, and the Sum of that."
    lack: ClassVar[str] = "has no attack"  # why the value may be NaN

    def check(self) -> None:
        if self.frame is None and self.hop is not None:
            raise MirpyError(f"{type(self).__name__} has a hop but no frame. Give frame= too.")
        if self.frame is not None and self.hop is None:
            self.settle(hop=HOP_SHARE * self.frame)

    def scaled(self, signal: Signal) -> Array:
        """The one channel of `signal` over its largest absolute value."""
        values = one_channel(self, signal).astype(float, copy=False)
        peak = np.fmax.reduce(np.abs(values))
        return values / (peak if peak > 0 else 1.0)

    def summarize(self, curve: Signal, measure: Measure) -> Signal:
        """`measure` of all of `curve`, or of each of its frames."""
        if self.frame is None or self.hop is None:
            result = Signal(np.array(measure(0, curve.width), float), notes=curve.notes)
            return undefined(self, result, self.lack) if np.isnan(result.values) else result
        clock = frame_clock(curve, self.frame, self.hop)
        starts = clock.starts(np.arange(clock.count(curve.width))).tolist()
        if starts:
            values = np.array([measure(n, n + clock.length) for n in starts], float)
            result = Signal(values, clock, notes=curve.notes)
            lack = f"{self.lack} in some frames"
            return undefined(self, result, lack) if np.isnan(values).any() else result
        clock = FrameClock(clock.parent, curve.width, clock.hop)
        return Signal(np.array([measure(0, curve.width)], float), clock).noting(
            f"The signal lasts {curve.width / curve.rate:.3g} s, less than one frame of "
            f"{self.frame:g} s, so all of it is the only frame."
        )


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
        peaks = peaks_of(self.scaled(envelope), CONTRAST, ends=True)

        def density(first: int, stop: int) -> float:
            return len(_between(peaks, peaks, first, stop)) * envelope.rate / (stop - first)

        return self.summarize(envelope, density)


class Variability(Summary):
    """VAR: the mean swing between successive peaks and valleys, as a share of the highest value.

    This is the toolbox's ``ExtremEnvelop``; the paper speaks of a sum. NaN with under two swings.
    """

    lack = "has too few peaks and valleys"

    def apply(self, envelope: Signal) -> Signal:
        curve = self.scaled(envelope)
        peaks, valleys = (peaks_of(side, CONTRAST, ends=True) for side in (curve, -curve))
        tops, bottoms = _refined_heights(curve, peaks), _refined_heights(curve, valleys)

        def swing(first: int, stop: int) -> float:
            return _swing(
                _between(tops, peaks, first, stop), _between(bottoms, valleys, first, stop)
            )

        return self.summarize(envelope, swing)


class AttackSlope(Summary):
    """ATT1: the mean slope of the attacks, in peak amplitudes per second. NaN if there is none.

    Parameters
    ----------
    source
        The envelope whose deep valleys part one attack from the next.
    detail
        The envelope on which the slopes are read: the same one, or a finer one of the same audio.
    """

    detail: Node

    def check(self) -> None:
        super().check()
        self.expect(self.detail, *CURVES)

    def apply(self, envelope: Signal, detail: Signal) -> Signal:
        from operators.kernels.attacks import find_attacks

        coarse_times, times = envelope.times, detail.times
        curve = self.scaled(detail)
        cuts = np.searchsorted(times, coarse_times[_gaps(self.scaled(envelope))])
        peaks = peaks_of(curve, ATTACK_CONTRAST, ends=False)
        starts, ends = find_attacks(curve, peaks, np.concatenate([[0], cuts, [len(curve)]])).T
        slopes = (curve[ends] - curve[starts]) / (times[ends] - times[starts])
        places = np.searchsorted(coarse_times[1:], times[starts], side="right")
        return self.summarize(envelope, lambda *span: _mean(_between(slopes, places, *span)))


class AttackSharpness(Summary):
    """ATT2: the mean height of the local maxima of an envelope's derivative. NaN if there is none.

    The paper gives no more than that, and the toolbox lacks it. By our choice the unit is that of
    `AttackSlope`, peak amplitudes per second, and the maxima are the `Peaks` of the rises alone,
    at the default contrast.

    Parameters
    ----------
    source, envelope
        ``Sum(Diff(levels))`` and ``Sum(levels)``.
    """

    envelope: Node

    accepts = (Kind.ONSET_CURVE,)
    remedy = "Use AttackSharpness(Sum(Diff(envelope)), Sum(envelope))."

    def check(self) -> None:
        super().check()
        self.expect(self.envelope, Kind.ENVELOPE)

    def apply(self, changes: Signal, envelope: Signal) -> Signal:
        if changes.rate != envelope.rate:
            raise MirpyError(
                f"The inputs of AttackSharpness differ: {changes} and {envelope}. {self.remedy}"
            )
        rises = np.maximum(one_channel(self, changes), 0, dtype=float)
        level = np.abs(one_channel(self, envelope)).max()
        peaks = peaks_of(rises, CONTRAST, ends=False)
        slopes = rises[peaks] * changes.rate / (level if level > 0 else math.nan)
        return self.summarize(envelope, lambda *span: _mean(_between(slopes, peaks, *span)))


class LowEnergy(Summary):
    """The share of an RMS curve that is quiet. Each frame is compared with its own mean.

    Parameters
    ----------
    threshold
        ``"mean"`` counts values below the mean RMS. ``"ASR"`` counts those whose energy is below
        half the mean energy: the average silence ratio, which is the paper's ART.
    """

    threshold: Literal["mean", "ASR"] = "mean"

    accepts = (Kind.ENVELOPE,)
    remedy = "Take its RMS first."

    def apply(self, rms: Signal) -> Signal:
        power, share = (2, SILENCE_SHARE) if self.threshold == "ASR" else (1, 1.0)
        levels = self.scaled(rms) ** power

        def quiet(first: int, stop: int) -> float:
            part = levels[first:stop]
            return np.count_nonzero(part < share * part.mean()) / len(part)

        return self.summarize(rms, quiet)


def _between(values: Array, places: Array, first: int, stop: int) -> Array:
    """The values whose places, which are sorted, lie from `first` up to `stop`."""
    return values[places.searchsorted(first) : places.searchsorted(stop)]


def _mean(values: Array) -> float:
    return values.mean() if len(values) else math.nan


def _refined_heights(curve: Array, extremes: Array) -> Array:
    from operators.kernels.peaks import refine_peak

    heights = np.array([refine_peak(curve, index)[1] for index in extremes.tolist()])
    return np.where(np.isnan(heights), curve[extremes], heights)  # beside NaN is as at an end


def _swing(tops: Array, bottoms: Array) -> float:
    """Half the mean of two successive swings, paired as the toolbox pairs them."""
    count = min(len(tops), len(bottoms))
    if len(tops) > len(bottoms):
        return _mean(tops[:count] + tops[1 : count + 1] - 2 * bottoms) / 2
    if len(bottoms) > len(tops):
        return _mean(2 * tops - bottoms[:count] - bottoms[1 : count + 1]) / 2
    return _mean(tops[:-1] + tops[1:] - bottoms[:-1] - bottoms[1:]) / 2


def _gaps(curve: Array) -> Array:
    """The indices of the valleys that are deep enough to part two attacks."""
    valleys = peaks_of(-curve, ATTACK_CONTRAST, ends=False)
    low, high = np.fmin.reduce(curve), np.fmax.reduce(curve)
    return valleys[high - curve[valleys] >= ATTACK_GAP * (high - low)]


class Mean(Summary):
    """The mean of a curve as it is, unscaled; with a `power` of 2, its root-mean-square."""

    power: Exponent = 1.0

    lack = "is not defined everywhere"

    def apply(self, curve: Signal) -> Signal:
        values = one_channel(self, curve).astype(float)
        powers = values if self.power == 1 else np.abs(values) ** self.power
        return self.summarize(
            curve, lambda first, stop: powers[first:stop].mean() ** (1 / self.power)
        )
