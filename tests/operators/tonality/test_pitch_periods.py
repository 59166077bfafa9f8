import numpy as np
import pytest

from operators.audio.source import Audio
from operators.curves.arithmetic import HWR
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.errors import MirpyError
from operators.spectral.filterbank import Filterbank
from operators.tonality.pitch_periods import CompressedAutocor, PitchAutocor

NOISE = Audio(np.random.default_rng(0).standard_normal(4000), 8000)


@pytest.mark.parametrize("length", [0.0464, 0.05])
def test_compressed_autocorrelation_equals_numpy(length):
    frames = Frames(Filterbank(NOISE, "2Channels"), length, 0.01)
    x = np.asarray(frames, float)
    size = x.shape[1]
    window, count = np.hanning(size + 2)[1:-1], (size + 1) // 2
    x = (x - x.mean(axis=1, keepdims=True)) * window[:, None]
    summed = np.fft.ifft(np.abs(np.fft.fft(x, axis=1)) ** 0.5, axis=1).real.sum(axis=0)
    decay = np.correlate(window, window, "full")[size : size + count] / (window @ window)
    expected = summed[:count] / decay[:, None]
    np.testing.assert_allclose(CompressedAutocor(frames), expected, atol=1e-4)


@pytest.mark.parametrize("rate", [8000, 11025, 22050, 44100, 48000, 96000])
def test_the_highest_peak_is_the_period_at_any_rate(rate):
    phase = 2 * np.pi * 220 * np.arange(rate // 2) / rate
    tone = sum(np.sin(harmonic * phase) / harmonic for harmonic in range(1, 9))
    periods = PitchAutocor(Audio(tone, rate)).compute()
    assert 1 / periods.lags[periods.values[:, 30].argmax()] == pytest.approx(220, rel=0.02)
    assert 0.001 <= periods.lags[0] < 0.001 + 1.01 / rate


def test_only_a_waveform_that_is_not_in_bands_is_split():
    def splits(source):
        return sum(isinstance(node, Filterbank) for node in PitchAutocor(source).rewrite().walk())

    bands = Filterbank(NOISE, "2Channels")
    assert [splits(source) for source in (NOISE, bands, HWR(bands), Sum(bands))] == [1, 1, 1, 2]
    np.testing.assert_array_equal(PitchAutocor(bands), PitchAutocor(NOISE))


@pytest.mark.parametrize(
    ("length", "message"), [(0.002, "too few periods"), (1.5e-4, "one sample")]
)
def test_frames_too_short_for_a_pitch_are_refused(length, message):
    with pytest.raises(MirpyError, match=message):
        PitchAutocor(Frames(NOISE, length)).compute()
