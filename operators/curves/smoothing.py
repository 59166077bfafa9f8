"""Moving sums, means and medians of a curve."""

import numpy as np

from operators.curves.arithmetic import NEEDS_ENVELOPE
from operators.curves.channels import Sum
from operators.errors import MirpyError
from operators.graph import CURVES, Array, Count, Local, Node, Operator, Positive, Signal
from operators.limits import MAX_DURATION

SMOOTHING = 30  # values; the toolbox's

MEDIAN_REACH = 0.2  # seconds on either side; the toolbox's
MEDIAN_WEIGHT = 1.3  # the toolbox's


class Smooth(Local):
    """The toolbox's smoothing: a moving sum of `order` values, with zeros beyond the ends."""

    source: Node
    order: Count = SMOOTHING

    accepts = CURVES
    remedy = NEEDS_ENVELOPE

    def summed(self) -> Node | None:
        return Smooth(Sum(self.source), self.order)

    def context(self, head: Signal) -> tuple[int, int]:
        return self.order, self.order

    def apply(self, block: Signal) -> Signal:
        from scipy.ndimage import convolve1d

        # A longer window than this would only add zeros.
        ahead = min((self.order + 1) // 2, block.width)
        behind = min(self.order - 1 - (self.order + 1) // 2, block.width)
        window = np.zeros(2 * ahead + 1)
        window[: ahead + behind + 1] = 1
        return block.replace(convolve1d(block.values, window, mode="constant"))


class AboveMedian(Operator):
    """What a curve has above 1.3 times its moving median, which spans `reach` seconds either side.

    The span is cut short at the ends of the curve and, as in the toolbox, omits the last value.
    """

    source: Node
    reach: Positive = MEDIAN_REACH

    accepts = CURVES
    remedy = NEEDS_ENVELOPE

    def apply(self, curve: Signal) -> Signal:
        reach = int(min(self.reach, MAX_DURATION) * curve.rate + 0.5)
        if reach < 1:
            raise MirpyError(
                f"A median over {self.reach:g} s either side holds no neighbour: this "
                f"{curve.kind} has a value every {1 / curve.rate:.3g} s. Use a longer one."
            )
        medians = np.apply_along_axis(_moving_median, -1, curve.values, reach)
        return curve.replace(np.maximum(curve.values - MEDIAN_WEIGHT * medians, 0))


def _moving_median(curve: Array, reach: int) -> Array:
    from scipy.ndimage import median_filter

    count = len(curve)
    counted = curve[: max(count - 1, 1)]
    if reach >= count:
        return np.full(count, np.median(counted))
    medians = median_filter(curve, 2 * reach + 1, mode="nearest")
    for index in {*range(reach), *range(count - 1 - reach, count)}:
        medians[index] = np.median(counted[max(index - reach, 0) : index + reach + 1])
    return medians


class LowPass(Local):
    """A curve smoothed by a Hann window of `width` seconds, with unit gain and no delay."""

    source: Node
    width: Positive

    accepts = CURVES

    def context(self, head: Signal) -> tuple[int, int]:
        reach = int(min(self.width, 60) * head.rate / 2)
        return reach, reach

    def apply(self, block: Signal) -> Signal:
        reach = self.context(block)[0]
        window = np.cos(np.pi * np.arange(-reach, reach + 1) / (self.width * block.rate)) ** 2
        padded = np.pad(block.values, [(0, 0)] * (len(block.shape) - 1) + [(reach, reach)], "edge")
        return block.replace(
            np.apply_along_axis(np.convolve, -1, padded, window / window.sum(), "valid")
        )
