"""Each function on a sound whose answer can be derived."""

import numpy as np
import pytest
from pytest import approx

import mirpy as mp
from operators.spectral import whole
from tests.signals import chords, clicks, tones

RATE = 16000
NOISE = np.random.default_rng(0).standard_normal(2 * RATE)


def audio(samples):
    return mp.Audio(samples, RATE)


def harmonics(pitch):
    return tones(pitch * np.arange(1, 7), 1 / np.arange(1, 7))


def test_the_level_and_the_crossings_of_a_sine():
    sine = audio(tones([400], 0.5))
    assert mp.rms(sine) == approx(0.5 / 2**0.5)
    assert mp.rms(sine, "Frame").values == approx(0.5 / 2**0.5, rel=1e-6)
    assert mp.zerocross(sine) == approx(400, abs=0.5)
    assert mp.zerocross(sine, "Dir", "Both", "Per", "Sample") == approx(800 / RATE, rel=2e-3)


def test_the_shape_of_a_flat_spectrum():
    """An impulse has one, so its moments are those of a uniform distribution."""
    impulse = audio(np.eye(1, RATE, RATE // 2)[0])
    expected = {
        mp.centroid: 4000,
        mp.spread: 8000 / 12**0.5,
        mp.skewness: 0,
        mp.kurtosis: 1.8,
        mp.brightness: 6500 / 8000,
        mp.rolloff: 0.85 * 8000,
        mp.entropy: 1,
        mp.flatness: 1,
    }
    for function, value in expected.items():
        assert function(impulse) == approx(value, rel=2e-4, abs=1e-9), function
    assert mp.brightness(impulse, "CutOff", 2000) == approx(0.75, rel=2e-4)
    assert mp.rolloff(impulse, "Threshold", 0.5) == mp.rolloff(impulse, threshold=50) == 4000
    assert mp.centroid(mp.spectrum.node(impulse, "Min", 1000, "Max", 2000)) == approx(1500)


def test_quiet_and_noisy_frames_have_no_centroid():
    tone = tones([1000], duration=1)
    sound = audio(np.concatenate([tone, 1e-3 * tone, 0.3 * NOISE]))
    frames = [10, 60, 120]
    assert np.isnan(mp.centroid(sound, "Frame").values[frames]).tolist() == [False, True, True]
    assert np.isnan(mp.spread(sound, "Frame").values[frames]).tolist() == [False, True, False]
    assert np.isfinite(mp.centroid(sound, "Frame", "MinRMS", 0, "MaxEntropy", 0).values).all()
    assert mp.centroid(audio(NOISE)) == approx(4000, rel=0.02)


def test_flux_is_in_the_band_and_at_the_time_of_a_change():
    bands = mp.flux(audio(np.append(np.zeros(RATE), tones([1200]))), "SubBand")
    band, frame = np.unravel_index(bands.values.argmax(), bands.shape)
    assert (len(bands.labels), bands.labels[band]) == (9, "800Hz")
    assert bands.times[frame] == approx(1, abs=0.03)


def test_roughness_is_that_of_close_partials_and_grows_with_the_square_of_the_level():
    close, octave = tones([1000, 1070]), tones([1000, 2000])
    rough, loud, smooth = (mp.roughness(audio(x)).values.mean() for x in (close, 2 * close, octave))
    assert loud == approx(4 * rough)
    assert smooth < 0.01 * rough


def test_irregularity_of_two_partials():
    assert mp.regularity(audio(tones([500, 2000], [1, 0.5]))) == approx(0.25 / 1.25, rel=1e-3)


def test_only_the_first_cepstral_coefficient_has_the_level():
    soft, loud = (mp.mfcc(audio(gain * NOISE), "Rank", range(3)).values for gain in (1, 10))
    assert loud - soft == approx([40**0.5, 0, 0], abs=1e-6)
    rising = audio(np.tile(NOISE[:400], 80) * 10 ** (np.arange(32000) / RATE))
    assert mp.mfcc(rising, "Rank", 0, "Delta").values == approx(0.025 * 40**0.5, rel=1e-4)


def test_short_frames_leave_no_mel_band_empty():
    assert np.abs(mp.mfcc(audio(NOISE), "Frame", 0.004).values).max() < 3


@pytest.mark.parametrize(("third", "scale"), [(4, 1), (3, 2)])
@pytest.mark.parametrize("tonic", [0, 2, 9])
def test_the_key_of_a_triad(tonic, third, scale):
    notes = tonic + np.array([0, third, 7])
    triad = audio(tones(261.63 * 2 ** (notes / 12), [1, 1, 1]))
    assert set(np.argsort(mp.chromagram(triad).values)[-3:]) == set(notes % 12)
    assert mp.key(triad, scale=True).values.tolist() == [tonic + 1, scale]
    assert (mp.mode(triad) > 0) == (scale == 1)
    assert mp.keyclarity(triad) == approx(mp.keystrength(triad).values.max())


def test_the_peak_of_an_unwrapped_chromagram_is_a_midi_number():
    peak = mp.HighestPeak(mp.chromagram.node(audio(tones([440])), "Wrap", 0))
    assert peak.compute().values == approx([69, 1], abs=1e-4)


@pytest.mark.parametrize(
    "curve",
    [
        mp.hcdf,
        lambda sound: mp.novelty(mp.chromagram.node(sound, "Frame", 0.2, 0.5)),
        lambda sound: mp.novelty(mp.chromagram.node(sound, "Frame"), "KernelSize", 64),
    ],
)
def test_a_change_of_chord_is_found(curve):
    found = curve(chords())
    assert found.times[np.nanargmax(found.values)] == approx(2, abs=0.3)


def test_pitch_and_inharmonicity():
    melody = mp.pitch(audio(np.append(harmonics(200), harmonics(310))), "Frame", "Mono")
    assert melody.values[[50, 300]] == approx([200, 310], rel=0.02)
    pure, impure = audio(harmonics(200)), audio(harmonics(200) + tones([2500], 0.6))
    assert mp.pitch(pure, "Mono") == approx(200, rel=0.01)
    assert mp.inharmonicity(impure) > mp.inharmonicity(pure) + 0.1
    assert (mp.inharmonicity(impure, "Frame").values > mp.inharmonicity(pure, "Frame").values).all()


def test_fluctuation_follows_the_rate_of_a_tremolo():
    time = np.arange(12 * RATE) / RATE
    decibels = 20 * np.sin(2 * np.pi * np.where(time < 6, 3, 5) * time)
    tremolo = audio(0.01 * np.resize(NOISE, len(time)) * 10 ** (decibels / 20))
    assert mp.fluctuationpeak(mp.miraudio(tremolo, "Extract", 0, 6)) == approx(3, abs=0.05)
    peaks = mp.fluctuationpeak(tremolo, "Frame", 3, 0.5)  # a rate in Hz
    assert peaks.times == approx([1.5, 3.5, 5.5, 7.5, 9.5], abs=0.03)
    assert peaks.values[[0, 1, 3, 4]] == approx([3, 3, 5, 5], abs=0.1)


def test_the_rhythm_of_a_pulse():
    pulse = clicks(120)
    assert mp.tempo(pulse, "Spectrum") == approx(120, abs=0.5)
    assert mp.tempo(pulse, "Total", 2).values[0] == mp.tempo(pulse)
    assert mp.tempo(pulse, "Frame").times[0] == approx(1.5, abs=0.15)
    assert mp.events(pulse, "Contrast", 0.1) == approx(np.arange(0.25, 8, 0.5), abs=0.03)
    beats = mp.beatspectrum(pulse)
    assert beats.axis[20 + beats.values[20:70].argmax()] == approx(0.5)
    assert mp.attacktime(pulse, "Log").values == approx(np.log10(mp.attacktime(pulse).values))


def test_loaded_audio():
    sound = audio(np.concatenate([np.zeros(RATE), tones([440], 0.1), np.zeros(RATE)]))
    trimmed = mp.miraudio(sound, "Trim").compute()
    assert trimmed.times[[0, -1]] == approx([1, 3], abs=0.01)
    assert mp.rms(mp.miraudio(sound, "Normal")) == approx(1)
    assert mp.zerocross(mp.miraudio(sound, "Extract", 1, 3, "Sampling", 8000)) == approx(440, abs=1)


def test_only_a_file_gets_leading_zeros():
    samples = chords().source
    file, loaded = audio(samples), mp.miraudio(audio(np.append(np.zeros(2000), samples)))
    assert mp.pulseclarity(loaded) == approx(mp.pulseclarity(file))
    ours, theirs = mp.mirfeatures(file), mp.mirfeatures(loaded)
    for column in ("rhythm_tempo_Mean", "rhythm_attack_time_Mean"):
        assert ours[column] == approx(theirs[column], rel=1e-6)


def test_a_long_file_is_added_up_in_pieces_from_its_end_but_loaded_audio_is_not(monkeypatch):
    def magnitudes(piece, size):
        return np.abs(np.fft.rfft(piece * np.hamming(len(piece)), size))

    monkeypatch.setattr(whole, "PIECE", 12000)
    pieces = sum(magnitudes(piece, 2**14) for piece in np.split(NOISE, [8000, 20000]))
    assert np.allclose(mp.spectrum(audio(NOISE)).values, pieces)
    assert np.allclose(mp.spectrum(mp.miraudio(audio(NOISE))).values, magnitudes(NOISE, 2**15))


def test_the_fluctuation_of_a_moment_is_doubted():
    moment = mp.Audio(np.random.default_rng(0).normal(0, 0.1, 4000), 16000)
    with pytest.warns(mp.MirpyWarning, match="too short to show a rhythm"):
        mp.fluctuationpeak(moment)
