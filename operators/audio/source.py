"""The source of every graph: a file or an array, as one channel scaled to ±1."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import xxhash

from operators.audio.channels import Downmix
from operators.audio.content import Content, understood
from operators.audio.inspection import Inspection
from operators.errors import MirpyError
from operators.graph import Array, Kind, NonNegative, Origin, Positive, SampleClock, Signal
from operators.graph.parameters import Whole
from operators.limits import check_audio
from operators.progress import is_watched, progress

PRELUDE = 0.03  # seconds; our choice
LONG = 120.0  # seconds of audio from which a progress bar is worth showing; our choice


class Audio(Origin):
    """A recording. Channels are averaged; nothing is centred, normalised or resampled.

    Parameters
    ----------
    source
        A path; a file in memory, as bytes or an open file; or samples as ``(samples,)``,
        ``(samples, channels)`` or ``(channels, samples)``. Integers are scaled by the range of
        their type. With no source this is the placeholder for a graph whose audio is not known
        yet: see `Node.bind`.
    rate
        The sampling rate of an array, in Hz.
    track, channel
        One sound track of a film, in place of its default one, and one channel, in place of the
        mean of all. Both count from 0, and `info` says how many there are.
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
    track: Whole | None = None
    channel: Whole | None = None

    makes = Kind.WAVEFORM

    def check(self) -> None:
        if self.source is None:
            if (
                any(value is not None for value in (self.duration, self.track, self.channel))
                or self.start
            ):
                raise MirpyError(
                    "The placeholder Audio() has no excerpt, track or channel. "
                    "Give it to the real one."
                )
        else:
            self.settle(source=understood(self.source, self.rate is not None))
        if not isinstance(self.source, np.ndarray):
            if self.rate is not None:
                raise MirpyError(
                    "rate is for arrays: a file states its own. To change it, use Resample."
                )
        elif self.rate is None:
            raise MirpyError("An array has no sampling rate. Pass Audio(samples, rate=44100).")
        elif self.track:
            raise MirpyError("An array has no sound tracks. For one of its channels, use channel=.")
        else:
            check_audio(self.name, self.rate, *by_channel(self.source).shape)

    @property
    def name(self) -> str:
        """The path, or a word for what is in memory, for use in messages."""
        if isinstance(self.source, Content):
            return Content.NAME
        return self.source if isinstance(self.source, str) else "The array"

    def token(self) -> str:
        content: Any = None
        if isinstance(self.source, str):
            content = self.source, _file_state(self.source)
        elif isinstance(self.source, Content):
            content = xxhash.xxh3_128_hexdigest(self.source)
        elif self.source is not None:
            data = np.ascontiguousarray(by_channel(self.source).T)
            content = data.dtype.str, data.shape, xxhash.xxh3_128_hexdigest(data.data.cast("B"))
        return repr((content, self.rate, self.start, self.duration, self.track, self.channel))

    def blocks(self, size: int) -> Iterator[Signal]:
        if self.source is None:
            raise MirpyError("This graph has no audio yet. Use graph.bind('song.wav') first.")
        return self._of_file(size) if self.rate is None else self._of_array(size, self.rate)

    def _of_file(self, size: int) -> Iterator[Signal]:
        from operators.audio.decoding import open_recording

        with open_recording(self.source, self.track, self.channel) as recording:
            chunks = recording.blocks(size, *self._span(recording.rate))
            seconds = self.duration or (recording.frames or 0) / recording.rate - self.start
            style = {"total": round(max(seconds, 0)) or None, "unit": "s", "unit_scale": True}
            with progress(not 0 < seconds < LONG and is_watched(), **style) as advance:
                for block in self._checked(chunks, recording.rate, lambda: recording.notes):
                    yield block
                    advance(block.width / recording.rate)

    def _of_array(self, size: int, rate: float) -> Iterator[Signal]:
        first, count = self._span(rate)
        samples = by_channel(self.source)[:, first:][:, :count]
        mix = Downmix(self.name, rate, len(samples), self.channel)
        starts = range(0, samples.shape[1], size)
        chunks = (mix(_scaled(samples[:, i : i + size]), first + i) for i in starts)
        return self._checked(chunks, rate, lambda: [*mix.doubts(), *_scale_doubts(samples)])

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

    def _checked(
        self, chunks: Iterable[Array], rate: float, told: Callable[[], list[str]]
    ) -> Iterator[Signal]:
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
                notes = told()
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


def by_channel(samples: Array) -> Array:
    """``(channels, samples)``. The channels are whichever dimension is shorter."""
    samples = np.atleast_2d(samples)
    return samples if samples.shape[0] < samples.shape[1] else samples.T


def _scaled(samples: Array) -> Array:
    if samples.dtype.kind == "f":
        return samples
    # Python's own integers arrive as int64, which is no audio format: they are taken as 32-bit.
    return samples / 2.0 ** (8 * min(samples.dtype.itemsize, 4) - 1) - (samples.dtype.kind == "u")


def _scale_doubts(samples: Array) -> Iterator[str]:
    if samples.dtype.kind in "iu" and samples.dtype.itemsize >= 4:
        peak = max(int(samples.max()), -int(samples.min()))
        if 0 < peak <= (2**15 if samples.dtype.itemsize == 4 else 2**23):
            yield (
                f"The array's integers are taken as 32-bit, but reach only {peak}, so it is very "
                "quiet. If they are 16-bit samples, pass numpy.array(samples, 'int16'); for any "
                "other scale, divide them by it."
            )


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
