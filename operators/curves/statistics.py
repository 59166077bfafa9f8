"""The toolbox's six statistics of a feature over time."""

import math
from typing import Literal

import numpy as np

from operators.graph import Array, FrameClock, Kind, Node, Operator, Signal

STATISTICS = ("Mean", "Std", "Slope", "PeriodFreq", "PeriodAmp", "PeriodEntropy")
GUARD = 1e-12  # the toolbox's, in the entropy


class Statistics(Operator):
    """The `STATISTICS` of each row over its frames that are not NaN: ``(6, [rows])``."""

    source: Node

    makes = Kind.VALUE

    def apply(self, feature: Signal) -> Signal:
        return statistics(feature)


def statistics(feature: Signal) -> Signal:
    """What `Statistics` gives. A feature without frames has only its mean."""
    rows = feature.rows()
    if feature.clock is None:
        values = np.array([[row, *[np.nan] * 5] for row in rows.values()], float).reshape(-1, 6)
    else:
        step = _step(feature)
        values = np.array(
            [
                _of_row(np.abs(row) if np.iscomplexobj(row) else row.astype(float), step)
                for row in rows.values()
            ]
        )
    if len(feature.shape) == (feature.clock is not None):
        return Signal(values[0], labels=STATISTICS)
    return Signal(values.T, labels=tuple(f"{name}.{row}" for name in STATISTICS for row in rows))


def _step(feature: Signal) -> float:
    """The seconds between frames, or NaN if they are uneven by the toolbox's test."""
    clock, places = feature.timing, np.arange(feature.width)
    starts = clock.spans(places)[0] if isinstance(clock, FrameClock) else clock.at(places)
    if len(starts) < 2 or np.round(1000 * np.diff(starts, 2)).sum():
        return math.nan
    return float(starts[1] - starts[0])


def _of_row(row: Array, step: float) -> list[float]:
    is_known = np.isfinite(row)
    known = row[is_known]
    if len(known) < 2:
        return [known[0] if len(known) else math.nan, *[math.nan] * 5]
    mean, deviation = known.mean(), known.std(ddof=1) if np.ptp(known) else 0.0
    places = np.linspace(-0.5, 0.5, len(row))[is_known]
    slope = (known - mean) @ places / (places @ places) / deviation if deviation else math.nan
    return [mean, deviation, slope, *_period(known, step)]


def _period(known: Array, step: float) -> tuple[float, float, float]:
    """The frequency, the height and the entropy of an autocorrelation that is not centred."""
    from scipy.fft import irfft, next_fast_len, rfft

    if not known.any():
        return math.nan, math.nan, math.nan
    size = next_fast_len(2 * len(known), real=True)
    repeats = irfft(np.abs(rfft(known, size)) ** 2, size)[: len(known)] / (known @ known)
    shares = np.abs(repeats) / np.abs(repeats).sum()
    entropy = -shares @ np.log(shares + GUARD) / math.log(len(known))
    rises = np.flatnonzero(np.diff(repeats) > GUARD)  # a smaller step is the FFT's rounding
    if math.isnan(step) or not len(rises):
        return math.nan, math.nan, entropy
    lag = rises[0] + 1 + repeats[rises[0] + 1 :].argmax()
    return (1 / (lag * step), repeats[lag], entropy) if repeats[lag] > 0 else (math.nan, 0, entropy)


class Statistic(Operator):
    """One of the `Statistics`, for each row of their feature."""

    source: Node
    name: Literal["Mean", "Std", "Slope", "PeriodFreq", "PeriodAmp", "PeriodEntropy"]

    def apply(self, found: Signal) -> Signal:
        values = np.asarray(found.values[STATISTICS.index(self.name)])
        labels = tuple(label.partition(".")[2] for label in found.rows())[: values.size]
        return Signal(values, labels=labels if values.shape else None)
