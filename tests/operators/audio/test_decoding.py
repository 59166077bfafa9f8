"""Every format opens, at any block size and from any sample; damage and bad paths are named."""

import os
import struct
from concurrent.futures import ThreadPoolExecutor

import av
import numpy as np
import pytest
import soundfile

from operators import limits
from operators.audio.decoding import open_recording
from operators.errors import MirpyError

RATE = 48000
LENGTH = 3 * RATE
BY_SOUNDFILE = {
    "u8.wav": {"subtype": "PCM_U8"},
    "24.wav": {"subtype": "PCM_24"},
    "float.wav": {"subtype": "FLOAT"},
    "adpcm.wav": {"subtype": "IMA_ADPCM"},
    "opus.ogg": {"subtype": "OPUS"},
    "vbr.mp3": {"bitrate_mode": "VARIABLE", "compression_level": 0.5},
    **{f"a.{ending}": {} for ending in ("wav", "aiff", "au", "caf", "rf64", "w64", "flac", "ogg")},
}
BY_PYAV = {
    "a.m4a": ("aac", {"movflags": "faststart"}),
    "alac.m4a": ("alac", {"movflags": "faststart"}),
    "a.aac": ("aac", {}),
    "a.wma": ("wmav2", {}),
    "a.mka": ("flac", {}),
    "uncounted.mp3": ("libmp3lame", {"write_xing": "0"}),
    "video.mp4": ("aac", {"movflags": "faststart"}),
    "video.avi": ("pcm_s16le", {}),
    "video.mkv": ("pcm_s16le", {}),
}
FORMATS = [*BY_SOUNDFILE, *BY_PYAV]
UNCHECKED_LENGTH = ("a.aac", "uncounted.mp3")


def sound(channels=2):
    """A sweep over bursts of noise, louder in each channel: no two stretches are alike."""
    time = np.arange(LENGTH) / RATE
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, LENGTH) * (time % 0.5 < 0.2)
    wave = 0.5 * np.sin(2 * np.pi * (200 + 100 * time) * time) + noise
    return np.outer(wave, np.arange(1, channels + 1) / channels)


def encode(path, codec, options=None, layout="stereo", video=False):
    with av.open(str(path), "w", options=options) as container:
        pictures = container.add_stream("mpeg4", 1, width=16, height=16) if video else None
        track = container.add_stream(codec, RATE, layout=layout) if codec else None
        if track:
            # Any less, and LAME lowers the level.
            track.codec_context.bit_rate = 320_000 if "mp3" in codec else 128_000
        if codec == "wavpack":  # its default is 8 bits
            track.codec_context.format = "s16p"
        if pictures:  # they outlast the sound
            for _ in range(5):
                black = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8), format="rgb24")
                container.mux(pictures.encode(black))
            container.mux(pictures.encode(None))
        if track:
            samples = np.round(sound(track.codec_context.layout.nb_channels) * 2**15).astype(
                np.int16
            )
            for start in range(0, LENGTH, 4800):
                piece = samples[start : start + 4800].reshape(1, -1)
                frame = av.AudioFrame.from_ndarray(piece, format="s16", layout=layout)
                frame.sample_rate, frame.pts = RATE, start
                container.mux(track.encode(frame))
            container.mux(track.encode(None))
    return path


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    for name, options in BY_SOUNDFILE.items():
        soundfile.write(folder / name, sound(), RATE, **options)
    for name, (codec, options) in BY_PYAV.items():
        encode(folder / name, codec, options, video=name.startswith("video"))
    return folder


