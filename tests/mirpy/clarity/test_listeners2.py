"""The model "listeners2", on sounds whose order any listener would agree on."""

import numpy as np
import pytest
from scipy.signal import fftconvolve

import mirpy as mp
from mirpy.synthesis import drums, loop, tune
from operators.periodicity.pulse import LAGS, TREND, Window
from tests.signals import bursts, rain

RATE = 22050


def rated(samples, rate=RATE, **keywords):
    audio = samples if isinstance(samples, mp.Audio) else mp.Audio(samples, rate)
    return mp.pulseclarity(audio, model="listeners2", **keywords)


def pulseless(seconds):
    t = np.arange(seconds * RATE) / RATE
    hiss = np.random.default_rng(0).normal(0, 0.1, len(t))
    phase = 2 * np.pi * 440 * t
    return {
        "noise": hiss,
        "tone": 0.3 * np.sin(phase),
        "vibrato": sum(0.2 / k * np.sin(k * (phase + 2 * np.sin(35 * t))) for k in (1, 2, 3)),
        "dying note": 0.3 * np.sin(phase) * np.exp(-5 * t / seconds) + hiss / 1000,
        "rain": rain(duration=seconds, seed=seconds),
    }


@pytest.mark.parametrize("seconds", [5, 20])
@pytest.mark.parametrize("name", pulseless(1))
def test_sounds_without_a_pulse_are_in_the_lowest_third(name, seconds):
    assert 1 <= rated(pulseless(seconds)[name]) < 1 + 8 / 3


@pytest.mark.parametrize("samples", [loop(120), loop(60, "c ."), tune([0.5] * 20)])
def test_a_plain_pulse_is_in_the_highest_quarter(samples):
    assert 7 < rated(samples) <= 9


def test_spoiling_a_pulse_lowers_it():
    plain, t = loop(120), np.arange(RATE) / RATE
    room = np.random.default_rng(0).standard_normal(RATE) * t * np.exp(-t / 0.1)
    assert rated(plain) > rated(loop(120, jitter=0.02)) > rated(loop(120, jitter=0.06))
    assert rated(plain) > rated(fftconvolve(plain, room)[: len(plain)] / 10)
    assert rated(plain) > rated(plain + loop(103, kit=3))


def test_level_rate_length_and_rests_do_not_matter():
    music = loop(110, jitter=0.015, duration=30)
    whole = rated(music)
    assert rated(music / 1000) == pytest.approx(whole, abs=1e-3)
    assert rated(loop(110, jitter=0.015, duration=30, rate=48000), 48000) == pytest.approx(
        whole, abs=0.05
    )
    assert np.mean([rated(part) for part in np.split(music, 6)]) == pytest.approx(whole, abs=0.1)
    assert rated(np.r_[music, np.zeros(10 * RATE)]) == pytest.approx(whole, abs=0.1)


def test_frames_follow_the_music_and_are_nan_in_silence():
    dying = pulseless(5)["dying note"]
    with pytest.warns(mp.MirpyWarning):
        curve = rated(np.r_[loop(120, duration=5), dying, np.zeros(11 * RATE)], frame=5, hop=5)
    assert curve.times == pytest.approx([2.5, 7.5, 12.5, 17.5], abs=0.01)
    assert curve.values[0] == pytest.approx(rated(loop(120, duration=5)), abs=0.1)
    assert curve.values[1] < 3
    assert np.isnan(curve.values[3])


@pytest.mark.parametrize(
    ("samples", "reason"), [(np.zeros(5 * RATE), "silent"), (loop(120, duration=1), "under 2 s")]
)
def test_too_little_is_nan_with_the_reason(samples, reason):
    with pytest.warns(mp.MirpyWarning, match=reason):
        assert np.isnan(rated(samples))


def test_short_frames_are_refused():
    with pytest.raises(mp.MirpyError, match="frames of 2 s or more"):
        rated(loop(120), frame=1)


def test_the_autocovariance_is_the_mean_of_the_lagged_products():
    curves = np.random.default_rng(0).random((4, 480))
    padded = np.pad(curves[0], (TREND // 2, TREND // 2 - 1), "symmetric")
    changes = curves[0] - np.convolve(padded, np.ones(TREND) / TREND, "valid")
    expected = [np.mean(changes[lag:] * changes[:-lag]) for lag in LAGS]
    assert Window(curves).products[0, LAGS] == pytest.approx(expected)


def test_it_is_the_last_default_column():
    table = mp.extract([mp.Audio(loop(120), RATE)])
    assert table.select_dtypes("number").columns[-1] == "pulseclarity(model=listeners2)"


def test_lone_sounds_are_not_closed_up_into_a_pulse():
    lone = mp.Audio(bursts(np.arange(0.5, 20, 2.7), duration=20, floor=1e-6), 16000)
    assert rated(lone) < 4
    assert mp.speed_features(lone)["harmonic_density"] == pytest.approx(8 / 18.9, rel=0.02)


def test_a_long_clip_with_little_sound_is_not_called_short():
    samples = np.pad(loop(120, duration=1), (0, 9 * RATE))
    with pytest.warns(mp.MirpyWarning, match="under 2 s without the silence"):
        assert np.isnan(mp.pulseclarity(mp.Audio(samples, RATE), model="listeners2"))


@pytest.mark.parametrize(("density", "seconds"), [(2, 5), (16, 10)])
def test_kicks_at_random_times_are_below_the_middle_however_few_or_many(density, seconds):
    for seed in range(6):
        samples, kick = np.zeros((seconds + 1) * RATE), drums(RATE)["k"] / 4
        for start in np.random.default_rng(seed).integers(seconds * RATE, size=density * seconds):
            samples[start:][: len(kick)] += kick
        assert rated(samples[: seconds * RATE]) < 5
