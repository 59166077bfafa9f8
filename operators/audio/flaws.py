"""Finding clicks, offsets and rests, from the mean and the power of each 5 ms of a waveform.

Every constant is our choice.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from operators.arrays import Array

SEGMENT = 0.005  # seconds
CELL = 50  # segments in which only the loudest counts, so that one event counts once
REACH = 28  # cells on either side that make a click's surroundings: 7 s
RECURRING = 5  # what reaches a level in this many cells belongs to the music
LONGEST_CLICK = 6  # segments
SUSTAINED = 0.01  # of its peaks' power, which music holds for longer than any click
LIVELY = 1.6  # the ratio of loud to soft moments, in power, below which sound is a steady floor
DEPTH = 50.0  # dB below the music, at which sound is a rest
SHORTEST_REST = 2.0  # seconds; longer than a beat at the slowest tempo


def segment_length(rate: float) -> int:
    """How many samples a segment has."""
    return round(SEGMENT * rate)


def runs(is_true: Array) -> Array:
    """The first index of each run of true values, and the index after its last: ``(runs, 2)``."""
    return np.flatnonzero(np.diff(is_true, prepend=False, append=False)).reshape(-1, 2)


def clicks(powers: Array, excess: float) -> Iterator[tuple[int, int]]:
    """The first segment of each click, and the one after its last.

    A click is a brief burst with `excess` times the power that the music around it keeps reaching.
    Bursts that recur, as a metronome's do, are the music. So is a burst amid silence or steady
    noise, where there is nothing else to hear.
    """
    cells = np.maximum.reduceat(powers, np.arange(0, len(powers), CELL)) if len(powers) else powers
    if len(cells) < 2 * RECURRING:
        return
    nearby = sliding_window_view(np.pad(cells, REACH), 2 * REACH + 1)
    usual = np.partition(nearby, -RECURRING, axis=1)[:, -RECURRING]
    for cell in np.flatnonzero((cells > excess * usual) & (usual > 0)):
        first = max(int(cell) - REACH, 0) * CELL
        around = powers[first : (cell + REACH + 1) * CELL]
        if _is_music(around, usual[cell]):
            for start, stop in runs(around > usual[cell]):
                is_own = (first + start + around[start:stop].argmax()) // CELL == cell
                is_loud = around[start:stop].max() > excess * usual[cell]
                if is_own and is_loud and stop - start <= LONGEST_CLICK:
                    yield first + start, first + stop


def _is_music(powers: Array, usual: float) -> bool:
    held = sliding_window_view(powers, LONGEST_CLICK + 1).min(axis=1)
    soft, loud = np.percentile(moments(powers, 10), [10, 95])
    return bool(held.max() > SUSTAINED * usual and loud > LIVELY * soft)


def moments(values: Array, size: int) -> Array:
    """The mean of each `size` values in turn. The last few are left out."""
    return values[: len(values) // size * size].reshape(-1, size).mean(axis=1)


def is_quiet(powers: Array, rate: float, depth: float = DEPTH) -> Array:
    """Whether each of a curve of powers lies `depth` dB below the loudest tenth of a second."""
    count = min(len(powers), max(1, round(0.1 * rate)))
    return powers <= np.partition(powers, -count)[-count] * 10 ** (-depth / 10)
