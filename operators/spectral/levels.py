"""Sound levels in bands (Elowsson et al. 2013, section 2.2)."""

from collections.abc import Iterator

import numpy as np

from operators.graph import (
    Array,
    Kind,
    Local,
    Node,
    NonNegative,
    Operator,
    Positive,
    Process,
    Signal,
    Streaming,
)
from operators.graph.operator import Replay
from operators.spectral.bands import magnitudes

RANGE = 30.0  # dB; the papers'
DEPTH = 50.0  # dB; our choice, so that an empty band's rounding noise is not raised to full level
QUIETEST = 1e-15  # a magnitude below this is taken as silence


class SoundLevel(Node):
    """Each band's level in dB below its own maximum over the whole recording, down to ``-range``.

    Parameters
    ----------
    range
        In dB.
    depth
        No band's maximum counts as more than this many dB below the loudest band's. With 0, all
        bands share one maximum.
    reference
        Another spectrum, in which that loudest band is sought: the whole of which this is a part.
    """

    source: Node
    range: Positive = RANGE
    depth: NonNegative = DEPTH
    reference: Node | None = None

    accepts = (Kind.SPECTRUM,)
    makes = Kind.ENVELOPE
    remedy = "Take its Spectrum or its CQT first."

    def check(self) -> None:
        self.expect(self.inputs[-1], Kind.SPECTRUM)

    def rewrite(self) -> Node:
        own, overall = _Loudest(self.source), _Loudest(self.inputs[-1])
        return _Decibels(Replay(self.source), own, overall, self.range, self.depth)


class _Loudest(Streaming):
    source: Node

    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        peaks = np.zeros(head.shape[0], np.float32)

        def process(block: Signal) -> Iterator[Signal]:
            np.maximum(peaks, magnitudes(self.source, block).max(axis=1), out=peaks)
            if block.last:
                yield Signal(peaks)

        return process


class _Decibels(Local):
    source: Node
    loudest: Node
    overall: Node
    range: float
    depth: float

    makes = Kind.ENVELOPE
    whole = 2

    def apply(self, block: Signal, loudest: Signal, overall: Signal) -> Signal:
        tops = np.maximum(loudest.values, _below(overall.values, self.depth))
        levels = np.multiply(magnitudes(self.source, block), 1 / tops[:, None], order="C")
        return block.replace(_decibels(np.maximum(levels, _floor(self.range), out=levels)))


class AdaptiveLevel(Node):
    """The level in dB against the loudest bin nearby in time, with a soft floor at ``-range``.

    Our alternative to `SoundLevel`: it finds the onsets of a quiet passage beside a loud one.

    Parameters
    ----------
    window
        The seconds over which the loudest bin is sought.
    depth
        No passage counts as more than this many dB below the loudest.
    """

    source: Node
    range: Positive = 34.0
    window: Positive = 3.0
    depth: NonNegative = 26.0

    accepts = (Kind.SPECTRUM,)
    makes = Kind.ENVELOPE
    remedy = "Take its Spectrum or its CQT first."

    def rewrite(self) -> Node:
        ceiling = _Ceiling(_LoudestBin(self.source), self.window, self.depth)
        return _SoftDecibels(Replay(self.source), ceiling, self.range)


class _LoudestBin(Local):
    source: Node

    makes = Kind.ENVELOPE

    def apply(self, block: Signal) -> Signal:
        return block.replace(magnitudes(self.source, block).max(axis=0), axis=None)


class _Ceiling(Operator):
    source: Node
    window: float
    depth: float

    def apply(self, peaks: Signal) -> Signal:
        from scipy.ndimage import maximum_filter1d, uniform_filter1d

        half = int(np.clip(self.window * peaks.rate / 2, 1, peaks.width))
        nearby = uniform_filter1d(maximum_filter1d(peaks.values, 2 * half + 1), half | 1)
        return peaks.replace(np.maximum(nearby, _below(nearby, self.depth)))


class _SoftDecibels(Local):
    source: Node
    ceiling: Node
    range: float

    makes = Kind.ENVELOPE
    whole = 1

    def apply(self, block: Signal, ceiling: Signal) -> Signal:
        tops = ceiling.values[block.first :][: block.width]
        levels = np.multiply(magnitudes(self.source, block), 1 / tops, order="C")
        levels += _floor(self.range)
        return block.replace(_decibels(levels))


def _below(peaks: Array, depth: float) -> float:
    return max(float(peaks.max()) * 10 ** (-depth / 20), QUIETEST)


def _floor(decibels: float) -> float:
    return max(10 ** (-decibels / 20), QUIETEST)


def _decibels(ratios: Array) -> Array:
    np.log10(ratios, out=ratios)
    ratios *= 20
    return ratios
