"""Sums over the bins of each frame of a spectrum, ``(frames, bins)``, taken in float64."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel, kernel, summing_kernel

SMALLEST = 2.0**-126  # the least float32 that has the usual form
ROOT_HALF = 0x3F3504F3  # the bits of √½, from which mantissas are made to run to √2
MOST_FACTORS = 992  # below 2 each, so that their product fits in a float64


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


@summing_kernel
def log_sums(rows: Array) -> Array:
    """For each frame of float32, the sum of the logarithms of its bins, by taking very few.

    The exponents of the bins are added, and their mantissas, which lie from 1 to 2, multiplied.
    """
    result = np.empty(len(rows))
    for i in range(len(rows)):
        if _lowest(rows[i]) < SMALLEST:
            result[i] = np.log(rows[i].astype(np.float64)).sum()
            continue
        bits, total = rows[i].view(np.int32), 0.0
        for first in range(0, len(bits), MOST_FACTORS):
            part, product, exponent = bits[first : first + MOST_FACTORS], 1.0, 0
            for k in range(len(part)):
                product *= 1.0 + np.int32(part[k] & 0x7FFFFF) * 2.0**-23
                exponent += (part[k] >> 23) - 127
            total += np.log(product) + exponent * np.log(2.0)
        result[i] = total
    return result


@summing_kernel
def weighted_logs(rows: Array, scales: Array, guard: float) -> Array:
    """For each frame of float32, the sum of ``x * log(x * scale + guard)`` over its bins x.

    The logarithm is the exponent's plus a series in the mantissa. Unlike numba's, it vectorises.
    """
    result, shares = np.empty(len(rows)), np.empty(rows.shape[1], np.float32)
    bits, single = shares.view(np.int32), np.float32
    for i in range(len(rows)):
        row, scale, total = rows[i], single(scales[i]), 0.0
        for k in range(len(row)):
            shares[k] = row[k] * scale + single(guard)
        for k in range(len(row)):
            moved = np.int32(bits[k] - ROOT_HALF)
            mantissa = np.int32((moved & 0x7FFFFF) + ROOT_HALF).view(np.float32)
            z = (mantissa - single(1)) / (mantissa + single(1))
            q = z * z
            series = z * (single(2) + q * (single(2 / 3) + q * (single(0.4) + q * single(2 / 7))))
            total += row[k] * (series + single(np.int32(moved >> 23)) * single(np.log(2.0)))
        result[i] = total if _lowest(row) >= 0 else np.nan
    return result


@summing_kernel
def triangle_sums(rows: Array, places: Array, edges: Array, firsts: Array) -> Array:
    """The sums under triangles of area 1 on each three `edges`, whose first bins are `firsts`."""
    result = np.empty((len(rows), len(edges) - 2))
    for band in range(len(edges) - 2):
        low, top, high = edges[band], edges[band + 1], edges[band + 2]
        first, stop = firsts[band], firsts[band + 2]
        weights = np.empty(stop - first)
        for k in range(len(weights)):
            place = places[first + k]
            weights[k] = min((place - low) / (top - low), (high - place) / (high - top))
        for i in range(len(rows)):
            row, total = rows[i, first:stop], 0.0
            for k in range(len(row)):
                total += row[k] * weights[k]
            result[i, band] = 2 * total / (high - low)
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
