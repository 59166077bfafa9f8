"""Arithmetic on envelopes and onset curves: from an envelope to the curve of its rises."""

from functools import cached_property

import numpy as np

from operators.graph import (
    CURVES,
    Array,
    Count,
    Fraction,
    Kind,
    Local,
    Node,
    Operator,
    Positive,
    Signal,
)
from operators.spectrum import real_values

MU = 100.0  # the toolbox's
MIX = 0.8  # the 2008 paper's λ
MIX_RATE = 10.0  # Hz; the toolbox weighs the difference by the curve's rate over this
SMOOTHING = 30  # values; the toolbox's
STEADY = 1e-9  # a relative change below this is none; our choice
NEEDS_ENVELOPE = "Take its Envelope first."


class Log(Local):
    """The μ-law, ``ln(1 + μx) / ln(1 + μ)``: a logarithm that is linear near zero."""

    source: Node
    mu: Positive = MU

    accepts = (Kind.ENVELOPE, Kind.SPECTRUM)
    remedy = NEEDS_ENVELOPE

    def apply(self, block: Signal) -> Signal:
        values = real_values(block) * self.mu
        np.log1p(values, out=values)
        values /= float(np.log1p(self.mu))
        return block.replace(values)


class Diff(Local):
    """The change from each value to the next, at the time of the earlier one."""

    source: Node

    accepts = CURVES
    makes = Kind.ONSET_CURVE
    remedy = NEEDS_ENVELOPE

    def summed(self) -> Node | None:
        return Diff(Sum(self.source))

    def context(self, head: Signal) -> tuple[int, int]:
        return 0, 1

    def apply(self, block: Signal) -> Signal:
        change = np.diff(block.values)
        if change.ndim == 1:  # a steady tone's last digits would pass for a pulse once normalised
            change[np.abs(change) < STEADY * block.values[:-1]] = 0
        return block.replace(change)


class HWR(Local):
    """Half-wave rectification: negative values become 0."""

    source: Node

    accepts = (*CURVES, Kind.WAVEFORM, Kind.AUTOCORRELATION)

    def apply(self, block: Signal) -> Signal:
        return block.replace(np.maximum(block.values, 0))


class Mix(Local):
    """An envelope's differences with some of the envelope: ``(1 - λ) e + λ (rate / 10) d``.

    Parameters
    ----------
    source, envelope
        The differences d, rectified or not, and the envelope e that they were taken of.
    weight
        λ.
    """

    source: Node
    envelope: Node
    weight: Fraction = MIX

    accepts = (Kind.ONSET_CURVE,)
    remedy = "Use Mix(HWR(Diff(envelope)), envelope)."

    def check(self) -> None:
        self.expect(self.envelope, Kind.ENVELOPE)

    def summed(self) -> Node | None:
        return Mix(Sum(self.source), Sum(self.envelope), self.weight)

    def apply(self, rises: Signal, envelope: Signal) -> Signal:
        values = rises.values * (self.weight * rises.rate / MIX_RATE)
        values += (1 - self.weight) * envelope.values
        return rises.replace(values)


class Add(Local):
    """Two waveforms or curves on one clock, added. With a `weight` of -1 it is their difference."""

    source: Node
    other: Node
    weight: float = 1.0

    accepts = (Kind.WAVEFORM, *CURVES)

    def check(self) -> None:
        self.expect(self.other, self.source.kind)

    def apply(self, one: Signal, other: Signal) -> Signal:
        return one.replace(one.values + self.weight * other.values)


class Smooth(Local):
    """The toolbox's smoothing: a moving sum of `order` values, with zeros beyond the ends."""

    source: Node
    order: Count = SMOOTHING

    accepts = CURVES
    remedy = NEEDS_ENVELOPE

    def summed(self) -> Node | None:
        return Smooth(Sum(self.source), self.order)

    def context(self, head: Signal) -> tuple[int, int]:
        return self.order, self.order

    def apply(self, block: Signal) -> Signal:
        from scipy.ndimage import convolve1d

        # A longer window than this would only add zeros.
        ahead = min((self.order + 1) // 2, block.width)
        behind = min(self.order - 1 - (self.order + 1) // 2, block.width)
        window = np.zeros(2 * ahead + 1)
        window[: ahead + behind + 1] = 1
        return block.replace(convolve1d(block.values, window, mode="constant"))


class Sum(Local):
    """The sum of all channels, or of each group of `adjacent` channels. The last may be smaller.

    An input that knows a cheaper way to its own sum offers it through a method ``summed``.
    """

    source: Node
    adjacent: Count | None = None

    accepts = (*CURVES, Kind.WAVEFORM, Kind.SPECTRUM, Kind.AUTOCORRELATION)

    @cached_property
    def kind(self) -> Kind:
        is_collapsed = self.source.kind is Kind.SPECTRUM and self.adjacent is None
        return Kind.ENVELOPE if is_collapsed else self.source.kind

    def rewrite(self) -> Node | None:
        if self.adjacent is None and hasattr(self.source, "summed"):
            return self.source.summed()
        return None

    def summed(self) -> Node | None:
        return Sum(self.source)

    def apply(self, block: Signal) -> Signal:
        values = real_values(block)
        is_lagged = block.kind is Kind.AUTOCORRELATION
        own = is_lagged + (block.clock is not None)  # the dimensions that are not channels
        if values.ndim == own:
            return block
        values = values.reshape(-1, *values.shape[-own:])
        axis = block.axis if is_lagged else None
        if self.adjacent is None:
            return block.replace(_total(values), axis=axis)
        groups = min(self.adjacent, len(values))
        sums = values[::groups].copy(order="K")
        for member in range(1, groups):
            others = values[member::groups]
            sums[: len(others)] += others
        return block.replace(sums, axis=axis)


def _total(values: Array) -> Array:
    """The sum over the first dimension, in float64."""
    if values.strides[0] == values.itemsize and len(values) > 128:
        return values.sum(axis=0).astype(float)  # numpy adds these pairwise, which is exact enough
    return values.sum(axis=0, dtype=float)


class Normalize(Operator):
    """Each channel of a curve over its largest absolute value. A silent channel stays 0."""

    source: Node

    accepts = CURVES
    remedy = NEEDS_ENVELOPE

    def apply(self, curve: Signal) -> Signal:
        peaks = np.fmax.reduce(np.abs(curve.values), axis=-1, keepdims=True)
        return curve.replace(curve.values / np.where(peaks > 0, peaks, 1))
