import numpy as np
import pytest

import mirpy as mp
from mirpy.fitted import constants
from mirpy.synthesis import loop
from tests.signals import rain

NOISE = 0.1 * np.random.default_rng(0).standard_normal(220500)


def test_the_listeners_model_orders_loops_jitter_rubato_and_noise():
    clips = loop(120), loop(120, jitter=0.01), loop(120, jitter=0.03), loop(120, rubato=0.25), NOISE
    ratings = [mp.pulseclarity(mp.Audio(clip, 22050), model="listeners") for clip in clips]
    assert ratings == sorted(ratings, reverse=True)
    assert mp.pulseclarity(mp.Audio(1e-4 * clips[0], 22050), "Model", "listeners") == pytest.approx(
        ratings[0]
    )


@pytest.mark.parametrize("factors", [1, 2, 3])
def test_the_papers_model_is_table_2(factors):
    audio = mp.Audio(loop(100, jitter=0.01, duration=5, rate=44100), 44100)
    means, deviations = np.transpose(list(constants("clarity_scales")["scales"].values()))
    terms = [0.97, -0.5, -0.55] * (mp.sweep(audio, "table2").to_numpy()[0] - means) / deviations
    assert mp.pulseclarity(audio, model="paper", factors=factors) == pytest.approx(
        terms[:factors].sum()
    )


@pytest.mark.parametrize("model", ["paper", "listeners"])
def test_models_follow_the_music_over_time_and_leave_silence_undefined(model):
    audio = mp.Audio(np.r_[loop(120), NOISE], 22050)
    curve = mp.pulseclarity(audio, model=model, frame=5, hop=1).values
    assert curve[:4].min() > curve[-4:].max()
    with pytest.warns(mp.MirpyWarning, match="silent") as caught:
        assert np.isnan(mp.pulseclarity(mp.Audio(np.zeros(48000), 8000), model=model))
    assert len(caught) == 1


def test_sharp_sounds_at_random_times_are_no_pulse():
    ratings = [
        mp.pulseclarity(audio, model="listeners") for audio in (rain(), mp.Audio(loop(120), 22050))
    ]
    assert ratings[0] < ratings[1] - 0.3


def test_factors_belong_to_the_papers_model():
    with pytest.raises(mp.MirpyError, match="no effect"):
        mp.pulseclarity("a.wav", model="listeners", factors=2)


def test_the_papers_model_does_not_follow_the_sampling_rate():
    source = mp.Audio(loop(100, jitter=0.01, duration=5, rate=16000) + NOISE[:80000] / 5, 16000)
    scores = [
        mp.pulseclarity(mp.Audio(np.asarray(mp.Resample(source, rate)), rate), model="paper")
        for rate in (22050, 44100, 96000)
    ]
    assert np.ptp(scores) < 0.01
