"""Histograms and tempo filters, against the equations."""

import numpy as np

import mirpy as mp
from tests.operators.given import Given, curve, events


def test_alike_onsets_give_the_period_and_unlike_ones_the_beat():
    times = np.arange(200) / 2
    sounds, strengths = events(times, [[0, -20] * 100]), events(times, np.ones(200))
    assert float(mp.PeriodLength(mp.PairHistogram(sounds, strengths))) == 1  # 2 s is nearly as high
    unlike = mp.PairHistogram(sounds, strengths, alike=False).compute()
    assert unlike.lags[unlike.values.argmax()] == 0.5


def test_period_windows_are_at_halves_and_thirds():
    period = Given(mp.Signal(np.array(2.0)))
    windows = mp.PeriodWindows(period).compute()
    peaks = mp.Peaks(Given(windows.replace(kind=mp.Kind.AUTOCORRELATION))).compute()
    np.testing.assert_allclose(peaks.lags, [1 / 4, 1 / 3, 1 / 2, 2 / 3, 1], rtol=0.003)


def test_the_s_curve_is_steepest_between_60_and_160():
    slow, low, high, fast = np.asarray(mp.SCurve(curve([20, 60, 160, 200], kind=mp.Kind.VALUE)))
    assert (high - low) / 100 > 2 * max(low - slow, fast - high) / 40 > 0
