import numpy as np
import pytest

import mirpy as mp
from tests.signals import bursts, clicks, rain

# 12 s at 120 BPM, 12 s at 90 BPM, then 12 s without a pulse.
RANDOM = np.random.default_rng(1).uniform(24, 36, 48)
PIECE = mp.Audio(bursts(np.r_[0.25:12:0.5, 12.25 : 24 : 2 / 3, RANDOM], duration=36), 16000)


def during(curve, start, end):
    return curve.values[(curve.times > start + 2.6) & (curve.times < end - 2.6)]


@pytest.mark.parametrize("cut", ["curve", "audio"])
def test_curves_follow_the_music(cut):
    clarity, tempo, density = (
        feature(PIECE, frame=5, hop=1, cut=cut)
        for feature in (mp.pulseclarity, mp.tempo, mp.eventdensity)
    )
    assert during(clarity, 0, 12).min() > 0.8 > 0.5 > during(clarity, 24, 36).max()
    np.testing.assert_allclose(during(tempo, 0, 12), 120, rtol=0.01)
    np.testing.assert_allclose(during(tempo, 12, 24), 90, rtol=0.01)
    np.testing.assert_allclose(during(density, 0, 12), 2, atol=0.21)
    np.testing.assert_allclose(clarity.times, 2.5 + np.arange(len(clarity.times)), atol=0.2)
    assert np.asarray(clarity).shape == clarity.times.shape


def test_cutting_the_audio_equals_analysing_excerpts():
    curve = mp.pulseclarity(PIECE, "Min", "Frame", 6, 1, "Cut", "audio")
    excerpts = [PIECE.replace(start=start, duration=6) for start in range(0, 36, 6)]
    np.testing.assert_allclose(curve, [mp.pulseclarity(excerpt, "Min") for excerpt in excerpts])


def test_times_of_an_excerpt_are_times_in_the_recording():
    whole, part = (mp.pulseclarity(audio, "Frame") for audio in (PIECE, PIECE.replace(start=10)))
    assert part.times[0] == pytest.approx(whole.times[0] + 10)


def test_a_clip_shorter_than_the_frame_gives_its_one_value():
    with pytest.warns(mp.MirpyWarning, match="only frame"):
        curve = mp.pulseclarity(clicks(duration=4), "Frame")
    assert curve.values.tolist() == [pytest.approx(mp.pulseclarity(clicks(duration=4)))]


def test_cut_needs_frames():
    with pytest.raises(mp.MirpyError, match="no effect"):
        mp.pulseclarity(PIECE, cut="audio")


def test_beat_strength_of_a_steady_pulse():
    # In 5 s, ten beats overlap in nine at a lag of one beat, in eight at two, seven at three.
    assert mp.beatstrength(clicks(120, duration=20)) == pytest.approx(0.9 + 0.8 + 0.7, abs=0.01)
    histogram = mp.beatstrength.node(clicks(120, duration=20)).source.compute()
    assert 60 / histogram.lags[histogram.values.argmax()] == pytest.approx(120)
    peak = mp.beatstrength(clicks(120, duration=20), "PEAK")
    assert peak == pytest.approx(0.9 / (2.4 / 161), rel=0.01)  # 161 bins, from 40 to 200 BPM
    assert peak > mp.beatstrength(rain(duration=20), "PEAK")
