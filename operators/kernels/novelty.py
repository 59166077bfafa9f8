"""Inner products of frames that are near one another."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import summing_kernel


@summing_kernel
def near_products(frames: Array, reach: int) -> Array:
    """``frames[i] @ frames[i + j]`` at ``[j, i]``, for j up to `reach`; NaN past the last frame.

    `frames` is ``(count, size)`` in float32. Sums are in float64, so none overflows or vanishes.
    """
    count, size = frames.shape
    products = np.empty((reach + 1, count))
    for i in range(count):
        for j in range(reach + 1):
            total = np.nan
            if i + j < count:
                total = 0.0
                one, other = frames[i], frames[i + j]
                for k in range(size):
                    total += np.float64(one[k]) * np.float64(other[k])
            products[j, i] = total
    return products
