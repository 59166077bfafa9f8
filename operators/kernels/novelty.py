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


@summing_kernel
def breaks(units: Array) -> Array:
    """How far each of ``(frames, size)`` unit vectors breaks the likeness of the frames before it.

    A row's statistics are brought up to date only when it is looked at, which few rows are.
    """
    count = len(units)
    scores, lost = np.zeros(count), np.zeros(count)
    # Of each row's similarities less 1: their sum, that of their squares, the lowest, the latest.
    rows, known = np.zeros((count, 4)), np.arange(count) + 1
    for k in range(2, count):
        run, first, total = 0, -1, 0.0
        for i in range(k - 2, -1, -1):
            row = rows[i]
            for j in range(known[i], k):
                _take(row, _unlikeness(units[i], units[j]))
            before, mean = row[3], row[0] / k
            deviation = np.sqrt(max(row[1] - row[0] * mean, 0.0) / (k - 1))
            now = _unlikeness(units[i], units[k])
            is_unbroken = now > min(before, max(mean - 2 * deviation, row[2]))
            _take(row, now)
            known[i], lost[i] = k + 1, total
            total += before - now
            run = run + 1 if is_unbroken else 0
            if is_unbroken:
                first = i + run - 1 if run > 1 else -1
            if run == 3:
                break
        scores[k] = max(lost[first] if first >= 0 else total, 0.0)
    return scores


@summing_kernel
def _unlikeness(one: Array, other: Array) -> float:
    cosine = 0.0
    for n in range(len(one)):
        cosine += np.float64(one[n]) * np.float64(other[n])
    return (np.exp(cosine - 1) - 1) / (1 - np.exp(-1.0))


@summing_kernel
def _take(row: Array, value: float) -> None:
    row[0] += value
    row[1] += value * value
    row[2], row[3] = min(row[2], value), value
