"""Sums over frames and segments, taken where the samples lie."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import summing_kernel


def windowed_sums(samples: Array, starts: Array, window: Array) -> Array:
    """For each windowed frame x: the sums of x², of x and of (-1)ⁿ x. ``(3, [channels], frames)``.

    The last two are the spectrum at 0 Hz and at the Nyquist frequency.
    """
    rows = np.require(samples, float, ["C", "W"]).reshape(-1, samples.shape[-1])
    signs = np.ones(len(window))
    signs[1::2] = -1
    sums = np.stack([_sums(row, starts, window.copy(), signs) for row in rows], axis=1)
    return sums.reshape(3, *samples.shape[:-1], -1)


@summing_kernel
def _sums(samples: Array, starts: Array, window: Array, signs: Array) -> Array:
    sums = np.empty((3, len(starts)))
    last, length = len(starts) - 1, len(window)
    for i in range(0, len(starts), 2):  # two frames share the reading of the window
        j = i + (i < last)
        one, other = samples[starts[i] :], samples[starts[j] :]
        energy = steady = alternating = energy2 = steady2 = alternating2 = 0.0
        for n in range(length):
            x, y = one[n] * window[n], other[n] * window[n]
            energy, energy2 = energy + x * x, energy2 + y * y
            steady, steady2 = steady + x, steady2 + y
            alternating, alternating2 = alternating + x * signs[n], alternating2 + y * signs[n]
        sums[0, i], sums[1, i], sums[2, i] = energy, steady, alternating
        sums[0, j], sums[1, j], sums[2, j] = energy2, steady2, alternating2
    return sums


def segment_moments(samples: Array, length: int) -> Array:
    """The mean and the mean square of each whole segment of `length` samples: ``(2, segments)``."""
    return _moments(np.require(samples, float, ["C", "W"]), length)


@summing_kernel
def _moments(samples: Array, length: int) -> Array:
    moments = np.empty((2, len(samples) // length))
    for i in range(moments.shape[1]):
        segment = samples[i * length : (i + 1) * length]
        total = squares = 0.0
        for n in range(length):
            total += segment[n]
            squares += segment[n] * segment[n]
        moments[0, i], moments[1, i] = total / length, squares / length
    return moments


def segment_changes(samples: Array, length: int) -> Array:
    """The mean square of the differences between neighbours, in each whole segment."""
    return _changes(np.require(samples, float, ["C", "W"]), length)


@summing_kernel
def _changes(samples: Array, length: int) -> Array:
    changes = np.empty(len(samples) // length)
    for i in range(len(changes)):
        segment = samples[max(i * length - 1, 0) : (i + 1) * length]
        later, total = segment[1:], 0.0
        for n in range(len(later)):
            total += (later[n] - segment[n]) * (later[n] - segment[n])
        changes[i] = total / length
    return changes
