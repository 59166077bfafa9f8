"""Curves and events at the rows of a run: through a haemodynamic response, or without aliasing."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mirpy.design.filling import Curve, bounds_of, shares
from mirpy.design.response import Response, response
from operators.graph import Array

# Our choices.
RESPONSE_STEP = 0.02  # seconds, at most, between the points that are convolved
MOST_PARTS = 32  # into which a row is cut for the low-pass filter
CUTOFF = 0.4  # of the rows' rate, so that all above half that rate is 50 dB down
REACH, BETA = 8, 5.0  # the filter's rows on either side, and the shape of its Kaiser window
TINY = 1e-9  # seconds; the rounding of a time


@dataclass(frozen=True)
class Rows:
    """`count` moments, `step` seconds apart. The `first` is timed from the stimulus's start."""

    first: float
    step: float
    count: int
    duration: float  # of the stimulus
    hrf: Response | None

    @cached_property
    def times(self) -> Array:
        return self.first + self.step * np.arange(self.count)

    @cached_property
    def inside(self) -> Array:
        """Whether the stimulus is playing at each row."""
        return (self.times > -TINY) & (self.times < self.duration - TINY)

    def of_events(self, instants: Array) -> Array:
        """How many events are nearest to each row, or the response to a unit impulse at each."""
        if self.hrf is None:
            return _counts(instants, self.times, self.step)
        return self._convolved(_counts(instants, self._fine_times, self._fine) / self._fine)

    def of_curve(self, curve: Curve) -> Array:
        """A curve, which is at its baseline around the stimulus."""
        if self.hrf is not None:
            changes = curve.over(self._fine_times, self._fine) - curve.baseline
            return curve.baseline + self._convolved(changes * self._playing)
        values = np.full(self.count, curve.baseline)
        if len(times := self.times[self.inside]):
            is_finer = curve.hop * 1.001 < self.step
            values[self.inside] = (
                self._low_passed(curve, times) if is_finer else curve.over(times, self.step)
            )
        return values

    def nearest(self, curve: Curve) -> Array:
        """The value of the nearest defined frame, for categories, which have no mean."""
        middles = (curve.times[1:] + curve.times[:-1]) / 2
        return curve.values[np.searchsorted(middles, self.times)]

    def unknown(self, curve: Curve) -> Array:
        """Whether each row is mostly made of what was filled in."""
        bounds = bounds_of(self.times, self.step).clip(0, self.duration)
        return np.where(self.inside, shares(curve.unknown, bounds) > 0.5, not curve.is_amount)

    def _low_passed(self, curve: Curve, times: Array) -> Array:
        """The stimulus is mirrored at its ends, where zeros would make a dip."""
        from scipy.ndimage import maximum_filter1d, minimum_filter1d
        from scipy.signal import firwin, oaconvolve

        parts = min(MOST_PARTS, math.ceil(2 * self.step / curve.hop))
        fine, margin = self.step / parts, REACH * parts
        early = int(min(max(times[0], 0) / fine, margin))
        late = int(min((self.duration - times[-1]) / fine, margin))
        places = np.arange(-early, parts * (len(times) - 1) + late + 1)
        values = curve.over(times[0] + fine * places, fine)
        values = np.pad(values, (margin - early, margin - late), "reflect")
        weights = firwin(2 * margin + 1, CUTOFF, window=("kaiser", BETA), fs=parts)
        smooth = oaconvolve(values, weights, "valid")[::parts]
        # A sharp filter rings: it would make loudness negative, and a sound begin before it does.
        low, high = (
            extreme(values, 2 * parts + 1)[margin:-margin:parts]
            for extreme in (minimum_filter1d, maximum_filter1d)
        )
        return smooth.clip(low, high)

    # The finer grid on which the response is applied. It starts a whole response before the rows.

    @cached_property
    def _parts(self) -> int:
        return math.ceil(self.step / RESPONSE_STEP - TINY)

    @property
    def _fine(self) -> float:
        return self.step / self._parts

    @cached_property
    def _response(self) -> Array:
        assert self.hrf is not None
        return response(self.hrf, self._fine)

    @cached_property
    def _fine_times(self) -> Array:
        places = np.arange(1 - len(self._response), self._parts * (self.count - 1) + 1)
        return self.first + self._fine * places

    @cached_property
    def _playing(self) -> Array:
        return shares(np.array([[0, self.duration]]), bounds_of(self._fine_times, self._fine))

    def _convolved(self, values: Array) -> Array:
        from scipy.signal import oaconvolve

        result = oaconvolve(values, self._response, "valid")[:: self._parts]
        return np.where(np.abs(result) > 1e-12 * np.abs(values).max(), result, 0.0)  # FFT's noise


def _counts(instants: Array, centres: Array, width: float) -> Array:
    return np.diff(np.searchsorted(instants, bounds_of(centres, width))).astype(float)


def high_passed(values: Array, cutoff: float, step: float) -> Array:
    """Less its mean and the cosines of up to `cutoff` Hz, which are SPM's and nilearn's drifts."""
    from scipy.fft import dct, idct

    weights = dct(values)
    weights[: int(2 * len(values) * step * cutoff + TINY) + 1] = 0
    return idct(weights)
