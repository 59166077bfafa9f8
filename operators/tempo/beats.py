"""The beats of music whose tempo may change. Every constant is our choice."""

import math

import numpy as np

from operators.audio.flaws import SHORTEST_REST
from operators.curves.peaks import refined
from operators.curves.spans import bounds
from operators.curves.summaries import Summary, between, mean_or_nan
from operators.envelopes.rests import rests_of
from operators.graph import (
    Array,
    EventClock,
    Kind,
    Node,
    NonNegative,
    Operator,
    Positive,
    SampleClock,
    Signal,
)
from operators.graph.doubts import Doubt, has_nan, is_of_silence
from operators.tempo.accents import follow, strength

WINDOW, HOP = 6.0, 0.5  # seconds in which a local tempo is seen, and between two such windows
THINNING = 3  # of the distribution's tempi, which leaves them a percent apart
ANCHOR, ANCHOR_WIDTH = 0.3, 0.1  # the bonus for the tempo of the whole, and its reach in octaves
LOCAL, UNLIKELY = 0.03, -8.0  # the weight of the local log odds, and their floor
STEP, JUMP = 0.06, 3.0  # the cost of changing the tempo by a percent, and by any amount
FREE, FREE_GAIN = 30.0, 1.05  # the tightness of rubato, and by how much its beats must fit better
SWAY = 0.12  # how much one interval of rubato may differ from the next
EARLY = 0.05  # seconds before sound returns, from which a beat may be placed
FIT_FRAME = 5.0  # seconds
FULL_FIT = 3.0  # deviations of the accents at which a beat's fit is 0.63
SAME_INTERVAL = 0.15  # of the median
BEYOND = 1.04  # how far outside its range a tempo must be to count as another


class TempoPath(Operator):
    """The tempo in BPM twice a second. It moves freely by small steps, and seldom by large ones.

    Parameters
    ----------
    source
        `Accents`, whose local autocorrelation shows the exact tempo but not its level.
    tempo, local
        What shows the level: the tempo of the whole, and the distribution of tempi in each span.
    """

    source: Node
    tempo: Node
    local: Node

    makes = Kind.VALUE

    def apply(self, accents: Signal, tempo: Signal, local: Signal) -> Signal:
        from operators.kernels.beats import best_path

        hop, allowed = round(HOP * accents.rate), np.flatnonzero(local.values[:, 0])[::THINNING]
        clock = SampleClock(accents.rate, hop, start=float(accents.timing.origin))
        periods = local.lags[allowed]
        scores, energies = _repeats(strength(accents), periods * accents.rate, accents.rate, hop)
        if math.isnan(float(tempo)):
            return Signal(np.full(len(scores), np.nan), clock)
        spans = local.times.searchsorted(clock.times(np.arange(len(scores))) - 2 * HOP)
        odds = local.values[allowed] / local.values.max(axis=0)
        scores += LOCAL * np.log(odds).clip(UNLIKELY).T[spans.clip(max=local.width - 1)]
        scores += ANCHOR * np.exp(-0.5 * (np.log2(periods * float(tempo) / 60) / ANCHOR_WIDTH) ** 2)
        links = np.empty(scores.shape, np.int64)
        best_path(scores, STEP, JUMP * energies.clip(0.2, 1), links)
        path = [scores[-1].argmax()]
        for time in range(len(scores) - 1, 0, -1):
            path.append(links[time, path[-1]])
        return Signal(60 / periods[path[::-1]], clock)


