"""A waveform or an envelope at another rate."""

import math
from collections.abc import Iterator

import numpy as np

from operators.errors import MirpyError
from operators.graph import (
    Array,
    Clock,
    FrameClock,
    Kind,
    Node,
    Positive,
    Process,
    SampleClock,
    Signal,
    Streaming,
)
from operators.limits import MAX_RATE, MIN_RATE

ZERO_CROSSINGS, KAISER_BETA = 10, 5.0  # of each side of the envelope's sinc; the toolbox's
MAX_TERM = 2**17  # of the ratio of rates; our choice: exact for whole audio rates up to 131 kHz
BLOCK_VALUES = 2**21  # in a block of the result, however much the rate rises; our choice


class Resample(Streaming):
    """A waveform or an envelope at `rate` Hz. The first value keeps its time.

    Waveforms go through soxr. Envelopes go through the toolbox's windowed sinc, but with their
    end values held, so that a level stays level to both ends, and are clipped at 0.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> audio = mp.Audio(np.sin(np.arange(16000.0)), rate=16000)
    >>> mp.compute(mp.Resample(audio, 8000), mp.Resample(mp.Envelope(audio), 200))
    (<waveform of shape (8000,) at 8000 Hz>, <envelope of shape (200,) at 200 Hz>)
    """

    source: Node
    rate: Positive

    accepts = (Kind.WAVEFORM, Kind.ENVELOPE)

    def check(self) -> None:
        lowest = MIN_RATE if self.source.kind is Kind.WAVEFORM else 0
        if not lowest <= self.rate <= MAX_RATE:
            raise MirpyError(
                f"Resample rate must be from {lowest} to {MAX_RATE} Hz for this "
                f"{self.source.kind}, not {self.rate:g}."
            )

    def start(self, head: Signal) -> Process:
        old = _mean_rate(head.timing)
        if math.isclose(old, self.rate, rel_tol=1e-12) and math.isclose(old, head.rate):
            return lambda block: (block,)
        channels = head.shape[:-1]
        count = math.prod(channels)
        converter = self._converter(old, count)
        clock = SampleClock(converter.rate, start=float(head.between(0, 1).times[0]))
        size = max(1, int(BLOCK_VALUES / count / max(1, self.rate / old)))

        def process(block: Signal) -> Iterator[Signal]:
            values = block.values.reshape(count, -1)
            for first in range(0, block.width, size):
                last = block.last and first + size >= block.width
                out = converter.push(values[:, first : first + size], last)
                yield block.replace(out.reshape(*channels, out.shape[1]), clock=clock)

        return process

    def _converter(self, old: float, channels: int) -> "_Soxr | _Polyphase":
        return (_Soxr if self.kind is Kind.WAVEFORM else _Polyphase)(old, self.rate, channels)


class ToolboxResample(Resample):
    """A waveform at `rate` Hz by the toolbox's windowed sinc, with zeros beyond its ends."""

    accepts = (Kind.WAVEFORM,)  # type: ignore[assignment]

    def _converter(self, old: float, channels: int) -> "_Polyphase":
        return _Polyphase(old, self.rate, channels, is_level=False)


def _mean_rate(clock: Clock) -> float:
    """Columns a second in the long run. The stated rate of frames is that of their first hop."""
    return _mean_rate(clock.parent) / clock.hop if isinstance(clock, FrameClock) else clock.rate


class _Soxr:
    def __init__(self, old: float, new: float, channels: int) -> None:
        import soxr

        self.rate = new
        self.stream = soxr.ResampleStream(old, new, channels, dtype="float64")

    def push(self, values: Array, last: bool) -> Array:
        return self.stream.resample_chunk(np.ascontiguousarray(values.T, float), last=last).T


class _Polyphase:
    """Resampling by the ratio ``up / down``. Positions are counted in `up` parts of a column."""

    def __init__(self, old: float, new: float, channels: int, is_level: bool = True) -> None:
        from fractions import Fraction

        if not 1 / MAX_TERM <= new / old <= MAX_TERM:
            raise MirpyError(
                f"Resample cannot go from {old:g} Hz to {new:g} Hz: the rates may differ by a "
                f"factor of at most {MAX_TERM}."
            )
        ratio = Fraction(min(old, new) / max(old, new)).limit_denominator(MAX_TERM)
        self.up, self.down = (ratio if new < old else 1 / ratio).as_integer_ratio()
        reached = old * self.up / self.down
        self.rate = new if math.isclose(reached, new, rel_tol=1e-12) else reached
        taps, self.is_level = _sinc_phases(self.up, max(self.up, self.down)), is_level
        # Phases of unequal gain would put a periodic ripple, a false pulse, on a steady level.
        self.taps = taps / (taps.sum(axis=1, keepdims=True) if is_level else taps.sum() / self.up)
        self.reach = self.taps.shape[1] // 2
        self.held = np.empty((channels, 0))
        self.position = 0  # where in `held` the next window starts

    def push(self, values: Array, last: bool) -> Array:
        from operators.kernels.envelopes import polyphase

        before = values[:, :1].repeat(0 if self.held.size else self.reach, axis=1)
        after = values[:, -1:].repeat(self.reach if last else 0, axis=1)
        held = np.ascontiguousarray(
            np.hstack([self.held, before * self.is_level, values, after * self.is_level])
        )
        stop = (held.shape[1] - 2 * self.reach) * self.up
        out = np.empty((len(held), max(0, -((self.position - stop) // self.down))))
        polyphase(held, self.taps, self.position, self.down, out)
        used, self.position = divmod(self.position + out.shape[1] * self.down, self.up)
        self.held = held[:, used:].copy()
        return np.maximum(out, 0, out=out) if self.is_level else out


def _sinc_phases(phases: int, spacing: int) -> Array:
    """A windowed sinc with zeros `spacing` apart, as ``(phases, taps)``."""
    from scipy.special import i0

    reach = -(-ZERO_CROSSINGS * spacing // phases)
    places = (np.arange(-reach, reach + 1) * phases - np.arange(phases)[:, None]) / spacing
    inside = 1 - (places / ZERO_CROSSINGS) ** 2
    return np.sinc(places) * i0(KAISER_BETA * np.sqrt(np.abs(inside))) * (inside >= 0)
