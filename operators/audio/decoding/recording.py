"""An audio file as blocks of mono samples, whichever decoder reads it."""

import io
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from operators.audio.channels import Downmix
from operators.audio.content import Content
from operators.audio.decoding import headers
from operators.audio.decoding.choice import decoder
from operators.audio.decoding.decoder import NoSuchTrack, Samples, Undecodable
from operators.audio.decoding.spliced import spliced
from operators.audio.decoding.uncompressed import with_true_size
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
    tracks : list of dict
        The sound tracks, and `track` is the number of the one that is read.
    notes : list of str
        The damage that `blocks` has met, as sentences for the user.
    """

    def __init__(self, name: str, file: BinaryIO, track: int | None, channel: int | None) -> None:
        self._file, self._is_understated = with_true_size(file)
        self._name, self._asked, self._channel = name, track, channel
        self._cut_short = headers.is_cut_short(self._file)
        self._source, self._used = decoder(self._file, track), False
        self.rate, self.channels = self._source.rate, self._source.channels
        self.tracks, self.track = self._source.tracks, self._source.track
        self.frames = self._source.frames
        self.notes: list[str] = []

    def blocks(self, size: int, start: int = 0, count: int | None = None) -> Iterator[Samples]:
        """Decode the file, or `count` samples of it from sample `start` on. One pass at a time.

        Yields
        ------
        ndarray of float64, shape (size,)
            The channel, or the mean, scaled to ±1. The last block can be shorter, never empty.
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
                self._source = decoder(self._file, self._asked)
            self._used, end = True, 0
            mix = Downmix(self._name, self.rate, self.channels, self._channel)
            for position, chunk in self._source.chunks(start):
                end = position + chunk.shape[1]
                check_audio(self._name, self.rate, self.channels, end)
                if end > start:
                    part = slice(
                        max(0, start - position), None if stop is None else stop - position
                    )
                    yield mix(chunk[:, part], max(start, position))
                if stop is not None and end >= stop:
                    break
            else:
                self._note_truncation(start, end)
            self._note_gaps(start)
            for doubt in mix.doubts():
                self._note(doubt)

    def _note_truncation(self, start: int, end: int) -> None:
        if self._is_understated:
            self._note(
                f"{self._name} goes on after the end that its header states, as when a recorder "
                f"stops abruptly. All {end / self.rate:.3f} s were read as sound."
            )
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
def open_recording(
    path: str | os.PathLike[str] | Content, track: int | None = None, channel: int | None = None
) -> Iterator[Recording]:
    """Open an audio or video file. Its content decides the format, never its extension.

    Raises
    ------
    MirpyError
        If the file is missing, unreadable, not audio, or past the limits of `operators.limits`.
    """
    name = Content.NAME if isinstance(path, Content) else os.fsdecode(path)
    with _explained(name):
        file = _in_memory(path) if isinstance(path, Content) else _open_file(name)
    with file:
        with _explained(name):
            recording = Recording(name, file, track, channel)
        with closing(recording):
            check_audio(name, recording.rate, recording.channels, recording.frames)
            yield recording


def _in_memory(content: Content) -> BinaryIO:
    return spliced(io.BytesIO(content), range(len(content)))  # which forgives a wild seek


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


@contextmanager
def _explained(name: str) -> Iterator[None]:
    """Turn a failure to read into an error that names the file."""
    try:
        yield
    except NoSuchTrack as error:
        raise MirpyError(
            f"{name} has no such sound track. It has {error}, counted from 0; info() lists them."
        ) from None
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
