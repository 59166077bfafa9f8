import numpy as np
import pytest

import mirpy as mp
from mirpy.synthesis import loop, tune
from operators.audio.mending import Mend
from tests.signals import bursts

RATE = 8000
MUSIC = 0.05 * (tune([0.4] * 150, rate=RATE, duration=60) + loop(150, rate=RATE, duration=60))


def mended(samples, **keywords):
    return mp.compute(Mend(mp.Audio(samples, RATE)), **keywords)[0].values


@pytest.mark.parametrize(
    "samples",
    [
        MUSIC,
        0.5 * (np.arange(10 * RATE) % 4000 < 80),  # pulses of one sign are no offset
        1.0 * (np.arange(20 * RATE) % (RATE * 3 // 2) == 0),  # a slow metronome
        np.where(np.arange(10 * RATE) == 5 * RATE, 1, bursts([], RATE, 10)),  # one click in hiss
    ],
)
def test_sound_without_a_flaw_keeps_every_sample(samples):
    np.testing.assert_array_equal(mended(samples), samples)


@pytest.mark.parametrize("length", [1, 16, 80])
def test_clicks_give_way_to_the_tone_under_them_whatever_the_blocks(length):
    time = np.arange(60 * RATE) / RATE
    music = 0.01 * np.sin(2 * np.pi * 330 * time) * (1.2 + np.sin(2 * np.pi * time))
    flawed = music.copy()
    for seconds in (3, 29.9995, 50):  # the second lies where two pieces meet
        flawed[round(seconds * RATE) :][:length] = 0.9
    np.testing.assert_allclose(mended(flawed), music, atol=0.002)
    mp.cache.clear()
    np.testing.assert_array_equal(mended(flawed, block_size=7001), mended(flawed))


def test_an_offset_goes_and_digital_silence_stays():
    result = mended(np.r_[MUSIC[: 10 * RATE] - 0.2, np.zeros(RATE)])
    np.testing.assert_allclose(result[: 10 * RATE], MUSIC[: 10 * RATE], atol=3e-4)
    assert not result[10 * RATE :].any()


def test_a_tone_that_is_cut_off_before_a_rest_dies_away():
    result = mended(np.r_[np.cos(np.arange(3 * RATE + 1) * np.pi / 40), np.zeros(3 * RATE)])
    assert np.abs(np.diff(result)).max() < 1.1 * np.pi / 40  # the tone's own steepest step
    assert not result[round(3.05 * RATE) :].any()