def _repeats(curve: Array, lags: Array, rate: float, hop: int) -> tuple[Array, Array]:
    """Each window's autocorrelation at one and two of each lag, ``(windows, lags)``; its energy."""
    from numpy.lib.stride_tricks import sliding_window_view
    from scipy.fft import irfft, next_fast_len, rfft

    length = round(WINDOW * rate)
    windows = sliding_window_view(np.pad(curve, length // 2), length)[::hop]
    taper, size = np.hanning(length), next_fast_len(length + int(2 * lags.max()) + 2, real=True)
    below, share = np.divmod(np.outer([1, 2], lags), 1)
    scores, energies = [], []
    for first in range(0, len(windows), 256):
        products = irfft(np.abs(rfft(windows[first : first + 256] * taper, size)) ** 2, size)
        products /= taper @ taper
        at = (
            products[:, below.astype(int)] * (1 - share)
            + products[:, below.astype(int) + 1] * share
        )
        energies.append(products[:, 0])
        scores.append(at.mean(axis=1) / np.maximum(products[:, :1], 0.5))
    return np.concatenate(scores), np.concatenate(energies)


class Beats(Operator):
    """The beats along a `TempoPath`, outside the rests of the RMS curve `loudness`.

    Each one's value is how well it fits, from 0 for no accent towards 1 for a strong one. Strong
    accents can draw the beats off the path, so a note tells if they leave the range of tempi.
    """

    source: Node
    path: Node
    loudness: Node
    min_tempo: NonNegative = 0.0
    max_tempo: Positive | None = None

    makes = Kind.EVENTS

    def fit(self, frame: float | None = None, hop: float | None = None) -> Node:
        """The mean fit of the beats, overall or in each frame of this many seconds (True: 5)."""
        frame = FIT_FRAME if frame is True else frame
        return BeatFit(self.loudness, self, frame=frame, hop=hop).captioned("Fit of the beats")

    def apply(self, accents: Signal, path: Signal, loudness: Signal) -> Signal:
        times, curve, origin = accents.times, strength(accents), loudness.timing.origin
        periods = 60 * accents.rate / np.interp(times, path.times, path.values)
        edges = np.r_[-np.inf, (rests_of(loudness) - [0, EARLY]).ravel(), np.inf]
        found = [np.empty(0, int)]
        for first, stop in times.searchsorted(edges).reshape(-1, 2):
            if stop > first and not np.isnan(periods[first]):
                beats = first + _with_rubato(curve[first:stop], periods[first:stop])
                accented = np.flatnonzero(curve[beats] > 0)
                found.append(
                    beats[accented[0] : accented[-1] + 1] if len(accented) > 1 else beats[:0]
                )
        beats = np.concatenate(found)
        fits = 1 - np.exp(-curve[beats].clip(0) / FULL_FIT)
        result = Signal(fits, EventClock(_exact(curve, beats, times) - origin, origin))
        if len(beats) or is_of_silence(loudness):
            return self._checked(result)
        return result.noting("No beats were found: the audio has too few onsets for a pulse.")

    def _checked(self, beats: Signal) -> Signal:
        tempo = _usual_tempo(beats.times)
        if tempo * BEYOND < self.min_tempo:
            limit = f"below min_tempo={self.min_tempo:g}"
        elif self.max_tempo and tempo > self.max_tempo * BEYOND:
            limit = f"above max_tempo={self.max_tempo:g}"
        else:
            return beats
        return beats.noting(
            f"The beats come at about {tempo:.0f} BPM, {limit}, since the music has no pulse "
            "within that range. Give a wider one."
        )


def _usual_tempo(times: Array) -> float:
    """In BPM, of the intervals that are near the median. NaN for fewer than two beats."""
    intervals = np.diff(times)
    intervals = np.sort(intervals[intervals < SHORTEST_REST])
    usual = intervals[len(intervals) // 2] if len(intervals) else math.nan
    return 60 / mean_or_nan(intervals[np.abs(intervals / usual - 1) < SAME_INTERVAL])


def _with_rubato(curve: Array, periods: Array) -> Array:
    """Freer beats are taken if they fit much better, and sway rather than jump to syncopations."""
    strict, free = follow(curve, periods), follow(curve, periods, FREE)
    if len(free) < 4 or curve[free].mean() < FREE_GAIN * curve[strict].mean():
        return strict
    return free if np.percentile(np.abs(np.diff(np.log(np.diff(free)))), 95) < SWAY else strict


def _exact(curve: Array, beats: Array, times: Array) -> Array:
    """Between columns, for a beat that lies on a peak."""
    inner = beats.clip(1, len(curve) - 2)
    is_peak = (curve[inner] > np.maximum(curve[inner - 1], curve[inner + 1])) & (inner == beats)
    exact = times[beats]
    exact[is_peak] = refined(curve, beats[is_peak], times)[0]
    return exact


class BeatFit(Summary):
    """See `Beats.fit`. The curve `source` only lends its time axis."""

    beats: Node

    lack = "has no beat"

    def apply(self, curve: Signal, beats: Signal) -> Signal:
        places = curve.times.searchsorted(beats.times).clip(max=curve.width - 1)
        return self.summarize(
            curve, lambda *span: mean_or_nan(between(beats.values, places, *span))
        )


class BeatRate(Operator):
    """The tempo in BPM of the `Beats` in each of the `Spans`: that of their usual interval."""

    source: Node
    spans: Node

    accepts = (Kind.EVENTS,)
    makes = Kind.VALUE

    def apply(self, beats: Signal, spans: Signal) -> Signal:
        times = beats.times
        tempi = [
            _usual_tempo(times[first:stop]) for first, stop in times.searchsorted(bounds(spans))
        ]
        result = Signal(np.array(tempi), spans.clock, notes=beats.notes)
        if is_of_silence(beats):
            return result
        lack = "The tempo is NaN in frames with fewer than two beats: in rests, or if too short."
        return result.noting(Doubt.about(has_nan, lack))
