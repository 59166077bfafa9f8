"""Cutting a long spectrum into overlapping windows, and adding them back together.

Window k covers the frequency indices from ``lows[k]`` on, with the gains from ``offsets[k]`` up to
``offsets[k + 1]``. Indices below zero or above Nyquist mean the mirror image, which
the spectrum holds for half a row at each end. Each window is
wrapped around its own row, whose inverse FFT is then the band's signal at a lower rate.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import kernel


def cut(spectrum: Array, lows: Array, offsets: Array, gains: Array, rows: Array) -> None:
    """Fill `rows` with the windowed parts of a `mirrored` spectrum."""
    rows.fill(0)
    _add_windows(spectrum, lows, offsets, gains, rows, False)


def paste(rows: Array, lows: Array, offsets: Array, gains: Array, spectrum: Array) -> None:
    """The adjoint of `cut`: add each windowed row to a spectrum that is yet to be `folded`."""
    _add_windows(spectrum, lows, offsets, gains, rows, True)


def mirrored(spectrum: Array, reach: int) -> Array:
    """The spectrum of a real signal of even length, with `reach` more bins at each end."""
    below, above = spectrum[reach:0:-1], spectrum[::-1][1 : reach + 1]
    return np.concatenate([below.conj(), spectrum, above.conj()])


def folded(spectrum: Array, reach: int) -> Array:
    """The adjoint of `mirrored`. Bins 0 and Nyquist are their own mirror images."""
    below, above = spectrum[reach::-1].conj(), spectrum[: -reach - 2 : -1].conj()
    inner = spectrum[reach:-reach]
    inner[: reach + 1] += below
    inner[-reach - 1 :] += above
    return inner


@kernel
def _add_windows(
    spectrum: Array, lows: Array, offsets: Array, gains: Array, rows: Array, backwards: bool
) -> None:
    width = rows.shape[1]
    for k in range(len(lows)):
        done, size = 0, offsets[k + 1] - offsets[k]
        while done < size:  # up to the end of the row, and then from its start
            place = (lows[k] + done) % width
            source, target = spectrum[width // 2 + lows[k] + done :], rows[k][place:]
            if backwards:
                source, target = target, source
            own, count = gains[offsets[k] + done :], min(size - done, width - place)
            for i in range(count):
                target[i] += complex(source[i].real * own[i], source[i].imag * own[i])
            done += count
