"""From the terms of a pulse to a rating of its clarity. The constants are our choice."""

import numpy as np

from operators.graph import Array, Kind, Node, Operator, Signal
from operators.periodicity.pulse import LABELS, TERMS

LOWEST, HIGHEST = 1.0, 9.0  # the scale of Lartillot et al. (2008)
DRAWN = 0.75  # of the way to the lowest rating, for a sound that is plainly no music

# Signs of a sound that is no music, set on synthetic sounds. Each is a term and the comb, with the
# values at which they begin to count and count in full. Fewer sounds have a higher comb by chance.
SIGNS = (
    ("contrast", (-1.85, -2.1), (0.42, 0.27)),  # steady noise
    ("contrast", (-0.2, 0.05), (0.24, 0.21)),  # a patter
    ("contrast", (0.1, 0.4), (0.42, 0.27)),  # distinct sounds
    ("contrast", (0.4, 0.7), (0.6, 0.35)),  # a few sounds in silence
    ("sharpness", (-0.9, -0.2), (0.42, 0.27)),  # sharp sounds over a background
)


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
    signs = [_ramp(named[term], *own) * _ramp(comb, *irregular) for term, own, irregular in SIGNS]
    kept = 1 - DRAWN * np.max(signs, axis=0)
    return np.asarray(LOWEST + (HIGHEST - LOWEST) * kept / (1 + np.exp(-score)))


def _ramp(values: Array, start: float, full: float) -> Array:
    return np.clip((values - start) / (full - start), 0, 1)
