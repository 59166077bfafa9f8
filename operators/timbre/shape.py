"""The shape of a spectrum, as MIRtoolbox describes it.

Each operator gives one value for each frame, or one for a whole spectrum. Silence gives NaN.
"""

import math
from typing import ClassVar, Literal

import numpy as np

from operators.curves.rows import by_frame, like_frames
from operators.curves.statistics import GUARD
from operators.errors import MirpyError
from operators.graph import Array, Fraction, Kind, Local, Node, NonNegative, Operator, Signal
from operators.spectral.spectrum import BATCH, frequencies

MOMENTS = ("centroid", "spread", "skewness", "kurtosis")


class OfSpectrum(Local):
    """A subclass defines `measure`, of ``(frames, bins)`` and the place of each bin."""

    source: Node

    accepts: ClassVar[tuple[Kind, ...]] = (Kind.SPECTRUM, Kind.CHROMAGRAM, Kind.FLUCTUATION)
    makes = Kind.VALUE
    remedy = "Take its spectrum first."

    def measure(self, rows: Array, places: Array) -> Array:
        raise NotImplementedError

    def apply(self, block: Signal) -> Signal:
        rows, places = by_frame(block), np.array(frequencies(block), float)
        size = max(1, BATCH // rows.shape[1])
        with np.errstate(divide="ignore", invalid="ignore"):
            parts = [self.measure(rows[i : i + size], places) for i in range(0, len(rows), size)]
        return like_frames(block, np.concatenate(parts))


def _products(rows: Array, others: Array) -> Array:
    from operators.kernels.shape import products

    return products(rows, others)


class Moments(OfSpectrum):
    """The four `MOMENTS`. As in the toolbox, each frame's lowest bin is added to all its bins."""

    def measure(self, rows: Array, places: Array) -> Array:
        from operators.kernels.shape import moments

        return moments(rows, places)


class Moment(Local):
    """One of the `Moments`."""

    source: Node
    name: Literal["centroid", "spread", "skewness", "kurtosis"]

    def apply(self, block: Signal) -> Signal:
        place = -1 if block.clock is None else -2
        return block.replace(np.asarray(block.values.take(MOMENTS.index(self.name), place)))


class Norm(OfSpectrum):
    """The root of the summed squares of the bins."""

    def measure(self, rows: Array, places: Array) -> Array:
        return np.sqrt(_products(rows, rows)[1])


class Brightness(OfSpectrum):
    """The share of the magnitudes that lies above `cutoff` Hz."""

    cutoff: NonNegative

    def measure(self, rows: Array, places: Array) -> Array:
        first = places.searchsorted(self.cutoff, "right")
        if first == len(places) and self.source.kind is not Kind.SPECTRUM:
            raise MirpyError(
                f"The axis of this {self.source.kind} ends at {places[-1]:.3g}, below the cutoff "
                f"of {self.cutoff:g}. Give audio or a spectrum, or a lower cutoff."
            )
        return rows[:, first:].sum(axis=1).astype(float) / _products(rows, rows)[0]


class Rolloff(OfSpectrum):
    """The frequency below which a `share` of the magnitudes lies."""

    share: Fraction

    def measure(self, rows: Array, places: Array) -> Array:
        from operators.kernels.shape import first_reaching

        totals = _products(rows, rows)[0]
        return np.where(totals > 0, places[first_reaching(rows, self.share * totals)], np.nan)


class SpectralEntropy(OfSpectrum):
    """The entropy of the bins, from 0 for one bin alone to 1 where all are equal."""

    def measure(self, rows: Array, places: Array) -> Array:
        from operators.kernels.shape import weighted_logs

        totals = _products(rows, rows)[0]
        scales = 1 / (totals + GUARD)
        if rows.dtype == np.float32:
            weighted = scales * weighted_logs(rows, scales, GUARD)
        else:
            weighted = scales * _products(rows, np.log(rows * scales[:, None] + GUARD))[1]
        return np.where(totals > 0, -weighted / math.log(rows.shape[1]), np.nan)


class Flatness(OfSpectrum):
    """The geometric mean of the bins over their arithmetic mean."""

    def measure(self, rows: Array, places: Array) -> Array:
        from operators.kernels.shape import log_sums

        totals = _products(rows, rows)[0]
        is_quick = rows.dtype == np.float32 and np.isfinite(totals).all()
        logs = log_sums(rows) if is_quick else np.log(rows).sum(axis=1, dtype=float)
        return np.exp(logs / rows.shape[1]) / (totals / rows.shape[1])


class LoudEnough(Operator):
    """A feature, with NaN in the frames whose `Norm` is under a `share` of the highest."""

    source: Node
    norm: Node
    share: Fraction

    def apply(self, feature: Signal, norm: Signal) -> Signal:
        if feature.clock is None:
            return feature
        is_quiet = norm.values < self.share * norm.values.max(axis=-1, keepdims=True)
        return feature.replace(np.where(is_quiet, np.nan, feature.values))


class TonalEnough(Operator):
    """A framed feature, with NaN where `entropy` is above `limit`. A whole one stays."""

    source: Node
    entropy: Node
    limit: Fraction

    def apply(self, feature: Signal, entropy: Signal) -> Signal:
        if feature.clock is None:
            return feature
        is_noisy = entropy.values > self.limit
        result = feature.replace(np.where(is_noisy, np.nan, feature.values))
        if np.isnan(result.values).all() and not np.isnan(feature.values).all():
            return result.noting(
                f"The centroid is NaN in every frame, as in MIRtoolbox, since the entropy is above "
                f"{self.limit:g}, as that of noise is. max_entropy=0 turns that rule off."
            )
        return result
