"""From histograms of onset distances to the tempo (Elowsson et al. 2013, section 3.6).

Each filter weighs every candidate beat length, and the tempo is the peak of their product.
"""

import math

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, Kind, Node, Operator, Positive, Signal
from operators.intervals import OfHistograms
from operators.salience import undefined
from operators.strengths import OfEvents

# All our choices.
BEATS = 60 / np.geomspace(260, 35, 600)  # seconds; the candidates, a third of a percent apart
BEATS.flags.writeable = False
FLOOR = 0.15  # added to each filter, so that none can veto a tempo alone
WINDOW = 0.06  # the half-width of Eq. 3's windows, as a share of their place
MIDDLE_TEMPO, MIDDLE_DENSITY = 120.0, 3.0  # BPM and onsets a second, at which a density filter is 1
REFINEMENT = 1 + np.linspace(-0.02, 0.02, 401)  # the beat lengths tried around the best candidate
LOWER_BANDS = 0.6  # the share of the bands in which a hit of a plain beat must be loud
HIT_RANGE, SAME_SOUND = 8.0, 3.5  # dB below the loudest hit; dB between two that sound the same
TREND = 0.3  # seconds; slower changes of a histogram are no oscillation
S_CENTRE, S_REACH = 110.0, 60.0  # BPM; the papers give only the steep part, from 60 to 160 BPM


def _mean_at(histogram: Signal, beats: Array, multiples: Array) -> Array:
    """The mean height at those multiples of each beat that the histogram covers."""
    lags = np.outer(multiples, beats)
    heights = np.interp(lags, histogram.lags, histogram.values, right=0)
    return heights.sum(axis=0) / np.maximum((lags <= histogram.lags[-1]).sum(axis=0), 1)


class BeatSupport(OfHistograms):
    """A filter: the mean of a histogram at these multiples of each beat length."""

    multiples: tuple[Positive, ...] = (1.0,)

    def apply(self, histogram: Signal) -> Signal:
        return Signal(FLOOR + _mean_at(histogram, BEATS, np.array(self.multiples)), axis=BEATS)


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


class TempoDistribution(Operator):
    """The probability of each beat length: a prior times the filters, each to its exponent.

    The prior is a Gaussian over octaves, about the `preferred` tempo in BPM.
    """

    filters: tuple[Node, ...]
    exponents: tuple[float, ...]
    preferred: Positive = MIDDLE_TEMPO
    octaves: Positive = 0.5

    def check(self) -> None:
        if not self.filters or len(self.filters) != len(self.exponents):
            raise MirpyError("TempoDistribution needs filters, and one exponent for each.")
        for node in self.filters:
            self.expect(node, Kind.HISTOGRAM)

    def apply(self, *filters: Signal) -> Signal:
        if not all(np.array_equal(each.lags, BEATS) for each in filters):
            raise MirpyError(
                "TempoDistribution takes filters. Pass a histogram through BeatSupport."
            )
        scores = np.array(self.exponents) @ np.log([each.values for each in filters])
        scores -= 0.5 * (np.log2(60 / BEATS / self.preferred) / self.octaves) ** 2
        odds = np.exp(scores - scores.max())
        return Signal(odds / odds.sum(), axis=BEATS)


class BestTempo(OfHistograms):
    """The peak of a `TempoDistribution` in BPM, refined on the multiples of the beat in `pairs`.

    NaN if the histogram `pairs` has no distance as long as a beat.
    """

    pairs: Node

    makes = Kind.VALUE

    def check(self) -> None:
        self.expect(self.pairs, Kind.HISTOGRAM)

    def apply(self, distribution: Signal, pairs: Signal) -> Signal:
        if not pairs.values[pairs.lags >= BEATS[0]].any():
            lack = "is empty, since the audio has no two onsets between 0.2 and 5 s apart"
            return undefined(self, Signal(np.asarray(np.nan), notes=pairs.notes), lack)
        beats = distribution.lags[distribution.values.argmax()] * REFINEMENT
        multiples = np.arange(1, pairs.lags[-1] / beats[-1])
        tempo = Signal(np.asarray(60 / beats[_mean_at(pairs, beats, multiples).argmax()]))
        longest = pairs.lags[pairs.values > 0][-1]
        if longest >= BEATS[-1]:
            return tempo
        return tempo.noting(
            f"No two onsets are more than {longest:.1f} s apart, so only tempi from "
            f"{60 / longest:.0f} to {60 / BEATS[0]:.0f} BPM could be found."
        )


class SCurve(Operator):
    """A tempo in BPM, flattened below 60 and above 160, where it says less about speed."""

    source: Node

    accepts = (Kind.VALUE,)

    def apply(self, tempo: Signal) -> Signal:
        return tempo.replace(S_CENTRE + S_REACH * np.tanh((tempo.values - S_CENTRE) / S_REACH))


class ExpectedTempo(OfHistograms):
    """The geometric mean in BPM of a `TempoDistribution` raised to ``1 / softness``. Ours.

    Where two tempi are likely it lies between them, and so does not jump by an octave.
    """

    softness: Positive = 8.0

    makes = Kind.VALUE

    def apply(self, distribution: Signal) -> Signal:
        weights = (distribution.values / distribution.values.max()) ** (1 / self.softness)
        return Signal(np.exp(np.average(np.log(60 / distribution.lags), weights=weights)))
