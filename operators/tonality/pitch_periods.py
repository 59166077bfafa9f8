"""The autocorrelation of short frames of a waveform, whose peaks are the periods of its pitches.

This is the model of Tolonen and Karjalainen (2000), with the toolbox's constants.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from operators.curves.channels import Sum
from operators.curves.frames import Frames, frames_of
from operators.errors import MirpyError
from operators.graph import (
    Array,
    Fraction,
    FrameClock,
    Kind,
    Local,
    Node,
    Positive,
    Process,
    Signal,
    Streaming,
)
from operators.spectral.spectrum import BATCH, window_of

PITCH_FRAME, PITCH_HOP = 0.0464, 0.01  # seconds; the toolbox's
LOWEST_PITCH, HIGHEST_PITCH = 30.0, 1000.0  # Hz; the toolbox's
# At lag 0, for samples of about 1e-16 and 1e-20. Our choices: below any sound, above underflow.
FAINT, GONE = 1e-8, 1e-10


class PitchAutocor(Node):
    """The enhanced autocorrelation of each frame at the periods of pitches: ``(lags, frames)``.

    It stands for ``PitchPeriods(HeldFade(CompressedAutocor(frames)))``. A waveform is first split
    by the 2Channels `Filterbank`, unless it is in bands already, and cut into frames of 46.4 ms
    every 10 ms. Frames are taken as they are.

    Examples
    --------
    >>> import mirpy as mp, numpy as np

    >>> sawtooth = mp.Audio(np.arange(16000) % 80 / 80 - 0.5, rate=16000)
    >>> periods = PitchAutocor(sawtooth).compute()
    >>> print(f"{1 / periods.lags[periods.values[:, 50].argmax()]:.0f} Hz")
    200 Hz
    """

    source: Node

    accepts = (Kind.WAVEFORM, Kind.FRAMES)
    makes = Kind.WAVE_AUTOCORRELATION

    def rewrite(self) -> Node:
        from operators.spectral.filterbank import Filterbank

        source = self.source
        if source.kind is Kind.WAVEFORM:
            bands = source if is_in_bands(source) else Filterbank(source, "2Channels")
            source = Frames(bands, PITCH_FRAME, PITCH_HOP)
        return PitchPeriods(HeldFade(CompressedAutocor(source)))


def is_in_bands(node: Node) -> bool:
    from operators.spectral.filterbank import Filterbank

    if not node.inputs or (isinstance(node, Sum) and node.adjacent is None):
        return False
    return isinstance(node, Filterbank) or is_in_bands(node.inputs[0])


class CompressedAutocor(Local):
    """The inverse DFT of ``|DFT| ** 0.5`` of each frame, summed over channels: ``(lags, frames)``.

    The root, where a plain autocorrelation has a square, sharpens the peaks. Frames are centred and
    Hann-windowed, and the window's own decay is divided out. Lags run from 0 to half a frame,
    or to the first that reaches `longest` seconds.
    """

    source: Node
    exponent: Fraction = 0.5
    longest: Positive | None = None

    accepts = (Kind.FRAMES,)
    makes = Kind.WAVE_AUTOCORRELATION
    remedy = "Cut it into Frames first."

    def apply(self, block: Signal) -> Signal:
        from scipy.fft import irfft, rfft

        frames, clock = frames_of(block), block.timing
        assert isinstance(clock, FrameClock)
        length, count = frames.length, (frames.length + 1) // 2
        if length < 2:
            raise MirpyError("A frame of one sample has no autocorrelation. Use longer frames.")
        if self.longest:
            lags = (
                np.arange(min(count, int(self.longest * clock.parent.rate) + 3)) / clock.parent.rate
            )
            count = min(count, int(lags.searchsorted(self.longest)) + 1)
        window = window_of("hanning", length).astype(np.float32)
        rows = max(8, BATCH // length // 16 * 8)  # whole SIMD vectors, for two channels
        result = np.empty((block.width, count), np.float32)
        for first in range(0, block.width, rows):
            batch = np.ascontiguousarray(frames.rows(first, first + rows), np.float32)
            batch -= batch.mean(axis=-1, keepdims=True)
            batch *= window
            # Padding to a faster size would change the result, as the root is not linear.
            roots = np.abs(rfft(batch)) ** self.exponent
            summed = roots.reshape(-1, *roots.shape[-2:]).sum(axis=0)
            result[first : first + rows] = irfft(summed, length)[:, :count]
        result /= _window_decay(length)[:count]
        return block.replace(result.T, axis=np.arange(count) / clock.parent.rate)


@lru_cache(maxsize=8)
def _window_decay(length: int) -> Array:
    """The window's normalised autocorrelation, read one lag late as in the toolbox."""
    power = np.abs(np.fft.rfft(window_of("hanning", length), 2 * length)) ** 2
    decay = np.fft.irfft(power)
    return (decay[1 : (length + 1) // 2 + 1] / decay[0]).astype(np.float32)


class HeldFade(Streaming):
    """A waveform autocorrelation that keeps its last shape once it has faded to almost nothing.

    Filters ring on through digital silence, and `Similarity` ignores level. The instant at which
    the ringing becomes exactly zero, half a second later, would otherwise look like an onset.
    """

    source: Node

    accepts = (Kind.WAVE_AUTOCORRELATION,)

    def start(self, head: Signal) -> Process:
        before = np.zeros(head.shape[0], np.float32)

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal before
            values = block.values
            gone = np.flatnonzero(values[0] < GONE)
            if len(gone):
                values = values.copy(order="K")
            for column in gone:
                previous = values[:, column - 1] if column else before
                values[:, column] = previous if previous[0] < FAINT else 0
            before = values[:, -1].copy()
            yield block.replace(values)

        return process


class PitchPeriods(Local):
    """A waveform autocorrelation without the multiples of its peaks, from 1 ms to 1/30 s."""

    source: Node

    accepts = (Kind.WAVE_AUTOCORRELATION,)

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.enhancement import enhance_rows

        lags = block.lags
        first = int(np.searchsorted(lags, 1 / HIGHEST_PITCH))
        stop = int(np.searchsorted(lags, 1 / LOWEST_PITCH, side="right"))
        if stop - first < 3:
            raise MirpyError(
                f"Lags up to {lags[-1]:.3g} s hold too few periods of pitches from "
                f"{LOWEST_PITCH:g} to {HIGHEST_PITCH:g} Hz. Use frames of about {PITCH_FRAME} s."
            )
        curves, rows = block.values.T, max(1, BATCH // 4 // len(lags))
        result = np.empty((block.width, stop - first), np.float32)
        for row in range(0, block.width, rows):
            batch = np.ascontiguousarray(curves[row : row + rows], float)
            result[row : row + rows] = enhance_rows(batch, lags)[:, first:stop]
        return block.replace(result.T, axis=lags[first:stop])
