import numpy as np
import pytest
from scipy.ndimage import median_filter

import mirpy as mp
from operators.kernels.medians import running_median
from operators.spectral.long_fft import long_irfft, long_rfft

NOISE = np.random.default_rng(0).standard_normal(300_001)


@pytest.mark.parametrize(
    "transform", [mp.STFT, mp.CQT, lambda a: mp.CQT(a, 24, hop=0.005, widening=30)]
)
@pytest.mark.parametrize(("rate", "length"), [(8000, 300_001), (44100, 50_000), (11025, 7)])
def test_the_round_trip_is_above_100_db(transform, rate, length):
    samples = 1 + NOISE[:length] + (-1) ** np.arange(length)
    [back] = mp.compute(mp.Inverse(transform(mp.Audio(samples, rate))), block_size=30_000)
    assert np.sum((back.values - samples) ** 2) < 1e-10 * np.sum(samples**2)


def test_the_cqt_has_60_bins_an_octave_and_true_axes():
    t = np.arange(32000) / 8000
    cqt = mp.CQT(mp.Audio(np.sin(2 * np.pi * 440 * t) + 50 * (t == 2), 8000)).compute()
    magnitudes = np.abs(cqt.values)
    assert np.count_nonzero((cqt.axis >= 110) & (cqt.axis < 880)) == 180
    assert cqt.axis[magnitudes[:, cqt.times == 1].argmax()] == pytest.approx(440, rel=0.006)
    assert magnitudes[:, cqt.times == 1].max() == pytest.approx(1, abs=0.1)
    assert cqt.times[magnitudes[-20].argmax()] == 2


def test_only_a_transform_with_its_phase_is_inverted():
    audio = mp.Audio(NOISE[:8000], 8000)
    for spectrum in (mp.Spectrum(audio, phase=True), mp.Magnitude(mp.STFT(audio))):
        with pytest.raises(mp.MirpyError, match="Inverse"):
            mp.Inverse(spectrum).compute()


@pytest.mark.parametrize("size", [1, 2, 17, 40])
@pytest.mark.parametrize("shape", [(45, 300), (131, 50)])
@pytest.mark.parametrize("order", ["C", "F"])
def test_medians_equal_scipy(size, shape, order):
    values = (
        np.random.default_rng(size).integers(0, 30, shape).astype(np.float32, order=order)
    )  # with ties
    for axis, window in enumerate([(size, 1), (1, size)]):
        np.testing.assert_array_equal(
            running_median(values, size, axis), median_filter(values, window)
        )


def test_a_median_over_time_does_not_depend_on_blocks():
    spectrum = mp.Spectrum(mp.Audio(NOISE[:40000], 8000))
    [medians] = mp.compute(mp.Median(spectrum, 16), block_size=1500)
    np.testing.assert_array_equal(medians, median_filter(np.asarray(spectrum), (1, 16)))


@pytest.mark.parametrize(("width", "length"), [(8, 1), (8, 2), (10, 7), (64, 441), (96, 128)])
def test_the_long_fft_equals_numpys(width, length):
    samples = np.random.default_rng(0).standard_normal(width * length).astype(np.float32)
    spectrum = np.fft.rfft(samples.astype(float))
    np.testing.assert_allclose(long_rfft(samples, width), spectrum, atol=1e-3)
    np.testing.assert_allclose(long_irfft(spectrum.astype(np.complex64), width), samples, atol=1e-5)
