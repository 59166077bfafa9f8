"""Decoding by FFmpeg, through PyAV: MP3, AAC, WMA, video, and whatever libsndfile refuses."""

import os
from collections.abc import Generator, Iterator
from itertools import chain
from typing import Any, BinaryIO

import av
import numpy as np

from operators.audio.decoding import headers
from operators.audio.decoding.decoder import (
    PADDING,
    Chunks,
    NoSuchTrack,
    Samples,
    Track,
    Undecodable,
)
from operators.audio.decoding.timeline import Timeline

# Containers that hold their own audio. Playlists and scripts, which open other resources, are out.
CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,"
    "mpeg,mpegts,mxf,ogg,rm,spdif,tak,truehd,tta,w64,wav,wv"
)
OPTIONS = {"format_whitelist": CONTAINERS, "protocol_whitelist": "none"}
# Before version 19, PyAV refuses tags that are not UTF-8 unless told. Later, it cannot be told.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)
# Containers that record a length. For the others FFmpeg guesses one from the size of the file.
STATE_LENGTH = {"ape", "flac", "matroska", "mov", "tak", "tta", "wv"}
SILENCE = 2**16  # samples of it at a time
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
    """A `Source` for one sound track of a file, by default the one that a player would choose.

    It never seeks: FFmpeg lands near a time, not on a sample, and with a decoder in another state.
    The sound begins `lead` seconds in, or when its timestamps say.
    """

    def __init__(
        self,
        file: BinaryIO,
        container: str | None = None,
        track: int | None = None,
        lead: float = 0,
    ) -> None:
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
            self._choose(track)
            self._begin(counted, lead)
        except BaseException:
            self.close()
            raise

    def _choose(self, track: int | None) -> None:
        streams = self._container.streams
        if not streams.audio:
            raise Undecodable("it has no sound track")
        ranks = [
            (not _has(each, "default"), _has(each, "comment", "visual_impaired"))
            for each in streams.audio
        ]
        default = ranks.index(min(ranks))
        self.tracks = [_described(each, i == default) for i, each in enumerate(streams.audio)]
        self.track = default if track is None else track
        if self.track >= len(self.tracks):
            raise NoSuchTrack(len(self.tracks))
        self._stream = streams.audio[self.track]
        if self._stream.codec_context is None:
            raise Undecodable("its sound track is in an unknown encoding")
        pictures = [each for each in streams.video if not _has(each, "attached_pic")]
        self._timeline = Timeline(self._container, pictures)
        self._watched = pictures[:1] if self._timeline.is_broadcast else []

    def _begin(self, counted: bool, lead: float) -> None:
        # Headers can be wrong about rate and channels (HE-AAC, for one), so a frame decides.
        decoded = self._decode()
        first = next((frame for frame, _ in decoded), None)
        if first is None:
            raise Undecodable("it holds no samples that can be decoded")
        self._decoded = chain([(first, 0)], decoded)
        self.rate: int = first.sample_rate
        self.channels: int = first.layout.nb_channels
        self._lead = round((lead + self._timeline.lateness(_time(first), 0)) * self.rate)
        seconds = self._stated_seconds(counted, _time(first))
        self.frames: int | None = round(seconds * self.rate) if seconds else None

    def chunks(self, start: int) -> Chunks:
        position = yield from _silence(0, self._lead)
        for frame, lost in self._decoded:
            if frame.sample_rate != self.rate:
                raise Undecodable(
                    f"its sampling rate changes from {self.rate} to {frame.sample_rate} Hz at "
                    f"{position / self.rate:.3f} s"
                )
            if lost:  # silence in its place keeps the later beats on time
                self.gaps.append((position, lost * frame.samples))
                position = yield from _silence(position, lost * frame.samples)
            late = round(self._timeline.lateness(_time(frame), position / self.rate) * self.rate)
            position = yield from _silence(position, max(late, 0))
            end = position + max(0, frame.samples + min(late, 0))
            if end > max(start, position):
                yield position, _samples(frame)[:, position - end :]
            else:
                yield end, np.empty((1, 0))
            position = end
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
        # Whatever else ends an MP3, such as lyrics, arrives as one bad packet.
        self.cut_short |= lost > (self._container.format.name == "mp3")

    def _packets(self) -> Iterator[Any]:
        try:
            for packet in self._container.demux(self._stream, *self._watched):
                if packet.stream.index == self._stream.index:
                    yield packet
                elif packet.dts is not None:
                    self._timeline.see(float(packet.dts * packet.time_base))
        except IndexError:  # PyAV trips, at the very end, over a stream that appeared on the way
            return
        except av.FFmpegError:
            self.cut_short = True
            yield None  # drains the decoder

    def _stated_seconds(self, counted: bool, begins: float | None) -> float | None:
        name = self._container.format.name.split(",")[0]
        if not (name in STATE_LENGTH or (name == "mp3" and counted)):
            return None
        lead = self._lead / self.rate
        start = float((self._stream.start_time or 0) * (self._stream.time_base or 0))
        if begins is not None and begins > start + PADDING:
            # FFmpeg has not looked as far as the sound, and gives it the times of the whole film.
            lead -= begins - start
        if self._stream.duration and self._stream.time_base:
            return float(self._stream.duration * self._stream.time_base) + lead
        # Matroska states when a track ends, in a tag, and when the longest track ends.
        delay = start - lead
        try:
            hours, minutes, seconds = self._stream.metadata["DURATION"].split(":")
            return int(hours) * 3600 + int(minutes) * 60 + float(seconds) - delay
        except (KeyError, ValueError):
            if self._container.duration and len(self._container.streams) == 1:
                return self._container.duration / av.time_base - delay
        return None


def _has(stream: Any, *marks: str) -> bool:
    return any(stream.disposition & getattr(av.stream.Disposition, mark) for mark in marks)


def _described(stream: Any, is_default: bool) -> Track:
    context = stream.codec_context
    return {
        "rate": context.sample_rate if context else 0,
        "channels": context.layout.nb_channels if context else 0,
        "language": stream.metadata.get("language", "").replace("und", ""),
        "title": stream.metadata.get("title", ""),
        "default": is_default,
    }


def _time(frame: av.AudioFrame) -> float | None:
    return None if frame.pts is None or not frame.time_base else frame.time


def _silence(position: int, count: int) -> Generator[tuple[int, Samples], None, int]:
    """In pieces, however long it is. Returns the position after it."""
    for first in range(0, count, SILENCE):
        yield position + first, np.zeros((1, min(SILENCE, count - first)))
    return position + count


def _samples(frame: av.AudioFrame) -> Any:
    channels = frame.layout.nb_channels
    if frame.format.is_planar and channels > MOST_PLANES:
        (frame,) = av.AudioResampler(format=frame.format.packed).resample(frame)
    kind = np.dtype(SAMPLE_TYPES[frame.format.name.removesuffix("p")])
    planes: Any = frame.planes
    if frame.format.is_planar:
        values = np.array([np.frombuffer(plane, kind, frame.samples) for plane in planes])
    else:
        values = np.frombuffer(planes[0], kind, frame.samples * channels).reshape(-1, channels).T
    if kind.kind == "f":
        return values
    return values / 2.0 ** (8 * kind.itemsize - 1) - (kind.kind == "u")
