"""What operators on onsets share, and the reading of a curve at each onset."""

import numpy as np

from operators.errors import MirpyError
from operators.graph import CURVES, Array, EventClock, Kind, Node, Operator, Positive, Signal

SPAN = 0.05  # seconds; the papers'


class OfEvents(Operator):
    """An operator whose inputs are all events, at the same times unless it says otherwise."""

    source: Node

    accepts = (Kind.EVENTS,)
    remedy = "Pick its Onsets first."

    def check(self) -> None:
        for node in self.inputs:
            self.expect(node, Kind.EVENTS)

    def paired(self, events: Signal, strengths: Signal) -> Array:
        """The strength of each of `events`."""
        if len(strengths.shape) != 1 or not np.array_equal(events.times, strengths.times):
            raise MirpyError(
                f"{type(self).__name__} needs one strength for each of the same onsets."
            )
        return strengths.values


class AtOnsets(Operator):
    """The mean of every channel of `curves` just after each onset: ``(channels, onsets)``."""

    source: Node
    curves: tuple[Node, ...]
    span: Positive = SPAN

    accepts = (Kind.EVENTS,)
    remedy = "Pick its Onsets first."

    def check(self) -> None:
        if not isinstance(self.curves, tuple):
            self.settle(curves=(self.curves,))
        if not self.curves:
            raise MirpyError("AtOnsets needs at least one curve.")
        for curve in self.curves:
            self.expect(curve, *CURVES)

    def apply(self, onsets: Signal, *curves: Signal) -> Signal:
        means = [means_after(curve, onsets.times, self.span) for curve in curves]
        return Signal(np.vstack(means), onsets.clock)


def means_after(curve: Signal, starts: Array, span: float) -> Array:
    """Interpolated, since the nearest frames would make equal sounds differ by several dB."""
    count = int(np.clip(round(span * curve.rate), 1, curve.width))
    places, times = np.add.outer(starts, (np.arange(count) + 0.5) / curve.rate), curve.times
    return np.array(
        [np.interp(places, times, row).mean(axis=1) for row in np.atleast_2d(curve.values)]
    )


def kept(onsets: Signal, is_kept: Array) -> Signal:
    """Some of the onsets."""
    places, clock = np.flatnonzero(is_kept), onsets.timing
    return Signal(onsets.values[..., places], EventClock(clock.at(places), clock.origin))
