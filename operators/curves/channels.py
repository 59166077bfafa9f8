"""From several channels to one."""

from functools import cached_property

import numpy as np

from operators.errors import MirpyError
from operators.graph import CURVES, Array, Count, Kind, Local, Node, Signal
from operators.graph.signal import real_values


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


def one_channel(reader: Node, signal: Signal) -> Array:
    """The values of a curve or an autocorrelation, which must not have several channels."""
    values = signal.values
    own = (signal.kind in (Kind.AUTOCORRELATION, Kind.FLUCTUATION, Kind.CHROMAGRAM)) + (
        signal.clock is not None
    )
    if values.ndim == own:
        return values
    channels = int(np.prod(values.shape[:-own]))
    if channels > 1:
        raise MirpyError(
            f"{type(reader).__name__} takes one channel, but this {signal.kind} has {channels}. "
            "Add them up with Sum first."
        )
    return values.reshape(values.shape[-own:])
