import numpy as np
import pytest
import soundfile

import mirpy as mp
from mirpy.synthesis import loop

RATE = 16000
DRUMS = loop(120, "s h c h", rate=RATE, duration=6)
TIME = np.arange(len(DRUMS)) / RATE
CHORD = 0.05 * np.sin(2 * np.pi * np.outer([55, 69, 82, 440, 1234], TIME)).sum(0)
MIX = mp.Audio(DRUMS + CHORD, RATE)


def decibels(truth, estimate):
    return 10 * np.log10(np.sum(truth**2) / np.sum((truth - np.asarray(estimate)) ** 2))


def test_the_parts_add_up_and_are_the_sources():
    harmonic, percussive = mp.hpss(MIX)
    np.testing.assert_allclose(np.add(harmonic, percussive), MIX, atol=1e-12)
    assert decibels(CHORD, harmonic) > 10
    assert decibels(DRUMS, percussive) > 5


def test_the_second_stage_takes_out_low_partials():
    low = np.sin(2 * np.pi * np.outer([55, 69, 82], TIME)).sum(0)
    one, two = (mp.hpss(mp.Audio(low, RATE), separation=n).percussive for n in (1, 2))
    steady = slice(2 * RATE, 4 * RATE)  # the chord's abrupt ends are percussive indeed
    assert np.std(np.asarray(two)[steady]) < np.std(np.asarray(one)[steady]) / 2


@pytest.mark.parametrize("suffix", [".wav", ".FLAC", ".aiff"])
def test_a_part_is_saved(tmp_path, suffix):
    part = mp.hpss(MIX).percussive
    part.save(tmp_path / f"drums{suffix}")
    samples, rate = soundfile.read(tmp_path / f"drums{suffix}")
    assert rate == RATE
    np.testing.assert_allclose(samples, part, atol=1e-6)


def test_a_failed_save_leaves_the_old_file(tmp_path):
    (tmp_path / "old.wav").write_text("precious")
    with pytest.raises(mp.MirpyError, match="non-finite"):
        mp.Audio(np.r_[np.ones(600_000), np.nan], RATE).save(tmp_path / "old.wav")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


def test_saving_names_what_goes_wrong(tmp_path):
    with pytest.raises(mp.MirpyError, match="Cannot write"):
        MIX.save(tmp_path / "nowhere" / "a.wav")
    with pytest.raises(mp.MirpyError, match="extension"):
        MIX.save(tmp_path / "a.txt")
    with pytest.warns(mp.MirpyWarning, match="99 samples beyond"):
        mp.Audio(np.full(99, 2.0), RATE).save(tmp_path / "a.flac")
