"""The beat spectrum of Foote, Cooper and Nam (2002), with the toolbox's constants."""

import numpy as np

from operators.curves.rows import by_frame
from operators.errors import MirpyError
from operators.graph import FrameClock, Kind, Node, Operator, Signal

SPAN = 4.0  # seconds from the start, within which periods are sought
SILENT = 1e-9  # the size below which the features of a frame are only rounding; our choice


class SelfSimilarity(Operator):
    """The autocorrelation of the cosine similarities between all frames and the first 4 s."""

    source: Node

    accepts = (Kind.VALUE,)
    makes = Kind.HISTOGRAM

    def apply(self, features: Signal) -> Signal:
        if len(features.shape) != 2:
            raise MirpyError("The beat spectrum takes one channel. Sum the bands first.")
        clock, rows = features.timing, by_frame(features)
        assert isinstance(clock, FrameClock)
        sizes = np.linalg.norm(rows, axis=1, keepdims=True)
        units = rows / np.where(sizes > SILENT, sizes, np.inf)
        starts, ends = clock.spans(np.arange(len(rows)))
        early = units[: np.count_nonzero(ends <= SPAN) + 1]
        products = early @ (units.T @ units / len(rows)) @ early.T
        values = np.array([products.diagonal(lag).mean() for lag in range(len(early))])
        return Signal(values, axis=starts[: len(early)] - starts[0])
