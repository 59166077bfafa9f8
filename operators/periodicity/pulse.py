"""How strongly onset curves pulse, in windows of fixed lengths. All terms and constants are ours.

A short curve has higher chance peaks than a long one. Averaging over windows of one length gives
every recording the same.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from operators.graph import Array, Kind, Node, Operator, Signal
from operators.graph.doubts import Doubt, has_nan, is_of_silence

RATE = 100  # Hz, at which the curves are compared
SHORT, LONG = 480, 1380  # columns: windows that fit into clips of 5 s and of 14 s
OVERLAP = 3  # windows that cover each moment
SHORTEST, FEWEST = 2.0, 180  # seconds below which there is too little to tell, and their columns
OPENING = 0.12  # seconds left out, since the start of an excerpt is no onset
BLUR = 0.015  # seconds, which forgives a beat that is a little off
TREND = 100  # columns; slower changes are no pulse
LAGS = np.arange(25, 151)  # columns: 240 to 40 BPM
SPREAD = slice(20, 240)  # columns
SPECTRUM, RHYTHMS = 2048, slice(15, 205)  # the size of an FFT, and its bins from 0.7 to 10 Hz
FAINT = 0.04  # dB; a flux that varies less than this is not heard, however well it repeats
CHANCE = 0.52  # the highest autocorrelation of 1 s of random events; it falls as 1 / √seconds

CURVES = ("flux", "bands", "mel", "notes")
TERMS = (
    *(f"{name} periodicity" for name in CURVES),
    *("comb", "depth", "spread", "peakedness", "periodic size", "sharpness"),
    *("lasting periodicity", "lasting comb"),
)
LABELS = (*TERMS, "contrast")


class Window:
    """A stretch of the `CURVES`, as ``(curves, columns)``."""

    def __init__(self, curves: Array) -> None:
        from scipy.ndimage import uniform_filter1d

        self.curves, self.width = curves, curves.shape[1]
        self.changes = curves - uniform_filter1d(curves, TREND)

    @cached_property
    def products(self) -> Array:
        """Each curve's autocovariance. Lags beyond half the window fade out."""
        from scipy.fft import irfft, next_fast_len, rfft

        count = max(self.width // 2 + 3, SPREAD.stop)
        size = next_fast_len(self.width + count, real=True)
        sums = irfft(np.abs(rfft(self.changes, size)) ** 2, size)[:, :count]
        return sums / np.maximum(self.width - np.arange(count), self.width / 2)

    @cached_property
    def repeats(self) -> Array:
        """Their autocorrelations, less the slope from lag 0 that a swell or a fade gives.

        They shrink with the flux, to which vibrato is no change.
        """
        variance = self.products[0, 0]
        heard = variance / (variance + (FAINT / 2) ** 2)
        slope = np.minimum.accumulate(self.products, axis=1).clip(0)
        return heard * (self.products - slope) / (self.products[:, :1] + FAINT**2)

    @cached_property
    def shared(self) -> Array:
        return self.repeats.mean(axis=0)

    @cached_property
    def comb(self) -> float:
        """The highest mean autocorrelation at one to four times a lag."""
        from scipy.ndimage import maximum_filter1d

        places = np.outer([1, 2, 3, 4], LAGS)
        is_used = (places <= self.width // 2) | (places == LAGS)
        widened = (maximum_filter1d(self.shared, size) for size in (1, 3, 3, 5))
        found = [each.take(row, mode="clip") for each, row in zip(widened, places, strict=True)]
        return float(((found * is_used).sum(axis=0) / is_used.sum(axis=0)).max())

    @cached_property
    def peakedness(self) -> float:
        """One less the relative entropy of the spectrum of the flux."""
        from scipy.fft import rfft

        tapered = self.changes[0] * np.sqrt(np.hanning(self.width))
        power = np.abs(rfft(tapered, SPECTRUM)[RHYTHMS]) ** 2 + FAINT**2 * self.width
        shares = power / power.sum()
        return float(1 + shares @ np.log(shares) / np.log(len(shares)))

    def as_if_short(self, correlation: float) -> float:
        """With the part that chance would have in a `SHORT` window, in place of its part here."""
        chance = CHANCE**2 * RATE * (1 / SHORT - 1 / self.width)
        return math.sqrt(max(max(correlation, 0) ** 2 + chance, 0))

    def short_terms(self) -> list[float]:
        peaks = (*self.repeats[:, LAGS].max(axis=1), self.comb, -self.shared[LAGS].min())
        shapes = (math.sqrt(np.mean(self.shared[SPREAD] ** 2)), self.peakedness)
        sizes = np.sqrt(self.products[0, 0] * np.clip([peaks[0], 1], 0, None))
        return [
            *(_log(self.as_if_short(peak), 0.1) for peak in peaks),
            *(_log(shape * math.sqrt(self.width / SHORT), 0.03) for shape in shapes),
            *(_log(size, FAINT / 2) for size in sizes),
        ]

    def long_terms(self) -> list[float]:
        return [_log(self.as_if_short(peak), 0.1) for peak in (self.shared[LAGS].max(), self.comb)]

    def contrast(self) -> float:
        """How far the mel flux varies, for its mean. Noise has much flux, but always as much."""
        return _log(self.changes[2].std() / (self.curves[2].mean() + FAINT), 0.01)


def _log(value: float, floor: float) -> float:
    return math.log(max(value, 0) + floor)


def windows(curves: Array, length: int) -> Iterator[Window]:
    """Evenly spaced from the first column to the last. Fewer columns are one window."""
    spare = max(curves.shape[1] - length, 0)
    for first in np.linspace(0, spare, 1 + round(OVERLAP * spare / length)).astype(int):
        yield Window(curves[:, first : first + length])


class PulseTerms(Operator):
    """The `TERMS` of the four onset `CURVES`, and their contrast: logarithms, mean over windows.

    They are NaN if the RMS curve `loudness` is zero throughout.
    """

    curves: tuple[Node, ...]
    loudness: Node

    makes = Kind.VALUE

    def apply(self, *inputs: Signal) -> Signal:
        *curves, loudness = inputs
        rows = on_one_grid(curves)
        if rows.shape[1] < FEWEST or not loudness.values.any():
            result = Signal(np.full(len(LABELS), np.nan), labels=LABELS, notes=loudness.notes)
            if is_of_silence(loudness):
                return result
            lack = f"is silent, or lasts under {SHORTEST:g} s without the silence around it"
            return result.noting(Doubt.about(has_nan, f"Pulse clarity is NaN: the audio {lack}."))
        *short, contrast = np.mean(
            [[*each.short_terms(), each.contrast()] for each in windows(rows, SHORT)], axis=0
        )
        long = np.mean([each.long_terms() for each in windows(rows, LONG)], axis=0)
        return Signal(np.array([*short, *long, contrast]), labels=LABELS)


def on_one_grid(curves: Sequence[Signal]) -> Array:
    """Blurred, at `RATE`, and without the `OPENING`."""
    from scipy.ndimage import gaussian_filter1d

    own = curves[0].times
    times = np.arange(max(own[0], curves[0].timing.origin) + OPENING, own[-1], 1 / RATE)
    rows = []
    for curve in curves:
        blurred = gaussian_filter1d(curve.values.astype(float), BLUR * curve.rate, mode="nearest")
        rows.append(np.interp(times, curve.times, blurred))
    return np.array(rows)
