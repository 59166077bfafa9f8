"""Running medians, equal to `scipy.ndimage.median_filter` with its default reflected edges.

Each window is kept sorted. One pass of minima and maxima takes the oldest value out and puts the
newest in, without a branch, so that the inner loop runs across many independent lanes at once.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel, kernel

LANES = 128  # a window of them stays in the first-level cache
RANKS = 4  # that are worked on while a lane is in a register
TILE = 16  # rows that are turned at a time, to use all of each cache line


def running_median(values: Array, size: int, axis: int) -> Array:
    """The median of `size` neighbours along one axis of a finite two-dimensional array."""
    lines = values if axis in (0, -2) else values.T
    # Reflection repeats with a period of twice the length.
    steps = np.arange(-(size // 2), len(lines) + (size - 1) // 2) % (2 * len(lines))
    steps = np.minimum(steps, 2 * len(lines) - 1 - steps)
    turned = lines.strides[0] < lines.strides[1]
    source = np.require(lines.T if turned else lines, requirements=["C", "W"])
    result, (length, width) = np.empty_like(source), lines.shape
    # A strip of lanes at a time. The lanes that the last strip lacks are worked on in vain.
    strip, medians = np.zeros((2, length, LANES), lines.dtype)
    top = np.full(LANES, np.finfo(lines.dtype).max)
    for first in range(0, width, LANES):
        part, lanes = slice(first, first + LANES), min(LANES, width - first)
        if turned:
            _transpose(source[part], strip, lanes, length)
        else:
            strip[:, :lanes] = source[:, part]
        _slide(strip, medians, steps, size, top)
        if turned:
            _transpose(medians, result[part], length, lanes)
        else:
            result[:, part] = medians[:, :lanes]
    return result.T if turned == (lines is values) else result


@kernel
def _transpose(source: Array, target: Array, height: int, width: int) -> None:
    for first in range(0, height, TILE):
        stop = first + TILE if first + TILE < height else height
        for j in range(width):
            for i in range(first, stop):
                target[np.uint64(j), np.uint64(i)] = source[np.uint64(i), np.uint64(j)]


@finite_kernel
def _slide(strip: Array, medians: Array, steps: Array, size: int, top: Array) -> None:
    # Made here, for the loop vectorises only if the compiler knows that nothing overlaps them.
    window = np.empty((size + RANKS) * LANES, strip.dtype)  # sorted, under rows of sentinels
    below = np.empty(LANES, strip.dtype)
    for n in range(len(window)):
        window[n] = top[0]
    for step in range(len(steps)):
        old = strip[steps[step - size]] if step >= size else top
        new = strip[steps[step]]
        for lane in range(LANES):
            below[lane] = -top[lane]
        for first in range(0, size, RANKS):
            for lane in range(LANES):
                leaving, coming, lower = old[lane], new[lane], below[lane]
                for rank in range(RANKS):
                    place = np.uint64((first + rank) * LANES + lane)
                    here, above = window[place], window[place + np.uint64(LANES)]
                    kept = here if here < leaving else above
                    window[place], lower = max(lower, min(kept, coming)), kept
                below[lane] = lower
        if step >= size - 1:
            for lane in range(LANES):
                medians[step - size + 1, lane] = window[np.uint64(size // 2 * LANES + lane)]
