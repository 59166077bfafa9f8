"""Leaving out the stretches of silence or dither that lie around and within music."""

import numpy as np

from operators.audio.flaws import DEPTH, SHORTEST_REST, is_quiet, runs
from operators.graph import (
    CURVES,
    Array,
    EventClock,
    FrameClock,
    Kind,
    Node,
    Operator,
    Positive,
    Signal,
)

CUT = 0.06  # seconds before a rest, in which music that is cut off has a click; our choice


class WithoutRests(Operator):
    """A curve or events, closed up as if the rests of the RMS curve `loudness` had been cut out.

    A rest is 50 dB below the music. It lasts 2 s or more, or lies at either end. The gaps between
    lone sounds stay, since closing them up would make a fast pulse out of none.
    """

    source: Node
    loudness: Node

    accepts = (*CURVES, Kind.EVENTS)

    def apply(self, signal: Signal, loudness: Signal) -> Signal:
        rests = rests_of(loudness)
        if not len(rests):
            return signal
        edges = np.r_[loudness.times[0], rests.ravel(), loudness.times[-1]]
        is_music = np.diff(edges)[::2] >= SHORTEST_REST
        rests = rests[is_music[:-1] | is_music[1:] | np.isinf(rests).any(axis=1)]
        times = signal.times
        if signal.kind is Kind.EVENTS:
            inner = rests[np.isfinite(rests).all(axis=1)]
            passed = (np.clip(times[:, None], *inner.T) - inner[:, 0]).sum(axis=1)
            origin = signal.timing.origin
            return signal.replace(clock=EventClock(times - passed - origin, origin))
        is_kept = np.searchsorted((rests - [CUT, 0]).ravel(), times) % 2 == 0
        return signal.replace(signal.values[..., is_kept]) if is_kept.any() else signal


def _power(loudness: Signal) -> Array:
    return np.square(np.atleast_2d(loudness.values)).sum(axis=0)


def rests_of(loudness: Signal) -> Array:
    """When each rest starts and ends: ``(rests, 2)``. Those at the ends reach out for ever."""
    spans = runs(is_quiet(_power(loudness), loudness.rate))
    times = np.r_[-np.inf, loudness.times[1:], np.inf][spans]
    return times[np.diff(times)[:, 0] >= SHORTEST_REST]


class Gate(Operator):
    """Values over time, with NaN in each frame that lies `depth` dB below the music throughout.

    Parameters
    ----------
    loudness
        The `RMS` of the audio. The music's level is that of its loudest tenth of a second.
    """

    source: Node
    loudness: Node
    depth: Positive = DEPTH

    def check(self) -> None:
        self.expect(self.loudness, Kind.ENVELOPE)

    def apply(self, curve: Signal, loudness: Signal) -> Signal:
        clock, starts = curve.timing, curve.times
        ends = starts
        if isinstance(clock, FrameClock):
            starts, ends = np.add(clock.spans(np.arange(curve.width)), clock.origin)
        times, is_loud = loudness.times, ~is_quiet(_power(loudness), loudness.rate, self.depth)
        first = np.searchsorted(times, starts - 0.5 / loudness.rate).clip(max=len(times) - 1)
        stop = np.maximum(np.searchsorted(times, ends + 0.5 / loudness.rate), first + 1)
        count = np.append(0, np.cumsum(is_loud))
        return curve.replace(np.where(count[stop] > count[first], curve.values, np.nan))
