"""Several tempi at once, and the tempo from an onset curve's spectrum, as the toolbox has them."""

import numpy as np

from operators.curves.channels import one_channel
from operators.curves.peaks import CONTRAST, peaks_of, refined
from operators.curves.rows import padded, ranks
from operators.curves.summaries import undefined
from operators.errors import MirpyError
from operators.graph import CURVES, Array, Count, FrameClock, Kind, Local, Node, Operator, Signal
from operators.periodicity.autocor import MAX_TEMPO, MIN_TEMPO, Tempo, check_range
from operators.spectral.spectrum import fft_size

PADDING = 10_000  # zeros, at least; the toolbox's


class TempoSpectrum(Node):
    """The magnitude spectrum of an onset curve or its frames, by rising period, channels added.

    It takes the place of an `Autocor`, and `Resonance` can weigh it.
    """

    source: Node
    min_tempo: Tempo = MIN_TEMPO
    max_tempo: Tempo = MAX_TEMPO

    accepts = (*CURVES, Kind.CURVE_FRAMES)
    makes = Kind.AUTOCORRELATION

    def check(self) -> None:
        check_range(self.min_tempo, self.max_tempo)

    def rewrite(self) -> Node:
        is_framed = self.source.kind is Kind.CURVE_FRAMES
        return (_OfFrames if is_framed else _OfWhole)(self.source, (self.min_tempo, self.max_tempo))


class _OfWhole(Operator):
    source: Node
    tempi: tuple[float, float]

    makes = Kind.AUTOCORRELATION

    def apply(self, curve: Signal) -> Signal:
        values, lags = _spectrum(np.atleast_2d(curve.values), curve.rate, self.tempi)
        return Signal(values, axis=lags)


class _OfFrames(Local):
    source: Node
    tempi: tuple[float, float]

    makes = Kind.AUTOCORRELATION

    def apply(self, block: Signal) -> Signal:
        clock = block.timing
        assert isinstance(clock, FrameClock)
        frames = np.moveaxis(block.values, -1, 0)
        found = [_spectrum(np.atleast_2d(frame), clock.parent.rate, self.tempi) for frame in frames]
        return block.replace(np.column_stack([values for values, _ in found]), axis=found[0][1])


def _spectrum(curves: Array, rate: float, tempi: tuple[float, float]) -> tuple[Array, Array]:
    from scipy.fft import rfft

    size, window = fft_size(curves.shape[1] + PADDING), np.hamming(curves.shape[1])
    hertz = np.fft.rfftfreq(size, 1 / rate)
    kept = np.flatnonzero((60 * hertz >= tempi[0]) & (60 * hertz <= tempi[1]))[::-1]
    if len(kept) < 3:
        raise MirpyError(
            f"The spectrum has no bins from {tempi[0]:g} to {tempi[1]:g} BPM. Widen it."
        )
    magnitudes = [np.abs(rfft(np.nan_to_num(curve) * window, size)[kept]) for curve in curves]
    return np.sum(magnitudes, axis=0), 1 / hertz[kept]


class Tempi(Operator):
    """The tempi in BPM of the `total` highest peaks, best first. There may be fewer, or NaN.

    Peaks are refined on the axis of lags, or with `in_hertz` on that of frequencies.
    """

    source: Node
    total: Count = 1
    in_hertz: bool = False

    accepts = (Kind.AUTOCORRELATION,)
    makes = Kind.VALUE

    def apply(self, curves: Signal) -> Signal:
        rows = np.array(one_channel(self, curves).T, float, order="C", ndmin=2)
        values = padded([self._tempi(row, curves.lags) for row in rows])
        labels, values = ranks(len(values)), values if curves.clock else values[:, 0]
        result = curves.replace(
            np.asarray(values[0]) if self.total == 1 else values, axis=None, labels=labels
        )
        is_lacking = np.isnan(values[0]).any()
        return undefined(self, result, "has no peak") if is_lacking else result

    def _tempi(self, row: Array, lags: Array) -> Array:
        peaks = peaks_of(row, CONTRAST, ends=False)
        best = peaks[np.argsort(-row[peaks], kind="stable")[: self.total]]
        return (
            60 * refined(row, best, 1 / lags)[0]
            if self.in_hertz
            else 60 / refined(row, best, lags)[0]
        )
