"""Cutting a long spectrum into overlapping windows, and adding them back together.

Window k covers the frequency indices from ``lows[k]`` on, with the gains from ``offsets[k]`` up to
``offsets[k + 1]``. Indices below zero or above Nyquist mean the mirror image. Each window is
wrapped around its own row, whose inverse FFT is then the band's signal at a lower rate.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import kernel


@kernel
def cut(spectrum: Array, lows: Array, offsets: Array, gains: Array, rows: Array) -> None:
    """Fill `rows` with the windowed parts of the spectrum of a real signal of even length."""
    nyquist, width = len(spectrum) - 1, rows.shape[1]
    rows[:] = 0
    for k in range(len(lows)):
        place = lows[k] % width
        for i in range(offsets[k + 1] - offsets[k]):
            index = lows[k] + i
            if 0 <= index <= nyquist:
                value = spectrum[index]
            else:
                value = np.conj(spectrum[-index if index < 0 else 2 * nyquist - index])
            rows[k, place] = value * gains[offsets[k] + i]
            place = place + 1 if place + 1 < width else 0


@kernel
def paste(rows: Array, lows: Array, offsets: Array, gains: Array, spectrum: Array) -> None:
    """The adjoint of `cut`: add each windowed row, and its mirror image, to `spectrum`."""
    nyquist, width = len(spectrum) - 1, rows.shape[1]
    for k in range(len(lows)):
        place = lows[k] % width
        for i in range(offsets[k + 1] - offsets[k]):
            index, value = lows[k] + i, rows[k, place] * gains[offsets[k] + i]
            if 0 <= index <= nyquist:
                spectrum[index] += value
            if index <= 0 or index >= nyquist:
                spectrum[-index if index <= 0 else 2 * nyquist - index] += np.conj(value)
            place = place + 1 if place + 1 < width else 0
