"""Tzanetakis's beat strength of a whole piece, after section 4.2 of the 2008 paper."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from operators.curves.peaks import CONTRAST, peaks_of
from operators.errors import MirpyError
from operators.graph import Count, Kind, Node, Operator, Process, Signal, Streaming

BEST = 3  # periodicities from each frame; the paper's


class BeatHistogram(Streaming):
    """The highest peaks of each frame's autocorrelation, added up by tempo in steps of 1 BPM.

    It is divided by the number of frames, so that pieces of any length compare (our choice).
    """

    source: Node
    peaks: Count = BEST

    accepts = (Kind.AUTOCORRELATION,)
    makes = Kind.HISTOGRAM
    remedy = "Use Autocor(Frames(onset_curve, 5, 0.5))."

    def start(self, head: Signal) -> Process:
        if head.clock is None or len(head.shape) != 2:
            raise MirpyError(f"BeatHistogram takes one framed autocorrelation. {self.remedy}")
        tempi = np.rint(60 / head.lags).astype(int)
        sums = np.zeros(tempi[0] - tempi[-1] + 1)

        def process(block: Signal) -> Iterator[Signal]:
            for curve in block.values.T:
                found = peaks_of(curve, CONTRAST, ends=False)
                best = found[np.argsort(-curve[found], kind="stable")[: self.peaks]]
                np.add.at(sums, tempi[0] - tempi[best], np.maximum(curve[best], 0))
            if block.last:
                lags = 60 / (tempi[0] - np.arange(len(sums))).clip(1)
                yield Signal(sums / (block.first + block.width), axis=lags)

        return process


class BeatStrength(Operator):
    """``"SUM"`` adds all bins of a beat histogram; ``"PEAK"`` is the highest over their mean."""

    source: Node
    measure: Literal["SUM", "PEAK"] = "SUM"

    accepts = (Kind.HISTOGRAM,)
    makes = Kind.VALUE

    def apply(self, histogram: Signal) -> Signal:
        bins = histogram.values
        if self.measure == "SUM":
            return Signal(np.asarray(bins.sum()))
        return Signal(np.asarray(bins.max() / bins.mean() if bins.any() else np.nan))