@pytest.fixture
def saved(tmp_path):
    def save(content, name="clip"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


@pytest.fixture(autouse=True)
def nothing_is_printed(capfd):
    yield
    assert capfd.readouterr() == ("", "")


def read(path, start=0, count=None):
    with open_recording(path) as recording:
        return np.concatenate([[], *recording.blocks(2**40, start, count)]), recording.notes


def with_flac_length(content, frames):
    """The length is the last 36 bits of bytes 18 to 25."""
    field = int.from_bytes(content[18:26]) >> 36 << 36 | frames
    return content[:18] + field.to_bytes(8) + content[26:]


@pytest.mark.parametrize("name", FORMATS)
def test_format_gives_the_sound_that_was_written(files, name):
    with open_recording(files / name) as recording:
        samples = np.concatenate(list(recording.blocks(4096)))
    assert (recording.rate, recording.channels, recording.notes) == (RATE, 2, [])
    assert abs(len(samples) - LENGTH) <= 2304  # a codec's padding
    assert samples.std() == pytest.approx(sound().mean(1).std(), rel=0.03)


@pytest.mark.parametrize("name", ["a.wav", "24.wav", "a.flac", "alac.m4a", "a.mka", "video.mkv"])
def test_lossless_formats_are_right_to_one_step(files, name):
    np.testing.assert_allclose(read(files / name)[0], sound().mean(1), rtol=0, atol=2**-15)


def test_mp3_agrees_with_another_decoder(files):
    other = soundfile.read(files / "vbr.mp3")[0].mean(1)
    np.testing.assert_allclose(read(files / "vbr.mp3")[0], other, rtol=0, atol=1e-5)


@pytest.mark.parametrize("name", FORMATS)
def test_blocks_and_excerpts_are_slices_of_the_whole(files, name):
    whole = read(files / name)[0]
    end = len(whole)
    cases = [(997, 0, None), (end, 0, None), (1, 70001, 50), (4096, 33333, 40000), (64, 5, 0)]
    cases += [(512, end - 1, 10), (512, end, None), (512, 2**53, 1)]
    with open_recording(files / name) as recording:
        for size, start, count in cases:
            blocks = list(recording.blocks(size, start, count))
            assert all(len(block) == size for block in blocks[:-1])
            assert all(0 < len(block) <= size and block.flags.owndata for block in blocks)
            assert all(block.dtype == np.float64 for block in blocks)
            assert np.array_equal(np.concatenate([[], *blocks]), whole[start:][:count])
    assert not recording.notes


def test_many_channels_are_averaged(tmp_path):
    soundfile.write(tmp_path / "a.wav", sound(11), RATE, "DOUBLE")
    np.testing.assert_allclose(read(tmp_path / "a.wav")[0], sound(11).mean(1), atol=1e-15)
    planar = encode(tmp_path / "a.wv", "wavpack", layout="7.1")
    np.testing.assert_allclose(read(planar)[0], sound(8).mean(1), atol=2**-15)


@pytest.mark.parametrize("name", ["a.flac", "vbr.mp3", "a.m4a"])
@pytest.mark.parametrize("alias", ["a.WAV", "a.raw", "a.m3u8", "a", "Ω 曲, 'й'.mp3"])
def test_the_name_does_not_matter(files, saved, name, alias):
    copy = saved((files / name).read_bytes(), alias)
    assert np.array_equal(read(copy)[0], read(files / name)[0])


def test_flac_with_no_stated_length(files, saved):
    path = saved(with_flac_length((files / "a.flac").read_bytes(), 0))
    with open_recording(path) as recording:
        assert recording.frames is None
    samples, notes = read(path, 1000)
    assert np.array_equal(samples, read(files / "a.flac")[0][1000:]) and not notes


def test_wav_written_to_a_pipe_is_not_truncated(files, saved):
    content = (files / "a.wav").read_bytes()
    samples, notes = read(saved(content[:40] + b"\xff" * 4 + content[44:]))
    assert len(samples) == LENGTH and not notes


@pytest.mark.parametrize("name", ["vbr.mp3", "uncounted.mp3", "a.flac"])
def test_tags_are_not_damage(files, saved, name):
    picture = b"ID3\3\0\0\1\0\0\0" + bytes(2**21)
    samples, notes = read(saved(picture + (files / name).read_bytes() + b"TAG" + bytes(125)))
    assert np.array_equal(samples, read(files / name)[0]) and not notes


def test_chained_ogg_is_read_to_its_end(files, tmp_path, saved):
    soundfile.write(tmp_path / "b.ogg", sound(), RATE)
    samples, notes = read(saved((files / "a.ogg").read_bytes() + (tmp_path / "b.ogg").read_bytes()))
    assert abs(len(samples) - 2 * LENGTH) <= 2304 and not notes


@pytest.mark.parametrize("name", FORMATS)
def test_truncated_file_gives_its_beginning(files, saved, name):
    content = (files / name).read_bytes()
    path = saved(content[: len(content) * 3 // 4])
    samples, notes = read(path)
    assert LENGTH / 3 < len(samples) < LENGTH
    # The last packet may be partial, and those of WMA last 0.2 s.
    intact = len(samples) - (RATE // 5 if name == "a.wma" else 2304)
    assert np.array_equal(samples[:intact], read(files / name)[0][:intact])
    assert np.array_equal(read(path, 30000)[0], samples[30000:])
    assert read(path, 0, 1000)[1] == []
    if name not in UNCHECKED_LENGTH:
        (note,) = notes
        assert f"{path} is truncated" in note and f"{len(samples) / RATE:.3f} s" in note
        with pytest.raises(MirpyError, match="truncated"):
            read(path, LENGTH - 10)


@pytest.mark.parametrize("name", FORMATS)
def test_a_stump_is_an_error(files, saved, name):
    for size in (1, 4, 11, 24):
        path = saved((files / name).read_bytes()[:size])
        with pytest.raises(MirpyError, match=r"clip is (not audio|truncated)"):
            read(path)


def test_a_bad_packet_becomes_silence_and_later_sound_stays_on_time(files, saved):
    with av.open(str(files / "alac.m4a")) as container:
        offset = [packet.pos for packet in container.demux()][10]
    content = bytearray((files / "alac.m4a").read_bytes())
    content[offset : offset + 8] = b"\x5f" * 8
    samples, (note,) = read(saved(content))
    expected = read(files / "alac.m4a")[0]
    expected[10 * 4096 : 11 * 4096] = 0
    assert np.array_equal(samples, expected) and "damaged at 0.853 s" in note


def test_a_change_of_rate_is_refused(files, tmp_path, saved):
    soundfile.write(tmp_path / "b.mp3", sound(), 32000)
    path = saved((files / "uncounted.mp3").read_bytes() + (tmp_path / "b.mp3").read_bytes())
    with pytest.raises(MirpyError, match="48000 to 32000 Hz"):
        read(path)


def test_bad_paths_name_the_file_and_the_cause(tmp_path, saved):
    os.mkfifo(tmp_path / "fifo.wav")
    causes = {
        tmp_path / "missing.wav": "does not exist",
        tmp_path: "is a folder",
        tmp_path / "fifo.wav": "is a pipe",
        tmp_path / ("long" * 100): "cannot be read",
        saved(b"", "empty.wav"): "is empty",
        saved(b"Not a sound.\n" * 500, "text.mp3"): "is not audio",
        saved(np.random.default_rng(0).bytes(50000), "random.mp3"): "is not audio",
        encode(tmp_path / "mute.mp4", None, video=True): "no sound track",
    }
    for path, cause in causes.items():
        with pytest.raises(MirpyError, match=cause) as error:
            read(path)
        assert str(path) in str(error.value)


@pytest.mark.skipif(os.geteuid() == 0, reason="root reads any file")
def test_unreadable_file(saved):
    path = saved(b"RIFF")
    path.chmod(0)
    with pytest.raises(MirpyError, match="clip cannot be read: Permission denied"):
        read(path)


def test_urls_and_playlists_are_not_followed(files, saved):
    track = saved((files / "a.aac").read_bytes(), "a.aac")
    with pytest.raises(MirpyError, match="local files only"):
        read(track.as_uri())
    playlists = {
        "a.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n{track}\n#EXT-X-ENDLIST\n",
        "a.ffconcat": "ffconcat version 1.0\nfile a.aac\n",
    }
    for name, text in playlists.items():
        with pytest.raises(MirpyError, match="not audio"):
            read(saved(text.encode(), name))


def test_headers_past_the_limits_are_refused_on_opening(files, saved):
    wav = (files / "a.wav").read_bytes()
    causes = {
        "sampling rate of 10 Hz": wav[:22] + struct.pack("<HI", 2, 10) + wav[28:],
        "300 channels": wav[:22] + struct.pack("<HI", 300, RATE) + wav[28:],
        "hours": with_flac_length((files / "a.flac").read_bytes(), 2**35),
    }
    for cause, content in causes.items():
        with pytest.raises(MirpyError, match=cause), open_recording(saved(content)):
            pass


def test_an_unstated_length_is_limited_while_decoding(files, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DURATION", 1)
    with open_recording(files / "a.aac") as recording, pytest.raises(MirpyError, match="lasts"):
        list(recording.blocks(1000, start=2 * RATE))


def test_threads_get_the_same_samples(files):
    paths = [files / name for name in ("vbr.mp3", "a.ogg", "a.m4a", "a.flac")] * 2
    with ThreadPoolExecutor(4) as pool:
        for path, (samples, _) in zip(paths, pool.map(read, paths), strict=True):
            assert np.array_equal(samples, read(path)[0])


def test_tags_in_a_legacy_encoding_do_no_harm(tmp_path):
    path = tmp_path / "tagged.mp3"
    encode(path, "libmp3lame")
    title = b"TIT2\0\0\0\5\0\0\3caf\xe9"  # says that it is UTF-8, and is not
    path.write_bytes(b"ID3\4\0\0\0\0\0" + bytes([len(title)]) + title + path.read_bytes())
    with open_recording(path) as recording:
        assert sum(map(len, recording.blocks(4096))) > RATE // 2
