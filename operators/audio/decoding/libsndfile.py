"""Decoding by libsndfile, through soundfile: WAV, AIFF, FLAC, Ogg and their kin."""

import os
from io import FileIO
from typing import BinaryIO

import numpy as np
import soundfile

from operators.audio.decoding import headers
from operators.audio.decoding.decoder import PADDING, Chunks, Undecodable, only_track

CHUNK = 2**16  # values in one read, over all channels; our choice, to stay in the CPU's cache
UNSTATED = 2**62  # libsndfile gives an unknown length as about 2**63
# In other encodings a sample depends on earlier ones, and a seek lands only near the right value.
EXACT_SEEK = ("PCM_", "FLOAT", "DOUBLE", "ULAW", "ALAW")


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """soundfile seeks after each read of a seekable file, which fails where no length is stated."""

    def seekable(self) -> bool:
        return False


class Libsndfile:
    """A `Source` for what libsndfile reads."""

    def __init__(self, file: BinaryIO) -> None:
        self._start, stated = headers.flac_start(file), 0
        if self._start != "plain":  # libsndfile would stop at a length that is another file's
            file, stated = headers.without_flac_length(file)
        self._file = file
        self._sound = self._open()
        self.rate: int = self._sound.samplerate
        self.channels: int = self._sound.channels
        self.frames: int | None = self._sound.frames if self._sound.frames < UNSTATED else None
        if self._start == "remuxed":
            self.frames = stated or None
        self.tracks, self.track = only_track(self.rate, self.channels), 0
        self.cut_short = False
        self.gaps: list[tuple[int, int]] = []

    def chunks(self, start: int) -> Chunks:
        position = self._seek(start)
        buffer = np.empty((CHUNK // self.channels, self.channels))
        failed = False
        while not failed:
            try:
                count = len(self._sound.read(out=buffer))
            except soundfile.SoundFileError:
                failed, count = True, self._salvaged(position)
            if not count:
                break
            yield position, buffer[:count].T
            position += count
        # An Ogg states its length by a timestamp, which need not agree with the count.
        slack = PADDING * self.rate * (self._sound.format == "OGG")
        self.cut_short = failed if self.frames is None else position < self.frames - slack

    def close(self) -> None:
        self._sound.close()

    def _open(self) -> _Sequential:
        # A descriptor has no extension to mislead libsndfile. It gets a copy of ours, because it
        # closes the one it is given when it fails, even if asked not to.
        self._file.seek(0)
        try:
            return _Sequential(
                os.dup(self._file.fileno()) if isinstance(self._file, FileIO) else self._file
            )
        except soundfile.LibsndfileError as error:
            raise Undecodable(error.error_string) from error

    def _seek(self, start: int) -> int:
        """Go to `start` if that is exact, or else stay at the beginning. Returns the position."""
        is_exact = self._start == "plain" and self._sound.subtype.startswith(EXACT_SEEK)
        if not (start and self.frames and is_exact):
            return 0
        try:
            return self._sound.seek(min(start, self.frames - 1))
        except soundfile.SoundFileError:  # into the missing part of a FLAC; the decoder is spoilt
            self._sound.close()
            self._sound = self._open()
            return 0

    def _salvaged(self, position: int) -> int:
        """How many samples a failed read from `position` delivered before it failed."""
        try:
            return max(0, self._sound.tell() - position)
        except soundfile.SoundFileError:
            return 0
