import numpy as np
import pytest
from scipy.signal import fftconvolve, filtfilt

from operators.audio.padding import Pad
from operators.audio.source import Audio
from operators.envelopes.followers import HalfHannSmoother, IIRSmoother
from operators.graph import cache, compute
from operators.spectral.filterbank import Filterbank
from tests.signals import bursts

both = pytest.mark.parametrize("smoother", [IIRSmoother, HalfHannSmoother])


def noise(count):
    return np.random.default_rng(count).standard_normal(count)


@pytest.mark.parametrize("rate", [1000, 8000, 768000])
@pytest.mark.parametrize("count", [4, 15, 16, 17, 33, 1000, 70001])
def test_iir_equals_scipys_two_pass_filter(rate, count):
    pole = np.exp(-1 / (0.02 * rate))
    expected = filtfilt([1 - pole], [1, -pole], np.abs(noise(count)), padlen=3).clip(0)[::16]
    result = IIRSmoother(Audio(noise(count), rate)).compute()
    np.testing.assert_allclose(result.values, expected, rtol=1e-10, atol=1e-11)


@pytest.mark.parametrize(("rate", "error"), [(1000, 2e-2), (8000, 3e-4), (44100, 1e-5)])
def test_half_hann_is_the_two_pass_filter_on_mirrored_samples(rate, error):
    """The error is that of drawing the response in straight lines, so it falls as the rate²."""
    samples = bursts([0.3, 1.7, 2.2, 13.0], rate, 14)
    length = round(0.4 * rate)
    half = np.hanning(length)[length // 2 - 1 :]
    response = fftconvolve(half, half[::-1]) / half.sum() ** 2
    mirrored = np.pad(np.abs(samples), len(half) - 1, "reflect")
    expected = fftconvolve(mirrored, response, "valid")[::16]
    result = HalfHannSmoother(Audio(samples, rate)).compute()
    np.testing.assert_allclose(result.values, expected, atol=error * expected.max())


@both
@pytest.mark.parametrize("count", [1, 2, 16, 17, 31, 1601, 60000])
def test_a_steady_level_stays_level_to_both_ends(smoother, count):
    result = smoother(Audio(np.resize([0.5, -0.5], count), 8000)).compute()
    np.testing.assert_allclose(result.values, np.full(-(-count // 16), 0.5), rtol=1e-12)


@both
@pytest.mark.parametrize(("count", "size"), [(3, 1), (50, 1), (300, 7), (20000, 16), (40003, 999)])
def test_block_size_does_not_matter(smoother, count, size):
    node = smoother(Filterbank(Audio(noise(count), 1000), bands=3))
    whole = node.compute().values
    cache.clear()
    np.testing.assert_allclose(compute(node, block_size=size)[0].values, whole, atol=1e-13)


@both
def test_bands_are_smoothed_apart_and_keep_their_axes(smoother):
    bank = Filterbank(Pad(Audio(noise(9000), 8000)), "Scheirer")
    bands, result = compute(bank, smoother(bank))
    assert result.values.flags.c_contiguous
    np.testing.assert_array_equal(result.times, bands.times[::16])
    np.testing.assert_array_equal(result.axis, bands.axis)
    np.testing.assert_allclose(result.values[4], smoother(Audio(bands.values[4], 8000)), atol=1e-14)


@pytest.mark.parametrize(("smoother", "decay"), [(IIRSmoother, 1.5), (HalfHannSmoother, 0.21)])
def test_digital_silence_gives_exact_zeros(smoother, decay):
    samples = np.zeros(8 * 8000)
    samples[[0, -1]] = 1
    result = smoother(Audio(samples, 8000)).compute()
    assert result.values[[0, -1]].all()
    assert not result.values[np.abs(result.times - 4) < 4 - decay].any()


@both
def test_results_leave_before_the_input_ends(smoother):
    audio = Audio(noise(8000 * 60), 8000)
    stage = smoother(audio).stage()
    early = [out for block in audio.blocks(8000) if not block.last for out in stage.push(0, block)]
    assert sum(block.width for block in early) > 50 * 500
