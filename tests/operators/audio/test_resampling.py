import numpy as np
import pytest
from scipy.signal import resample_poly

from operators.audio import resampling
from operators.audio.padding import Pad
from operators.audio.resampling import Resample
from operators.audio.source import Audio
from operators.curves.channels import Sum
from operators.envelopes.envelope import Envelope
from operators.errors import MirpyError
from operators.graph import cache, compute
from operators.spectral.filterbank import Filterbank
from tests.signals import clicks

NOISE = np.random.default_rng(0).standard_normal(4001)


@pytest.mark.parametrize(("rate", "up", "down"), [(44100, 32, 441), (8000, 2, 5), (1000, 16, 5)])
def test_an_envelope_matches_scipys_polyphase_filter(rate, up, down):
    envelope = Envelope(Filterbank(Pad(clicks(rate=rate, duration=2)), bands=2))
    before, after = compute(envelope, Resample(envelope, 200))
    expected = resample_poly(before.values, up, down, axis=1, padtype="edge").clip(0)
    # scipy's phases differ in gain by up to a part in a thousand.
    np.testing.assert_allclose(after.values, expected, atol=1e-3 * expected.max())
    assert (after.rate, after.times[0]) == (200, before.times[0])


@pytest.mark.parametrize("rate", [0.1, 200, 333.3, 4000])
def test_a_steady_envelope_gets_no_ripple(rate):
    result = Resample(Envelope(Audio(np.ones(8000), 8000)), rate).compute()
    np.testing.assert_allclose(result.values, np.ones(int(np.ceil(rate))), rtol=1e-12)


def test_frames_with_a_fractional_hop_do_not_drift():
    envelope = Sum(Envelope(clicks(rate=11025, duration=20), "Spectro"))
    before, after = compute(envelope, Resample(envelope, 200))
    np.testing.assert_allclose(after.times[::2], before.times, atol=1e-4)


@pytest.mark.parametrize("rate", [8000, 44100])
def test_a_tone_keeps_its_pitch_and_phase(rate):
    tone = Audio(np.sin(2 * np.pi * 440 * np.arange(16000) / 16000), 16000, start=0.5)
    result = Resample(tone, rate).compute()
    assert result.shape == (rate // 2,)
    error = result.values - np.sin(2 * np.pi * 440 * result.times)
    assert np.abs(error[500:-500]).max() < 1e-5


@pytest.mark.parametrize("size", [1, 1000])
def test_block_size_does_not_matter(size, monkeypatch):
    bands = Filterbank(Audio(NOISE, 1000), bands=2)
    nodes = [Resample(bands, 1500), *(Resample(Envelope(bands), rate) for rate in (7, 200))]
    wholes = compute(*nodes)
    cache.clear()
    monkeypatch.setattr(resampling, "BLOCK_VALUES", 50)
    for result, whole in zip(compute(*nodes, block_size=size), wholes, strict=True):
        np.testing.assert_allclose(result.values, whole.values, atol=1e-13)


def test_the_same_rate_changes_nothing():
    np.testing.assert_array_equal(Resample(Audio(NOISE, 8000), 8000), NOISE)


def test_impossible_rates_are_refused():
    with pytest.raises(MirpyError, match="from 1000 to 768000 Hz"):
        Resample(Audio(), 200)
    with pytest.raises(MirpyError, match="factor of at most"):
        Resample(Envelope(Audio(NOISE, 8000)), 1e-9).compute()
    with pytest.raises(MirpyError, match="too short"):
        Resample(Audio(NOISE[:2], 48000), 1000).compute()
