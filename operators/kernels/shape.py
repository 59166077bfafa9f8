"""Sums over the bins of each frame of a spectrum, ``(frames, bins)``, taken in float64."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel, kernel, summing_kernel


@summing_kernel
def moments(rows: Array, places: Array) -> Array:
    """The centroid, spread, skewness and kurtosis, with each frame's minimum added to its bins."""
    result = np.empty((len(rows), 4))
    for i in range(len(rows)):
        row, low = rows[i], np.float64(_lowest(rows[i]))
        total = first = second = third = fourth = 0.0
        for k in range(len(row)):
            total += row[k] + low
            first += (row[k] + low) * places[k]
        centre = first / total
        for k in range(len(row)):
            away = places[k] - centre
            square = (row[k] + low) * away * away
            second, third, fourth = (
                second + square,
                third + square * away,
                fourth + square * away * away,
            )
        spread = np.sqrt(second / total)
        result[i, 0], result[i, 1] = centre, spread
        result[i, 2], result[i, 3] = third / (second * spread), fourth / (second * spread * spread)
    return result


@finite_kernel
def _lowest(row: Array) -> float:
    low = row[0]
    for k in range(len(row)):
        low = min(low, row[k])
    return low


@summing_kernel
def products(rows: Array, others: Array) -> Array:
    """For each frame, the sums of `rows`, of `rows` times `others`, and of `others`."""
    result = np.empty((3, len(rows)))
    for i in range(len(rows)):
        row, other = rows[i], others[i]
        own = both = theirs = 0.0
        for k in range(len(row)):
            own += np.float64(row[k])
            both += np.float64(row[k]) * np.float64(other[k])
            theirs += np.float64(other[k])
        result[0, i], result[1, i], result[2, i] = own, both, theirs
    return result


@kernel
def first_reaching(rows: Array, amounts: Array) -> Array:
    """The first bin at which each frame's running sum reaches its amount."""
    found = np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        k, total = 0, np.float64(rows[i, 0])
        while total < amounts[i] and k < rows.shape[1] - 1:
            k += 1
            total += rows[i, k]
        found[i] = k
    return found


@kernel
def crossings(samples: Array, starts: Array, length: int) -> Array:
    """How often the sign changes from one sample to the next, within each frame."""
    counts = np.zeros(len(starts))
    for i in range(len(starts)):
        frame, count = samples[starts[i] : starts[i] + length], 0
        later = frame[1:]
        for n in range(len(later)):
            count += frame[n] * later[n] < 0
        counts[i] = count
    return counts
