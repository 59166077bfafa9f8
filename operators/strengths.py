"""How onsets sound, how strong they are, and how many there are (Elowsson et al. 2013)."""

from typing import Annotated

import numpy as np

from operators.errors import MirpyError
from operators.graph import CURVES, Array, EventClock, Kind, Node, Operator, Positive, Signal
from operators.graph.parameters import within
from operators.levels import RANGE

SPAN = 0.05  # seconds; the papers'
PRESENT = 1.5  # seconds either side; the papers'
PERCUSSIVENESS_POWER = 0.4  # the papers' p
LOW_WEIGHT = 2.0  # of the lowest band against the highest; our choice
OFFSET_GAP = 0.035  # seconds either side of an onset that are not compared; our choice
OFFSET_FALL = 0.1  # of the level before; our choice
SHORTEST_SONG = 1.0  # seconds; our choice, so that two close onsets are no extreme density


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
        means = [_means(curve, onsets.times, self.span) for curve in curves]
        return Signal(np.vstack(means), onsets.clock)


def _means(curve: Signal, starts: Array, span: float) -> Array:
    """Interpolated, since the nearest frames would make equal sounds differ by several dB."""
    count = int(np.clip(round(span * curve.rate), 1, curve.width))
    places, times = np.add.outer(starts, (np.arange(count) + 0.5) / curve.rate), curve.times
    return np.array(
        [np.interp(places, times, row).mean(axis=1) for row in np.atleast_2d(curve.values)]
    )


class WithoutOffsets(Operator):
    """Onsets, less those after which `envelope` has all but gone: a note that is cut off clicks."""

    source: Node
    envelope: Node

    accepts = (Kind.EVENTS,)

    def check(self) -> None:
        self.expect(self.envelope, Kind.ENVELOPE)

    def apply(self, onsets: Signal, envelope: Signal) -> Signal:
        before, after = (
            _means(envelope, onsets.times + start, SPAN).sum(axis=0)
            for start in (-OFFSET_GAP - SPAN, OFFSET_GAP)
        )
        # A sound that has mostly died away by itself is not cut off, and may hide a soft hit.
        was_loud = before > OFFSET_FALL * envelope.values.max()
        kept = np.flatnonzero(~(was_loud & (after < OFFSET_FALL * before)))
        return Signal(
            onsets.values[..., kept], EventClock(onsets.timing.at(kept), onsets.timing.origin)
        )


class Strengths(OfEvents):
    """Each onset's level over its bands, from 0 to 1, with the lower bands counting for more.

    The input is the `SoundLevel` of the bands `AtOnsets`, and `range` is its range in dB.
    """

    range: Positive = RANGE

    def apply(self, levels: Signal) -> Signal:
        bands = np.atleast_2d(levels.values)
        weights = np.linspace(LOW_WEIGHT, 1, len(bands))
        return levels.replace(np.maximum(1 + weights @ bands / weights.sum() / self.range, 0))


class PerceptualWeighting(OfEvents):
    """Strengths in their context: raised if no onset nearby is much stronger, and else lowered.

    Each is multiplied by one half plus its ratio to the strongest within `present` seconds. The
    papers give the idea, and the formula is our choice.
    """

    present: Positive = PRESENT

    def apply(self, strengths: Signal) -> Signal:
        values, times = self.paired(strengths, strengths), strengths.times
        firsts = np.searchsorted(times, times - self.present)
        stops = np.searchsorted(times, times + self.present, "right")
        strongest = np.array(
            [values[first:stop].max() for first, stop in zip(firsts, stops, strict=True)]
        )
        ratios = np.divide(values, strongest, out=np.zeros(len(values)), where=strongest > 0)
        return strengths.replace(values * (0.5 + ratios))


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


class Percussiveness(OfEvents):
    """Eq. 4: a mean of the onsets' heights that leans towards the higher. 0 if there are none."""

    power: Annotated[float, within(-8, 8)] = PERCUSSIVENESS_POWER

    makes = Kind.VALUE

    def apply(self, onsets: Signal) -> Signal:
        heights = self.paired(onsets, onsets)
        heights = heights[heights > 0]
        return Signal(
            np.asarray(np.average(heights, weights=heights**self.power) if len(heights) else 0.0)
        )
