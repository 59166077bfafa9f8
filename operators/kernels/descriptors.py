"""Single numbers that describe one autocorrelation curve: contiguous float64, with no NaN."""

import numpy as np

from operators.kernels.jit import finite_kernel, kernel, part, summing_kernel
from operators.kernels.peaks import Floats, Indices, pick_peaks

CONTRAST = 0.1  # of the main peak and its rivals; the toolbox's
ALPHA, BETA = 0.15, 4.0  # the 2008 paper's, in HARM
ROUNDING = 1e-9  # our choice: a ratio of lags that is exactly α must not depend on their last bits
LEVEL = 0.01  # our choice: a flank that loses less of its height over a half-width has ended
TINY = 1e-12  # the toolbox's guard in the entropy


@finite_kernel
def extent(curve: Floats) -> tuple[float, float]:
    """The lowest and the highest value."""
    low = high = curve[0]
    for n in range(len(curve)):
        low, high = min(low, curve[n]), max(high, curve[n])
    return low, high


@kernel
def interior_peaks(curve: Floats, contrast: float) -> Indices:
    """The peaks of a curve that is rescaled by its own range."""
    low, high = extent(curve)
    return pick_peaks(curve, contrast, low, high, np.bool_(False))  # type: ignore[arg-type]


@part
def _highest(curve: Floats, peaks: Indices) -> int:
    best = -1
    for peak in peaks:
        if best < 0 or curve[peak] > curve[best]:
            best = peak
    return best


@kernel
def main_peak(curve: Floats) -> int:
    """The index of the highest interior peak, or -1 if there is none."""
    low, high = extent(curve)
    return _highest(curve, pick_peaks(curve, CONTRAST, low, high, np.bool_(False)))  # type: ignore[arg-type]


@kernel
def harmonicity(curve: Floats, lags: Floats) -> float:
    """The paper's HARM, or NaN without a main peak above zero."""
    peaks = interior_peaks(curve, CONTRAST)
    main = _highest(curve, peaks)
    if main < 0 or curve[main] <= 0:
        return np.nan
    rivals = 0.0
    for peak in peaks:
        ratio = lags[peak] / lags[main]
        if curve[peak] > 0 and _is_inharmonic(ratio) and _is_inharmonic(1 / ratio):
            rivals += curve[peak]
    return np.exp(-rivals / (BETA * curve[main]))


@part
def _is_inharmonic(ratio: float) -> bool:
    return ALPHA - ROUNDING <= ratio - np.floor(ratio) <= 1 - ALPHA + ROUNDING


@summing_kernel
def positive_shares(curve: Floats) -> Floats:
    """The values above zero, each over their sum. The others add nothing to the entropy."""
    shares = np.empty(len(curve))
    count, total = 0, 0.0
    for n in range(len(curve)):
        shares[count] = curve[n]
        count += curve[n] > 0
    for n in range(count):
        total += shares[n]
    scale = 1 / (total + TINY)
    for n in range(count):
        shares[n] *= scale
    return shares[:count]


@kernel
def lobe_kurtosis(curve: Floats) -> float:
    """The excess kurtosis of the main peak's lobe, or NaN without a main peak."""
    peak = main_peak(curve)
    if peak < 0:
        return np.nan
    return _excess_kurtosis(lobe(curve, peak)[1])


@kernel
def lobe(curve: Floats, peak: int) -> tuple[int, Floats]:
    """The index at which a peak's lobe starts, and its heights above the line between its feet."""
    low, high = extent(curve)
    left = peak - _foot(curve[peak::-1], CONTRAST * (high - low))
    right = peak + _foot(curve[peak::1], CONTRAST * (high - low))
    slope = (curve[right] - curve[left]) / (right - left)
    weights = np.empty(right - left + 1)
    for n in range(len(weights)):
        weights[n] = curve[left + n] - curve[left] - slope * n
    # A flank may dip under the line and come out again. That far-off weight is not the lobe's.
    first = last = peak - left
    while first > 0 and weights[first - 1] > 0:
        first -= 1
    while last < len(weights) - 1 and weights[last + 1] > 0:
        last += 1
    return left + first, weights[first : last + 1]


@part
def _foot(flank: Floats, contrast: float) -> int:
    """Where a flank that falls away from the peak at index 0 meets a valley or level ground.

    The fall is judged over the flank's own half-width, so neither ripple nor the spacing of the
    lags decides where it ends.
    """
    valley, n = 0, 1
    while n < len(flank) and flank[n] - flank[valley] < contrast:
        if flank[n] < flank[valley]:
            valley = n
        n += 1
    depth, width = flank[0] - flank[valley], 1
    while width < valley and flank[width] > flank[0] - depth / 2:
        width += 1
    start = width
    while start + width < valley and flank[start] - flank[start + width] > LEVEL * depth:
        start += 1
    foot = start
    for n in range(start, min(start + width, valley) + 1):
        if flank[n] < flank[foot]:
            foot = n
    return foot


@summing_kernel
def _excess_kurtosis(weights: Floats) -> float:
    """Of the density that joins evenly spaced weights by straight lines."""
    total = mean = second = fourth = 0.0
    for n in range(len(weights)):
        total += weights[n]
        mean += weights[n] * n
    mean /= total
    for n in range(len(weights)):
        square = (n - mean) * (n - mean)
        second += weights[n] * square
        fourth += weights[n] * square * square
    second, fourth = second / total, fourth / total
    # Joining by lines is convolving with a triangle, whose cumulants are 1/6 and -1/60. It keeps
    # the kurtosis of a lobe only one or two lags wide finite.
    return (fourth - 3 * second * second - 1 / 60) / ((second + 1 / 6) * (second + 1 / 6))
