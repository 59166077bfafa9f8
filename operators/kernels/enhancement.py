"""Removing from an autocorrelation the echoes of each peak at multiples of its lag.

The method is Tolonen and Karjalainen's (2000), in MIRtoolbox's form.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import kernel, part
from operators.kernels.peaks import pick_peaks

CONTRAST = 0.01  # of the peaks and valleys that set the baseline; the toolbox's
STEEPENING = 1.1  # of each step that continues a cut-off first peak down to zero; the toolbox's
EVEN = 1e-9  # lag steps that differ by less than this share differ by rounding; our choice
LAST_MULTIPLE = 10  # the toolbox's


@part
def _baseline(curve: Array) -> float:
    """The highest valley below the lowest peak, or 0 if there is none."""
    low, high = curve[0], curve[0]
    for value in curve:
        low, high = min(low, value), max(high, value)
    if high < 0 or low > 0 or low == high:
        return 0.0
    # A literal True or False would have the peak picker compiled once more for each.
    interior, ends = bool(0), bool(1)
    lowest_peak = np.inf
    for peak in pick_peaks(curve, CONTRAST, low, high, interior):
        lowest_peak = min(lowest_peak, curve[peak])
    if lowest_peak == np.inf:
        return 0.0
    negated = np.empty(len(curve))
    for n in range(len(curve)):
        negated[n] = -curve[n]
    baseline = -np.inf
    for valley in pick_peaks(negated, CONTRAST, -high, -low, ends):
        if curve[valley] < lowest_peak:
            baseline = max(baseline, curve[valley])
    return baseline if baseline > -np.inf else 0.0


@part
def _from_first_rise(curve: Array, lags: Array, baseline: float) -> tuple[Array, Array]:
    """The curve above its baseline, less an opening fall and with its first rise begun at zero."""
    start = 0
    if curve[1] < curve[0]:
        for n in range(1, len(curve) - 1):
            if curve[n + 1] > curve[n]:
                start = n
                break
    rise = (curve[start + 1] - baseline) - (curve[start] - baseline)
    added, value, step = 0, curve[start] - baseline, rise
    # The step is tested for growth because the smallest floats do not grow by a tenth.
    while value > 0 and step * STEEPENING > step:
        step *= STEEPENING
        value -= step
        added += 1
    values, axis = np.empty(added + len(curve) - start), np.empty(added + len(curve) - start)
    for n in range(len(curve) - start):
        values[added + n], axis[added + n] = curve[start + n] - baseline, lags[start + n]
    step = rise
    for n in range(added - 1, -1, -1):
        step *= STEEPENING
        values[n], axis[n] = values[n + 1] - step, axis[n + 1] - (lags[1] - lags[0])
    if rise > 0:
        values[0] = 0.0
    return values, axis


@part
def _stretch(values: Array, lags: Array, multiple: int, first: int, out: Array) -> None:
    """From `first` on, the curve at each lag over `multiple`, by linear interpolation."""
    left, fraction = 0, 1 / multiple
    slope = (values[1] - values[0]) / (lags[1] - lags[0])
    for n in range(first, len(values)):
        lag = lags[n] * fraction
        while lag >= lags[left + 1] and left < len(values) - 2:
            left += 1
            slope = (values[left + 1] - values[left]) / (lags[left + 1] - lags[left])
        out[n] = values[left] + slope * (lag - lags[left])


@part
def _stretch_even(values: Array, lags: Array, multiple: int, first: int, out: Array) -> None:
    """The same on even lags, with no search: every `multiple`-th lag is one sample further on."""
    step = (lags[-1] - lags[0]) / (len(lags) - 1)
    for start in range(first, min(first + multiple, len(values))):
        place = max((lags[start] / multiple - lags[0]) / step, 0.0)
        share, known, wanted = place - int(place), values[int(place) :], out[start::multiple]
        for n in range(len(wanted)):
            wanted[n] = known[n] + share * (known[min(n + 1, len(known) - 1)] - known[n])


@part
def _subtract_stretched(
    values: Array, lags: Array, multiple: int, is_even: bool, stretched: Array
) -> None:
    """Take the curve stretched by `multiple` from itself, and rectify. `stretched` is scratch."""
    count = len(values)
    first, stop = 0, count
    while first < stop:  # bisect for the first lag whose fraction is on the axis
        middle = (first + stop) // 2
        first, stop = (first, middle) if lags[middle] / multiple >= lags[0] else (middle + 1, stop)
    if first < count and lags[first] == 0:
        first += 1
    if first == count:
        return
    if is_even:
        _stretch_even(values, lags, multiple, first, stretched)
    else:
        _stretch(values, lags, multiple, first, stretched)
    for n in range(first):
        stretched[n] = 0.0
    for n in range(count):
        values[n] = max(values[n] - max(stretched[n], 0.0), 0.0)


def enhance_rows(curves: Array, lags: Array) -> Array:
    """Each row of `curves` ``(n, lags)``, enhanced. Both arrays are float64 and in C order.

    `lags` rise, from 0 or later, and need not be evenly spaced.
    """
    enhanced = curves.copy()
    if curves.shape[1] > 1:
        _enhance(curves, lags, enhanced)
    return enhanced


@kernel
def _enhance(curves: Array, lags: Array, enhanced: Array) -> None:
    (rows, count), is_even = curves.shape, True
    for n in range(2, count):
        is_even &= abs((lags[n] - lags[n - 1]) / (lags[1] - lags[0]) - 1) < EVEN
    for row in range(rows):
        baseline = _baseline(curves[row])
        values, axis = _from_first_rise(curves[row], lags, baseline)
        scratch = np.empty(len(values))
        for multiple in range(2, LAST_MULTIPLE + 1):
            _subtract_stretched(values, axis, multiple, is_even, scratch)
        shift = len(values) - count
        for n in range(count):
            enhanced[row, n] = baseline + (values[n + shift] if n + shift >= 0 else 0.0)
