"""Histograms of the distances between onsets (Elowsson et al. 2013, sections 3.5 and 3.6)."""

import numpy as np

from operators.curves.peaks import local_maxima
from operators.errors import MirpyError
from operators.graph import Array, Fraction, Kind, Node, Operator, Positive, Signal
from operators.graph.parameters import Exponent
from operators.graph.stages import Gather, Stage
from operators.onsets.events import OfEvents

# The papers'.
LONGEST = 5.0  # seconds between the onsets of a pair
PERIOD_SHARE = 0.92  # of the highest peak
SHORTEST_IOI = 0.75  # seconds
# Our choices.
BIN = 0.005  # seconds
BLUR = 0.015  # seconds; the deviation of the Gaussian low-pass
SHORTEST_PERIOD = 0.2  # seconds
LEAST_SPREAD = 4.0  # dB²; onsets that differ by less than this are all alike
LIKENESS_FALL = 1.5  # a pair at the mean squared distance is exp(-1.5) alike
LIKENESS_PENALTY = 0.8  # below 1, so that a beat of one repeated sound still counts

LAGS = BIN * np.arange(round(LONGEST / BIN) + 1)
LAGS.flags.writeable = False


def _histogram(distances: Array, weights: Array) -> Signal:
    """Low-pass filtered, with each distance shared between its two nearest bins."""
    bins, beyond = np.divmod(distances / BIN, 1)
    counts = np.bincount(bins.astype(int), weights * (1 - beyond), len(LAGS) + 1)
    counts = counts + np.bincount(bins.astype(int) + 1, weights * beyond, len(counts))
    reach = round(4 * BLUR / BIN)
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) * BIN / BLUR) ** 2)
    return _scaled(np.convolve(counts, window, "same")[: len(LAGS)], LAGS)


def _scaled(heights: Array, lags: Array) -> Signal:
    """The highest bin that may be a period becomes 1."""
    return Signal(heights / (heights[lags >= SHORTEST_PERIOD].max(initial=0) or 1), axis=lags)


class PairHistogram(OfEvents):
    """The distances between all onsets within 5 s, weighted by their strengths and their sound.

    Parameters
    ----------
    source
        Sound levels `AtOnsets`.
    strengths
        Of the same onsets. A pair counts by the product of its two, each raised to `power`.
    alike
        Favour pairs that sound alike, which mark the period of the pattern. Otherwise favour pairs
        that differ, as kick and snare do, which mark the beat.
    """

    strengths: Node
    alike: bool = True
    power: Exponent = 1.0

    makes = Kind.HISTOGRAM

    def apply(self, sounds: Signal, strengths: Signal) -> Signal:
        weights = np.maximum(self.paired(sounds, strengths), 0) ** self.power
        times = sounds.timing.at(np.arange(sounds.width))
        partners = np.searchsorted(times, times + LONGEST) - np.arange(1, len(times) + 1)
        first = np.repeat(np.arange(len(times)), partners)
        second = (
            first + 1 + np.arange(len(first)) - np.repeat(partners.cumsum() - partners, partners)
        )
        bands = np.atleast_2d(sounds.values)
        apart = np.zeros(len(first))
        for band in bands:
            apart += (band[first] - band[second]) ** 2 / len(bands)
        spread = max(apart.sum() / max(len(apart), 1), LEAST_SPREAD)
        likeness = np.exp(-LIKENESS_FALL * apart / spread)
        share = likeness if self.alike else 1 - LIKENESS_PENALTY * likeness
        return _histogram(times[second] - times[first], weights[first] * weights[second] * share)


class ClusterHistogram(OfEvents):
    """The intervals between successive onsets of each of `StrongClusters`, by its strength."""

    makes = Kind.HISTOGRAM

    def apply(self, clusters: Signal) -> Signal:
        intervals, weights = np.empty(0), np.empty(0)
        for row in np.atleast_2d(clusters.values):
            intervals = np.append(intervals, np.diff(clusters.times[row > 0]))
            weights = np.append(weights, row[row > 0][1:])
        return _histogram(intervals[intervals < LONGEST], weights[intervals < LONGEST])


class OfHistograms(Operator):
    """An operator whose first input is a histogram over lags."""

    source: Node

    accepts = (Kind.HISTOGRAM,)
    remedy = "Take a PairHistogram of the onsets first."

    def stage(self) -> Stage:
        def checked(*histograms: Signal) -> Signal:
            if any(len(each.shape) != 1 or each.width < 2 for each in histograms):
                raise MirpyError(f"{type(self).__name__} cannot use {histograms}. {self.remedy}")
            return self.apply(*histograms)

        return Gather(checked, len(self.inputs))


class Blend(OfHistograms):
    """The sum of two histograms of onset distances, scaled as each of them is."""

    other: Node

    def check(self) -> None:
        self.expect(self.other, Kind.HISTOGRAM)

    def apply(self, one: Signal, other: Signal) -> Signal:
        return _scaled(one.values + np.interp(one.lags, other.lags, other.values, 0, 0), one.lags)


class PeriodLength(OfHistograms):
    """The lag in seconds of the leftmost peak within `share` of the highest, or NaN."""

    share: Fraction = PERIOD_SHARE

    makes = Kind.VALUE

    def apply(self, histogram: Signal) -> Signal:
        lags, heights = _peaks_from(histogram, SHORTEST_PERIOD)
        return Signal(np.append(lags[heights >= self.share * heights.max(initial=0)], np.nan)[0])


class StrongIOI(OfHistograms):
    """How soon a strong sound recurs: one over the mean of a `ClusterHistogram`'s peaks, in Hz.

    Peaks under `shortest` seconds are discarded. If that leaves none, the interval is `shortest`;
    with no interval at all the result is 0. The papers say that long intervals mean slow music, and
    give the feature a positive weight, so we take the reciprocal.
    """

    shortest: Positive = SHORTEST_IOI

    makes = Kind.VALUE

    def apply(self, histogram: Signal) -> Signal:
        lags, heights = _peaks_from(histogram, self.shortest)
        if len(lags):
            return Signal(np.asarray(1 / np.average(lags, weights=heights)))
        return Signal(np.asarray(histogram.values.any() / self.shortest))


def _peaks_from(histogram: Signal, shortest: float) -> tuple[Array, Array]:
    peaks = local_maxima(histogram.values)
    peaks = peaks[histogram.lags[peaks] >= shortest]
    return histogram.lags[peaks], histogram.values[peaks]
