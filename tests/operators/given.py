"""Nodes whose values a test writes out."""

from typing import Any

import numpy as np

from operators.graph import EventClock, Kind, Origin, SampleClock, Signal


class Given(Origin):
    signal: Any

    @property
    def kind(self):
        return self.signal.kind

    def token(self):
        signal = self.signal
        return repr((signal.kind, signal.clock, signal.shape, signal.values.tobytes(), signal.axis))

    def blocks(self, size):
        yield self.signal


def curve(values, rate=100.0, kind=Kind.ENVELOPE, start=0.0):
    return Given(Signal(np.array(values, float), SampleClock(rate, start=start), kind=kind))


def lags(count=121):
    return np.linspace(0.3, 1.5, count)


def autocorrelation(values, framed=False):
    values = np.array(values, float)
    clock, count = (SampleClock(2.0), values.shape[-2]) if framed else (None, values.shape[-1])
    return Given(Signal(values, clock, lags(count), kind=Kind.AUTOCORRELATION))


def bumps(heights, count=121, width=0.02):
    """Gaussian peaks over the lags, from a mapping of lag to height."""
    return sum(
        height * np.exp(-(((lags(count) - lag) / width) ** 2) / 2)
        for lag, height in heights.items()
    )


def events(times, values):
    return Given(
        Signal(np.array(values, float), EventClock(np.array(times, float)), kind=Kind.EVENTS)
    )
