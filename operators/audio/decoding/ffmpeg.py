"""Decoding by FFmpeg, through PyAV: MP3, AAC, WMA, video, and whatever libsndfile refuses."""

import os
from collections.abc import Iterator
from itertools import chain
from typing import Any, BinaryIO

import av
import numpy as np

from operators.audio.decoding import headers
from operators.audio.decoding.decoder import Chunks, Samples, Undecodable, average

# Containers that hold their own audio. Playlists and scripts, which open other resources, are out.
CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,"
    "mpeg,mpegts,mxf,ogg,rm,tak,truehd,tta,w64,wav,wv"
)
OPTIONS = {"format_whitelist": CONTAINERS, "protocol_whitelist": "none"}
# Before version 19, PyAV refuses tags that are not UTF-8 unless told. Later, it cannot be told.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)
# Containers that record a length. For the others FFmpeg guesses one from the size of the file.
STATE_LENGTH = {"ape", "flac", "matroska", "mov", "tak", "tta", "wv"}
PADDING = 0.25  # seconds by which a whole file may fall short of its stated length; our choice
MOST_FAILURES = 200  # undecodable packets in a row before giving up, some 5 s; our choice
MOST_PLANES = 7  # PyAV miscounts the planes of a frame that has more
SAMPLE_TYPES = {"u8": "u1", "s16": "i2", "s32": "i4", "s64": "i8", "flt": "f4", "dbl": "f8"}


class _Nameless:
    """A file as FFmpeg should see it: with no extension, and error codes for exceptions."""

    def __init__(self, file: BinaryIO) -> None:
        file.seek(0)
        self.read, self.tell, self._seek = file.read, file.tell, file.seek

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return self._seek(offset, whence)
        except OSError:  # a damaged header points before the start
            return -1


class FFmpeg:
    """A `Source` for the first sound track of a file.

    It never seeks: FFmpeg lands near a time, not on a sample, and with a decoder in another state.
    """

    def __init__(self, file: BinaryIO, container: str | None = None) -> None:
        self.cut_short = False
        self.gaps: list[tuple[int, int]] = []
        counted = headers.mp3_states_length(file)
        reader: Any = _Nameless(file)
        try:
            self._container = av.open(
                reader, "r", container, container_options=OPTIONS, **LENIENT_TAGS
            )
        except (av.FFmpegError, OSError) as error:
            raise Undecodable("its format is unknown or its header is damaged") from error
        try:
            self._begin(counted)
        except BaseException:
            self.close()
            raise

    def _begin(self, counted: bool) -> None:
        if not self._container.streams.audio:
            raise Undecodable("it has no sound track")
        self._stream = self._container.streams.audio[0]
        if self._stream.codec_context is None:
            raise Undecodable("its sound track is in an unknown encoding")
        # Headers can be wrong about rate and channels (HE-AAC, for one), so a frame decides.
        decoded = self._decode()
        first = next((frame for frame, _ in decoded), None)
        if first is None:
            raise Undecodable("it holds no samples that can be decoded")
        self._decoded = chain([(first, 0)], decoded)
        self.rate: int = first.sample_rate
        self.channels: int = first.layout.nb_channels
        seconds = self._stated_seconds(counted)
        self.frames: int | None = round(seconds * self.rate) if seconds else None

    def chunks(self, start: int) -> Chunks:
        position = 0
        for frame, lost in self._decoded:
            if frame.sample_rate != self.rate:
                raise Undecodable(
                    f"its sampling rate changes from {self.rate} to {frame.sample_rate} Hz at "
                    f"{position / self.rate:.3f} s"
                )
            if lost:  # silence in its place keeps the later beats on time
                self.gaps.append((position, lost * frame.samples))
                yield position, np.zeros(lost * frame.samples)
                position += lost * frame.samples
            if position + frame.samples > start:
                yield position, _mono(frame)
            else:
                yield position + frame.samples, np.empty(0)
            position += frame.samples
        if self.frames is not None and position < self.frames - PADDING * self.rate:
            self.cut_short = True

    def close(self) -> None:
        self._container.close()

    def _decode(self) -> Iterator[tuple[av.AudioFrame, int]]:
        """Each frame, with the number of packets that were lost just before it."""
        lost = 0
        for packet in self._packets():
            try:
                frames = self._stream.decode(packet)
            except av.FFmpegError:
                lost += 1
                if lost > MOST_FAILURES:
                    break
                continue
            if lost and (packet is None or not packet.size):
                break  # only the decoder's tail follows, so this is the end and not a gap
            for frame in frames:
                yield frame, lost
                lost = 0
        # Tags at the end of an MP3 arrive as one bad packet.
        self.cut_short |= lost > (self._container.format.name == "mp3")

    def _packets(self) -> Iterator[Any]:
        try:
            yield from self._container.demux(self._stream)
        except IndexError:  # PyAV trips, at the very end, over a stream that appeared on the way
            return
        except av.FFmpegError:
            self.cut_short = True
            yield None  # drains the decoder

    def _stated_seconds(self, counted: bool) -> float | None:
        name = self._container.format.name.split(",")[0]
        if not (name in STATE_LENGTH or (name == "mp3" and counted)):
            return None
        if self._stream.duration and self._stream.time_base:
            return float(self._stream.duration * self._stream.time_base)
        # Matroska states when a track ends, in a tag, and when the longest track ends.
        delay = float((self._stream.start_time or 0) * (self._stream.time_base or 0))
        try:
            hours, minutes, seconds = self._stream.metadata["DURATION"].split(":")
            return int(hours) * 3600 + int(minutes) * 60 + float(seconds) - delay
        except (KeyError, ValueError):
            if self._container.duration and len(self._container.streams) == 1:
                return self._container.duration / av.time_base - delay
        return None


def _mono(frame: av.AudioFrame) -> Samples:
    channels = frame.layout.nb_channels
    if frame.format.is_planar and channels > MOST_PLANES:
        (frame,) = av.AudioResampler(format=frame.format.packed).resample(frame)
    kind = np.dtype(SAMPLE_TYPES[frame.format.name.removesuffix("p")])
    planes: Any = frame.planes
    if frame.format.is_planar:
        values = np.array([np.frombuffer(plane, kind, frame.samples) for plane in planes])
    else:
        values = np.frombuffer(planes[0], kind, frame.samples * channels).reshape(-1, channels).T
    mono = average(values)
    return mono if kind.kind == "f" else mono / 2.0 ** (8 * kind.itemsize - 1) - (kind.kind == "u")
