import numpy as np
import pytest

from operators.audio.source import Audio
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import Plan
from operators.spectral.bands import Bands
from operators.spectral.spectrum import Spectrum

NOISE = np.random.default_rng(0).standard_normal(11025)


def test_fractional_hops_round_each_start_down():
    frames = Frames(Audio(np.arange(22050.0), 22050), 0.1, 0.01).compute()
    assert frames.shape == (2205, 91)
    assert frames.values[0, :4].tolist() == [0, 220, 441, 661]
    assert frames.times[0] == pytest.approx(1102 / 22050)


def test_a_lead_in_frame_ends_one_hop_into_the_signal():
    first = np.asarray(Frames(Audio(np.ones(8000), 8000), 0.1, 0.01, lead_in=True))[:, 0]
    assert first.tolist() == [0] * 720 + [1] * 80


@pytest.mark.parametrize(
    ("length", "hop", "message"), [(2, 1, "less than one frame"), (0.1, 1e-6, "finer")]
)
def test_frames_that_do_not_fit_are_refused(length, hop, message):
    with pytest.raises(MirpyError, match=message):
        Frames(Audio(NOISE, 11025), length, hop).compute()


def test_rms_of_a_sine():
    sine = Audio(np.sin(2 * np.pi * 400 * np.arange(8000) / 8000), 8000)
    np.testing.assert_allclose(RMS(sine), 0.5**0.5)


def test_spectrum_equals_numpy():
    frames = Frames(Audio(NOISE, 11025))
    expected = np.fft.rfft(np.asarray(frames) * np.hamming(551)[:, None], 1024, axis=0)
    np.testing.assert_allclose(Spectrum(frames, phase=True), expected, atol=1e-4)
    np.testing.assert_allclose(Spectrum(frames), np.abs(expected), atol=1e-4)
    np.testing.assert_allclose(Spectrum(frames, power=2), np.abs(expected) ** 2, atol=2e-3)


@pytest.mark.parametrize("length", [0.05, 512 / 11025 + 1e-9])
def test_a_summed_power_spectrum_needs_no_fft(length):
    spectrum = Spectrum(Frames(Audio(NOISE + 1, 11025), length), "hanning", power=2)
    assert not any(isinstance(step.node, Spectrum) for step in Plan([Sum(spectrum)]).steps)
    np.testing.assert_allclose(Sum(spectrum), np.sum(spectrum, axis=0), rtol=1e-5)


def test_a_tone_falls_in_its_band_and_no_band_passes_nyquist():
    tone = Audio(np.sin(2 * np.pi * 1000 * np.arange(8000) / 8000), 8000)
    bands = Bands(Spectrum(tone, power=2)).compute()
    assert bands.values.mean(axis=1).argmax() == np.abs(bands.axis - 1000).argmin()
    assert bands.axis[-1] < 4000
