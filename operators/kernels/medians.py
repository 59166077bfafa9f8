"""Running medians, equal to `scipy.ndimage.median_filter` with its default reflected edges.

Each window is kept sorted. One pass of minima and maxima takes the oldest value out and puts the
newest in, without a branch, so that the inner loop runs across many independent lanes at once.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel, kernel

LANES = 128  # a window of them stays in the first-level cache


def running_median(values: Array, size: int, axis: int) -> Array:
    """The median of `size` neighbours along one axis of a finite two-dimensional array."""
    lines = values if axis in (0, -2) else values.T
    # Reflection repeats with a period of twice the length.
    steps = np.arange(-(size // 2), len(lines) + (size - 1) // 2) % (2 * len(lines))
    steps = np.minimum(steps, 2 * len(lines) - 1 - steps)
    turned = lines.strides[0] < lines.strides[1]
    source = np.require(lines.T if turned else lines, requirements=["C", "W"])
    result = np.empty_like(source)
    _medians(source, result, steps, size, turned)
    return result.T if turned == (lines is values) else result


@kernel
def _medians(source: Array, result: Array, steps: Array, size: int, turned: bool) -> None:
    """Along the rows' direction, or if `turned` along each row; a strip of lanes at a time."""
    width, length = source.shape if turned else source.shape[::-1]
    strip = np.zeros((length, LANES), source.dtype)
    medians = np.empty_like(strip)
    for first in range(0, width, LANES):
        lanes = min(LANES, width - first)
        if turned:
            _transpose(source, first, 0, strip, 0, 0, lanes, length)
        else:
            _copy(source, first, strip, 0, lanes)
        _slide(strip, medians, steps, size)
        if turned:
            _transpose(medians, 0, 0, result, first, 0, length, lanes)
        else:
            _copy(medians, 0, result, first, lanes)


@kernel
def _copy(source: Array, start: int, target: Array, place: int, count: int) -> None:
    for row in range(len(source)):
        old, new = source[row, start : start + count], target[row, place : place + count]
        for i in range(count):
            new[i] = old[i]


@kernel
def _transpose(
    source: Array,
    top: int,
    left: int,
    target: Array,
    row: int,
    column: int,
    height: int,
    width: int,
) -> None:
    for first in range(0, height, 16):  # in tiles, to use all of each cache line
        for j in range(width):
            for i in range(first, min(first + 16, height)):
                target[np.uint64(row + j), np.uint64(column + i)] = source[
                    np.uint64(top + i), np.uint64(left + j)
                ]


@finite_kernel
def _slide(strip: Array, medians: Array, steps: Array, size: int) -> None:
    top = np.full(LANES, np.finfo(strip.dtype).max, strip.dtype)
    window = np.full((size + 1, LANES), top[0], strip.dtype)  # sorted, under a row of sentinels
    below = np.empty(LANES, strip.dtype)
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
