"""The source of every graph: a file or an array, as one channel scaled to ±1."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import xxhash

from operators.audio.inspection import Inspection
from operators.errors import MirpyError
from operators.graph import Array, Kind, Node, NonNegative, Origin, Positive, SampleClock, Signal
from operators.limits import check_audio
from operators.progress import is_watched, progress

PRELUDE = 0.03  # seconds; our choice
LONG = 120.0  # seconds of audio from which a progress bar is worth showing; our choice


class Audio(Origin):
    """A recording. Channels are averaged; nothing is centred, normalised or resampled.

    Parameters
    ----------
    source
        A path, or samples as ``(samples,)``, ``(samples, channels)`` or ``(channels, samples)``.
        Integers are scaled by the range of their type. With no source this is the placeholder
        for a graph whose audio is not known yet: see `Node.bind`.
    rate
        The sampling rate of an array, in Hz.
    start, duration
        An excerpt, in seconds. Times in results remain times in the recording.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> mp.Audio(np.ones(8000), rate=8000, start=0.25, duration=0.5).compute().times[[0, -1]]
    array([0.25    , 0.749875])
    """

    source: Any = None
    rate: Positive | None = None
    _: KW_ONLY
    start: NonNegative = 0.0
    duration: Positive | None = None

    makes = Kind.WAVEFORM

    def check(self) -> None:
        if self.source is None or isinstance(self.source, str | bytes | os.PathLike):
            if self.rate is not None:
                raise MirpyError(
                    "rate is for arrays: a file states its own. To change it, use Resample."
                )
            if self.source is not None:
                self.settle(source=os.fsdecode(self.source))
            elif self.start or self.duration:
                raise MirpyError("The placeholder Audio() has no excerpt. Give it to the real one.")
        else:
            self.settle(source=_as_samples(self.source))
            if self.rate is None:
                raise MirpyError("An array has no sampling rate. Pass Audio(samples, rate=44100).")
            check_audio(self.name, self.rate, *_by_channel(self.source).shape)

    @property
    def name(self) -> str:
        """The path, or a word for the array, for use in messages."""
        return self.source if isinstance(self.source, str) else "The array"

    def token(self) -> str:
        content: Any = None
        if isinstance(self.source, str):
            content = self.source, _file_state(self.source)
        elif self.source is not None:
            data = np.ascontiguousarray(_by_channel(self.source).T)
            content = data.dtype.str, data.shape, xxhash.xxh3_128_hexdigest(data.data.cast("B"))
        return repr((content, self.rate, self.start, self.duration))

    def blocks(self, size: int) -> Iterator[Signal]:
        if self.source is None:
            raise MirpyError("This graph has no audio yet. Use graph.bind('song.wav') first.")
        if isinstance(self.source, str):
            from operators.audio.decoding import open_recording

            with open_recording(self.source) as recording:
                first, count = self._span(recording.rate)
                chunks = recording.blocks(size, first, count)
                seconds = self.duration or (recording.frames or 0) / recording.rate - self.start
                style = {"total": round(max(seconds, 0)) or None, "unit": "s", "unit_scale": True}
                with progress(not 0 < seconds < LONG and is_watched(), **style) as advance:
                    for block in self._checked(chunks, recording.rate, recording.notes):
                        yield block
                        advance(block.width / recording.rate)
        else:
            assert self.rate is not None
            first, count = self._span(self.rate)
            samples = _by_channel(self.source)[:, first:][:, :count]
            chunks = (_mono(samples[:, i : i + size]) for i in range(0, samples.shape[1], size))
            yield from self._checked(chunks, self.rate, [])

    def _excerpt(self, rate: float) -> tuple[int, int | None]:
        first = min(round(self.start * rate), 2**53)
        return first, None if self.duration is None else min(round(self.duration * rate), 2**53)

    def _prelude(self, rate: float) -> int:
        """How many samples are read before the excerpt, to know what it begins in the middle of."""
        return min(self._excerpt(rate)[0], round(PRELUDE * rate))

    def _span(self, rate: float) -> tuple[int, int | None]:
        """The first sample to read, and how many."""
        (first, count), early = self._excerpt(rate), self._prelude(rate)
        return first - early, None if count is None else count + early

    def _checked(self, chunks: Iterable[Array], rate: float, notes: list[str]) -> Iterator[Signal]:
        """The blocks of the excerpt, from chunks that begin at its `_prelude`."""
        first, count = self._excerpt(rate)
        clock = SampleClock(float(rate), start=first / rate)
        inspection, read = Inspection(self.name, clock), 0
        prelude, chunks = _split(chunks, self._prelude(rate))
        for chunk, following in pairwise(chain(chunks, [None])):
            assert chunk is not None
            inspection.add(chunk)
            block = Signal(chunk, clock, first=read, last=following is None, prelude=prelude)
            read += len(chunk)
            if block.last:
                if self.duration is not None and read + 1 < self.duration * rate:
                    short = f"ends {read / rate:.3f} s into an excerpt of {self.duration:g} s"
                    notes = [*notes, f"{self.name} {short}."]
                block = block.replace(notes=(*notes, *inspection.doubts()))
            yield block
        if not read:
            where = f" from {self.start:g} s on" if self.start else ""
            span = " in so short an excerpt" if count == 0 else where
            raise MirpyError(f"{self.name} has no samples{span}.")


def _split(chunks: Iterable[Array], count: int) -> tuple[Array | None, Iterator[Array]]:
    """The first `count` samples, and the chunks that follow them."""
    rest, head = iter(chunks), np.empty(0)
    if not count:
        return None, rest
    while len(head) <= count and (chunk := next(rest, None)) is not None:
        head = np.concatenate([head, chunk])
    return np.nan_to_num(head[:count]), chain([head[count:]] * (len(head) > count), rest)


def _as_samples(source: Any) -> Array:
    if isinstance(source, Node | Signal):
        raise MirpyError(f"Audio takes a path or an array, not a {type(source).__name__}.")
    if np.ma.is_masked(source):
        raise MirpyError("The array has masked samples. Fill them or cut them out.")
    try:
        samples = np.asarray(source)
    except ValueError as error:
        raise MirpyError(f"Audio cannot read these samples as an array: {error}") from error
    if samples.dtype.kind not in "fiu" or samples.ndim not in (1, 2):
        raise MirpyError(
            "Audio takes a path, or real samples in one or two dimensions; not a "
            f"{type(source).__name__} of {samples.dtype} with shape {samples.shape}."
        )
    if not samples.size:
        raise MirpyError("The array has no samples.")
    return samples


def _by_channel(samples: Array) -> Array:
    """``(channels, samples)``. The channels are whichever dimension is shorter."""
    samples = np.atleast_2d(samples)
    return samples if samples.shape[0] < samples.shape[1] else samples.T


def _mono(samples: Array) -> Array:
    with np.errstate(invalid="ignore", over="ignore"):  # such samples are refused by name later
        mono = samples[0].astype(float) if len(samples) == 1 else samples.mean(0, dtype=float)
    if samples.dtype.kind == "f":
        return mono
    # Python's own integers arrive as int64, which is no audio format: they are taken as 32-bit.
    half = 2.0 ** (8 * min(samples.dtype.itemsize, 4) - 1)
    return mono / half - (samples.dtype.kind == "u")


def _file_state(path: str) -> tuple[int, ...] | None:
    """What changes when a file is replaced or rewritten. None if it cannot be read."""
    try:
        status = Path(path).stat()
        # File times tick in steps of milliseconds or more, so the ends of the content count too.
        ends = xxhash.xxh3_64()
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                for offset in (0, status.st_size // 2, max(0, status.st_size - 2**16)):
                    file.seek(offset)
                    ends.update(file.read(2**16))
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns, ends.intdigest()
