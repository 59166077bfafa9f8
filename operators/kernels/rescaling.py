"""Frames of a waveform, each rescaled by its own range."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel


@finite_kernel
def rescaled_frames(samples: Array, starts: Array, window: Array, out: Array) -> None:
    """Fill each row of `out` with a frame that runs from 0 to 1, times `window`; 0 if constant."""
    for i in range(len(starts)):
        frame, row = samples[starts[i] : starts[i] + len(window)], out[i]
        low = high = frame[0]
        for n in range(len(frame)):
            low, high = min(low, frame[n]), max(high, frame[n])
        scale = np.float32(1 / (high - low) if high - low > 1e-30 else 0)
        for n in range(len(frame)):
            row[n] = (frame[n] - low) * scale * window[n]
