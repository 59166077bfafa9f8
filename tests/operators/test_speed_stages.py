"""The operators of the speed pipeline, each against its equation."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

import mirpy as mp
from operators.graph import EventClock
from tests.operators.given import Given, curve


def events(times, values):
    return Given(
        mp.Signal(np.array(values, float), EventClock(np.array(times, float)), kind=mp.Kind.EVENTS)
    )


def test_each_band_spans_30_db_below_its_own_maximum():
    t = np.arange(24000) / 8000
    steps = 10 ** -np.interp(t, [0.9, 1.1, 1.9, 2.1], [0, 1, 1, 2])  # no jump, so no click
    tones = steps * np.sin(2 * np.pi * 300 * t) + 0.1 * np.sin(2 * np.pi * 2000 * t)
    for power in (1, 2):
        bands = mp.BandSums(
            mp.Spectrum(mp.Audio(tones, 8000), "hann", power), (100, 1000, 3000, 5000, 6000)
        )
        levels = np.asarray(mp.SoundLevel(bands))[:, [20, 60, 100]]
        np.testing.assert_allclose(
            levels, [[0, -20, -30], [0, 0, 0], [-30] * 3, [-30] * 3], atol=0.05
        )


@pytest.mark.parametrize(
    ("step", "leak", "vibrato", "memory"), [(1, 0, 0, 1), (3, 0.2, 1, 1), (2, 0, 2, 7)]
)
def test_flux_is_equations_1_and_2(step, leak, vibrato, memory):
    levels = np.random.default_rng(0).uniform(-30, 0, (9, 50))
    earlier = maximum_filter(
        levels, (2 * vibrato + 1, memory), mode="nearest", origin=(0, (memory - 1) // 2)
    )
    change = levels[:, step:] - earlier[:, :-step]
    expected = np.r_[np.zeros(step), np.where(change > 0, change, leak * change).mean(axis=0)]
    np.testing.assert_allclose(
        mp.LevelFlux(curve(levels), step, leak, vibrato, memory), expected, atol=1e-5
    )


def test_onsets_lie_between_samples_and_above_the_threshold():
    t = np.arange(300) / 100
    bumps = sum(
        h * np.exp(-(((t - at) / 0.03) ** 2)) for at, h in [(0.504, 2), (1.2, 0.3), (2.257, 1)]
    )
    found = mp.Onsets(mp.LowPass(curve(bumps), 0.04), threshold=0.3).compute()
    np.testing.assert_allclose(found.times, [0.504, 2.257], atol=0.001)


def test_low_bands_make_stronger_onsets():
    low, high = np.asarray(mp.Strengths(events([1, 2], [[0, -30], [-30, 0]])))
    assert (low, high) == pytest.approx((2 / 3, 1 / 3))


def test_a_weak_onset_is_lowered_only_beside_a_strong_one():
    weighted = mp.PerceptualWeighting(events([0, 1, 5], [1, 0.2, 0.2]))
    np.testing.assert_allclose(weighted, [1.5, 0.14, 0.3])


def test_densities_and_percussiveness():
    onsets = events([1, 2, 5], [1, 1, 4])
    assert float(mp.Density(onsets)) == 3 / 4
    assert float(mp.Density(onsets, (events([0, 6], [1, 1]),), weighted=True)) == 1
    assert float(mp.Percussiveness(onsets)) == pytest.approx((2 + 4**1.4) / (2 + 4**0.4))
    assert float(mp.StrongDensity(events([0, 1, 2, 9, 9.5], [[1] * 5]))) == 3 / 2.5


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


def test_modulation_is_a_share_of_amplitude():
    t = np.arange(1020) / 100
    waves = curve(3 * np.sin(2 * np.pi * 9 * t) + 4 * np.sin(2 * np.pi * t))
    assert float(mp.Modulation(waves, 9)) == pytest.approx(3 / 5, abs=1e-4)
