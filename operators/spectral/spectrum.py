"""Short-time spectra."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np

from operators.curves.frames import Frames, frames_of
from operators.errors import MirpyError
from operators.graph import Array, FrameClock, Kind, Local, Node, Signal

Window = Literal["hamming", "hanning", "hann"]

BATCH = 2**17  # samples transformed at a time; our choice, so that they stay in the CPU's cache


@lru_cache(maxsize=32)
def window_of(name: Window, length: int) -> Array:
    """The toolbox's windows. ``"hanning"`` is ``"hann"`` without its zero ends."""
    if name == "hanning":
        return np.hanning(length + 2)[1:-1]
    return np.hanning(length) if name == "hann" else np.hamming(length)


def fft_size(length: int) -> int:
    """The power of two to which the toolbox pads a frame."""
    return max(2, 1 << (length - 1).bit_length())


class Spectrum(Local):
    """The spectrum of each frame, ``([channels], bins, frames)``, from 0 Hz to Nyquist, unscaled.

    Frames are padded to a power of two. A waveform is first cut into the default `Frames`.

    Parameters
    ----------
    window
        ``"hamming"``, ``"hann"``, or ``"hanning"``, which is Hann's without its zero ends.
    power
        1 for magnitude, 2 for power.
    phase
        Keep the complex values.
    """

    source: Node
    window: Window = "hamming"
    power: Literal[1, 2] = 1
    phase: bool = False

    accepts = (Kind.WAVEFORM, Kind.FRAMES)
    makes = Kind.SPECTRUM

    def check(self) -> None:
        if self.phase and self.power != 1:
            raise MirpyError("A power spectrum has no phase. Use phase=True or power=2, not both.")

    def rewrite(self) -> Node | None:
        if self.source.kind is Kind.WAVEFORM:
            return self.replace(source=Frames(self.source))
        return None

    def summed(self) -> Node | None:
        return SpectralEnergy(self.source, self.window) if self.power == 2 else None

    def _size(self, clock: FrameClock) -> int:
        return fft_size(clock.length)

    def apply(self, block: Signal) -> Signal:
        from scipy.fft import rfft

        frames, clock = frames_of(block), block.timing
        assert isinstance(clock, FrameClock)
        frames = replace(frames, samples=frames.samples.astype(np.float32, copy=False))
        window = window_of(self.window, frames.length).astype(np.float32)
        size, channels = self._size(clock), frames.shape[:-2]
        rows = max(8, BATCH // size)
        padded = np.zeros((*channels, rows, size), np.float32)
        dtype = np.complex64 if self.phase else np.float32
        spectra = np.empty((*channels, block.width, size // 2 + 1), dtype)
        for first in range(0, block.width, rows):
            out = spectra[..., first : first + rows, :]
            batch = padded[..., : out.shape[-2], :]
            np.multiply(frames.viewed(first, first + rows), window, out=batch[..., : frames.length])
            if self.phase:
                out[...] = rfft(batch)
            elif self.power == 1:
                np.abs(rfft(batch), out=out)
            else:
                np.square(np.abs(rfft(batch), out=out), out=out)
        bins = np.fft.rfftfreq(size, 1 / clock.parent.rate)
        return block.replace(spectra.swapaxes(-1, -2), axis=bins)


class SpectralEnergy(Local):
    """A power spectrum summed over its bins, without any FFT.

    By Parseval's theorem, all N bins add up to N times the energy of the windowed frame. Bins 0 to
    N/2 hold half of that, and the other half of the two bins that have no mirror image.
    """

    source: Node
    window: Window

    accepts = (Kind.FRAMES,)
    makes = Kind.ENVELOPE

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.energy import windowed_sums

        frames = frames_of(block)
        window = window_of(self.window, frames.length)
        energy, lowest, highest = windowed_sums(frames.samples, frames.starts, window)
        total = (fft_size(frames.length) * energy + lowest**2 + highest**2) / 2
        return block.replace(total.reshape(-1, block.width).sum(axis=0), axis=None)


def frequencies(spectrum: Signal) -> Array:
    """The frequency of each bin of a spectrum in Hz."""
    if spectrum.axis is None:
        raise MirpyError("This spectrum has lost its frequencies in a Sum. Use the one before it.")
    return spectrum.axis
