import numpy as np
import pytest

import mirpy as mp
from mirpy.speed.features import build
from mirpy.speed.options import TempoOptions
from mirpy.synthesis import LEAD, loop, tune

RATE = 22050


@pytest.mark.parametrize("detector", ["adaptive", "harmonic", "percussive"])
def test_every_hit_is_found_on_time(detector):
    found = mp.onsets(mp.Audio(loop(120, duration=5.1), RATE), detector=detector)
    np.testing.assert_allclose(found, LEAD + np.arange(20) / 4, atol=0.015)


def test_the_bass_detector_hears_kicks_and_no_hi_hats():
    found = mp.onsets(mp.Audio(loop(120, "k h h h", duration=5), RATE), detector="bass")
    np.testing.assert_allclose(found, LEAD + np.arange(5), atol=0.03)


def test_soft_notes_in_an_excerpt_have_their_times_in_the_recording():
    found = mp.onsets(mp.Audio(np.r_[np.zeros(RATE), tune([0.5] * 8, duration=4)], RATE, start=1))
    np.testing.assert_allclose(found, 1 + LEAD + np.arange(8) / 2, atol=0.025)


@pytest.mark.parametrize("detector", ["adaptive", "harmonic"])
@pytest.mark.parametrize(("pitch", "cents"), [(220, 30), (440, 30), (440, 50), (880, 50)])
def test_a_held_note_with_vibrato_is_one_onset(detector, pitch, cents):
    t = np.arange(4 * RATE) / RATE
    phase = 2 * np.pi * np.cumsum(pitch * 2 ** (cents / 1200 * np.sin(2 * np.pi * 5.5 * t))) / RATE
    note = np.clip((t - 0.5) / 0.03, 0, 1) * sum(np.sin(n * phase) / n for n in range(1, 9))
    assert mp.onsets(mp.Audio(0.2 * note, RATE), detector=detector) == pytest.approx(
        [0.5], abs=0.03
    )


def test_a_note_that_is_cut_off_has_no_onset_at_its_end():
    note = np.pad(np.sin(0.1 * np.arange(RATE)), RATE // 2)
    assert mp.onsets(mp.Audio(note, RATE)) == pytest.approx([0.5], abs=0.02)


def test_equal_sounds_are_one_cluster_wherever_they_fall_between_frames():
    assert np.asarray(stage(loop(111, "c .", duration=9.7), "clusters")).all()


def stage(samples, name):
    return build(mp.Audio(samples, RATE), TempoOptions, {}, lambda p, _: getattr(p, name))


def test_clusters_are_the_drums():
    clusters = np.asarray(stage(loop(120, "k h s h", duration=8.1), "clusters"))
    expected = [np.tile(row, 8).tolist() for row in ([1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 1])]
    assert sorted(clusters.tolist()) == sorted(expected)


def test_a_cluster_of_kick_with_hi_hat_dissolves():
    node = stage(loop(120, "kh h k h", duration=8.1), "clusters")
    assert len(np.asarray(node.replace(k=3, dissolve=False))) == 3
    assert np.asarray(node).tolist() == [[1, 0, 1, 0] * 8, [1, 1, 0, 1] * 8]


def test_kick_and_snare_are_strong_and_the_hi_hat_is_not():
    strong = np.asarray(stage(loop(120, "k h s h", duration=8.1), "strong_clusters"))
    assert strong.any(axis=0).tolist() == [True, False] * 16


def test_a_band_or_a_part_that_holds_next_to_nothing_has_no_onsets():
    assert len(mp.onsets(mp.Audio(loop(120, "h h"), 22050), detector="bass")) == 0
    assert len(mp.onsets(mp.Audio(loop(120, "kh h"), 22050), detector="bass")) == 20
    time = np.arange(80000) / 16000
    swell = mp.Audio(np.sin(2 * np.pi * 220 * time) * np.sin(np.pi * time / 5) ** 2, 16000)
    assert len(mp.onsets(swell, detector="percussive")) == 0
    with pytest.warns(mp.MirpyWarning, match="Percussiveness is NaN"):
        assert np.isnan(mp.speed_features(swell)["percussiveness"])
