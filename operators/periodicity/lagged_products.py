"""The autocorrelation of curves that come whole, in frames, or block by block.

Each channel is centred and weighted as if it were peak-normalised, and the channels together are 1
at lag 0. NaN counts as 0. A constant channel gives zeros. Arrays are ``(channels, time)``, in any
order, and lags are counted in columns.
"""

from collections.abc import Iterator

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, FrameView

# All our choices.
NOISE = 1e-6  # variation over peak that is only rounding; a float32 spectrum has a tenth of it
SMALLEST_PEAK = 1e-150  # below it a curve is silent, since its square would underflow
DIRECT_LAGS = 256  # up to here, one channel is correlated without an FFT, and so without scipy
WIDE = 64  # channels; from here on, float32 input is transformed in float32
BATCH_VALUES = 2**16  # transformed at a time, to stay in the processor's cache
LANES = 8  # a batch is a multiple of this many rows, which the FFT takes side by side
SEGMENT_VALUES = 2**17  # the least that is worth folding into the running sums
SEGMENT_REACHES = 3  # likewise in longest lags, since each segment repeats one of those


def autocorrelate(curves: Array, lags: range, summed: bool) -> tuple[Array, bool]:
    """``(channels, lags)``, or ``(1, lags)`` if `summed`; and whether every channel is constant."""
    curves, peaks = _finite(curves)
    is_direct = len(curves) == 1 and len(lags) <= DIRECT_LAGS
    products, energies = _products(curves, _gains(peaks), lags, direct=is_direct, summed=summed)
    energy = energies.sum()
    return products / (energy or 1), not energy


def autocorrelate_frames(frames: FrameView, lags: range, summed: bool) -> tuple[Array, int]:
    """``(channels or 1, lags, frames)``, each frame taken alone; and how many are constant."""
    samples = frames.samples.reshape(-1, frames.samples.shape[-1])
    if len(samples) > 1:
        cuts = (samples[:, start : start + frames.length] for start in frames.starts)
        results, constant = zip(*(autocorrelate(cut, lags, summed) for cut in cuts), strict=True)
        return np.stack(results, axis=-1), sum(constant)
    rows, peaks = _finite(frames.rows().reshape(-1, frames.length))
    products, energies = _products(rows, _gains(peaks), lags, direct=len(lags) <= DIRECT_LAGS)
    products /= np.where(energies > 0, energies, 1)[:, None]
    return products.T[None], int(np.count_nonzero(energies == 0))


class RunningAutocorrelation:
    """`autocorrelate` for curves that come in blocks, in memory that their length does not affect.

    The mean is not known until the end. So the products are taken about the first segment's mean,
    and corrected with the sums of the first and last `reach` columns. No lag may exceed `reach`.
    """

    _tail: Array  # the last `reach` columns folded, less the offsets
    _sums: Array  # of the products at each lag
    _totals: Array
    _peaks: Array

    def __init__(self, reach: int) -> None:
        self.reach = reach
        self.width = 0  # the columns so far
        self._waiting: list[Array] = []
        self._folded = 0

    def add(self, block: Array, last: bool) -> None:
        """Take the next block. The last is only held, so a curve of one costs nothing extra."""
        self._waiting.append(block)
        self.width += block.shape[-1]
        columns = 0 if last else self.width - self._folded
        if columns >= SEGMENT_REACHES * self.reach and columns * len(block) >= SEGMENT_VALUES:
            self._fold()

    def finish(self, lags: range, summed: bool) -> tuple[Array, bool]:
        """What `autocorrelate` gives for all the blocks as one."""
        if not self._folded:
            return autocorrelate(self._take(), lags, summed)
        if self._waiting:
            self._fold()
        products = self._centred() * _gains(self._peaks)[:, None] ** 2
        products[products[:, 0] <= NOISE**2 * self.width] = 0
        energy = products[:, 0].sum()
        products = products[:, lags.start : lags.stop] / (energy or 1)
        return products.sum(axis=0, keepdims=True) if summed else products, not energy

    def _take(self) -> Array:
        blocks, self._waiting = self._waiting, []
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=-1)

    def _fold(self) -> None:
        segment, peaks = _finite(self._take())
        if not self._folded:
            self._begin(segment)
        repeated = self._tail.shape[-1]
        shifted = np.empty((len(segment), repeated + segment.shape[-1]), self._tail.dtype)
        shifted[:, :repeated] = self._tail
        np.subtract(segment, self._offsets, out=shifted[:, repeated:])
        # The products within the old tail are in the sums already.
        self._sums += self._uncentred(shifted)
        if repeated:
            self._sums -= self._uncentred(self._tail)
        else:
            self._head = shifted[:, : self.reach].copy()
        self._tail = shifted[:, -self.reach :].copy()
        self._totals += shifted[:, repeated:].sum(axis=-1, dtype=float, keepdims=True)
        self._peaks = np.maximum(self._peaks, peaks)
        self._folded = self.width

    def _begin(self, segment: Array) -> None:
        channels, dtype = len(segment), _precision(segment)
        self._offsets = segment.mean(axis=-1, dtype=float, keepdims=True).astype(dtype)
        self._tail = np.empty((channels, 0), dtype)
        self._sums = np.zeros((channels, self.reach + 1))
        self._totals = np.zeros((channels, 1))
        self._peaks = np.zeros(channels)

    def _uncentred(self, curves: Array) -> Array:
        peaks = _peaks(curves)  # scaled on the way, to keep the squares within float32
        lags = range(self.reach + 1)
        is_direct = len(curves) == 1 and len(lags) <= DIRECT_LAGS
        products = _products(curves, _gains(peaks), lags, direct=is_direct, centre=False)[0]
        return products * peaks[:, None] ** 2

    def _centred(self) -> Array:
        """The sums of products as if the true means had been subtracted."""
        means = self._totals / self.width
        ends = np.zeros_like(self._sums)  # what each lag leaves out of its two factors' sums
        np.cumsum(np.add(self._head, self._tail[:, ::-1], dtype=float), axis=-1, out=ends[:, 1:])
        overlaps = self.width - np.arange(self.reach + 1)
        return self._sums - means * (2 * self._totals - ends) + overlaps * means**2


