"""The doubt that is due when onsets, and so a tempo, have been found in mere noise."""

import numpy as np

from operators.audio.flaws import moments
from operators.graph import Array, Kind, Node, Operator, Signal
from operators.periodicity.lagged_products import autocorrelate

# All our choices. In noise of any colour the liveliest band strays by 0.5 to 0.8 dB.
MOMENT = 0.2  # seconds over which a level is averaged
STEADY = 1.0  # dB; the median distance of a band's level from its median
PERIODS = (0.1, 1.7)  # seconds
BURST = 6.0  # dB above the usual level, which sparse hits reach and noise does not
CHANCE = 0.35  # the highest autocorrelation that a few seconds of noise reach


class UnlessNoise(Operator):
    """A histogram of intervals, with a warning if the bands' sound `levels` are those of noise.

    Noise keeps its level in every band, and what little it changes does not repeat.
    """

    source: Node
    levels: Node

    accepts = (Kind.HISTOGRAM,)

    def apply(self, histogram: Signal, levels: Signal) -> Signal:
        if not (histogram.values.any() and is_noise(levels)):
            return histogram
        return histogram.noting(
            "The sound is like steady noise or hiss, with no pulse. Its onsets are chance, so its "
            "tempo and speed mean nothing."
        )


def is_noise(levels: Signal) -> bool:
    """Of ``(bands, time)`` in dB. Under 2 s there is too little to tell."""
    size = round(MOMENT * levels.rate)
    if (
        levels.width < 10 * size
        or max(_stray(moments(row, size)) for row in levels.values) > STEADY
    ):
        return False
    total = levels.values[:, size:].mean(axis=0, keepdims=True, dtype=float)
    if np.percentile(total, 99) - np.median(total) > BURST:
        return False
    first, stop = (round(period * levels.rate) for period in PERIODS)
    return bool(
        autocorrelate(total, range(first, min(stop, total.size // 2)), True)[0].max() < CHANCE
    )


def _stray(levels: Array) -> float:
    return float(np.median(np.abs(levels - np.median(levels))))
