"""Spectra that can be turned back into a waveform: the STFT, the constant-Q transform, and back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY
from typing import Annotated

import numpy as np

from operators.errors import MirpyError
from operators.graph import (
    Array,
    Kind,
    Local,
    Node,
    NonNegative,
    Positive,
    Process,
    SampleClock,
    Signal,
    Streaming,
)
from operators.graph.parameters import within
from operators.spectral.gabor import Bank, ConstantQBank, FourierBank


class Transform(Streaming):
    """A complex spectrum that reaches beyond both ends of its waveform, as `Inverse` needs."""

    source: Node

    accepts = (Kind.WAVEFORM,)
    makes = Kind.SPECTRUM

    def bank(self, rate: float) -> Bank:
        """The filters, for a waveform at `rate` Hz."""
        raise NotImplementedError

    def start(self, head: Signal) -> Process:
        old = head.timing
        if len(head.shape) > 1:
            raise MirpyError(f"{type(self).__name__} takes one channel. Sum the bands first.")
        assert isinstance(old, SampleClock)
        bank = self.bank(old.rate)
        clock = SampleClock(old.base, bank.hop, old.lead + bank.margin * bank.hop, old.start)
        adder = _OverlapAdd(bank.forward, bank.piece * bank.hop, bank.piece, bank.hop)

        def process(block: Signal) -> Iterator[Signal]:
            for values in adder.push(block.values.astype(np.float32), block.last):
                yield Signal(values, clock, bank.frequencies)

        return process


class STFT(Transform):
    """The short-time Fourier transform with Hann windows, a quarter of their length apart.

    Parameters
    ----------
    length
        The window in seconds. It is rounded up to a size that the FFT is quick at.
    """

    length: Annotated[float, within(0.001, 10)] = 0.09

    def bank(self, rate: float) -> Bank:
        return FourierBank(rate, _fast_hop(self.length / 4 * rate))


class CQT(Transform):
    """The constant-Q transform, ``(bins, time)``. A sine of amplitude 1 has magnitude 1 in its bin.

    All bins share one time axis, so that a frame can be filtered across frequency. That bounds the
    spacing of the highest bins, which become evenly spaced; so do the lowest, which would otherwise
    never reach 0 Hz. With the defaults, bins are log-spaced from 43 Hz to 2.6 kHz.

    Parameters
    ----------
    per_octave
        Bins in an octave.
    hop
        Seconds between columns. Halving it adds an octave to the log-spaced range.
    widening
        Hertz added to each side of every filter, which keeps the low ones from ringing for ever.
        At 4 Hz the longest lasts about a second.
    low, high
        Keep only the bins between these frequencies. `Inverse` then gives that band.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> noise = np.random.default_rng(0).standard_normal(8000)
    >>> np.allclose(mp.Inverse(mp.CQT(mp.Audio(noise, rate=8000))), noise, atol=1e-4)
    True
    """

    per_octave: Annotated[int, within(1, 240)] = 60
    _: KW_ONLY
    hop: Annotated[float, within(0.001, 0.1)] = 0.01
    widening: Annotated[float, within(1, 200)] = 4.0
    low: NonNegative = 0.0
    high: Positive | None = None

    def check(self) -> None:
        if self.widening * self.hop > 0.3:
            raise MirpyError(
                f"With this widening the hop must be {0.3 / self.widening:.3g} s or less."
            )

    def bank(self, rate: float) -> Bank:
        hop = _fast_hop(self.hop * rate)
        bank = ConstantQBank(rate, hop, self.per_octave, self.widening, self.low, self.high or rate)
        if not len(bank.frequencies):
            raise MirpyError(
                f"The CQT has no bin from {self.low:g} to {bank.high:g} Hz at {rate:g} Hz."
            )
        return bank


class Inverse(Node):
    """The waveform of an `STFT` or a `CQT`, which may have been masked since."""

    source: Node

    accepts = (Kind.SPECTRUM,)
    makes = Kind.WAVEFORM

    def check(self) -> None:
        _transform_behind(self.source)

    def rewrite(self) -> Node:
        return _Trim(_Synthesis(self.source), _transform_behind(self.source).source)


class _Synthesis(Streaming):
    source: Node

    makes = Kind.WAVEFORM

    def start(self, head: Signal) -> Process:
        old = head.timing
        assert isinstance(old, SampleClock)
        bank = _transform_behind(self.source).bank(old.base)
        if not np.iscomplexobj(head.values) or head.shape[0] != len(bank.frequencies):
            raise MirpyError("Inverse needs every bin with its phase. Mask keeps both.")
        clock = SampleClock(old.base, 1, old.lead - bank.margin * bank.hop, old.start)
        adder = _OverlapAdd(bank.backward, bank.piece, bank.piece * bank.hop)
        early = 2 * bank.margin * bank.hop  # a margin on the way there, and one on the way back

        def process(block: Signal) -> Iterator[Signal]:
            nonlocal early
            for samples in adder.push(block.values, block.last):
                yield Signal(samples[early:], clock)
                early = max(0, early - len(samples))

        return process


class _Trim(Local):
    """A waveform cut to the length of another."""

    source: Node
    model: Node

    def apply(self, block: Signal, model: Signal) -> Signal:
        return block


class _OverlapAdd:
    """A linear transform of a stream, on pieces that do not depend on how the stream is blocked."""

    def __init__(
        self, transform: Callable[[Array], Array], take: int, give: int, unit: int = 1
    ) -> None:
        self.transform, self.take, self.give, self.unit = transform, take, give, unit
        self.waiting: list[Array] = []
        self.tail: Array | None = None

    def push(self, values: Array, last: bool) -> Iterator[Array]:
        self.waiting.append(values)
        while sum(part.shape[-1] for part in self.waiting) > self.take:
            result = self._added(self._next())
            self.tail = result[..., self.give :]
            yield result[..., : self.give]
        if last:
            rest = self._next()
            short = -rest.shape[-1] % self.unit
            yield self._added(np.pad(rest, (0, short)) if short else rest)

    def _next(self) -> Array:
        """The next piece. It is copied only if it lies in several blocks."""
        parts, lacking = [], self.take
        while self.waiting and lacking:
            block = self.waiting.pop(0)
            parts.append(block[..., :lacking])
            if block.shape[-1] > lacking:
                self.waiting.insert(0, block[..., lacking:])
            lacking -= parts[-1].shape[-1]
        return np.concatenate(parts, axis=-1) if len(parts) > 1 else parts[0]

    def _added(self, piece: Array) -> Array:
        result = self.transform(piece)
        if self.tail is not None:
            result[..., : self.tail.shape[-1]] += self.tail
        return result


def _fast_hop(samples: float) -> int:
    from scipy.fft import next_fast_len

    return next_fast_len(math.ceil(samples - 1e-6), real=True)


def _transform_behind(node: Node) -> Transform:
    while not isinstance(node, Transform):
        if node.kind is not Kind.SPECTRUM or not node.inputs:
            raise MirpyError("Inverse takes an STFT or a CQT. A plain Spectrum cannot be inverted.")
        node = node.inputs[0]
    return node
