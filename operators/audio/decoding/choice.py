"""Which decoder reads a file, or which ones in turn."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import BinaryIO

import numpy as np

from operators.audio.decoding import headers, uncompressed
from operators.audio.decoding.decoder import PADDING, Chunks, NoSuchTrack, Source, Undecodable
from operators.audio.decoding.spliced import read, spliced


def decoder(file: BinaryIO, track: int | None) -> Source:
    """libsndfile where it is sound, and FFmpeg for the rest.

    libsndfile's MPEG decoder prints to the terminal, which only redirecting the standard error of
    the whole process could stop, and it ends a VBR file with no frame count at a guessed length.
    """
    if container := headers.mpeg_container(file):
        return _ffmpeg(headers.without_tags(file, keep_first=True), container, track)
    file = headers.without_tags(file)
    if len(links := headers.ogg_links(file)) > 1:
        return _Chain([partial(decoder, spliced(file, link), track) for link in links])
    if hidden := uncompressed.disguised(file):
        with suppress(Undecodable):
            return _ffmpeg(hidden[0], hidden[1], track, hidden[2])
    if not headers.ogg_is_multiplexed(file):
        from operators.audio.decoding.libsndfile import Libsndfile

        is_compressed = read(file, 0, 4) in (b"OggS", b"fLaC")  # before libsndfile has the position
        with suppress(Undecodable):
            source: Source = Libsndfile(file)
            if track:
                source.close()
                raise NoSuchTrack(1)
            return _Relay(source, partial(_ffmpeg, file)) if is_compressed else source
    return _ffmpeg(file, None, track)


def _ffmpeg(
    file: BinaryIO, container: str | None = None, track: int | None = None, lead: float = 0
) -> Source:
    from operators.audio.decoding.ffmpeg import FFmpeg

    return FFmpeg(file, container, track, lead)


class _Several:
    """A source that begins as `first` does."""

    def __init__(self, first: Source) -> None:
        self._source = first
        self.rate, self.channels, self.frames = first.rate, first.channels, first.frames
        self.tracks, self.track = first.tracks, first.track
        self.cut_short, self.gaps = False, list[tuple[int, int]]()

    def close(self) -> None:
        self._source.close()

    def _go_on_with(self, source: Source) -> Iterator[np.ndarray]:
        """All samples of another source, at this one's rate."""
        self.close()
        self._source = source
        if source.rate == self.rate:
            yield from (chunk for _, chunk in source.chunks(0))
            return
        import soxr

        stream = soxr.ResampleStream(source.rate, self.rate, source.channels, dtype="float64")
        for _, chunk in source.chunks(0):
            if len(chunk) not in (1, source.channels):
                raise Undecodable("its channels and its sampling rate both change")
            frames = np.broadcast_to(chunk, (source.channels, chunk.shape[1])).T
            yield stream.resample_chunk(np.array(frames, float, order="C")).T
        yield stream.resample_chunk(np.empty((0, source.channels)), last=True).T


class _Relay(_Several):
    """One decoder, and from where it gives up another."""

    def __init__(self, first: Source, second: Callable[[], Source]) -> None:
        super().__init__(first)
        self._second = second

    def chunks(self, start: int) -> Chunks:
        reached = position = 0
        for at, chunk in self._source.chunks(start):
            yield at, chunk
            reached = at + chunk.shape[1]
        self.cut_short = self._source.cut_short
        if self.cut_short:
            with suppress(Undecodable):
                for chunk in self._go_on_with(self._second()):
                    if position + chunk.shape[1] > reached:
                        yield max(position, reached), chunk[:, max(reached - position, 0) :]
                    position += chunk.shape[1]
                self.gaps = [gap for gap in self._source.gaps if sum(gap) > reached]
                is_short = position < (self.frames or 0) - PADDING * self.rate
                self.cut_short = self._source.cut_short or position <= reached or is_short


class _Chain(_Several):
    """Streams in a row, each with a decoder of its own."""

    def __init__(self, links: list[Callable[[], Source]]) -> None:
        super().__init__(links[0]())
        self._links, self.frames = links, None

    def chunks(self, start: int) -> Chunks:
        position = 0
        for link in self._links:
            try:
                source = link()
            except Undecodable:  # as where a capture stops within the header of a stream
                self.cut_short = True
                continue
            for chunk in self._go_on_with(source):
                yield position, chunk
                position += chunk.shape[1]
