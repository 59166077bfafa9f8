import numpy as np
import pytest
from scipy.signal import convolve2d

from operators.audio.source import Audio
from operators.envelopes.rms import RMS
from operators.errors import MirpyError, MirpyWarning
from operators.graph import cache, compute
from operators.onsets.novelty import Novelty, Similarity
from operators.spectral.spectrum import Spectrum
from tests.signals import clicks


def melody(rate=16000):
    """Four notes of 0.6 s at an even loudness, over faint noise."""
    pitches = np.repeat([220, 294, 247, 330], round(0.6 * rate))
    phase = 2 * np.pi * np.cumsum(pitches) / rate
    noise = 1e-3 * np.random.default_rng(0).standard_normal(len(phase))
    return noise + sum(np.sin(harmonic * phase) / harmonic for harmonic in range(1, 7))


def test_similarity_is_a_band_of_the_whole_matrix():
    spectrum = Spectrum(clicks(duration=1))
    unit = np.asarray(spectrum, float) / np.linalg.norm(spectrum, axis=0)
    matrix = np.exp(unit.T @ unit)
    band = Similarity(spectrum, width=0.1).compute()
    np.testing.assert_allclose(band.axis, [0, 0.025, 0.05, 0.075, 0.1])
    for distance, row in enumerate(band.values):
        expected = np.append(matrix.diagonal(distance), [np.nan] * distance)
        np.testing.assert_allclose(row, expected, rtol=1e-5)


def test_novelty_is_the_convolution_with_a_checkerboard():
    similarity = Similarity(Audio(melody(), 16000))
    band = np.asarray(similarity, float)
    both = np.vstack([band[:0:-1], [np.roll(row, j) for j, row in enumerate(band)]])
    both[16, -1] = np.nan
    both = np.nan_to_num(2 * (both - np.nanmin(both)) / (np.nanmax(both) - np.nanmin(both)) - 1)
    u = np.arange(1, 33) - 16.5
    v = np.arange(1, 66)[:, None] - 32 - u
    board = -np.sign(u * v) * np.exp(-4 * (u**2 + v**2) / 16.5**2)
    expected = convolve2d(both, board)[47, 16 : 16 + band.shape[1]]
    novelty = np.asarray(Novelty(similarity))
    kept = ~np.isnan(novelty)
    assert kept[30:-30].all()
    assert not kept[[0, -1]].any()
    expected = (expected[kept] - expected[kept].min()) / np.ptp(expected[kept])
    np.testing.assert_allclose(novelty[kept], expected, atol=1e-9)


@pytest.mark.parametrize("rate", [8000, 22050, 48000, 96000])
@pytest.mark.parametrize("features", [lambda audio: audio, Spectrum], ids=["pitch", "spectrum"])
def test_novelty_peaks_where_the_note_changes(rate, features):
    novelty = Novelty(features(Audio(melody(rate), rate))).compute()
    away = np.abs(novelty.times[:, None] - [0.6, 1.2, 1.8])
    for distances in away.T:
        assert novelty.values[distances < 0.03].max() > 0.6
    assert np.nanmax(novelty.values[away.min(axis=1) > 0.12]) < 0.4


def test_block_size_changes_nothing():
    novelty = Novelty(Audio(np.insert(melody(11025), 9000, np.zeros(11025)), 11025))
    whole = np.asarray(novelty)
    cache.clear()
    np.testing.assert_allclose(compute(novelty, block_size=700)[0].values, whole, atol=1e-5)


@pytest.mark.filterwarnings("ignore::operators.errors.MirpyWarning")
def test_silence_has_no_novelty():
    assert np.asarray(Novelty(Audio(np.zeros(8000), 8000))).tolist() == [0] * 96


@pytest.mark.filterwarnings("ignore::operators.errors.MirpyWarning")
def test_a_silent_stretch_is_new_only_at_its_ends():
    samples = np.concatenate([np.zeros(16000), melody(), np.zeros(48000), melody()])
    novelty = Novelty(Audio(samples, 16000)).compute()
    times, values = novelty.times, novelty.values
    for onset in (1.0, 6.4):
        assert values[np.abs(times - onset) < 0.05].max() > 0.5
    assert values[(times > 3.7) & (times < 6.2)].max() < 0.3


def test_a_clip_without_a_peak_gives_zeros_and_a_warning():
    with pytest.warns(MirpyWarning, match="no peak"):
        assert not np.asarray(Novelty(Audio(melody()[:950], 16000))).any()


def test_what_cannot_be_compared_is_refused():
    audio = clicks(duration=1)
    with pytest.raises(MirpyError, match="gives an envelope"):
        Novelty(RMS(audio))
    for width in (0.001, 1e9):
        with pytest.raises(MirpyError, match="width must span"):
            Similarity(Spectrum(audio), width).compute()
