"""Files whose headers mislead give all of the sound that a player would play."""

import io
import struct
import tracemalloc
import warnings
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

import mirpy as mp
from operators.audio.decoding import libsndfile
from tests.operators.audio.films import RATE, beeps, copy, first_after, write

SOUND = np.random.default_rng(0).uniform(-0.3, 0.3, RATE)
# Where each format states the size of its samples, from a mark; and in how many bytes.
SIZES = {
    "WAV": (b"data", 4, 4, "little"),
    "RF64": (b"ds64", 16, 8, "little"),
    "W64": (b"data", 16, 8, "little"),
    "AIFF": (b"SSND", 4, 4, "big"),
    "CAF": (b"data", 4, 8, "big"),
    "AU": (b".snd", 8, 4, "big"),
}


def encoded(form, samples=SOUND, rate=RATE, subtype=None):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, subtype, format=form)
    return file.getvalue()


def decoded(content, **keywords):
    return np.asarray(mp.Audio(content, **keywords))


def stating(form, size):
    content, (mark, after, width, order) = encoded(form), SIZES[form]
    place = content.index(mark) + after
    return content[:place] + size.to_bytes(width, order) + content[place + width :]


@pytest.mark.parametrize("form", SIZES)
def test_sizes_that_are_zero_or_too_small(form):
    whole = decoded(encoded(form))
    np.testing.assert_array_equal(decoded(stating(form, 0)), whole)
    with pytest.warns(mp.MirpyWarning, match="goes on after"):
        np.testing.assert_array_equal(decoded(stating(form, 20000)), whole)


@pytest.mark.parametrize("tail", [b"LIST" + struct.pack("<I", 9000) + b"x" * 9000, bytes(9000)])
def test_what_follows_the_samples_is_no_sound(tail):
    assert len(decoded(encoded("WAV") + tail)) == RATE


@pytest.mark.parametrize("stated", [2 * RATE, 0x7FFFFFFF, 0xFFFFFFFF, 0])
def test_a_wav_past_4_gb(tmp_path, stated):
    with (tmp_path / "long.wav").open("wb") as file:  # with a hole, which takes no space
        file.write(stating("WAV", stated))
        file.seek(44 + 2**32)
        file.write(encoded("WAV")[44:])
    excerpt = decoded(tmp_path / "long.wav", start=2**31 / RATE)
    np.testing.assert_array_equal(excerpt, decoded(encoded("WAV")))


def test_a_flac_that_was_cut_without_encoding_again(tmp_path):
    (tmp_path / "a.flac").write_bytes(
        encoded("FLAC", np.tile(SOUND, 6) * np.linspace(0, 1, 6 * RATE))
    )
    whole = decoded(copy(tmp_path / "a.flac", tmp_path / "b.flac", start=2))
    assert len(whole) == pytest.approx(4 * RATE, abs=4096)
    np.testing.assert_array_equal(decoded(tmp_path / "b.flac", start=2.5), whole[5 * RATE // 2 :])


def test_chained_ogg_may_repeat_a_stream_and_change_its_form():
    first = encoded("OGG", beeps([0.5], 1))
    stereo = encoded("OGG", np.c_[SOUND, SOUND][: RATE // 2] / 9, RATE // 2)
    samples = decoded(first + stereo + encoded("OGG", beeps([0.5], 1), subtype="OPUS") + first)
    assert len(samples) == 4 * RATE
    assert [first_after(samples, t) for t in (0, 1, 3)] == pytest.approx([0.5, 2.5, 3.5], abs=0.003)


@pytest.mark.parametrize("rate", [RATE, 16000])
def test_when_one_decoder_gives_up_the_other_goes_on(monkeypatch, rate):
    content = encoded("OGG", beeps([0.5, 5.5], 6)[:: RATE // rate], rate, "OPUS")
    whole, real = decoded(content), libsndfile._Sequential.read

    def read(file, **keywords):
        if file.tell():
            raise soundfile.SoundFileError
        return real(file, **keywords)

    mp.cache.clear()
    monkeypatch.setattr(libsndfile._Sequential, "read", read)
    relayed = decoded(content)
    assert len(relayed) == len(whole)
    assert np.corrcoef(relayed, whole)[0, 1] > 0.95


@pytest.mark.parametrize(
    ("ending", "codec"), [("aac", "aac"), ("mp3", "libmp3lame"), ("flac", "flac")]
)
def test_large_tags_at_either_end(tmp_path, ending, codec):
    content = write(tmp_path / f"a.{ending}", codec, [(0, SOUND)]).read_bytes()
    picture = np.random.default_rng(0).bytes(2**21)
    ape = picture + b"APETAGEX" + struct.pack("<IIII8x", 2000, len(picture) + 32, 1, 0)
    tagged = b"ID3\3\0\0\1\0\0\0" + picture + content + ape + b"TAG" + bytes(125)
    np.testing.assert_array_equal(decoded(tagged), decoded(content))


@pytest.mark.parametrize("container", ["spdif", "ac3"])
def test_ac3_that_calls_itself_samples(tmp_path, container):
    bursts = write(tmp_path / "a", "ac3", [(0, beeps([0.5], 1))], container=container).read_bytes()
    samples = decoded(encoded("WAV", np.frombuffer(bursts, "<i2").reshape(-1, 2)))
    assert first_after(samples, 0) == pytest.approx(0.5, abs=0.01)


@cache
def sample(form):
    return encoded(form, SOUND[:6000])


@settings(max_examples=400)
@given(
    st.sampled_from([*SIZES, "FLAC", "OGG", "MP3"]),
    st.lists(
        st.tuples(
            st.integers(-130, 130),
            st.sampled_from([b"\0" * 4, b"\xff" * 4, b"\x7f", b"\1", b"ID3", b"APETAGEX"]),
        ),
        max_size=3,
    ),
    st.none() | st.integers(1, 400),
)
def test_any_damage_to_a_header_ends_in_a_result_or_an_error(form, changes, length):
    content = bytearray(sample(form))
    for place, patch in changes:
        content[place % len(content) : place % len(content) + len(patch)] = patch
    tracemalloc.start()
    with suppress(mp.MirpyError), warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.MirpyWarning)
        assert len(decoded(content[:length])) < 100 * RATE
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200e6
