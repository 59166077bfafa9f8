"""Flaws in the sound: our own estimates hold, and the toolbox's numbers come with a warning."""

import numpy as np
import pytest
from scipy.signal import lfilter

import mirpy as mp
from mirpy.synthesis import loop, tune

RATE = 16000
MUSIC = 0.03 * (loop(120, rate=RATE, duration=12) + tune([0.25] * 46, rate=RATE, duration=12))
DITHER = np.random.default_rng(0).normal(0, 2e-6, 8 * RATE)
CLICK = 0.9 * (np.abs(np.arange(len(MUSIC)) - 7.1 * RATE) < 16)


def audio(*parts, **keywords):
    return mp.Audio(np.concatenate(parts), RATE, **keywords)


def estimates(source):
    speeds = (mp.speed(source, model=model) for model in ("paper5", "paper8", "listeners"))
    return [*speeds, mp.pulseclarity(source, model="listeners"), mp.perceived_tempo(source)]


@pytest.mark.filterwarnings("ignore::mirpy.MirpyWarning")
@pytest.mark.parametrize(
    ("parts", "tolerance"),
    [
        ([MUSIC + CLICK], 0.05),
        ([MUSIC + 0.3], 0.05),
        ([MUSIC, 0 * DITHER], 0.05),
        ([10 * DITHER, MUSIC, 10 * DITHER], 0.05),
        ([MUSIC, DITHER, MUSIC], 0.2),
    ],
)
def test_our_own_estimates_hold(parts, tolerance):
    np.testing.assert_allclose(estimates(audio(*parts)), estimates(audio(MUSIC)), atol=tolerance)


@pytest.mark.parametrize("feature", [mp.pulseclarity, mp.tempo, mp.eventdensity])
def test_the_toolboxs_measures_name_the_flaw_and_its_time_in_the_recording(feature):
    with pytest.warns(mp.MirpyWarning, match=r"click .* at 7\.1 s"):
        feature(audio(MUSIC + CLICK, start=2))
    with pytest.warns(mp.MirpyWarning, match=r"offset of -0\.3 "):
        feature(audio(MUSIC - 0.3))


@pytest.mark.parametrize("feature", [mp.pulseclarity, mp.tempo, mp.lowenergy])
@pytest.mark.parametrize("cut", ["curve", "audio"])
def test_frames_of_dither_are_told_or_gated(feature, cut):
    rested, frames = audio(MUSIC, DITHER, MUSIC), {"frame": 4, "hop": 3, "cut": cut}
    with pytest.warns(mp.MirpyWarning, match="silent from 12 to 20 s.*gate"):
        plain = feature(rested, **frames)
    gated = feature(rested, gate=True, **frames)
    is_rest = (plain.times - 2 > 12.1) & (plain.times + 2 < 20.1)
    assert is_rest.any()
    assert np.isnan(gated.values[is_rest]).all()
    is_music = (plain.times - 2 < 11.5) | (plain.times + 2 > 20.5)
    np.testing.assert_array_equal(gated.values[is_music], plain.values[is_music])


def test_a_rest_is_no_flaw_of_a_whole_piece_and_the_gate_needs_frames():
    rested = audio(MUSIC, DITHER, MUSIC)
    assert mp.pulseclarity(rested) > 0.5
    with pytest.warns(mp.MirpyWarning, match="silent or constant"):
        assert np.isnan(mp.pulseclarity(rested, model="listeners", frame=4).values).any()
    with pytest.warns(mp.MirpyWarning, match="silent"):
        assert not np.isnan(mp.pulseclarity(rested, frame=4, gate=120).values).any()
    with pytest.raises(mp.MirpyError, match="no effect"):
        mp.pulseclarity(rested, gate=True)


@pytest.mark.parametrize("pole", [0, 0.95])
def test_noise_has_a_doubt_and_a_pulse_in_noise_has_none(pole):
    noise = lfilter([0.05], [1, -pole], np.random.default_rng(1).normal(size=8 * RATE))
    for feature in (mp.perceived_tempo, mp.speed):
        with pytest.warns(mp.MirpyWarning, match="noise or hiss, with no pulse"):
            feature(audio(noise))
    assert mp.perceived_tempo(audio(noise * (1 + (np.arange(len(noise)) % 3200 < 800)))) > 0


def test_a_sound_that_was_there_before_the_start_has_no_onset():
    notes = tune([2, 2, 2], rate=RATE, duration=6)  # from 0.2, 2.2 and 4.2 s
    for start, expected in [(1.0, [2.2, 4.2]), (0.2, [0.2, 2.2, 4.2])]:
        np.testing.assert_allclose(mp.onsets(audio(notes, start=start)), expected, atol=0.03)
    np.testing.assert_allclose(mp.onsets(audio(notes[RATE + 10 :])), [1.2, 3.2], atol=0.03)
    assert mp.onsets(audio(loop(120, rate=RATE)[RATE // 5 :]))[0] < 0.02  # a hit, at the very start


def test_frames_of_three_seconds_are_ordinary_and_shorter_ones_are_told_once():
    for options in [(), ("SpectralFlux",), ("Klapuri99",)]:
        assert np.isfinite(mp.pulseclarity(audio(MUSIC), *options, frame=3).values).all()
    curves = {
        "clarity": mp.pulseclarity.node(audio(MUSIC), frame=2),
        "flux": mp.pulseclarity.node(audio(MUSIC), "SpectralFlux", frame=2),
        "long": mp.pulseclarity.node(audio(MUSIC), frame=4),
    }
    with pytest.warns(mp.MirpyWarning, match="^'clarity', 'flux': A frame") as caught:
        mp.on_grid(curves, rate=1)
    assert str(caught[0].message).count("too short") == 1


@pytest.mark.parametrize("interval", [0.3, 1, 2, 5])
def test_a_grid_counts_every_onset(interval):
    onsets = mp.onsets.node(audio(loop(60, "s", steps=1, rate=RATE, duration=3.9)))
    assert mp.on_grid({"onsets": onsets}, interval=interval)["onsets"].sum() == 4
