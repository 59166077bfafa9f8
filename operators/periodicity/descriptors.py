"""How clearly an autocorrelation shows a pulse: Lartillot et al. (2008), sections 4.3 and 4.4.

Each descriptor gives one value, or one a frame. The *main peak* is the highest peak inside the
range of lags, at contrast 0.1 of that curve's own range. The autocorrelation of silence is all
zeros, and gives 0 for `Maximum` and `Minimum` and NaN for the others.
"""

import math
from functools import cache
from types import ModuleType
from typing import ClassVar

import numpy as np

from operators.curves.channels import one_channel
from operators.curves.summaries import undefined
from operators.graph import Array, Count, Kind, Local, Node, Operator, Signal

FINE_CONTRAST = 0.01  # of the peaks that `MeanPeaks` averages; the toolbox's
FAST_LAG, LAG_SCALE = 0.33, 4.0  # seconds; the toolbox's, in TEMP


@cache
def _kernels() -> ModuleType:
    """Imported on first use. An import statement in each call would cost as much as a kernel."""
    from operators.kernels import descriptors

    return descriptors


class Descriptor(Local):
    """One number for each frame of an autocorrelation. A subclass defines `measure`."""

    source: Node

    accepts = (Kind.AUTOCORRELATION,)
    makes = Kind.VALUE
    remedy = "Take the Autocor of an onset curve first."
    of_silence: ClassVar[float] = math.nan
    lack: ClassVar[str] = "has no peak inside its range of lags"  # why `measure` may give NaN

    def measure(self, curve: Array, lags: Array) -> float:
        """The value of one contiguous float64 curve."""
        raise NotImplementedError

    def apply(self, block: Signal) -> Signal:
        # The copy is writable and contiguous whatever the input, so each kernel compiles once.
        curves, lags = np.array(one_channel(self, block).T, float, order="C"), block.lags
        if block.clock is not None:
            values = np.array([self._value(curve, lags) for curve in curves])
            result, lack = block.replace(values, axis=None), f"{self.lack} in some frames"
            is_lacking = (np.isnan(values) & curves.any(axis=1)).any()
            return undefined(self, result, lack) if is_lacking else result
        value = self._value(curves, lags)
        result = block.replace(np.array(value), axis=None)
        if not math.isnan(value):
            return result
        return undefined(self, result, self.lack if curves.any() else "is zero at every lag")

    def _value(self, curve: Array, lags: Array) -> float:
        return self.measure(curve, lags) if curve[0] or curve.any() else self.of_silence


class Maximum(Descriptor):
    """MAX: the highest value, the ends of the range included. MIRtoolbox's default pulse clarity.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> pulse = mp.Audio(np.arange(80000) % 4000 // 3600 * 0.5, rate=8000)
    >>> curve = mp.Autocor(mp.Diff(mp.RMS(pulse)))
    >>> float(mp.Maximum(curve)) > 0.9, round(float(mp.Tempo(curve)))
    (True, 120)
    """

    of_silence = 0.0

    def measure(self, curve: Array, lags: Array) -> float:
        return curve[curve.argmax()] + 0.0  # adding zero turns -0.0 into 0.0


class Minimum(Descriptor):
    """MIN: the lowest value with its sign flipped, as in the toolbox, so that higher is clearer."""

    of_silence = 0.0

    def measure(self, curve: Array, lags: Array) -> float:
        return 0.0 - curve[curve.argmin()]


class MeanPeaks(Descriptor):
    """The mean height of the `total` highest peaks, or of all if there are fewer. NaN if none."""

    total: Count = 1

    def measure(self, curve: Array, lags: Array) -> float:
        heights = curve[_kernels().interior_peaks(curve, FINE_CONTRAST)]
        return np.sort(heights)[-self.total :].mean() if len(heights) else math.nan


class Entropy(Descriptor):
    """ENTR: the entropy of the part above zero, from 0 for a single spike to 1 for a level curve.

    It is relative to the number of lags, so compare it only between curves of one rate. It is NaN
    if nothing is above zero.
    """

    lack = "has only one lag, or nothing above zero"

    def measure(self, curve: Array, lags: Array) -> float:
        shares = _kernels().positive_shares(curve)
        if len(curve) < 2 or not len(shares):
            return math.nan
        return 0.0 - shares.dot(np.log(shares + _kernels().TINY)) / math.log(len(curve))


class TempoSalience(Descriptor):
    """TEMP: ``exp((0.33 - lag) / 4)`` of the main peak, higher when faster. NaN if none."""

    def measure(self, curve: Array, lags: Array) -> float:
        peak = _kernels().main_peak(curve)
        return math.exp((FAST_LAG - lags[peak]) / LAG_SCALE) if peak >= 0 else math.nan


class Harmonicity(Descriptor):
    """HARM: ``exp(-Σ r / (4 r₀))``, over the peaks r that are inharmonic with the main peak r₀.

    As in the paper, a peak is inharmonic if its lag over the main lag, and the inverse too, both
    have a fractional part from 0.15 to 0.85. As in the toolbox, peaks below zero count for nothing.
    A curve with no peak above zero gives NaN.
    """

    lack = "has no peak above zero inside its range of lags"

    def measure(self, curve: Array, lags: Array) -> float:
        return _kernels().harmonicity(curve, np.array(lags, float))


class Kurtosis(Descriptor):
    """KURT: the excess kurtosis of the main peak's lobe. NaN if there is no peak.

    It is 0 for a Gaussian of any width, about -0.6 for a cosine or a triangle, and above 0 for a
    sharp tip on wide flanks.

    The paper does not say where the lobe ends, so this is our choice. Each flank runs to the next
    valley, or until it falls by less than 1% of its height over its own half-width. The lobe is
    what stands above the straight line between those two feet, with the lags joined by lines.
    """

    def measure(self, curve: Array, lags: Array) -> float:
        return _kernels().lobe_kurtosis(curve)


class Tempo(Descriptor):
    """The tempo of the main peak in BPM, refined between lags by a parabola. NaN if none."""

    def measure(self, curve: Array, lags: Array) -> float:
        from operators.kernels.peaks import refine_peak

        peak = _kernels().main_peak(curve)
        if peak < 0:
            return math.nan
        offset = refine_peak(curve, peak)[0] - peak
        return 60 / float(np.interp(offset, (-1, 0, 1), lags[peak - 1 : peak + 2]))


class Witness(Descriptor):
    """0, or NaN where the curve was constant: that by which a model knows silence."""

    def measure(self, curve: Array, lags: Array) -> float:
        return 0.0


class ToolboxZero(Operator):
    """A `descriptor` of an autocorrelation, with the toolbox's 0 for NaN, except in silence."""

    source: Node
    descriptor: Node

    accepts = (Kind.AUTOCORRELATION,)
    makes = Kind.VALUE

    def apply(self, curve: Signal, value: Signal) -> Signal:
        is_lacking = np.isnan(value.values) & one_channel(self, curve).any(axis=0)
        if not is_lacking.any():
            return value
        return value.replace(np.where(is_lacking, 0.0, value.values)).noting(
            "The autocorrelation has no peak to describe. As in MIRtoolbox, 0 is given, which is "
            "no measurement: use the descriptor's name in the paper (TEMP, HARM1, ENTR1) for NaN."
        )
