"""The curves on which beats are sought, and the beats that fit them at a given tempo.

Every constant is our choice.
"""

import math
from itertools import pairwise

import numpy as np

from operators.graph import (
    Array,
    Kind,
    Node,
    Operator,
    SampleClock,
    Signal,
)
from operators.spectral.spectrum import frequencies

REGISTERS = (0.0, 250.0, 1500.0, math.inf)  # Hz
ACCENTS = ("flux", "bass", "middle", "treble", "kick")
KICK = 150.0  # Hz. Below it amplitude counts and not level, in which any click would be a kick.
STEP = 4  # columns over which a level rises
LEADS = (0.006, 0.002)  # seconds by which the flux, and a band's rise, peak before a click
BLUR, TREND, SURROUND = 0.0125, 2.0, 6.0  # seconds: of smoothing, of the mean, of the deviation
SOFTEST = 0.05  # of the whole curve's variance, added so that a pause is not amplified
FAINTEST = 0.01  # dB; likewise, for a register that is empty throughout
BASS = 0.25  # its weight and the kick's beside the flux: beats lie on bass notes, not between them
TIGHTNESS = 400.0
LEEWAY = 0.015  # seconds by which an accent may miss a beat


class Accents(Operator):
    """The `ACCENTS` of a flux and of the sound `levels` of bands, each in local deviations."""

    source: Node
    levels: Node

    accepts = (Kind.ONSET_CURVE,)

    def apply(self, flux: Signal, levels: Signal) -> Signal:
        clock = flux.timing
        times = clock.at(np.arange(flux.width))
        kept = times >= 0 if times[-1] >= 0 else times == times[-1]
        times, own = times[kept] + clock.origin, flux.times + LEADS[0]
        rows = [np.interp(times, own, flux.values)]
        edges, low = (frequencies(levels).searchsorted(hz) for hz in (REGISTERS, KICK))
        registers = [levels.values[first:stop] for first, stop in pairwise(edges)]
        for bands in (*registers, 10 ** (1 + levels.values[:low] / 20)):
            padded = np.pad(bands, ((0, 0), (STEP, 0)), "edge")
            rises = np.maximum(padded[:, STEP:] - padded[:, :-STEP], 0).mean(axis=0)
            rows.append(np.interp(times, levels.times + LEADS[1], rises))
        values = np.array([_standardised(row, flux.rate) for row in rows])
        return Signal(values, SampleClock(flux.rate, start=float(times[0])), labels=ACCENTS)


def _standardised(curve: Array, rate: float) -> Array:
    from scipy.ndimage import gaussian_filter1d, uniform_filter1d

    curve = gaussian_filter1d(curve, BLUR * rate)
    curve -= uniform_filter1d(curve, round(TREND * rate))
    nearby = uniform_filter1d(curve**2, round(SURROUND * rate)).clip(0)
    return curve / np.sqrt(nearby + SOFTEST * np.mean(curve**2) + FAINTEST**2)


def strength(accents: Signal) -> Array:
    """The one curve whose peaks the beats seek."""
    return accents.values[0] + BASS * (accents.values[1] + accents.values[-1])


def follow(curve: Array, periods: Array, tightness: float = TIGHTNESS) -> Array:
    """The columns of the beats that best fit a curve, with a period in columns for each column."""
    from operators.kernels.beats import best_beats

    return best_beats(curve, periods, tightness)


def near(accents: Signal, columns: Array) -> Array:
    """The highest of each accent within the leeway of these columns: ``(accents, columns)``."""
    reach = round(LEEWAY * accents.rate)
    around = columns + np.arange(-reach, reach + 1)[:, None]
    return accents.values.take(around, axis=1, mode="clip").max(axis=1)
