"""Choosing the metrical level: among the likely tempi, that whose beats fit the accents best."""

import math

import numpy as np

from operators.curves.peaks import local_maxima
from operators.graph import (
    Array,
    Kind,
    Node,
    NonNegative,
    Operator,
    Positive,
    Signal,
)
from operators.tempo.accents import follow, near, strength

# Our choices.
SAME_TEMPO = 0.06  # tempi within this share of each other are one candidate
MOST_CANDIDATES = 5
FEWEST_BEATS = 4
UNSUPPORTED = 1e-4  # of the odds, below which a range is doubted
HOPELESS = 1e-5  # of the best odds; a candidate below it is not worth tracking beats for
LENT = 0.1  # of the odds, for each octave
CLEAR = 0.2  # of an interval, at each end, which belongs to the beat there
MARGIN = 0.5  # in log odds, by which a candidate must beat the filters' own choice
TRAITS = ("on", "weakest", "alternation", "between")  # of each accent


class Within(Operator):
    """A `TempoDistribution`, with nothing outside a range in BPM.

    A tempo outside lends some of its odds to its octaves inside, which are the same pulse.
    """

    source: Node
    min_tempo: NonNegative = 0.0
    max_tempo: Positive | None = None

    accepts = (Kind.HISTOGRAM,)

    def apply(self, distribution: Signal) -> Signal:
        tempi = 60 / distribution.lags
        is_inside = (tempi >= self.min_tempo) & (tempi <= (self.max_tempo or np.inf))
        lags, outside = distribution.lags, distribution.values * ~is_inside
        lent = sum(
            LENT ** abs(n) * np.interp(lags * 2.0**n, lags, outside, 0, 0) for n in (-2, -1, 1, 2)
        )
        odds = (distribution.values + lent + np.finfo(float).tiny) * is_inside
        result = distribution.replace(odds / odds.sum())
        if odds.sum() >= UNSUPPORTED:
            return result
        return result.noting(
            f"The music seems to have no pulse from {tempi[is_inside].min():.0f} to "
            f"{tempi[is_inside].max():.0f} BPM, so a tempo in that range may mean nothing. Check "
            "min_tempo and max_tempo."
        )


def candidates(distribution: Signal) -> list[int]:
    """The places of its highest peaks. A slope that the end of the range cuts off is none."""
    odds, lags = distribution.values, distribution.lags
    peaks = local_maxima(odds)
    peaks = peaks[(odds[peaks - 1] > 0) & (odds[peaks + 1] > 0)]
    best = int(odds.argmax())
    found = [best] if not len(peaks) or odds.all() else []
    for peak in peaks[np.argsort(-odds[peaks], kind="stable")].tolist():
        if (
            len(found) < MOST_CANDIDATES
            and (np.abs(lags[found] / lags[peak] - 1) > SAME_TEMPO).all()
        ):
            found.append(peak)
    return found


def traits(accents: Signal, period: float) -> Array:
    """What the beats of this period in seconds are like: its octave, that squared, and `TRAITS`.

    They are the mean accent on the beats, its lower quartile, its difference between odd and even
    beats, and its mean halfway between beats. Last is how plainly a kick marks each beat, and
    nothing else.
    """
    beats = follow(strength(accents), np.full(accents.width, period * accents.rate))
    octave = math.log2(0.5 / period)
    if len(beats) < FEWEST_BEATS:
        return np.full(3 + len(TRAITS) * len(accents.values), np.nan)
    on, between = near(accents, beats), near(accents, (beats[1:] + beats[:-1]) // 2)
    # In groups of some bars, since one missed beat would turn odd into even.
    pairs = on[:, 1::2] - on[:, :-1:2]
    alternation = [
        np.abs(group.mean(axis=1))
        for group in np.array_split(pairs, 1 + pairs.shape[1] // 32, axis=1)
    ]
    found = (
        on.mean(axis=1),
        np.percentile(on, 25, axis=1),
        np.mean(alternation, axis=0),
        between.mean(axis=1),
    )
    return np.concatenate([[octave, octave**2], *found, [_plain_kick(accents, beats, on[-1])]])


def _plain_kick(accents: Signal, beats: Array, on: Array) -> float:
    inner = np.column_stack([beats[:-1], beats[1:]]) @ [[1 - CLEAR, CLEAR], [CLEAR, 1 - CLEAR]]
    off = np.maximum.reduceat(accents.values[-1], inner.astype(int).ravel())[::2]
    return max(float(np.percentile(on, 25) - np.percentile(off, 75)), 0)


def judged(log_odds: Array, found: Array, weights: Array) -> Array:
    """The scores of candidates ``(..., candidates)``, from their log odds and their `traits`."""
    scores = weights[0] * log_odds + found @ weights[1:]
    scores[..., 0] += MARGIN
    return scores


class Judged(Operator):
    """A `TempoDistribution` in which only the `candidates` are left, weighed by their beats' fit.

    `weights` are those of a candidate's log odds, and then of its `traits`. Without `accents`, the
    candidates keep their odds.
    """

    source: Node
    accents: Node | None = None
    weights: tuple[float, ...] = ()

    accepts = (Kind.HISTOGRAM,)

    def apply(self, distribution: Signal, accents: Signal | None = None) -> Signal:
        odds, lags = distribution.values, distribution.lags
        peaks = candidates(distribution)
        peaks = [peak for peak in peaks if odds[peak] >= HOPELESS * odds[peaks[0]]]
        scores = np.log(odds[peaks])
        if accents is not None:
            found = np.array([traits(accents, lag) for lag in lags[peaks]])
            scores = (
                scores if np.isnan(found).any() else judged(scores, found, np.array(self.weights))
            )
        result = np.zeros(len(odds))
        for peak, height in zip(peaks, np.exp(scores - scores.max()), strict=True):
            is_own = np.abs(lags / lags[peak] - 1) <= SAME_TEMPO / 2
            result[is_own] = height * (odds[is_own] / odds[peak]) * (odds[is_own] <= odds[peak])
        return distribution.replace(result / result.sum())
