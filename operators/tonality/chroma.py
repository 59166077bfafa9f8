"""The chromagram: how much of each pitch there is. The constants are the toolbox's."""

import math

import numpy as np

from operators.curves.frames import frames_of
from operators.curves.rows import by_frame, like_frames
from operators.errors import MirpyError
from operators.graph import FrameClock, Kind, Local, Node, Signal
from operators.spectral.spectrum import BATCH, fft_size, frequencies, window_of

LOWEST, HIGHEST = 100.0, 6400.0  # Hz
RESOLUTION = 0.85 * (2 ** (1 / 12) - 1)  # of a frequency, which a frame must resolve
MIDDLE_C, ITS_NUMBER = 261.6256, 60  # Hz; in MIDI
GUARD = 1e-6
NOTES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


class RescaledSpectrum(Local):
    """The magnitudes up to 6400 Hz of frames whose samples are each rescaled to run from 0 to 1."""

    source: Node

    accepts = (Kind.FRAMES,)
    makes = Kind.SPECTRUM

    def apply(self, block: Signal) -> Signal:
        from scipy.fft import rfft

        from operators.kernels.rescaling import rescaled_frames

        frames, clock = frames_of(block), block.timing
        assert isinstance(clock, FrameClock)
        size, window = (
            fft_size(frames.length),
            window_of("hamming", frames.length).astype(np.float32),
        )
        bins = np.fft.rfftfreq(size, 1 / clock.parent.rate)
        bins = bins[bins <= HIGHEST]
        channels = np.array(frames.samples, np.float32, order="C", ndmin=2)
        padded = np.zeros((max(8, BATCH // size), size), np.float32)
        spectra = np.empty((len(channels), block.width, len(bins)), np.float32)
        for samples, out in zip(channels, spectra, strict=True):
            for first in range(0, block.width, len(padded)):
                starts = frames.starts[first : first + len(padded)]
                rescaled_frames(samples, starts, window, padded)
                np.abs(rfft(padded[: len(starts)])[:, : len(bins)], out=out[first:][: len(starts)])
        shape = (*frames.shape[:-2], len(bins), block.width)
        return block.replace(spectra.swapaxes(1, 2).reshape(shape), axis=bins)


class Semitones(Local):
    """The mean magnitude in each semitone of whole octaves from 100 Hz, with MIDI numbers as axis.

    Frames under 0.2 s cannot tell the lowest semitones apart, and start higher.
    """

    source: Node

    accepts = (Kind.SPECTRUM,)
    makes = Kind.CHROMAGRAM

    def apply(self, block: Signal) -> Signal:
        bins, low = frequencies(block), LOWEST
        if isinstance(block.clock, FrameClock):
            low = max(low, block.clock.parent.rate / block.clock.length / RESOLUTION)
        first, stop = bins.searchsorted(low), bins.searchsorted(HIGHEST, "right")
        if stop <= first or bins[stop - 1] < 2 * bins[first]:
            raise MirpyError(
                f"A chromagram needs an octave between {low:.0f} and {HIGHEST:g} Hz, which this "
                "spectrum lacks. Use longer frames, or a wider spectrum."
            )
        stop = bins.searchsorted(
            bins[first] * 2 ** int(math.log2(bins[stop - 1] / bins[first])), "right"
        )
        lowest, highest = np.round(12 * np.log2(bins[[first, stop - 1]] / MIDDLE_C)).astype(int)
        centres = MIDDLE_C * 2 ** (np.arange(lowest - 1, highest + 2) / 12)
        edges = bins[first:stop].searchsorted((centres[1:] + centres[:-1]) / 2)
        rows = np.pad(by_frame(block)[:, first:stop], ((0, 0), (0, 1)))
        sums, counts = np.add.reduceat(rows, edges, axis=1)[:, :-1], np.diff(edges)
        means = sums * ((counts > 0) / np.maximum(counts, 1))
        means[:, [0, -1]] /= 2
        return like_frames(block, means, axis=ITS_NUMBER + np.arange(lowest, highest + 1.0))


class Chroma(Local):
    """`Semitones` over their highest, after adding the octaves if `wrap`. NaN for silence."""

    source: Node
    wrap: bool = True

    accepts = (Kind.CHROMAGRAM,)

    def apply(self, block: Signal) -> Signal:
        rows, pitches = by_frame(block), frequencies(block)
        if self.wrap:
            rows, pitches = rows @ (pitches[:, None] % 12 == np.arange(12)), np.arange(12.0)
        tops = rows.max(axis=1, keepdims=True)
        values = np.where(tops > 0, rows / (tops + GUARD), np.nan)
        return like_frames(block, values, axis=pitches, labels=NOTES if self.wrap else None)
