"""Running medians, equal to `scipy.ndimage.median_filter` with its default reflected edges.

Each window is kept sorted. One pass of minima and maxima takes the oldest value out and puts the
newest in, without a branch, so that the inner loop runs across many independent lanes at once.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel

LANES = 128  # a window of them stays in the first-level cache
TILE = 64  # rows that are turned at a time, to use all of each cache line


def running_median(values: Array, size: int, axis: int) -> Array:
    """The median of `size` neighbours along one axis of a finite two-dimensional array."""
    lines = values if axis in (0, -2) else values.T
    # Reflection repeats with a period of twice the length.
    steps = np.arange(-(size // 2), len(lines) + (size - 1) // 2) % (2 * len(lines))
    steps = np.minimum(steps, 2 * len(lines) - 1 - steps)
    result = np.empty_like(lines)
    # A strip of lanes at a time. The lanes that the last strip lacks are worked on in vain.
    strip, medians = np.zeros((2, len(lines), LANES), lines.dtype)
    top = np.full(LANES, np.finfo(lines.dtype).max)
    for first in range(0, lines.shape[1], LANES):
        source, target = lines[:, first : first + LANES], result[:, first : first + LANES]
        _copy(source, strip[:, : source.shape[1]])
        _slide(strip, medians, steps, size, top)
        _copy(medians[:, : source.shape[1]], target)
    return result if lines is values else result.T


def _copy(source: Array, target: Array) -> None:
    if source.strides[1] == target.strides[1]:
        target[...] = source
        return
    for first in range(0, len(source), TILE):
        target[first : first + TILE] = source[first : first + TILE]


@finite_kernel
def _slide(strip: Array, medians: Array, steps: Array, size: int, top: Array) -> None:
    # Made here, for the loop vectorises only if the compiler knows that nothing overlaps them.
    window = np.empty((size + 1, LANES), strip.dtype)  # sorted, under a row of sentinels
    below = np.empty(LANES, strip.dtype)
    for rank in range(size + 1):
        for lane in range(LANES):
            window[rank, lane] = top[lane]
    for step in range(len(steps)):
        old = strip[steps[step - size]] if step >= size else top
        new = strip[steps[step]]
        for lane in range(LANES):
            below[lane] = -top[lane]
        for rank in range(size):
            for lane in range(LANES):
                here, above = window[rank, lane], window[rank + 1, lane]
                kept = here if here < old[lane] else above
                window[rank, lane] = max(below[lane], min(kept, new[lane]))
                below[lane] = kept
        if step >= size - 1:
            for lane in range(LANES):
                medians[step - size + 1, lane] = window[size // 2, lane]
