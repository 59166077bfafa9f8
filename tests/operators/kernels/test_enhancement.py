import numpy as np
import pytest

from operators.kernels.enhancement import enhance_rows
from operators.kernels.peaks import pick_peaks


def plain_baseline(curve):
    low, high = curve.min(), curve.max()
    peaks = curve[pick_peaks(curve, 0.01, low, high, False)]
    valleys = curve[pick_peaks(-curve, 0.01, -high, -low, True)]
    if high < 0 or low > 0 or not len(peaks):
        return 0
    return max(valleys[valleys < peaks.min()], default=0)


def plain_enhance(curve, lags):
    baseline, step = plain_baseline(curve), lags[1] - lags[0]
    c = curve - baseline
    if c[1] < c[0]:
        start = np.argmax(np.diff(c) > 0)
        c, lags = c[start:], lags[start:]
    if (rise := c[1] - c[0]) > 0:
        while c[0] > 0:
            rise *= 1.1
            c, lags = np.r_[c[0] - rise, c], np.r_[lags[0] - step, lags]
        c[0] = 0
    for k in range(2, 11):
        reached = np.flatnonzero((lags != 0) & (lags / k >= lags[0]))
        if len(reached):
            stretched = np.maximum(np.interp(lags / k, lags, c), 0)
            stretched[: reached[0]] = 0
            c = np.maximum(c - stretched, 0)
    return np.r_[np.zeros(len(curve)), c][-len(curve) :] + baseline


@pytest.mark.parametrize("first", [0, 2, 30, 500])
@pytest.mark.parametrize("count", [2, 3, 10, 121])
def test_the_kernel_equals_plain_numpy(first, count):
    random = np.random.default_rng(first + count)
    lags = np.floor(np.arange(first, first + count) * 220.5) / 22050
    curves = random.standard_normal((60, count)).cumsum(axis=1) + random.normal(0, 10, (60, 1))
    expected = [plain_enhance(curve, lags) for curve in curves]
    np.testing.assert_allclose(enhance_rows(curves, lags), expected, atol=1e-10)


def test_only_the_first_of_a_series_of_peaks_is_left():
    lags = np.arange(30, 171) / 100
    first, second, third = (np.maximum(1 - abs(lags - lag) / 0.05, 0) for lag in (0.5, 1, 1.5))
    curve = first + 0.8 * second + 0.6 * third
    np.testing.assert_allclose(enhance_rows(curve[None], lags)[0], first, atol=1e-12)


@pytest.mark.parametrize("count", [1, 50])
def test_zeros_stay_zeros(count):
    assert not enhance_rows(np.zeros((2, count)), np.arange(float(count))).any()
