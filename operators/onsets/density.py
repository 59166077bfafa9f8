"""How many onsets there are in a second (Elowsson et al. 2013, sections 3.1 to 3.4)."""

import numpy as np

from operators.graph import Kind, Node, Positive, Signal
from operators.onsets.events import OfEvents
from operators.onsets.strengths import PRESENT

SHORTEST_SONG = 1.0  # seconds; our choice, so that two close onsets are no extreme density


class StrongDensity(OfEvents):
    """Onsets of `StrongClusters` a second, over the stretches with no gap above `gap` seconds."""

    gap: Positive = PRESENT

    makes = Kind.VALUE

    def apply(self, clusters: Signal) -> Signal:
        intervals = np.diff(clusters.times[np.atleast_2d(clusters.values).any(axis=0)])
        intervals = intervals[intervals <= self.gap]
        return Signal(np.asarray(len(intervals) / max(intervals.sum(), SHORTEST_SONG)))


class Density(OfEvents):
    """Onsets a second, or with `weighted` their summed strengths a second.

    As in the papers, the music lasts from its first onset to its last, here of these and of
    `others`. Fewer than two onsets have a density of 0.
    """

    others: tuple[Node, ...] = ()
    weighted: bool = False

    makes = Kind.VALUE

    def apply(self, onsets: Signal, *others: Signal) -> Signal:
        times = np.concatenate([events.times for events in (onsets, *others)])
        if onsets.width < 2:
            return Signal(np.zeros(()))
        amount = self.paired(onsets, onsets).sum() if self.weighted else onsets.width
        return Signal(np.asarray(amount / max(np.ptp(times), SHORTEST_SONG)))
