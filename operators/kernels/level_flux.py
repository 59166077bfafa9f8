"""The change in sound level from frame to frame, summed over bins."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel


@finite_kernel
def level_flux(levels: Array, step: int, leak: float, reach: int, memory: int) -> Array:
    """Each of ``(bins, frames)`` against the loudest bin within `reach`, `step` frames ago.

    That bin is sought over `memory` frames, which end `step` frames ago.
    """
    bins, frames = levels.shape
    total, share = np.zeros(frames), np.float32(leak)
    count = max(0, frames - step)
    earlier, spare = np.empty(count, levels.dtype), np.empty(count, levels.dtype)
    for k in range(bins):
        earlier[:] = -np.inf
        for neighbour in range(max(0, k - reach), min(bins, k + reach + 1)):
            _raise(earlier, levels[neighbour])
        covered = 1
        while covered < min(memory, count):  # each round doubles the frames that a maximum covers
            back = min(covered, memory - covered)
            for n in range(count):
                spare[n] = earlier[n]
            _raise(earlier[back:], spare)
            covered += back
        later, sums = levels[k, step:], total[step:]
        for n in range(count):
            change = later[n] - earlier[n]
            sums[n] += max(change, share * change)
    return total


@finite_kernel
def _raise(values: Array, floor: Array) -> None:
    for n in range(len(values)):
        values[n] = max(values[n], floor[n])
