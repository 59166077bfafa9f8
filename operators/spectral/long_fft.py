"""One long real FFT as many short ones (Bailey's four steps), in float32.

scipy transforms several rows at once and within the cache, but one long row neither way. With the
samples laid out as ``(width, length)``, bin ``k + width * m`` comes from an FFT down the columns, a
turn of each phase, and an FFT along the rows. `width` is even.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from operators.graph import Array


@lru_cache(maxsize=12)
def _turns(width: int, length: int) -> Array:
    steps = np.outer(np.arange(width // 2 + 1), np.arange(length))
    angles = (steps * (-2 * np.pi / (width * length))).astype(np.float32)
    return np.cos(angles) + np.complex64(1j) * np.sin(angles)


def long_rfft(samples: Array, width: int) -> Array:
    """`scipy.fft.rfft` of a multiple of `width` samples."""
    from scipy.fft import fft, rfft

    length, half = len(samples) // width, width // 2
    rows = rfft(samples.reshape(width, length), axis=0)
    rows *= _turns(width, length)
    rows = fft(rows, overwrite_x=True)
    spectrum = np.empty((length // 2 + 1, width), np.complex64)
    spectrum[:, : half + 1] = rows[:, : len(spectrum)].T
    np.conjugate(rows[half - 1 : 0 : -1, ::-1][:, : len(spectrum)].T, out=spectrum[:, half + 1 :])
    return spectrum.ravel()[: len(samples) // 2 + 1]


def long_irfft(spectrum: Array, width: int) -> Array:
    """The inverse of `long_rfft`."""
    from scipy.fft import ifft, irfft

    length, half = 2 * (len(spectrum) - 1) // width, width // 2
    direct = (length + 1) // 2  # the other columns lie above Nyquist, and are mirror images
    rows = np.empty((half + 1, length), np.complex64)
    rows[:, :direct] = sliding_window_view(spectrum, half + 1)[::width][:direct].T
    mirror = sliding_window_view(spectrum, half + 1)[half::width][: length - direct]
    np.conjugate(mirror[::-1, ::-1].T, out=rows[:, direct:])
    rows = ifft(rows, overwrite_x=True)
    rows *= _turns(width, length).conj()
    return irfft(rows, width, axis=0).ravel()
