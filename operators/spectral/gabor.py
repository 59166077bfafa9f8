"""The mathematics of the invertible transforms, on plain arrays.

Both are banks of filters whose outputs are kept every `hop` samples, and both are linear. So a long
signal can be transformed piece by piece, and the pieces added where their margins overlap.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from operators.graph import Array
from operators.spectral.long_fft import long_irfft, long_rfft

BATCH = 2**16  # coefficients transformed at a time; our choice, to stay in the CPU's cache


class Bank(Protocol):
    @property
    def hop(self) -> int:
        """Samples from one column to the next."""

    @property
    def margin(self) -> int:
        """How many columns a sample reaches on either side."""

    @property
    def piece(self) -> int:
        """How many columns are best transformed at a time."""

    @property
    def frequencies(self) -> Array:
        """The centre of each bin in Hz."""

    def forward(self, samples: Array) -> Array:
        """``n * hop`` samples to ``(bins, margin + n + margin)`` coefficients."""

    def backward(self, coefficients: Array) -> Array:
        """``(bins, n)`` coefficients to ``(margin + n + margin) * hop`` samples."""


@dataclass(frozen=True)
class FourierBank:
    """Hann windows of four hops. Their squares add up to a constant, which gives the inverse."""

    rate: float
    hop: int
    margin: int = 2
    piece: int = 256

    @property
    def frequencies(self) -> Array:
        return np.fft.rfftfreq(4 * self.hop, 1 / self.rate)

    @cached_property
    def _window(self) -> Array:
        return np.hanning(4 * self.hop + 1)[:-1].astype(np.float32)

    def forward(self, samples: Array) -> Array:
        from scipy.fft import rfft

        padded = np.pad(samples, (4 * self.hop, 3 * self.hop))
        frames = sliding_window_view(padded, 4 * self.hop)[:: self.hop]
        return rfft(frames * self._window).T

    def backward(self, coefficients: Array) -> Array:
        from scipy.fft import irfft

        frames = irfft(coefficients.T)
        frames *= self._window / 1.5
        samples = np.zeros((len(frames) + 4, self.hop), np.float32)
        for quarter, part in enumerate(np.split(frames, 4, axis=1)):
            samples[quarter : quarter + len(frames)] += part
        return samples.ravel()


@dataclass(frozen=True)
class ConstantQBank:
    """A non-stationary Gabor frame: windows on the frequency axis, no wider than the column rate.

    Then nothing aliases, and dividing by the windows' summed squares inverts it. The windows are
    cos⁴, smooth enough for their responses to fall below -100 dB within the margin.
    """

    rate: float
    hop: int
    per_octave: int
    widening: float
    low: float
    high: float

    OVERLAP = 1.5  # a window reaches this many bins either side, plus the widening; our choice
    REACH = 5.0  # a response lasts this many seconds either side, over the widening in Hz; measured

    @property
    def margin(self) -> int:
        return math.ceil(self.REACH / self.widening * self.rate / self.hop)

    @property
    def piece(self) -> int:
        return max(1024, 1 << (6 * self.margin).bit_length()) - 2 * self.margin

    @cached_property
    def _layout(self) -> tuple[Array, Array]:
        """The centre and the half-width of every window from 0 Hz to Nyquist."""
        ratio = 2 ** (1 / self.per_octave) - 1
        widest = (self.rate / self.hop / 2 - self.widening) / self.OVERLAP
        finest = min(self.widening / 8, widest)
        centres = [0.0]
        while centres[-1] < self.rate / 2:
            centres.append(centres[-1] + min(max(centres[-1] * ratio, finest), widest))
        return np.array(centres[:-1]), self.OVERLAP * np.diff(centres) + self.widening

    @cached_property
    def _kept(self) -> slice:
        centres = self._layout[0]
        return slice(
            np.searchsorted(centres, self.low), np.searchsorted(centres, self.high, "right")
        )

    @property
    def frequencies(self) -> Array:
        return self._layout[0][self._kept]

    def forward(self, samples: Array) -> Array:
        from scipy.fft import ifft

        from operators.kernels.constant_q import cut, mirrored

        count = len(samples) // self.hop + 2 * self.margin
        width = _fast_width(count)
        padded = np.zeros(width * self.hop, np.float32)
        padded[self.margin * self.hop :][: len(samples)] = samples
        spectrum = mirrored(long_rfft(padded, width), width // 2)
        spectrum *= np.float32(2 / self.hop)  # a sine of amplitude 1 gives 1
        lows, offsets, gains = _windows(self, width, self._kept.start, self._kept.stop)
        result = np.empty((len(lows), count), np.complex64)
        rows = np.empty((max(1, BATCH // width), width), np.complex64)
        for first in range(0, len(lows), len(rows)):
            batch = rows[: len(lows) - first]
            cut(spectrum, lows[first:][: len(batch)], offsets[first:], gains, batch)
            result[first:][: len(batch)] = ifft(batch, overwrite_x=True)[:, :count]
        return result

    def backward(self, coefficients: Array) -> Array:
        from scipy.fft import fft

        from operators.kernels.constant_q import folded, paste

        count = coefficients.shape[1] + 2 * self.margin
        width = _fast_width(count)
        lows, offsets, gains = _windows(self, width, self._kept.start, self._kept.stop)
        spectrum = np.zeros(width * self.hop // 2 + 1 + width, np.complex64)
        rows = np.empty((max(1, BATCH // width), width), np.complex64)
        for first in range(0, len(lows), len(rows)):
            batch = rows[: len(lows) - first]
            batch[:, : self.margin] = batch[:, count - self.margin :] = 0
            batch[:, self.margin : count - self.margin] = coefficients[first:][: len(batch)]
            spectra = fft(batch, overwrite_x=True)
            paste(spectra, lows[first:][: len(batch)], offsets[first:], gains, spectrum)
        spectrum = folded(spectrum, width // 2)
        spectrum *= _dual_gain(self, width)
        return long_irfft(spectrum, width)[: count * self.hop]


def _fast_width(count: int) -> int:
    """The next of 4, 5, 6 or 8 times a power of two. Few widths mean few windows to design."""
    unit = 1 << max(1, (count - 1).bit_length() - 3)
    return unit * next(factor for factor in (4, 5, 6, 8) if unit * factor >= count)


@lru_cache(maxsize=24)
def _windows(
    bank: ConstantQBank, width: int, first: int, stop: int | None
) -> tuple[Array, Array, Array]:
    """Some of the windows, sampled for a piece of `width` columns, in the kernels' form."""
    centres, reaches = (part[first:stop] * width * bank.hop / bank.rate for part in bank._layout)
    lows = np.floor(centres - reaches).astype(np.int64) + 1
    sizes = np.minimum(np.ceil(centres + reaches).astype(np.int64) - lows, width)
    offsets = np.append(0, np.cumsum(sizes))
    distances = np.arange(offsets[-1]) + np.repeat(lows - centres - offsets[:-1], sizes)
    angles = (distances * np.repeat(np.pi / 2 / reaches, sizes)).astype(np.float32)
    return lows, offsets, np.square(np.square(np.cos(angles)))


@lru_cache(maxsize=12)
def _dual_gain(bank: ConstantQBank, width: int) -> Array:
    """One over the summed squares of all windows, kept or not, and over the scale of `forward`."""
    from operators.kernels.constant_q import cut, folded, paste

    lows, offsets, gains = _windows.__wrapped__(bank, width, 0, None)
    flat = np.ones(width * bank.hop // 2 + 1 + width, np.complex64)
    rows, total = np.empty((len(lows), width), np.complex64), np.zeros_like(flat)
    cut(flat, lows, offsets, gains, rows)
    paste(rows, lows, offsets, gains, total)
    return bank.hop / 2 / folded(total, width // 2).real
