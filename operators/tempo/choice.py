"""The tempo, as the peak of the product of all filters (Elowsson et al. 2013, section 3.6)."""

import numpy as np

from operators.curves.summaries import undefined
from operators.errors import MirpyError
from operators.graph import Kind, Node, Operator, Positive, Signal
from operators.tempo.filters import BEATS, MIDDLE_TEMPO, mean_at
from operators.tempo.intervals import OfHistograms

# Our choices.
REFINEMENT = 1 + np.linspace(-0.02, 0.02, 401)  # the beat lengths tried around the best candidate
S_CENTRE, S_REACH = 110.0, 60.0  # BPM; the papers give only the steep part, from 60 to 160 BPM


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
        beats = beats[np.interp(beats, distribution.lags, distribution.values > 0) == 1]
        beats = beats if len(beats) else distribution.lags[[distribution.values.argmax()]]
        multiples = np.arange(1, pairs.lags[-1] / beats[-1])
        tempo = Signal(np.asarray(60 / beats[mean_at(pairs, beats, multiples).argmax()]))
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
