import numpy as np
import pytest

from operators.audio.source import Audio
from operators.curves.frames import Frames
from operators.curves.smoothing import AboveMedian
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import cache, compute
from operators.onsets.flux import Flux
from operators.spectral.spectrum import Spectrum
from tests.signals import clicks

NOISE = Audio(np.random.default_rng(0).standard_normal(16000), 16000)
VARIANTS = [
    {},
    {"rectified": True},
    {"complex_domain": True},
    {"complex_domain": True, "rectified": True},
    {"rectified": True, "median": 0.2},
]


def test_flux_is_the_distance_between_magnitudes():
    change = np.diff(np.asarray(Spectrum(NOISE), float))
    np.testing.assert_allclose(Flux(NOISE), np.linalg.norm(change, axis=0), rtol=1e-6)
    rises = np.linalg.norm(change.clip(0), axis=0)
    np.testing.assert_allclose(Flux(NOISE, rectified=True), rises, rtol=1e-6)
    for source in (Frames(NOISE), Spectrum(NOISE), Spectrum(NOISE, phase=True)):
        np.testing.assert_allclose(Flux(source), Flux(NOISE), rtol=1e-6)


@pytest.mark.parametrize("rectified", [False, True])
def test_complex_flux_is_the_distance_from_a_steady_prediction(rectified):
    x = np.asarray(Spectrum(NOISE, phase=True), complex)
    older, old, new = x[:, :-2], x[:, 1:-1], x[:, 2:]
    errors = np.abs(new - np.abs(old) * np.exp(1j * (2 * np.angle(old) - np.angle(older))))
    expected = np.sum(errors * (np.abs(new) >= np.abs(old) if rectified else 1), axis=0)
    np.testing.assert_allclose(Flux(NOISE, rectified, complex_domain=True), expected, rtol=1e-4)


@pytest.mark.parametrize("rate", [44100, 48000])
def test_a_steady_tone_is_predicted_even_where_the_hop_is_fractional(rate):
    tone = Audio(np.sin(2 * np.pi * 5010 * np.arange(rate) / rate), rate)
    spectrum = Spectrum(tone, "hanning", phase=True)
    size = np.abs(spectrum).sum(axis=0).mean()
    assert np.max(np.asarray(Flux(spectrum, complex_domain=True))) < 0.01 * size


@pytest.mark.parametrize("options", VARIANTS)
def test_the_peak_stands_at_the_onset(options):
    times = np.arange(32000) / 16000
    held_note = np.sin(2 * np.pi * 440 * times) * np.where(times < 1.01, 0.001, 1)
    flux = Flux(Audio(held_note, 16000), **options).compute()
    assert flux.times[flux.values.argmax()] == pytest.approx(1.01, abs=0.025)


@pytest.mark.parametrize("rate", [22050, 44100, 48000])
def test_the_tempo_range_falls_on_the_lags_of_the_toolbox(rate):
    lags = Flux(Audio(np.ones(2 * rate), rate)).compute().clock.lags(70)
    assert np.searchsorted(lags, [0.3, 1.5]).tolist() == [12, 60]


@pytest.mark.parametrize("reach", [1, 8, 30, 38, 39, 400])
def test_the_median_is_clipped_to_the_curve_less_its_last_value(reach):
    source = RMS(clicks(240, duration=1))
    curve = np.asarray(source)
    medians = [np.median(curve[:-1][max(i - reach, 0) : i + reach + 1]) for i in range(len(curve))]
    expected = (curve - 1.3 * np.array(medians)).clip(0)
    np.testing.assert_allclose(AboveMedian(source, reach / 40), expected)


@pytest.mark.parametrize("options", VARIANTS)
def test_block_size_changes_nothing(options):
    flux = Flux(clicks(rate=11025, duration=2), **options)
    whole = flux.compute()
    cache.clear()
    (pieces,) = compute(flux, block_size=333)
    np.testing.assert_allclose(pieces.values, whole.values, rtol=1e-5, atol=1e-9)
    np.testing.assert_array_equal(pieces.times, whole.times)


@pytest.mark.filterwarnings("ignore::operators.errors.MirpyWarning")
@pytest.mark.parametrize("options", VARIANTS)
def test_silence_has_no_flux(options):
    assert not np.asarray(Flux(Audio(np.zeros(8000), 8000), **options)).any()


def test_what_cannot_be_measured_is_refused():
    with pytest.raises(MirpyError, match="needs phases"):
        Flux(Spectrum(NOISE), complex_domain=True)
    with pytest.raises(MirpyError, match="gives an envelope"):
        Flux(RMS(NOISE))
    with pytest.raises(MirpyError, match="no neighbour"):
        Flux(NOISE, median=0.001).compute()
    for options in VARIANTS:
        with pytest.raises(MirpyError, match="too short"):
            Flux(Audio(np.ones(450), 8000), **options).compute()
