"""From the terms of a pulse to a rating of its clarity. The constants are our choice."""

import numpy as np

from operators.graph import Array, Kind, Node, Operator, Signal
from operators.periodicity.pulse import LABELS, TERMS

LOWEST, HIGHEST = 1.0, 9.0  # the scale of Lartillot et al. (2008)
DRAWN = 0.75  # of the way to the lowest rating, for a sound that is plainly no music

# Where each sign begins to count, and where it counts in full. Set on synthetic sounds.
IRREGULAR = (0.42, 0.27)  # of the comb
SHARP = (-0.9, -0.2)  # of the sharpness
ISOLATED, FLAT = (0.1, 0.4), (-1.85, -2.1)  # of the contrast


class PulseRating(Operator):
    """A rating from 1 to 9: a logistic curve of the weighted sum of `PulseTerms`.

    Listeners rated music. Noise, and distinct sounds at random times, have by chance the
    periodicity of much music, so they are told by other signs and drawn towards 1.
    """

    source: Node
    weights: tuple[float, ...]
    intercept: float

    accepts = (Kind.VALUE,)

    def apply(self, terms: Signal) -> Signal:
        score = self.intercept + np.array(self.weights) @ terms.values[: len(TERMS)]
        return Signal(rating(score, terms.values), terms.clock)


def rating(score: Array, terms: Array) -> Array:
    """Of a score in log odds, and the terms ``(LABELS, ...)`` behind it."""
    named = dict(zip(LABELS, terms, strict=True))
    comb = np.exp((named["comb"] + named["lasting comb"]) / 2) - 0.1
    signs = [_ramp(named["contrast"], *ends) for ends in (ISOLATED, FLAT)]
    is_odd = np.max([*signs, _ramp(named["sharpness"], *SHARP)], axis=0)
    kept = 1 - DRAWN * _ramp(comb, *IRREGULAR) * is_odd
    return np.asarray(LOWEST + (HIGHEST - LOWEST) * kept / (1 + np.exp(-score)))


def _ramp(values: Array, start: float, full: float) -> Array:
    return np.clip((values - start) / (full - start), 0, 1)
