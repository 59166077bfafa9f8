"""The loops behind envelope smoothing and resampling."""

import numpy as np
from numpy.typing import NDArray

from operators.kernels.filters import TINY
from operators.kernels.jit import kernel, summing_kernel

Floats = NDArray[np.float64]

GROUP = 16  # samples to one envelope value; the toolbox's


@summing_kernel
def rectified_sums(samples: NDArray[np.floating], phase: int, weights: Floats, out: Floats) -> None:
    """Two weighted sums of ``|samples|`` ``(time, bands)`` over each `GROUP` of samples.

    `weights` is ``(2, GROUP)`` and `out` ``(2, bands, groups)``. The first sample is number `phase`
    of its group. Samples that the first and the last group lack count as 0.
    """
    for group in range(out.shape[2]):
        first = group * GROUP - phase
        is_whole = first >= 0 and first + GROUP <= len(samples)
        for band in range(samples.shape[1]):
            one = other = 0.0
            if is_whole:  # a loop of fixed length is unrolled
                for place in range(GROUP):
                    level = abs(samples[np.uint64(first + place), band])
                    one += weights[0, place] * level
                    other += weights[1, place] * level
            else:
                for place in range(max(0, -first), min(GROUP, len(samples) - first)):
                    level = abs(samples[first + place, band])
                    one += weights[0, place] * level
                    other += weights[1, place] * level
            out[0, band, group] = one
            out[1, band, group] = other


@kernel
def decay_forwards(values: Floats, factor: float, state: Floats) -> None:
    """Replace each of `values` ``(bands, time)`` by the decayed sum of those before it.

    `state` holds that sum for the first column, and is left as it is after the last.
    """
    for time in range(values.shape[1]):
        for band in range(len(values)):
            total = state[band] * factor + values[band, time]
            values[band, time] = state[band]
            state[band] = 0.0 if abs(total) < TINY else total


@kernel
def decay_backwards(values: Floats, factor: float, state: Floats, out: Floats) -> None:
    """Add to each column of `out` the decayed sum of `values` ``(bands, time)`` from there on.

    `state` holds that sum for the column after the last. `out` may be shorter than `values`.
    """
    for time in range(values.shape[1] - 1, -1, -1):
        for band in range(len(values)):
            total = state[band] * factor + values[band, time]
            state[band] = 0.0 if abs(total) < TINY else total
            if time < out.shape[1]:
                out[band, time] += state[band]


@summing_kernel
def polyphase(values: Floats, taps: Floats, position: int, step: int, out: Floats) -> None:
    """Resample `values` ``(bands, time)`` into `out`, with `taps` ``(phases, length)``.

    The first window starts at `position` and the next `step` later, both counted in phases.
    """
    for band in range(len(values)):
        for time in range(out.shape[1]):
            first, phase = divmod(position + time * step, len(taps))
            window = values[band, first:]
            total = 0.0
            for tap in range(taps.shape[1]):
                total += taps[phase, tap] * window[tap]
            out[band, time] = total
