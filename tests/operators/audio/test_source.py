import numpy as np
import pytest
import soundfile

from operators.audio.padding import Pad
from operators.audio.source import Audio
from operators.envelopes.rms import RMS
from operators.errors import MirpyError, MirpyWarning

STEREO = np.random.default_rng(0).integers(-128, 128, (8000, 2)).astype(np.int16) * 256
MONO = STEREO.mean(axis=1) / 32768


@pytest.mark.parametrize(
    "samples",
    [
        STEREO,
        STEREO.T,
        STEREO.astype(">i2"),
        STEREO.astype(np.int32) << 16,
        (STEREO // 256 + 128).astype(np.uint8),
        STEREO / np.float32(32768),
        MONO[:, None],
        MONO.tolist(),
    ],
)
def test_every_form_of_the_same_samples_is_the_same(samples):
    np.testing.assert_array_equal(Audio(samples, rate=8000), MONO)


def test_a_file_equals_its_samples_and_an_excerpt_its_slice(tmp_path):
    soundfile.write(tmp_path / "a.wav", STEREO, 8000)
    for source, rate in [(tmp_path / "a.wav", None), (STEREO, 8000)]:
        excerpt = Audio(source, rate, start=0.25, duration=0.5).compute()
        np.testing.assert_array_equal(excerpt, MONO[2000:6000])
        assert (excerpt.times[0], excerpt.rate) == (0.25, 8000)


def test_an_overwritten_file_gives_the_new_answer(tmp_path):
    node = RMS(tmp_path / "a.wav")
    for level in (0.5, 0.25):
        soundfile.write(tmp_path / "a.wav", np.full(8000, level), 8000)
        np.testing.assert_allclose(node, level)


def test_a_changed_array_gives_the_new_answer_and_leaves_the_old_one_alone():
    samples = np.full(8000, 0.5)
    node = Audio(samples, 8000)
    old = node.compute()
    samples[4321] = 0
    assert (node.compute().values[4321], old.values[4321]) == (0, 0.5)


def test_padding_leaves_times_alone():
    padded = Pad(Audio(MONO, 8000)).compute()
    np.testing.assert_array_equal(padded.values[padded.times >= 0], MONO)
    assert padded.times[0] == -0.25


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"source": MONO}, "no sampling rate"),
        ({"source": "a.wav", "rate": 8000}, "rate is for arrays"),
        ({"source": [], "rate": 8000}, "no samples"),
        ({"source": MONO, "rate": 44.1}, "sampling rate of 44.1"),
        ({"source": MONO, "rate": 8000, "start": 2}, "no samples from 2 s on"),
        ({"source": MONO * 1j, "rate": 8000}, "real samples"),
        ({"source": np.ones((2, 2, 99)), "rate": 8000}, "two dimensions"),
        ({"source": np.ones((300, 999)), "rate": 8000}, "300 channels"),
        ({"source": np.r_[MONO, np.nan], "rate": 8000}, r"non-finite sample \(nan\) at 1.000 s"),
        ({"source": np.r_[-np.inf, MONO], "rate": 8000}, "non-finite"),
        ({"source": MONO * 1e30, "rate": 8000}, "absurdly large"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(MirpyError, match=message):
        Audio(**arguments).compute()


@pytest.mark.parametrize(
    ("audio", "message"),
    [
        (Audio(np.zeros(99), 8000), "silent"),
        (Audio(np.r_[np.zeros(16000), MONO], 8000), "begins with 2.0 s of digital silence"),
        (Audio(MONO, 8000, start=0.5, duration=1), "ends 0.500 s into an excerpt of 1 s"),
    ],
)
def test_doubtful_input_warns(audio, message):
    with pytest.warns(MirpyWarning, match=message):
        audio.compute()
