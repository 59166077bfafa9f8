"""The change in sound level from frame to frame, summed over bins."""

from typing import Any

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel


def level_flux(levels: Array, step: int, leak: float, reach: int, memory: int) -> Array:
    """Each of ``(bins, frames)`` against the loudest bin within `reach`, `step` frames ago.

    That bin is sought over `memory` frames, which end `step` frames ago.
    """
    total = np.zeros(levels.shape[1])
    if len(total) > step:
        _add_rises(levels, step, np.float32(leak), reach, memory, total[step:])
    return total


@finite_kernel
def _add_rises(levels: Array, step: int, share: Any, reach: int, memory: int, sums: Array) -> None:
    bins, count = len(levels), len(sums)
    earlier, spare = np.empty(count, levels.dtype), np.empty(count, levels.dtype)
    for k in range(bins):
        for n in range(count):
            earlier[n] = levels[k, n]
        for neighbour in range(max(0, k - reach), min(bins, k + reach + 1)):
            if neighbour != k:
                _raise(earlier, levels[neighbour])
        covered = 1
        while covered < min(memory, count):  # each round doubles the frames that a maximum covers
            back = min(covered, memory - covered)
            for n in range(count):
                spare[n] = earlier[n]
            _raise(earlier[back:], spare)
            covered += back
        later = levels[k, step:]
        for n in range(count):
            change = later[n] - earlier[n]
            sums[n] += max(change, share * change)


@finite_kernel
def _raise(values: Array, floor: Array) -> None:
    for n in range(len(values)):
        values[n] = max(values[n], floor[n])
