"""Arithmetic on envelopes and onset curves: from an envelope to the curve of its rises."""

import numpy as np

from operators.curves.channels import Sum
from operators.graph import CURVES, Fraction, Kind, Local, Node, Operator, Positive, Signal
from operators.graph.signal import real_values

MU = 100.0  # the toolbox's
MIX = 0.8  # the 2008 paper's λ
MIX_RATE = 10.0  # Hz; the toolbox weighs the difference by the curve's rate over this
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
        if self.weight == -1:
            return one.replace(one.values - other.values)
        return one.replace(one.values + self.weight * other.values)


class Normalize(Operator):
    """Each channel of a curve over its largest absolute value. A silent channel stays 0."""

    source: Node

    accepts = CURVES
    remedy = NEEDS_ENVELOPE

    def apply(self, curve: Signal) -> Signal:
        peaks = np.fmax.reduce(np.abs(curve.values), axis=-1, keepdims=True)
        return curve.replace(curve.values / np.where(peaks > 0, peaks, 1))
