"""The envelope of a waveform: rectify, smooth forwards and backwards, keep every 16th sample.

Both smoothers first reduce each group of 16 samples to two weighted sums, and do the rest at the
low rate. They work in segments at fixed places in the recording, so that the size of the incoming
blocks has no say in the result.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import ClassVar

import numpy as np

from operators.graph import Array, Kind, Node, Process, SampleClock, Signal, Streaming

DECIMATION = 16  # the toolbox's
TIME_CONSTANT = 0.02  # seconds, of the IIR smoother; the toolbox's
REFLECTED = 3  # samples by which the IIR smoother extends each end; the toolbox's
LOOK_AHEAD = 37  # time constants; our choice: what comes later is below float64 rounding
HANN_LENGTH = 0.4  # seconds, of the whole window; the toolbox's
FFT_NOISE = 1e-13  # of a segment's peak; our choice: a hundred times the FFT's rounding error


class _Smoothing:
    """One run of a smoother. It turns blocks of samples into sums, for `smooth` to finish."""

    weights: Array  # (2, DECIMATION)

    def __init__(self, rate: float, bands: int) -> None:
        self.count = 0  # samples so far
        self.unfinished = np.zeros((2, bands))  # the sums of a group that a block ended within

    def push(self, samples: Array, last: bool) -> list[Array]:
        """The pieces of envelope ``(bands, time)`` that `samples` ``(bands, time)`` complete."""
        from operators.kernels.envelopes import rectified_sums

        phase = self.count % DECIMATION
        self.count += samples.shape[1]
        groups = -(-(phase + samples.shape[1]) // DECIMATION)
        # Rows a power of two apart, as in a whole block, would evict each other from the cache.
        sums = np.empty((2, len(samples), groups + 8))[..., :groups]
        rectified_sums(samples.T, phase, self.weights, sums)
        if phase:
            sums[..., 0] += self.unfinished
        if self.count % DECIMATION and not last:
            sums, self.unfinished = sums[..., :-1], sums[..., -1].copy()
        return list(self.smooth(sums, last)) if sums.size else []

    def smooth(self, sums: Array, last: bool) -> Iterator[Array]:
        raise NotImplementedError

    @property
    def final_group(self) -> int:
        """How many samples the last group has."""
        return (self.count - 1) % DECIMATION + 1


class _Exponential(_Smoothing):
    """A one-pole filter run both ways weighs a sample k places away by ``gain * pole**|k|``.

    So the result is a decayed sum over the past plus one over the future, and each can be carried
    exactly from one group to the next.
    """

    def __init__(self, rate: float, bands: int) -> None:
        super().__init__(rate, bands)
        self.pole = math.exp(-1 / (TIME_CONSTANT * rate))
        self.gain = (1 - self.pole) / (1 + self.pole)
        places = np.arange(DECIMATION)
        self.weights = self.gain * self.pole ** np.array([DECIMATION - places, places])
        self.ahead = math.ceil(LOOK_AHEAD * TIME_CONSTANT * rate / DECIMATION)
        self.head = self.tail = np.empty((bands, 0))  # the first and the latest rectified samples
        self.past: Array | None = None
        self.held = np.empty((2, bands, 0))  # sums over all the past, and over one group's future

    def push(self, samples: Array, last: bool) -> list[Array]:
        kept = REFLECTED + 1
        self.head = np.hstack([self.head, np.abs(samples[:, :kept])])[:, :kept]
        self.tail = np.hstack([self.tail, np.abs(samples[:, -kept:])])[:, -kept:]
        return super().push(samples, last)

    def smooth(self, sums: Array, last: bool) -> Iterator[Array]:
        from operators.kernels.envelopes import decay_backwards, decay_forwards

        if self.past is None:
            before = _reflection(self.head)
            self.past = self.pole * self._decayed(before, before[:, -1])
        factor, size = self.pole**DECIMATION, 4 * self.ahead
        decay_forwards(sums[0], factor, self.past)
        held = np.concatenate([self.held, sums], axis=-1)
        while held.shape[-1] > size + self.ahead:
            out = held[0, :, :size]
            decay_backwards(held[1, :, : size + self.ahead], factor, np.zeros(len(out)), out)
            yield out
            held = held[..., size:]
        if last:
            decay_backwards(held[1], factor, self._beyond(self.past), held[0])
            yield held[0]
        self.held = held.copy()

    def _beyond(self, past: Array) -> Array:
        """The sum over the future at the end of the last group, as the toolbox extends a signal."""
        missing = DECIMATION - self.final_group
        after = _reflection(self.tail[:, ::-1])
        level = past * (1 + self.pole) / self.pole ** (missing + 1)  # the forward pass at the end
        for sample in after.T:
            level = (1 - self.pole) * sample + self.pole * level
        return self._decayed(after, level) / self.pole**missing

    def _decayed(self, samples: Array, level: Array) -> Array:
        """The weighted sum of `REFLECTED` samples, followed by `level` for ever."""
        rest = level * self.pole**REFLECTED / (1 - self.pole)
        return self.gain * (samples @ self.pole ** np.arange(REFLECTED) + rest)


def _reflection(edge: Array) -> Array:
    """The odd reflection about the first column, going outwards."""
    return 2 * edge[:, :1] - edge[:, np.minimum(np.arange(1, REFLECTED + 1), edge.shape[1] - 1)]


class _HalfHann(_Smoothing):
    """Triangular means of the samples, convolved with every 16th value of the two-pass response.

    That is the same as filtering the samples with the response drawn in straight lines.
    """

    def __init__(self, rate: float, bands: int) -> None:
        super().__init__(rate, bands)
        rising = np.arange(DECIMATION) / DECIMATION
        self.weights = np.array([1 - rising, rising]) / DECIMATION
        self.reach, self.size, self.response = _half_hann_response(rate)
        self.rising: Array | None = None  # the latest group's share of the next mean
        self.held = np.empty((bands, 0))
        self.is_mirrored = False

    def smooth(self, sums: Array, last: bool) -> Iterator[Array]:
        held = np.hstack([self.held, self._means(sums, last)])
        if last or (not self.is_mirrored and held.shape[1] > self.reach):
            ends = 0 if self.is_mirrored else self.reach, self.reach if last else 0
            held, self.is_mirrored = np.pad(held, ((0, 0), ends), "reflect"), True
        while held.shape[1] >= (2 * self.reach + 1 if last else self.size):
            yield self._convolved(held[:, : self.size])
            held = held[:, self.size - 2 * self.reach :]
        self.held = held.copy()

    def _means(self, sums: Array, last: bool) -> Array:
        """At either end, a mean is taken over the samples that there are."""
        means, rising = sums
        cover = np.ones(means.shape[1])
        means[:, 1:] += rising[:, :-1]
        if self.rising is None:
            cover[0] -= self.weights[1].sum()
        else:
            means[:, 0] += self.rising
        self.rising = rising[:, -1].copy()
        if last:
            means[:, -1] += self.rising
            cover[-1] += self.final_group / DECIMATION - self.weights[0].sum()
        means[:, [0, -1]] /= cover[[0, -1]]
        return means

    def _convolved(self, segment: Array) -> Array:
        from scipy.fft import irfft, rfft

        spectrum = rfft(segment, self.size)
        spectrum *= self.response
        out = irfft(spectrum, self.size, overwrite_x=True)[:, 2 * self.reach : segment.shape[1]]
        # Rounding noise in digital silence would pass for rhythm once a frame is normalised.
        out[out < FFT_NOISE * segment.max(axis=1, keepdims=True)] = 0
        return out


@lru_cache(maxsize=32)
def _half_hann_response(rate: float) -> tuple[int, int, Array]:
    """The two-pass filter at the low rate: its reach to either side, an FFT size, its spectrum."""
    from scipy.fft import irfft, rfft

    length = math.floor(HANN_LENGTH * rate + 0.5)
    half = np.hanning(length)[(length + 1) // 2 - 1 :]
    size = 1 << (2 * len(half)).bit_length()
    side = irfft(np.abs(rfft(half, size)) ** 2)[: len(half) : DECIMATION]
    taps = np.concatenate([side[:0:-1], side])
    size = max(1024, 1 << (3 * len(taps)).bit_length())  # at most a third of it is overlap
    return len(side) - 1, size, rfft(taps / taps.sum(), size)


class _Smoother(Streaming):
    source: Node

    accepts = (Kind.WAVEFORM,)
    makes = Kind.ENVELOPE
    smoothing: ClassVar[type[_Smoothing]]

    def start(self, head: Signal) -> Process:
        assert isinstance(head.clock, SampleClock)
        clock = head.clock.decimated(DECIMATION)
        channels = head.shape[:-1]
        smoothing = self.smoothing(head.rate, math.prod(channels))

        def process(block: Signal) -> Iterator[Signal]:
            pieces = smoothing.push(block.values.reshape(-1, block.width), block.last)
            if pieces:
                values = np.hstack(pieces)
                np.maximum(values, 0, out=values)
                yield block.replace(values.reshape(*channels, -1), clock=clock)

        return process


class IIRSmoother(_Smoother):
    """The envelope of each channel, by a 20 ms one-pole low-pass run forwards and backwards.

    The result has a sixteenth of the waveform's rate, and equals the toolbox's, ends included.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> IIRSmoother(mp.Audio(np.tile([0.5, -0.5], 24), rate=8000)).compute().values
    array([0.5, 0.5, 0.5])
    """

    smoothing = _Exponential


class HalfHannSmoother(_Smoother):
    """The envelope of each channel, by the falling 200 ms of a Hann window run both ways.

    The result has a sixteenth of the waveform's rate. Unlike the toolbox's, the filter has unit
    gain and the ends are mirrored, so that they have no slope to be taken for an onset.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> HalfHannSmoother(mp.Audio(np.tile([0.5, -0.5], 24), rate=8000)).compute().values
    array([0.5, 0.5, 0.5])
    """

    smoothing = _HalfHann
