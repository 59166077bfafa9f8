"""One number for a whole curve, or for each frame of it."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import ClassVar

import numpy as np

from operators.curves.channels import one_channel
from operators.curves.frames import frame_clock
from operators.errors import MirpyError
from operators.graph import CURVES, Array, FrameClock, Kind, Node, Operator, Positive, Signal
from operators.graph.doubts import Doubt, has_nan
from operators.graph.parameters import Exponent

HOP_SHARE = 0.1  # of the frame; the toolbox's

Measure = Callable[[int, int], float]  # of the columns from the first up to the second


class Summary(Operator):
    """One number for a whole curve, or for each frame of it."""

    source: Node
    _: KW_ONLY
    frame: Positive | None = None
    hop: Positive | None = None

    accepts: ClassVar[tuple[Kind, ...]] = CURVES
    makes = Kind.VALUE
    remedy = "Take its Envelope first, and the Sum of that."
    lack: ClassVar[str] = "has no attack"  # why the value may be NaN

    def check(self) -> None:
        if self.frame is None and self.hop is not None:
            raise MirpyError(f"{type(self).__name__} has a hop but no frame. Give frame= too.")
        if self.frame is not None and self.hop is None:
            self.settle(hop=HOP_SHARE * self.frame)

    def summarize(self, curve: Signal, measure: Measure) -> Signal:
        """`measure` of all of `curve`, or of each of its frames."""
        if self.frame is None or self.hop is None:
            result = Signal(np.array(measure(0, curve.width), float), notes=curve.notes)
            return undefined(self, result, self.lack) if np.isnan(result.values) else result
        clock = frame_clock(curve, self.frame, self.hop)
        starts = clock.starts(np.arange(clock.count(curve.width))).tolist()
        if starts:
            values = np.array([measure(n, n + clock.length) for n in starts], float)
            result = Signal(values, clock, notes=curve.notes)
            lack = f"{self.lack} in some frames"
            return undefined(self, result, lack) if np.isnan(values).any() else result
        clock = FrameClock(clock.parent, curve.width, clock.hop)
        return Signal(np.array([measure(0, curve.width)], float), clock).noting(
            f"The signal lasts {curve.width / curve.rate:.3g} s, less than one frame of "
            f"{self.frame:g} s, so all of it is the only frame."
        )


def scaled(reader: Node, signal: Signal) -> Array:
    """The one channel of `signal` over its largest absolute value."""
    values = one_channel(reader, signal).astype(float, copy=False)
    peak = np.fmax.reduce(np.abs(values))
    return values / (peak if peak > 0 else 1.0)


def between(values: Array, places: Array, first: int, stop: int) -> Array:
    """The values whose places, which are sorted, lie from `first` up to `stop`."""
    return values[places.searchsorted(first) : places.searchsorted(stop)]


def mean_or_nan(values: Array) -> float:
    return values.mean() if len(values) else math.nan


class Mean(Summary):
    """The mean of a curve as it is, unscaled; with a `power` of 2, its root-mean-square."""

    power: Exponent = 1.0

    lack = "is not defined everywhere"

    def apply(self, curve: Signal) -> Signal:
        values = one_channel(self, curve).astype(float)
        powers = values if self.power == 1 else np.abs(values) ** self.power
        return self.summarize(
            curve, lambda first, stop: powers[first:stop].mean() ** (1 / self.power)
        )


def undefined(reader: Node, result: Signal, lack: str) -> Signal:
    """A NaN `result` with a note of what the input lacks, unless silence has been reported."""
    if any("is silent" in note for note in result.notes):
        return result
    text = f"{type(reader).__name__} is NaN: the {reader.inputs[0].kind} {lack}."
    return result.noting(Doubt.about(has_nan, text))
