"""Times follow the film's clock, and the right track and channel are read."""

import io
import pickle
from tempfile import TemporaryDirectory

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

import mirpy as mp
from mirpy.cli import main
from tests.operators.audio.films import RATE, beeps, first_after, write

pytestmark = pytest.mark.filterwarnings("ignore:.*silen")
KINDS = [
    ("mkv", "aac"), ("mkv", "pcm_s16le"), ("mkv", "libopus"), ("mkv", "ac3"), ("mp4", "aac"),
    ("mov", "alac"), ("ts", "mp2"), ("ts", "aac"), ("ts", "ac3"), ("mp4", "libmp3lame"),
]  # fmt: skip
PIECE = beeps([0.5], 1.536)  # a whole number of any codec's frames, but for Opus and ALAC


@settings(max_examples=40)
@given(
    st.sampled_from(KINDS),
    st.sampled_from([0, 0.3, 1.7]),
    st.sampled_from([0, 0.4, 2]),
    st.sampled_from([0, 0, 12]),
    st.integers(0, 3 * RATE),
    st.integers(1, RATE),
)
def test_a_sound_lands_at_its_time_and_an_excerpt_is_a_slice(kind, late, gap, clock, start, count):
    second = late + 1.536 + gap
    with TemporaryDirectory() as folder:
        pieces = [(late, PIECE), (second, PIECE)]
        path = write(f"{folder}/film.{kind[0]}", kind[1], pieces, seconds=7, clock=clock)
        whole = np.asarray(mp.Audio(path))
        count = min(count, len(whole) - start)
        excerpt = np.asarray(mp.Audio(path, start=start / RATE, duration=count / RATE))
    np.testing.assert_array_equal(excerpt, whole[start : start + count])
    for time in (late, second):  # an encoder's delay stays, as it is up to 24 ms
        assert first_after(whole, time) == pytest.approx(time + 0.5, abs=0.025)


def test_jitter_and_the_clock_of_mere_audio_change_nothing(tmp_path):
    film = write(tmp_path / "a.mkv", "pcm_s16le", [(0, PIECE)], seconds=2, jitter=0.011)
    audio = write(tmp_path / "a.mka", "pcm_s16le", [(5, PIECE)])
    for path in (film, audio):
        np.testing.assert_allclose(mp.Audio(path), PIECE, atol=2**-15)


def test_a_broadcast_keeps_a_long_gap_but_not_a_new_clock(tmp_path):
    gapped = write(tmp_path / "a.ts", "mp2", [(0, PIECE), (14, PIECE)], seconds=16)
    assert first_after(np.asarray(mp.Audio(gapped)), 1) == pytest.approx(14.5, abs=0.025)
    parts = [
        write(tmp_path / f"{at}.ts", "mp2", [(0, PIECE)], seconds=2, clock=at) for at in (0, 600)
    ]
    for order in (parts, parts[::-1]):
        assert mp.info(b"".join(part.read_bytes() for part in order)).duration < 4.1


def test_tracks_are_listed_and_chosen(tmp_path, capsys):
    tracks = [[(0, beeps([time], 2))] for time in (0.3, 0.9)]
    path = write(tmp_path / "a.mkv", "flac", *tracks, seconds=2, default=1)
    found = mp.info(path)
    assert (found.duration, found.rate, found.channels, found.track) == (2, RATE, 1, 1)
    assert [track["default"] for track in found.tracks] == [False, True]
    assert [first_after(np.asarray(mp.Audio(path, track=n)), 0) for n in (None, 0)] == [0.9, 0.3]
    table = mp.extract([mp.Audio(path, track=n) for n in (0, 1)], "lowenergy", workers=0)
    assert [name.split(".mkv")[1] for name in table.index] == [" [track 0]", " [track 1]"]
    assert main(["info", str(path)]) == 0
    assert "track 1: 48000 Hz, 1 channels (default)" in capsys.readouterr().out
    assert main(["analyze", str(path), "-f", "lowenergy", "--track", "2"]) == 1
    assert "no such sound track. It has 2" in capsys.readouterr().err


def test_channels_that_cancel_are_told_with_the_time_and_one_can_be_taken(tmp_path):
    left = np.random.default_rng(0).uniform(-0.5, 0.5, 6 * RATE)
    stereo = np.c_[left, left * np.where(np.arange(len(left)) < 3.5 * RATE, 1, -1)]
    soundfile.write(tmp_path / "a.wav", stereo, RATE, "DOUBLE")
    for arguments in [(stereo, RATE), (tmp_path / "a.wav",)]:
        with pytest.warns(mp.MirpyWarning, match=r"cancel one another between [34] and [67] s"):
            mp.Audio(*arguments).compute()
        np.testing.assert_array_equal(mp.Audio(*arguments, channel=1), stereo[:, 1])
        with pytest.raises(mp.MirpyError, match="no channel 2"):
            mp.Audio(*arguments, channel=2).compute()
    mp.Audio(np.c_[left, np.zeros((len(left), 63))], RATE).compute()  # one live channel of many


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg", "a.mp3"])
def test_a_file_in_memory_is_the_file(tmp_path, name):
    soundfile.write(tmp_path / name, PIECE, RATE)
    content, whole = (tmp_path / name).read_bytes(), np.asarray(mp.Audio(tmp_path / name))
    moved = io.BytesIO(content)
    moved.seek(9)
    with (tmp_path / name).open("rb") as file:
        for held in (content, bytearray(content), moved, file, bytes(tmp_path / name)):
            audio = pickle.loads(pickle.dumps(mp.Audio(held)))
            np.testing.assert_array_equal(audio, whole)
            assert len(repr(audio)) < 300
    assert moved.tell() == 9
    assert list(mp.extract(content, "lowenergy").index) == ["file 1"]


def test_what_is_in_memory_is_never_guessed_at():
    with pytest.raises(mp.MirpyError, match=r"^The file in memory is not audio.{,200}$"):
        mp.Audio(bytes(300_000)).compute()
    with pytest.raises(mp.MirpyError, match="frombuffer"):
        mp.Audio(bytearray(1000), RATE)
    with pytest.warns(mp.MirpyWarning, match="int16"):
        mp.Audio([0, 20000, -20000] * 100, RATE).compute()
    with pytest.raises(mp.MirpyError, match="Did you mean 'rate'"):
        mp.Audio(PIECE, sr=RATE)


def test_libsndfile_is_given_an_open_file_to_write(tmp_path, monkeypatch):
    given, real = [], soundfile.SoundFile
    with monkeypatch.context() as patch:
        patch.setattr(
            soundfile, "SoundFile", lambda f, *a, **k: given.append(f) or real(f, *a, **k)
        )
        mp.Audio(PIECE, RATE).save(tmp_path / "曲.wav")
    assert [type(file) for file in given] == [int]
    np.testing.assert_allclose(mp.Audio(tmp_path / "曲.wav"), PIECE, atol=1e-7)


@pytest.mark.filterwarnings("error:.*damaged")
def test_a_sound_that_starts_later_than_ffmpeg_looks_has_the_length_of_the_film(tmp_path):
    path = write(tmp_path / "film.mkv", "aac", [(20, beeps([0.5], 2))], seconds=22)
    assert mp.info(path).duration == pytest.approx(22, abs=0.05)
    assert first_after(np.asarray(mp.Audio(path)), 0) == pytest.approx(20.5, abs=0.025)
