"""An audio file as blocks of mono samples, whichever decoder reads it."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from operators.audio.decoding import headers
from operators.audio.decoding.decoder import Samples, Source, Undecodable
from operators.errors import MirpyError
from operators.limits import check_audio


class Recording:
    """An open audio file. `open_recording` makes one.

    Attributes
    ----------
    rate : int
        The sampling rate in Hz.
    channels : int
        The number of channels in the file.
    frames : int or None
        The length in samples, if the file states one. The decoded length can differ.
    notes : list of str
        The damage that `blocks` has met, as sentences for the user.
    """

    def __init__(self, name: str, file: BinaryIO) -> None:
        self._name, self._file = name, file
        self._cut_short = headers.is_cut_short(file)
        self._source, self._used = _decoder(file), False
        self.rate = self._source.rate
        self.channels = self._source.channels
        self.frames = self._source.frames
        self.notes: list[str] = []

    def blocks(self, size: int, start: int = 0, count: int | None = None) -> Iterator[Samples]:
        """Decode the file, or `count` samples of it from sample `start` on. One pass at a time.

        Yields
        ------
        ndarray of float64, shape (size,)
            The mean of the channels, scaled to ±1. The last block can be shorter, never empty.
        """
        if size < 1 or start < 0 or (count is not None and count < 0):
            raise ValueError(f"No such blocks: size={size}, start={start}, count={count}.")
        return _regroup(self._excerpt(start, None if count is None else start + count), size)

    def close(self) -> None:
        """Free the decoder."""
        self._source.close()

    def _excerpt(self, start: int, stop: int | None) -> Iterator[Samples]:
        if stop == start:
            return
        with _explained(self._name):
            if self._used:
                self.close()
                self._source = _decoder(self._file)
            self._used, end = True, 0
            for position, chunk in self._source.chunks(start):
                end = position + len(chunk)
                check_audio(self._name, self.rate, self.channels, end)
                yield chunk[max(0, start - position) : None if stop is None else stop - position]
                if stop is not None and end >= stop:
                    break
            else:
                self._note_truncation(start, end)
            self._note_gaps(start)

    def _note_truncation(self, start: int, end: int) -> None:
        if not (self._cut_short or self._source.cut_short):
            return
        frames = self.frames or 0
        stated = f" of {frames / self.rate:.3f} s" if frames > end else ""
        note = (
            f"{self._name} is truncated or damaged: only {end / self.rate:.3f} s"
            f"{stated} could be read."
        )
        if end <= start:
            raise MirpyError(f"{note} Get a whole copy of the file.")
        self._note(note)

    def _note_gaps(self, start: int) -> None:
        gaps = [(at, length) for at, length in self._source.gaps if at + length > start]
        if gaps:
            self._note(
                f"{self._name} is damaged at {gaps[0][0] / self.rate:.3f} s: silence replaces "
                f"{sum(length for _, length in gaps) / self.rate:.3f} s in all, and later times "
                "may be early."
            )

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


@contextmanager
def open_recording(path: str | os.PathLike[str]) -> Iterator[Recording]:
    """Open a local audio or video file. Its content decides the format, never its extension.

    Raises
    ------
    MirpyError
        If the file is missing, unreadable, not audio, or past the limits of `operators.limits`.
    """
    name = os.fsdecode(path)
    with _explained(name):
        file = _open_file(name)
    with file:
        with _explained(name):
            recording = Recording(name, file)
        with closing(recording):
            check_audio(name, recording.rate, recording.channels, recording.frames)
            yield recording


def _open_file(name: str) -> BinaryIO:
    try:
        status = Path(name).stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        remedy = (
            "mirpy reads local files only: download it." if "://" in name else "Check the path."
        )
        raise MirpyError(f"{name} does not exist. {remedy}") from None
    if stat.S_ISDIR(status.st_mode):
        raise MirpyError(f"{name or repr(name)} is a folder. Name an audio file in it.")
    if not stat.S_ISREG(status.st_mode):  # opening a pipe could wait for ever
        raise MirpyError(f"{name} is a pipe or a device. Save the audio to a file.")
    if not status.st_size:
        raise MirpyError(f"{name} is empty (0 bytes). Get a whole copy of the file.")
    return Path(name).open("rb", buffering=0)  # unbuffered, as libsndfile shares its position


def _decoder(file: BinaryIO) -> Source:
    """libsndfile where it is sound, and FFmpeg for the rest.

    libsndfile's MPEG decoder prints to the terminal, which only redirecting the standard error of
    the whole process could stop, and it ends a VBR file with no frame count at a guessed length.
    Of several Ogg streams in a row, libsndfile reads only the first.
    """
    container = headers.mpeg_container(file)
    if container is None and not headers.ogg_has_several_streams(file):
        from operators.audio.decoding.libsndfile import Libsndfile

        with suppress(Undecodable):
            return Libsndfile(file)
    from operators.audio.decoding.ffmpeg import FFmpeg

    return FFmpeg(file, container)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    """Turn a failure to read into an error that names the file."""
    try:
        yield
    except Undecodable as error:
        raise MirpyError(
            f"{name} is not audio that mirpy can read: {error}. If it plays elsewhere, convert it "
            "to WAV or FLAC."
        ) from error
    except OSError as error:
        raise MirpyError(f"{name} cannot be read: {error.strerror or error}.") from error


def _regroup(chunks: Iterable[Samples], size: int) -> Iterator[Samples]:
    """The same samples in new arrays of `size`. Memory follows what is read, not what is asked."""
    pieces: list[Samples] = []
    missing = size
    for chunk in chunks:
        while len(chunk) >= missing:
            yield np.concatenate([*pieces, chunk[:missing]])
            chunk, pieces, missing = chunk[missing:], [], size
        if len(chunk):
            pieces.append(chunk)
            missing -= len(chunk)
    if pieces:
        yield np.concatenate(pieces)