def _peaks(curves: Array) -> Array:
    return np.maximum(curves.max(axis=-1), -curves.min(axis=-1), dtype=float)


def _finite(curves: Array) -> tuple[Array, Array]:
    """The curves with 0 for NaN, and the largest absolute value of each."""
    peaks = _peaks(curves)
    if np.isfinite(peaks).all():
        return curves, peaks
    if np.isinf(curves).any():
        raise MirpyError("The curve given to Autocor has infinite values. Check the step before.")
    return _finite(np.nan_to_num(curves))


def _gains(peaks: Array) -> Array:
    return (peaks > SMALLEST_PEAK) / np.maximum(peaks, SMALLEST_PEAK)


def _precision(curves: Array) -> type:
    return np.float32 if curves.dtype == np.float32 and len(curves) >= WIDE else np.float64


def _products(
    curves: Array,
    gains: Array,
    lags: range,
    *,
    direct: bool,
    summed: bool = False,
    centre: bool = True,
) -> tuple[Array, Array]:
    """The sums of lagged products of each scaled row, or of all together; and each row's energy."""
    from operators.kernels.autocorrelation import direct_products, scale_rows

    width, floor = curves.shape[-1], NOISE if centre else 0.0
    if direct:
        rows = np.array(curves, float, order="C")
        energies = scale_rows(rows, width, gains, centre, floor)
        return direct_products(rows, lags.start, lags.stop), energies

    from scipy.fft import irfft, next_fast_len, rfft

    energies = np.empty(len(curves))
    size = 2 * next_fast_len((width + lags.stop) // 2, real=True)

    def spectra() -> Iterator[Array]:
        batch = LANES * max(1, BATCH_VALUES // (LANES * size))
        padded: Array = np.zeros((min(batch, len(curves)), size), _precision(curves))
        for first in range(0, len(curves), batch):
            part, rows = slice(first, first + batch), padded[: len(curves) - first]
            rows[:, :width] = curves[part]
            energies[part] = scale_rows(rows, width, gains[part], centre, floor)
            yield rfft(rows)

    powers = [_total_power(spectra(), size)] if summed else map(_power, spectra())
    parts = [irfft(power, size)[:, lags.start : lags.stop].astype(float) for power in powers]
    return np.concatenate(parts), energies


def _power(spectra: Array) -> Array:
    return spectra.real**2 + spectra.imag**2


def _total_power(batches: Iterator[Array], size: int) -> Array:
    from operators.kernels.autocorrelation import add_squares

    squares = np.zeros(size + 2)  # of real and imaginary parts in turn
    for spectra in batches:
        add_squares(spectra.view(spectra.real.dtype), squares)
    return (squares[::2] + squares[1::2])[None]
