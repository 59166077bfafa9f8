"""Roughness and irregularity, from the peaks of each frame of ``(frames, bins)``.

Every constant but `FAR` is the toolbox's.
"""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import kernel
from operators.kernels.peaks import pick_peaks

CONTRAST = 0.01
SEMITONE = 2 ** (1 / 12)
FAR = 6.0  # our choice: a pair this many critical distances apart adds under 1e-9 of its weight


@kernel
def roughness(rows: Array, bins: Array, low: float, high: float, weighting: int) -> Array:
    """`weighting` is 0 for the product of two heights, 1 for the lower, 2 for Vassilakis's."""
    result = np.zeros(len(rows))
    for frame in range(len(rows)):
        row = rows[frame].astype(np.float64)
        peaks = pick_peaks(row, CONTRAST, low, high, np.bool_(True))  # type: ignore[arg-type]
        for i in range(len(peaks)):
            place, one = bins[peaks[i]], row[peaks[i]]
            scale = 0.24 / (0.0207 * place + 18.96)
            for j in range(i + 1, len(peaks)):
                apart, other = scale * (bins[peaks[j]] - place), row[peaks[j]]
                if apart > FAR:
                    break
                weight = min(one, other) if weighting else one * other
                if weighting == 2:
                    weight = 0.5 * (one * other) ** 0.1 * (2 * weight / (one + other)) ** 3.11
                result[frame] += weight * (np.exp(-3.51 * apart) - np.exp(-5.75 * apart))
    return result


@kernel
def irregularity(rows: Array, bins: Array, low: float, high: float, ranks: Array) -> Array:
    """Of the peaks that have none within a semitone that is higher in `ranks`."""
    result = np.zeros(len(rows))
    for frame in range(len(rows)):
        row = rows[frame].astype(np.float64)
        peaks = pick_peaks(row, CONTRAST, low, high, np.bool_(True))  # type: ignore[arg-type]
        steps, squares, before = 0.0, 0.0, np.nan
        for i in range(len(peaks)):
            if _is_best(peaks, i, bins, ranks):
                height = row[peaks[i]]
                steps += (height - before) ** 2 if squares else 0.0
                squares, before = squares + height * height, height
        result[frame] = steps / squares if squares else 0.0
    return result


@kernel
def _is_best(peaks: Array, own: int, bins: Array, ranks: Array) -> bool:
    place, rank = bins[peaks[own]], ranks[peaks[own]]
    for i in range(own - 1, -1, -1):
        if not place < SEMITONE * bins[peaks[i]]:
            break
        if ranks[peaks[i]] >= rank:
            return False
    for i in range(own + 1, len(peaks)):
        if not bins[peaks[i]] < SEMITONE * place:
            break
        if ranks[peaks[i]] > rank:
            return False
    return True
