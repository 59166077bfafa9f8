"""Filters that weigh every candidate beat length (Elowsson et al. 2013, section 3.6)."""

import math

import numpy as np

from operators.graph import Array, Kind, Node, Operator, Positive, Signal
from operators.onsets.events import OfEvents
from operators.tempo.intervals import OfHistograms

# All our choices.
BEATS = 60 / np.geomspace(260, 35, 600)  # seconds; the candidates, a third of a percent apart
BEATS.flags.writeable = False
FLOOR = 0.15  # added to each filter, so that none can veto a tempo alone
WINDOW = 0.06  # the half-width of Eq. 3's windows, as a share of their place
MIDDLE_TEMPO, MIDDLE_DENSITY = 120.0, 3.0  # BPM and onsets a second, at which a density filter is 1
LOWER_BANDS = 0.6  # the share of the bands in which a hit of a plain beat must be loud
HIT_RANGE, SAME_SOUND = 8.0, 3.5  # dB below the loudest hit; dB between two that sound the same
TREND = 0.3  # seconds; slower changes of a histogram are no oscillation


def mean_at(histogram: Signal, beats: Array, multiples: Array) -> Array:
    """The mean height at those multiples of each beat that the histogram covers."""
    lags = np.outer(multiples, beats)
    heights = np.interp(lags, histogram.lags, histogram.values, right=0)
    return heights.sum(axis=0) / np.maximum((lags <= histogram.lags[-1]).sum(axis=0), 1)


class BeatSupport(OfHistograms):
    """A filter: the mean of a histogram at these multiples of each beat length."""

    multiples: tuple[Positive, ...] = (1.0,)

    def apply(self, histogram: Signal) -> Signal:
        return Signal(FLOOR + mean_at(histogram, BEATS, np.array(self.multiples)), axis=BEATS)


class BeatSpectrum(OfHistograms):
    """A filter: how much a histogram oscillates at each beat length. Ours, not the papers'.

    A histogram's peaks also support two beats taken for three, and its cosine transform does not.
    """

    def apply(self, histogram: Signal) -> Signal:
        from scipy.ndimage import gaussian_filter1d

        lags, step = histogram.lags, histogram.lags[1] - histogram.lags[0]
        heights = histogram.values * np.cos(np.pi / 2 * lags / lags[-1]) ** 2
        heights -= gaussian_filter1d(heights, TREND / step, mode="nearest")
        size = 32 * len(lags)
        cosines = np.fft.rfft(heights, size).real.clip(0)
        own, doubled = np.interp(np.outer([1, 2], 1 / BEATS), np.fft.rfftfreq(size, step), cosines)
        return Signal(FLOOR + np.sqrt(own / (max(own.max(), doubled.max()) or 1)), axis=BEATS)


class Metronome(OfEvents):
    """A filter for a plain beat: one sound, or two in turn, at one interval. Ours, not the papers'.

    The input is the sound levels of rising bands `AtOnsets`. Onsets with little in the lower bands,
    such as hi-hats, are passed over. The filter is flat for nearly all real music.
    """

    makes = Kind.HISTOGRAM

    def apply(self, sounds: Signal) -> Signal:
        bands = np.atleast_2d(sounds.values)
        body = bands[: math.ceil(LOWER_BANDS * len(bands))].max(axis=0)
        hits = body >= body.max(initial=-np.inf) - HIT_RANGE
        bands, intervals = bands[:, hits], np.diff(sounds.times[hits])[1:]
        recurs = np.mean((bands[:, 2:] - bands[:, :-2]) ** 2, axis=0) < SAME_SOUND**2
        within = np.searchsorted(
            np.sort(intervals[recurs]), np.outer([1 - WINDOW, 1 + WINDOW], BEATS)
        )
        share = (within[1] - within[0]) / max(len(intervals), 1)
        return Signal(FLOOR + share**4, axis=BEATS)


class PeriodWindows(Operator):
    """The filter of Eq. 3: Hann windows at a `PeriodLength` over 2ⁿ, and over 3 · 2ⁿ."""

    source: Node

    accepts = (Kind.VALUE,)
    makes = Kind.HISTOGRAM

    def apply(self, period: Signal) -> Signal:
        places = float(period) / np.outer([1, 3], 2 ** np.arange(6)).ravel()
        distances = np.abs(BEATS[:, None] / places - 1).min(axis=1) / WINDOW
        windows = np.where(distances < 1, np.cos(np.pi / 2 * distances) ** 2, 0)
        return Signal(FLOOR + windows, axis=BEATS)


class DensityFilter(Operator):
    """A filter that leans to fast tempi where a `Density` of onsets is high, and else to slow."""

    source: Node

    accepts = (Kind.VALUE,)
    makes = Kind.HISTOGRAM

    def apply(self, density: Signal) -> Signal:
        lean = np.log2(float(density) / MIDDLE_DENSITY + FLOOR)
        return Signal(np.exp(lean * np.log2(60 / BEATS / MIDDLE_TEMPO)), axis=BEATS)
